/* Streams and generating. A handle's checkpoint is renewed after each call that succeeds. */
#include <errno.h>
#include <stdlib.h>

#include "bridge.h"

static uint64_t u64_of(SEXP digits, const char *too_large) {
  const char *text = text_of(digits);
  errno = 0;
  uint64_t number = strtoull(text, NULL, 10);
  if (errno) fail(COPULA_ERROR_ARGUMENT, too_large);
  return number;
}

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
  check(copula_stream_new(model_of(model), u64_of(seed, "seed must be below 2^64"),
                          u64_of(id, "stream_id must be below 2^64"), text_of(options), &stream));
  hold(handle, stream);
  record_stream(handle, stream);
  UNPROTECT(1);
  return handle;
}

SEXP r_stream_from_bytes(SEXP model, SEXP bytes) {
  SEXP handle = PROTECT(new_stream(bytes, model));
  stream_of(handle);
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

/* A call in progress. It takes the stream out of its handle and puts it back on success. After a
 * failure or an interrupt the handle is empty, and so goes on from its last checkpoint. */
typedef struct {
  SEXP handle, whole, as_list;
  copula_stream *stream;
  const double *given;
  source from;
} draw;

static SEXP draw_rows(void *argument) {
  draw *self = argument;
  SEXP rows = PROTECT(gather(&self->from, self->whole, self->as_list));
  record_stream(self->handle, self->stream);
  hold(self->handle, self->stream);
  self->stream = NULL;
  UNPROTECT(1);
  return rows;
}

static void end_draw(void *argument) { copula_stream_free(((draw *)argument)->stream); }

static SEXP run_draw(draw self) {
  self.stream = stream_of(self.handle);
  self.from.context = &self;
  self.from.dim = self.from.width = copula_stream_dim(self.stream);
  R_ClearExternalPtr(self.handle);
  return R_ExecWithCleanup(draw_rows, &self, end_draw, &self);
}

static copula_status generate(const draw *self, copula_stream *stream, size_t rows, double *out) {
  size_t dim = self->from.dim;
  if (!self->given) return copula_sample(stream, rows, COPULA_COL_MAJOR, out, rows * dim);
  return copula_sample_given(stream, self->given, dim, rows, COPULA_COL_MAJOR, out, rows * dim);
}

static copula_status sample(void *context, size_t first, size_t rows, double *out) {
  const draw *self = context;
  copula_status status = generate(self, self->stream, rows, out);
  if (status == COPULA_OK || first == 0) return status;
  /* The message counts rows from the piece's start. Fail again from the checkpoint, for the true
   * row, and leave the handle empty whatever comes of that. */
  double *unused = (double *)R_alloc((first + rows) * self->from.dim, sizeof *unused);
  copula_status again = generate(self, stream_of(self->handle), first + rows, unused);
  hold(self->handle, NULL);
  return again == COPULA_OK ? status : again;
}

SEXP r_sample(SEXP stream, SEXP rows, SEXP given, SEXP whole, SEXP as_list) {
  draw self = {stream, whole, as_list, .from = {sample, .rows = count_of(rows), .first_piece = 256}};
  if (given != R_NilValue) {
    matrix row = matrix_of(given);
    if (row.rows != 1 || row.dim != copula_stream_dim(stream_of(stream)))
      fail(COPULA_ERROR_ARGUMENT, "given must have one value for each column");
    self.given = row.values;
    self.from.first_piece = 16;
  }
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
  check(copula_ts_reset(stream, past.values, past.rows, COPULA_COL_MAJOR));
  record_stream(handle, stream);
  return R_NilValue;
}
