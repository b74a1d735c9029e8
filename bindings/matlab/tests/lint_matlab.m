function lint_matlab(folder)
% Fails on any .m file under a folder that Octave warns about, or that MATLAB would not take.
[~, listing] = system(sprintf('find "%s" -name "*.m"', folder));
files = strsplit(strtrim(listing), newline());
assert(numel(files) > 1, 'there are no files in %s', folder);
octave_only = ['["#]|\<(end(if|for|while|function|switch|_\w+)|unwind_protect|until|' ...
  'printf|puts|fputs|fflush|stdout|print_usage|isargout|nthargout)\>|[)\]]\('];
faults = {};
for file = files
  complaint = parse(file{1});
  if ~isempty(complaint)
    faults{end + 1} = complaint; %#ok<AGROW>
  end
  lines = regexp(fileread(file{1}), '\n', 'split');
  code = regexprep(lines, {'(?<![\w)\]}.''])''([^'']|'''')*''', '%.*'}, '');
  foreign = ~cellfun(@isempty, regexp(code, octave_only, 'once'));
  for number = find(foreign | cellfun(@numel, lines) > 100)
    faults{end + 1} = sprintf('%s:%d: too long, or Octave only', file{1}, number); %#ok<AGROW>
  end
end
assert(isempty(faults), '%s', strjoin(faults, newline()));
end

function complaint = parse(file)
before = warning();
warning('on', 'Octave:language-extension');
warning('on', 'Octave:separator-insert');
lastwarn('');
feval('__parse_file__', file);
complaint = lastwarn();
warning('off', 'Octave:language-extension');
warning(before);
end
