\name{copula_model_get}
\alias{copula_model_get}
\alias{copula_model_quantities}
\alias{copula_model_dim}
\alias{copula_model_window}
\alias{copula_model_describe}
\alias{copula_model_warning}
\title{Ask About a Model}
\description{
Numbers about a model by name, their names, its sizes, its description and its warning.
}
\usage{
copula_model_get(model, name)

copula_model_quantities(model)

copula_model_dim(model)

copula_model_window(model)

copula_model_describe(model)

copula_model_warning(model)
}
\arguments{
  \item{model}{a \code{copula_model}.}
  \item{name}{one of \code{copula_model_quantities(model)}.}
}
\value{
\code{copula_model_get} gives a numeric vector, or a matrix: \code{rho}, \code{tau}, \code{spearman}, \code{partial},
\code{noise_rho}, \code{target}, \code{attained} and \code{transitions} are square, and \code{coefficients} and
\code{autocorrelations} have a row for each column. A mixture's \code{means} and \code{covariances} go by component first. A BMAP's
\code{matrices} are stacked, as \code{\link{copula_create}} takes them. A fitted family has \code{log_likelihood},
\code{parameters} and \code{standard_errors}, and after \code{bootstrap = N} a \code{gof_p_value}.
In a family with one parameter, \code{tau} and \code{spearman} are single numbers.

The dimension and the window are integers. The others are character vectors; the
warning is \code{""} if there is none.
}
\examples{
model <- copula_fit(faithful, window = 2)
copula_model_quantities(model)
copula_model_get(model, "replay_share")
c(copula_model_dim(model), copula_model_window(model))
writeLines(copula_model_describe(model))
copula_model_warning(model)
}
