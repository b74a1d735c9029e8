function model = copula_model_from_bytes(bytes)
%COPULA_MODEL_FROM_BYTES A model from the content of a model file.
%   MODEL = COPULA_MODEL_FROM_BYTES(BYTES) takes a vector of class uint8.
%
%   See also COPULA_MODEL_TO_BYTES, COPULA_MODEL_LOAD.
need(nargin, 1, 'copula_model_from_bytes(bytes)');
model = make_model(copula_mex('model_from_bytes', bytes));
end
