function columns = columns_of(T)
% What gives numbers the look of a table's variables: for each its name and class, and for
% categories their levels, and for times their zone and the seconds in a unit. It is plain
% data, so that SAVE keeps it.
names = T.Properties.VariableNames;
columns = struct('name', names, 'class', 'double', 'levels', {{}}, 'ordinal', false, ...
  'zone', '', 'seconds', 1);
for index = 1:numel(names)
  values = T.(names{index});
  if isa(values, 'categorical')
    columns(index).levels = categories(values);
    columns(index).ordinal = isordinal(values);
  elseif iscellstr(values) || isa(values, 'string')
    levels = unique(cellstr(values));
    columns(index).levels = levels(~cellfun(@isempty, levels));
  elseif isa(values, 'datetime')
    columns(index).zone = values.TimeZone;
  elseif isnumeric(values)
    continue
  elseif ~islogical(values) && ~isa(values, 'duration')
    error('copula:type', 'column %s is %s; leave it out, or convert it to numbers', ...
      names{index}, class(values));
  end
  columns(index).class = class(values);
end
end
