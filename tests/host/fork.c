/* A host that forks after the library has used threads, as R's mclapply does. */
#include "host.h"

#include <dirent.h>

/* Enough rows for a call to start threads, and a position inside a block. */
enum { ROWS = 300001 };

static size_t thread_count(void) {
  DIR *tasks = opendir("/proc/self/task");
  size_t count = 0;
  CHECK(tasks);
  for (struct dirent *entry; (entry = readdir(tasks));) count += entry->d_name[0] != '.';
  closedir(tasks);
  return count;
}

static void forking(const recipe *r) {
  const size_t len = ROWS * r->dim;
  copula_model *model = make_model(r);
  copula_stream *stream = make_stream(model, 0, "threads=2");
  double *expected = first_rows(model, 0, NULL, 2 * ROWS), *found = allocate(len, sizeof *found);
  pid_t child;
  OK(copula_sample(stream, ROWS, ROW, found, len));
  /* A thread that has been joined may stay in the kernel's list for a moment. */
  for (int tries = 0; thread_count() > 1 && tries < 6000; tries++) usleep(10000);
  CHECK(thread_count() == 1);

  /* Both processes go on with the stream, and make a model of their own. */
  child = start_child();
  OK(copula_sample(stream, ROWS, ROW, found, len));
  CHECK(same(found, expected + len, len));
  copula_stream_free(stream);
  copula_model_free(model);
  free(found);
  model = make_model(r);
  found = first_rows(model, 0, "threads=0", ROWS);
  CHECK(same(found, expected, len));
  copula_model_free(model);
  free(found);
  free(expected);
  if (child == 0) exit(0);
  CHECK(end_of(child) == 0);
}

int main(void) {
  for_each_recipe("fork", forking);
  return 0;
}
