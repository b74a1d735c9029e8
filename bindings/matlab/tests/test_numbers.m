function tests = test_numbers()
% The numbers are those of the C API, or of a closed form.
tests = localfunctions();
end

function samples_are_those_of_c()
X = faithful();
for rows = [1, 300, 5000]
  same(copula_sample(copula_stream(copula_fit(X), 7), rows), from_c('', '7 0', '', rows, 'sample'));
end
model = copula_fit(X, 'Window', 2, 'k', [5, 4], 'marginals', {'linear(1,6)', 'step'});
same(copula_sample(model, 5000, 'stream_id', 3, 'seed', 2^53), ...
  from_c('window=2 k=5,4 marginals=linear(1,6),step', '9007199254740992 3', '', 5000, 'sample'));
same(copula_sample(copula_fit(X), 600, 1, 2, 'draws', 'balanced', 'threads', 2), ...
  from_c('', '1 2', 'draws=balanced', 600, 'sample'));
end

function seeds_have_64_bits()
stream = copula_stream(copula_fit(faithful()), intmax('uint64') - 1, intmax('int64'));
same(copula_sample(stream, 9), ...
  from_c('', '18446744073709551614 9223372036854775807', '', 9, 'sample'));
end

function steps_and_chunks_join_up()
stream = copula_stream(copula_fit(faithful(), 'window', 2), 1);
copy = stream;
Y = [copula_ts_step(stream); copula_sample(stream, 0); copula_sample(copy, 3000)];
same([Y; copula_ts_step(stream)], from_c('window=2', '1 0', '', 3002, 'sample'));
end

function large_results_share_no_memory()
model = copula_fit(faithful());
stream = copula_stream(model, 1);
blank = zeros(5000, 2);
first = copula_sample(stream, 5000);
second = copula_sample(stream, 5000);
same([first; second], from_c('', '1 0', '', 10000, 'sample'));
assert(~any(blank(:)));
same(copula_sample(copula_fit(repmat(1:5000, 2, 1)), 1), 1:5000);
end

function given_values_and_histories_are_those_of_c()
X = faithful();
same(copula_sample_given(copula_fit(X), [X(1), NaN], 50, 4), from_c('', '4 0', '', 50, 'given'));
same(copula_sample_given(copula_fit(X), [X(1), NaN], 0), zeros(0, 2));
stream = copula_stream(copula_fit(X, 'window', 3, 'k', 2), 4);
copula_ts_reset(stream, X);
same(copula_sample(stream, 50), from_c('window=3 k=2', '4 0', '', 50, 'history'));
end

function a_cycle_goes_on_from_its_history_or_afresh()
stream = copula_stream(copula_fit(repmat(1:4, 1, 10), 'window', 2), 1);
copula_ts_reset(stream, [1, 2]);
same(copula_sample(stream, 3), [3; 4; 1]);
starts = zeros(1, 60);
for index = 1:60
  copula_ts_reset(stream, 1);
  copula_ts_reset(stream);
  starts(index) = copula_ts_step(stream);
end
same(unique(starts), 1:4);
end

function functions_of_points_are_those_of_c()
model = copula_fit(faithful(), 'window', 2, 'k', 3);
U = reshape((mod(0:119, 97) + 0.5) / 97, 4, 30)';
for job = {'transform', 'cdf', 'pdf', 'log_pdf'}
  same(feval(['copula_' job{1}], model, U), from_c('window=2 k=3', '0 0', '', 30, job{1}));
end
end

function the_hosts_generator_governs_a_missing_seed()
model = copula_fit(faithful());
rng(1);
first = copula_sample(model, 5);
assert(~isequal(copula_sample(model, 5), first));
rng(1);
same(copula_sample(model, 5), first);
end

function a_model_tells_about_itself()
model = copula_fit(faithful(), 'window', 2, 'k', [3, 4]);
same([model.dim, copula_model_dim(model), copula_stream_dim(copula_stream(model))], [2, 2, 2]);
same([model.window, copula_model_window(model)], [2, 2]);
same(copula_model_get(model, 'k'), [3, 4]);
everything = copula_model_get(model);
same(fieldnames(everything)', copula_model_quantities(model));
same(everything.rows, 272);
same(copula_model_describe(model), model.description);
assert(mentions(model.description, 'k: 3, 4') && mentions(copula_model_warning(model), 'misses'));
assert(isempty(copula_model_warning(copula_create(2))));
assert(numel(evalc('display(model)')) < 1000);
fails('unsupported', 'nothing', @copula_model_get, model, 'nothing');
assert(mentions(fileread(in_project('Cargo.toml')), ['version = "' copula_version() '"']));
end

function bounds_fill_gaps_and_keep_to_ranges()
model = copula_fit(faithful());
gaps = [NaN 80; 2 NaN; NaN NaN];
stream = copula_stream(model, 4);
expected = zeros(3, 2);
for row = 1:3
  expected(row, :) = copula_sample_given(stream, gaps(row, :), 1);
end
same(copula_sample_between(model, gaps, gaps, [], 4), expected);
same(copula_sample_between(copula_stream(model, 4), gaps, gaps), expected);
long = copula_sample_between(stream, [NaN 80], [], 500);
assert(size(long, 1) == 500 && min(long(:, 2)) == 80 && mean(long(:, 1)) > 4.2);
short = copula_sample_between(stream, [], [2 NaN], 500);
assert(max(short(:, 1)) <= 2 && max(short(:, 2)) < 70);
fails('size', 'upper has 1', @copula_sample_between, stream, gaps, [1 2]);
fails('argument', 'have 3 rows', @copula_sample_between, stream, gaps, gaps, 2);
fails('argument', 'no value between', @copula_sample_between, stream, [9 NaN], [], 2);
end

function values_outside_the_data_warn()
stream = copula_stream(copula_fit(faithful(), 'window', 2), 1);
calls = {'copula_sample_given(stream, [10 NaN], 1);', 'copula_ts_reset(stream, [10 80]);', ...
         'copula_sample_between(stream, [10 NaN], [10 NaN]);'};
for call = calls
  lastwarn('');
  evalc(call{1});
  [message, id] = lastwarn();
  same(id, 'copula:stream');
  same(message, copula_stream_warning(stream));
  assert(mentions(message, 'beyond the observed range'));
  copula_ts_step(stream);
  assert(isempty(copula_stream_warning(stream)));
end
end

function a_replaying_model_warns()
lastwarn('');
evalc('model = copula_fit(faithful(), ''window'', 2, ''k'', 100);');
[message, id] = lastwarn();
same(id, 'copula:model');
same(message, copula_model_warning(model));
assert(mentions(message, 'replay'));
end

function a_report_has_the_statistics_in_their_shapes()
X = faithful();
X(:, 3) = sin(1:272);
Y = flipud(X) + 1;
[report, text] = copula_compare(X, Y, 'lags', 4);
same(report.mean_generated, mean(Y), 1e-12);
same(report.pearson_sample, corrcoef(X), 1e-12);
Z = (X - mean(X)) ./ std(X, 1);
for lag = 1:4
  expected = Z(1 + lag:end, :)' * Z(1:end - lag, :) / 272;
  same(squeeze(report.cross_correlation_sample(lag, :, :)), expected, 1e-12);
  same(report.autocorrelation_sample(lag, :), diag(expected)', 1e-12);
end
printed = strtrim(evalc('copula_compare(X, Y, ''lags'', 4)'));
assert(startsWith(printed, 'verdict: ') && endsWith(printed, strtrim(text)));
assert(mentions(text, 'pearson 1,3'));
same(copula_compare(X, Y, 'statistics', {'MAR', 'dim'}), struct('dim', 3, 'lags', 3, 'mar', ...
  report.mar));
fails('unsupported', 'nothing', @() isempty(copula_compare(X, Y, 'statistics', 'nothing')));
end
