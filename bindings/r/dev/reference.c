/* Writes the numbers that the C API gives for a table, as doubles, row after row.
 *
 *   reference TABLE FIT_OPTIONS SEED STREAM_ID STREAM_OPTIONS ROWS OUT
 *
 * They are: ROWS sampled rows; ROWS rows after a restart from the table's end; ROWS rows with the
 * first column given as the table's first value; and at ROWS points whose i-th number is
 * (i * 37 mod 101 + 0.5) / 101, the transform, cdf, pdf and log pdf.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "copula.h"

static void check(copula_status status) {
  if (status == COPULA_OK) return;
  fprintf(stderr, "%s\n", copula_last_error());
  exit(1);
}

static void put(copula_status status, const double *values, size_t count, FILE *file) {
  check(status);
  if (fwrite(values, sizeof *values, count, file) != count) exit(1);
}

int main(int argc, char **argv) {
  if (argc != 8) return 2;
  copula_table *table;
  copula_model *model;
  copula_stream *stream;
  const copula_layout by_row = COPULA_ROW_MAJOR;
  check(copula_table_read(argv[1], NULL, &table));
  const double *data = copula_table_data(table);
  size_t dim = copula_table_dim(table), rows = strtoul(argv[6], NULL, 10);
  check(copula_fit(data, copula_table_rows(table), dim, by_row, argv[2], &model));
  check(copula_stream_new(model, strtoull(argv[3], NULL, 10), strtoull(argv[4], NULL, 10), argv[5],
                          &stream));

  size_t count = rows * dim, size = count * copula_model_window(model);
  double *out = malloc(size * sizeof *out), *in = malloc(size * sizeof *in);
  FILE *file = fopen(argv[7], "wb");
  if (!out || !in || !file) return 1;
  put(copula_sample(stream, rows, by_row, out, size), out, count, file);
  check(copula_ts_reset(stream, data, copula_table_rows(table), by_row));
  put(copula_sample(stream, rows, by_row, out, size), out, count, file);
  for (size_t c = 0; c < dim; c++) in[c] = c == 0 ? data[0] : NAN;
  put(copula_sample_given(stream, in, dim, rows, by_row, out, size), out, count, file);
  for (size_t i = 0; i < size; i++) in[i] = ((double)(i * 37 % 101) + 0.5) / 101;
  put(copula_transform(model, in, rows, by_row, out, size), out, size, file);
  put(copula_cdf(model, in, rows, by_row, out, size), out, rows, file);
  put(copula_pdf(model, in, rows, by_row, out, size), out, rows, file);
  put(copula_log_pdf(model, in, rows, by_row, out, size), out, rows, file);

  free(in);
  free(out);
  copula_stream_free(stream);
  copula_model_free(model);
  copula_table_free(table);
  return fclose(file) != 0;
}
