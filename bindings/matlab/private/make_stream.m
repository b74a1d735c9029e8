function stream = make_stream(handle)
% The stream of a new handle. It is freed with the last copy of this struct.
cleanup = onCleanup(@() copula_mex('stream_free', handle));
stream = struct('dim', copula_mex('stream_dim', handle), 'handle', handle);
stream.cleanup = cleanup;
end
