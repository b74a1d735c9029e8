\name{copula_cdf}
\alias{copula_cdf}
\alias{copula_pdf}
\alias{copula_log_pdf}
\alias{copula_transform}
\title{Evaluate a Model at Points of the Unit Cube}
\description{
The copula's distribution function, density and log density. \code{copula_transform} turns independent
uniforms into vectors in data units, for quasi-Monte Carlo or common random numbers.
}
\usage{
copula_cdf(model, u)

copula_pdf(model, u)

copula_log_pdf(model, u)

copula_transform(model, u)
}
\arguments{
  \item{model}{a \code{copula_model}.}
  \item{u}{a matrix or data frame with a point in each row, or a vector for one point. For a series
    a point is a whole window, oldest row first.}
}
\value{
One number for each point. \code{copula_transform} gives a row for each, in the form of the fitted
data; in a series, the names of earlier rows end in \code{_lag1}, \code{_lag2} and so on.
}
\examples{
model <- copula_fit(faithful, k = 8)
u <- rbind(c(0.2, 0.2), c(0.9, 0.6))
copula_cdf(model, u)
copula_pdf(model, u)
copula_log_pdf(model, u)
copula_transform(model, u)
}
