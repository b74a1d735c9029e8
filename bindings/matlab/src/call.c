#include "call.h"

#include <stdarg.h>
#include <stdio.h>

#include "convert.h"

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
  if (!is_ascii(message)) {
    /* MATLAB would read these bytes in the locale's encoding. */
    mxArray *in[] = {mxCreateString(id), mxCreateString("%s"), from_text(message)};
    mexCallMATLAB(0, NULL, 3, in, "error");
  }
  mexErrMsgIdAndTxt(id, "%s", message);
}

void check(copula_status status) {
  if (status != COPULA_OK) fail(copula_status_name(status), "%s", copula_last_error());
}
