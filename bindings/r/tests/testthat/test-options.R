test_that("arguments mean what the option string does", {
  bytes <- function(...) copula_model_to_bytes(copula_fit(faithful, ...))
  expected <- bytes("k=7,edges(60,70.5) marginals=linear,step")
  expect_false(identical(bytes(), expected))
  found <- bytes(k = list(7, "edges(60,70.5)"), "marginals=linear,step", window = NULL)
  expect_identical(found, expected)
  expect_identical(bytes(k = c(waiting = 5, eruptions = 9)), bytes(k = c(9, 5)))
  expect_identical(bytes(k = c(computed = 9)), bytes(k = 9))
})

test_that("numbers keep all digits, whatever R's print options", {
  old <- options(OutDec = ",", digits = 3, scipen = -9)
  on.exit(options(old))
  text <- option_string(list(a = 1 / 3, b = 1e5, c = FALSE))
  expect_identical(text, "a=0.33333333333333331 b=100000 c=no")
})

test_that("bad options are refused", {
  expect_refused(copula_fit(faithful, windw = 2), "option", "windw.*window")
  expect_refused(copula_fit(faithful, 2), "option", "needs a name")
  expect_refused(copula_fit(faithful, k = NA), "option", "k has a missing value")
  expect_refused(copula_fit(faithful, k = integer()), "option", "k is empty")
  expect_refused(copula_fit(faithful, k = sum), "option", "not function")
  expect_refused(copula_fit(faithful, k = c(waiting = 3)), "option", "must name each column")
})

test_that("a failure is a condition with a status and the user's call", {
  error <- tryCatch(copula_sample(copulagen::copula_fit(faithful, k = -1), 1), error = identity)
  expect_s3_class(error, c("copula_error_option", "copula_error", "error", "condition"), TRUE)
  expect_identical(error$status, "option")
  expect_identical(conditionCall(error), quote(copulagen::copula_fit(faithful, k = -1)))
})

test_that("the model's warning is an R warning", {
  expect_warning(model <- copula_fit(faithful, window = 3, k = 50), class = "copula_warning")
  expect_match(copula_model_warning(model), "replay")
  expect_silent(copula_fit(faithful, window = 2))
})
