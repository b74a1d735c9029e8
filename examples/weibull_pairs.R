# Example 1 of Strelen and Nassaj (2007), by their method 3: the empirical copula with fitted
# Weibull marginals. The paper finds Weibull(3.06, 0.983) and (2.65, 1.48), and a maximum
# statistics difference of 0.022, since the second column is not really Weibull.
library(copulagen)

set.seed(1)
first <- rweibull(4000, 3)
pairs <- cbind(first, second = first * (1 + runif(4000)))

model <- copula_fit(pairs, k = 1000, marginals = "weibull")
print(model)
generated <- copula_sample(model, 16000, seed = 1)
print(copula_compare(pairs, generated))
