/* Under a cap on the address space, work succeeds or is refused with COPULA_ERROR_MEMORY. Each job
 * runs in a child of its own under ever wider caps, from no room at all until it succeeds.
 * Usage: memory FOLDER */
#include "host.h"

#include <sys/mman.h>
#include <sys/stat.h>

enum { DONE = 0, REFUSED = 3 };
enum { ROWS = 20000, GENERATED = 140000, WIDE = 10000 };

/* What the jobs work on. It is all allocated before the cap is set. */
static const recipe *current;
static double *data, *out, *expected;
static char *long_options;
static char file[PATH_BYTES], other_file[PATH_BYTES];

/* Ends the child at its first refusal. */
#define TRY(call)                                                                \
  do {                                                                           \
    copula_status status = (call);                                               \
    if (status == COPULA_ERROR_MEMORY && strstr(copula_last_error(), "memory")) _exit(REFUSED); \
    CHECK(status == COPULA_OK || status == COPULA_ERROR_UNSUPPORTED);            \
  } while (0)

/* The sweep under way, in memory that its children share. */
static struct {
  const char *name;
  size_t room, step;
} *sweeping;

/* Waits for a child that ran under the present cap, and moves on to the next. */
static int widen_after(pid_t child) {
  int end = end_of(child);
  if (end != DONE && end != REFUSED) {
    fprintf(stderr, "%s: with room for %zu bytes, the child ended with %d\n", sweeping->name, sweeping->room, end);
    exit(1);
  }
  CHECK(sweeping->room < 1000 * sweeping->step);
  sweeping->room += sweeping->step;
  return end;
}

static void sweep(const char *name, void (*job)(void), size_t step) {
  pid_t child;
  sweeping->name = name, sweeping->room = 0, sweeping->step = step;
  do {
    if ((child = start_child()) == 0) {
      cap_memory(sweeping->room);
      job();
      _exit(DONE);
    }
  } while (widen_after(child) != DONE);
  /* Or the cap has tested nothing. */
  CHECK(sweeping->room > step);
}

/* Under the next cap, a job would do the same up to the allocation that failed. So where `may_fork` allows, a copy
 * of the process takes the refusal, and the job tries again under that cap. A fork copies no other thread. */
static int may_fork;

static int tries_again(void) {
  struct stat tasks;
  struct rlimit cap;
  pid_t child;
  /* The folder has two links, and one for each thread. */
  if (!may_fork || stat("/proc/self/task", &tasks) != 0 || tasks.st_nlink != 3) return 0;
  may_fork = 0;
  if ((child = start_child()) == 0) return 0;
  widen_after(child);
  CHECK(getrlimit(RLIMIT_AS, &cap) == 0);
  cap.rlim_cur += sweeping->step;
  CHECK(setrlimit(RLIMIT_AS, &cap) == 0);
  return may_fork = 1;
}

#define RETRYING(function, parameters, arguments)                     \
  void *__libc_##function parameters;                                 \
  void *function parameters {                                         \
    void *memory;                                                     \
    while (!(memory = __libc_##function arguments) && tries_again()); \
    return memory;                                                    \
  }
RETRYING(malloc, (size_t size), (size))
RETRYING(calloc, (size_t count, size_t size), (count, size))
RETRYING(realloc, (void *old, size_t size), (old, size))

static int fits_on_threads(void) { return strstr(current->options, "threads=") != NULL; }

static void generating(void) {
  const size_t dim = current->dim, len = GENERATED * dim;
  const double given[MAX_DIM] = {1, NAN, NAN}, u[MAX_WIDTH] = {0.3, 0.6, 0.9, 0.2};
  char text[4096];
  size_t bytes;
  copula_model *model;
  copula_stream *stream;
  /* A wider cap may start a fit's threads sooner, so such a fit starts anew for each. */
  may_fork = !fits_on_threads();
  TRY(try_model(current, data, ROWS, &model));
  TRY(copula_model_describe(model, text, sizeof text, NULL));
  /* A copy would share the open files. */
  may_fork = 0;
  TRY(copula_model_save(model, file));
  TRY(copula_model_load(file, &model));
  may_fork = 1;
  TRY(copula_stream_new(model, 42, 0, "threads=2", &stream));
  TRY(copula_sample(stream, GENERATED, ROW, out, len));
  CHECK(same(out, expected, len));
  TRY(copula_ts_reset(stream, expected, MAX_WIDTH, ROW));
  TRY(copula_sample_given(stream, given, dim, 100, ROW, out, len));
  /* Generated rows are bounds that the model can meet. */
  TRY(copula_sample_between(stream, expected, expected, 100, 100, ROW, out, len));
  TRY(copula_stream_warning(stream, text, sizeof text, NULL));
  TRY(copula_stream_to_bytes(stream, text, sizeof text, &bytes));
  TRY(copula_stream_from_bytes(model, text, bytes, &stream));
  TRY(copula_transform(model, u, 1, ROW, out, len));
  TRY(copula_pdf(model, u, 1, ROW, out, len));
  /* A created model needs next to nothing, but many streams of it do. */
  for (int i = 0; i < 20; i++) TRY(copula_stream_new(model, 42, i, NULL, &stream));
}

#define SURVIVES(call)                                                                            \
  do {                                                                                            \
    copula_status status = (call);                                                                \
    CHECK(status == COPULA_OK || status == COPULA_ERROR_MEMORY || status == COPULA_ERROR_UNSUPPORTED); \
  } while (0)

/* The host has taken the last byte itself. A stream that exists goes on stepping. */
static void exhausted(copula_model *model, copula_stream *stream) {
  const size_t dim = current->dim, len = GENERATED * dim;
  const double u[MAX_WIDTH] = {0.3, 0.6, 0.9, 0.2};
  char text[4096];
  static void *volatile taken;
  copula_model *other;
  copula_stream *second;
  copula_table *table;
  copula_report *report;
  cap_memory(0);
  for (size_t size = 2048; size > 0; size -= 8)
    do taken = malloc(size);
    while (taken);

  for (size_t row = 0; row < GENERATED; row++) OK(copula_ts_step(stream, out + row * dim, dim));
  CHECK(same(out, expected, len) && copula_model_dim(model) == dim);
  CHECK(copula_ts_step(stream, NULL, dim) != COPULA_OK && *copula_last_error());
  FAILS(try_model(current, data, ROWS, &other), MEMORY, "memory");
  FAILS(copula_stream_new(model, 1, 0, NULL, &second), MEMORY, "memory");
  FAILS(copula_model_load(file, &other), MEMORY, "memory");
  FAILS(copula_table_read(file, NULL, &table), MEMORY, "memory");
  FAILS(copula_compare(data, 9, data, 9, dim, ROW, NULL, &report), MEMORY, "memory");
  SURVIVES(copula_sample(stream, GENERATED, ROW, out, len));
  SURVIVES(copula_model_describe(model, text, sizeof text, NULL));
  SURVIVES(copula_model_get(model, "dim", out, len, NULL));
  SURVIVES(copula_model_save(model, file));
  SURVIVES(copula_table_write(file, data, 9, dim, ROW, NULL, NULL));
  SURVIVES(copula_stream_to_bytes(stream, text, sizeof text, NULL));
  SURVIVES(copula_ts_reset(stream, NULL, 0, ROW));
  SURVIVES(copula_cdf(model, u, 1, ROW, out, len));
  /* Freeing needs no memory, and gives some back. */
  copula_stream_free(stream);
  copula_model_free(model);
  CHECK((taken = malloc(1000)));
}

static void with_model(const recipe *r) {
  /* In a child, so that no job finds memory that an earlier one has freed. */
  pid_t child = start_child();
  current = r;
  if (child == 0) {
    copula_model *model;
    copula_stream *stream;
    OK(try_model(r, data, ROWS, &model));
    stream = make_stream(model, 0, NULL);
    OK(copula_sample(stream, GENERATED, ROW, expected, GENERATED * r->dim));
    exhausted(model, make_stream(model, 0, "threads=2"));
    _exit(DONE);
  }
  CHECK(end_of(child) == DONE);
  /* glibc's heap grows by 128 KB or more, so that step too refuses each growth. */
  sweep("generating", generating, fits_on_threads() ? 128 << 10 : 64 << 10);
}

static void reading(void) {
  copula_table *table;
  size_t needed;
  TRY(copula_table_read(file, "text=skip", &table));
  TRY(copula_table_names(table, NULL, 0, &needed));
}

static void comparing(void) {
  copula_report *report;
  size_t needed;
  TRY(copula_compare(data, ROWS, data, ROWS, MAX_DIM, ROW, NULL, &report));
  TRY(copula_report_describe(report, NULL, 0, &needed));
  TRY(copula_report_summary(report, NULL, 0, &needed));
}

static void exporting(void) {
  copula_model *model;
  TRY(copula_fit(data, ROWS / 4, 1, ROW, "compat=pwlcopula k=50 window=2", &model));
  TRY(copula_pwl_export(model, file, other_file));
}

static void importing(void) {
  copula_model *model;
  TRY(copula_pwl_import(file, other_file, NULL, &model));
}

/* Many columns make many small allocations, and one of those is then the first to fail. */
static void fitting_wide(void) {
  copula_model *model;
  TRY(copula_fit(data, MAX_DIM, WIDE, ROW, long_options, &model));
}

static void write_table(size_t rows, size_t dim) {
  FILE *table = fopen(file, "w");
  CHECK(table);
  for (size_t column = 0; column < dim; column++) fprintf(table, "column%zu%c", column, column + 1 < dim ? ',' : '\n');
  for (size_t i = 0; i < rows * dim; i++) fprintf(table, "%.3f%c", data[i], (i + 1) % dim ? ',' : '\n');
  CHECK(fclose(table) == 0);
}

int main(int argc, char **argv) {
  char *end;
  CHECK(argc == 2);
  in_folder(file, argv[1], "file");
  in_folder(other_file, argv[1], "other");
  data = make_data(ROWS, MAX_DIM);
  out = allocate(GENERATED * MAX_DIM, sizeof *out);
  expected = mmap(NULL, GENERATED * MAX_DIM * sizeof *expected, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  sweeping = mmap(NULL, sizeof *sweeping, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  CHECK(expected != MAP_FAILED && sweeping != MAP_FAILED);
  end = long_options = allocate(WIDE + 1, 32);
  for (size_t column = 0; column < WIDE; column++) end = stpcpy(end, column ? ",edges(1)" : "k=edges(1)");
  for (size_t column = 0; column < WIDE; column++) end += sprintf(end, column ? ",c%zu" : " names=c%zu", column);

  for_each_recipe("memory", with_model);
  sweep("comparing", comparing, 64 << 10);
  sweep("exporting", exporting, 32 << 10);
  sweep("importing", importing, 32 << 10);
  write_table(ROWS, MAX_DIM);
  sweep("reading a long table", reading, 64 << 10);
  write_table(1, WIDE);
  sweep("reading a wide table", reading, 64 << 10);
  sweep("fitting many columns", fitting_wide, 256 << 10);
  return 0;
}
