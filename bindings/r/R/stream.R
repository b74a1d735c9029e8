# Streams and generating.

new_stream <- function(handle, model, seed = NULL, stream_id = NULL) {
  fields <- list(handle = handle, form = model$form, seed = seed, stream_id = stream_id)
  structure(fields, class = "copula_stream")
}

# 52 bits from R's generator, so that set.seed() governs.
draw_seed <- function() sum((sample.int(2^26, 2, replace = TRUE) - 1) * c(2^26, 1))

stream_key <- function(seed, stream_id) {
  seed <- as_digits(if (is.null(seed)) draw_seed() else seed, "seed")
  list(seed = seed, id = as_digits(stream_id, "stream_id"))
}

copula_stream <- function(model, seed = NULL, stream_id = 0, ...) {
  handle <- handle_of(model, "model")
  key <- stream_key(seed, stream_id)
  stream <- .Call(C_stream_new, handle, key$seed, key$id, option_string(list(...)))
  new_stream(stream, model, key$seed, key$id)
}

# `x` itself, or a new stream if it is a model.
as_stream <- function(x, ...) {
  if (inherits(x, "copula_model")) {
    return(copula_stream(x, ...))
  }
  if (!inherits(x, "copula_stream")) {
    fail("argument", "x must be a copula_model or a copula_stream, not ", class(x)[1])
  }
  if (...length() > 0) {
    fail("argument", "x is a stream, which has its seed and options; give them to copula_stream()")
  }
  x
}

draw_rows <- function(stream, n, lower = NULL, upper = NULL, form = stream$form, start = NULL) {
  handle <- handle_of(stream, "stream")
  n <- as_count(n, "n")
  if (is.null(start)) start <- next_time(handle, form)
  generate <- function(whole, as_list) .Call(C_sample, handle, n, lower, upper, whole, as_list)
  decode(generate, form, start)
}

copula_sample <- function(x, n, ...) draw_rows(as_stream(x, ...), n)

copula_sample_given <- function(x, given, n = NULL, ...) {
  stream <- as_stream(x, ...)
  values <- encode_given(given, stream$form)
  count <- nrow(values)
  like <- if (is.null(n)) given
  n <- as_count(if (is.null(n)) count else n, "n")
  if (count != 1 && count != n) {
    fail("argument", "given has ", count, " rows, so n must be that or left out")
  }
  start <- catch_up(stream, given, "given")
  rows <- draw_rows(stream, n, values, if (count != 1) values, start = start)
  raise_warning(stream)
  with_row_names(rows, like)
}

copula_sample_between <- function(x, lower = NULL, upper = NULL, n = NULL, ...) {
  stream <- as_stream(x, ...)
  timed <- if (stats::is.ts(lower)) lower else upper
  lower <- encode_bounds(lower, stream$form, "lower")
  upper <- encode_bounds(upper, stream$form, "upper")
  count <- common_rows(c(nrow(lower), nrow(upper)), "lower and upper")
  n <- as_count(if (is.null(n)) count else n, "n")
  if (count != 1 && count != n) {
    fail("argument", "the bounds have ", count, " rows; they need 1 for all, or ", n)
  }
  spread <- function(bounds) bounds[rep_len(seq_len(nrow(bounds)), count), , drop = FALSE]
  start <- catch_up(stream, timed, "the bounds")
  rows <- draw_rows(stream, n, spread(lower), spread(upper), start = start)
  raise_warning(stream)
  rows
}

copula_stream_warning <- function(stream) .Call(C_stream_warning, handle_of(stream, "stream"))

raise_warning <- function(stream) warn_of(copula_stream_warning(stream))

copula_ts_step <- function(stream) {
  handle <- handle_of(stream, "stream")
  form <- stream$form
  form$vector <- TRUE
  form["frequency"] <- list(NULL)
  row <- decode(function(whole, as_list) .Call(C_ts_step, handle, whole, as_list), form)
  if (!form$frame) names(row) <- form$names
  row
}

copula_ts_reset <- function(stream, history = NULL) {
  handle <- handle_of(stream, "stream")
  .Call(C_ts_reset, handle, if (!is.null(history)) encode_history(history, stream$form))
  raise_warning(stream)
  invisible(stream)
}

copula_stream_dim <- function(stream) .Call(C_stream_dim, handle_of(stream, "stream"))

copula_stream_time <- function(stream) .Call(C_stream_time, handle_of(stream, "stream"))

simulate.copula_model <- function(object, nsim = 1, seed = NULL, ...) {
  stream <- copula_stream(object, seed, ...)
  form <- new_form(object$form$prototypes, form_names(object$form), frame = TRUE)
  rows <- draw_rows(stream, as_count(nsim, "nsim"), form = form)
  attr(rows, "seed") <- if (is.null(seed)) as.double(stream$seed) else seed
  rows
}
