# A model's parameters and likelihood, by R's generics. AIC and BIC follow from these.

has <- function(model, name) name %in% copula_model_quantities(model)

kind_of <- function(model) .Call(C_model_kind, handle_of(model, "model"))

need_family <- function(model, what) {
  if (!has(model, "log_likelihood")) {
    fail(
      "unsupported", "only a fitted family has ", what, ", not this ", kind_of(model), " model; ",
      "fit model = \"best\" or name a family, or judge this one by summary()"
    )
  }
}

# The correlations of the oldest row's columns with all that follow, in the library's order.
correlations <- function(model) {
  rho <- copula_model_get(model, "rho")
  names <- form_names(model$form)
  dim <- length(names)
  pairs <- which(lower.tri(rho) & col(rho) <= dim, arr.ind = TRUE)
  lags <- (pairs[, 1] - 1) %/% dim
  labels <- sprintf(
    "rho.%s.%s%s", names[pairs[, 2]], names[(pairs[, 1] - 1) %% dim + 1],
    ifelse(lags > 0, paste0(".lag", lags), "")
  )
  stats::setNames(rho[pairs], labels)
}

coef.copula_model <- function(object, ...) {
  part <- function(name) if (has(object, name)) unlist(stats::setNames(list(get(name)), name))
  get <- function(name) as.vector(t(copula_model_get(object, name)))
  found <- c(
    part("theta"), if (has(object, "rho")) correlations(object), part("nu"),
    unlist(lapply(c("coefficients", "innovation", "matrices"), part))
  )
  if (is.null(found) && !has(object, "tau")) {
    warn(paste("this", kind_of(object), "model has no coefficients; see copula_model_quantities()"))
  }
  if (is.null(found)) stats::setNames(double(), character()) else found
}

standard_errors <- function(model) {
  need_family(model, "standard errors")
  if (has(model, "standard_errors")) copula_model_get(model, "standard_errors") else double()
}

# How the estimates of a Gaussian or t model vary together, over fits to samples from itself. They
# are ranked, since nu often lies at the end of its range.
refitted_correlations <- function(model, errors, nsim, seed) {
  get <- function(name) if (has(model, name)) copula_model_get(model, name)
  options <- option_string(list(
    model = kind_of(model), window = copula_model_window(model), period = get("period"),
    nu = if (isTRUE(errors[length(errors)] == 0)) get("nu")
  ))
  stream <- copula_stream(model, seed)$handle
  refit <- function(...) {
    .Call(C_ts_reset, stream, NULL)
    .Call(C_model_get, .Call(C_fit, generate_plain(stream, nobs(model)), options), "parameters")
  }
  estimates <- t(vapply(seq_len(nsim), refit, errors))
  scores <- stats::qnorm(apply(estimates, 2, rank) / (nsim + 1))
  suppressWarnings(stats::cor(scores))
}

vcov.copula_model <- function(object, nsim = 200, seed = 1, ...) {
  errors <- standard_errors(object)
  values <- if (length(errors) > 0) copula_model_get(object, "parameter_covariance") else diag(0)
  if (anyNA(values[upper.tri(values)]) && as_count(nsim, "nsim") > 2 && !is.na(nobs(object))) {
    products <- outer(errors, errors)
    values <- ifelse(products == 0, 0, products * refitted_correlations(object, errors, nsim, seed))
  }
  names <- names(coef(object))
  structure(replace(values, is.nan(values), NA), dimnames = list(names, names))
}

# Wald's intervals, on the scales where the estimates are most nearly normal: atanh(rho) and 1 / nu.
confint.copula_model <- function(object, parm, level = 0.95, ...) {
  reach <- standard_errors(object) %o% stats::qnorm(as_tails(level))
  estimates <- coef(object)
  ends <- estimates + reach
  rho <- startsWith(names(estimates), "rho") & abs(estimates) < 1
  ends[rho, ] <- tanh(atanh(estimates[rho]) + reach[rho, ] / (1 - estimates[rho]^2))
  nu <- names(estimates) == "nu"
  ends[nu, ] <- 1 / pmax(1 / estimates[nu] - reach[nu, ] / estimates[nu]^2, 0)
  dimnames(ends) <- list(names(estimates), paste(format(100 * as_tails(level), trim = TRUE), "%"))
  if (missing(parm)) ends else ends[parm, , drop = FALSE]
}

nobs.copula_model <- function(object, ...) if (is.null(object$rows)) NA_integer_ else object$rows

logLik.copula_model <- function(object, ...) {
  need_family(object, "a likelihood")
  value <- copula_model_get(object, "log_likelihood")
  # So that AIC() is the library's, which counts no fixed or unused parameter.
  df <- round(copula_model_get(object, "aic")[1] / 2 + value, 6)
  structure(value, df = df, nobs = nobs(object), class = "logLik")
}
