# Bulk sampling from R against allocating and filling a matrix of that size from C.
# Usage: Rscript bench.R FILL_PROGRAM
library(copulagen)

limit <- 1.3
values <- 1e7
rounds <- 9
times <- 3

# The two take turns. R's time includes its garbage collections, as C's includes free().
ratio <- function(label, model) {
  file <- tempfile()
  copula_model_save(model, file)
  rows <- as.integer(values / copula_model_dim(model))
  stream <- copula_stream(model, seed = 1)
  seconds <- replicate(rounds, {
    in_c <- system2(commandArgs(TRUE)[1], c(shQuote(file), rows, times), stdout = TRUE)
    start <- Sys.time()
    for (i in seq_len(times)) copula_sample(stream, rows)
    c(as.double(Sys.time() - start, units = "secs") / times, as.double(in_c))
  })
  each <- apply(seconds, 1, median) * 1e9 / values
  cat(sprintf(
    "R, %s: %.2f ns a value, %.2f times C's %.2f ns (limit %.1f)\n",
    label, each[1], each[1] / each[2], each[2], limit
  ))
  each[1] / each[2]
}

set.seed(1)
walks <- apply(matrix(rnorm(40000), 4000), 1, cumsum)
ratios <- c(
  ratio("matrix of 2 columns", copula_fit(as.matrix(faithful))),
  ratio("matrix of 10 columns", copula_fit(t(walks))),
  ratio("data frame with a factor", copula_fit(iris)),
  ratio("ts, window 2", copula_fit(sunspot.month, window = 2))
)
if (any(ratios > limit)) stop("a ratio is above the limit")
