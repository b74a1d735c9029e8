function d = copula_pdf(model, U)
%COPULA_PDF The copula's density.
%   D = COPULA_PDF(MODEL, U) gives a value for each row of U, a point of
%   dim * window values in [0, 1].
%
%   See also COPULA_LOG_PDF, COPULA_CDF.
need(nargin, 2, 'copula_pdf(model, U)');
d = copula_mex('pdf', bytes_of(model), U);
end
