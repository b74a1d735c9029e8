/* The table of models that the tests of hosts and platforms share, and shorthands. Plain C99. */
#ifndef RECIPES_H
#define RECIPES_H

#include <math.h>

#include "check.h"

#define ROW COPULA_ROW_MAJOR
#define COL COPULA_COL_MAJOR
#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef struct {
  enum { FITTED, CREATED } origin;
  size_t dim;
  const char *options;
  size_t values_len;
  double values[9];
} recipe;

/* Every test of a host or a platform runs over these. A new kind of model adds a line. */
static const recipe recipes[] = {
    {FITTED, 3, "marginals=linear(-0.5,9.5),pwl,step", 0, {0}},
    {FITTED, 2, "window=2 k=edges(0.75,1.5),4 threads=2", 0, {0}},
    {CREATED, 2, "model=clayton theta=2", 0, {0}},
    {CREATED, 3, "model=gaussian marginals=normal(0,1),gamma(2,1),poisson(4)", 9, {1, 0.5, 0.2, 0.5, 1, 0.3, 0.2, 0.3, 1}},
    {CREATED, 2, "model=norta rho=0.5 marginals=poisson(3)", 0, {0}},
    {CREATED, 1, "model=ngar window=3 noise=normal(0,1)", 2, {0.4, 0.2}},
    {FITTED, 2, "model=best marginals=gamma,linear", 0, {0}},
    {CREATED, 1, "model=t nu=4 rho=0.5 window=2 marginals=normal(0,1)", 0, {0}},
    {CREATED, 2, "model=brownian step=0.5 scale=time", 0, {0}},
    {FITTED, 2, "model=mixture marginals=tails,discrete names=gap,size", 0, {0}},
    {FITTED, 2, "model=auto threads=2", 0, {0}},
    {FITTED, 2, "model=trees", 0, {0}},
    {FITTED, 2, "model=multiscale", 0, {0}},
    {FITTED, 1, "model=auto window=2", 0, {0}},
    {FITTED, 2, "model=gaussian window=2 period=4,12 missing=keep", 0, {0}},
    {FITTED, 2, "model=joe rotate=180 bootstrap=2 marginals=gev,student", 0, {0}},
    {CREATED, 2, "model=cvine spearman=0.4 marginals=genpareto(0,1,0.2),poisson(3)", 0, {0}},
    {FITTED, 1, "model=tes", 0, {0}},
    {FITTED, 1, "model=bmap states=2", 0, {0}},
    {CREATED, 2, "model=bmap sizes=1,2", 3, {-3, 1, 2}},
};

/* The greatest dim and dim * window among them. */
enum { MAX_DIM = 3, MAX_WIDTH = 4 };
enum { DATA_ROWS = 120, PATH_BYTES = 4096 };

static inline void *allocate(size_t count, size_t size) {
  void *memory = calloc(count, size);
  CHECK(memory);
  return memory;
}

/* Rows of values in [0, 2) that depend on each other and on the row before. The caller frees them. */
static inline double *make_data(size_t rows, size_t dim) {
  double *data = allocate(rows * dim, sizeof *data), level = 0.5;
  uint32_t state = 1;
  for (size_t i = 0; i < rows * dim; i++) {
    state = state * 1664525u + 1013904223u;
    data[i] = level = level / 2 + state / 4294967296.0;
  }
  return data;
}

/* `data` has `rows` rows, which only a fitted model uses. */
static inline copula_status try_model(const recipe *r, const double *data, size_t rows, copula_model **out) {
  return r->origin == FITTED ? copula_fit(data, rows, r->dim, ROW, r->options, out)
                             : copula_create(r->dim, r->options, r->values, r->values_len, out);
}

static inline copula_model *make_model(const recipe *r) {
  double *data = make_data(DATA_ROWS, r->dim);
  copula_model *model;
  OK(try_model(r, data, DATA_ROWS, &model));
  CHECK(r->dim <= MAX_DIM && r->dim * copula_model_window(model) <= MAX_WIDTH);
  free(data);
  return model;
}

static inline copula_stream *make_stream(const copula_model *model, uint64_t id, const char *options) {
  copula_stream *stream;
  OK(copula_stream_new(model, 42, id, options, &stream));
  return stream;
}

/* The first rows of a new stream. The caller frees them. */
static inline double *first_rows(const copula_model *model, uint64_t id, const char *options, size_t rows) {
  size_t len = rows * copula_model_dim(model);
  double *out = allocate(len, sizeof *out);
  copula_stream *stream = make_stream(model, id, options);
  OK(copula_sample(stream, rows, ROW, out, len));
  copula_stream_free(stream);
  return out;
}

static inline int same(const double *a, const double *b, size_t len) {
  return memcmp(a, b, len * sizeof *a) == 0;
}

static inline const char *in_folder(char path[PATH_BYTES], const char *folder, const char *name) {
  CHECK(snprintf(path, PATH_BYTES, "%s/%s", folder, name) < PATH_BYTES);
  return path;
}

/* Runs a test for each recipe, and names the recipe in case it fails. */
static inline void for_each_recipe(const char *name, void (*test)(const recipe *)) {
  for (size_t i = 0; i < COUNT(recipes); i++) {
    printf("%s: %s\n", name, recipes[i].options);
    fflush(stdout);
    test(&recipes[i]);
  }
}

#endif
