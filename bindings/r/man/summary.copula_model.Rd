\name{summary.copula_model}
\alias{summary.copula_model}
\alias{print.copula_model}
\alias{print.summary.copula_model}
\title{Print and Summarise a Model}
\description{
\code{print} describes a model. \code{summary} adds its quantities and, if the model kept its data, compares
that with generated rows.
}
\usage{
\method{print}{copula_model}(x, ...)

\method{summary}{copula_model}(object, n = 10000, seed = 1, ...)

\method{print}{summary.copula_model}(x, digits = 4, ...)
}
\arguments{
  \item{x, object}{a \code{copula_model}, or its summary.}
  \item{n}{the number of rows to generate.}
  \item{seed}{as for \code{\link{copula_stream}}.}
  \item{digits}{significant digits of the quantities.}
  \item{...}{for \code{summary}, arguments of \code{\link{copula_stream}}.}
}
\value{
A list with \code{description}, \code{columns} (their types), \code{quantities} and \code{report}, which is as from
\code{\link{copula_compare}} or \code{NULL}. \code{print} returns \code{x}, invisibly.
}
\examples{
model <- copula_fit(faithful)
print(model)
summary(model)
}
