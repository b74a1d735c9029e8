function text = copula_model_warning(model)
%COPULA_MODEL_WARNING What to know before trusting a model's output.
%   TEXT = COPULA_MODEL_WARNING(MODEL) is the text of the warning copula:model
%   that came when the model was made, or empty.
%
%   See also COPULA_MODEL_DESCRIBE.
need(nargin, 1, 'copula_model_warning(model)');
text = copula_mex('model_warning', bytes_of(model));
end
