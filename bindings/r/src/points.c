/* A model at points of the unit cube. */
#include <string.h>

#include "bridge.h"

typedef copula_status (*point_function)(const copula_model *, const double *, size_t, copula_layout,
                                        double *, size_t);

typedef struct {
  point_function function;
  const copula_model *model;
  matrix u;
  size_t results;
  double *piece;
} points;

static copula_status evaluate(void *context, size_t first, size_t rows, double *out) {
  const points *at = context;
  matrix u = at->u;
  for (size_t c = 0; c < u.dim && rows > 0; c++)
    memcpy(at->piece + c * rows, u.values + c * u.rows + first, rows * sizeof *at->piece);
  copula_status status =
      at->function(at->model, at->piece, rows, COPULA_COL_MAJOR, out, rows * at->results);
  if (status == COPULA_OK || first == 0) return status;
  /* The message counts rows from the piece's start. Have all of `u` refused, for the true row. */
  size_t count = u.rows * at->results;
  double *unused = (double *)R_alloc(count, sizeof *unused);
  check(at->function(at->model, u.values, u.rows, COPULA_COL_MAJOR, unused, count));
  return status;
}

static SEXP at_points(point_function function, SEXP model, SEXP u, SEXP whole, SEXP as_list) {
  points at = {function, model_of(model), matrix_of(u), 1, NULL};
  size_t width = copula_model_dim(at.model) * copula_model_window(at.model);
  if (at.u.dim != width) fail(COPULA_ERROR_ARGUMENT, "u must have dim * window columns");
  if (function == copula_transform) at.results = width;
  /* A point may take seconds, and an interrupt waits for its piece. */
  source from = {evaluate, &at, at.u.rows, at.results, .first_piece = 4, .width = width};
  at.piece = (double *)R_alloc(largest_piece(&from) * width + 1, sizeof *at.piece);
  return gather(&from, whole, as_list);
}

static SEXP value_at_points(point_function function, SEXP model, SEXP u) {
  SEXP no = PROTECT(Rf_ScalarLogical(FALSE));
  SEXP values = at_points(function, model, u, no, no);
  UNPROTECT(1);
  return values;
}

SEXP r_transform(SEXP model, SEXP u, SEXP whole, SEXP as_list) {
  return at_points(copula_transform, model, u, whole, as_list);
}

SEXP r_cdf(SEXP model, SEXP u) { return value_at_points(copula_cdf, model, u); }
SEXP r_pdf(SEXP model, SEXP u) { return value_at_points(copula_pdf, model, u); }
SEXP r_log_pdf(SEXP model, SEXP u) { return value_at_points(copula_log_pdf, model, u); }
