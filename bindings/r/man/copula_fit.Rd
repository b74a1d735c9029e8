\name{copula_fit}
\alias{copula_fit}
\title{Learn a Model from Data}
\description{
Fits a model of independent vectors, or of a time series, to the rows of \code{x}.
}
\usage{
copula_fit(x, ..., keep_data = TRUE)
}
\arguments{
  \item{x}{a matrix, data frame, \code{ts} or vector. Rows are observations. A data frame's columns may be
    numeric, logical, factors, strings, \code{Date}, \code{POSIXct} or \code{difftime}.}
  \item{...}{\link[=copulagen]{options}, such as \code{window = 2} for a series that remembers one row,
    \code{k} for the number of cells in a column, \code{marginals}, \code{model}, \code{period}, \code{missing = "keep"} and \code{threads}.
    A vector with one entry for each column may be named by the columns.}
  \item{keep_data}{whether the model keeps \code{x}, for \code{plot} and \code{summary}.}
}
\details{
\code{model = "auto"} tries the kinds of model that suit the data, and takes the best. A model that loses
something of the data gives a warning, which names the option that helps.

Generated rows have the form of \code{x}, with its column names and types. A \code{ts} keeps its frequency
and starts at time 1.

Nothing is rounded. An integer column comes back as doubles if its marginal gives fractions, as
\code{"linear"} and \code{"gamma"} do. Factors are fitted as their codes, and strings as codes in byte order. They
need a marginal that gives those codes only, as the default does; any other is an error. Under \code{marginals = "none"} every
column comes back as plain numbers.
}
\value{
A \code{copula_model}.
}
\seealso{
\code{\link{copula_sample}}, \code{\link{plot.copula_model}}, \code{\link{copula_create}}
}
\examples{
model <- copula_fit(iris)
str(copula_sample(model, 1000))

series <- copula_fit(faithful, window = 2, marginals = c(waiting = "step", eruptions = "linear"))
series
}
