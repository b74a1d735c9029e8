function text = kind_of(value)
% What an error calls a value that is in the wrong place.
if is_model(value)
  text = 'a model';
elseif isfield(value, 'handle') && isscalar(value)
  text = 'a stream';
else
  text = sprintf('a %d-by-%d %s', size(value, 1), size(value, 2), class(value));
end
end
