function names = copula_model_quantities(model)
%COPULA_MODEL_QUANTITIES The names of a model's numbers.
%   NAMES = COPULA_MODEL_QUANTITIES(MODEL) is a cell array of the names that
%   COPULA_MODEL_GET answers.
%
%   See also COPULA_MODEL_GET.
need(nargin, 1, 'copula_model_quantities(model)');
names = strsplit(copula_mex('model_quantities', bytes_of(model)), ' ');
end
