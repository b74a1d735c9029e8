/* Tables in text files. */
#include "bridge.h"

static copula_status read_table(task *work) {
  copula_table *table = NULL;
  copula_status status = copula_table_read(work->text[0], work->text[1], &table);
  work->result = table;
  return status;
}

static void discard_table(void *table) { copula_table_free(table); }

static void attach_text(SEXP to, const char *attribute, const copula_table *table,
                        copula_status (*ask)(const copula_table *, char *, size_t, size_t *)) {
  size_t size;
  check(ask(table, NULL, 0, &size));
  char *text = R_alloc(size, 1);
  check(ask(table, text, size, NULL));
  SEXP name = Rf_install(attribute), value = PROTECT(utf8_string(text));
  Rf_setAttrib(to, name, value);
  UNPROTECT(1);
}

/* A named list of columns, with NA for a missing value, and the table's warning and types as attributes. */
SEXP r_table_read(SEXP path, SEXP options) {
  SEXP inputs = PROTECT(Rf_list2(path, options));
  SEXP handle = PROTECT(new_handle(TABLE, R_NilValue));
  adopt(handle, (task){read_table, discard_table, .text = {text_of(path), text_of(options)}}, inputs);
  const copula_table *table = R_ExternalPtrAddr(handle);
  const double *data = copula_table_data(table);
  size_t rows = copula_table_rows(table), dim = copula_table_dim(table);

  SEXP columns = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)dim));
  SEXP names = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)dim));
  for (size_t c = 0; c < dim; c++) {
    R_CheckUserInterrupt();
    SET_STRING_ELT(names, (R_xlen_t)c, Rf_mkCharCE(copula_table_name(table, c), CE_UTF8));
    double *out = REAL(SET_VECTOR_ELT(columns, (R_xlen_t)c, Rf_allocVector(REALSXP, (R_xlen_t)rows)));
    for (size_t r = 0; r < rows; r++) out[r] = ISNAN(data[r * dim + c]) ? NA_REAL : data[r * dim + c];
  }
  Rf_setAttrib(columns, R_NamesSymbol, names);
  attach_text(columns, "warning", table, copula_table_warning);
  attach_text(columns, "types", table, copula_table_types);
  hold(handle, NULL);
  UNPROTECT(4);
  return columns;
}

/* Not a job: an abandoned write would replace the file at some later time. */
SEXP r_table_write(SEXP path, SEXP data, SEXP names, SEXP options) {
  matrix table = matrix_of(data);
  const char **texts = NULL;
  if (names != R_NilValue) {
    if ((size_t)Rf_xlength(names) != table.dim) fail(COPULA_ERROR_ARGUMENT, "each column needs one name");
    texts = texts_of(names);
  }
  check(copula_table_write(text_of(path), table.values, table.rows, table.dim, COPULA_COL_MAJOR,
                           texts, text_of(options)));
  return R_NilValue;
}
