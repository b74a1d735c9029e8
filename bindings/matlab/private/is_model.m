function yes = is_model(value)
% Whether a value has the form that make_model gives.
yes = has(value, 'dim') && has(value, 'internal') && has(value.internal, 'file') && ...
  has(value.internal.file, 'bytes');
end

function yes = has(value, field)
yes = isfield(value, field) && isscalar(value);
end
