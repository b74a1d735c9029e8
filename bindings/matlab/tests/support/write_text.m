function write_text(name, text)
% Writes a file.
file = fopen(name, 'w');
fwrite(file, text);
fclose(file);
end
