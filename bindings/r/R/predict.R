# Predictions, as the means and quantiles of generated rows.

# The centre and the ends of each column of `draws`. Categories have their commonest value.
# All else is of the draws that are not missing.
centre_and_ends <- function(draws, prototypes, tails) {
  vapply(seq_along(prototypes), function(j) {
    values <- draws[, j]
    ends <- stats::quantile(values, tails, names = FALSE, type = 1, na.rm = TRUE)
    if (!is_categorical(prototypes[[j]])) {
      values <- values[!is.na(values)]
      return(c(if (all(values == values[1])) values[1] else mean(values), ends))
    }
    kinds <- unique(values)
    c(kinds[which.max(tabulate(match(values, kinds)))], ends)
  }, double(3))
}

# Both give an array by centre or end, column and row, and keep the first warning in `heard`.
predict_rows <- function(stream, given, nsim, tails, heard) {
  dim <- ncol(given)
  summarise <- function(row) {
    draws <- .Call(C_sample, stream$handle, nsim, matrix(row, 1), NULL, FALSE, FALSE)
    if (!nzchar(heard$text)) heard$text <- copula_stream_warning(stream)
    centre_and_ends(matrix(draws, nsim), stream$form$prototypes, tails)
  }
  from_others <- function(row) {
    vapply(seq_len(dim), function(j) summarise(replace(row, j, NA))[, j], double(3))
  }
  one <- if (anyNA(given)) summarise else from_others
  vapply(seq_len(nrow(given)), function(i) one(given[i, ]), matrix(0, 3, dim))
}

predict_steps <- function(stream, history, steps, nsim, tails, heard) {
  dim <- copula_stream_dim(stream)
  paths <- array(0, c(nsim, dim, steps))
  for (path in seq_len(nsim)) {
    .Call(C_ts_reset, stream$handle, history)
    if (!nzchar(heard$text)) heard$text <- copula_stream_warning(stream)
    paths[path, , ] <- t(generate_plain(stream$handle, steps))
  }
  prototypes <- stream$form$prototypes
  one <- function(step) centre_and_ends(matrix(paths[, , step], nsim), prototypes, tails)
  vapply(seq_len(steps), one, matrix(0, 3, dim))
}

# A matrix of numbers in the form of the data. A mean of counts need not be whole.
decode_prediction <- function(values, form, start) {
  decode(function(whole, as_list) {
    columns <- lapply(seq_along(form$prototypes), function(j) {
      if (is_categorical(form$prototypes[[j]])) as.integer(values[, j]) else values[, j]
    })
    if (as_list) columns else unlist(columns)
  }, form, start)
}

# As for lm, a data frame may have other columns too. One of them could be a slip for an absent one.
known_columns <- function(newdata, form) {
  known <- names(newdata) %in% form$names
  if (!is.data.frame(newdata) || all(known) || !any(known)) {
    return(newdata)
  }
  if (sum(known) < length(form$names)) {
    warn(paste("the model lacks these columns of newdata:", listing(names(newdata)[!known])))
  }
  newdata[known]
}

# Centres and ends as a list of three tables. `like` lends its row names.
decode_parts <- function(found, form, start, like = NULL) {
  lapply(c(fit = 1, lwr = 2, upr = 3), function(part) {
    values <- t(matrix(found[part, , ], length(form$prototypes)))
    with_row_names(decode_prediction(values, form, c(start, 1)[1]), like)
  })
}

predict.copula_model <- function(object, newdata = NULL, n.ahead = 1, # nolint: object_name_linter.
                                 interval = c("none", "prediction"), level = 0.95, nsim = 1000,
                                 seed = 1, ...) {
  interval <- match.arg(interval)
  if ("h" %in% ...names()) fail("argument", "h is not an argument. Did you mean n.ahead?")
  nsim <- as_count(nsim, "nsim")
  if (nsim == 0) fail("argument", "nsim must be 1 or more")
  form <- object$form
  own <- is.null(newdata)
  if (own && is.null(object$data)) fail("argument", "the model has no data, so newdata is needed")
  stream <- copula_stream(object, seed, ...)
  tails <- as_tails(level)
  heard <- list2env(list(text = ""))
  if (copula_model_window(object) > 1) {
    history <- if (own) object$data else encode_history(newdata, form)
    found <- predict_steps(stream, history, as_count(n.ahead, "n.ahead"), nsim, tails, heard)
    parts <- decode_parts(found, form, forecast_start(newdata, nrow(history), form))
  } else {
    if (!missing(n.ahead)) fail("argument", "n.ahead is for a series, and this model is of vectors")
    if (!own) newdata <- known_columns(newdata, form)
    given <- if (own) object$data else encode_given(newdata, form, "newdata")
    found <- predict_rows(stream, given, nsim, tails, heard)
    parts <- decode_parts(found, form, if (own) form$start else stats::tsp(newdata), newdata)
  }
  warn_of(heard$text)
  if (interval == "none") parts$fit else parts
}

# The time after a history's last row, if the data was a ts.
forecast_start <- function(history, rows, form) {
  if (stats::is.ts(history)) {
    return(stats::tsp(history)[2] + 1 / stats::frequency(history))
  }
  form$start + rows / form$frequency
}
