# A model at points of the unit cube.

# The form of a whole window, oldest row first.
window_form <- function(model) {
  form <- model$form
  window <- copula_model_window(model)
  if (window == 1) {
    return(new_form(form$prototypes, form$names, form$frame, form$vector))
  }
  suffixes <- rep(c(paste0("_lag", (window - 1):1), ""), each = length(form$prototypes))
  names <- if (!is.null(form$names)) paste0(form$names, suffixes)
  prototypes <- rep(form$prototypes, window)
  # A matrix cannot hold factors or times.
  if (form$vector && !is_number(prototypes[[1]])) {
    return(new_form(prototypes, paste0("V1", suffixes), frame = TRUE))
  }
  new_form(prototypes, names, form$frame)
}

encode_points <- function(model, u) {
  form <- window_form(model)
  encode(u, plain_form(length(form$prototypes), form$names), "u")
}

copula_transform <- function(model, u) {
  handle <- handle_of(model, "model")
  u <- encode_points(model, u)
  decode(function(whole, as_list) .Call(C_transform, handle, u, whole, as_list), window_form(model))
}

copula_cdf <- function(model, u) .Call(C_cdf, handle_of(model, "model"), encode_points(model, u))

copula_pdf <- function(model, u) .Call(C_pdf, handle_of(model, "model"), encode_points(model, u))

copula_log_pdf <- function(model, u) {
  .Call(C_log_pdf, handle_of(model, "model"), encode_points(model, u))
}
