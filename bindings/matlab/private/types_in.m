function [types, labels] = types_in(option)
% The entries of the option types as the library gives it, and each one's labels. Both are empty
% for an empty option.
types = {};
labels = {};
if isempty(option)
  return
end
text = option(numel('types=') + 1:end);
is_outside = mod(cumsum(text == '"'), 2) == 0;
depth = cumsum(is_outside .* ((text == '(') - (text == ')')));
is_comma = is_outside & text == ',';
starts = [0, find(is_comma & depth == 0)] + 1;
ends = [starts(2:end) - 2, numel(text)];
types = between(text, starts, ends);
labels = repmat({{}}, size(types));
for index = find(text(ends) == ')')
  own = starts(index):ends(index);
  marks = [own(find(text(own) == '(', 1)), own(is_comma(own)), ends(index)];
  labels{index} = cellfun(@undoubled, between(text, marks(1:end - 1) + 2, marks(2:end) - 2)', ...
    'UniformOutput', false);
end
end

function pieces = between(text, starts, ends)
pieces = arrayfun(@(from, to) text(from:to), starts, ends, 'UniformOutput', false);
end

function label = undoubled(label)
quotes = find(label == '"');
label(quotes(2:2:end)) = [];
if isempty(label)
  label = '';
end
end
