# Making models, and asking them things.

# The form of a model that has no data: a data frame if it has labels or times, else a matrix.
stored_form <- function(handle, names = .Call(C_model_names, handle)) {
  prototypes <- prototypes_in(.Call(C_model_types, handle), length(names))
  form <- settle_form(new_form(prototypes, frame = TRUE), handle, NULL)
  frame <- !all(vapply(form$prototypes, is_number, NA))
  names <- if (frame) names_or_default(names, length(names)) else if (any(nzchar(names))) names
  with_clock(new_form(form$prototypes, names, frame), handle)
}

new_model <- function(handle, form = stored_form(handle), data = NULL, rows = NULL) {
  structure(list(handle = handle, form = form, data = data, rows = rows), class = "copula_model")
}

with_warning <- function(model) {
  warn_of(copula_model_warning(model))
  model
}

copula_fit <- function(x, ..., keep_data = TRUE) {
  keep_data <- as_flag(keep_data, "keep_data")
  if (is.character(x) && length(x) == 1) warn("x is one word, not a file; see copula_table_read()")
  form <- form_of(x, "x")
  options <- option_string(list(...), form$names)
  # The other models keep seconds since 1970 in UTC, whose values do not depend on the time zone.
  if (has_option(options, "model", "auto|trees")) form <- on_wall(form)
  data <- encode(x, form, "x")
  types <- types_of(form)
  fit <- function(...) .Call(C_fit, data, with_defaults(options, form$names, types = types, ...))
  handle <- if (stats::is.ts(x)) fit_ts(fit, x, ...names()) else fit()
  form <- with_clock(settle_form(form, handle, data), handle, x)
  with_warning(new_model(handle, form, if (keep_data) data, rows_used(data, options)))
}

rows_used <- function(data, options) {
  if (!anyNA(data)) {
    return(nrow(data))
  }
  if (has_option(options, "missing", "imitate")) {
    return(nrow(data))
  }
  least <- if (has_option(options, "missing", "drop")) ncol(data) else 1
  sum(rowSums(!is.na(data)) >= least)
}

copula_create <- function(dim, ..., values = NULL) {
  dim <- as_count(dim, "dim")
  if (is.data.frame(values)) values <- as.matrix(values)
  if (!is.null(values) && (!is.numeric(values) || length(base::dim(values)) > 2)) {
    fail("argument", "values must be a numeric vector or matrix")
  }
  # A correlation matrix names the columns.
  named <- is.matrix(values) && ncol(values) == dim && identical(rownames(values), colnames(values))
  names <- if (named) colnames(values)
  row_major <- matrix(as.double(if (is.matrix(values)) t(values) else values))
  handle <- .Call(C_create, dim, with_defaults(option_string(list(...), names), names), row_major)
  form <- if (is.null(names)) stored_form(handle) else stored_form(handle, names)
  with_warning(new_model(handle, form))
}

copula_model_dim <- function(model) .Call(C_model_dim, handle_of(model, "model"))

copula_model_window <- function(model) .Call(C_model_window, handle_of(model, "model"))

copula_model_describe <- function(model) .Call(C_model_describe, handle_of(model, "model"))

copula_model_warning <- function(model) .Call(C_model_warning, handle_of(model, "model"))

copula_model_quantities <- function(model) {
  strsplit(.Call(C_model_quantities, handle_of(model, "model")), " ", fixed = TRUE)[[1]]
}

copula_model_get <- function(model, name) {
  handle <- handle_of(model, "model")
  name <- as_string(name, "name")
  values <- .Call(C_model_get, handle, name)
  shape <- .Call(C_model_shape, handle, name)
  # A model's vectors, and its arrays of columns by columns, are plain.
  columns <- if (ncol(shape) > 1 && column_axes(shape) == 1) model$form$names
  as_shaped(values, shape, columns, if (ncol(shape) > 1) window_form(model)$names)
}

copula_version <- function() .Call(C_version)
