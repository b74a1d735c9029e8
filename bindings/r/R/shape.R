# The library's row-major numbers as arrays. A shape has a column for each axis: its length, and
# what it is over, as the COPULA_AXIS_ constants tell.

as_shaped <- function(values, shape, columns = NULL, coordinates = NULL) {
  names <- list(NULL, columns, coordinates)[shape[2, ] + 1]
  if (ncol(shape) < 2) {
    return(stats::setNames(values, unlist(names)))
  }
  values <- aperm(array(values, rev(shape[1, ])))
  if (any(lengths(names) > 0)) dimnames(values) <- names
  values
}

column_axes <- function(shape) sum(shape[2, ] == 1)
