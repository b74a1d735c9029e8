# Calls every routine of the bridge, and returns what they gave. A new process has a small heap,
# so each of its collections is quick.
every_routine <- function(tortured) {
  library(copulagen)
  compiler::enableJIT(0)
  api <- as.list(asNamespace("copulagen"), all.names = TRUE)
  paths <- tempfile(fileext = c(".model", ".cop", ".emp", ".csv"))
  frame <- data.frame(a = rep(1:4, 4), b = factor(rep(c("x", "y"), 8)))
  data <- data.matrix(frame) + 0
  u <- matrix(0.3, 5, 4)
  revive <- function(x) unserialize(serialize(x, NULL))

  # Torture is on inside the routines, where a value could go unprotected.
  run <- function(name, ...) {
    arguments <- list(api[[paste0("C_", name)]], ...)
    on.exit(gctorture(FALSE))
    gctorture(tortured)
    do.call(.Call, arguments)
  }
  model <- run("fit", data, "compat=pwlcopula k=2 window=2 names=a,b")
  stream <- run("stream_new", model, "1", "0", "")
  path <- run("stream_new", run("create", 1L, "model=brownian", cbind(1:300 + 0)), "1", "0", "")
  report <- run("compare", data, data, "")
  run("model_save", model, paths[1])
  run("pwl_export", model, paths[2], paths[3])
  run("table_write", paths[4], data, names(frame), "")
  ask <- function(model) {
    asked <- c("kind", "dim", "window", "names", "types", "describe", "warning")
    lapply(paste0("model_", asked), run, model)
  }
  results <- list(
    run("version"), ask(revive(model)), run("model_get", model, "k"),
    run("model_to_bytes", run("model_load", paths[1])),
    run("model_dim", run("model_from_bytes", run("model_to_bytes", model))),
    run("model_dim", run("pwl_import", paths[2], paths[3], "")),
    run("transform", model, u, rep(TRUE, 4), TRUE),
    lapply(c("cdf", "pdf", "log_pdf"), run, model, u),
    run("sample", stream, 600L, NULL, NULL, c(TRUE, FALSE), TRUE), run("ts_reset", stream, data),
    run("sample", stream, 20L, cbind(1.5, NA), NULL, TRUE, FALSE),
    run("sample", stream, 32L, rbind(data, data + 9), rbind(data, data + 9), TRUE, FALSE),
    run("stream_warning", stream), run("model_quantities", model), run("report_summary", report),
    run("stream_time", run("stream_new", run("fit", data, "window=2 period=2"), "1", "0", "")),
    run("ts_step", revive(stream), FALSE, FALSE),
    run("stream_dim", run("stream_from_bytes", model, run("stream_to_bytes", stream))),
    run("report_get", revive(report), "kendall_sample"), run("report_describe", report),
    run("report_summary", revive(run("model_compare", model, data, "1", "0", "rows=50"))),
    run("model_shape", model, "k"), run("report_shape", report, "kendall_sample"),
    run("column_label", names(frame), 2L),
    run("report_quantities", report), run("table_read", paths[4], ""),
    run("model_get", run("create", 2L, "model=gaussian", diag(2)), "rho"),
    tryCatch(run("sample", path, 400L, NULL, NULL, FALSE, FALSE), copula_error = conditionMessage),
    tryCatch(
      run("sample", stream, 1L, cbind(Inf, 1), NULL, TRUE, FALSE),
      copula_error = conditionMessage
    )
  )
  stream <- copula_stream(copula_fit(frame), 1)
  gctorture(tortured)
  on.exit(gctorture(FALSE))
  list(results, copula_sample(stream, 3))
}

test_that("every routine gives the same under gctorture", {
  expect_identical(in_new_process(every_routine, TRUE), in_new_process(every_routine, FALSE))
})
