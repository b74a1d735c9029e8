function X = encode(T, columns, what, partial)
% The matrix of a table, whose variables are found by the names of COLUMNS. Categories become their
% codes. If PARTIAL, a variable that is not there is NaN. A cell array has an entry for each
% column, and is one row. Anything else stays as it is.
X = T;
if iscell(T) && ~isempty(columns)
  X = encode_row(T, columns, what);
end
if ~is_table(T)
  return
end
names = T.Properties.VariableNames;
if isempty(columns)
  error('copula:type', '%s is a table, but the model''s columns have no names', what);
end
[known, places] = ismember({columns.name}, names);
partial = nargin > 3 && partial;
if (partial && sum(known) < numel(names)) || (~partial && ~all(known)) || isempty(names)
  error('copula:argument', '%s has the columns %s, but the model''s are %s', what, ...
    strjoin(names, ', '), strjoin({columns.name}, ', '));
end
X = NaN(size(T, 1), numel(columns));
for index = find(known)
  place = sprintf('%s: column %s', what, columns(index).name);
  X(:, index) = encode_column(T.(names{places(index)}), columns(index), place);
end
end

function row = encode_row(cells, columns, what)
if numel(cells) ~= numel(columns)
  error('copula:size', '%s has %d cells, but needs %d', what, numel(cells), numel(columns));
end
row = NaN(1, numel(columns));
for index = 1:numel(columns)
  value = cells{index};
  if ischar(value)
    value = {value};
  end
  place = sprintf('%s: column %s', what, columns(index).name);
  if size(value, 1) ~= 1
    error('copula:size', '%s must be one value', place);
  end
  row(index) = encode_column(value, columns(index), place);
end
end

function numbers = encode_column(values, column, place)
if size(values, 2) ~= 1
  error('copula:size', '%s has columns of its own', place);
elseif isa(values, 'duration') && strcmp(column.class, 'duration')
  numbers = seconds(values);
elseif isa(values, 'datetime') && strcmp(column.class, 'datetime')
  % The library sees the clock on the wall, in the zone of the fitted data if that had one.
  if ~isempty(values.TimeZone)
    values.TimeZone = column.zone;
    values.TimeZone = '';
  end
  numbers = posixtime(values) / column.seconds;
elseif (isnumeric(values) || islogical(values)) && (isempty(column.levels) || all(isnan(values)))
  numbers = double(values);
elseif ~isempty(column.levels) && any(strcmp(class(values), {'cell', 'string', 'categorical'}))
  words = cellstr(values);
  [known, numbers] = ismember(words, column.levels);
  unknown = find(~known & ~ismember(words, {'', '<undefined>'}), 1);
  if ~isempty(unknown)
    error('copula:data', '%s has ''%s'', which is none of: %s', place, words{unknown}, ...
      strjoin(column.levels(:)', ', '));
  end
  numbers(~known) = NaN;
else
  error('copula:type', '%s is %s, but must be %s', place, class(values), column.class);
end
end
