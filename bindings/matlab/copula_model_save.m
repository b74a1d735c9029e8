function copula_model_save(model, file)
%COPULA_MODEL_SAVE Write a model file.
%   COPULA_MODEL_SAVE(MODEL, FILE) writes a file that C, C++ and R can read
%   too. A failure leaves any old file whole.
%
%   See also COPULA_MODEL_LOAD, SAVE.
need(nargin, 2, 'copula_model_save(model, file)');
copula_mex('model_save', bytes_of(model), as_path(file, 'file'));
end
