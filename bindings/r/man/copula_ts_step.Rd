\name{copula_ts_step}
\alias{copula_ts_step}
\alias{copula_ts_reset}
\title{Step and Restart a Series}
\description{
\code{copula_ts_step} gives the next row; \code{n} steps equal \code{\link{copula_sample}} of \code{n} rows, which is far
quicker. \code{copula_ts_reset} starts the series anew. The random numbers go on, so each restart gives
another path.
}
\usage{
copula_ts_step(stream)

copula_ts_reset(stream, history = NULL)
}
\arguments{
  \item{stream}{a \code{copula_stream}.}
  \item{history}{rows to go on from, oldest first, of which the last \code{window - 1} count; \code{NULL} for a
    fresh start. Columns are matched by name if they have the model's names, else by position.}
}
\value{
\code{copula_ts_step} gives a data frame of one row if the model was fitted to a data frame, and else a
vector. \code{copula_ts_reset} returns the stream, invisibly.
}
\examples{
stream <- copula_stream(copula_fit(faithful, window = 2), seed = 1)
copula_ts_reset(stream, faithful)
copula_ts_step(stream)
}
