function [text, own, seen] = parse_options(given, own)
% The library's option string, from name-value pairs, structs and pieces of such a string.
% Names that are fields of OWN belong to the caller, and set those fields instead. SEEN has the
% names that were given.
if nargin < 2
  own = struct();
end
pieces = {};
seen = {};
while ~isempty(given)
  if isstruct(given{1}) && isscalar(given{1})
    pairs = [fieldnames(given{1}), struct2cell(given{1})]';
    given = [pairs(:)', given(2:end)];
    continue
  end
  if ~is_text(given{1})
    error('copula:option', 'expected the name of an option, found a %s', class(given{1}));
  end
  name = as_text(given{1}, 'the name of an option');
  if isempty(name) || any(name == '=')
    pieces{end + 1} = name; %#ok<AGROW>
    given(1) = [];
    continue
  end
  if isscalar(given)
    error('copula:option', 'option %s has no value', name);
  end
  name = lower(name);
  if any(strcmp(name, seen))
    error('copula:option', 'option %s is given twice', name);
  end
  seen{end + 1} = name; %#ok<AGROW>
  if isfield(own, name)
    own.(name) = given{2};
  else
    pieces{end + 1} = [name '=' option_value(given{2}, name)]; %#ok<AGROW>
  end
  given(1:2) = [];
end
text = strtrim(sprintf('%s ', pieces{:}));
end
