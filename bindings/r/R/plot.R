# The sample beside generated rows.
#
# `sides` is a list of matrices, "Sample" (if there is one) and "Generated". An *axis* is one
# variable: its label, its prototype, and its values on each side.

side_colours <- c(Sample = "#1F5FA8", Generated = "#D1560F")

# Thinned evenly, since more points than this only make a blot.
most_points <- 5000

# Rows of panels on a page.
most_rows <- 5

new_axis <- function(sides, form, column, rows = identity, suffix = "") {
  values <- lapply(sides, function(side) {
    values <- rows(side[, column])
    values[round(seq(1, length(values), length.out = min(length(values), most_points)))]
  })
  label <- paste0(form_names(form)[column], suffix)
  list(label = label, prototype = form$prototypes[[column]], values = values)
}

in_copula_scale <- function(axis) {
  values <- lapply(axis$values, function(values) (rank(values) - 0.5) / length(values))
  list(label = paste(axis$label, "(rank)"), prototype = double(), values = values, limits = 0:1)
}

axis_limits <- function(axis) {
  range(axis$limits, unlist(axis$values)) + is_categorical(axis$prototype) * c(-0.4, 0.4)
}

draw_axis <- function(where, axis) {
  prototype <- axis$prototype
  if (is.logical(prototype)) {
    graphics::axis(where, 0:1, c("FALSE", "TRUE"))
  } else if (is_categorical(prototype)) {
    graphics::axis(where, seq_along(levels(prototype)), levels(prototype))
  } else {
    graphics::Axis(decode_column(axis_limits(axis), prototype), side = where)
  }
}

draw_scatter <- function(x, y, ...) {
  for (side in names(x$values)) {
    crowded <- max(lengths(x$values)) > 1000
    defaults <- list(
      xlim = axis_limits(x), ylim = axis_limits(y), xlab = x$label, ylab = y$label, main = side,
      pch = 16, cex = if (crowded) 0.4 else 0.8, axes = FALSE, frame.plot = TRUE,
      col = grDevices::adjustcolor(side_colours[[side]], if (crowded) 0.35 else 0.6)
    )
    points <- function(...) graphics::plot(x$values[[side]], y$values[[side]], ...)
    do.call(points, utils::modifyList(defaults, list(...)))
    draw_axis(1, x)
    draw_axis(2, y)
  }
}

draw_histograms <- function(x) {
  breaks <- pretty(range(unlist(x$values)), 20)
  if (is_categorical(x$prototype)) breaks <- seq(min(unlist(x$values)) - 0.5, max(breaks) + 1)
  bars <- lapply(x$values, graphics::hist, breaks = breaks, plot = FALSE)
  top <- max(vapply(bars, function(bar) max(bar$density), 0))
  for (side in names(bars)) {
    graphics::plot(
      bars[[side]],
      freq = FALSE, ylim = c(0, top), main = side, xlab = x$label, xaxt = "n",
      col = side_colours[[side]], border = "white"
    )
    draw_axis(1, x)
  }
}

draw_autocorrelations <- function(sides, column, label) {
  lags <- seq_len(min(20, vapply(sides, nrow, 0L) - 1))
  of_side <- function(side) stats::acf(side[, column], max(lags), plot = FALSE)$acf[-1]
  values <- lapply(sides, of_side)
  for (side in names(sides)) {
    graphics::plot(
      lags, values[[side]],
      type = "h", lwd = 3, lend = "butt", col = side_colours[[side]], main = side,
      ylim = range(-0.1, 0.1, unlist(values), finite = TRUE),
      xlab = paste("lag of", label), ylab = "autocorrelation"
    )
    graphics::abline(h = 0, col = "grey50")
  }
}

# The pairs of axes to scatter: columns with each other, or a single series with its past.
axis_pairs <- function(sides, form, columns, series) {
  if (length(columns) > 1) {
    axes <- lapply(columns, new_axis, sides = sides, form = form)
    return(utils::combn(axes, 2, simplify = FALSE))
  }
  if (!series) {
    return(list())
  }
  before <- new_axis(sides, form, columns, function(x) x[-length(x)], ", a step earlier")
  list(list(before, new_axis(sides, form, columns, function(x) x[-1])))
}

# Functions that each draw one panel for each side.
plot_views <- function(sides, form, columns, which, series, ...) {
  scatter <- function(pair, scale) function() draw_scatter(scale(pair[[1]]), scale(pair[[2]]), ...)
  lagged <- function(j) function() draw_autocorrelations(sides, j, form_names(form)[j])
  scales <- list(data = identity, copula = in_copula_scale)[intersect(which, c("data", "copula"))]
  pairs <- axis_pairs(sides, form, columns, series)
  views <- unlist(lapply(pairs, function(pair) lapply(scales, scatter, pair = pair)))
  if (length(pairs) == 0 && length(scales) > 0) {
    views <- list(function() draw_histograms(new_axis(sides, form, columns)))
  }
  c(views, if ("acf" %in% which) lapply(columns, lagged))
}

plot_columns <- function(columns, form) {
  names <- form_names(form)
  if (is.null(columns)) {
    return(seq_len(min(3, length(names))))
  }
  places <- match(columns, if (is.character(columns)) names else seq_along(names))
  if (length(places) == 0 || anyNA(places)) {
    fail("argument", "columns must be names or numbers of: ", listing(names))
  }
  places
}

plot_kinds <- function(which, series) {
  kinds <- c("data", "copula", "acf", "sums", "profile")
  if (is.null(which)) which <- if (series) kinds else kinds[1:2]
  if (length(which) == 0 || !all(which %in% kinds)) {
    fail("argument", "which must be among: ", listing(kinds))
  }
  which
}

# The rows to draw without a sample. A path on a grid of times ends with the grid.
default_rows <- function(model) {
  on_grid <- has(model, "times")
  if (on_grid) length(copula_model_get(model, "times")) else 1000
}

plot_sides <- function(model, sample, n, seed) {
  if (!is.null(sample)) model$data <- encode(sample, model$form, "sample")
  sample <- fitted_rows(model)
  if (is.null(n)) n <- if (is.null(sample)) default_rows(model) else nrow(sample)
  if (min(as_count(n, "n"), nrow(sample)) < 2) fail("argument", "a plot needs 2 rows or more")
  generated <- generate_plain(copula_stream(model, seed)$handle, n)
  generated <- generated[stats::complete.cases(generated), , drop = FALSE]
  if (nrow(generated) < 2) fail("argument", "a plot needs 2 generated rows without NA; raise n")
  c(if (!is.null(sample)) list(Sample = sample), list(Generated = generated))
}

# How many views to a row make the panels most nearly square on this device.
views_across <- function(views, sides) {
  size <- graphics::par("din")
  across <- seq_len(min(views, 6 / sides))
  rows <- pmin(ceiling(views / across), most_rows)
  which.min(abs(log(size[1] / (across * sides) / (size[2] / rows))))
}

plot.copula_model <- function(x, sample = NULL, columns = NULL, which = NULL, n = NULL,
                              seed = NULL, ...) {
  series <- copula_model_window(x) > 1
  columns <- plot_columns(columns, x$form)
  which <- plot_kinds(which, series)
  sides <- plot_sides(x, sample, n, seed)
  # Leaving rows out would put the sample out of phase.
  if (anyNA(if (is.null(sample)) x$data else sample)) which <- setdiff(which, "profile")
  form <- x$form
  if (form$vector) form$names <- "value"
  views <- c(
    plot_views(sides, form, columns, which, series, ...),
    time_views(x, sides, form_names(form), columns, which)
  )
  if (length(views) == 0) fail("argument", "there is nothing to draw: too few rows, or no period")

  across <- views_across(length(views), length(sides))
  rows <- ceiling(length(views) / across)
  before <- graphics::par(c("mfrow", "cex", "mex", "mar", "mgp", "tcl", "cex.main"))
  on.exit(graphics::par(before))
  graphics::par(
    mfrow = c(min(rows, most_rows), across * length(sides)),
    mar = c(3.2, 3.2, 1.8, 0.8), mgp = c(1.9, 0.6, 0), tcl = -0.3, cex.main = 1.05
  )
  if (rows > most_rows && grDevices::dev.interactive()) {
    asked <- grDevices::devAskNewPage(TRUE)
    on.exit(grDevices::devAskNewPage(asked), add = TRUE)
  }
  for (view in views) view()
  invisible(x)
}
