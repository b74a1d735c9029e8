function text = copula_stream_warning(stream)
%COPULA_STREAM_WARNING What to know before trusting a stream's last call.
%   TEXT = COPULA_STREAM_WARNING(STREAM) is the text of the warning
%   copula:stream that came with the last call that drew rows or reset the
%   series, or empty.
%
%   See also COPULA_SAMPLE_GIVEN, COPULA_SAMPLE_BETWEEN, COPULA_TS_RESET.
need(nargin, 1, 'copula_stream_warning(stream)');
text = copula_mex('stream_warning', handle_of(stream));
end
