function tests = test_plot()
% What copula_plot draws.
tests = localfunctions();
end

function the_panels_hold_both_samples()
X = [1, 40; 2, 10; 2, 30; 5, 20];
Y = int8([7, 1; 6, 2; 9, 4; 8, 3]);
fig = copula_plot(X, Y, 'names', {'a', 'b'}, 'lags', 1);
same(drawn(fig, 'Sample', '.'), X);
same(drawn(fig, 'Generated', '.'), sortrows(double(Y)));
same(drawn(fig, 'Sample, copula scale', '.'), [1, 7; 4, 1; 4, 5; 7, 3] / 8);
same(drawn(fig, 'Generated, copula scale', '.'), [1, 3; 3, 1; 5, 5; 7, 7] / 8);
same(drawn(fig, 'b', 'o'), [0, 1; 1, -0.65], 1e-15);
same(drawn(fig, 'b', 'x'), [0, 1; 1, 0.15], 1e-15);
close(fig);
end

function one_column_is_drawn_against_its_last_step()
fig = copula_plot([1, 3, 2, 5], (1:6)', 'replications', 2);
same(drawn(fig, 'Sample', '.'), [1, 3; 2, 5; 3, 2]);
same(drawn(fig, 'Generated', '.'), [1, 2; 2, 3; 4, 5; 5, 6]);
close(fig);
end

function sums_and_a_profile_are_drawn()
X = repmat([1; 1; 5; 5], 16, 1);
fig = copula_plot(X, X + 1, 'period', 4, 'names', {'a'});
same(drawn(fig, 'a, profile', 'o'), [1, 1; 2, 1; 3, 5; 4, 5], 1e-12);
same(drawn(fig, 'a, profile', 'x'), [1, 2; 2, 2; 3, 6; 4, 6], 1e-12);
% Of the 63 sums of two rows, 32 are 4 from their mean, and the variance of a row is 4.
same(drawn(fig, 'a, sums', 'o'), [2, 32 * 16 / 63 / 8; 4, 1e-6], 1e-12);
close(fig);
end

function a_model_is_drawn_and_printed()
X = [faithful(), ones(272, 1)];
fig = copula_plot(X, copula_fit(X), 'pairs', [3, 2], 'points', 500);
points = drawn(fig, 'Generated', '.');
same(points(:, 1), ones(500, 1));
assert(all(ismember(points(:, 2), X(:, 2))));
print(fig, '-dpng', '-r60', 'plot.png');
close(fig);
picture = double(imread('plot.png'));
assert(nnz(picture(:, :, 1) > picture(:, :, 3) + 100) > 50, 'nothing generated is in the picture');
end

function bad_options_open_no_figure()
X = faithful();
fails('option', 'valid names', @copula_plot, X, X, 'colour', 'red');
fails('option', 'from 1 to 2', @copula_plot, X, X, 'pairs', [1, 3]);
fails('option', 'points', @copula_plot, X, X, 'points', 0);
fails('size', '1 names', @copula_plot, X, X, 'names', 'a');
assert(isempty(get(0, 'Children')));
end
