function d = copula_log_pdf(model, U)
%COPULA_LOG_PDF The logarithm of the copula's density.
%   D = COPULA_LOG_PDF(MODEL, U) is the logarithm of COPULA_PDF(MODEL, U), and
%   does not overflow in high dimensions.
%
%   See also COPULA_PDF.
need(nargin, 2, 'copula_log_pdf(model, U)');
d = copula_mex('log_pdf', bytes_of(model), U);
end
