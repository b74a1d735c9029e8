function stream = copula_stream_from_bytes(model, bytes)
%COPULA_STREAM_FROM_BYTES Go on from a checkpoint.
%   STREAM = COPULA_STREAM_FROM_BYTES(MODEL, BYTES) gives the values that the
%   saved stream would have given next. A checkpoint of another model is an
%   error. An old one that cannot be verified gives the warning copula:stream.
%
%   See also COPULA_STREAM_TO_BYTES.
need(nargin, 2, 'copula_stream_from_bytes(model, bytes)');
stream = make_stream(copula_mex('stream_from_bytes', bytes_of(model), bytes), model);
raise_warning(stream);
end
