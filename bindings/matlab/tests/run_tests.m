function run_tests(varargin)
% Runs the named test files, or all, on the build in build/matlab. Each returns its tests, and
% each test runs in an empty folder.
here = fileparts(mfilename('fullpath'));
addpath(here, fullfile(here, 'support'));
addpath(in_project('build/matlab'));
set(0, 'DefaultFigureVisible', 'off');
warning('off', 'Octave:gnuplot-graphics');
files = varargin;
if isempty(files)
  found = dir(fullfile(here, 'test_*.m'));
  files = strrep({found.name}, '.m', '');
end
passed = [];
for file = files
  tests = feval(file{1});
  for index = 1:numel(tests)
    passed(end + 1) = passes(file{1}, tests{index}); %#ok<AGROW>
  end
end
fprintf('%d of %d tests passed\n', sum(passed), numel(passed));
assert(~isempty(passed) && all(passed), 'tests failed');
end

function passed = passes(file, test)
folder = in_project(['build/matlab-scratch/' file '/' func2str(test)]);
assert(system(sprintf('rm -rf "%s" && mkdir -p "%s"', folder, folder)) == 0);
before = cd(folder);
try
  test();
  passed = true;
catch failure
  fprintf('FAILED %s, %s: %s\n', file, func2str(test), failure.message);
  for frame = failure.stack(:)'
    fprintf('  %s, line %d\n', frame.name, frame.line);
  end
  passed = false;
end
cd(before);
end
