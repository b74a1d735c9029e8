# A model's summary: a verdict first, and the rest in its fields.

model_report <- function(model, n, seed, stream_id = 0, ...) {
  options <- option_string(list(rows = if (!is.null(n)) as_count(n, "n"), ...))
  key <- stream_key(seed, stream_id)
  handle <- .Call(C_model_compare, model$handle, model$data, key$seed, key$id, options)
  as_report(handle, model$form$names)
}

# What qualifies a verdict. The library has these sentences at the end of the verdict's text.
verdict_notes <- function(model, report) {
  if (is.null(report)) {
    return(if (nzchar(copula_model_warning(model))) "The model has a warning, in its description.")
  }
  lines <- strsplit(copula_report_summary(report), "\n", fixed = TRUE)[[1]]
  notes <- trimws(grep("^  (The model|Only the) .*[.]$", lines, value = TRUE))
  if (length(notes) > 0) notes
}

summary.copula_model <- function(object, n = NULL, seed = 1, ...) {
  names <- setdiff(copula_model_quantities(object), "parameter_covariance")
  fields <- list(
    description = copula_model_describe(object), columns = column_types(object$form),
    quantities = sapply(names, copula_model_get, model = object, simplify = FALSE), report = NULL
  )
  if (!is.null(object$data)) {
    tryCatch(
      fields$report <- model_report(object, n, seed, ...),
      copula_error_data = function(failure) {
        warn(paste("there is no verdict:", conditionMessage(failure)))
      }
    )
  }
  fields["notes"] <- list(verdict_notes(object, fields$report))
  structure(fields, class = "summary.copula_model")
}

print.summary.copula_model <- function(x, ...) {
  if (!is.null(x$report)) writeLines(c(copula_report_summary(x$report), ""))
  writeLines(x$description)
  print_types(x$columns)
  writeLines(paste0("More is in the summary's $quantities", if (!is.null(x$report)) " and $report"))
  invisible(x)
}
