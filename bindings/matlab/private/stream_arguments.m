function [seed, stream_id, options] = stream_arguments(given)
% What the arguments of COPULA_STREAM after the model say.
named = {};
for name = {'seed', 'stream_id'}
  if ~isempty(given) && (isnumeric(given{1}) || islogical(given{1}))
    named = [named, name, given(1)]; %#ok<AGROW>
    given(1) = [];
  end
end
[options, own, seen] = parse_options([named, given], struct('seed', [], 'stream_id', 0));
if ~any(strcmp(seen, 'seed'))
  own.seed = floor(rand() * 2^53);
end
seed = own.seed;
stream_id = own.stream_id;
end
