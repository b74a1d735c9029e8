# Pumi and Lopes's series (2010): the copula sets the dependence, and the marginal only the look.
# Draws copula_series.png.
library(copulagen)

marginals <- c("normal(0,1)", "t(2)", "t(7)", "exponential(1)")
settings <- list(
  "Frank 5" = list(model = "frank", theta = 5, window = 2),
  "Frank 10" = list(model = "frank", theta = 10, window = 2),
  "Frank 50" = list(model = "frank", theta = 50, window = 2),
  "FGM -0.2" = list(model = "fgm", theta = -0.2, window = 2),
  "FGM 0.4" = list(model = "fgm", theta = 0.4, window = 2),
  "Brownian" = list(model = "brownian", start = 1, step = 0.1)
)
paths <- lapply(settings, function(setting) {
  sapply(marginals, function(marginal) {
    model <- do.call(copula_create, c(1, setting, marginals = marginal))
    as.vector(copula_sample(model, 1000, seed = 1))
  })
})

lag_one <- function(x, method) cor(x[-1], x[-length(x)], method = method)
cat("Autocorrelation at lag 1\n")
print(round(t(sapply(paths, function(x) {
  c(apply(x, 2, lag_one, "pearson"), ranks = lag_one(x[, 1], "spearman"))
})), 2))

png("copula_series.png", 1200, 1000)
par(mfrow = c(length(settings), length(marginals)), mar = c(2, 2, 2, 1))
for (name in names(paths)) {
  for (marginal in marginals) {
    plot(paths[[name]][, marginal], type = "l", main = paste0(name, ", ", marginal))
  }
}
invisible(dev.off())
