function stream = make_stream(handle, model)
% The stream of a new handle. It is freed with the last copy of this struct.
cleanup = onCleanup(@() copula_mex('stream_free', handle));
stream = struct('dim', copula_mex('stream_dim', handle), 'handle', handle);
stream.cleanup = cleanup;
is_typed = isfield(model.internal, 'typed');
if is_typed || (isfield(model, 'names') && ~isempty(model.names))
  stream.columns = columns_in(model);
end
if isfield(model.internal, 'table') || ...
    (is_typed && model.internal.typed.gives_table && has_tables())
  stream.gives_table = true;
end
end
