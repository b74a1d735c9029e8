\name{copula_pwl_import}
\alias{copula_pwl_import}
\alias{copula_pwl_export}
\title{Read and Write pwlCopula's Files}
\description{
Opens or writes the \file{.cop} and \file{.emp} files of the MATLAB program pwlCopula. A model that
they cannot hold is refused with the reason.
}
\usage{
copula_pwl_import(cop, emp, ...)

copula_pwl_export(model, cop, emp)
}
\arguments{
  \item{cop, emp}{the names of the two files.}
  \item{...}{\link[=copulagen]{options}: \code{marginals}, which the files do not hold.}
  \item{model}{a \code{copula_model}.}
}
\value{
A \code{copula_model}; invisibly from \code{copula_pwl_export}.
}
\examples{
paths <- tempfile(fileext = c(".cop", ".emp"))
copula_pwl_export(copula_fit(faithful, compat = "pwlcopula", k = 8), paths[1], paths[2])
model <- copula_pwl_import(paths[1], paths[2], marginals = c("linear", "step"))
copula_sample(model, 3, seed = 7, engine = "pwlcopula")
unlink(paths)
}
