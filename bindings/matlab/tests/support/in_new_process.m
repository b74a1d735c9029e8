function printed = in_new_process(code, typed, folder)
% Runs lines of code in a new Octave, which must end well. TYPED is its standard input, and FOLDER
% is on its path in place of the build.
if nargin < 2
  typed = '';
end
if nargin < 3
  folder = in_project('build/matlab');
end
write_text('child.m', strjoin([code, {'disp(''reached the end'');', ''}], newline()));
write_text('typed.txt', typed);
[status, printed] = system(sprintf( ...
  'octave-cli --quiet --norc --no-history --path "%s" --path "%s" child.m <typed.txt 2>&1', ...
  folder, fileparts(mfilename('fullpath'))));
assert(status == 0 && endsWith(strtrim(printed), 'reached the end'), 'status %d: %s', status, ...
  printed);
end
