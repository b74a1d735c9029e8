#include "call.h"

#include <stdarg.h>
#include <stdio.h>

#include "mex.h"

struct temporaries temporary;

void free_temporaries(void) {
  copula_model_free(temporary.model);
  copula_report_free(temporary.report);
  copula_table_free(temporary.table);
  temporary = (struct temporaries){NULL, NULL, NULL};
}

void fail(const char *kind, const char *format, ...) {
  char id[64], message[4096];
  va_list values;
  va_start(values, format);
  vsnprintf(message, sizeof message, format, values);
  va_end(values);
  snprintf(id, sizeof id, "copula:%s", kind);
  free_temporaries();
  mexErrMsgIdAndTxt(id, "%s", message);
}

void check(copula_status status) {
  if (status != COPULA_OK) fail(copula_status_name(status), "%s", copula_last_error());
}
