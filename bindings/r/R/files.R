# Model files, checkpoints, pwlCopula's files and tables.

copula_model_save <- function(model, path) {
  .Call(C_model_save, handle_of(model, "model"), as_path(path))
  invisible(model)
}

copula_model_load <- function(path) new_model(.Call(C_model_load, as_path(path)))

copula_model_to_bytes <- function(model) .Call(C_model_to_bytes, handle_of(model, "model"))

copula_model_from_bytes <- function(bytes) new_model(.Call(C_model_from_bytes, as_bytes(bytes)))

copula_stream_to_bytes <- function(stream) .Call(C_stream_to_bytes, handle_of(stream, "stream"))

copula_stream_from_bytes <- function(model, bytes) {
  handle <- .Call(C_stream_from_bytes, handle_of(model, "model"), as_bytes(bytes))
  stream <- new_stream(handle, model)
  raise_warning(stream)
  stream
}

copula_pwl_import <- function(cop, emp, ...) {
  new_model(.Call(C_pwl_import, as_path(cop, "cop"), as_path(emp, "emp"), option_string(list(...))))
}

copula_pwl_export <- function(model, cop, emp) {
  .Call(C_pwl_export, handle_of(model, "model"), as_path(cop, "cop"), as_path(emp, "emp"))
  invisible(model)
}

copula_table_read <- function(path, ..., columns = NULL, labels = NULL) {
  quote_names <- function(x) if (is.character(x) && !anyNA(x)) quoted(x) else x
  chosen <- lapply(list(columns = columns, labels = labels), function(wanted) {
    if (!is.null(wanted)) lapply(wanted, quote_names)
  })
  table <- .Call(C_table_read, as_path(path), option_string(c(list(...), chosen)))
  warn_of(attr(table, "warning"))
  values <- Map(as_column, table, prototypes_in(attr(table, "types"), length(table)))
  new_frame(values, names_or_default(names(table), length(table)))
}

# A column of a file. Times that are all at midnight are dates.
as_column <- function(values, prototype) {
  if (is.factor(prototype)) {
    decode_column(as.integer(values), prototype, "a column")
  } else if (is_dated(prototype)) {
    is_daily <- all(values %% 86400 == 0, na.rm = TRUE)
    if (is_daily) .Date(values / 86400) else .POSIXct(values, "UTC")
  } else {
    values
  }
}

# The form in which `x` is written. Logical values are numbers in a table that has no other text.
written_form <- function(x) {
  is_text <- function(column) is.factor(column) || is.character(column) || is_dated(column)
  if (!(if (is.data.frame(x)) any(vapply(x, is_text, NA)) else is_text(x))) {
    return(plain_form(NCOL(x), column_names(x)))
  }
  form <- on_wall(form_of(x, "x"))
  truth <- factor(character(), c("FALSE", "TRUE"))
  form$prototypes[vapply(form$prototypes, is.logical, NA)] <- list(truth)
  form
}

copula_table_write <- function(x, path, ...) {
  form <- written_form(x)
  data <- encode(x, form, "x")
  names <- if (!is.null(form$names)) as_utf8(form_names(form))
  options <- with_defaults(option_string(list(...)), NULL, types = types_of(form, TRUE))
  .Call(C_table_write, as_path(path), data, names, options)
  invisible(x)
}
