function Y = copula_sample_given(source, given, n, varargin)
%COPULA_SAMPLE_GIVEN Generate rows with some columns fixed.
%   Y = COPULA_SAMPLE_GIVEN(STREAM, GIVEN, N) gives N rows. GIVEN has an entry
%   for each column: its value, or NaN where it is free. The free columns
%   follow their distribution given the others. A value that the data says
%   little about raises the warning copula:stream.
%
%   Y = COPULA_SAMPLE_GIVEN(MODEL, GIVEN, N, ...) uses COPULA_STREAM(MODEL, ...).
%
%   Example:
%     Y = copula_sample_given(copula_fit(rand(100, 2)), [0.8 NaN], 10);
%
%   See also COPULA_SAMPLE, COPULA_SAMPLE_BETWEEN, COPULA_TS_RESET.
need(nargin, 3, 'copula_sample_given(stream, given, n)');
stream = as_stream(source, varargin);
Y = copula_mex('sample_given', stream.handle, given, n);
raise_warning(stream);
end
