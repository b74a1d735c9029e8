function copula_pwl_export(model, cop_file, emp_file)
%COPULA_PWL_EXPORT Write a model as pwlCopula's files.
%   COPULA_PWL_EXPORT(MODEL, COP_FILE, EMP_FILE) writes a .cop and an .emp
%   file. They hold a model fitted with 'compat', 'pwlcopula'; one that they
%   cannot hold is an error that gives the reason.
%
%   See also COPULA_PWL_IMPORT, PWLCOPULA.
need(nargin, 3, 'copula_pwl_export(model, cop_file, emp_file)');
copula_mex('pwl_export', bytes_of(model), as_path(cop_file, 'cop_file'), ...
  as_path(emp_file, 'emp_file'));
end
