\name{copula_compare}
\alias{copula_compare}
\alias{copula_report_get}
\alias{copula_report_quantities}
\alias{copula_report_describe}
\alias{print.copula_report}
\title{Compare a Sample with a Generated One}
\description{
Compares means, spreads, correlations, distributions, the variance of sums by time scale, and the profile over a
period. A statistic is computed when it is asked for.
}
\usage{
copula_compare(sample, generated, ...)

copula_report_get(report, name)

copula_report_quantities(report)

copula_report_describe(report)

\method{print}{copula_report}(x, ...)
}
\arguments{
  \item{sample, generated}{data as for \code{\link{copula_fit}}, with the same columns and no missing values.}
  \item{...}{\link[=copulagen]{options}: \code{lags}, \code{replications} and \code{period}.}
  \item{report, x}{a \code{copula_report}.}
  \item{name}{one of \code{copula_report_quantities(report)}.}
}
\value{
\code{copula_compare} gives a \code{copula_report}. \code{copula_report_get} gives a vector, a matrix or, for
cross-correlations, an array by lag, column and lagged column. The others give character vectors.
}
\examples{
report <- copula_compare(faithful, copula_sample(copula_fit(faithful, window = 2), 5000))
copula_report_quantities(report)
copula_report_get(report, "autocorrelation_generated")
writeLines(copula_report_describe(report))
}
