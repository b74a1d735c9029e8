test_that("a family has its distribution function and its rank correlation", {
  model <- copula_create(2, model = "clayton", theta = 2)
  u <- rbind(c(0.3, 0.6), c(0.9, 0.2))
  expect_equal(copula_cdf(model, u), (rowSums(u^-2) - 1)^-0.5)
  expect_equal(copula_model_get(model, "tau"), 0.5)
  expect_output(print(summary(model)), "theta: 2")
  expect_named(simulate(model, 2), c("V1", "V2"))
})

test_that("a correlation matrix names the columns, and comes back in its shape", {
  names <- c("a", "b", "c")
  rho <- matrix(c(1, 0.5, 0.2, 0.5, 1, -0.3, 0.2, -0.3, 1), 3, dimnames = list(names, names))
  marginals <- c(c = "poisson(4)", a = "normal(0,1)", b = "gamma(2,1)")
  model <- copula_create(3, model = "gaussian", marginals = marginals, values = rho)
  expect_equal(copula_model_get(model, "rho"), rho)
  expect_equal(copula_model_get(model, "tau"), 2 / pi * asin(rho))
  expect_equal(copula_model_get(model, "spearman"), 6 / pi * asin(rho / 2))
  expect_equal(copula_model_get(model, "partial")["b", "c"], -0.4 / sqrt(0.75 * 0.96))
  rows <- copula_sample(model, 100000, seed = 1)
  expect_equal(colMeans(rows), c(a = 0, b = 2, c = 4), tolerance = 0.01)
  expect_identical(copula_sample(unserialize(serialize(model, NULL)), 9, seed = 1), rows[1:9, ])
  expect_refused(copula_create(3, model = "gaussian", values = "1"), "argument", "values")
})

test_that("norta attains its correlation, or says that it cannot", {
  model <- copula_create(2, model = "norta", rho = 0.5, marginals = "poisson(3)")
  target <- matrix(c(1, 0.5, 0.5, 1), 2)
  expect_identical(copula_model_get(model, "target"), target)
  expect_equal(copula_model_get(model, "attained"), target, tolerance = 1e-4)
  expect_equal(cor(copula_sample(model, 100000, seed = 1)), target, tolerance = 0.02)
  expect_refused(
    copula_create(2, model = "norta", rho = -0.9, marginals = "exponential(1)"),
    "infeasible", "attainable"
  )
})

test_that("a row of values is an equation", {
  a <- rbind(c(0.5, 0.3), c(-0.1, 0.2))
  model <- copula_create(2, model = "ngar", window = 2, noise = "normal(0,1)", values = a)
  expect_identical(copula_model_get(model, "coefficients"), a)
  rows <- copula_sample(model, 100000, seed = 1)
  expect_equal(t(qr.solve(rows[-100000, ], rows[-1, ])), a, tolerance = 0.03)
})

test_that("a row of transitions is the state before", {
  model <- copula_fit(factor(rep(c("a", "b", "c"), 20)), window = 2)
  expect_identical(copula_model_get(model, "transitions"), diag(3)[c(2, 3, 1), ])
})

test_that("a series that diverges is a condition, and a reset recovers", {
  model <- copula_create(1, model = "ngar", powers = 2, noise = "uniform(0,1)", values = 0.05)
  stream <- copula_ts_reset(copula_stream(model, 1), 30)
  expect_refused(copula_sample(stream, 1000), "diverged", "has diverged")
  expect_equal(copula_ts_step(stream), 0.05 * 30^2 + 0.5, tolerance = 0.02)
  expect_lt(max(copula_sample(copula_ts_reset(stream), 1000)), 2)
})

test_that("a failure in a late piece names its row, and leaves the stream where it was", {
  model <- copula_create(1, model = "brownian", values = 1:900)
  stream <- copula_stream(model, 1)
  first <- copula_sample(stream, 10)
  expect_refused(copula_sample(stream, 5000), "limit", "row 891:")
  expect_identical(rbind(first, copula_sample(stream, 890)), copula_sample(model, 900, seed = 1))
})

test_that("a standard marginal is never rounded to suit a column", {
  counts <- na.omit(airquality)[c("Ozone", "Temp")]
  for (kind in c("empirical", "gaussian", "norta")) {
    draw <- function(x) {
      copula_sample(copula_fit(x, model = kind, marginals = c("gamma", "poisson")), 99, seed = 1)
    }
    expected <- draw(counts + 0)
    expect_true(all(expected$Ozone != trunc(expected$Ozone)))
    expected$Temp <- as.integer(expected$Temp)
    expect_identical(draw(counts), expected)
  }
  for (marginal in c("normal", "uniform(1,3)", "poisson")) {
    expect_refused(copula_fit(iris[5], marginals = marginal), "data", "Species.*categories")
  }
  expect_refused(copula_fit(geyser[, 1] > 3, marginals = "normal"), "data", "categories")
  expect_refused(copula_fit(iris, model = "ngar", window = 2), "data", "Species.*categories")
})

test_that("a mixture's components and a BMAP's matrices have their shapes", {
  model <- copula_fit(faithful, model = "mixture")
  count <- copula_model_get(model, "components")
  expect_equal(dim(copula_model_get(model, "means")), c(count, 2))
  covariances <- copula_model_get(model, "covariances")
  expect_identical(covariances[, 1, 2], covariances[, 2, 1])
  expect_equal(dim(covariances), c(count, 2, 2))
  rates <- rbind(c(-3, 1), c(0.5, -1.5), c(2, 0), c(0.25, 0.75))
  source <- copula_create(1, model = "bmap", values = rates)
  expect_equal(copula_model_get(source, "matrices"), rates)
  expect_identical(dim(copula_model_get(source, "autocorrelations")), c(1L, 100L))
})
