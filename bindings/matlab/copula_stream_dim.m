function dim = copula_stream_dim(stream)
%COPULA_STREAM_DIM The number of values in a stream's rows.
%   DIM = COPULA_STREAM_DIM(STREAM) is the same as STREAM.dim.
%
%   See also COPULA_STREAM.
need(nargin, 1, 'copula_stream_dim(stream)');
dim = copula_mex('stream_dim', handle_of(stream));
end
