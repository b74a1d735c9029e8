function model = copula_fit(X, varargin)
%COPULA_FIT Learn a model from data.
%   MODEL = COPULA_FIT(X, 'model', 'auto') learns the distribution of the rows
%   of X, with the kind of model that suits them best. Add 'window', 2 for a
%   series. X is a real matrix with a column for each variable, or a table,
%   and then the model generates tables. A row vector is one variable.
%
%   MODEL = COPULA_FIT(X, NAME, VALUE, ...) takes the options that
%   docs/options.md lists, among them:
%     'model'      the kind of model; without it, the empirical copula
%     'names'      a name for each column of a matrix, for all messages
%     'types'      such as {'number', 'category', 'time'}; a table brings its own
%     'window'     1 for vectors; m for a series that remembers m - 1 rows
%     'k'          the number of cells, for all columns or for each
%     'marginals'  such as 'step', or {'linear', 'step'} for two columns
%     'period'     the lengths of a series' one or two cycles, in rows
%     'missing'    'keep' uses all that is not NaN; 'drop' leaves out the rows
%                  that have one; 'imitate' generates NaN as the data has it
%
%   MODEL is a struct that SAVE and LOAD keep. Where its output should not be
%   trusted, there is the warning copula:model. A long fit shows its progress,
%   and Ctrl-C stops it.
%
%   Example:
%     model = copula_fit(filter(1, [1 -0.8], randn(500, 2)), 'model', 'auto', 'window', 2);
%     Y = copula_sample(model, 1000, 'seed', 1);
%
%   See also COPULA_SAMPLE, COPULA_SUMMARY, COPULA_PLOT, COPULA_CREATE.
need(nargin, 1, 'copula_fit(X, ...)');
columns = [];
if is_table(X)
  columns = columns_of(X);
end
options = with_columns(parse_options(varargin), columns);
model = make_model(run_job('fitting', 'fit', encode(X, columns, 'X'), options));
if is_table(X)
  model.internal.table.columns = columns;
elseif isfield(model.internal, 'typed')
  model.internal.typed.gives_table = false;
end
end
