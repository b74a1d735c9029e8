function dim = copula_model_dim(model)
%COPULA_MODEL_DIM The number of values in a generated row.
%   DIM = COPULA_MODEL_DIM(MODEL) is the same as MODEL.dim.
%
%   See also COPULA_MODEL_WINDOW, COPULA_MODEL_GET.
need(nargin, 1, 'copula_model_dim(model)');
dim = copula_model_get(model, 'dim');
end
