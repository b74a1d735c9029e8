function Y = copula_transform(model, U)
%COPULA_TRANSFORM Turn independent uniforms into vectors.
%   Y = COPULA_TRANSFORM(MODEL, U) turns each row of U, with values in [0, 1],
%   into a row in data units, by inversion. U and Y have dim * window columns:
%   for a series a row is a whole window, oldest step first.
%
%   See also COPULA_SAMPLE, COPULA_CDF.
need(nargin, 2, 'copula_transform(model, U)');
Y = copula_mex('transform', bytes_of(model), U);
end
