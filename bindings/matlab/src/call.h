/* The end of a call. An error leaves a MEX function without unwinding it, so the library's objects
 * that a call makes for itself are kept here, where every way out frees them. */
#ifndef CALL_H
#define CALL_H

#include "copula.h"

struct temporaries {
  copula_model *model;
  copula_report *report;
  copula_table *table;
};

extern struct temporaries temporary;

void free_temporaries(void);

/* Raises the error copula:KIND. It does not return. Sizes go as %.0f, since MinGW's printf may lack
 * the z. */
#ifdef __GNUC__
__attribute__((format(printf, 2, 3)))
#endif
void fail(const char *kind, const char *format, ...);

/* Raises the library's last error, unless `status` is COPULA_OK. */
void check(copula_status status);

#endif
