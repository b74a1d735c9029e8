function yes = is_text(value)
% Whether a value is characters or strings.
yes = ischar(value) || isa(value, 'string');
end
