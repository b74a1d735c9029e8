test_that("print and summary say what the model is", {
  model <- copula_fit(iris)
  expect_output(print(model), copula_model_describe(model), fixed = TRUE)
  expect_output(print(model), "Species <factor>")
  expect_output(print(copula_stream(model, 7, 3)), "5 columns: seed 7, stream id 3")
  result <- summary(model)
  expect_identical(result$quantities$rows, 150)
  expect_equal(copula_report_get(result$report, "mean_sample"), colMeans(data.matrix(iris)))
  printed <- capture.output(print(result))
  expect_match(printed[1], "^verdict: close")
  expect_lt(length(printed), 22)
  expect_false(any(grepl("autocorrelation", capture.output(print(result$report)))))
  plain <- suppressWarnings(copula_fit(nottem, window = 2))
  expect_output(print(summary(plain)), "^verdict: off.*lag 12 .*miss")
  gappy <- copula_fit(presidents, model = "gaussian", window = 2, missing = "keep")
  expect_output(print(summary(gappy)), "filled in 6 of the sample's 120 values")
  # Where b is missing tells of a, so the complete rows alone have too low a mean.
  x <- qnorm(copula_sample(copula_create(2, model = "gaussian", rho = 0.9), 400, seed = 1))
  x[x[, 1] > 0.3, 2] <- NA
  whole <- summary(suppressWarnings(copula_fit(x, model = "gaussian", missing = "keep")))$report
  expect_equal(copula_report_get(whole, "mean_sample")[1], mean(x[, 1]))
  expect_output(print(summary(copula_fit(faithful))), "not in random order.*window = 2")
  expect_null(summary(copula_fit(iris, keep_data = FALSE))$report)
  expect_s3_class(summary(copula_fit(airquality, missing = "drop"))$report, "copula_report")
})

test_that("a summary's report is that of the stream asked for, and survives saving", {
  model <- copula_fit(faithful)
  report <- unserialize(serialize(summary(model, 500, 4, 2, draws = "balanced"), NULL))$report
  generated <- copula_sample(model, 500, 4, 2, draws = "balanced")
  expect_equal(copula_report_get(report, "mean_generated"), colMeans(generated))
  expect_warning(expect_null(summary(model, n = 1)$report), "no verdict: .*2 rows")
})

# The words on each panel's top, from a PDF, after checking that the device is left as found.
titles <- function(...) {
  path <- tempfile(fileext = ".pdf")
  pdf(path, compress = FALSE, useKerning = FALSE)
  before <- par("mfrow", "mar", "cex")
  tryCatch({
    plot(..., seed = 1)
    expect_identical(par("mfrow", "mar", "cex"), before)
  }, finally = dev.off())
  text <- readLines(path, warn = FALSE, encoding = "latin1")
  regmatches(text, regexpr("Sample|Generated", text))
}

test_that("plot draws the sample beside generated rows", {
  both <- c("Sample", "Generated")
  expect_identical(titles(copula_fit(faithful)), rep(both, 2))
  expect_identical(titles(copula_fit(faithful, window = 2), which = c("data", "acf")), rep(both, 3))
  expect_identical(titles(copula_fit(Nile, model = "multiscale")), rep(both, 4))
  seasons <- copula_fit(nottem, model = "gaussian", window = 2, period = 12)
  expect_identical(titles(seasons), rep(both, 5))
  expect_identical(titles(seasons, which = "profile"), both)
  expect_refused(titles(copula_fit(faithful), which = "profile"), "argument", "no period")
  expect_identical(titles(copula_fit(iris$Species)), both)
  observed <- copula_fit(mixed, within = "observed")
  expect_identical(titles(observed, columns = 1:8, which = "data"), rep(both, 28))
  expect_identical(titles(copula_fit(airquality, missing = "drop"), pch = 1), rep(both, 6))
  path <- copula_create(1, model = "brownian", values = 1:50)
  expect_identical(titles(path), rep("Generated", 4))
  bare <- copula_fit(faithful, keep_data = FALSE)
  expect_identical(titles(bare), rep("Generated", 2))
  expect_identical(titles(bare, faithful, which = "copula"), both)
  expect_refused(titles(bare, columns = "depth"), "argument", "eruptions, waiting")
  expect_refused(titles(bare, which = "pie"), "argument", "which")
  expect_refused(titles(bare, n = 1), "argument", "2 rows")
})

test_that("a cycle is named, kept and reported", {
  expect_warning(copula_fit(nottem, model = "gaussian", window = 2), "use period = 12")
  generated <- copula_sample(copula_fit(nottem, model = "auto", window = 2), 24000, seed = 1)
  report <- copula_compare(nottem, generated)
  months <- as.vector(tapply(nottem, cycle(nottem), mean))
  expect_identical(copula_report_get(report, "period"), 12)
  expect_equal(as.vector(copula_report_get(report, "profile_sample")), months)
  # A month's values have a standard deviation below 3, and there are 2000 of each.
  expect_lt(max(abs(copula_report_get(report, "profile_generated") - months)), 4.5 * 3 / sqrt(2000))
  expect_identical(dim(copula_report_get(report, "sum_variance_sample")), c(3L, 1L))
})
