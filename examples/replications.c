/* Replications of a simulation, shared among MPI ranks.
 *
 *   mpiexec -n 2 replications TABLE [FIT_OPTIONS [REPLICATIONS]]
 *
 * Rank 0 alone reads and fits the table, and broadcasts the model's bytes. A replication's stream
 * id is its own number and not its rank's, so the results are the same on any number of ranks.
 */
#include <limits.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#include "copula.h"

enum { SEED = 1, STEPS = 10000 };

/* Ends all ranks: the others would wait for this one for ever. */
static void fail(const char *message) {
  fprintf(stderr, "error: %s\n", message);
  MPI_Abort(MPI_COMM_WORLD, 1);
  exit(1);
}

static void check(copula_status status) {
  if (status != COPULA_OK) fail(copula_last_error());
}

static void *allocate(size_t count, size_t size) {
  void *memory = calloc(count, size);
  if (!memory) fail("out of memory");
  return memory;
}

/* Fits a table and returns the model's bytes, or says why not and returns NULL. */
static char *fit_to_bytes(const char *path, const char *options, size_t *len) {
  copula_table *table = NULL;
  copula_model *model = NULL;
  char warning[4096], *bytes = NULL;
  if (copula_table_read(path, NULL, &table) != COPULA_OK ||
      copula_fit(copula_table_data(table), copula_table_rows(table), copula_table_dim(table),
                 COPULA_ROW_MAJOR, options, &model) != COPULA_OK) {
    fprintf(stderr, "error: %s\n", copula_last_error());
  } else {
    check(copula_model_warning(model, warning, sizeof warning, NULL));
    if (*warning) fprintf(stderr, "warning: %s\n", warning);
    check(copula_model_to_bytes(model, NULL, 0, len));
    bytes = allocate(*len, 1);
    check(copula_model_to_bytes(model, bytes, *len, NULL));
  }
  copula_model_free(model);
  copula_table_free(table);
  return bytes;
}

/* Gives every rank the model that rank 0 fits, or NULL if that failed. */
static copula_model *shared_model(int rank, const char *path, const char *options) {
  size_t len = 0;
  char *bytes = rank == 0 ? fit_to_bytes(path, options, &len) : NULL;
  uint64_t total = len;
  copula_model *model;
  MPI_Bcast(&total, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
  if (total == 0) return NULL;
  if (rank != 0) bytes = allocate(total, 1);
  /* MPI counts in ints, and a model may be larger. */
  for (uint64_t sent = 0; sent < total; sent += INT_MAX)
    MPI_Bcast(bytes + sent, total - sent < INT_MAX ? (int)(total - sent) : INT_MAX, MPI_BYTE, 0, MPI_COMM_WORLD);
  check(copula_model_from_bytes(bytes, total, &model));
  free(bytes);
  return model;
}

/* One replication. Put your simulation here; this one averages the first column. */
static double replicate(const copula_model *model, uint64_t id) {
  size_t dim = copula_model_dim(model);
  double *row = allocate(dim, sizeof *row), sum = 0;
  copula_stream *stream;
  check(copula_stream_new(model, SEED, id, NULL, &stream));
  for (int step = 0; step < STEPS; step++) {
    check(copula_ts_step(stream, row, dim));
    sum += row[0];
  }
  copula_stream_free(stream);
  free(row);
  return sum / STEPS;
}

static void summarise(const double *results, int count) {
  double mean = 0, squares = 0;
  for (int id = 0; id < count; id++) {
    printf("replication %d: %.17g\n", id, results[id]);
    mean += results[id] / count;
  }
  for (int id = 0; id < count; id++) squares += (results[id] - mean) * (results[id] - mean);
  printf("mean %.17g, standard error %.2g\n", mean, sqrt(squares / (count - 1) / count));
}

static int run(int rank, int ranks, int argc, char **argv) {
  char *rest = "";
  long count = argc > 3 ? strtol(argv[3], &rest, 10) : 10;
  if (argc < 2 || argc > 4 || *rest || count < 2 || count > INT_MAX) {
    if (rank == 0) fprintf(stderr, "usage: replications TABLE [FIT_OPTIONS [REPLICATIONS, 2 or more]]\n");
    return 2;
  }
  copula_model *model = shared_model(rank, argv[1], argc > 2 ? argv[2] : NULL);
  if (!model) return 1;

  double *mine = allocate((size_t)count, sizeof *mine), *all = allocate((size_t)count, sizeof *all);
  long done = 0;
  for (long id = rank; id < count; id += ranks, done++) mine[id] = replicate(model, (uint64_t)id);
  fprintf(stderr, "rank %d of %d ran %ld\n", rank, ranks, done);
  /* Each slot is zero on all ranks but one, so this sum is exact. A sum of each rank's own results
   * would round differently for each number of ranks. */
  MPI_Reduce(mine, all, (int)count, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
  if (rank == 0) summarise(all, (int)count);

  free(all);
  free(mine);
  copula_model_free(model);
  return 0;
}

int main(int argc, char **argv) {
  int rank, ranks;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  int status = run(rank, ranks, argc, argv);
  MPI_Finalize();
  return status;
}
