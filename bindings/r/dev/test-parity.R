# Tests that need the checkout: against a C program, pwlCopula's files and the header.
library(copulagen)
local_edition(3)

top <- function(...) file.path("../../..", ...)

expect_as_in_c <- function(path, fitting, seed, id, streaming, rows) {
  table <- copula_table_read(path)
  for (data in list(table, as.matrix(table))) {
    model <- copula_fit(data, fitting)
    stream <- function() copula_stream(model, seed, id, streaming)
    width <- ncol(data) * copula_model_window(model)
    u <- matrix(((seq_len(rows * width) - 1) %% 97 + 0.5) / 97, rows, byrow = TRUE)
    found <- list(
      sample = copula_sample(stream(), rows),
      history = copula_sample(copula_ts_reset(stream(), data), rows),
      given = copula_sample_given(stream(), c(table[1, 1], rep(NA, ncol(data) - 1)), rows),
      transform = copula_transform(model, u),
      cdf = copula_cdf(model, u), pdf = copula_pdf(model, u), log_pdf = copula_log_pdf(model, u)
    )
    for (job in names(found)) {
      arguments <- shQuote(c(path, fitting, seed, id, streaming, rows, job))
      expected <- unlist(strsplit(system2(top("build/tests/c/jobs"), arguments, TRUE), " "))
      expect_identical(tolower(sprintf("%.17g", as.double(t(found[[job]])))), expected)
    }
  }
}

test_that("the numbers are those of C", {
  faithful <- top("data/faithful.csv")
  expect_as_in_c(faithful, "", "1", "0", "", 40001L)
  expect_as_in_c(faithful, "window=2", "18446744073709551615", "9007199254740993", "", 3000L)
  expect_as_in_c(faithful, "k=9 marginals=step,none", "7", "3", "draws=balanced threads=2", 700L)
  expect_as_in_c(faithful, "model=gaussian marginals=gamma,poisson", "2", "1", "", 700L)
  expect_as_in_c(faithful, "model=t", "2", "1", "", 3100L)
})

test_that("the numbers are those that pwlCopula wrote", {
  cases <- read.csv(top("tests/data/pwlcopula/cases.csv"))
  expect_gt(nrow(cases), 0)
  for (case in split(cases, cases$name)) {
    path <- function(extension) top("tests/data/pwlcopula", paste0(case$name, extension))
    marginals <- strsplit(case$transforms, " ")[[1]]
    fitted <- copula_fit(
      copula_table_read(path(".txt")),
      compat = "pwlcopula", k = case$k, window = case$window, marginals = marginals
    ) |> suppressWarnings(classes = "copula_warning")
    imported <- copula_pwl_import(path(".cop"), path(".emp"), marginals = marginals)
    expected <- scan(path(".gen"), quiet = TRUE)
    for (model in list(fitted, imported)) {
      rows <- copula_sample(model, expected[2], seed = case$stream, engine = "pwlcopula")
      expect_equal(as.vector(t(rows)), expected[-(1:2)], tolerance = 1e-6)
    }
  }
})

test_that("an old checkpoint that cannot be verified opens with a warning", {
  bytes <- readBin(top("tests/data/format-2-refitted/t.checkpoint"), "raw", 1e4)
  model <- copula_fit(faithful, model = "gumbel")
  expect_warning(stream <- copula_stream_from_bytes(model, bytes), "^checkpoint: it has format 2")
  expect_no_warning(copula_stream_from_bytes(model, copula_stream_to_bytes(stream)))
})

test_that("every function of the header is called", {
  calls <- function(paths) {
    text <- unlist(lapply(paths, readLines))
    unique(unlist(regmatches(text, gregexpr("copula_[a-z_]+(?=[(,)])", text, perl = TRUE))))
  }
  declared <- setdiff(calls(top("include/copula.h")), "copula_watcher") # a type
  expect_gt(length(declared), 40)
  # R spells the option of names itself, since most data comes from no table of the library's.
  # Messages come spelled for R.
  unused <- c("copula_table_names", "copula_respell")
  expect_setequal(setdiff(declared, calls(Sys.glob("../src/*.c"))), unused)
})

test_that("every export has a help page whose example calls it", {
  pages <- lapply(Sys.glob("../man/*.Rd"), readLines)
  for (name in getNamespaceExports("copulagen")) {
    page <- Find(function(page) paste0("\\alias{", name, "}") %in% page, pages)
    example <- page[cumsum(startsWith(page, "\\examples{")) > 0]
    expect_match(example, paste0(name, "("), fixed = TRUE, all = FALSE)
    expect_false(any(grepl("\\\\dont(run|test)", example)))
  }
})
