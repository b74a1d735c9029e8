function value = copula_model_get(model, name)
%COPULA_MODEL_GET Numbers about a model.
%   VALUE = COPULA_MODEL_GET(MODEL, NAME) gives a quantity such as 'k' or
%   'replay_share'. Correlations and 'transitions' are square matrices,
%   'coefficients' and 'autocorrelations' have a row for each column, a
%   mixture's 'means' and 'covariances' go by component first, a BMAP's
%   'matrices' are stacked as COPULA_CREATE takes them, and the others are rows.
%
%   VALUES = COPULA_MODEL_GET(MODEL) gives a struct of them all.
%
%   See also COPULA_MODEL_QUANTITIES, COPULA_MODEL_DESCRIBE.
need(nargin, 1, 'copula_model_get(model, name)');
if nargin < 2
  value = struct();
  for each = copula_model_quantities(model)
    value.(each{1}) = copula_model_get(model, each{1});
  end
  return
end
name = as_text(name, 'name');
value = copula_mex('model_get', bytes_of(model), name);
end
