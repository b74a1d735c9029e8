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
  \item{...}{\link[=copulagen]{options}. Start with \code{model = "auto"}, and add \code{window = 2} for a series. Others are
    \code{marginals}, \code{period}, \code{missing = "keep"} and \code{threads}.
    A vector with one entry for each column may be named by the columns.}
  \item{keep_data}{whether the model keeps \code{x}, for \code{plot}, \code{summary} and \code{predict}.}
}
\details{
\code{model = "auto"} tries the kinds of model that suit the data, and takes the best. Without it, the model is the
empirical copula, which stays next to the data's rows. A model that loses something of the data gives a warning,
which names the option that helps.

Under \code{model = "auto"} a \code{ts} is a series, and its frequency is the period. With \code{period = NULL}
cycles are sought in the data instead, which suits a frequency that is no cycle, as that of daily returns.

Generated rows have the form of \code{x}, with its column names and types. A \code{ts} keeps its frequency.
With a period it keeps its calendar too: it starts where \code{x} does, and each call goes on where the last ended.
Otherwise it starts at time 1.

Nothing is rounded. An integer column comes back as doubles if its marginal gives fractions, as
\code{"linear"} and \code{"gamma"} do. Factors are fitted as their codes, and strings as codes in byte order. They
need a marginal that gives those codes only, as the default does; any other is an error. Under \code{marginals = "none"} every
column comes back as plain numbers.

The columns' classes are passed as the option \code{types}, so \code{model = "auto"} and \code{"trees"} know that a factor has no order, and see
a time by its clock on the wall. Under \code{missing = "imitate"} generated rows have \code{NA} as the data does.
}
\value{
A \code{copula_model}.
}
\seealso{
\code{\link{copula_sample}}, \code{\link{summary.copula_model}}, \code{\link{predict.copula_model}},
\code{\link{coef.copula_model}}, \code{\link{plot.copula_model}}, \code{\link{copula_create}}
}
\examples{
model <- copula_fit(iris, model = "auto")
summary(model)
str(copula_sample(model, 1000))

seasons <- copula_fit(nottem, model = "auto")
round(copula_sample(seasons, 24))

copula_fit(faithful, window = 2, marginals = c(waiting = "step", eruptions = "linear"))
}
