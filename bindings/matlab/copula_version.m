function text = copula_version()
%COPULA_VERSION The library's version.
%   TEXT = COPULA_VERSION() has the form 'major.minor.patch'.
%
%   See also COPULA_BUILD.
text = copula_mex('version');
end
