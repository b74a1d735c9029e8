function copula_table_write(file, X, varargin)
%COPULA_TABLE_WRITE Write a table to a text file.
%   COPULA_TABLE_WRITE(FILE, X) writes X so that it is read back exactly, in
%   the format of FILE's extension. A failure leaves any old file whole. X is
%   a matrix, or a table, whose labels and dates are written as such.
%
%   COPULA_TABLE_WRITE(FILE, X, NAME, VALUE, ...) takes 'names', with a name
%   for each column, and the options that docs/tables.md lists. With 'types',
%   a matrix's codes and seconds are written as labels and dates.
%
%   See also COPULA_TABLE_READ.
need(nargin, 2, 'copula_table_write(file, X, ...)');
[options, own] = parse_options(varargin, struct('names', {{}}));
if is_table(X)
  if isempty(own.names)
    own.names = X.Properties.VariableNames;
  end
  columns = columns_of(X);
  if ~all(ismember({columns.class}, {'double', 'logical', 'duration'}))
    options = ['defaults(types=' strjoin(types_of(columns), ',') ')' options];
  end
  X = encode(X, columns, 'X');
end
copula_mex('table_write', as_path(file, 'file'), X, as_texts(own.names, 'names'), options);
end
