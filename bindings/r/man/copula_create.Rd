\name{copula_create}
\alias{copula_create}
\title{Make a Model from Parameters}
\description{
Makes a model without data.
}
\usage{
copula_create(dim, ..., values = NULL)
}
\arguments{
  \item{dim}{the number of columns.}
  \item{...}{\link[=copulagen]{options}: \code{model}, its parameters such as \code{theta}, \code{rho},
    \code{spearman} or \code{rotate}, and \code{marginals}.}
  \item{values}{a vector or matrix with what the model needs beyond those, such as a correlation matrix,
    whose names then name the columns.}
}
\value{
A \code{copula_model}, whose rows come as a matrix of doubles.
}
\seealso{
\code{\link{copula_fit}}, \code{\link{copula_sample}}
}
\examples{
copula_sample(copula_create(2, model = "clayton", theta = 2), 3)

model <- copula_create(2, model = "gaussian", values = cor(faithful),
                       marginals = c("gamma(2,1)", "poisson(4)"))
copula_model_get(model, "tau")
copula_sample(model, 3)
}
