# The probability model of chapter 6 of Nassaj's thesis (2010): packet sizes fall in three classes
# that follow a transition matrix, and each transition has its own interarrival times.
# Draws packets.png, with the bytes per second of a synthetic trace and of two models of it.
library(copulagen)

set.seed(1)
n <- 50000
thesis <- rbind(c(0.7185, 0.2625, 0.0189), c(0.3823, 0.6103, 0.0074), c(0.4712, 0.1976, 0.3312))
classes <- Reduce(function(from, i) sample(3, 1, prob = thesis[from, ]), 1:n, 1, accumulate = TRUE)
mean_gap <- rbind(c(40, 10, 5), c(20, 4, 2), c(30, 3, 0.5)) / 1000
to <- classes[-1]
trace <- cbind(
  gap = rexp(n, 1 / mean_gap[cbind(classes[-(n + 1)], to)]),
  size = floor(runif(n, c(40, 94, 576)[to], c(94, 576, 1501)[to]))
)

model <- copula_fit(trace, window = 2, k = c("1", "edges(93,575)"), within = "observed")
print(round(copula_model_get(model, "transitions"), 4))

per_second <- function(packets) {
  seconds <- factor(floor(cumsum(packets[, "gap"])), 0:799)
  as.vector(tapply(packets[, "size"], seconds, sum, default = 0))
}
traffic <- cbind(
  trace = per_second(trace),
  model = per_second(copula_sample(model, n, seed = 1)),
  independent = per_second(copula_sample(copula_fit(trace, k = 1), n, seed = 1))
)
print(round(rbind(mean = colMeans(traffic), sd = apply(traffic, 2, sd))))

png("packets.png", 900, 600)
par(mfrow = c(3, 1), mar = c(4, 5, 2, 1))
for (name in colnames(traffic)) {
  plot(
    traffic[, name], type = "l", main = name, ylim = range(traffic),
    xlab = "second", ylab = "bytes per second"
  )
}
invisible(dev.off())
