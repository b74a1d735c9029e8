# R arguments to the library's option string. The library alone knows the keys and values.

# `columns` has the data's column names, by which a named list is put in order.
option_string <- function(options, columns = NULL) {
  keys <- if (is.null(names(options))) character(length(options)) else names(options)
  pairs <- Map(option_pair, keys, options, MoreArgs = list(columns = columns))
  paste(unlist(pairs), collapse = " ")
}

option_pair <- function(key, value, columns) {
  if (is.null(value)) {
    return(NULL)
  }
  if (nzchar(key)) {
    terms <- option_terms(in_column_order(value, key, columns), key)
    return(paste0(as_utf8(key), "=", paste(terms, collapse = ",")))
  }
  if (!is.character(value) || anyNA(value)) {
    fail("option", "an option needs a name, as in window = 2, or must be a string: \"window=2\"")
  }
  as_utf8(value)
}

in_column_order <- function(value, key, columns) {
  given <- names(value)
  # The name on a single value is mostly left over from computing it.
  incidental <- length(value) == 1 && !any(given %in% columns)
  if (is.null(columns) || is.null(given) || incidental) {
    return(value)
  }
  if (!setequal(given, columns) || anyDuplicated(given)) {
    fail("option", "option ", key, " has names, so it must name each column: ", listing(columns))
  }
  value[match(columns, given)]
}

option_terms <- function(value, key) {
  if (length(value) == 0) fail("option", "option ", key, " is empty")
  if (is.matrix(value)) value <- t(value)
  if (is.list(value)) {
    return(unlist(lapply(value, option_terms, key)))
  }
  if (is.atomic(value) && anyNA(value)) fail("option", "option ", key, " has a missing value")
  option_words(value, key)
}

option_words <- function(value, key) {
  if (is.numeric(value)) {
    sprintf("%.17g", as.double(value))
  } else if (is.logical(value)) {
    ifelse(value, "yes", "no")
  } else if (is.character(value) || is.factor(value)) {
    as_utf8(as.character(value))
  } else {
    fail("option", "option ", key, " takes numbers, words or logical values, not ", class(value)[1])
  }
}

# A name as an option's word, which may hold spaces, commas and parentheses.
quoted <- function(names) sprintf("\"%s\"", gsub("\"", "\"\"", names, fixed = TRUE))

# The user's option string after what R knows of the data: its columns' names, and other options.
with_defaults <- function(options, names, ...) {
  known <- list(names = if (length(names) > 0) quoted(substr(as_names(names), 1, 250)), ...)
  paste0("defaults(", option_string(known), ")", options)
}

has_option <- function(options, key, words) {
  grepl(sprintf("(^|\\s)%s\\s*=\\s*\"?(%s)", key, words), options, ignore.case = TRUE)
}

listing <- function(words) toString(words, width = 200)
