series <- copula_fit(geyser, window = 2)

test_that("steps, small calls and one large call agree", {
  whole <- copula_sample(series, 100000, seed = 5, stream_id = 2)
  stream <- copula_stream(series, 5, 2)
  steps <- t(replicate(300, copula_ts_step(stream)))
  expect_identical(rbind(steps, copula_sample(stream, 1), copula_sample(stream, 99699)), whole)
  expect_identical(copula_stream_dim(stream), 2L)
})

test_that("set.seed governs without a seed, and is left alone with one", {
  draw <- function() list(copula_sample(series, 9), copula_sample(series, 9), simulate(series, 9))
  set.seed(1)
  first <- draw()
  expect_false(identical(first[[1]], first[[2]]))
  set.seed(1)
  copula_sample(copula_fit(iris), 9, seed = 3)
  summary(series)
  expect_identical(draw(), first)
  expect_identical(simulate(series, 9, seed = attr(first[[3]], "seed")), first[[3]])
})

test_that("seeds have 64 bits", {
  draw <- function(seed, ...) copula_sample(series, 5, seed = seed, ...)
  expect_identical(draw(2^53 - 1), draw("9007199254740991"))
  expect_false(identical(draw("18446744073709551615"), draw("18446744073709551614")))
  for (seed in list(-1, 0.5, NA, 2^53, 1:2, "-1", "1e3", TRUE, "18446744073709551616")) {
    expect_refused(draw(seed), "argument", "seed must be")
    expect_refused(draw(1, stream_id = seed), "argument", "stream_id must be")
  }
})

test_that("given values go by name or by place", {
  model <- copula_fit(iris)
  rows <- copula_sample_given(model, list(Species = "setosa"), 500, seed = 1)
  expect_true(all(rows$Species == "setosa"))
  expect_equal(colMeans(rows[1:4]), colMeans(iris[1:50, 1:4]), tolerance = 0.02)
  expect_identical(copula_sample_given(model, c(NA, NA, NA, NA, "setosa"), 500, seed = 1), rows)
  expect_identical(
    copula_sample_given(series, c(waiting = 80), 9, seed = 1),
    copula_sample_given(series, c(NA, 80), 9, seed = 1)
  )
  expect_refused(copula_sample_given(model, list(Species = "rose"), 1), "data", "'rose'")
  expect_refused(copula_sample_given(model, c(Colour = 1), 1), "argument", "Sepal.Length")
  expect_refused(copula_sample_given(model, 1, 1), "argument", "1 values for 5 columns")
  expect_refused(copula_sample_given(series, list(waiting = 1:2), 1), "argument", "one value")
})

test_that("bounds fill in gaps, as one call for each row would", {
  model <- copula_fit(iris)
  gaps <- iris[rep(1:150, 2), ]
  gaps$Petal.Length[c(TRUE, FALSE)] <- NA
  gaps$Species[c(TRUE, FALSE, FALSE)] <- NA
  filled <- copula_sample_between(model, gaps, gaps, seed = 1)
  stream <- copula_stream(model, 1)
  each <- lapply(1:300, function(i) copula_sample_given(stream, gaps[i, ], 1))
  expect_identical(filled, do.call(rbind, each))
  expect_gt(cor(filled$Petal.Length, rep(iris$Petal.Length, 2)), 0.95)
  expect_identical(nrow(copula_sample_between(model, gaps[0, ], gaps[0, ])), 0L)
})

test_that("bounds go by name, and may be one row or many", {
  model <- copula_fit(iris)
  rows <- copula_sample_between(model, c(Petal.Length = 4), list(Species = "versicolor"), 200)
  expect_true(all(rows$Petal.Length >= 4 & rows$Species == "versicolor"))
  waits <- geyser[1:50, "waiting"]
  driven <- copula_sample_between(series, list(waiting = waits), cbind(waiting = waits), seed = 1)
  expect_equal(driven[, "waiting"], waits, ignore_attr = TRUE)
  expect_true(all(copula_sample_between(copula_fit(1:99), 1:50, 60) %in% 1:60))
  expect_refused(copula_sample_between(model, iris[1:2, ], iris[1:3, ]), "argument", "2, 3")
  expect_refused(copula_sample_between(model, iris[1:2, ], n = 3), "argument", "have 2 rows")
  expect_refused(copula_sample_between(model, c(Colour = 1)), "argument", "lower has .Colour")
  lower <- list(Sepal.Length = c(rep(5, 99), 99))
  expect_refused(copula_sample_between(model, lower), "argument", "row 100, column Sepal.Length")
})

test_that("values outside the data raise the stream's warning", {
  stream <- copula_stream(series, 1)
  beyond <- function(call, text) expect_warning(call, text, class = "copula_warning")
  beyond(copula_sample_given(stream, c(10, NA), 99), "given: column eruptions: 10.0 is beyond")
  expect_match(copula_stream_warning(stream), "beyond the observed range")
  copula_ts_step(stream)
  expect_identical(copula_stream_warning(stream), "")
  beyond(copula_ts_reset(stream, c(10, 80)), "history: column eruptions")
  for (row in c(17, 40)) {
    bounds <- list(eruptions = c(rep(4, row - 1), 10))
    beyond(copula_sample_between(stream, bounds, bounds), paste0("row ", row, ", column eruptions"))
  }
})

test_that("a series goes on from its history", {
  days <- factor(rep(c("mon", "tue", "wed"), 20))
  stream <- copula_stream(copula_fit(days, window = 2), 1)
  for (i in 1:3) expect_identical(copula_sample(copula_ts_reset(stream, days[i]), 4), days[i + 1:4])
  after <- function(history) copula_sample(copula_ts_reset(copula_stream(series, 1), history), 5)
  expect_identical(after(faithful[2:1]), after(geyser[272, ]))
  expect_false(identical(after(geyser[2, ]), after(NULL)))
  expect_refused(after(geyser[0, ]), "argument", "0 rows")
  expect_refused(after(1:3), "argument", "3 columns, but needs 2")
  expect_refused(after(faithful[1]), "argument", "eruptions, waiting")
})

test_that("a failed call leaves the stream where it was", {
  stream <- copula_stream(series, 1)
  first <- copula_sample(stream, 3)
  expect_refused(copula_sample_given(stream, c(Inf, NA), 5), "argument", "infinite")
  for (n in list(-1, 1.5, NA, 1:2, "1", 2^31)) {
    expect_refused(copula_sample(stream, n), "argument", "n must be")
  }
  expect_refused(copula_sample(stream, 1, seed = 2), "argument", "copula_stream")
  expect_identical(rbind(first, copula_sample(stream, 3)), copula_sample(series, 6, seed = 1))
})

test_that("wrong and damaged objects are refused", {
  expect_refused(copula_ts_step(series), "argument", "must be a copula_stream")
  expect_refused(copula_sample(geyser, 1), "argument", "must be a copula_model")
  damaged <- series
  for (handle in list(1, NULL, copula_stream(series)$handle, C_fit$address)) {
    damaged$handle <- handle
    expect_refused(copula_sample(damaged, 1), "argument", "damaged")
  }
})

test_that("each row of a data frame gets a row, and its gaps are filled", {
  model <- copula_fit(trees, model = "gaussian")
  rows <- copula_sample_given(model, trees[9:20, "Girth", drop = FALSE], seed = 1)
  expect_identical(rows["Girth"], trees[9:20, ]["Girth"])
  expect_gt(cor(rows$Girth, rows$Volume), 0.3)
  expect_refused(copula_sample_given(model, trees["Girth"], 5), "argument", "31 rows")
  expect_identical(nrow(copula_sample_given(model, trees[0, ])), 0L)

  air <- transform(airquality, Month = factor(month.abb[Month]))
  air$Month[2] <- NA
  expect_warning(model <- copula_fit(air, model = "gaussian", missing = "keep"), "column Month")
  filled <- copula_sample_given(model, air, seed = 1)
  expect_false(anyNA(filled))
  filled[is.na(air)] <- NA
  expect_identical(filled, air)
})
