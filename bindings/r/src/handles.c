/* Handles. R saves an external pointer without its address, but with the value that it protects.
 * That value is a recipe for the object, which is made again when the address is missing:
 *
 *   model    its bytes
 *   stream   list(checkpoint, model handle)
 *   report   list(sample, generated, options), or list(data, model handle, options, seed, id)
 *   table    none; it lives for one call
 */
#include <string.h>

#include "bridge.h"

static SEXP tag_of(kind kind) {
  static const char *const names[] = {"copula_model", "copula_stream", "copula_report",
                                      "copula_table"};
  return Rf_install(names[kind]);
}

static void free_object(kind kind, void *object) {
  switch (kind) {
    case MODEL: copula_model_free(object); break;
    case STREAM: copula_stream_free(object); break;
    case REPORT: copula_report_free(object); break;
    case TABLE: copula_table_free(object); break;
  }
}

void hold(SEXP handle, void *object) {
  for (kind kind = MODEL; kind <= TABLE; kind++)
    if (R_ExternalPtrTag(handle) == tag_of(kind)) free_object(kind, R_ExternalPtrAddr(handle));
  R_SetExternalPtrAddr(handle, object);
}

static void finalize(SEXP handle) { hold(handle, NULL); }

SEXP new_handle(kind kind, SEXP recipe) {
  SEXP handle = PROTECT(R_MakeExternalPtr(NULL, tag_of(kind), recipe));
  R_RegisterCFinalizer(handle, finalize);
  UNPROTECT(1);
  return handle;
}

static void require(bool sound) {
  if (!sound) fail(COPULA_ERROR_ARGUMENT, "the object is damaged, or was not made by copulagen");
}

/* Whether the object must be made from the recipe. A handle that was read has no finalizer yet. */
static bool is_empty(SEXP handle, kind kind) {
  require(TYPEOF(handle) == EXTPTRSXP && R_ExternalPtrTag(handle) == tag_of(kind));
  if (R_ExternalPtrAddr(handle)) return false;
  R_RegisterCFinalizer(handle, finalize);
  return true;
}

static SEXP ingredient(SEXP handle, R_xlen_t index) {
  SEXP recipe = R_ExternalPtrProtected(handle);
  require(TYPEOF(recipe) == VECSXP && index < XLENGTH(recipe));
  return VECTOR_ELT(recipe, index);
}

static copula_status read_model(task *work) {
  copula_model *model = NULL;
  copula_status status = copula_model_from_bytes(work->object, work->count, &model);
  work->result = model;
  return status;
}

void discard_model(void *model) { copula_model_free(model); }

copula_model *model_of(SEXP handle) {
  if (is_empty(handle, MODEL)) {
    SEXP bytes = R_ExternalPtrProtected(handle);
    require(TYPEOF(bytes) == RAWSXP);
    task work = {read_model, discard_model, .object = RAW(bytes), .count = (size_t)XLENGTH(bytes)};
    adopt(handle, work, bytes);
  }
  return R_ExternalPtrAddr(handle);
}

copula_stream *stream_of(SEXP handle) {
  if (is_empty(handle, STREAM)) {
    const copula_model *model = model_of(ingredient(handle, 1));
    SEXP bytes = ingredient(handle, 0);
    copula_stream *stream;
    require(TYPEOF(bytes) == RAWSXP);
    check(copula_stream_from_bytes(model, RAW(bytes), (size_t)XLENGTH(bytes), &stream));
    hold(handle, stream);
  }
  return R_ExternalPtrAddr(handle);
}

static copula_status compare(task *work) {
  matrix sample = work->data[0], generated = work->data[1];
  copula_report *report = NULL;
  copula_status status = copula_compare(sample.values, sample.rows, generated.values, generated.rows,
                                        sample.dim, COPULA_COL_MAJOR, work->text[0], &report);
  work->result = report;
  return status;
}

static copula_status compare_model(task *work) {
  matrix data = work->data[0];
  copula_report *report = NULL;
  copula_status status = copula_model_compare(work->object, data.values, data.rows, COPULA_COL_MAJOR,
                                              work->key.seed, work->key.id, work->text[0], &report);
  work->result = report;
  return status;
}

static void discard_report(void *report) { copula_report_free(report); }

copula_report *report_of(SEXP handle) {
  if (is_empty(handle, REPORT)) {
    SEXP other = ingredient(handle, 1);
    task work = {compare, discard_report, .text = {text_of(ingredient(handle, 2))},
                 .data = {matrix_of(ingredient(handle, 0))}, .doing = "comparing"};
    if (TYPEOF(other) == EXTPTRSXP) {
      work.run = compare_model;
      work.object = model_of(other);
      work.key = key_of(ingredient(handle, 3), ingredient(handle, 4));
      require(work.data[0].dim == copula_model_dim(work.object));
    } else {
      work.data[1] = matrix_of(other);
      require(work.data[0].dim == work.data[1].dim);
    }
    adopt(handle, work, handle);
  }
  return R_ExternalPtrAddr(handle);
}

void adopt(SEXP handle, task work, SEXP inputs) {
  void *object = run_task(work, inputs).result;
  /* A handler that ran during the wait may have filled the handle, and be using its object. */
  if (R_ExternalPtrAddr(handle)) work.discard(object);
  else R_SetExternalPtrAddr(handle, object);
}

void record_model(SEXP handle, const copula_model *model) {
  size_t size;
  check(copula_model_to_bytes(model, NULL, 0, &size));
  SEXP bytes = PROTECT(Rf_allocVector(RAWSXP, (R_xlen_t)size));
  check(copula_model_to_bytes(model, RAW(bytes), size, NULL));
  R_SetExternalPtrProtected(handle, bytes);
  UNPROTECT(1);
}

void record_stream(SEXP handle, const copula_stream *stream) {
  /* This runs after every step, and most checkpoints are small enough to need one call. */
  unsigned char small[1024];
  size_t size = 0;
  copula_status status = copula_stream_to_bytes(stream, small, sizeof small, &size);
  if (status != COPULA_ERROR_BUFFER) check(status);
  SEXP bytes = PROTECT(Rf_allocVector(RAWSXP, (R_xlen_t)size));
  if (status == COPULA_OK) memcpy(RAW(bytes), small, size);
  else check(copula_stream_to_bytes(stream, RAW(bytes), size, NULL));
  SET_VECTOR_ELT(R_ExternalPtrProtected(handle), 0, bytes);
  UNPROTECT(1);
}
