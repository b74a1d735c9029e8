test_that("a model answers by name", {
  expect_warning(model <- copula_fit(faithful, window = 2, k = c(3, 4)), class = "copula_warning")
  expect_identical(c(copula_model_dim(model), copula_model_window(model)), c(2L, 2L))
  expect_identical(copula_model_get(model, "k"), c(3, 4))
  expect_true("replay_share" %in% copula_model_quantities(model))
  expect_refused(copula_model_get(model, "colour"), "unsupported", "replay_share")
  expect_identical(copula_version(), as.character(packageVersion("copulagen")))
})

test_that("one cell gives the independence copula", {
  model <- copula_fit(cbind(a = 1:100, b = 101:200), k = 1)
  u <- cbind(1:999, 999:1) / 1000
  expect_equal(copula_cdf(model, u), u[, 1] * u[, 2])
  expect_equal(copula_pdf(model, u), rep(1, 999))
  expect_equal(copula_log_pdf(model, c(0.2, 0.3)), 0)
  expect_identical(copula_cdf(model, u[0, ]), double())
  expect_identical(copula_transform(model, c(b = 0.255, a = 0.705)), cbind(a = 71L, b = 126L))
  u[700, 2] <- 2
  expect_error(copula_cdf(model, u), "row 700, column 2", class = "copula_error")
  expect_refused(copula_cdf(model, 1:3 / 4), "argument", "3 columns, but needs 2")
})

test_that("a series transforms whole windows", {
  rows <- copula_transform(copula_fit(faithful, window = 2), rep(0.5, 4))
  expect_named(rows, c("eruptions_lag1", "waiting_lag1", "eruptions", "waiting"))
  rows <- copula_transform(copula_fit(factor(rep(c("a", "b"), 9)), window = 2), c(0.1, 0.5))
  expect_identical(vapply(rows, as.character, ""), c(V1_lag1 = "a", V1 = "b"))
})

test_that("a report has R's statistics in R's shapes", {
  rows <- copula_sample(copula_fit(geyser, window = 2), 500, seed = 1)
  report <- copula_compare(faithful, rows[, 2:1], lags = 4)
  expect_equal(copula_report_get(report, "mean_generated"), colMeans(rows))
  expect_equal(copula_report_get(report, "kendall_sample"), cor(faithful, method = "kendall"))
  lagged <- acf(geyser, 4, plot = FALSE)$acf[-1, , ]
  expect_equal(unname(copula_report_get(report, "cross_correlation_sample")), lagged)
  expect_equal(copula_report_get(report, "autocorrelation_sample")[, "waiting"], lagged[, 2, 2])
  for (name in copula_report_quantities(report)) {
    expect_type(copula_report_get(report, name), "double")
  }
  expect_output(print(report), copula_report_describe(report), fixed = TRUE)
  expect_refused(copula_report_get(report, "colour"), "unsupported", "colour")
  expect_refused(copula_compare(faithful, iris), "argument", "5 columns, but needs 2")
})

test_that("a statistic of over a million values comes whole", {
  x <- matrix(sin(seq_len(4 * 1030)^2), 4)
  expect_equal(copula_report_get(copula_compare(x, x), "pearson_sample"), cor(x))
})

test_that("a point has the same digits wherever a call is cut", {
  u <- copula_sample(copula_create(3), 1500, seed = 1)
  for (options in c("model=gumbel theta=2", "model=t nu=4 rho=0.5")) {
    model <- copula_create(3, options, marginals = "gamma(2,1)")
    for (at in list(copula_log_pdf, copula_transform)) {
      backwards <- as.matrix(at(model, u[1500:1, ]))
      expect_identical(backwards[1500:1, , drop = FALSE], as.matrix(at(model, u)))
    }
  }
})
