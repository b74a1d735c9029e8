/* Fits the Old Faithful data as vectors and as a series, and generates from both. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "copula.h"

enum { DIM = 2, MAX_ROWS = 1000, GENERATED = 1000000, STATISTICS = 7 };

static void check(copula_status status) {
  if (status == COPULA_OK) return;
  fprintf(stderr, "error: %s\n", copula_last_error());
  exit(1);
}

static double mean(const double *x, size_t rows) {
  double sum = 0;
  for (size_t i = 0; i < rows; i++) sum += x[i * DIM];
  return sum / (double)rows;
}

static double covariance(const double *x, const double *y, size_t rows) {
  double mean_x = mean(x, rows), mean_y = mean(y, rows), sum = 0;
  for (size_t i = 0; i < rows; i++) sum += (x[i * DIM] - mean_x) * (y[i * DIM] - mean_y);
  return sum / (double)rows;
}

static double correlation(const double *x, const double *y, size_t rows) {
  return covariance(x, y, rows) / sqrt(covariance(x, x, rows) * covariance(y, y, rows));
}

static void summarise(const double *x, size_t rows, double out[STATISTICS]) {
  for (int column = 0; column < DIM; column++) {
    out[column] = mean(x + column, rows);
    out[2 + column] = sqrt(covariance(x + column, x + column, rows));
    out[5 + column] = correlation(x + column, x + column + DIM, rows - 1);
  }
  out[4] = correlation(x, x + 1, rows);
}

static void imitate(const double *data, size_t rows, const char *options, double out[STATISTICS]) {
  static double generated[GENERATED * DIM];
  char description[1024];
  copula_model *model;
  copula_stream *stream;
  check(copula_fit(data, rows, DIM, COPULA_ROW_MAJOR, options, &model));
  check(copula_model_describe(model, description, sizeof description, NULL));
  printf("%s\n\n", description);
  check(copula_stream_new(model, 42, 0, NULL, &stream));
  if (copula_model_window(model) == 1) {
    check(copula_sample(stream, GENERATED, COPULA_ROW_MAJOR, generated, GENERATED * DIM));
  } else {
    for (size_t i = 0; i < GENERATED; i++) check(copula_ts_step(stream, generated + i * DIM, DIM));
  }
  summarise(generated, GENERATED, out);
  copula_stream_free(stream);
  copula_model_free(model);
}

int main(int argc, char **argv) {
  static const char *names[STATISTICS] = {
      "mean of eruptions", "mean of waiting",    "sd of eruptions", "sd of waiting",
      "correlation",       "lag 1 of eruptions", "lag 1 of waiting"};
  static double data[MAX_ROWS * DIM];
  double sample[STATISTICS], vectors[STATISTICS], series[STATISTICS];
  size_t rows = 0;
  FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
  if (!file || fscanf(file, "%*[^\n]") == EOF) {
    fprintf(stderr, "usage: faithful data/faithful.csv\n");
    return 2;
  }
  while (rows < MAX_ROWS && fscanf(file, "%lf,%lf", data + rows * DIM, data + rows * DIM + 1) == DIM)
    rows++;
  fclose(file);

  imitate(data, rows, NULL, vectors);
  imitate(data, rows, "window=2", series);
  summarise(data, rows, sample);
  printf("%-20s %9s %9s %9s\n", "", "sample", "vectors", "series");
  for (int i = 0; i < STATISTICS; i++)
    printf("%-20s %9.3f %9.3f %9.3f\n", names[i], sample[i], vectors[i], series[i]);
  return 0;
}
