/* Reads a table, writes a generated one like it, and prints how the two compare.
 *
 *   imitate IN OUT [FIT_OPTIONS [READ_OPTIONS [ROWS]]]
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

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

int main(int argc, char **argv) {
  static char text[1 << 15];
  copula_table *table;
  copula_model *model;
  copula_stream *stream;
  copula_report *report;
  long count = argc > 5 ? atol(argv[5]) : 100000;
  if (argc < 3 || count < 2) {
    fprintf(stderr, "usage: imitate IN OUT [FIT_OPTIONS [READ_OPTIONS [ROWS]]]\n");
    return 2;
  }

  check(copula_table_read(argv[1], argc > 4 ? argv[4] : NULL, &table));
  const double *data = copula_table_data(table);
  size_t rows = copula_table_rows(table), dim = copula_table_dim(table), wanted = (size_t)count;
  check(copula_fit(data, rows, dim, COPULA_ROW_MAJOR, argc > 3 ? argv[3] : NULL, &model));
  check(copula_model_describe(model, text, sizeof text, NULL));
  printf("%s\n\n", text);

  double *generated = allocate(wanted, dim * sizeof *generated);
  check(copula_stream_new(model, 1, 0, NULL, &stream));
  check(copula_sample(stream, wanted, COPULA_ROW_MAJOR, generated, wanted * dim));
  const char **names = allocate(dim, sizeof *names);
  for (size_t c = 0; c < dim; c++) {
    names[c] = copula_table_name(table, c);
    if (*names[c]) printf("column %zu is %s\n", c + 1, names[c]);
  }
  check(copula_table_write(argv[2], generated, wanted, dim, COPULA_ROW_MAJOR, names, NULL));

  /* Compare with the rows that were fitted: under missing=drop, those without a NaN. */
  double *complete = allocate(rows, dim * sizeof *complete);
  size_t kept = 0;
  for (size_t r = 0, c; r < rows; r++, kept += c == dim)
    for (c = 0; c < dim && !isnan(data[r * dim + c]); c++) complete[kept * dim + c] = data[r * dim + c];
  check(copula_compare(complete, kept, generated, wanted, dim, COPULA_ROW_MAJOR, NULL, &report));
  check(copula_report_describe(report, text, sizeof text, NULL));
  printf("\n%s\n\nwrote %zu rows to %s\n", text, wanted, argv[2]);

  free(complete);
  free(names);
  free(generated);
  copula_report_free(report);
  copula_stream_free(stream);
  copula_model_free(model);
  copula_table_free(table);
  return 0;
}
