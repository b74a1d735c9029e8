test_that("a matrix keeps its names and its type", {
  rows <- copula_sample(copula_fit(geyser), 20000, seed = 1)
  expect_identical(attributes(rows), list(dim = c(20000L, 2L), dimnames = dimnames(geyser)))
  expect_equal(colMeans(rows), colMeans(geyser), tolerance = 0.01)
  expect_equal(cor(rows), cor(geyser), tolerance = 0.01)
  counts <- copula_sample(copula_fit(cbind(1:40, 2L * 1:40), within = "observed"), 999, seed = 1)
  expect_type(counts, "integer")
  expect_identical(counts[, 2], 2L * counts[, 1])
  expect_type(copula_sample(copula_fit(geyser > 4), 3), "logical")
})

test_that("a data frame keeps the type of each column", {
  expect_warning(model <- copula_fit(mixed), 'within = "observed"', class = "copula_warning")
  rows <- copula_sample(model, 5000, seed = 1)
  expect_identical(rows[0, ], mixed[0, ])
  expect_identical(copula_sample(model, 0), mixed[0, ])
  expect_setequal(do.call(paste, rows[1:4]), do.call(paste, mixed[1:4]))
  expect_identical(range(rows$day), range(mixed$day))
  expect_identical(copula_ts_step(copula_stream(model, 1)), rows[1, ])
  expect_identical(as.list(simulate(model, 5000, seed = 1))[1:8], as.list(rows))
})

test_that("every form of the same numbers gives the same numbers", {
  draw <- function(x) simulate(copula_fit(x, window = 2), 300, seed = 2)[[1]]
  expected <- draw(faithful$waiting)
  for (x in list(faithful["waiting"], geyser[, 2, drop = FALSE], ts(faithful$waiting))) {
    expect_identical(draw(x), expected)
  }
  expect_identical(draw(as.integer(faithful$waiting)), as.integer(expected))
})

test_that("vectors and ts come back as such", {
  expect_null(attributes(copula_sample(copula_fit(precip), 5)))
  expect_identical(copula_sample(copula_fit(iris$Species), 5)[0], iris$Species[0])
  for (x in list(ldeaths, EuStockMarkets)) {
    rows <- copula_sample(copula_fit(x), 30)
    alike <- ts(as.matrix(x)[1:30, ], frequency = frequency(x))
    expect_mapequal(attributes(rows), attributes(alike))
    expect_length(copula_sample(copula_fit(x), 0), 0)
  }
})

test_that("a result is never copied", {
  for (x in list(geyser, faithful, ts(geyser))) {
    model <- copula_fit(x)
    before <- gc(reset = TRUE)["Vcells", "used"]
    copula_sample(model, 2e6)
    expect_lt(gc()["Vcells", "max used"] - before, 1.2 * 4e6)
  }
})

test_that("an integer column that gets fractions is numeric from the start", {
  counts <- data.frame(a = 1:50 * 7L, b = (1:50 * 19L) %% 50L)
  model <- copula_fit(counts, marginals = c("linear", "step"))
  expect_identical(copula_sample(model, 0), data.frame(a = double(), b = integer()))
  expect_output(print(model), "types: b <integer>")
  model <- copula_fit(as.matrix(counts), marginals = c("step", "linear"))
  expect_type(copula_sample(model, 0), "double")
})

test_that("integers become doubles rather than lose digits", {
  # Only the last value is not zero, so fractions first come in a late piece.
  x <- c(integer(49999), 1L)
  draw <- function(x, n = 1e6) copula_sample(copula_fit(x, marginals = "linear"), n, seed = 1)
  expect_type(draw(x, 1000), "integer")
  expected <- draw(as.double(x))
  expect_true(any(expected != trunc(expected)))
  expect_identical(draw(x), expected)
  expect_identical(draw(data.frame(x))$x, expected)
})

test_that("categories are categories, or in copula scale, or refused", {
  rows <- copula_sample(copula_fit(mixed, marginals = "none"), 100)
  expect_true(all(vapply(rows, function(u) !is.object(u) && all(u > 0 & u < 1), NA)))
  draw <- function(x) copula_sample(copula_fit(x, marginals = c("step", "none")), 9, seed = 1)
  expect_identical(draw(geyser > 4), draw((geyser > 4) + 0))
  expect_refused(copula_fit(iris, marginals = "linear"), "data", "column Species")
  rare <- copula_fit(factor(c(rep("a", 49999), "b")), marginals = "linear")
  expect_refused(copula_sample(rare, 1e6, seed = 1), "data", "categories")
})

test_that("missing values are refused with their place, or dropped", {
  expect_refused(copula_fit(airquality), "data", "row 5, column Ozone")
  expect_identical(
    copula_sample(copula_fit(airquality, missing = "drop"), 50, seed = 1),
    copula_sample(copula_fit(na.omit(airquality)), 50, seed = 1)
  )
  expect_refused(copula_fit(factor(c("a", NA, "b"))), "data", "row 2")
})

test_that("what is not a table of numbers is refused", {
  for (x in list(NULL, list(1, 2), array(1, c(2, 2, 2)), sum)) {
    expect_refused(copula_fit(x), "argument", "x must be a matrix")
  }
  expect_refused(copula_fit(1:3 * 1i), "data", "complex")
  expect_refused(copula_fit(as.matrix(iris)), "data", "character")
  expect_refused(copula_fit(data.frame(a = 1:2, b = I(list(1, 2)))), "data", "column b")
  expect_refused(copula_fit(data.frame(a = 1:2, b = I(diag(2)))), "data", "columns of its own")
  for (x in list(double(), faithful[0, ], faithful[0], matrix(0, 3, 0))) {
    expect_error(copula_fit(x), class = "copula_error")
  }
})
