function copula_build(folder)
%COPULA_BUILD Compile the library and its MEX file.
%   COPULA_BUILD builds them in MATLAB or Octave, and puts the MEX file beside
%   this one. It needs Rust's cargo and a C compiler; Octave needs mkoctfile.
%   The library is linked in, so none of these is needed afterwards.
%
%   COPULA_BUILD(FOLDER) puts the MEX file and a copy of the functions in
%   FOLDER instead, which then works on its own. Add it to the path.
%
%   See also COPULA_FIT, MEX.
here = fileparts(mfilename('fullpath'));
root = fileparts(fileparts(here));
if ~exist(fullfile(here, 'src', 'gateway.c'), 'file')
  error('copula:build', 'there are no sources here; run the copula_build in bindings/matlab');
end
if mislocked('copula_mex')
  error('copula:build', 'streams are using the MEX file; clear their variables first');
end
if nargin < 1
  folder = here;
end
folder = as_path(folder, 'folder');

% mkoctfile does not quote paths, so it gets copies in a folder with a plain name.
work = tempname();
make_folder(work);
cleanup = onCleanup(@() remove_folder(work));
archive = copy(build_library(root), work);
copy(fullfile(root, 'include', 'copula.h'), work);
copy_all(fullfile(here, 'src'), '.h', work);
built = compile(copy_all(fullfile(here, 'src'), '.c', work), archive, work);

if nargin > 0
  copy_all(here, '.m', folder);
  copy_all(fullfile(here, 'private'), '.m', fullfile(folder, 'private'));
end
% A process that has the old file loaded would crash if it were overwritten, so it is unlinked.
clear('copula_mex');
old = fullfile(folder, ['copula_mex.' mexext()]);
if exist(old, 'file')
  delete(old);
end
copy(built, folder);
rehash();
end

function archive = build_library(root)
target = getenv('CARGO_TARGET_DIR');
if isempty(target)
  target = fullfile(root, 'target');
end
% A host that was started from a desktop often lacks rustup's folder in its PATH.
for cargo = {getenv('CARGO'), 'cargo', quoted(fullfile(getenv('HOME'), '.cargo', 'bin', 'cargo'))}
  if isempty(cargo{1})
    continue
  end
  [missing, ~] = system([cargo{1} ' --version 2>&1']);
  if ~missing
    break
  end
end
if missing
  error('copula:build', 'cargo is missing: install Rust with rustup, or set CARGO to its path');
end
if system(sprintf('%s build --release --locked --manifest-path %s --target-dir %s', cargo{1}, ...
    quoted(fullfile(root, 'Cargo.toml')), quoted(target))) ~= 0
  error('copula:build', 'cargo could not build the library; its messages are above');
end
archive = fullfile(target, 'release', 'libcopula.a');
if ~exist(archive, 'file')
  archive = fullfile(target, 'release', 'copula.lib');
end
end

function built = compile(sources, archive, work)
if ispc
  libraries = {'-lws2_32', '-luserenv', '-lntdll', '-lbcrypt'};
elseif ismac
  libraries = {};
else
  libraries = {'-lpthread', '-ldl', '-lm'};
end
built = fullfile(work, ['copula_mex.' mexext()]);
if exist('OCTAVE_VERSION', 'builtin')
  if ~ispc && ~ismac
    libraries{end + 1} = '-Wl,--gc-sections,--exclude-libs,ALL,-Bsymbolic,--strip-debug';
  end
  mex('-o', built, sources{:}, archive, libraries{:});
else
  mex('-outdir', work, '-output', 'copula_mex', sources{:}, archive, libraries{:});
end
if ~exist(built, 'file')
  error('copula:build', 'the MEX file could not be compiled; the messages are above');
end
end

function text = quoted(text)
if ispc
  text = ['"' text '"'];
else
  text = ['''' strrep(text, '''', '''\''''') ''''];
end
end

function copies = copy_all(from, extension, folder)
make_folder(folder);
files = dir(fullfile(from, ['*' extension]));
copies = cellfun(@(name) copy(fullfile(from, name), folder), {files.name}, 'UniformOutput', false);
end

function to = copy(from, folder)
% Unlike copyfile, this takes any character in a name, and a file may be copied onto itself.
[~, name, extension] = fileparts(from);
to = fullfile(folder, [name extension]);
file = open_file(from, 'r');
content = fread(file, Inf, '*uint8');
fclose(file);
file = open_file(to, 'w');
written = fwrite(file, content);
if fclose(file) ~= 0 || written ~= numel(content)
  error('copula:build', 'cannot write %s', to);
end
end

function file = open_file(name, mode)
[file, reason] = fopen(name, mode);
if file < 0
  error('copula:build', 'cannot open %s: %s', name, reason);
end
end

function make_folder(folder)
[made, reason] = mkdir(folder);
if ~made
  error('copula:build', 'cannot make the folder %s: %s', folder, reason);
end
end

function remove_folder(folder)
delete(fullfile(folder, '*'));
rmdir(folder);
end
