function X = faithful()
% The Old Faithful data, read without the library.
text = regexprep(fileread(in_project('data/faithful.csv')), '^[^\n]*', '', 'once');
X = sscanf(text, '%f,%f', [2, Inf])';
end
