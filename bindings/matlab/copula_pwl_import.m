function model = copula_pwl_import(cop_file, emp_file, varargin)
%COPULA_PWL_IMPORT Open the files that pwlCopula saved.
%   MODEL = COPULA_PWL_IMPORT(COP_FILE, EMP_FILE) opens a .cop and an .emp file.
%
%   MODEL = COPULA_PWL_IMPORT(..., 'marginals', {'linear', 'step'}) gives each
%   column's transform, which the files do not hold.
%
%   See also COPULA_PWL_EXPORT, PWLCOPULA.
need(nargin, 2, 'copula_pwl_import(cop_file, emp_file, ...)');
model = make_model(copula_mex('pwl_import', as_path(cop_file, 'cop_file'), ...
  as_path(emp_file, 'emp_file'), parse_options(varargin)));
end
