function texts = as_texts(value, name)
% A cell row of character rows, from a cell array, a string array or one text.
if isa(value, 'string')
  value = cellstr(value);
elseif ~iscell(value)
  value = {value};
end
texts = cellfun(@(one) as_text(one, ['each of ' name]), value(:)', 'UniformOutput', false);
end
