\name{copula_table_read}
\alias{copula_table_read}
\alias{copula_table_write}
\title{Read and Write Tables}
\description{
Reads CSV, TSV, white-space columns or a pwlCopula sample, and writes them so that every number, label and date is
read back exactly.
}
\usage{
copula_table_read(path, ..., columns = NULL, labels = NULL)

copula_table_write(x, path, ...)
}
\arguments{
  \item{path}{the name of a file.}
  \item{...}{\link[=copulagen]{options}, such as \code{format}, \code{decimal}, \code{header} and, for reading, \code{skip}.
    \code{text = "skip"} leaves out the columns without numbers, and names them in a warning.
    \code{text = "convert"} reads labels and dates, and leaves out identifiers; \code{date = "dmy"} or \code{"mdy"} decides a date such as 01/02/2024.}
  \item{columns}{the names or numbers of the columns to read; by default, all.}
  \item{labels}{with \code{text = "convert"}, the names or numbers of the columns that hold labels whatever they look like.}
  \item{x}{a matrix, data frame or vector. Factors, strings, dates and times are written as text, a time by its clock on the wall.}
}
\value{
A data frame of doubles, with \code{NA} for missing values. Converted labels are factors, and times are \code{POSIXct} in UTC, or \code{Date} if all are at midnight.
 \code{copula_table_write} returns \code{x}, invisibly.
}
\examples{
path <- tempfile(fileext = ".csv")
copula_table_write(faithful, path, format = "semicolon")
head(copula_table_read(path, columns = "waiting"))
copula_table_write(iris, path)
str(copula_table_read(path, text = "convert"))
unlink(path)
}
