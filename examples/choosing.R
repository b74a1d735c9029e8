# Three models of the series of Old Faithful's eruption lengths, each against the data.
library(copulagen)

x <- faithful$eruptions
models <- list(
  empirical = copula_fit(x, window = 2),
  family = copula_fit(x, window = 2, model = "best"),
  ngar = suppressWarnings(copula_fit(x, model = "ngar"))
)
for (model in models) print(model)
paths <- c(list(data = x), lapply(models, function(m) as.vector(copula_sample(m, 1e6, seed = 1))))

results <- t(sapply(paths, function(y) {
  c(
    mean = mean(y), sd = sd(y), distance = max(abs(ecdf(y)(x) - ecdf(x)(x))),
    lag = acf(y, 2, plot = FALSE)$acf[2:3],
    short_twice = mean(y[-1][y[-length(y)] < 3] < 3), outside = mean(y < min(x) | y > max(x))
  )
}))
print(round(results, 3))
