/* Comparisons. A statistic is computed when it is asked for, which can take long. */
#include <stdlib.h>
#include <string.h>

#include "bridge.h"

static SEXP new_report(SEXP ingredients) {
  PROTECT(ingredients);
  SEXP recipe = PROTECT(Rf_PairToVectorList(ingredients));
  SEXP handle = PROTECT(new_handle(REPORT, recipe));
  report_of(handle);
  UNPROTECT(3);
  return handle;
}

SEXP r_compare(SEXP sample, SEXP generated, SEXP options) {
  return new_report(Rf_list3(sample, generated, options));
}

SEXP r_model_compare(SEXP model, SEXP data, SEXP seed, SEXP id, SEXP options) {
  return new_report(Rf_list5(data, model, options, seed, id));
}

/* Copies the statistic named in the task, or without a name the text. Asking for the
 * length would compute it twice, so the first try has room for most answers. */
static copula_status answer(task *work) {
  const char *name = work->text[0];
  copula_status status = COPULA_ERROR_BUFFER;
  work->count = 1 << 20;
  for (int attempt = 0; attempt < 2 && status == COPULA_ERROR_BUFFER; attempt++) {
    size_t room = work->count;
    free(work->result);
    work->result = malloc(room * (name ? sizeof(double) : 1));
    if (!work->result) {
      work->cause = "out of memory";
      return COPULA_ERROR_MEMORY;
    }
    if (name) status = copula_report_get(work->object, name, work->result, room, &work->count);
    else if (work->text[1]) status = copula_report_summary(work->object, work->result, room, &work->count);
    else status = copula_report_describe(work->object, work->result, room, &work->count);
  }
  return status;
}

static SEXP copy_answer(void *argument) {
  const task *work = argument;
  if (!work->text[0]) return utf8_string(work->result);
  SEXP values = Rf_allocVector(REALSXP, (R_xlen_t)work->count);
  if (work->count > 0) memcpy(REAL(values), work->result, work->count * sizeof(double));
  return values;
}

static SEXP ask(SEXP report, SEXP name, bool summary) {
  SEXP inputs = PROTECT(Rf_list2(report, name));
  task work = {answer, free, .object = report_of(report),
               .text = {name == R_NilValue ? NULL : text_of(name), summary ? "summary" : NULL},
               .doing = "comparing"};
  work = run_task(work, inputs);
  UNPROTECT(1);
  return R_ExecWithCleanup(copy_answer, &work, free, work.result);
}

SEXP r_report_get(SEXP report, SEXP name) { return ask(report, name, false); }
SEXP r_report_describe(SEXP report) { return ask(report, R_NilValue, false); }
SEXP r_report_summary(SEXP report) { return ask(report, R_NilValue, true); }

SEXP r_report_shape(SEXP report, SEXP name) {
  size_t shape[SHAPE_LEN], len;
  check(copula_report_shape(report_of(report), text_of(name), shape, SHAPE_LEN, &len));
  return shape_matrix(shape, len);
}

SEXP r_report_quantities(SEXP report) {
  size_t size;
  check(copula_report_quantities(report_of(report), NULL, 0, &size));
  char *text = R_alloc(size, 1);
  check(copula_report_quantities(report_of(report), text, size, NULL));
  return utf8_string(text);
}
