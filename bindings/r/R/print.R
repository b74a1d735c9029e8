# Printing and summaries.

# The fitted rows that have no missing value, as a plain matrix; NULL if none were kept.
fitted_rows <- function(model) {
  if (is.null(model$data)) {
    return(NULL)
  }
  data <- matrix(model$data, nrow(model$data))
  data[stats::complete.cases(data), , drop = FALSE]
}

column_types <- function(form) {
  types <- vapply(form$prototypes, function(prototype) class(prototype)[1], "")
  stats::setNames(types, form_names(form))
}

print_columns <- function(names, types = NULL) {
  if (is.null(names)) {
    return()
  }
  if (!is.null(types)) names <- paste0(names, " <", types, ">")
  writeLines(strwrap(paste("names:", listing(names)), exdent = 2))
}

print.copula_model <- function(x, ...) {
  writeLines(copula_model_describe(x))
  print_columns(x$form$names, column_types(x$form))
  invisible(x)
}

print.copula_stream <- function(x, ...) {
  dim <- copula_stream_dim(x)
  origin <- paste0("seed ", x$seed, ", stream id ", x$stream_id)
  if (is.null(x$seed)) origin <- "from a checkpoint"
  writeLines(paste0("copula stream of ", dim, ngettext(dim, " column: ", " columns: "), origin))
  print_columns(x$form$names)
  invisible(x)
}

print.copula_report <- function(x, ...) {
  writeLines(copula_report_describe(x))
  print_columns(x$names)
  invisible(x)
}

summary.copula_model <- function(object, n = 10000, seed = 1, ...) {
  names <- copula_model_quantities(object)
  sample <- fitted_rows(object)
  report <- if (NROW(sample) > 1) {
    generated <- generate_plain(copula_stream(object, seed, ...)$handle, as_count(n, "n"))
    new_report(sample, generated, "", object$form$names)
  }
  fields <- list(
    description = copula_model_describe(object), columns = column_types(object$form),
    quantities = sapply(names, copula_model_get, model = object, simplify = FALSE), report = report,
    joined = copula_model_window(object) > 1 && anyNA(object$data)
  )
  structure(fields, class = "summary.copula_model")
}

print_quantity <- function(name, value, digits) {
  if (!is.matrix(value)) {
    writeLines(paste0("  ", name, ": ", listing(format(value, digits = digits, trim = TRUE))))
  } else if (all(dim(value) <= 10)) {
    writeLines(paste0("  ", name, ":"))
    writeLines(paste0("    ", utils::capture.output(print(value, digits = digits))))
  } else {
    writeLines(paste0("  ", name, ": a matrix of ", nrow(value), " by ", ncol(value)))
  }
}

print.summary.copula_model <- function(x, digits = 4, ...) {
  writeLines(x$description)
  print_columns(names(x$columns), x$columns)
  writeLines("\nQuantities:")
  for (name in names(x$quantities)) print_quantity(name, x$quantities[[name]], digits)
  if (!is.null(x$report)) writeLines(c("\nSample and generated:", copula_report_describe(x$report)))
  if (isTRUE(x$joined)) {
    writeLines("The sample was closed up over its gaps, which understates its lagged statistics.")
  }
  invisible(x)
}
