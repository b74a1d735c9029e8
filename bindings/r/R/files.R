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

copula_table_read <- function(path, ..., columns = NULL) {
  quote_names <- function(x) if (is.character(x) && !anyNA(x)) quoted(x) else x
  if (!is.null(columns)) columns <- lapply(columns, quote_names)
  table <- .Call(C_table_read, as_path(path), option_string(list(..., columns = columns)))
  warn_of(attr(table, "warning"))
  new_frame(table, names_or_default(names(table), length(table)))
}

copula_table_write <- function(x, path, ...) {
  names <- column_names(x)
  data <- encode(x, plain_form(NCOL(x), names), "x")
  if (!is.null(names)) names <- as_utf8(names_or_default(names, ncol(data)))
  .Call(C_table_write, as_path(path), data, names, option_string(list(...)))
  invisible(x)
}
