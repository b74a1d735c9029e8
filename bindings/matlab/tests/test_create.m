function tests = test_create()
% Models from parameters, against closed forms.
tests = localfunctions();
end

function a_family_has_its_distribution_function()
model = copula_create(2, 'model', 'clayton', 'theta', 2);
U = [0.3, 0.6; 0.9, 0.2];
same(copula_cdf(model, U), (sum(U .^ -2, 2) - 1) .^ -0.5, 1e-12);
end

function a_correlation_matrix_goes_in_and_comes_out()
R = [1, 0.5, 0.2; 0.5, 1, -0.3; 0.2, -0.3, 1];
options = {'model', 'gaussian', 'marginals', {'normal(0,1)', 'gamma(2,1)', 'poisson(4)'}};
model = copula_create(3, options{:}, 'values', R);
same(copula_create(3, R, options{:}), model);
same(copula_model_get(model, 'rho'), R, 1e-12);
same(copula_model_get(model, 'tau'), 2 / pi * asin(R), 1e-12);
same(mean(copula_sample(model, 100000, 1)), [0, 2, 4], 0.03);
end

function norta_attains_its_correlation()
model = copula_create(2, 'model', 'norta', 'rho', 0.5, 'marginals', 'poisson(3)');
same(copula_model_get(model, 'attained'), [1, 0.5; 0.5, 1], 0.01);
same(corrcoef(copula_sample(model, 100000, 1)), [1, 0.5; 0.5, 1], 0.02);
end

function a_row_of_values_is_an_equation()
A = [0.5, 0.3; -0.1, 0.2];
model = copula_create(2, A, 'model', 'ngar', 'window', 2, 'noise', 'normal(0,1)');
same(copula_model_get(model, 'coefficients'), A);
Y = copula_sample(model, 100000, 1);
same((Y(1:end - 1, :) \ Y(2:end, :))', A, 0.02);
end

function transitions_have_a_row_for_each_state_left()
model = copula_fit(repmat([1; 1; 1; 2; 3], 2, 1), 'window', 2, 'k', 10);
same(copula_model_get(model, 'transitions'), [2 / 3, 1 / 3, 0; 0, 0, 1; 1, 0, 0]);
end

function bad_values_are_errors()
fails('complex', 'values', @copula_create, 2, [1, 1i], 'model', 'gaussian');
fails('sparse', 'values', @copula_create, 2, speye(2), 'model', 'gaussian');
fails('argument', 'dim', @copula_create, 1.5, 'model', 'gaussian');
end

function components_and_matrices_have_their_shapes()
model = copula_fit(faithful(), 'model', 'mixture');
count = copula_model_get(model, 'components');
same(size(copula_model_get(model, 'means')), [count, 2]);
covariances = copula_model_get(model, 'covariances');
same(covariances(:, 1, 2), covariances(:, 2, 1));
rates = [-3, 1; 0.5, -1.5; 2, 0; 0.25, 0.75];
same(copula_model_get(copula_create(1, rates, 'model', 'bmap'), 'matrices'), rates, 1e-12);
end
