# Columns' prototypes to the library's option `types`, and back.

# Labels of more bytes than this in all would not fit an option string beside the other options.
most_label_bytes <- 2^23

# Labels as the library takes them: different, and in UTF-8.
as_labels <- function(levels) {
  levels[is.na(levels)] <- "NA"
  make.unique(iconv(as_utf8(levels), "UTF-8", "UTF-8", sub = "byte"))
}

type_of <- function(prototype, with_labels) {
  if (is_dated(prototype)) {
    return(if (inherits(prototype, "Date")) "date" else "time")
  }
  if (!is_categorical(prototype)) {
    return("number")
  }
  word <- if (is.ordered(prototype)) "ordered" else "category"
  if (!with_labels || length(levels(prototype)) == 0) {
    return(word)
  }
  paste0(word, "(", paste(quoted(as_labels(levels(prototype))), collapse = ","), ")")
}

# The option's entries; NULL if all columns are numbers.
types_of <- function(form, with_labels = label_bytes(form) <= most_label_bytes) {
  types <- vapply(form$prototypes, type_of, "", with_labels)
  if (any(types != "number")) types
}

label_bytes <- function(form) {
  sum(nchar(as.character(unlist(lapply(form$prototypes, levels))), "bytes", keepNA = FALSE) + 3)
}

prototype_for <- function(word, labels) {
  if (length(labels) > 0) {
    return(structure(integer(), levels = labels, class = c(if (word == "ordered") word, "factor")))
  }
  switch(word,
    date = .Date(double()),
    time = structure(.POSIXct(double(), "UTC"), on_wall = TRUE),
    double()
  )
}

# From the option as the library gives it, in which every label has quotes.
prototypes_in <- function(option, dim) {
  if (!nzchar(option)) {
    return(rep(list(double()), dim))
  }
  pieces <- strsplit(substring(option, nchar("types=") + 1, nchar(option)), "\"", fixed = TRUE)[[1]]
  is_inside <- seq_along(pieces) %% 2 == 0
  outside <- pieces[!is_inside]
  words <- regmatches(outside, gregexpr("[a-z]+", outside))
  # Nothing stands between the two quotes that mean one.
  starts <- nzchar(outside[-length(outside)])
  labels <- vapply(split(pieces[is_inside], cumsum(starts)), paste, "", collapse = "\"")
  column <- cumsum(lengths(words))[-length(outside)][starts]
  unname(Map(prototype_for, unlist(words), split(unname(labels), factor(column, seq_len(dim)))))
}

# A prototype with the attribute `on_wall` has the library see the clock on the wall of its time
# zone, and not the seconds since 1970 in UTC.
is_on_wall <- function(prototype) isTRUE(attr(prototype, "on_wall"))

is_utc <- function(x) isTRUE(attr(x, "tzone")[1] %in% c("UTC", "GMT"))

on_wall <- function(form) {
  for (j in seq_along(form$prototypes)) {
    prototype <- form$prototypes[[j]]
    if (inherits(prototype, "POSIXct") && !is_utc(prototype)) {
      attr(form$prototypes[[j]], "on_wall") <- TRUE
    }
  }
  form
}

# How far the clocks in the time zone of `like` are ahead of UTC at these times.
zone_offset <- function(seconds, like) {
  if (is_utc(like)) {
    return(0)
  }
  seconds <- floor(seconds)
  clock <- as.POSIXlt(.POSIXct(seconds, attr(like, "tzone")))
  wall <- 86400 * as.double(as.Date(clock)) + 3600 * clock$hour + 60 * clock$min + clock$sec
  ifelse(is.finite(wall), wall - seconds, 0)
}

to_wall <- function(seconds, like) seconds + zone_offset(seconds, like)

from_wall <- function(wall, like) wall - zone_offset(wall - zone_offset(wall, like), like)

# Dates, times or their numbers, for a column of either class.
encode_time <- function(x, prototype) {
  values <- as.double(x)
  if (inherits(prototype, "Date")) {
    return(if (inherits(x, "POSIXct")) to_wall(values, x) / 86400 else values)
  }
  if (inherits(x, "Date")) {
    return(if (is_on_wall(prototype)) 86400 * values else from_wall(86400 * values, prototype))
  }
  # A loaded model knows no time zone, so a time's own counts.
  like <- if (is_utc(prototype) && inherits(x, "POSIXct")) x else prototype
  if (is_on_wall(prototype)) to_wall(values, like) else values
}
