function text = option_value(value, name)
% A number, a word, a logical value or a list of these, as the library spells it.
if isa(value, 'string')
  value = cellstr(value);
end
if strcmp(name, 'names') && ischar(value) && size(value, 1) < 2
  text = ['"' strrep(value, '"', '""') '"'];
elseif isempty(value)
  error('copula:empty', 'option %s is empty', name);
elseif ~(ischar(value) || iscell(value) || isnumeric(value) || islogical(value))
  error('copula:type', 'option %s must be numbers, words or logical, not %s', name, class(value));
elseif ~isvector(value)
  error('copula:size', 'option %s must be one value or a list, not a matrix', name);
elseif ischar(value)
  text = word(as_text(value, ['option ' name]), name);
elseif iscell(value)
  entries = cellfun(@(entry) option_value(entry, name), value(:)', 'UniformOutput', false);
  text = strjoin(entries, ',');
elseif issparse(value)
  error('copula:sparse', 'option %s is sparse; convert it with full', name);
elseif ~isreal(value)
  error('copula:complex', 'option %s is complex; it must be real', name);
elseif islogical(value)
  words = {'no', 'yes'};
  text = strjoin(words(1 + value(:)'), ',');
else
  text = strjoin(arrayfun(@number, double(value(:)'), 'UniformOutput', false), ',');
end
end

function text = word(text, name)
% A column's name is free text, so it goes in quotes. Other words have a syntax, as gamma(2,1) has.
if any(strcmp(name, {'columns', 'labels'})) && ~any(text == '"')
  text = ['"' text '"'];
end
end

function text = number(value)
text = sprintf('%.15g', value);
if str2double(text) ~= value
  text = sprintf('%.17g', value);
end
end
