/* Prints the rows that the C API generates, exactly, for other languages and builds to match.
 *
 *   reference_c TABLE FIT_OPTIONS SEED STREAM_ID ROWS [STREAM_OPTIONS]
 */
#include <copula.h>
#include <stdio.h>
#include <stdlib.h>

static void check(copula_status status) {
  if (status == COPULA_OK) return;
  fprintf(stderr, "error: %s\n", copula_last_error());
  exit(1);
}

int main(int argc, char **argv) {
  copula_table *table;
  copula_model *model;
  copula_stream *stream;
  if (argc < 6 || argc > 7) {
    fprintf(stderr, "usage: reference_c TABLE FIT_OPTIONS SEED STREAM_ID ROWS [STREAM_OPTIONS]\n");
    return 2;
  }
  check(copula_table_read(argv[1], NULL, &table));
  check(copula_fit(copula_table_data(table), copula_table_rows(table), copula_table_dim(table), COPULA_ROW_MAJOR,
                   argv[2], &model));
  check(copula_stream_new(model, strtoull(argv[3], NULL, 10), strtoull(argv[4], NULL, 10), argv[6], &stream));
  size_t rows = strtoul(argv[5], NULL, 10), dim = copula_model_dim(model);
  double *out = calloc(rows, dim * sizeof *out);
  check(copula_sample(stream, rows, COPULA_ROW_MAJOR, out, rows * dim));
  for (size_t i = 0; i < rows * dim; i++) printf("%.17g%c", out[i], (i + 1) % dim ? ' ' : '\n');
  free(out);
  copula_stream_free(stream);
  copula_model_free(model);
  copula_table_free(table);
  return 0;
}
