# The times of a ts. A model with a period keeps a clock, whose time 0 is the data's first row.

# A ts is a series, and its frequency is the period unless the data is too short for that. `fit`
# takes both as defaults, which the library heeds under model = "auto".
fit_ts <- function(fit, x, keys) {
  if ("period" %in% keys || stats::frequency(x) < 2) {
    return(fit(window = 2))
  }
  tryCatch(
    fit(window = 2, period = stats::frequency(x)),
    copula_error_data = function(failure) {
      handle <- fit(window = 2)
      warn(paste("the frequency of x was not taken as its period:", conditionMessage(failure)))
      handle
    }
  )
}

# The form, with the time of a ts's first row, and the longest cycle if the model has a clock.
with_clock <- function(form, handle, x = NULL) {
  form$start <- stats::tsp(x)[1]
  if (grepl("\\bperiod\\b", .Call(C_model_quantities, handle))) {
    form$cycle <- max(.Call(C_model_get, handle, "period"))
  }
  form
}

# The time, as a ts counts it, of a stream's next row.
next_time <- function(handle, form) {
  if (is.null(form$cycle) || is.null(form$start)) {
    return(1)
  }
  form$start + .Call(C_stream_time, handle) / form$frequency
}

# The rows from the clock's `time` to the start of `x`, or to its phase if it starts earlier. NULL
# unless both the model and `x` have a calendar.
rows_until <- function(x, form, what, time = 0) {
  if (is.null(form$cycle) || !stats::is.ts(x)) {
    return(NULL)
  }
  if (is.null(form$start)) {
    warn(paste0(
      "the times of ", what, " are not used, as the model was loaded or not fitted to a ts; ",
      "its clock counts rows from the data's first"
    ))
    return(NULL)
  }
  if (!isTRUE(all.equal(stats::frequency(x), form$frequency))) {
    fail("argument", what, " has frequency ", stats::frequency(x), ", not ", form$frequency)
  }
  late <- round((stats::tsp(x)[1] - form$start) * form$frequency) - time
  if (late < 0) round(late %% form$cycle) else late
}

# A history's length tells the library the time, so one that starts late gets missing rows in front.
encode_history <- function(history, form) {
  rows <- encode(history, form, "history")
  late <- rows_until(history, form, "history")
  if (is.null(late)) rows else rbind(matrix(NA_real_, late, ncol(rows)), matrix(rows, nrow(rows)))
}

# Moves a stream on to where a ts of given values or bounds starts, and returns that time or NULL.
catch_up <- function(stream, x, what) {
  time <- if (!is.null(stream$form$cycle)) copula_stream_time(stream)
  late <- rows_until(x, stream$form, what, time)
  if (!is.null(late)) {
    generate_plain(stream$handle, as.integer(late))
    stats::tsp(x)[1]
  }
}
