/* The C API's own numbers, for the wrappers' tests to compare with. It works row-major, where they
 * work column-major, and prints one row a line.
 *
 *   jobs TABLE FIT_OPTIONS SEED STREAM_ID STREAM_OPTIONS ROWS JOB
 *
 * JOB is sample, given (the first column is the table's first value), history (the table),
 * transform, cdf, pdf or log_pdf (at the points whose i-th value is (i mod 97 + 0.5) / 97). */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "copula.h"

static void check(copula_status status) {
  if (status == COPULA_OK) return;
  fprintf(stderr, "%s\n", copula_last_error());
  exit(1);
}

int main(int argc, char **argv) {
  if (argc != 8) return 2;
  const copula_layout layout = COPULA_ROW_MAJOR;
  const char *job = argv[7];
  copula_table *table;
  copula_model *model;
  copula_stream *stream;
  check(copula_table_read(argv[1], NULL, &table));
  const double *data = copula_table_data(table);
  size_t dim = copula_table_dim(table), rows = strtoul(argv[6], NULL, 10), columns = dim;
  check(copula_fit(data, copula_table_rows(table), dim, layout, argv[2], &model));
  check(copula_stream_new(model, strtoull(argv[3], NULL, 10), strtoull(argv[4], NULL, 10), argv[5],
                          &stream));

  size_t count = rows * dim * copula_model_window(model);
  double *in = malloc(count * sizeof *in), *out = malloc(count * sizeof *out);
  if (!in || !out) return 1;
  for (size_t i = 0; i < count; i++) in[i] = ((double)(i % 97) + 0.5) / 97;
  if (!strcmp(job, "sample")) {
    check(copula_sample(stream, rows, layout, out, count));
  } else if (!strcmp(job, "history")) {
    check(copula_ts_reset(stream, data, copula_table_rows(table), layout));
    check(copula_sample(stream, rows, layout, out, count));
  } else if (!strcmp(job, "given")) {
    for (size_t i = 0; i < dim; i++) in[i] = i == 0 ? data[0] : NAN;
    check(copula_sample_given(stream, in, dim, rows, layout, out, count));
  } else if (!strcmp(job, "transform")) {
    columns = count / rows;
    check(copula_transform(model, in, rows, layout, out, count));
  } else {
    columns = 1;
    if (!strcmp(job, "cdf")) check(copula_cdf(model, in, rows, layout, out, count));
    else if (!strcmp(job, "pdf")) check(copula_pdf(model, in, rows, layout, out, count));
    else if (!strcmp(job, "log_pdf")) check(copula_log_pdf(model, in, rows, layout, out, count));
    else return 2;
  }
  for (size_t i = 0; i < rows * columns; i++)
    printf("%.17g%c", out[i], (i + 1) % columns ? ' ' : '\n');

  free(in);
  free(out);
  copula_stream_free(stream);
  copula_model_free(model);
  copula_table_free(table);
  return 0;
}
