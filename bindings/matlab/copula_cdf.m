function p = copula_cdf(model, U)
%COPULA_CDF The copula's distribution function.
%   P = COPULA_CDF(MODEL, U) gives a value for each row of U, a point of
%   dim * window values in [0, 1].
%
%   See also COPULA_PDF, COPULA_TRANSFORM.
need(nargin, 2, 'copula_cdf(model, U)');
p = copula_mex('cdf', bytes_of(model), U);
end
