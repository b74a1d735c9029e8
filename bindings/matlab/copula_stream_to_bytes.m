function bytes = copula_stream_to_bytes(stream)
%COPULA_STREAM_TO_BYTES A checkpoint of a stream.
%   BYTES = COPULA_STREAM_TO_BYTES(STREAM) is a row of class uint8 with the
%   stream's seed, id, options and position, without its model.
%
%   See also COPULA_STREAM_FROM_BYTES.
need(nargin, 1, 'copula_stream_to_bytes(stream)');
bytes = copula_mex('stream_to_bytes', handle_of(stream));
end
