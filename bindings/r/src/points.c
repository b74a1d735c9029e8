/* A model at points of the unit cube. */
#include <string.h>

#include "bridge.h"

typedef copula_status (*point_function)(const copula_model *, const double *, size_t, copula_layout,
                                        double *, size_t);

/* The library's last digits differ between few points and many, and are settled from this many. */
enum { MANY = 1024 };
/* Points that take longer go in small pieces, or an interrupt would wait too long. */
static const double SLOW_SECONDS = 0.002;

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

/* A first try may build tables or meet a busy machine. */
static bool are_slow(points *at) {
  double *unused = (double *)R_alloc(at->results, sizeof *unused);
  for (int tries = 0; tries < 4; tries++) {
    double start = now();
    check(evaluate(at, 0, 1, unused));
    if (now() - start < SLOW_SECONDS) return false;
    R_CheckUserInterrupt();
  }
  return true;
}

static SEXP at_points(point_function function, SEXP model, SEXP u, SEXP whole, SEXP as_list) {
  points at = {function, model_of(model), matrix_of(u), 1, NULL};
  size_t width = copula_model_dim(at.model) * copula_model_window(at.model);
  if (at.u.dim != width) fail(COPULA_ERROR_ARGUMENT, "u must have dim * window columns");
  if (function == copula_transform) at.results = width;
  source from = {evaluate, &at, at.u.rows, at.results, .width = width};
  from.first_piece = from.least_piece = MANY;
  at.piece = (double *)R_alloc(largest_piece(&from) * width + 1, sizeof *at.piece);
  if (at.u.rows >= 32 && are_slow(&at)) {
    from.first_piece = 4;
    from.least_piece = 0;
  }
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
