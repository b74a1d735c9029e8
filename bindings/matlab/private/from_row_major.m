function array = from_row_major(values, shape)
% An array of a given size, from its values with the last index running fastest.
array = permute(reshape(values, fliplr(shape)), numel(shape):-1:1);
end
