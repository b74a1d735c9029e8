function tests = test_types()
% Labels, dates and blanks, with tables and without.
tests = localfunctions();
end

function without_tables_labels_stand_beside_their_codes()
rows = repmat(sprintf('"a ""(1),",31.12.2024,\nb,01.01.2025,2\n'), 1, 20);
write_text('t.csv', [sprintf('kind,day,x\n') rows]);
[X, names, types, labels] = copula_table_read('t.csv', 'text', 'convert');
same(X(1:2, :), [1, 1735603200, NaN; 2, 1735689600, 2]);
same({types, labels}, {{'category("a ""(1),","b")', 'time', 'number'}, {{'a "(1),'; 'b'}, {}, {}}});
model = copula_fit(X, 'model=trees missing=imitate', 'names', names, 'types', types);
copula_model_save(model, 'm');
model = copula_model_load('m');
same({model.types, model.labels}, {types, labels});
Y = copula_sample_given(model, {'a "(1),', NaN, NaN}, 1);
same(Y, X(1, :));
fails('data', 'has ''c'', which is none of', @copula_sample_given, model, {'c', NaN, NaN});
fails('size', 'needs 3', @copula_sample_given, model, {'b'});
copula_table_write('out.csv', Y, 'types', model.types, 'header', false);
same(fileread('out.csv'), sprintf('"a ""(1),",2024-12-31,\n'));
end

function tables_bring_their_types_and_get_them_back()
in_new_process({
  sprintf('addpath(''%s'');', in_project('bindings/matlab/tests/mock'))
  'code = repmat([1; 2; NaN], 20, 1); clock = 1735603200 + 3600 * code;'
  'words = {''x''; ''=y''; ''''};'
  'time = datetime(clock, ''ConvertFrom'', ''posixtime''); time.TimeZone = ''Europe/Berlin'';'
  'kind = categorical(code, 1:2, {''low'', ''high''}, ''Ordinal'', true);'
  'names = {''kind'', ''word'', ''time''};'
  'T = table(kind, repmat(words, 20, 1), time, ''VariableNames'', names);'
  'model = copula_fit(T, ''model=trees missing=imitate'');'
  'same(model.types, {''ordered("low","high")'', ''category("=y","x")'', ''time''});'
  'Y = copula_sample(model, 300, 1); blank = isnan(posixtime(Y.time));'
  'assert(any(blank) && ~all(blank) && strcmp(Y.time.TimeZone, ''Europe/Berlin''));'
  'same([strcmp(cellstr(Y.kind), ''<undefined>''), cellfun(@isempty, Y.word)], [blank, blank]);'
  'loaded = copula_model_from_bytes(copula_model_to_bytes(model));'
  'Z = copula_sample(loaded, 300, 1);'
  'same({cellstr(Z.kind), posixtime(Z.time)}, {cellstr(Y.kind), posixtime(Y.time) + 3600});'
  'assert(isordinal(Z.kind) && ~isordinal(Z.word));'
  'late = datetime(clock(2), ''ConvertFrom'', ''posixtime'');'
  'Z = copula_sample_given(loaded, table(late, ''VariableNames'', {''time''}));'
  'same(cellstr(Z.word), {''=y''});'
  'copula_table_write(''t.csv'', T);'
  'assert(mentions(fileread(''t.csv''), ''"high","''''=y",2024-12-31 02:00:00''));'
  'Z = copula_table_read(''t.csv'', ''text'', ''convert'');'
  'same({cellstr(Z.kind), posixtime(Z.time)}, {cellstr(kind), clock});'
  'assert(isnumeric(copula_sample(copula_fit([1; 2], ''types=category(a,b)''), 2)));'
  }');
end
