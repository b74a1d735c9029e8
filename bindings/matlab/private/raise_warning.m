function raise_warning(stream)
% Passes on the warning of a stream's last call.
text = copula_mex('stream_warning', stream.handle);
if ~isempty(text)
  warning('copula:stream', '%s', text);
end
end
