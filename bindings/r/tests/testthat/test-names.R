test_that("messages have the columns' names and R's syntax", {
  expect_refused(copula_fit(airquality), "data", 'row 5, column Ozone is NA; pass missing = "drop"')
  expect_refused(copula_fit(trees, model = "normal"), "option", "Did you mean 'gaussian'")
  expect_refused(copula_create(2, model = "t", df = 4), "option", "Did you mean 'nu'")
  expect_warning(copula_fit(quakes, model = "clayton"), 'mag and stations.*model = "gaussian"')
  expect_warning(copula_sample_given(copula_fit(trees), c(Girth = 99)), "column Girth")
  expect_output(print(copula_compare(trees, trees)), "^verdict: close.*pearson Girth,Height")
})

test_that("a name does not upset the spelling, nor the spelling a name", {
  for (name in c("6\" pipe", "x is NaN", "a k=2 b")) {
    x <- stats::setNames(data.frame(c(1:9, NA)), name)
    words <- paste0("column \"", name, "\" is NA; pass missing = \"drop\"")
    expect_refused(copula_fit(x), "data", words)
    ordered <- stats::setNames(data.frame(1:100 + 0), name)
    expect_output(print(summary(copula_fit(ordered))), paste0(name, "\" correlates.*window = 2"))
  }
  expect_refused(copula_stream(copula_create(1), draws = "balanced"), "option", 'draws = "balanced')
})

test_that("any name is taken, and a model file keeps it", {
  names <- c("5\" disk, (new)", "", "\u00e9", "k=2", strrep("x", 2000), NA, "\xff")
  x <- matrix(sin(1:70), 10, dimnames = list(NULL, names))
  model <- copula_fit(x)
  expect_identical(colnames(copula_sample(model, 1)), names)
  loaded <- copula_model_from_bytes(copula_model_to_bytes(model))
  expect_identical(colnames(copula_sample(loaded, 1))[1:4], names[1:4])
  expect_identical(colnames(copula_sample(copula_create(2, "names=a,b"), 1)), c("a", "b"))
})

test_that("the call's own names win, and places count from its own text", {
  expect_match(copula_model_describe(copula_fit(faithful, "Names = a,b")), "names: a, b")
  expect_refused(copula_fit(nottem, "k=2 window"), "option", "at character 11")
  expect_refused(copula_fit(faithful, "k=2 window"), "option", "at character 11")
})

test_that("R's own messages call a column as the library does", {
  labels <- c(b = "b", "b c" = "\"b c\"", a = "2")
  for (name in names(labels)) {
    x <- stats::setNames(data.frame(1:3, c(1, NA, 3)), c("a", name))
    expect_refused(copula_fit(x), "data", paste("column", labels[[name]], "is NA"))
    x[[2]] <- diag(3)
    expect_refused(copula_fit(x), "data", paste("column", labels[[name]], "has columns"))
  }
})

test_that("columns of text are left out with a warning", {
  path <- tempfile(fileext = ".csv")
  write.csv(iris, path, row.names = FALSE)
  expect_refused(copula_table_read(path), "format", 'text = "skip"')
  expect_warning(read <- copula_table_read(path, text = "skip"), "no numbers: Species")
  expect_identical(read, iris[1:4])
})
