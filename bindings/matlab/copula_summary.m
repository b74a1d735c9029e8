function text = copula_summary(model, X, varargin)
%COPULA_SUMMARY A verdict on a model, and its description.
%   COPULA_SUMMARY(MODEL, X) compares the data X with generated rows. It prints
%   whether they clearly differ, their few largest differences, and what the
%   model is. COPULA_COMPARE has all the statistics.
%
%   COPULA_SUMMARY(MODEL, X, ...) uses COPULA_STREAM(MODEL, ...), and else seed 1.
%   It also takes 'rows', the number to generate, and 'lags'. The model fills in
%   any NaN in X first.
%
%   TEXT = COPULA_SUMMARY(...) gives the text instead.
%
%   Example:
%     X = rand(200, 2);
%     copula_summary(copula_fit(X, 'model', 'auto'), X)
%
%   See also COPULA_COMPARE, COPULA_PLOT.
need(nargin, 2, 'copula_summary(model, X)');
if isempty(varargin)
  varargin = {1};
end
bytes = bytes_of(model);
[seed, stream_id, options] = stream_arguments(varargin);
X = encode(X, columns_in(model), 'X');
if isrow(X) && model.dim == 1
  X = X(:);
end
if ~(isnumeric(X) || islogical(X)) || size(X, 2) ~= model.dim
  error('copula:size', 'X must be numbers or a table, with the model''s %d columns', model.dim);
end
verdict = copula_mex('model_summary', bytes, X, seed, stream_id, options);
lines = strjoin({verdict, '', model.description}, newline());
if nargout > 0
  text = lines;
else
  fprintf('%s\n', lines);
end
end
