function tests = test_lifetime()
% Handles, freeing, clear, save and load. copula_mex('live') counts streams and models.
tests = localfunctions();
end

function a_stream_goes_with_its_last_variable()
model = copula_fit(faithful());
same(copula_mex('live'), [0, 0]);
stream = copula_stream(model, 1);
copies = {stream, copula_stream(model, 2), copula_stream(copula_fit(1:9), 2)};
same(copula_mex('live'), [3, 2]);
clear('stream', 'model');
copies(2:3) = {[]};
same(copula_mex('live'), [1, 1]);
same(copula_sample(copies{1}, 5), from_c('', '1 0', '', 5, 'sample'));
clear('copies');
same(copula_mex('live'), [0, 0]);
assert(~mislocked('copula_mex'));
end

function failed_calls_leave_nothing()
model = copula_fit(faithful());
fails('argument', 'whole', @copula_sample, model, -1);
fails('option', 'draws', @copula_stream, model, 'draws', 'x');
same(copula_mex('live'), [0, 0]);
end

function many_streams_stay_apart()
model = copula_fit(faithful());
streams = arrayfun(@(id) copula_stream(model, 1, id), 1:60, 'UniformOutput', false);
streams(1:2:end) = {[]};
streams(1:2:end) = arrayfun(@(id) copula_stream(model, 1, id), 1:2:60, 'UniformOutput', false);
for id = 1:60
  same(copula_ts_step(streams{id}), copula_sample(model, 1, 1, id));
end
end

function memory_does_not_grow()
X = rand(20000, 2);
copula_table_write('t.csv', X);
kilobytes = zeros(1, 40);
for turn = 1:40
  model = copula_fit(X + turn);
  Y = copula_sample(model, 20000);
  fails('size', 'columns', @copula_cdf, model, [1, 1, 1]);
  report = copula_compare(copula_table_read('t.csv'), Y, 'statistics', 'mean_sample');
  same(report.mean_sample, mean(X), 1e-12);
  kilobytes(turn) = str2double(regexp(fileread('/proc/self/status'), '(?<=VmRSS:)\s*\d+', ...
    'match', 'once'));
end
% To lose any one of these objects would cost 320 KB a turn.
assert(kilobytes(40) - kilobytes(10) < 4000, 'it grew by %d KB', kilobytes(40) - kilobytes(10));
end

function stale_and_made_up_streams_are_errors()
model = copula_fit(faithful());
freed = copula_stream(model, 1);
copula_stream_free(freed);
copula_stream_free(freed);
successor = copula_stream(model, 1);
same(successor.handle(1), freed.handle(1));
handles = {successor.handle + uint64([0, 1]), successor.handle + uint64([1, 0]), uint64([0, 0]), ...
  repmat(intmax('uint64'), 1, 2), uint64(1), double(successor.handle), [], 'ab', {1, 2}, @sin};
bad = [{freed, model, 1, [], 'stream', struct('handle', {1, 2}), successor.handle}, ...
  cellfun(@(handle) struct('handle', {handle}), handles, 'UniformOutput', false)];
for stream = bad
  for use = {@copula_ts_step, @copula_ts_reset, @copula_stream_to_bytes, @copula_stream_dim}
    fails('handle', 'stream', use{1}, stream{1});
  end
end
fails('handle', 'stream', @copula_sample, freed, 1);
clear('freed', 'bad', 'stream');
same(copula_sample(successor, 2), copula_sample(model, 2, 1));
end

function made_up_models_are_errors()
model = copula_fit(faithful());
stream = copula_stream(model, 1);
for bad = {stream, 1, [], 'model', struct('dim', 2, 'internal', 1), [model, model]}
  fails('handle', 'expected a model', @copula_stream, bad{1});
end
model.internal.file.bytes(100) = bitxor(model.internal.file.bytes(100), 1);
fails('format', 'corrupt', @copula_stream, model);
model.internal.file.bytes = 1:100;
fails('type', 'uint8', @copula_stream, model);
end

function the_gateway_checks_its_own_arguments()
fails('argument', 'command', @copula_mex);
fails('argument', 'no command', @copula_mex, 'nothing');
fails('argument', 'takes 2', @copula_mex, 'sample');
fails('type', 'text', @copula_mex, 1);
end

function clearing_functions_leaves_variables_working()
in_new_process({
  'model = copula_fit(faithful());'
  'stream = copula_stream(model, 1);'
  'clear mex; clear copula_mex; clear functions;'
  'same(copula_sample(stream, 5), from_c('''', ''1 0'', '''', 5, ''sample''));'
  'clear stream; clear functions;'
  'stream = copula_stream(model, 1);'
  'same(copula_sample(stream, 5), from_c('''', ''1 0'', '''', 5, ''sample''));'
  }');
end

function handles_from_before_clear_all_are_stale()
in_new_process({
  'stream = copula_stream(copula_fit(1:9), 1);'
  'setappdata(0, ''old'', struct(''handle'', stream.handle));'
  'clear all;'
  'same(copula_mex(''live''), [0, 0]);'
  'clear all;'
  'fails(''handle'', ''freed'', @copula_ts_step, getappdata(0, ''old''));'
  'stream = copula_stream(copula_fit(1:9), 1);'
  'fails(''handle'', ''freed'', @copula_ts_step, getappdata(0, ''old''));'
  }');
end

function a_gateway_unloaded_by_force_leaves_stale_streams()
in_new_process({
  'model = copula_fit(faithful());'
  'old = copula_stream(model, 1);'
  'munlock(''copula_mex''); clear copula_mex;'
  'stream = copula_stream(model, 1);'
  'fails(''handle'', ''freed'', @copula_ts_step, old);'
  'clear old;'
  'same(copula_sample(stream, 5), from_c('''', ''1 0'', '''', 5, ''sample''));'
  }');
end

function a_model_survives_save_and_load_in_every_format()
model = copula_fit(faithful(), 'window', 2);
nested = struct('models', {{model, 1}}, 'after', 2); %#ok<NASGU>
for format = {'text', 'binary', 'v6', 'v7', 'hdf5'}
  save(['-' format{1}], [format{1} '.saved'], 'model', 'nested');
end
in_new_process({
  'expected = from_c(''window=2'', ''1 0'', '''', 50, ''sample'');'
  'for format = {''text'', ''binary'', ''v6'', ''v7'', ''hdf5''}'
  '  saved = load([format{1} ''.saved'']);'
  '  same(copula_sample(saved.model, 50, 1), expected);'
  '  same(copula_sample(saved.nested.models{1}, 50, 1), expected);'
  'end'
  }');
end

function a_saved_stream_is_stale_but_its_checkpoint_goes_on()
model = copula_fit(faithful(), 'window', 2);
stream = copula_stream(model, 1);
copula_sample(stream, 10);
checkpoint = copula_stream_to_bytes(stream);
evalc('save(''all.saved'', ''model'', ''stream'', ''checkpoint'')');
in_new_process({
  'load(''all.saved'');'
  'resumed = copula_stream_from_bytes(model, checkpoint);'
  'fails(''handle'', ''another process'', @copula_ts_step, stream);'
  'expected = from_c(''window=2'', ''1 0'', '''', 50, ''sample'');'
  'same(copula_sample(resumed, 40), expected(11:end, :));'
  }');
fails('format', 'another model', @copula_stream_from_bytes, copula_fit(1:9), checkpoint);
end

function the_last_models_are_kept_and_no_more()
for theta = [1:6, 1, 6]
  same(copula_model_get(copula_create(2, 'model', 'clayton', 'theta', theta), 'theta'), theta);
end
same(copula_mex('spare'), 4);
end
