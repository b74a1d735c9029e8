function types = types_of(columns)
% The entries of the option types, for columns as COLUMNS_OF describes them.
types = arrayfun(@type_of, columns, 'UniformOutput', false);
end

function type = type_of(column)
switch column.class
  case 'datetime'
    type = 'time';
  case {'double', 'duration'}
    type = 'number';
  otherwise
    words = {'category', 'ordered'};
    type = words{1 + column.ordinal};
end
if ~isempty(column.levels)
  type = [type '("' strjoin(strrep(column.levels(:)', '"', '""'), '","') '")'];
end
end
