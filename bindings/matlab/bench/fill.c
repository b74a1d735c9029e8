/* fill MODEL_FILE ROWS: prints the seconds that C takes to allocate a matrix and generate into it. */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "copula.h"

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void check(copula_status status) {
  if (status == COPULA_OK) return;
  fprintf(stderr, "%s\n", copula_last_error());
  exit(1);
}

static double time_fill(copula_stream *stream, size_t rows) {
  size_t count = rows * copula_stream_dim(stream);
  double start = now();
  double *out = malloc(count * sizeof *out);
  check(copula_sample(stream, rows, COPULA_COL_MAJOR, out, count));
  double seconds = now() - start;
  free(out);
  return seconds;
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  size_t rows = strtoul(argv[2], NULL, 10);
  copula_model *model;
  copula_stream *stream;
  check(copula_model_load(argv[1], &model));
  check(copula_stream_new(model, 1, 0, NULL, &stream));
  time_fill(stream, rows); /* to warm up */
  printf("%.9f\n", time_fill(stream, rows));
  copula_stream_free(stream);
  copula_model_free(model);
  return 0;
}
