function copula_stream_free(stream)
%COPULA_STREAM_FREE Free a stream now.
%   COPULA_STREAM_FREE(STREAM) frees it without waiting for its last variable
%   to go. To use it afterwards is the error copula:handle.
%
%   See also COPULA_STREAM.
need(nargin, 1, 'copula_stream_free(stream)');
copula_mex('stream_free', handle_of(stream));
end
