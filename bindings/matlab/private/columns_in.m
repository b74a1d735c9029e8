function columns = columns_in(source)
% A model's or a stream's columns as COLUMNS_OF describes them; empty if they have no names,
% labels or times.
columns = [];
if isfield(source, 'columns')
  columns = source.columns;
elseif is_model(source) && isfield(source.internal, 'table')
  columns = source.internal.table.columns;
elseif is_model(source) && isfield(source.internal, 'typed')
  columns = source.internal.typed.columns;
elseif isfield(source, 'names') && ~isempty(source.names)
  columns = struct('name', source.names, 'class', 'double', 'levels', {{}}, 'ordinal', false);
end
end
