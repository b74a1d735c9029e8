function columns = typed_columns(names, types, labels)
% Columns as COLUMNS_OF describes them, from what TYPES_IN gives; empty if none has labels or times.
columns = [];
is_time = ismember(types, {'time', 'date'});
if ~any(is_time) && all(cellfun(@isempty, labels))
  return
end
names(end + 1:numel(types)) = {''};
columns = struct('name', names(:)', 'class', 'double', 'levels', labels, 'ordinal', false, ...
  'zone', '', 'seconds', 1);
for index = 1:numel(types)
  % A table's variables need names of their own.
  if isempty(names{index}) || any(strcmp(names{index}, names(1:index - 1)))
    columns(index).name = sprintf('Var%d', index);
  end
  own = labels{index};
  columns(index).ordinal = strncmp(types{index}, 'ordered', 7);
  if is_time(index)
    columns(index).class = 'datetime';
    columns(index).seconds = 1 + 86399 * strcmp(types{index}, 'date');
  elseif any(cellfun(@isempty, own)) || ~isequal(own, strtrim(own))
    % A categorical array would trim its categories.
    columns(index).class = 'cell';
  elseif ~isempty(own)
    columns(index).class = 'categorical';
  end
end
end
