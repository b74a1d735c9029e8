# Comparing samples.

as_report <- function(handle, names) {
  structure(list(handle = handle, names = names), class = "copula_report")
}

new_report <- function(sample, generated, options, names) {
  as_report(.Call(C_compare, sample, generated, with_defaults(options, names)), names)
}

copula_compare <- function(sample, generated, ...) {
  form <- form_of(sample, "sample")
  sample <- encode(sample, form, "sample")
  new_report(sample, encode(generated, form, "generated"), option_string(list(...)), form$names)
}

copula_report_describe <- function(report) .Call(C_report_describe, handle_of(report, "report"))

copula_report_summary <- function(report) .Call(C_report_summary, handle_of(report, "report"))

copula_report_quantities <- function(report) {
  strsplit(.Call(C_report_quantities, handle_of(report, "report")), " ", fixed = TRUE)[[1]]
}

copula_report_get <- function(report, name) {
  handle <- handle_of(report, "report")
  values <- .Call(C_report_get, handle, as_string(name, "name"))
  columns <- report$names
  dim <- .Call(C_report_get, handle, "dim")
  lags <- .Call(C_report_get, handle, "lags")
  shaped <- function(extents, names) {
    result <- aperm(array(values, rev(extents)))
    if (!is.null(columns)) dimnames(result) <- names
    result
  }
  switch(sub("_(sample|generated)$", "", tolower(trimws(name))),
    pearson = , spearman = , kendall = shaped(c(dim, dim), list(columns, columns)),
    autocorrelation = shaped(c(lags, dim), list(NULL, columns)),
    sum_variance = , profile = shaped(c(length(values) / dim, dim), list(NULL, columns)),
    cross_correlation = shaped(c(lags, dim, dim), list(NULL, columns, columns)),
    mean = , sd = , cv = , ks_statistic = , ks_p_value = , mar = ,
    msr = stats::setNames(values, columns),
    values
  )
}
