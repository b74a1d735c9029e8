# Generated numbers to the form of the data. encode.R describes forms.

is_categorical <- function(prototype) is.logical(prototype) || !is.null(levels(prototype))

is_number <- function(prototype) is.numeric(prototype) && !is.object(prototype)

are_codes <- function(values, prototype) {
  bounds <- if (is.logical(prototype)) 0:1 else c(1, length(levels(prototype)))
  if (anyNA(values)) values <- values[!is.na(values)]
  known <- length(values) == 0 || (min(values) >= bounds[1] && max(values) <= bounds[2])
  known && (is.integer(values) || all(values == trunc(values)))
}

check_codes <- function(values, prototype, place) {
  if (!are_codes(values, prototype)) {
    fail(
      "data", place, " holds categories, but the model generates other values for it; ",
      "give it the marginal \"step\", or make it numeric"
    )
  }
}

decode_column <- function(values, prototype, place) {
  if (is_categorical(prototype)) check_codes(values, prototype, place)
  if (is.logical(prototype)) {
    return(as.logical(values))
  }
  if (is.character(prototype)) {
    return(levels(prototype)[values])
  }
  if (is_on_wall(prototype)) values <- from_wall(values, prototype)
  attr(prototype, "on_wall") <- NULL
  attributes(values) <- attributes(prototype)
  values
}

new_frame <- function(columns, names) {
  rows <- if (length(columns) > 0) length(columns[[1]]) else 0L
  attributes(columns) <- list(names = names, class = "data.frame", row.names = .set_row_names(rows))
  columns
}

with_row_names <- function(rows, like) {
  if (!is.data.frame(rows) || !is.data.frame(like)) {
    return(rows)
  }
  structure(rows, row.names = .row_names_info(like, 0L))
}

# `generate` is a function of `whole` and `as_list`, as the C routines take them. It is called
# here so that its result has one owner, and gets its attributes without being copied. `start` is
# the time of the first row of a ts.
decode <- function(generate, form, start = 1) {
  values <- generate(form$whole, form$frame)
  if (form$frame) {
    for (j in which(!vapply(form$prototypes, is_number, NA))) {
      values[[j]] <- decode_column(values[[j]], form$prototypes[[j]], column_label(form$names, j))
    }
    return(new_frame(values, form$names))
  }
  prototype <- form$prototypes[[1]]
  if (!is_number(prototype)) values <- decode_column(values, prototype, "the data")
  if (!form$vector) {
    dim(values) <- c(length(values) / length(form$prototypes), length(form$prototypes))
    if (!is.null(form$names)) dimnames(values) <- list(NULL, form$names)
  }
  if (!is.null(form$frequency) && length(values) > 0) {
    attr(values, "tsp") <- c(start, start + (NROW(values) - 1) / form$frequency, form$frequency)
    oldClass(values) <- oldClass(stats::ts(matrix(0, 1, NCOL(values))))
  }
  values
}

# A column's prototype, given trial values. Copula scale, and fractions in place of integers, are
# plain numbers; a column of categories that gets anything else but categories is refused,
# unless the model has no data, and so is only being loaded or created.
settle_prototype <- function(prototype, trial, observed, place) {
  inside <- function(values) all(values > 0 & values < 1, na.rm = TRUE)
  trial <- trial[!is.na(trial)]
  if (is_number(prototype)) {
    return(if (all(is_integer_value(trial))) prototype else double())
  }
  is_scaled <- length(trial) > 0 & inside(trial) & (is.null(observed) | !inside(observed))
  is_stray <- is_categorical(prototype) && !are_codes(trial, prototype)
  if (is_scaled || (is_stray && is.null(observed))) {
    return(double())
  }
  if (is_stray) check_codes(trial, prototype, place)
  prototype
}

is_integer_value <- function(values) abs(values) <= .Machine$integer.max & values == trunc(values)

# The form of what a fitted model generates, judged by a trial run. What that misses is caught
# when rows are generated, as is a series that fails on the way.
settle_form <- function(form, handle, data) {
  special <- which(!vapply(form$prototypes, identical, NA, double()))
  trial <- if (length(special) > 0) {
    stream <- .Call(C_stream_new, handle, "1", "0", "")
    tryCatch(generate_plain(stream, 1024L), copula_error = function(failure) NULL)
  }
  if (is.null(trial)) {
    return(form)
  }
  prototypes <- form$prototypes
  for (j in special) {
    prototypes[[j]] <- settle_prototype(
      prototypes[[j]], trial[, j], data[, j], column_label(form$names, j)
    )
  }
  # A matrix has one type.
  if (!form$frame && !identical(prototypes, form$prototypes)) prototypes[] <- list(double())
  new_form(prototypes, form$names, form$frame, form$vector, form$frequency)
}

# Rows from a stream's handle as a matrix of doubles, with categories as their codes.
generate_plain <- function(handle, n) {
  matrix(.Call(C_sample, handle, n, NULL, NULL, FALSE, FALSE), n, .Call(C_stream_dim, handle))
}

# Column names, made up where there are none.
names_or_default <- function(names, dim) {
  default <- paste0("V", seq_len(dim))
  if (is.null(names)) default else ifelse(is.na(names) | !nzchar(names), default, names)
}

form_names <- function(form) names_or_default(form$names, length(form$prototypes))
