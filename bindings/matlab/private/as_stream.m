function stream = as_stream(source, options)
% A stream as it is, or a new one of a model.
if is_model(source)
  stream = copula_stream(source, options{:});
  return
end
handle_of(source);
if ~isempty(options)
  error('copula:option', 'a stream has its seed and options already; give them to copula_stream');
end
stream = source;
end
