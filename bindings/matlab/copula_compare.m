function varargout = copula_compare(X, Y, varargin)
%COPULA_COMPARE Compare a sample with a generated one.
%   COPULA_COMPARE(X, Y) prints a verdict, the largest differences, and both
%   samples' statistics. X and Y are matrices or tables.
%
%   [REPORT, TEXT, VERDICT] = COPULA_COMPARE(X, Y) gives a struct of the
%   statistics that docs/compare.md defines, such as max_deviation and
%   kendall_sample, then those as text, and the verdict as text.
%
%   COPULA_COMPARE(X, Y, NAME, VALUE, ...) takes:
%     'lags'          the greatest lag of the correlations; 3 by default
%     'replications'  Y is this many runs of equal length, one after another
%     'period'        the cycle of the profiles, in rows; by default one that
%                     stands out in X
%     'series'        false if the rows have no order
%     'names'         a name for each column
%     'statistics'    the names of those to compute; all by default
%
%   Example:
%     X = rand(100, 2);
%     copula_compare(X, copula_sample(copula_fit(X), 1000))
%
%   See also COPULA_SUMMARY, COPULA_PLOT.
need(nargin, 2, 'copula_compare(X, Y, ...)');
nargoutchk(0, 3);
[options, own] = parse_options(varargin, struct('statistics', {{}}));
if is_table(X)
  columns = columns_of(X);
  options = with_columns(options, columns);
  X = encode(X, columns, 'X');
  Y = encode(Y, columns, 'Y');
end
wanted = lower(as_texts(own.statistics, 'statistics'));
if ~isempty(wanted)
  wanted = [{'dim', 'lags'}, wanted];
end
found = copula_mex('compare', X, Y, options, strjoin(wanted, ' '), nargout);
if nargout == 0
  fprintf('%s\n\n%s\n', found.verdict, deblank(found.text));
else
  varargout = struct2cell(found);
end
end
