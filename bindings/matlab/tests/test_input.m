function tests = test_input()
% What is accepted, and the errors for what is not.
tests = localfunctions();
end

function every_real_class_is_accepted()
X = round(faithful());
expected = copula_sample(copula_fit(X, 'k', 5), 20, 3);
for type = {'single', 'int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', 'int64', 'uint64'}
  as = @(value) cast(value, type{1});
  same(copula_sample(copula_fit(as(X), 'k', as(5)), as(20), as(3)), expected);
end
same(copula_fit(X > [3, 70]), copula_fit(double(X > [3, 70])));
same(copula_fit(1:9), copula_fit([1; 2; 3; 4; 5; 6; 7; 8; 9]));
same(copula_fit(eye(3)), copula_fit([1, 0, 0; 0, 1, 0; 0, 0, 1]));
same(copula_cdf(copula_fit(X, 'k', 1), single([0.5, 0.25])), 0.125, 1e-15);
end

function strings_are_accepted()
in_new_process({
  sprintf('addpath(''%s'');', in_project('bindings/matlab/tests/mock'))
  'X = faithful();'
  'model = copula_fit(X, string(''marginals''), string({''step'', ''linear''}), string(''k=3''));'
  'same(model, copula_fit(X, ''marginals'', {''step'', ''linear''}, ''k'', 3));'
  'same(copula_model_get(model, string(''k'')), [3, 3]);'
  'copula_table_write(string(''t.csv''), X, ''names'', string({''a b'', ''c''}));'
  'same(copula_table_read(string(''t.csv''), ''columns'', string(''a b'')), X(:, 1));'
  'fails(''type'', ''one string'', @copula_table_read, string({''a'', ''b''}));'
  }');
end

function every_matrix_argument_is_checked()
X = faithful();
model = copula_fit(X);
stream = copula_stream(model, 1);
uses = {@copula_fit, @(A) copula_cdf(model, A), @(A) copula_transform(model, A), ...
  @(A) copula_ts_reset(stream, A), @(A) copula_sample_given(stream, A, 1), ...
  @(A) copula_compare(A, X), @(A) copula_compare(X, A), @(A) copula_plot(A, X), ...
  @(A) copula_table_write('t.csv', A)};
for use = uses
  fails('complex', 'complex', use{1}, X + 1i);
  fails('sparse', 'sparse', use{1}, sparse(X));
  fails('sparse', 'sparse', use{1}, sparse(X > 3));
  fails('empty', 'empty', use{1}, []);
  fails('empty', 'empty', use{1}, zeros(0, 2));
  fails('size', 'dimensions', use{1}, ones(2, 2, 2));
  for other = {'text', {1, 2}, struct('a', 1), @sin, containers.Map()}
    fails('type', 'numeric', use{1}, other{1});
  end
end
same(copula_sample(stream, 3), copula_sample(model, 3, 1));
end

function widths_are_checked()
X = faithful();
model = copula_fit(X, 'window', 2);
stream = copula_stream(model, 1);
fails('size', 'needs 4 columns', @copula_pdf, model, rand(4, 2));
fails('size', 'needs 2 columns', @copula_ts_reset, stream, [1; 2]);
fails('size', 'needs 2 columns', @copula_compare, X, rand(9, 3));
fails('size', 'given has 2 rows', @copula_sample_given, stream, ones(2), 1);
fails('argument', '3', @copula_sample_given, stream, [1, 2, 3], 1);
fails('size', '1 names for 2', @copula_table_write, 't.csv', X, 'names', 'a');
end

function counts_and_seeds_are_checked()
model = copula_fit(faithful());
for use = {@(n) copula_sample(model, n), @(n) copula_stream(model, 'seed', n), ...
    @(n) copula_stream(model, 1, n)}
  for bad = {-1, 1.5, NaN, Inf, int64(-1)}
    fails('argument', 'whole number', use{1}, bad{1});
  end
  fails('argument', 'uint64', use{1}, 2^60);
  fails('size', 'one number', use{1}, [1, 2]);
  fails('empty', 'empty', use{1}, []);
  fails('complex', 'complex', use{1}, 1i);
end
fails('limit', 'too large', @copula_sample, model, uint64(2)^62);
fails('limit', 'too large', @copula_sample, model, intmax('uint64'));
end

function options_come_in_every_form()
X = faithful();
expected = copula_fit(X, 'window=2 k=3,edges(60,70)');
same(copula_fit(X, 'window', 2, 'k', {3, 'edges(60, 70)'}), expected);
same(copula_fit(X, struct('window', 2), 'K', '3,edges(60,70)'), expected);
same(copula_fit(X, 'window=2', '', struct('k', {{3; 'edges(60,70)'}})), expected);
fails('option', '0.30000000000000004', @copula_fit, X, 'window', 0.1 + 0.2);
end

function bad_options_are_named()
X = faithful();
fails('option', 'windw', @copula_fit, X, 'windw', 2);
fails('option', 'window has no value', @copula_fit, X, 'window');
fails('option', 'found a double', @copula_fit, X, 2, 'window');
fails('option', 'k is given twice', @copula_fit, X, 'k', 2, 'K', 3);
fails('option', 'seed is given twice', @copula_stream, copula_fit(X), 1, 'seed', 2);
fails('option', 'already', @copula_sample, copula_stream(copula_fit(X)), 1, 'seed', 2);
fails('empty', 'option k', @copula_fit, X, 'k', []);
fails('size', 'option k', @copula_fit, X, 'k', ones(2));
fails('complex', 'option k', @copula_fit, X, 'k', 2i);
fails('sparse', 'option k', @copula_fit, X, 'k', sparse(2));
fails('type', 'option k', @copula_fit, X, 'k', @sin);
fails('argument', 'NUL', @copula_fit, X, 'k', ['2' char(0) '0']);
end

function the_librarys_errors_keep_their_kind_and_place()
X = faithful();
X(17, 2) = NaN;
fails('data', 'row 17, column 2', @copula_fit, X);
same(copula_fit(X, 'missing', 'drop'), copula_fit(X([1:16, 18:end], :)));
fails('io', '100%s%n.csv', @copula_table_read, '100%s%n.csv');
end

function every_function_has_help_and_misses_its_arguments()
files = dir(in_project('bindings/matlab/*.m'));
contents = fileread(in_project('bindings/matlab/Contents.m'));
for name = setdiff(strrep({files.name}, '.m', ''), {'Contents', 'copula_mex'})
  assert(startsWith(strtrim(help(name{1})), upper(name{1})), '%s has no help', name{1});
  assert(mentions(contents, [' ' name{1} ' ']), '%s is not in Contents.m', name{1});
  if ~any(strcmp(name{1}, {'copula_build', 'copula_version', 'pwlCopula'}))
    fails('argument', [name{1} '('], str2func(name{1}));
  end
end
end

function the_gateway_uses_the_whole_c_api()
declared = regexp(fileread(in_project('include/copula.h')), 'copula_\w+(?=\()', 'match');
[~, sources] = system(sprintf('cat "%s"/*.c', in_project('bindings/matlab/src')));
% The option of names is spelled here, since most data comes from no table of the library's.
% Messages come spelled for MATLAB, and nothing here needs a kind's name or a column's label.
needless = {'copula_table_names', 'copula_respell', 'copula_model_kind', 'copula_column_label'};
unused = setdiff(declared, [regexp(sources, 'copula_\w+', 'match'), needless]);
assert(numel(declared) > 40 && isempty(unused), 'not wrapped: %s', strjoin(unused));
end
