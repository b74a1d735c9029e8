/* Prints the seconds that C takes to allocate and fill a column-major matrix, on average.
 *
 *   fill MODEL_FILE ROWS TIMES
 */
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

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  copula_model *model;
  copula_stream *stream;
  check(copula_model_load(argv[1], &model));
  check(copula_stream_new(model, 1, 0, NULL, &stream));
  size_t rows = strtoul(argv[2], NULL, 10), count = rows * copula_model_dim(model);
  int times = atoi(argv[3]);
  double start = now();
  for (int round = 0; round < times; round++) {
    double *out = malloc(count * sizeof *out);
    check(copula_sample(stream, rows, COPULA_COL_MAJOR, out, count));
    free(out);
  }
  printf("%.9f\n", (now() - start) / times);
  copula_stream_free(stream);
  copula_model_free(model);
  return 0;
}
