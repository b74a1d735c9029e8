/* Streams and generating. A handle's checkpoint is renewed after each call that succeeds. */
#include <stdio.h>
#include <string.h>

#include "bridge.h"

static SEXP new_stream(SEXP checkpoint, SEXP model) {
  SEXP recipe = PROTECT(Rf_allocVector(VECSXP, 2));
  SET_VECTOR_ELT(recipe, 0, checkpoint);
  SET_VECTOR_ELT(recipe, 1, model);
  SEXP handle = new_handle(STREAM, recipe);
  UNPROTECT(1);
  return handle;
}

SEXP r_stream_new(SEXP model, SEXP seed, SEXP id, SEXP options) {
  SEXP handle = PROTECT(new_stream(R_NilValue, model));
  copula_stream *stream;
  stream_key key = key_of(seed, id);
  check(copula_stream_new(model_of(model), key.seed, key.id, text_of(options), &stream));
  hold(handle, stream);
  record_stream(handle, stream);
  UNPROTECT(1);
  return handle;
}

SEXP r_stream_to_bytes(SEXP stream) {
  stream_of(stream);
  return Rf_duplicate(VECTOR_ELT(R_ExternalPtrProtected(stream), 0));
}

SEXP r_stream_dim(SEXP stream) {
  return Rf_ScalarInteger((int)copula_stream_dim(stream_of(stream)));
}

SEXP r_stream_time(SEXP stream) {
  uint64_t time;
  check(copula_stream_time(stream_of(stream), &time));
  return Rf_ScalarReal((double)time);
}

/* A stream's warning, or NULL. One call of R's is many of the library's, so with bounds
 * `by_row` the row that the text names is counted from `first` on. */
static const char *warning_of(const copula_stream *stream, bool by_row, size_t first) {
  size_t size;
  unsigned long row;
  int rest = 0;
  check(copula_stream_warning(stream, NULL, 0, &size));
  if (size == 1) return NULL;
  char *text = R_alloc(size, 1);
  check(copula_stream_warning(stream, text, size, NULL));
  if (!by_row) return text;
  /* A piece of one row names none. */
  bool named = sscanf(text, "bounds: row %lu%n", &row, &rest) == 1;
  char *moved = R_alloc(size + 32, 1);
  if (named) snprintf(moved, size + 32, "bounds: row %lu%s", (unsigned long)first + row, text + rest);
  else snprintf(moved, size + 32, "bounds: row %lu,%s", (unsigned long)first + 1, strchr(text, ' '));
  return moved;
}

/* The handle keeps the warning of R's last call. */
static void keep_warning(SEXP handle, const char *text) {
  SEXP name = Rf_install("warning"), string = PROTECT(text ? utf8_string(text) : R_NilValue);
  Rf_setAttrib(handle, name, string);
  UNPROTECT(1);
}

SEXP r_stream_from_bytes(SEXP model, SEXP bytes) {
  SEXP handle = PROTECT(new_stream(bytes, model));
  const copula_stream *stream = stream_of(handle);
  keep_warning(handle, warning_of(stream, false, 0));
  record_stream(handle, stream);
  UNPROTECT(1);
  return handle;
}

SEXP r_stream_warning(SEXP stream) {
  stream_of(stream);
  SEXP text = Rf_getAttrib(stream, Rf_install("warning"));
  return text == R_NilValue ? Rf_mkString("") : text;
}

/* A call in progress. It takes the stream out of its handle and puts it back on success. After a
 * failure or an interrupt the handle is empty, and so goes on from its last checkpoint. */
typedef struct {
  SEXP handle, whole, as_list;
  copula_stream *stream;
  /* No bounds for plain rows, and `lower` alone for given values. */
  matrix lower, upper;
  /* Room for a piece of each, where every row has bounds of its own. */
  double *pieces;
  const char *warning;
  source from;
} draw;

static SEXP draw_rows(void *argument) {
  draw *self = argument;
  SEXP rows = PROTECT(gather(&self->from, self->whole, self->as_list));
  record_stream(self->handle, self->stream);
  hold(self->handle, self->stream);
  self->stream = NULL;
  if (self->warning) keep_warning(self->handle, self->warning);
  UNPROTECT(1);
  return rows;
}

static void end_draw(void *argument) { copula_stream_free(((draw *)argument)->stream); }

static SEXP run_draw(draw self) {
  self.stream = stream_of(self.handle);
  self.from.context = &self;
  self.from.dim = self.from.width = copula_stream_dim(self.stream);
  keep_warning(self.handle, NULL);
  R_ClearExternalPtr(self.handle);
  return R_ExecWithCleanup(draw_rows, &self, end_draw, &self);
}

/* Some rows of the bounds, as a matrix of their own in `room`. */
static const double *piece_of(matrix bounds, size_t first, size_t rows, double *room) {
  for (size_t c = 0; c < bounds.dim; c++)
    memcpy(room + c * rows, bounds.values + c * bounds.rows + first, rows * sizeof *room);
  return room;
}

/* `room` holds twice the values of `out`, if every row has bounds of its own. */
static copula_status generate(const draw *self, copula_stream *stream, size_t first, size_t rows,
                              double *room, double *out) {
  const double *lower = self->lower.values, *upper = self->upper.values;
  size_t dim = self->from.dim, len = rows * dim;
  if (!lower) return copula_sample(stream, rows, COPULA_COL_MAJOR, out, len);
  if (!upper) return copula_sample_given(stream, lower, dim, rows, COPULA_COL_MAJOR, out, len);
  if (room) {
    lower = piece_of(self->lower, first, rows, room);
    upper = piece_of(self->upper, first, rows, room + len);
  }
  return copula_sample_between(stream, lower, upper, room ? rows : 1, rows, COPULA_COL_MAJOR, out, len);
}

static double *new_room(const draw *self, size_t rows) {
  return self->lower.rows > 1 ? (double *)R_alloc(2 * rows * self->lower.dim, sizeof(double)) : NULL;
}

static copula_status sample(void *context, size_t first, size_t rows, double *out) {
  draw *self = context;
  if (first == 0) self->pieces = new_room(self, largest_piece(&self->from));
  copula_status status = generate(self, self->stream, first, rows, self->pieces, out);
  if (status == COPULA_OK && self->lower.values && !self->warning)
    self->warning = warning_of(self->stream, self->pieces != NULL, first);
  if (status == COPULA_OK || first == 0) return status;
  /* The message counts rows from the piece's start. Fail again from the checkpoint, for the true
   * row, and leave the handle empty whatever comes of that. */
  double *room = new_room(self, first + rows);
  double *unused = (double *)R_alloc((first + rows) * self->from.dim, sizeof *unused);
  copula_status again = generate(self, stream_of(self->handle), 0, first + rows, room, unused);
  hold(self->handle, NULL);
  return again == COPULA_OK ? status : again;
}

static matrix bounds_of(SEXP bounds, SEXP stream, size_t rows) {
  if (bounds == R_NilValue) return (matrix){NULL, 0, 0};
  matrix found = matrix_of(bounds);
  if ((found.rows != 1 && found.rows != rows) || found.dim != copula_stream_dim(stream_of(stream)))
    fail(COPULA_ERROR_ARGUMENT, "bounds need a value for each column, in 1 row or in n");
  return found;
}

SEXP r_sample(SEXP stream, SEXP rows, SEXP lower, SEXP upper, SEXP whole, SEXP as_list) {
  draw self = {stream, whole, as_list, .from = {sample, .rows = count_of(rows), .first_piece = 256}};
  self.lower = bounds_of(lower, stream, self.from.rows);
  self.upper = bounds_of(upper, stream, self.from.rows);
  if (self.lower.values && self.lower.rows != (self.upper.values ? self.upper.rows : 1))
    fail(COPULA_ERROR_ARGUMENT, "the bounds differ in their rows");
  if (self.lower.values && self.lower.rows == 0) self.lower.values = NULL;
  if (self.lower.values) self.from.first_piece = 16;
  return run_draw(self);
}

static copula_status step(void *context, size_t first, size_t rows, double *out) {
  const draw *self = context;
  (void)first;
  return copula_ts_step(self->stream, out, rows * self->from.dim);
}

SEXP r_ts_step(SEXP stream, SEXP whole, SEXP as_list) {
  return run_draw((draw){stream, whole, as_list, .from = {step, .rows = 1, .first_piece = 1}});
}

SEXP r_ts_reset(SEXP handle, SEXP history) {
  copula_stream *stream = stream_of(handle);
  matrix past = {NULL, 0, 0};
  if (history != R_NilValue) {
    past = matrix_of(history);
    if (past.dim != copula_stream_dim(stream))
      fail(COPULA_ERROR_ARGUMENT, "history must have the model's columns");
  }
  keep_warning(handle, NULL);
  check(copula_ts_reset(stream, past.values, past.rows, COPULA_COL_MAJOR));
  record_stream(handle, stream);
  keep_warning(handle, warning_of(stream, false, 0));
  return R_NilValue;
}
