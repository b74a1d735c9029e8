function need(count, least, usage)
% Fails where a function got fewer arguments than it needs.
if count < least
  error('copula:argument', 'an argument is missing; the call is %s', usage);
end
end
