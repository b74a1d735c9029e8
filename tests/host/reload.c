/* A host that loads and unloads the library again and again, as MATLAB does at `clear mex`.
 * Usage: reload LIBRARY */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <limits.h>
#include <malloc.h>
#include <pthread.h>

#include "copula.h"

/* This program is not linked to the library: each call looks its function up. */
static void *library;
#define LOOKED_UP(name) (__extension__(__typeof__(&name)) dlsym(library, #name))
#define copula_create LOOKED_UP(copula_create)
#define copula_fit LOOKED_UP(copula_fit)
#define copula_last_error() (library ? LOOKED_UP(copula_last_error)() : "")
#define copula_model_dim LOOKED_UP(copula_model_dim)
#define copula_model_free LOOKED_UP(copula_model_free)
#define copula_model_window LOOKED_UP(copula_model_window)
#define copula_sample LOOKED_UP(copula_sample)
#define copula_stream_free LOOKED_UP(copula_stream_free)
#define copula_stream_new LOOKED_UP(copula_stream_new)

#include "host.h"

/* ROWS is enough for a call to start threads. Keys and bytes are counted exactly, so few rounds show a leak. */
enum { ROWS = 140000, WARM_UP = 5, ROUNDS = 4 };

static const char *path;

/* Calls that are long enough for another user of the stream to fall asleep. */
static void *draw(void *stream) {
  enum { SOME = 20000 };
  double *out = allocate(SOME * MAX_DIM, sizeof *out);
  for (int call = 0; call < 8; call++) OK(copula_sample(stream, SOME, ROW, out, SOME * MAX_DIM));
  free(out);
  return NULL;
}

static void contend(const copula_model *model) {
  copula_stream *stream = make_stream(model, 0, NULL);
  pthread_t rival;
  CHECK(pthread_create(&rival, NULL, draw, stream) == 0);
  draw(stream);
  CHECK(pthread_join(rival, NULL) == 0);
  copula_stream_free(stream);
}

static void *load_and_use(void *r) {
  copula_model *model;
  library = dlopen(path, RTLD_NOW);
  CHECK(library);
  model = make_model(r);
  free(first_rows(model, 0, "threads=2", ROWS));
  contend(model);
  FAILS(copula_sample(NULL, 0, ROW, NULL, 0), NULL_POINTER, "stream");
  copula_model_free(model);
  CHECK(dlclose(library) == 0);
  library = NULL;
  /* It has really gone. */
  CHECK(!dlopen(path, RTLD_NOW | RTLD_NOLOAD));
  return NULL;
}

static size_t free_thread_keys(void) {
  pthread_key_t keys[PTHREAD_KEYS_MAX];
  size_t count = 0;
  while (count < COUNT(keys) && pthread_key_create(&keys[count], NULL) == 0) count++;
  for (size_t i = 0; i < count; i++) pthread_key_delete(keys[i]);
  return count;
}

static size_t heap_bytes(void) {
  struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

static void reloading(const recipe *r) {
  size_t keys = 0, heap = 0, mapped = 0;
  for (int round = 0; round < WARM_UP + ROUNDS; round++) {
    pthread_t thread;
    if (round == WARM_UP) keys = free_thread_keys(), mapped = mapped_bytes(), heap = heap_bytes();
    /* On a thread that ends afterwards, when a destructor left by the library would crash it. */
    CHECK(pthread_create(&thread, NULL, load_and_use, (void *)r) == 0 && pthread_join(thread, NULL) == 0);
  }
  CHECK(free_thread_keys() == keys);
  CHECK(heap_bytes() <= heap);
  CHECK(mapped_bytes() <= mapped);
}

int main(int argc, char **argv) {
  CHECK(argc == 2);
  path = argv[1];
  for_each_recipe("reload", reloading);
  return 0;
}
