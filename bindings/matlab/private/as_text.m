function text = as_text(value, name)
% A character row, from one of those or from a string.
if isa(value, 'string') && isscalar(value)
  value = char(value);
end
if ~ischar(value) || ~(isrow(value) || isempty(value))
  error('copula:type', '%s must be a character row or one string', name);
end
text = value;
end
