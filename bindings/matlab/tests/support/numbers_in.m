function values = numbers_in(file)
% All the numbers of a text file, read without the library.
values = sscanf(fileread(file), '%f');
end
