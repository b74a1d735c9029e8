function bytes = bytes_of(model)
% What the gateway takes for a model.
if ~is_model(model)
  error('copula:handle', 'expected a model, as from copula_fit, but found %s', kind_of(model));
end
bytes = model.internal.file.bytes;
end
