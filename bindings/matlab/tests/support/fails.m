function fails(kind, words, action, varargin)
% Asserts that action(varargin{:}) raises copula:KIND, with these words in its message.
try
  action(varargin{:});
catch failure
  assert(strcmp(failure.identifier, ['copula:' kind]) && mentions(failure.message, words), ...
    'expected copula:%s with "%s", but got %s: %s', kind, words, failure.identifier, ...
    failure.message);
  return
end
error('expected copula:%s, but there was no error', kind);
end
