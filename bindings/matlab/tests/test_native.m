function tests = test_native()
% Names, advice in this language's syntax, tables, summaries, progress and interrupts.
tests = localfunctions();
end

function messages_have_names_and_our_syntax()
X = faithful();
model = copula_fit(X, 'names', {'length', '5" wait'});
same(model.names, {'length', '5" wait'});
same(copula_model_from_bytes(copula_model_to_bytes(model)), model);
X(3, 1) = NaN;
fails('data', 'column length is NaN; pass ''missing'', ''drop'' to', ...
  @copula_fit, X, 'names', model.names);
fails('option', 'Did you mean ''gaussian''?', @copula_fit, X, 'model', 'normal');
end

function a_name_does_not_upset_the_spelling_nor_the_spelling_a_name()
for name = {'6" pipe', 'x is NaN', 'a k=2 b'}
  words = ['column "' name{1} '" is NaN; pass ''missing'', ''drop'''];
  fails('data', words, @copula_fit, [1:9, NaN], 'names', name);
end
fails('option', '''draws'', ''balanced''', @copula_stream, copula_create(1), 'draws', 'balanced');
end

function a_summary_is_short_and_leads_with_a_verdict()
X = faithful();
model = copula_fit(X, 'model', 'auto', 'names', {'length', 'wait'});
text = copula_summary(model, X);
assert(startsWith(text, 'verdict: close') && mentions(text, 'length,wait'), text);
assert(sum(text == newline()) < 17 && ~mentions(text, 'autocorrelation'), text);
[~, ~, verdict] = copula_compare(X, copula_sample(model, 5000, 1));
assert(startsWith(verdict, 'verdict: off') && mentions(verdict, 'lag 1'), verdict);
[~, ~, verdict] = copula_compare(X, copula_sample(model, 10000, 4, 2), 'series', false, ...
  'names', model.names);
assert(startsWith(copula_summary(model, X, 4, 2), verdict));
X(X(:, 1) > 4.5, 2) = NaN;
text = copula_summary(model, X);
assert(startsWith(text, 'verdict: close') && mentions(text, 'filled in'), text);
fails('size', '2 columns', @copula_summary, model, X(:, 1));
end

function each_given_row_gets_a_row()
model = copula_fit(faithful(), 'model', 'gaussian');
gaps = [2, NaN; NaN, 80; 3, 70];
filled = copula_sample_given(model, gaps, [], 1);
same(filled, copula_sample_between(model, gaps, gaps, [], 1));
same(filled(~isnan(gaps)), gaps(~isnan(gaps)));
same(size(copula_sample_given(model, [2, NaN])), [1, 2]);
fails('size', 'given has 3 rows', @copula_sample_given, model, gaps, 5);
end

function a_stream_with_a_period_tells_the_time()
stream = copula_stream(copula_fit(sin(1:60), 'model', 'multiscale', 'period', 2 * pi), 1);
copula_sample(stream, 7);
same(copula_stream_time(stream), 7);
end

function text_columns_are_left_out_with_a_warning()
write_text('t.csv', sprintf('day,x\nMon,1\nTue,2\n'));
fails('format', '''text'', ''skip''', @copula_table_read, 't.csv');
evalc('X = copula_table_read(''t.csv'', ''text'', ''skip'');');
[message, identifier] = lastwarn();
same({X, identifier, message(end - 3:end)}, {[1; 2], 'copula:table', ' day'});
end

function tables_come_back_as_tables()
in_new_process({
  sprintf('addpath(''%s'');', in_project('bindings/matlab/tests/mock'))
  'X = faithful(); long = X(:, 1) > 3; words = {''brief''; ''ample''};'
  'kind = categorical(1 + long, 1:3, {''short'', ''long'', ''never''}, ''Ordinal'', true);'
  'names = {''length (min)'', ''long'', ''kind'', ''word'', ''text''};'
  'T = table(X(:, 1), long, kind, words(1 + long), string(words(1 + long)), ...'
  '  ''VariableNames'', names);'
  'model = copula_fit(T, ''within'', ''observed'');'
  'save(''-v7'', ''m.mat'', ''model''); clear model; load(''m.mat'');'
  'Y = copula_sample(model, 500, 1);'
  'same(Y.Properties.VariableNames, names);'
  'codes = [X(:, 1), long, 1 + long, 2 - long, 2 - long];'
  'plain = copula_sample(copula_fit(codes, ''within'', ''observed''), 500, 1);'
  'same(Y.(names{1}), plain(:, 1)); same(Y.long, plain(:, 1) > 3);'
  'same(Y.word, words(1 + Y.long)); same(cellstr(Y.text), Y.word);'
  'same(strcmp(cellstr(Y.kind), ''long''), Y.long);'
  'assert(isordinal(Y.kind) && numel(categories(Y.kind)) == 3);'
  'given = table({''ample''; ''brief''; ''''}, ''VariableNames'', {''word''});'
  'Y = copula_sample_given(model, given); assert(Y.long(1) && ~Y.long(2) && size(Y, 1) == 3);'
  'Y = copula_sample_between(model, table(4, ''VariableNames'', names(1)), [], 9);'
  'assert(all(Y.long) && size(Y, 1) == 9);'
  'assert(isa(copula_ts_step(copula_stream(model)), ''table''));'
  'assert(mentions(copula_summary(model, T), ''verdict: close''));'
  '[~, text] = copula_compare(T, Y); assert(mentions(text, ''word is "ample"''));'
  'fails(''data'', ''none of: ample, brief'', @copula_sample_given, model, ...'
  '  table({''vast''}, ''VariableNames'', {''word''}));'
  'fails(''argument'', ''has the columns lng'', @copula_sample_given, model, ...'
  '  table(1, ''VariableNames'', {''lng''}));'
  'fails(''data'', ''holds categories'', @copula_sample, copula_fit(T, ''marginals=none''), 5);'
  'copula_table_write(''t.csv'', table(X(:, 1), long, ''VariableNames'', names(1:2)));'
  '[Z, found] = copula_table_read(''t.csv''); same({Z, found}, {[X(:, 1), long], names(1:2)});'
  }');
end

function a_long_fit_shows_its_progress_and_an_interrupt_stops_it()
% Left alone, this fit takes many minutes. It is interrupted once it has shown a line.
write_text('child.m', strjoin({
  'X = rand(20000, 2); tasks = @() numel(dir(sprintf(''/proc/%d/task'', getpid())));'
  'copula_fit(X(1:9, :)); before = tasks();'
  'system(sprintf(''(until grep -q bootstrap out.txt; do sleep 0.1; done; kill -INT %d) &'', ...'
  '  getpid()));'
  'unwind_protect'
  '  copula_fit(X, ''model'', ''t'', ''bootstrap'', 100000);'
  'unwind_protect_cleanup'
  '  for tries = 1:600, if tasks() > before, pause(0.05); end, end'
  '  fprintf(''threads left: %d, dim %d'', tasks() - before, copula_fit(X(1:9, :)).dim);'
  'end_unwind_protect'
  }', newline()));
system(sprintf(['COPULA_PROGRESS=1 timeout 120 octave-cli --quiet --norc --no-history ' ...
  '--path "%s" child.m >out.txt 2>&1'], in_project('build/matlab')));
printed = fileread('out.txt');
assert(~isempty(regexp(printed, 'fitting, \d+ s: bootstrap \d+ of 100000', 'once')), printed);
assert(mentions(printed, [blanks(70) repmat(char(8), 1, 70) 'threads left: 0, dim 2']), printed);
end
