function Y = decode(Y, stream)
% A stream's rows as a table, if its model gives tables.
if isfield(stream, 'gives_table')
  Y = as_table(Y, stream.columns);
end
end
