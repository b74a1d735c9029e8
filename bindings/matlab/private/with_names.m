function options = with_names(options, columns)
% An option string with the names of COLUMNS as a default.
if ~isempty(columns)
  options = ['defaults(names=' option_value({columns.name}, 'names') ')' options];
end
end
