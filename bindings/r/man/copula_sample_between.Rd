\name{copula_sample_between}
\alias{copula_sample_between}
\alias{copula_stream_warning}
\title{Generate Rows Within Bounds}
\description{
Draws from the model's distribution given that each value lies between its bounds, both included.
One call draws a stress scenario, fills in a table's gaps, or drives a series by a measured column.
}
\usage{
copula_sample_between(x, lower = NULL, upper = NULL, n = NULL, ...)

copula_stream_warning(stream)
}
\arguments{
  \item{x}{a \code{copula_stream}, which moves on, or a \code{copula_model}, for which a new stream is started.}
  \item{lower, upper}{one row for all, as \code{given} is in \code{\link{copula_sample_given}}, or a matrix,
    data frame or list of columns with a row for each row to draw. Equal bounds fix a value. \code{NA}, a
    named column that is left out, and \code{NULL} leave that side open. Factors are ordered by their levels.}
  \item{n}{the number of rows; by default, that of the bounds.}
  \item{...}{for a model, arguments of \code{\link{copula_stream}}: \code{seed}, \code{stream_id} and options.}
  \item{stream}{a \code{copula_stream}.}
}
\details{
This function, \code{\link{copula_sample_given}} and \code{\link{copula_ts_reset}} raise a warning of class
\code{copula_warning} where the data says little about what they were given: for a value beyond the
observed range, a code that was never observed, or values that only a few rows have.
}
\value{
Rows in the form of the fitted data; in a series, the next steps. \code{copula_stream_warning} gives the
text of the warning of the last call that drew rows or reset the stream, or \code{""}.
}
\examples{
model <- copula_fit(faithful)
copula_sample_between(model, lower = c(waiting = 85), n = 3, seed = 1)
gaps <- data.frame(eruptions = c(NA, 2), waiting = c(80, NA))
copula_sample_between(model, gaps, gaps, seed = 1)

stream <- copula_stream(model, seed = 1)
suppressWarnings(copula_sample_given(stream, c(waiting = 200), 1))
copula_stream_warning(stream)
}
