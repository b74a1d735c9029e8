reloaded <- function(model) copula_model_from_bytes(copula_model_to_bytes(model))
quiet_fit <- function(...) suppressWarnings(copula_fit(...), classes = "copula_warning")

test_that("a loaded model gives labels and dates", {
  levels(mixed$kind) <- c("", "a \"b\",\n(c)", "\"", "gr\u00f6\u00dfer")
  model <- quiet_fit(mixed, within = "observed")
  expected <- copula_sample(model, 50, seed = 1)
  expected$word <- factor(expected$word, c("B", "a", "b"))
  kept <- c("kind", "word", "value", "day", "time")
  expect_identical(copula_sample(reloaded(model), 50, seed = 1)[kept], expected[kept])
  expect_true(is.matrix(copula_sample(reloaded(quiet_fit(mixed, marginals = "none")), 2)))
  expect_true(is.matrix(copula_sample(reloaded(quiet_fit(geyser > 4)), 2)))
  coin <- copula_create(1, marginals = "discrete(1,0.5,2,0.5)", types = "category(heads,tails)")
  expect_setequal(as.character(copula_sample(coin, 50, seed = 1)$V1), c("heads", "tails"))
})

test_that("types change no value of the other models", {
  attr(mixed$time, "tzone") <- "America/New_York"
  codes <- sapply(transform(mixed, word = match(word, c("B", "a", "b"))), as.double)
  for (kind in c("empirical", "gaussian")) {
    rows <- copula_sample(quiet_fit(mixed, model = kind), 99, seed = 1)
    plain <- copula_sample(quiet_fit(codes, model = kind), 99, seed = 1)
    expect_identical(sapply(rows[-4], as.double), plain[, -4])
  }
})

test_that("NA may be a factor's level", {
  x <- factor(c("a", NA, "NA"), exclude = NULL)
  expect_setequal(copula_sample(copula_fit(x), 50, seed = 1), x)
})

test_that("given values may be labels and dates, on the clock on the wall", {
  shifts <- data.frame(
    season = c("winter", "summer"),
    start = as.POSIXct(c("2024-01-08 09:00", "2024-07-08 09:00"), tz = "Europe/Berlin")
  )[rep(1:2, 30), ]
  model <- quiet_fit(shifts, model = "trees")
  expect_identical(copula_sample_given(model, list(season = "summer"), 1)$start, shifts$start[2])
  row <- copula_sample_given(reloaded(model), list(start = shifts$start[2]), 1)
  expect_identical(paste(row$season, format(row$start, "%H:%M")), "summer 09:00")
  rows <- copula_sample_between(reloaded(model), upper = list(start = as.Date("2024-02-01")), n = 9)
  expect_true(all(rows$season == "winter"))
})

test_that("NA comes back in every type", {
  for (j in seq_along(mixed)) mixed[[j]][seq(j, 200, 9)] <- NA
  model <- quiet_fit(mixed, model = "trees", missing = "imitate")
  rows <- copula_sample(model, 4000, seed = 1)
  expect_identical(rows[0, ], mixed[0, ])
  # A share of 1/9 has a standard error of 0.005.
  expect_lt(max(abs(colMeans(is.na(rows)) - colMeans(is.na(mixed)))), 0.025)
  expect_false(any(is.nan(rows$value)))
  expect_identical(is.na(copula_sample(reloaded(model), 4000, seed = 1)), is.na(rows))
  expect_identical(dim(suppressWarnings(predict(model, mixed[20, 1:2], nsim = 50))), c(1L, 8L))
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(model, columns = c("kind", "value", "day"), seed = 1))
})

test_that("tables keep labels, dates and blanks", {
  table <- data.frame(
    code = factor(c("007", "=1", NA)), day = as.Date("2024-12-31") + c(0, NA, 1), x = c(NA, 1.5, 2),
    time = as.POSIXct("2024-07-01 09:30", tz = "Asia/Tokyo"), ok = c(TRUE, FALSE, NA)
  )
  path <- tempfile(fileext = ".csv")
  copula_table_write(table, path)
  expect_identical(readLines(path)[2], "\"'007\",2024-12-31,,2024-07-01 09:30:00,\"TRUE\"")
  table$code <- factor(table$code, c("007", "=1"))
  table$time <- rep(as.POSIXct("2024-07-01 09:30", tz = "UTC"), 3)
  table$ok <- factor(table$ok)
  expect_identical(copula_table_read(path, text = "convert"), table)
  expect_identical(levels(copula_table_read(path, text = "convert", labels = "x")$x), c("1.5", "2"))
})

test_that("a summary has its notes", {
  model <- quiet_fit(airquality[1:4], model = "gaussian", missing = "keep")
  expect_match(summary(model)$notes[1], "^The model filled in .* flatters it")
  expect_true("notes" %in% names(summary(reloaded(model))))
})
