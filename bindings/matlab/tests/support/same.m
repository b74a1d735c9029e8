function same(found, expected, tolerance)
% Asserts equal values: identical ones, or within an absolute tolerance.
assert(isequal(size(found), size(expected)), 'the size is %s, not %s', ...
  mat2str(size(found)), mat2str(size(expected)));
if nargin < 3
  assert(isequaln(found, expected), 'the values differ');
else
  gaps = abs(found(:) - expected(:));
  assert(all(gaps <= tolerance), 'the values differ by up to %g', max(gaps));
end
end
