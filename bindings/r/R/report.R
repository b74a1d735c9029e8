# Comparing samples.

as_report <- function(handle, names) {
  structure(list(handle = handle, names = names), class = "copula_report")
}

new_report <- function(sample, generated, options, names, types = NULL) {
  options <- with_defaults(options, names, types = types)
  as_report(.Call(C_compare, sample, generated, options), names)
}

copula_compare <- function(sample, generated, ...) {
  form <- form_of(sample, "sample")
  sample <- encode(sample, form, "sample")
  generated <- encode(generated, form, "generated")
  new_report(sample, generated, option_string(list(...)), form$names, types_of(form))
}

copula_report_describe <- function(report) .Call(C_report_describe, handle_of(report, "report"))

copula_report_summary <- function(report) .Call(C_report_summary, handle_of(report, "report"))

copula_report_quantities <- function(report) {
  strsplit(.Call(C_report_quantities, handle_of(report, "report")), " ", fixed = TRUE)[[1]]
}

copula_report_get <- function(report, name) {
  handle <- handle_of(report, "report")
  name <- as_string(name, "name")
  values <- .Call(C_report_get, handle, name)
  as_shaped(values, .Call(C_report_shape, handle, name), report$names)
}
