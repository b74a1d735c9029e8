/* Making models, saving them, and asking them things. */
#include "bridge.h"

/* The handle of the model that a task makes from up to three R values. */
static SEXP new_model(task work, SEXP first, SEXP second, SEXP third) {
  SEXP inputs = PROTECT(Rf_list3(first, second, third));
  SEXP handle = PROTECT(new_handle(MODEL, R_NilValue));
  adopt(handle, work, inputs);
  record_model(handle, model_of(handle));
  UNPROTECT(2);
  return handle;
}

static copula_status fit(task *work) {
  matrix data = work->data[0];
  copula_model *model = NULL;
  copula_status status =
      copula_fit(data.values, data.rows, data.dim, COPULA_COL_MAJOR, work->text[0], &model);
  work->result = model;
  /* The handle needs the model's bytes, which can take long too. The model keeps them until then. */
  return status == COPULA_OK ? copula_model_to_bytes(model, NULL, 0, &work->count) : status;
}

SEXP r_fit(SEXP data, SEXP options) {
  task work = {fit, discard_model, .text = {text_of(options)}, .data = {matrix_of(data)},
               .doing = "fitting"};
  return new_model(work, data, options, R_NilValue);
}

static copula_status create(task *work) {
  matrix values = work->data[0];
  size_t count = values.rows * values.dim;
  copula_model *model = NULL;
  copula_status status =
      copula_create(work->count, work->text[0], count ? values.values : NULL, count, &model);
  work->result = model;
  return status;
}

SEXP r_create(SEXP dim, SEXP options, SEXP values) {
  task work = {create, discard_model, .text = {text_of(options)}, .data = {matrix_of(values)},
               .count = count_of(dim), .doing = "creating"};
  return new_model(work, options, values, R_NilValue);
}

static copula_status load(task *work) {
  copula_model *model = NULL;
  copula_status status = copula_model_load(work->text[0], &model);
  work->result = model;
  return status;
}

SEXP r_model_load(SEXP path) {
  task work = {load, discard_model, .text = {text_of(path)}};
  return new_model(work, path, R_NilValue, R_NilValue);
}

static copula_status import(task *work) {
  copula_model *model = NULL;
  copula_status status = copula_pwl_import(work->text[0], work->text[1], work->text[2], &model);
  work->result = model;
  return status;
}

SEXP r_pwl_import(SEXP cop, SEXP emp, SEXP options) {
  task work = {import, discard_model, .text = {text_of(cop), text_of(emp), text_of(options)}};
  return new_model(work, cop, emp, options);
}

SEXP r_model_from_bytes(SEXP bytes) {
  SEXP handle = PROTECT(new_handle(MODEL, bytes));
  model_of(handle);
  UNPROTECT(1);
  return handle;
}

SEXP r_model_to_bytes(SEXP model) {
  model_of(model);
  return Rf_duplicate(R_ExternalPtrProtected(model));
}

SEXP r_model_save(SEXP model, SEXP path) {
  check(copula_model_save(model_of(model), text_of(path)));
  return R_NilValue;
}

SEXP r_pwl_export(SEXP model, SEXP cop, SEXP emp) {
  check(copula_pwl_export(model_of(model), text_of(cop), text_of(emp)));
  return R_NilValue;
}

SEXP r_model_dim(SEXP model) { return Rf_ScalarInteger((int)copula_model_dim(model_of(model))); }

SEXP r_model_window(SEXP model) {
  return Rf_ScalarInteger((int)copula_model_window(model_of(model)));
}

SEXP r_model_get(SEXP model, SEXP name) {
  size_t count;
  check(copula_model_get(model_of(model), text_of(name), NULL, 0, &count));
  SEXP values = PROTECT(Rf_allocVector(REALSXP, (R_xlen_t)count));
  if (count > 0) check(copula_model_get(model_of(model), text_of(name), REAL(values), count, NULL));
  UNPROTECT(1);
  return values;
}

SEXP r_model_shape(SEXP model, SEXP name) {
  size_t shape[SHAPE_LEN], len;
  check(copula_model_shape(model_of(model), text_of(name), shape, SHAPE_LEN, &len));
  return shape_matrix(shape, len);
}

static SEXP model_text(SEXP model,
                       copula_status (*ask)(const copula_model *, char *, size_t, size_t *)) {
  size_t size;
  check(ask(model_of(model), NULL, 0, &size));
  char *text = R_alloc(size, 1);
  check(ask(model_of(model), text, size, NULL));
  return utf8_string(text);
}

SEXP r_model_names(SEXP handle) {
  const copula_model *model = model_of(handle);
  size_t dim = copula_model_dim(model);
  SEXP names = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)dim));
  for (size_t column = 0; column < dim; column++) {
    char name[2001];
    check(copula_model_name(model, column, name, sizeof name, NULL));
    SET_STRING_ELT(names, (R_xlen_t)column, Rf_mkCharCE(name, CE_UTF8));
  }
  UNPROTECT(1);
  return names;
}

SEXP r_column_label(SEXP names, SEXP index) {
  size_t dim = (size_t)Rf_xlength(names);
  char label[512];
  check(copula_column_label(texts_of(names), dim, count_of(index) - 1, label, sizeof label, NULL));
  return utf8_string(label);
}

SEXP r_model_kind(SEXP model) { return model_text(model, copula_model_kind); }
SEXP r_model_types(SEXP model) { return model_text(model, copula_model_types); }
SEXP r_model_quantities(SEXP model) { return model_text(model, copula_model_quantities); }
SEXP r_model_describe(SEXP model) { return model_text(model, copula_model_describe); }
SEXP r_model_warning(SEXP model) { return model_text(model, copula_model_warning); }
