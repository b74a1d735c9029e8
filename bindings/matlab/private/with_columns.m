function options = with_columns(options, columns)
% An option string with the names and types of COLUMNS as defaults.
if isempty(columns)
  return
end
known = ['names=' option_value({columns.name}, 'names')];
types = types_of(columns);
% More labels than this would not fit an option string beside the other options.
if sum(cellfun(@numel, types)) > 2^22
  types = strtok(types, '(');
end
if ~all(strcmp(types, 'number'))
  known = [known ' types=' strjoin(types, ',')];
end
options = ['defaults(' known ')' options];
end
