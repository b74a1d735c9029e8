# Tables 4 to 6 of Erhardt and Czado: the largest relative miss of a target correlation, when it
# is put straight into a Gaussian copula (naive), by their C-vine, and by exact matching.
# The misses are the models' own, so they have none of the paper's sampling noise.
library(copulagen)

laws <- function(law, mu, phi, omega) {
  switch(law,
    poisson = sprintf("poisson(%g)", mu),
    genpoisson = sprintf("genpoisson(%g,%g)", mu, phi),
    zigp = sprintf("zigp(%g,%g,%g)", mu, phi, omega),
    negbin = sprintf("negbin(%g,%.15g)", mu, mu / (phi^2 - 1))
  )
}

# The naive method has no `attained`. Mehler's series gives it, from each marginal's steps.
hermite <- function(marginal, degrees = 200) {
  z <- seq(-7, 7, 1e-4)
  model <- copula_create(1, marginals = marginal)
  counts <- as.vector(copula_transform(model, cbind(pnorm(z))))
  rises <- diff(counts)
  steps <- z[which(rises > 0)] + 5e-5
  spread <- sqrt(cov.wt(cbind(counts), dnorm(z), method = "ML")$cov[1])
  terms <- cbind(0, rises[rises > 0] * dnorm(steps) / spread)
  coefficients <- numeric(degrees)
  for (k in seq_len(degrees)) {
    coefficients[k] <- sum(terms[, 2]) / sqrt(k)
    terms <- cbind(terms[, 2], (steps * terms[, 2] - sqrt(k - 1) * terms[, 1]) / sqrt(k))
  }
  coefficients
}
known <- new.env()
naive <- function(marginals, target) {
  for (marginal in setdiff(marginals, names(known))) known[[marginal]] <- hermite(marginal)
  a <- do.call(cbind, mget(marginals, known))
  Reduce(`+`, lapply(seq_len(nrow(a)), function(k) outer(a[k, ], a[k, ]) * target^k))
}

# Over several targets, each pair's relative miss is averaged first, as in the paper.
misses <- function(marginals, ...) {
  matched <- function(method) {
    function(marginals, target) {
      model <- suppressWarnings(copula_create(
        nrow(target), model = method, marginals = marginals, repair = "nearest", values = target
      ))
      copula_model_get(model, "attained")
    }
  }
  methods <- list(naive = naive, cvine = matched("cvine"), exact = matched("norta"))
  sapply(methods, function(method) {
    each <- sapply(list(...), function(x) (method(marginals, x) / x - 1)[upper.tri(x)])
    max(abs(rowMeans(matrix(each, ncol = ...length()))))
  })
}
alike <- function(n, rho) matrix(rho, n, n) + diag(1 - rho, n)
tabled <- function(settings, row) cbind(settings, t(do.call(mapply, c(row, settings))))
all_laws <- c("poisson", "genpoisson", "zigp", "negbin")
grid <- function(...) rev(expand.grid(rev(list(...)), stringsAsFactors = FALSE))

medium <- function(law, n) {
  laws(
    law, c(10, 15, 12, 20, 28, 17, 27, 13, 19, 25), c(1.5, 3.5, 1.5, 2, 2.5, 2, 3, 1.5, 1.5, 2.5),
    c(0.25, 0.15, 0.1, 0.3, 0.2, 0.17, 0.24, 0.24, 0.2, 0.15)
  )[seq_len(n)]
}
table4 <- tabled(grid(rho = c(0.1, 0.5, 0.9), n = c(2, 5, 10), law = all_laws), \(rho, n, law) {
  misses(medium(law, n), alike(n, rho))
})

means <- list(S = c(1, 3, 2, 2, 1.5), L = c(30, 20, 35, 50, 25))
dispersions <- list(S = c(1.1, 2.5, 1.5, 3, 2), L = c(6, 5, 3, 4, 4.5))
zeros <- list(S = c(0.05, 0.1, 0.05, 0.08, 0.07), L = c(0.25, 0.2, 0.35, 0.15, 0.4))
sizes <- c("S", "L")
table5 <- tabled(rbind(
  grid(law = "poisson", mu = sizes, phi = "-", omega = "-"),
  grid(law = "genpoisson", mu = sizes, phi = sizes, omega = "-"),
  grid(law = "zigp", mu = sizes, phi = sizes, omega = sizes),
  grid(law = "negbin", mu = sizes, phi = sizes, omega = "-")
), \(law, mu, phi, omega) {
  misses(laws(law, means[[mu]], dispersions[[phi]], zeros[[omega]]), alike(5, 0.5))
})

# The paper does not say how it draws its partial correlations; these are uniform on (0, 0.8).
set.seed(1)
targets <- list(ar1 = list(0.7^abs(outer(1:5, 1:5, "-"))), unstructured = lapply(1:20, \(i) {
  partial <- upper.tri(diag(5)) * runif(25, 0, 0.8)
  values <- partial + t(partial) + diag(5)
  copula_model_get(copula_create(5, model = "gaussian", matrix = "partial", values = values), "rho")
}))
table6 <- tabled(grid(target = names(targets), law = all_laws), \(target, law) {
  do.call(misses, c(list(medium(law, 5)), targets[[target]]))
})

for (table in list(table4, table5, table6)) {
  table[c("naive", "cvine", "exact")] <- round(table[c("naive", "cvine", "exact")], 4)
  print(table, row.names = FALSE)
}
