\name{copula_stream}
\alias{copula_stream}
\alias{copula_stream_dim}
\alias{print.copula_stream}
\title{Start a Stream}
\description{
A stream holds random state and the position in a series. Like a connection, it is changed by the
calls that use it, and assigning it does not copy it.
}
\usage{
copula_stream(model, seed = NULL, stream_id = 0, ...)

copula_stream_dim(stream)

\method{print}{copula_stream}(x, ...)
}
\arguments{
  \item{model}{a \code{copula_model}.}
  \item{seed}{a whole number from 0 to \eqn{2^{53} - 1}{2^53 - 1}, or a string of digits for any 64-bit
    number. With \code{NULL} it is drawn from R's generator, so that \code{\link{set.seed}} governs.}
  \item{stream_id}{a number like \code{seed}. Different ids give independent streams from one seed.}
  \item{...}{\link[=copulagen]{options}, such as \code{draws = "balanced"}, \code{engine} and \code{threads}.}
  \item{stream, x}{a \code{copula_stream}.}
}
\value{
A \code{copula_stream}. \code{copula_stream_dim} gives the number of values in its rows.
}
\seealso{
\code{\link{copula_sample}}, \code{\link{copula_ts_step}}, \code{\link{copula_stream_to_bytes}}
}
\examples{
model <- copula_fit(faithful)
stream <- copula_stream(model, seed = 42, stream_id = 1)
copula_stream_dim(stream)
copula_sample(stream, 2)
copula_sample(stream, 2)
}
