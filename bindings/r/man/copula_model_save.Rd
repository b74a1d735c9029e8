\name{copula_model_save}
\alias{copula_model_save}
\alias{copula_model_load}
\alias{copula_model_to_bytes}
\alias{copula_model_from_bytes}
\alias{copula_stream_to_bytes}
\alias{copula_stream_from_bytes}
\title{Model Files and Checkpoints}
\description{
The library's own formats, which its other languages read too. They hold the columns' names, labels and kinds of time,
so a loaded model with those generates a data frame of factors, \code{Date} and \code{POSIXct} in UTC. To keep
the other classes, time zones and the data as well, use \code{\link{saveRDS}}.
}
\usage{
copula_model_save(model, path)

copula_model_load(path)

copula_model_to_bytes(model)

copula_model_from_bytes(bytes)

copula_stream_to_bytes(stream)

copula_stream_from_bytes(model, bytes)
}
\arguments{
  \item{model}{a \code{copula_model}.}
  \item{stream}{a \code{copula_stream}.}
  \item{path}{the name of a file.}
  \item{bytes}{a raw vector.}
}
\details{
A stream's bytes are a checkpoint without the model. A checkpoint of another model is refused.
One of an older release that cannot be verified opens with a warning.
}
\value{
A model, a stream or a raw vector. \code{copula_model_save} returns \code{model}, invisibly.
}
\examples{
model <- copula_fit(faithful, window = 2)
path <- tempfile()
copula_model_save(model, path)
copula_model_load(path)
unlink(path)
copula_model_from_bytes(copula_model_to_bytes(model))

stream <- copula_stream(model)
checkpoint <- copula_stream_to_bytes(stream)
copula_ts_step(stream)
copula_ts_step(copula_stream_from_bytes(model, checkpoint))
}
