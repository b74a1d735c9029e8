/* Assertions for the C and C++ tests. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "copula.h"

static inline void check_at(int holds, const char *what, const char *file, int line) {
  if (holds) return;
  fprintf(stderr, "%s:%d: failed: %s\nlast error: %s\n", file, line, what, copula_last_error());
  exit(1);
}

#define CHECK(condition) check_at(!!(condition), #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == COPULA_OK)
/* The call fails with COPULA_ERROR_<kind>, and its message holds `words`. */
#define FAILS(call, kind, words) \
  CHECK((call) == COPULA_ERROR_##kind && strstr(copula_last_error(), words))

#endif
