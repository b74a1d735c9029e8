function model = copula_model_load(file)
%COPULA_MODEL_LOAD Read a model file.
%   MODEL = COPULA_MODEL_LOAD(FILE) generates the values that the saved model
%   did. One with labels or times generates tables, where the host has those.
%   In Octave it generates codes, whose labels are in MODEL.labels.
%
%   See also COPULA_MODEL_SAVE, COPULA_PWL_IMPORT.
need(nargin, 1, 'copula_model_load(file)');
model = make_model(copula_mex('model_load', as_path(file, 'file')));
end
