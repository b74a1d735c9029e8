function model = make_model(made)
% The model that the gateway made, with its warning passed on.
%
% A model is plain data, which every format of SAVE holds and nothing needs to free. Its bytes lie
% deep enough that Octave does not print them with the struct.
model = struct('dim', made.dim, 'window', made.window, 'description', made.description);
model.names = made.names;
model.names(cellfun(@isempty, model.names)) = {''};
[model.types, model.labels] = types_in(made.types);
model.internal.file.bytes = made.bytes;
columns = typed_columns(model.names, model.types, model.labels);
if ~isempty(columns)
  model.internal.typed = struct('columns', columns, 'gives_table', true);
end
if ~isempty(made.warning)
  warning('copula:model', '%s', made.warning);
end
end
