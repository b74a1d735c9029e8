function T = as_table(Y, columns)
% A matrix as a table with these columns, which are as COLUMNS_OF describes them.
variables = cell(1, numel(columns));
for index = 1:numel(columns)
  variables{index} = decode_column(Y(:, index), columns(index));
end
T = table(variables{:}, 'VariableNames', {columns.name});
end

function values = decode_column(values, column)
codes = 1:numel(column.levels);
switch column.class
  case 'double'
    return
  case 'duration'
    values = seconds(values);
    return
  case 'datetime'
    values = datetime(column.seconds * values, 'ConvertFrom', 'posixtime');
    if ~isempty(column.zone)
      values.TimeZone = column.zone;
    end
    return
  case 'logical'
    codes = [0, 1];
end
blank = isnan(values);
if ~all(ismember(values, codes) | blank)
  error('copula:data', ['column %s holds categories, but the model generates other values for ' ...
    'it; give it the marginal ''step'', or make it numeric'], column.name);
end
switch column.class
  case 'logical'
    values = logical(values);
  case 'categorical'
    values = categorical(values, codes, column.levels, 'Ordinal', column.ordinal);
  otherwise
    words = [column.levels(:); {''}];
    values(blank) = numel(words);
    values = reshape(words(values), [], 1);
end
if strcmp(column.class, 'string')
  values = string(values);
  if any(blank)
    values(blank) = missing;
  end
end
end
