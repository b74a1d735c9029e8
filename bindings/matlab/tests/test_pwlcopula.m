function tests = test_pwlcopula()
% Against the files that the original wrote.
tests = localfunctions();
end

function typed_answers_give_the_originals_files()
cases = strsplit(strtrim(fileread(in_project('tests/data/pwlcopula/cases.csv'))), newline());
same(numel(cases), 5);
for line = cases(2:end)
  cells = strsplit(strtrim(line{1}), ',');
  name = cells{1};
  [k, rows, window, seed] = deal(str2double(cells{2}), str2double(cells{3}), ...
    str2double(cells{4}), str2double(cells{5}));
  original = in_project(['tests/data/pwlcopula/' name]);
  expected = numbers_in([original '.gen']);
  transforms = ones(1, expected(1)) + strcmp(strsplit(cells{6}), 'step');
  kind = sprintf('1\n');
  if window > 1
    kind = sprintf('2\n%d\n', window);
  end
  copyfile([original '.txt'], '.');
  in_new_process({'pwlCopula'}, sprintf('%d\n%d\n%s.txt\n%sy\n%d\n%d\n1\n%sn\n', k, rows / k, ...
    name, kind, seed, expected(2), sprintf('%d\n', transforms)));

  same(numbers_in([name '.gen']), expected, 1e-12 * max(abs(expected)));
  values = numbers_in([original '.emp']);
  same(numbers_in([name '.emp']), values, 1e-8 * abs(values));
  % Prefixes may come in any order, so the .cop files agree in their sizes and what they generate.
  [ours, theirs] = deal(numbers_in([name '.cop']), numbers_in([original '.cop']));
  same([numel(ours); ours(1:5)], [numel(theirs); theirs(1:5)]);
  for stem = {name, original}
    evalc(['model = copula_pwl_import([stem{1} ''.cop''], [stem{1} ''.emp''], ' ...
      '''marginals'', strsplit(cells{6}));']);
    Y = copula_sample(model, expected(2), seed, 'engine', 'pwlcopula')';
    same(Y(:), expected(3:end), 1e-8 * max(abs(values)));
  end
end
end

function a_bad_answer_is_asked_again()
copyfile(in_project('tests/data/pwlcopula/weibull.txt'), '.');
typed = {'many', '1,5', '', '20', '6', 'none.txt', '''weibull.txt''', '3', '1', 'maybe', 'N', ...
  '129', '1', '100', '1', '1', '1', 'no', ''};
printed = in_new_process({'pwlCopula'}, strjoin(typed, newline()));
for words = {'''1,5'' is not', 'none.txt', 'from 1 to 2', 'neither y nor n', 'from 1 to 128'}
  assert(mentions(printed, words{1}), 'it did not say %s', words{1});
end
same(numbers_in('weibull.gen'), numbers_in(in_project('tests/data/pwlcopula/weibull.gen')), 1e-12);
assert(~exist('weibull.cop', 'file'));
end

function a_bad_argument_is_an_error()
fails('argument', 'n_by_K', @pwlCopula, 20, 0);
fails('io', 'Sample file', @pwlCopula, 20, 6, 'none.txt');
fails('type', 'one number', @pwlCopula, [1, 2]);
end

function replications_are_evaluated_on_the_rows_used()
X = faithful();
copula_table_write('f.gen', X);
printed = evalc(['[Y, report] = pwlCopula(4, 50, ''f.gen'', 2, 2, false, 3, 500, 3, 1, 2, ' ...
  '''y'');']);
same(numel(findobj(gcf(), 'Type', 'axes', '-not', 'Tag', 'legend')), 8);
close('all');
same(copula_table_read('f.gen'), X);
same(copula_table_read('f.gen.gen'), Y);
X = X(1:200, :);
stream = copula_stream(copula_fit(X, 'compat=pwlcopula k=4 window=2 marginals=linear,step'), 3, ...
  'engine', 'pwlcopula');
deviations = zeros(1, 3);
for run = 1:3
  part = Y(500 * (run - 1) + (1:500), :);
  same(part, copula_sample(stream, 500));
  copula_ts_reset(stream);
  deviations(run) = max(abs([mean(part) ./ mean(X) - 1, ...
    std(part) ./ mean(part) - std(X) ./ mean(X), reshape(corrcoef(part) - corrcoef(X), 1, [])]));
end
same(report.max_deviation, deviations, 1e-12);
assert(mentions(printed, sprintf('from %.4g to %.4g, with confidence 0.75', min(deviations), ...
  max(deviations))));
assert(mentions(printed, 'autocorrelations') && mentions(printed, 'Using 200 of 272 rows'));
end
