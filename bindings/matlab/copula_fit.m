function model = copula_fit(X, varargin)
%COPULA_FIT Learn a model from data.
%   MODEL = COPULA_FIT(X) learns the distribution of the rows of X, a real
%   matrix with a column for each variable. A row vector is one variable.
%
%   MODEL = COPULA_FIT(X, NAME, VALUE, ...) takes the options that
%   docs/options.md lists, among them:
%     'model'      the kind of model; 'empirical' by default. 'auto' takes
%                  the best of those that suit the data
%     'window'     1 for vectors; m for a series that remembers m - 1 rows
%     'k'          the number of cells, for all columns or for each
%     'marginals'  such as 'step', or {'linear', 'step'} for two columns
%     'period'     the lengths of a series' one or two cycles, in rows
%     'missing'    'keep' uses all that is not NaN; 'drop' leaves out the rows
%                  that have one
%
%   MODEL is a struct that SAVE and LOAD keep. Where its output should not be
%   trusted, there is the warning copula:model.
%
%   Example:
%     model = copula_fit(cumsum(randn(500, 2)), 'window', 2, 'k', 4);
%     Y = copula_sample(model, 1000, 'seed', 1);
%
%   See also COPULA_SAMPLE, COPULA_STREAM, COPULA_PLOT, COPULA_CREATE.
need(nargin, 1, 'copula_fit(X, ...)');
model = make_model(copula_mex('fit', X, parse_options(varargin)));
end
