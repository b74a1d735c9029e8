/* Threads that share a model, and threads that share one stream. */
#include "host.h"

#include <pthread.h>

enum { THREADS = 4, ROWS = 60000, CHECKPOINT_BYTES = 1024 };

typedef struct {
  size_t index, dim;
  const copula_model *model;
  copula_stream *stream;
  double *rows;
} job;

static pthread_barrier_t start;

static void run(job *jobs, void *(*work)(void *)) {
  pthread_t threads[THREADS];
  CHECK(pthread_barrier_init(&start, NULL, THREADS) == 0);
  for (size_t i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, work, &jobs[i]) == 0);
  for (size_t i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
  pthread_barrier_destroy(&start);
}

/* A stream's first rows, with a transformed point in place of the last values. */
static double *rows_and_point(const copula_model *model, size_t id) {
  const double u[MAX_WIDTH] = {0.3, 0.6, 0.9, 0.2};
  double point[MAX_WIDTH] = {0}, *rows;
  copula_status status = copula_transform(model, u, 1, ROW, point, MAX_WIDTH);
  CHECK(status == COPULA_OK || status == COPULA_ERROR_UNSUPPORTED);
  rows = first_rows(model, id, NULL, ROWS);
  memcpy(rows + ROWS * copula_model_dim(model) - MAX_WIDTH, point, sizeof point);
  return rows;
}

static void *use_model(void *argument) {
  job *j = argument;
  char name[32];
  CHECK(*copula_last_error() == '\0');
  pthread_barrier_wait(&start);
  j->rows = rows_and_point(j->model, j->index);
  /* Each thread keeps its own last error. */
  snprintf(name, sizeof name, "thread%zu", j->index);
  FAILS(copula_model_get(j->model, name, NULL, 0, NULL), UNSUPPORTED, name);
  pthread_barrier_wait(&start);
  CHECK(strstr(copula_last_error(), name));
  return NULL;
}

/* The threads are the model's first users, so they also race for what it builds when first needed. */
static void sharing_a_model(const recipe *r) {
  copula_model *shared = make_model(r), *alone = make_model(r);
  job jobs[THREADS];
  for (size_t i = 0; i < THREADS; i++) jobs[i] = (job){i, r->dim, shared, NULL, NULL};
  run(jobs, use_model);
  for (size_t i = 0; i < THREADS; i++) {
    double *expected = rows_and_point(alone, i);
    CHECK(same(jobs[i].rows, expected, ROWS * r->dim));
    free(expected);
    free(jobs[i].rows);
  }
  copula_model_free(shared);
  copula_model_free(alone);
}

/* Takes ROWS rows, in steps with calls of many sizes and checkpoints between them. */
static void *use_stream(void *argument) {
  job *j = argument;
  char checkpoint[CHECKPOINT_BYTES];
  pthread_barrier_wait(&start);
  for (size_t row = 0, call = j->index; row < ROWS; call++) {
    size_t count = call % 499 == 0 ? 1 + call % 601 : 1;
    double *out = j->rows + row * j->dim;
    if (count > ROWS - row) count = ROWS - row;
    if (count == 1) OK(copula_ts_step(j->stream, out, j->dim));
    else OK(copula_sample(j->stream, count, ROW, out, count * j->dim));
    if (call % 1000 == 0) OK(copula_stream_to_bytes(j->stream, checkpoint, sizeof checkpoint, NULL));
    row += count;
  }
  return NULL;
}

static int by_bytes(const void *a, const void *b, void *size) { return memcmp(a, b, *(size_t *)size); }

/* Between them the threads get each of the stream's rows exactly once. */
static void sharing_a_stream(const recipe *r) {
  size_t total = THREADS * ROWS, row_bytes = r->dim * sizeof(double);
  copula_model *model = make_model(r);
  copula_stream *stream = make_stream(model, 0, NULL);
  double *expected = first_rows(model, 0, NULL, total + 1), *found = allocate(total + 1, row_bytes);
  job jobs[THREADS];
  for (size_t i = 0; i < THREADS; i++) jobs[i] = (job){i, r->dim, NULL, stream, found + i * ROWS * r->dim};
  run(jobs, use_stream);
  OK(copula_ts_step(stream, found + total * r->dim, r->dim));
  qsort_r(found, total, row_bytes, by_bytes, &row_bytes);
  qsort_r(expected, total, row_bytes, by_bytes, &row_bytes);
  CHECK(same(found, expected, (total + 1) * r->dim));
  free(found);
  free(expected);
  copula_stream_free(stream);
  copula_model_free(model);
}

int main(void) {
  for_each_recipe("threads share a model", sharing_a_model);
  for_each_recipe("threads share a stream", sharing_a_stream);
  return 0;
}
