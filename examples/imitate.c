/* Reads a table, writes a generated one like it, and prints how the two compare.
 *
 *   imitate IN OUT [FIT_OPTIONS [READ_OPTIONS [ROWS]]]
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "copula.h"

static void check(copula_status status) {
  if (status == COPULA_OK) return;
  fprintf(stderr, "error: %s\n", copula_last_error());
  exit(1);
}

static void *allocate(size_t count, size_t size) {
  void *memory = calloc(count, size);
  if (memory) return memory;
  fprintf(stderr, "error: out of memory\n");
  exit(1);
}

/* A user's options after defaults, which they override. The caller frees it. */
static char *with_defaults(const char *defaults, const char *options) {
  char *both = allocate(strlen(defaults) + strlen(options) + sizeof "defaults()", 1);
  sprintf(both, "defaults(%s)%s", defaults, options);
  return both;
}

/* One of the table's options as a default for `options`. The caller frees it. */
static char *with_table(copula_status (*copy)(const copula_table *, char *, size_t, size_t *),
                        const copula_table *table, const char *options) {
  size_t length;
  check(copy(table, NULL, 0, &length));
  char *option = allocate(length, 1);
  check(copy(table, option, length, NULL));
  char *both = with_defaults(option, options);
  free(option);
  return both;
}

int main(int argc, char **argv) {
  static char text[1 << 15];
  copula_table *table;
  copula_model *model;
  copula_stream *stream;
  copula_report *report = NULL;
  long count = argc > 5 ? atol(argv[5]) : 100000;
  if (argc < 3 || count < 2) {
    fprintf(stderr, "usage: imitate IN OUT [FIT_OPTIONS [READ_OPTIONS [ROWS]]]\n");
    return 2;
  }

  char *reading = with_defaults("text=convert", argc > 4 ? argv[4] : "");
  check(copula_table_read(argv[1], reading, &table));
  check(copula_table_warning(table, text, sizeof text, NULL));
  if (*text) printf("%s\n\n", text);
  const double *data = copula_table_data(table);
  size_t rows = copula_table_rows(table), dim = copula_table_dim(table), wanted = (size_t)count;

  /* The options `names` and `types` tell the model the columns' names, labels and times. */
  char *naming = with_table(copula_table_names, table, argc > 3 ? argv[3] : "model=auto missing=imitate");
  char *fitting = with_table(copula_table_types, table, naming);
  check(copula_fit(data, rows, dim, COPULA_ROW_MAJOR, fitting, &model));
  check(copula_model_describe(model, text, sizeof text, NULL));
  printf("%s\n\n", text);

  double *generated = allocate(wanted, dim * sizeof *generated);
  check(copula_stream_new(model, 1, 0, NULL, &stream));
  check(copula_sample(stream, wanted, COPULA_ROW_MAJOR, generated, wanted * dim));
  const char **names = allocate(dim, sizeof *names);
  for (size_t c = 0; c < dim; c++) names[c] = copula_table_name(table, c);
  char *writing = with_table(copula_table_types, table, "");
  check(copula_table_write(argv[2], generated, wanted, dim, COPULA_ROW_MAJOR, names, writing));

  snprintf(text, sizeof text, "rows=%zu", wanted);
  if (copula_model_compare(model, data, rows, COPULA_ROW_MAJOR, 1, 0, text, &report)) {
    printf("there is no comparison: %s\n", copula_last_error());
  } else {
    check(copula_report_describe(report, text, sizeof text, NULL));
    printf("%s\n\n", text);
    check(copula_report_summary(report, text, sizeof text, NULL));
    printf("%s\n", text);
  }
  printf("\nwrote %zu rows to %s\n", wanted, argv[2]);

  free(writing);
  free(fitting);
  free(naming);
  free(reading);
  free(names);
  free(generated);
  copula_report_free(report);
  copula_stream_free(stream);
  copula_model_free(model);
  copula_table_free(table);
  return 0;
}
