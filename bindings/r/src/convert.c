/* Failures to R conditions, and R values to C arguments. The R code has checked what users give;
 * the checks here keep a damaged object from reaching the library. */
#include <errno.h>
#include <stdlib.h>

#include "bridge.h"

SEXP utf8_string(const char *text) {
  SEXP chars = PROTECT(Rf_mkCharCE(text, CE_UTF8));
  SEXP string = Rf_ScalarString(chars);
  UNPROTECT(1);
  return string;
}

void fail(copula_status status, const char *message) {
  SEXP text = PROTECT(utf8_string(message));
  SEXP name = PROTECT(Rf_mkString(copula_status_name(status)));
  SEXP package = PROTECT(Rf_mkString("copulagen"));
  SEXP call = PROTECT(Rf_lang3(Rf_install("fail"), name, text));
  Rf_eval(call, R_FindNamespace(package));
  UNPROTECT(4);
  Rf_error("%s", CHAR(STRING_ELT(text, 0)));
}

void check(copula_status status) {
  if (status != COPULA_OK) fail(status, copula_last_error());
}

const char *text_of(SEXP string) {
  if (TYPEOF(string) != STRSXP || XLENGTH(string) != 1)
    fail(COPULA_ERROR_ARGUMENT, "one string is needed");
  return CHAR(STRING_ELT(string, 0));
}

const char **texts_of(SEXP strings) {
  if (TYPEOF(strings) != STRSXP) fail(COPULA_ERROR_ARGUMENT, "strings are needed");
  const char **texts = (const char **)R_alloc((size_t)XLENGTH(strings) + 1, sizeof *texts);
  for (R_xlen_t i = 0; i < XLENGTH(strings); i++) texts[i] = CHAR(STRING_ELT(strings, i));
  return texts;
}

size_t count_of(SEXP number) {
  int count = Rf_asInteger(number);
  if (count < 0) fail(COPULA_ERROR_ARGUMENT, "a count is needed");
  return (size_t)count;
}

matrix matrix_of(SEXP x) {
  if (TYPEOF(x) != REALSXP || !Rf_isMatrix(x))
    fail(COPULA_ERROR_ARGUMENT, "a matrix of doubles is needed");
  /* R's address for no values need not be aligned. */
  static const double none = 0;
  return (matrix){XLENGTH(x) > 0 ? REAL_RO(x) : &none, (size_t)Rf_nrows(x), (size_t)Rf_ncols(x)};
}

SEXP shape_matrix(const size_t *shape, size_t len) {
  SEXP axes = Rf_allocMatrix(REALSXP, 2, (int)len / 2);
  for (size_t i = 0; i < len; i++) REAL(axes)[i] = (double)shape[i];
  return axes;
}

static uint64_t u64_of(SEXP digits, const char *too_large) {
  const char *text = text_of(digits);
  errno = 0;
  uint64_t number = strtoull(text, NULL, 10);
  if (errno) fail(COPULA_ERROR_ARGUMENT, too_large);
  return number;
}

stream_key key_of(SEXP seed, SEXP id) {
  return (stream_key){u64_of(seed, "seed must be below 2^64"), u64_of(id, "stream_id must be below 2^64")};
}
