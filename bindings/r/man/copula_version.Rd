\name{copula_version}
\alias{copula_version}
\title{The Library's Version}
\description{
The version of the library inside the package.
}
\usage{
copula_version()
}
\value{
A string, \code{"major.minor.patch"}.
}
\examples{
copula_version()
}
