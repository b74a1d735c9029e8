function handle = handle_of(stream)
% What the gateway takes for a stream.
if ~(isfield(stream, 'handle') && isscalar(stream))
  error('copula:handle', 'expected a stream, as from copula_stream, but found %s', kind_of(stream));
end
handle = stream.handle;
end
