/* Just past each limit of docs/c-api.md, the answer is COPULA_ERROR_LIMIT. It comes before the
 * work: the data is not there to be read, and memory is capped.
 * Usage: limits FOLDER */
#include "host.h"

#include <sys/mman.h>

#define MAX_ROWS ((size_t)2000000000)
#define MAX_COORDINATES ((size_t)100000)
#define MAX_OPTION_BYTES ((size_t)16 << 20)
#define MAX_TABLE_BYTES ((off_t)32 << 30)

static const double *unreadable;
static char *long_options;

/* The recipe's options, with spaces after them up to `len` bytes. */
static recipe padded(const recipe *r, size_t len) {
  recipe result = *r;
  memset(long_options, ' ', len);
  memcpy(long_options, r->options, strlen(r->options));
  long_options[len] = '\0';
  result.options = long_options;
  return result;
}

static void with_model(const recipe *r) {
  double *data = make_data(DATA_ROWS, r->dim);
  copula_model *model = NULL;
  copula_stream *stream = NULL;
  recipe past = *r;
  past.dim = MAX_COORDINATES + 1;
  FAILS(try_model(&past, unreadable, DATA_ROWS, &model), LIMIT, "100000");
  if (r->origin == FITTED) FAILS(try_model(r, unreadable, MAX_ROWS + 1, &model), LIMIT, "2000000000");
  past = padded(r, MAX_OPTION_BYTES + 1);
  FAILS(try_model(&past, data, DATA_ROWS, &model), LIMIT, "option string");
  CHECK(!model);
  past = padded(r, MAX_OPTION_BYTES);
  OK(try_model(&past, data, DATA_ROWS, &model));

  FAILS(copula_stream_new(model, 1, 0, "threads=1025", &stream), LIMIT, "1024");
  CHECK(!stream);
  free(first_rows(model, 0, "threads=1024", 10));
  copula_model_free(model);
  free(data);
}

static void fitting(void) {
  double *data = make_data(2, MAX_COORDINATES);
  copula_model *model = NULL;
  FAILS(copula_fit(data, MAX_COORDINATES, 2, ROW, "window=50001", &model), LIMIT, "100000");
  FAILS(copula_fit(data, 10, 2, ROW, "window=1e30", &model), LIMIT, "100000");
  FAILS(copula_fit(data, 10, 2, ROW, "threads=1025", &model), LIMIT, "1024");
  CHECK(!model);
  OK(copula_fit(data, 2, MAX_COORDINATES, ROW, NULL, &model));
  copula_model_free(model);
  free(data);
}

static void creating(void) {
  copula_model *model = NULL;
  double *u = allocate(10001, sizeof *u);
  FAILS(copula_create(10001, "model=gaussian rho=0.1", NULL, 0, &model), LIMIT, "10000");
  FAILS(copula_create(10001, "model=norta rho=0.1 marginals=poisson(3)", NULL, 0, &model), LIMIT, "10000");
  FAILS(copula_create(1, "model=ngar window=10002", u, 10001, &model), LIMIT, "10000");
  FAILS(copula_create(1, "marginals=negbin(1e7,1)", NULL, 0, &model), LIMIT, "8388608");
  CHECK(!model);
  OK(copula_create(10001, "model=clayton theta=2", NULL, 0, &model));
  for (size_t i = 0; i < 10001; i++) u[i] = 0.5;
  FAILS(copula_pdf(model, u, 1, ROW, u, 1), LIMIT, "10000");
  FAILS(copula_transform(model, u, 1, ROW, u, 10001), LIMIT, "10000");
  copula_model_free(model);
  free(u);
}

static void comparing(void) {
  copula_report *report = NULL;
  FAILS(copula_compare(unreadable, MAX_ROWS + 1, unreadable, 2, 1, ROW, NULL, &report), LIMIT, "2000000000");
  FAILS(copula_compare(unreadable, 2, unreadable, MAX_ROWS + 1, 1, ROW, NULL, &report), LIMIT, "2000000000");
  FAILS(copula_compare(unreadable, 2, unreadable, 2, MAX_COORDINATES + 1, ROW, NULL, &report), LIMIT, "100000");
  CHECK(!report);
}

/* The file is one hole after its first rows, so it takes no room on the disk. */
static void reading(const char *path) {
  FILE *file = fopen(path, "w");
  copula_table *table = NULL;
  CHECK(file);
  for (int row = 0; row < 2000; row++) fputs("1,2\n", file);
  CHECK(fclose(file) == 0 && truncate(path, MAX_TABLE_BYTES + 1) == 0);
  FAILS(copula_table_read(path, NULL, &table), LIMIT, "limit");
  CHECK(truncate(path, MAX_TABLE_BYTES) == 0);
  FAILS(copula_table_read(path, NULL, &table), MEMORY, "out of memory");
  CHECK(!table && remove(path) == 0);
}

int main(int argc, char **argv) {
  char path[PATH_BYTES];
  CHECK(argc == 2);
  unreadable = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  CHECK(unreadable != MAP_FAILED);
  long_options = allocate(MAX_OPTION_BYTES + 2, 1);
  cap_memory(512 << 20);

  for_each_recipe("limits", with_model);
  fitting();
  creating();
  comparing();
  reading(in_folder(path, argv[1], "huge.csv"));
  free(long_options);
  return 0;
}
