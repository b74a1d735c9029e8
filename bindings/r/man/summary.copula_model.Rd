\name{summary.copula_model}
\alias{summary.copula_model}
\alias{print.copula_model}
\alias{print.summary.copula_model}
\title{Print and Summarise a Model}
\description{
\code{print} describes a model. \code{summary} compares the model's data with generated rows, and leads with
a verdict and the few largest differences. Statistics over time count only for a series. The model fills in any missing values first.
}
\usage{
\method{print}{copula_model}(x, ...)

\method{summary}{copula_model}(object, n = NULL, seed = 1, ...)

\method{print}{summary.copula_model}(x, ...)
}
\arguments{
  \item{x, object}{a \code{copula_model}, or its summary.}
  \item{n}{the number of rows to generate; by default four times the data's, from 10,000 to a million.}
  \item{seed}{as for \code{\link{copula_stream}}.}
  \item{...}{for \code{summary}, arguments of \code{\link{copula_stream}}, and \code{lags}.}
}
\value{
A list with \code{description}, \code{columns} (their types), \code{quantities}, \code{report}, which is as from
\code{\link{copula_compare}} or \code{NULL}, and \code{notes}, any sentences that qualify the verdict. \code{print} returns \code{x}, invisibly.
}
\examples{
model <- copula_fit(faithful, model = "auto")
print(model)
summary(model)
summary(model)$report
}
