\name{plot.copula_model}
\alias{plot.copula_model}
\title{Plot the Sample Beside Generated Rows}
\description{
Draws each pair of columns in data units and in copula scale, and for a series the autocorrelations, the
variance of sums by time scale, and the profile over the model's period or one that stands out in the sample.
A single column is drawn against its last value in a series, and else as a histogram.
}
\usage{
\method{plot}{copula_model}(x, sample = NULL, columns = NULL, which = NULL, n = NULL,
     seed = NULL, ...)
}
\arguments{
  \item{x}{a \code{copula_model}.}
  \item{sample}{the data to draw; by default, what the model kept. Without any, only generated rows
    are drawn.}
  \item{columns}{names or numbers; by default, the first three.}
  \item{which}{any of \code{"data"}, \code{"copula"}, \code{"acf"}, \code{"sums"} and \code{"profile"};
    by default the first two, and all for a series.}
  \item{n}{the number of rows to generate; by default as many as the sample or a grid of times has,
    or else 1000.}
  \item{seed}{as for \code{\link{copula_stream}}.}
  \item{...}{graphical parameters for the scatter plots.}
}
\details{
Copula scale shows ranks within each sample. A scatter plot is thinned to 5000 points. Sums need 32 rows, and a
profile needs a sample without missing values.
}
\value{
\code{x}, invisibly.
}
\examples{
plot(copula_fit(faithful, window = 2))
plot(copula_fit(iris), columns = c("Species", "Petal.Length"), which = "data")
}
