test_that("print and summary say what the model is", {
  model <- copula_fit(iris)
  expect_output(print(model), copula_model_describe(model), fixed = TRUE)
  expect_output(print(model), "Species <factor>")
  expect_output(print(copula_stream(model, 7, 3)), "5 columns: seed 7, stream id 3")
  result <- summary(model)
  expect_identical(result$quantities$rows, 150)
  expect_equal(copula_report_get(result$report, "mean_sample"), colMeans(data.matrix(iris)))
  expect_output(print(result), "rows: 150.*Sample and generated")
  expect_null(summary(copula_fit(iris, keep_data = FALSE))$report)
  expect_s3_class(summary(copula_fit(airquality, missing = "drop"))$report, "copula_report")
})

# The words on each panel's top, from a PDF, after checking that the device is left as found.
titles <- function(...) {
  path <- tempfile(fileext = ".pdf")
  pdf(path, compress = FALSE, useKerning = FALSE)
  before <- par("mfrow", "mar", "cex")
  tryCatch({
    plot(...)
    expect_identical(par("mfrow", "mar", "cex"), before)
  }, finally = dev.off())
  text <- readLines(path, warn = FALSE, encoding = "latin1")
  regmatches(text, regexpr("Sample|Generated", text))
}

test_that("plot draws the sample beside generated rows", {
  both <- c("Sample", "Generated")
  expect_identical(titles(copula_fit(faithful)), rep(both, 2))
  expect_identical(titles(copula_fit(faithful, window = 2)), rep(both, 4))
  expect_identical(titles(copula_fit(Nile, window = 2)), rep(both, 3))
  expect_identical(titles(copula_fit(iris$Species)), both)
  observed <- copula_fit(mixed, within = "observed")
  expect_identical(titles(observed, columns = 1:8, which = "data"), rep(both, 28))
  expect_identical(titles(copula_fit(airquality, missing = "drop"), pch = 1), rep(both, 6))
  path <- copula_create(1, model = "brownian", values = 1:50)
  expect_identical(titles(path), rep("Generated", 3))
  bare <- copula_fit(faithful, keep_data = FALSE)
  expect_identical(titles(bare), rep("Generated", 2))
  expect_identical(titles(bare, faithful, which = "copula"), both)
  expect_refused(titles(bare, columns = "depth"), "argument", "eruptions, waiting")
  expect_refused(titles(bare, which = "pie"), "argument", "which")
  expect_refused(titles(bare, n = 1), "argument", "2 rows")
})
