function varargout = copula_mex(varargin) %#ok<STOUT>
%COPULA_MEX The gateway under the copula_ functions. Call those instead.
%   The MEX file that COPULA_BUILD makes takes the place of this file.
%
%   See also COPULA_BUILD.
error('copula:build', 'the MEX file is not built yet; run copula_build');
end
