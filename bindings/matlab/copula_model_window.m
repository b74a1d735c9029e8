function window = copula_model_window(model)
%COPULA_MODEL_WINDOW The number of consecutive rows that a model joins.
%   WINDOW = COPULA_MODEL_WINDOW(MODEL) is 1 for vectors, and m for a series
%   that remembers m - 1 rows. It is the same as MODEL.window.
%
%   See also COPULA_MODEL_DIM, COPULA_MODEL_GET.
need(nargin, 1, 'copula_model_window(model)');
window = copula_model_get(model, 'window');
end
