function tests = test_files()
% Tables, model files and the build.
tests = localfunctions();
end

function tables_are_read()
[X, names] = copula_table_read(in_project('data/faithful.csv'));
same(X, faithful());
same(names, {'eruptions', 'waiting'});
write_text('t.csv', sprintf('day,Size (B),"a,b"\nMon,1,2\nTue,NA,4\n'));
same(copula_table_read('t.csv', 'columns', {'a,b', 'Size (B)'}), [2, 1; 4, NaN]);
same(copula_table_read('t.csv', 'columns', [3, 2], 'header', true), [2, 1; 4, NaN]);
end

function tables_are_written()
copula_table_write('t.csv', int8([1, 2; 3, 4]), 'header', false);
same(fileread('t.csv'), sprintf('1,2\n3,4\n'));
accented = native2unicode(uint8([71, 114, 195, 182, 195, 159, 101]), 'UTF-8');
X = rand(3000, 2);
copula_table_write([accented '.tsv'], X, 'names', {accented, 'b'});
[found, names] = copula_table_read([accented '.tsv']);
same(found, X);
same(names, {accented, 'b'});
assert(mentions(fileread([accented '.tsv']), accented));
fails('io', [accented '.%s: cannot open'], @copula_model_load, [accented '.%s']);
end

function a_tilde_is_the_home_folder()
home = getenv('HOME');
restore = onCleanup(@() setenv('HOME', home));
setenv('HOME', pwd());
write_text('t.txt', '1 2 7');
same(copula_table_read('~/t.txt', 'format', 'space'), [1, 2, 7]);
end

function model_files_and_bytes_agree()
model = copula_fit(faithful(), 'window', 2);
copula_model_save(model, 'm.model');
file = fopen('m.model');
bytes = fread(file, Inf, '*uint8');
fclose(file);
same(copula_model_to_bytes(model), bytes');
same(copula_model_load('m.model'), model);
same(copula_model_from_bytes(bytes), model);
fails('format', 'truncated', @copula_model_from_bytes, bytes(1:100));
fails('io', 'none.model', @copula_model_load, 'none.model');
end

function one_call_builds_in_place_and_again_while_loaded()
root = fullfile(pwd(), 'a checkout');
folder = fullfile(root, 'bindings', 'matlab');
% The library is built already, so cargo is a command that does nothing.
assert(system(sprintf(['mkdir -p "%s" && cp -r "%s" "%s" && cp -r "%s" "%s/.." && ' ...
  'rm -f "%s"/*.mex'], folder, in_project('include'), root, in_project('bindings/matlab'), ...
  folder, folder)) == 0);
in_new_process({
  'fails(''build'', ''run copula_build'', @copula_fit, 1:9);'
  'if isempty(getenv(''CARGO_TARGET_DIR''))'
  '  setenv(''CARGO_TARGET_DIR'', in_project(''target''));'
  'end'
  'setenv(''CARGO'', ''true'');'
  'copula_build;'
  'stream = copula_stream(copula_fit(faithful()), 1);'
  'fails(''build'', ''streams are using'', @copula_build);'
  'clear stream;'
  'copula_build;'
  'same(copula_sample(copula_fit(faithful()), 5, 1), from_c('''', ''1 0'', '''', 5, ''sample''));'
  }', '', folder);
[~, linked] = system(sprintf('ldd "%s/copula_mex.mex"', folder));
assert(mentions(linked, 'libc.so') && ~mentions(linked, 'libcopula'));
end

function an_old_checkpoint_that_cannot_be_verified_opens_with_a_warning()
file = fopen(in_project('tests/data/format-2-refitted/t.checkpoint'));
bytes = fread(file, Inf, '*uint8')';
fclose(file);
model = copula_fit(faithful(), 'model', 'gumbel');
before = warning('error', 'copula:stream');
restore = onCleanup(@() warning(before));
fails('stream', 'checkpoint: it has format 2', @copula_stream_from_bytes, model, bytes);
end
