function [X, names, types, labels] = copula_table_read(file, varargin)
%COPULA_TABLE_READ Read a table from a text file.
%   [X, NAMES] = COPULA_TABLE_READ(FILE) reads CSV, TSV, columns between white
%   space, or a pwlCopula sample. A missing value becomes NaN. NAMES is a cell
%   array of the columns' names, empty where they have none.
%
%   COPULA_TABLE_READ(FILE, NAME, VALUE, ...) takes the options that
%   docs/tables.md lists, among them:
%     'columns'  numbers or names, such as [3 1] or {'Size (B)', 2}
%     'text'     'skip' leaves out the columns without numbers, and the warning
%                copula:table names them; 'convert' reads labels and dates
%     'date'     'dmy', 'mdy' or 'ymd', for dates such as 01/02/03
%     'header'   true or false
%     'skip'     lines to pass over at the start
%
%   [X, NAMES, TYPES, LABELS] = COPULA_TABLE_READ(FILE, 'text', 'convert') also
%   gives the option 'types' for COPULA_FIT and COPULA_TABLE_WRITE, and each
%   column's labels. If there are labels or dates, X is a table; in Octave it
%   is a matrix of their codes and of seconds since 1970.
%
%   See also COPULA_TABLE_WRITE, COPULA_FIT.
need(nargin, 1, 'copula_table_read(file, ...)');
found = copula_mex('table_read', as_path(file, 'file'), parse_options(varargin));
X = found.data;
names = found.names;
[types, labels] = types_in(found.types);
columns = typed_columns(names, types, labels);
if ~isempty(columns) && has_tables()
  X = as_table(X, columns);
end
if ~isempty(found.warning)
  warning('copula:table', '%s', found.warning);
end
end
