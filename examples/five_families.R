# Perkins and Lane's figure 3 (2003): five copulas with the same Kendall's tau, 0.6, and the same
# t(5) margins differ in how their extremes go together. Draws five_families.png.
library(copulagen)

families <- c("gaussian", "t", "clayton", "frank", "gumbel")
samples <- sapply(families, simplify = FALSE, function(family) {
  nu <- if (family == "t") list(nu = 1)
  model <- do.call(copula_create, c(list(2, model = family, tau = 0.6, marginals = "t(5)"), nu))
  copula_sample(model, 4000, seed = 1)
})

# Of the rows whose first value is in a tail of 5%, the share whose second is too.
together <- function(x) mean(x[x[, 1] > qt(0.95, 5), 2] > qt(0.95, 5))
results <- t(sapply(samples, function(x) {
  c(tau = cor(x, method = "kendall")[1, 2], lower = together(-x), upper = together(x))
}))
print(round(results, 2))

png("five_families.png", 1250, 280)
par(mfrow = c(1, 5), mar = c(2, 2, 2, 1))
for (family in families) {
  plot(samples[[family]][1:1000, ], main = family, pch = 20, xlim = c(-6, 6), ylim = c(-6, 6))
}
invisible(dev.off())
