/* The core calls from C: results, and every way to get the arguments wrong. */
#include <math.h>

#include "check.h"

#define ROW COPULA_ROW_MAJOR
#define COL COPULA_COL_MAJOR

static const double by_row[] = {1, 10, 2, 20, 3, 30, 4, 40};
static const double by_column[] = {1, 2, 3, 4, 10, 20, 30, 40};

static void fitting(void) {
  copula_model *const untouched = (copula_model *)&untouched, *model = untouched;
  const double gap[] = {1, NAN, 3};
  FAILS(copula_fit(NULL, 4, 2, ROW, NULL, &model), NULL_POINTER, "data is NULL");
  FAILS(copula_fit(by_row, 4, 2, ROW, NULL, NULL), NULL_POINTER, "out is NULL");
  FAILS(copula_fit(by_row, 4, 2, 7, NULL, &model), ARGUMENT, "layout 7");
  FAILS(copula_fit(by_row, 0, 2, ROW, NULL, &model), DATA, "no rows");
  FAILS(copula_fit(by_row, 4, 0, ROW, NULL, &model), ARGUMENT, "dim is 0");
  FAILS(copula_fit(by_row, SIZE_MAX, 2, ROW, NULL, &model), LIMIT, "rows");
  FAILS(copula_fit(by_row, 4, SIZE_MAX, ROW, NULL, &model), LIMIT, "dim");
  FAILS(copula_fit(by_row, 4, 2, ROW, "k=\xff", &model), ARGUMENT, "UTF-8");
  FAILS(copula_fit(by_row, 4, 2, ROW, "kay=2", &model), OPTION, "valid keys");
  FAILS(copula_fit(gap, 3, 1, ROW, "", &model), DATA, "row 2, column 1 is NaN");
  CHECK(model == untouched);
}

static void asking(const copula_model *model) {
  double k[2] = {-1, -1};
  char text[512];
  size_t needed = 0;
  CHECK(copula_model_dim(model) == 2 && copula_model_window(model) == 1);
  CHECK(copula_model_dim(NULL) == 0 && copula_model_window(NULL) == 0);
  OK(copula_model_get(model, "k", NULL, 0, &needed));
  CHECK(needed == 2);
  FAILS(copula_model_get(model, "k", k, 1, &needed), BUFFER, "2 is needed");
  FAILS(copula_model_get(model, "k", NULL, 2, &needed), NULL_POINTER, "out");
  FAILS(copula_model_get(model, "k", NULL, 0, NULL), NULL_POINTER, "needed");
  FAILS(copula_model_get(model, NULL, k, 2, NULL), NULL_POINTER, "name");
  FAILS(copula_model_get(NULL, "k", k, 2, NULL), NULL_POINTER, "model");
  FAILS(copula_model_get(model, "nu", k, 2, NULL), UNSUPPORTED, "replay_share");
  CHECK(k[0] == -1);
  OK(copula_model_get(model, "k", k, 2, NULL));
  CHECK(k[0] == 4 && k[1] == 4);
  OK(copula_model_describe(model, text, sizeof text, &needed));
  CHECK(needed == strlen(text) + 1 && strstr(text, "empirical"));
  FAILS(copula_model_describe(model, text, needed - 1, NULL), BUFFER, "needed");
  OK(copula_model_quantities(model, text, sizeof text, NULL));
  CHECK(strstr(text, " k "));
  OK(copula_model_warning(model, text, sizeof text, NULL));
  CHECK(text[0] == 0);
}

static void evaluating(const copula_model *model) {
  double u[] = {0.1, 0.9, 0.2, 0.5}, out[2];
  OK(copula_cdf(model, u, 2, COL, out, 2));
  CHECK(fabs(out[0] - 0.08) < 1e-15 && out[1] == 0.5);
  OK(copula_pdf(model, u, 2, COL, out, 2));
  CHECK(out[0] == 4 && out[1] == 0);
  OK(copula_log_pdf(model, u, 2, COL, out, 2));
  CHECK(fabs(out[0] - log(4)) < 1e-15 && out[1] == -INFINITY);
  FAILS(copula_cdf(model, u, 1000000, ROW, out, 2), BUFFER, "need");
  FAILS(copula_pdf(model, NULL, 2, ROW, out, 2), NULL_POINTER, "u is NULL");
  FAILS(copula_log_pdf(NULL, u, 2, ROW, out, 2), NULL_POINTER, "model");
  FAILS(copula_transform(model, u, SIZE_MAX / 2, ROW, out, 2), LIMIT, "overflow");
  FAILS(copula_transform(model, u, 2, ROW, out, 2), BUFFER, "need 4");
  OK(copula_transform(model, u, 2, COL, u, 4));
  CHECK(u[0] == 1 && u[1] == 4 && u[2] == 10 && u[3] == 40);
}

static void generating(void) {
  copula_model *model;
  copula_stream *stream, *twin;
  double out[6] = {0}, row[2], given[] = {NAN, 30};
  OK(copula_fit(by_column, 4, 2, COL, "window=2 k=4", &model));
  FAILS(copula_stream_new(NULL, 1, 0, NULL, &stream), NULL_POINTER, "model");
  FAILS(copula_stream_new(model, 1, 0, NULL, NULL), NULL_POINTER, "out");
  FAILS(copula_stream_new(model, 1, 0, "draws=all", &stream), OPTION, "balanced");
  OK(copula_stream_new(model, 1, 0, NULL, &stream));
  OK(copula_stream_new(model, 1, 0, "threads=2", &twin));
  copula_model_free(model);
  CHECK(copula_stream_dim(stream) == 2 && copula_stream_dim(NULL) == 0);

  FAILS(copula_sample(NULL, 3, ROW, out, 6), NULL_POINTER, "stream");
  FAILS(copula_sample(stream, 3, ROW, NULL, 6), NULL_POINTER, "out");
  FAILS(copula_sample(stream, 3, -1, out, 6), ARGUMENT, "layout");
  FAILS(copula_sample(stream, 3, ROW, out, 5), BUFFER, "need 6");
  FAILS(copula_sample(stream, SIZE_MAX / 2 + 2, ROW, out, 6), LIMIT, "overflow");
  FAILS(copula_sample(stream, 3, ROW, out, SIZE_MAX), LIMIT, "overflow");
  FAILS(copula_ts_reset(NULL, NULL, 0, ROW), NULL_POINTER, "stream");
  FAILS(copula_ts_reset(stream, by_row, SIZE_MAX, ROW), LIMIT, "overflow");
  FAILS(copula_sample_given(stream, NULL, 2, 1, ROW, out, 6), NULL_POINTER, "given");
  FAILS(copula_sample_given(stream, given, 9999, 1, ROW, out, 6), ARGUMENT, "9999 values");
  CHECK(out[0] == 0);
  OK(copula_sample(stream, 0, ROW, NULL, 0));
  OK(copula_sample(stream, 3, COL, out, 6));
  for (int i = 0; i < 3; i++) {
    OK(copula_ts_step(twin, row, 2));
    CHECK(row[0] == out[i] && row[1] == out[3 + i] && row[1] == 10 * row[0]);
    FAILS(copula_ts_step(twin, row, 1), BUFFER, "need 2");
    FAILS(copula_ts_step(twin, NULL, 2), NULL_POINTER, "out");
    FAILS(copula_ts_step(NULL, row, 2), NULL_POINTER, "stream");
  }

  OK(copula_ts_reset(stream, by_column, 4, COL));
  OK(copula_ts_step(stream, row, 2));
  CHECK(row[0] == 1);
  OK(copula_ts_reset(stream, NULL, 0, ROW));
  OK(copula_sample_given(stream, given, 2, 1, ROW, given, 2));
  CHECK(given[0] == 3 && given[1] == 30);

  /* A table's gaps are filled in where they are. */
  double gaps[] = {2, NAN, NAN, 30, 99, NAN};
  char text[200];
  FAILS(copula_sample_between(stream, gaps, gaps, 2, 3, ROW, gaps, 6), ARGUMENT, "have 2 rows");
  OK(copula_sample_between(stream, gaps, gaps, 3, 3, ROW, gaps, 6));
  CHECK(gaps[1] == 20 && gaps[2] == 3 && gaps[4] == 99);
  OK(copula_stream_warning(stream, text, sizeof text, NULL));
  CHECK(strstr(text, "bounds: row "));
  OK(copula_ts_step(stream, row, 2));
  OK(copula_stream_warning(stream, text, sizeof text, NULL));
  CHECK(text[0] == 0);
  copula_stream_free(stream);
  copula_stream_free(twin);
}

int main(void) {
  copula_model *model;
  CHECK(copula_last_error()[0] == 0 && strchr(copula_version(), '.'));
  CHECK(!strcmp(copula_status_name(COPULA_ERROR_DATA), "data"));
  CHECK(!strcmp(copula_status_name(-5), "unknown"));
  fitting();
  OK(copula_fit(by_row, 4, 2, ROW, "k=4", &model));
  asking(model);
  evaluating(model);
  generating();
  copula_model_free(model);
  copula_model_free(NULL);
  copula_stream_free(NULL);
  return 0;
}
