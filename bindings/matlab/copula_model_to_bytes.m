function bytes = copula_model_to_bytes(model)
%COPULA_MODEL_TO_BYTES The content of a model file.
%   BYTES = COPULA_MODEL_TO_BYTES(MODEL) is a row of class uint8.
%
%   See also COPULA_MODEL_FROM_BYTES, COPULA_MODEL_SAVE.
need(nargin, 1, 'copula_model_to_bytes(model)');
bytes = bytes_of(model);
end
