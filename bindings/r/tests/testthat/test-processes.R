test_that("models, streams and reports survive saveRDS into a new process", {
  model <- suppressWarnings(copula_fit(iris, window = 2, k = 2), classes = "copula_warning")
  stream <- copula_stream(model, 1)
  copula_sample(stream, 100)
  use <- function(x) {
    list(
      copulagen::copula_sample(x$model, 50, seed = 2), copulagen::copula_sample(x$stream, 50),
      copulagen::copula_report_get(x$report, "spearman_sample")
    )
  }
  objects <- list(model = model, stream = stream, report = copula_compare(iris, iris))
  elsewhere <- in_new_process(use, objects)
  expect_identical(elsewhere, use(objects))
})

replication <- function(id, model) {
  refitted <- copulagen::copula_fit(datasets::faithful, threads = 2)
  lapply(list(model, refitted), function(model) {
    colMeans(copulagen::copula_sample(model, 1000, seed = 1, stream_id = id))
  })
}
environment(replication) <- globalenv()

test_that("mclapply works after the parent has used threads", {
  cores <- if (.Platform$OS.type == "windows") 1 else 2 # Windows cannot fork
  wide <- copula_fit(matrix(sin((1:400000)^2), ncol = 8), threads = 2)
  threaded <- function(id) sum(copula_sample(wide, 1.2e6, seed = 1, stream_id = id, threads = 2))
  expected <- lapply(1:2, threaded)
  expect_identical(parallel::mclapply(1:2, threaded, mc.cores = cores), expected)
  model <- copula_fit(faithful)
  found <- parallel::mclapply(1:4, replication, model, mc.cores = cores)
  expect_identical(found, lapply(1:4, replication, model))
})

test_that("a model works on a cluster", {
  cluster <- parallel::makeCluster(2)
  on.exit(parallel::stopCluster(cluster))
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  model <- copula_fit(faithful)
  found <- parallel::parLapply(cluster, 1:4, replication, model)
  expect_identical(found, lapply(1:4, replication, model))
  expect_length(unique(found), 4)
})

test_that("paths and names outside ASCII work in the C locale", {
  found <- in_new_process(env = c(LC_ALL = "C"), function(input) {
    name <- rawToChar(as.raw(c(0xc3, 0xa9)))
    path <- file.path(tempdir(), name)
    copulagen::copula_table_write(matrix(1:2, dimnames = list(NULL, name)), path)
    list(file.exists(path), names(copulagen::copula_table_read(path)))
  })
  expect_identical(found, list(TRUE, "\u00e9"))
})

test_that("objects outlive an unloading of the package", {
  expect_true(in_new_process(function(input) {
    model <- copulagen::copula_fit(1:9)
    folder <- system.file(package = "copulagen")
    unloadNamespace("copulagen")
    library.dynam.unload("copulagen", folder)
    rm(model)
    is.matrix(gc())
  }))
})
