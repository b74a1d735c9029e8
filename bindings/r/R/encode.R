# R data to matrices of doubles.
#
# A *form* is what is needed to give generated numbers the look of the data:
#   frame       whether it was a data frame
#   vector      whether it had no dimensions
#   frequency   that of a ts, or NULL
#   start       the time of a fitted ts's first row
#   cycle       its longest period, if the model has one
#   names       the column names, or NULL
#   prototypes  for each column, a vector of length 0 with its type, class and levels
#   whole       which of the generated vectors to try as integers: one for each column of a data
#               frame, else one for all

new_form <- function(prototypes, names = NULL, frame = FALSE, vector = FALSE, frequency = NULL) {
  whole <- !vapply(prototypes, is.double, NA)
  list(
    frame = frame, vector = vector, frequency = frequency, names = names, prototypes = prototypes,
    whole = if (frame) whole else all(whole)
  )
}

plain_form <- function(dim, names = NULL) new_form(rep(list(double()), dim), names)

check_table <- function(x, what) {
  if (is.null(x) || !(is.data.frame(x) || is.atomic(x)) || length(dim(x)) > 2) {
    fail("argument", what, " must be a matrix, data frame, ts or vector, not ", class(x)[1])
  }
}

column_names <- function(x) if (length(dim(x)) == 2) colnames(x)

# The columns' names as the library takes them.
as_names <- function(names) {
  iconv(as_utf8(as.character(ifelse(is.na(names), "", names))), "UTF-8", "UTF-8", sub = "?")
}

column_label <- function(names, index) {
  paste("column", if (is.null(names)) index else .Call(C_column_label, as_names(names), index))
}

form_of <- function(x, what) {
  check_table(x, what)
  names <- column_names(x)
  if (is.data.frame(x)) {
    one <- function(j) prototype_of(x[[j]], paste0(what, ": ", column_label(names, j)), TRUE)
    return(new_form(lapply(seq_along(x), one), names, frame = TRUE))
  }
  frequency <- if (stats::is.ts(x)) stats::frequency(x)
  prototypes <- rep(list(prototype_of(x, what)), NCOL(x))
  new_form(prototypes, names, vector = !is.matrix(x), frequency = frequency)
}

is_dated <- function(x) inherits(x, c("Date", "POSIXct"))

is_time <- function(x) is_dated(x) || inherits(x, "difftime")

prototype_of <- function(x, place, in_frame = FALSE) {
  if (in_frame && NCOL(x) != 1) fail("data", place, " has columns of its own")
  if (is.factor(x)) {
    structure(integer(), levels = levels(x), class = oldClass(x))
  } else if (is_time(x)) {
    structure(double(), class = oldClass(x), tzone = attr(x, "tzone"), units = attr(x, "units"))
  } else if (is.character(x) && !is.matrix(x)) {
    # Sorted by bytes, so that the numbers do not depend on the locale.
    structure(character(), levels = sort(unique(as.character(x)), method = "radix"))
  } else if (is.numeric(x) || is.logical(x)) {
    vector(typeof(x))
  } else {
    type <- if (is.object(x) && !stats::is.ts(x)) class(x)[1] else typeof(x)
    fail("data", place, " is ", type, "; use numbers, or a data frame with factors")
  }
}

encode_levels <- function(x, levels, place) {
  codes <- match(as.character(x), levels)
  unknown <- which(is.na(codes) & !is.na(x))
  if (length(unknown) > 0) {
    fail("data", place, " has '", x[unknown[1]], "', which is none of: ", listing(levels))
  }
  as.double(codes)
}

encode_column <- function(x, prototype, place) {
  if (!is.null(levels(prototype))) {
    return(encode_levels(x, levels(prototype), place))
  }
  if (is_dated(prototype) && any(is_dated(x), is.numeric(x))) {
    return(encode_time(x, prototype))
  }
  if (inherits(prototype, "difftime") && inherits(x, "difftime")) {
    return(as.double(x, units = units(prototype)))
  }
  if (!is.numeric(x) && !is.logical(x)) {
    fail("data", place, " is ", class(x)[1], ", but must be ", class(prototype)[1])
  }
  as.double(x)
}

# Where the form's columns are in `x`: by name if they share any, else by position.
match_columns <- function(x, form, what) {
  dim <- length(form$prototypes)
  names <- column_names(x)
  if (!identical(names, form$names) && any(nzchar(intersect(names, form$names)))) {
    places <- match(form$names, names)
    if (anyNA(places) || anyDuplicated(places)) {
      fail("argument", what, " must have the columns ", listing(form$names))
    }
    return(places)
  }
  if (NCOL(x) != dim) fail("argument", what, " has ", NCOL(x), " columns, but needs ", dim)
  seq_len(dim)
}

# A vector is one row, unless the form has one column.
as_rows <- function(x, form) {
  if (is.null(dim(x)) && length(form$prototypes) > 1) t(x) else x
}

# Whether the library can read `x` where it lies.
is_encoded <- function(x, form) {
  plain <- is.double(x) && is.matrix(x) && (!is.object(x) || stats::is.ts(x))
  plain && all(vapply(form$prototypes, function(p) is.null(levels(p)) && !is_on_wall(p), NA))
}

encode <- function(x, form, what) {
  check_table(x, what)
  x <- as_rows(x, form)
  places <- match_columns(x, form, what)
  if (is_encoded(x, form) && identical(places, seq_len(ncol(x)))) {
    return(x)
  }
  values <- matrix(0, NROW(x), length(places))
  for (j in seq_along(places)) {
    column <- if (is.data.frame(x)) x[[places[j]]] else if (is.matrix(x)) x[, places[j]] else x
    delayedAssign("place", paste0(what, ": ", column_label(column_names(x), places[j])))
    if (NCOL(column) != 1) fail("data", place, " has columns of its own")
    values[, j] <- encode_column(column, form$prototypes[[j]], place)
  }
  values
}
