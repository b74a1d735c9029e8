function text = copula_model_describe(model)
%COPULA_MODEL_DESCRIBE A model in a few lines.
%   TEXT = COPULA_MODEL_DESCRIBE(MODEL) is the same as MODEL.description.
%
%   See also COPULA_MODEL_WARNING, COPULA_MODEL_GET.
need(nargin, 1, 'copula_model_describe(model)');
text = copula_mex('model_describe', bytes_of(model));
end
