function Y = copula_sample_given(source, given, n, varargin)
%COPULA_SAMPLE_GIVEN Generate rows with some columns fixed.
%   Y = COPULA_SAMPLE_GIVEN(STREAM, GIVEN, N) gives N rows. GIVEN has an entry
%   for each column: its value, or NaN where it is free. The free columns
%   follow their distribution given the others. A value that the data says
%   little about raises the warning copula:stream.
%
%   Y = COPULA_SAMPLE_GIVEN(STREAM, GIVEN) gives a row for each row of a matrix
%   or table, with its NaNs filled in. A table may have only some of the
%   columns. N may also be []. A cell row may hold labels and dates, as in
%   {'red', NaN}.
%
%   Y = COPULA_SAMPLE_GIVEN(MODEL, GIVEN, N, ...) uses COPULA_STREAM(MODEL, ...).
%
%   Example:
%     Y = copula_sample_given(copula_fit(rand(100, 2)), [0.8 NaN], 10);
%
%   See also COPULA_SAMPLE, COPULA_SAMPLE_BETWEEN, COPULA_TS_RESET.
need(nargin, 2, 'copula_sample_given(stream, given, n)');
if nargin < 3
  n = [];
end
stream = as_stream(source, varargin);
given = encode(given, columns_in(stream), 'given', true);
Y = decode(copula_mex('sample_given', stream.handle, given, n), stream);
raise_warning(stream);
end
