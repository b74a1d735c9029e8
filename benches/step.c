/* copula_ts_step through the shared library, against the yardstick in the same run. */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "copula.h"

enum { ROWS = 4000, STEPS = 1000000, ROUNDS = 21 };

__extension__ typedef unsigned __int128 u128;

/* The yardstick: uniform doubles from PCG64 DXSM, one draw a value. */
__attribute__((noinline)) static void fill_uniform(double *out, size_t count, uint64_t seed) {
  const uint64_t multiplier = 0xda942042e4dd58b5u;
  u128 state = seed, increment = (u128)seed << 64 | 1;
  for (size_t i = 0; i < count; i++) {
    uint64_t high = (uint64_t)(state >> 64), low = (uint64_t)state | 1;
    state = state * multiplier + increment;
    high = (high ^ high >> 32) * multiplier;
    out[i] = (double)(int64_t)((high ^ high >> 48) * low >> 11) * 0x1p-53;
  }
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *times) {
  qsort(times, ROUNDS, sizeof *times, ascending);
  return times[ROUNDS / 2] * 1e9 / STEPS;
}

static void check(copula_status status) {
  if (status == COPULA_OK) return;
  fprintf(stderr, "%s\n", copula_last_error());
  exit(1);
}

/* Times the steps of a series fitted to `data`, and returns the nanoseconds of one. */
static double time_steps(const double *data, const char *options, const char *drawing) {
  static double out[STEPS];
  double uniform[ROUNDS], stepping[ROUNDS], buffered[ROUNDS];
  copula_model *model;
  copula_stream *stream;
  check(copula_fit(data, ROWS, 1, COPULA_ROW_MAJOR, options, &model));
  check(copula_stream_new(model, 1, 0, drawing, &stream));
  for (int round = 0; round < ROUNDS; round++) {
    double start = now();
    fill_uniform(out, STEPS, (uint64_t)round + 1);
    double middle = now();
    for (size_t i = 0; i < STEPS; i++) check(copula_ts_step(stream, out + i, 1));
    stepping[round] = now() - middle;
    uniform[round] = middle - start;
    /* As Steps in C++ does it. */
    double rows[256];
    start = now();
    for (size_t i = 0; i < STEPS; i++) {
      if (i % 256 == 0) check(copula_sample(stream, 256, COPULA_ROW_MAJOR, rows, 256));
      out[i] = rows[i % 256];
    }
    buffered[round] = now() - start;
  }
  copula_stream_free(stream);
  copula_model_free(model);
  double step = median(stepping), yardstick = median(uniform);
  printf("copula_ts_step, %s %s: %.2f ns, %.2f times the yardstick's %.2f ns; from a buffer %.2f times\n",
         options, drawing, step, step / yardstick, yardstick, median(buffered) / yardstick);
  return step;
}

int main(void) {
  static double data[ROWS];
  fill_uniform(data, ROWS, 12345);
  for (size_t i = 1; i < ROWS; i++) data[i] = 2 * data[i - 1] * (1 - data[i - 1]) + 0.5 * data[i];
  double empirical = time_steps(data, "window=2", "");
  time_steps(data, "window=2", "lock=off");
  const char *others[] = {"model=ngar window=3", "model=multiscale", "model=multiscale period=365.25"};
  for (size_t i = 0; i < sizeof others / sizeof *others; i++)
    printf("  that is %.2f empirical steps\n", time_steps(data, others[i], "") / empirical);
  return 0;
}
