/* Gets the arguments of every function wrong, under valgrind. Buffers lie on the heap at their
 * exact sizes, so that a step past an end is seen.
 * Usage: misuse FOLDER FUNCTION...   It fails unless it has called each FUNCTION. */
#include "host.h"

static char **functions;
static char *called;
static char file[PATH_BYTES], other_file[PATH_BYTES], nowhere[PATH_BYTES];

/* Notes the function that the text of a call starts with. */
static void note(const char *call) {
  for (size_t i = 0; functions[i]; i++) {
    size_t len = strlen(functions[i]);
    if (strncmp(call, functions[i], len) == 0 && call[len] == '(') called[i] = 1;
  }
}

/* All outputs of refused calls. Every byte is MARK, and must stay so. */
enum { MARK = 0xa5, ROWS = 3, OUT_LEN = ROWS * MAX_WIDTH };
static struct {
  copula_model *model;
  copula_stream *stream;
  copula_table *table;
  copula_report *report;
  size_t needed;
  double values[OUT_LEN];
} *out;

static int marked(const void *memory, size_t bytes) {
  for (size_t i = 0; i < bytes; i++)
    if (((const unsigned char *)memory)[i] != MARK) return 0;
  return 1;
}

static void *allocate_marked(size_t bytes) { return memset(allocate(bytes + !bytes, 1), MARK, bytes); }

/* The call returns COPULA_ERROR_<kind> with a message of its own, and writes no output. */
#define REFUSED(call, kind)                                              \
  do {                                                                   \
    note(#call);                                                         \
    copula_respell("", "stale", NULL, 0, NULL);                          \
    CHECK((call) == COPULA_ERROR_##kind);                                \
    CHECK(*copula_last_error() && !strstr(copula_last_error(), "stale")); \
    CHECK(marked(out, sizeof *out));                                     \
  } while (0)
/* For functions without a status. */
#define HOLDS(call, comparison) (note(#call), CHECK(call comparison))
#define SURVIVES(call) (note(#call), call)

/* Sizes whose product with the size of a double overflows: to nearly all ones, and to nearly zero. */
static const size_t overflowing[] = {SIZE_MAX, SIZE_MAX / 2 + 2, SIZE_MAX / 8 + 2};
#define FOR_EACH_HUGE for (size_t h = 0, huge; h < COUNT(overflowing) && (huge = overflowing[h]); h++)
#define MISALIGNED(type, pointer) ((type *)((uintptr_t)(pointer) + 1))

/* A function whose arguments end in `out, out_len, needed`. The others are given after `type`. */
#define ANSWERS(function, type, ...)                                           \
  do {                                                                         \
    size_t len = 0, again = 0;                                                 \
    type *whole, *cut;                                                         \
    OK(function(__VA_ARGS__, NULL, 0, &len));                                  \
    whole = allocate_marked(len * sizeof(type));                               \
    if (len > 0) {                                                             \
      cut = allocate_marked((len - 1) * sizeof(type));                         \
      REFUSED(function(__VA_ARGS__, cut, len - 1, &again), BUFFER);            \
      CHECK(again == len && marked(cut, (len - 1) * sizeof(type)));            \
      free(cut);                                                               \
    }                                                                          \
    REFUSED(function(__VA_ARGS__, NULL, 0, NULL), NULL_POINTER);               \
    REFUSED(function(__VA_ARGS__, NULL, 1, &out->needed), NULL_POINTER);       \
    REFUSED(function(__VA_ARGS__, whole, SIZE_MAX, &out->needed), LIMIT);      \
    REFUSED(function(__VA_ARGS__, whole, len, MISALIGNED(size_t, out)), ARGUMENT); \
    CHECK(marked(whole, len * sizeof(type)));                                  \
    OK(function(__VA_ARGS__, whole, len, NULL));                               \
    CHECK(len == 0 || !marked(whole + len - 1, sizeof(type)));                 \
    free(whole);                                                               \
  } while (0)

/* The same, where the handle is the only other argument. */
#define ANSWERS_OF(function, handle)                             \
  do {                                                           \
    REFUSED(function(NULL, NULL, 0, &out->needed), NULL_POINTER); \
    ANSWERS(function, char, handle);                             \
  } while (0)

/* The same for numbers by name, with every name that `list` gives. */
#define ANSWERS_BY_NAME(function, type, list, handle)                                    \
  do {                                                                                   \
    char names[2000];                                                                    \
    type *room = (type *)out->values;                                                    \
    REFUSED(function(NULL, "dim", room, OUT_LEN, &out->needed), NULL_POINTER);           \
    REFUSED(function(handle, NULL, room, OUT_LEN, &out->needed), NULL_POINTER);          \
    REFUSED(function(handle, "", room, OUT_LEN, &out->needed), UNSUPPORTED);             \
    REFUSED(function(handle, "\xff", room, OUT_LEN, &out->needed), ARGUMENT);            \
    OK(list(handle, names, sizeof names, NULL));                                         \
    for (char *name = strtok(names, " "); name; name = strtok(NULL, " "))                \
      ANSWERS(function, type, handle, name);                                             \
  } while (0)

/* A function of ROWS points, which writes `len` values. */
#define AT_POINTS(function, len)                                                              \
  do {                                                                                        \
    double *whole = allocate_marked((len) * sizeof(double));                                  \
    copula_status status;                                                                     \
    REFUSED(function(NULL, u, ROWS, ROW, out->values, len), NULL_POINTER);                    \
    REFUSED(function(model, NULL, ROWS, ROW, out->values, len), NULL_POINTER);                \
    REFUSED(function(model, u, ROWS, ROW, NULL, len), NULL_POINTER);                          \
    REFUSED(function(model, u, ROWS, 2, out->values, len), ARGUMENT);                         \
    REFUSED(function(model, u, ROWS, ROW, out->values, (len)-1), BUFFER);                     \
    REFUSED(function(model, u, 1000000, ROW, out->values, len), BUFFER);                      \
    FOR_EACH_HUGE {                                                                           \
      REFUSED(function(model, u, huge, ROW, out->values, len), LIMIT);                        \
      REFUSED(function(model, u, ROWS, ROW, out->values, huge), LIMIT);                       \
    }                                                                                         \
    u[ROWS * width - 1] = NAN;                                                                \
    REFUSED(function(model, u, ROWS, ROW, out->values, len), ARGUMENT);                       \
    u[ROWS * width - 1] = 0.5;                                                                \
    status = function(model, u, ROWS, COL, whole, len);                                       \
    CHECK(status == (marked(whole + (len)-1, sizeof(double)) ? COPULA_ERROR_UNSUPPORTED : COPULA_OK)); \
    free(whole);                                                                              \
  } while (0)

static void without_handles(void) {
  HOLDS(copula_last_error(), [0] == '\0');
  HOLDS(copula_version(), [0] != '\0');
  HOLDS(copula_status_name(INT32_MIN), [0] == 'u');
  HOLDS(copula_model_dim(NULL), == 0);
  HOLDS(copula_model_window(NULL), == 0);
  HOLDS(copula_stream_dim(NULL), == 0);
  HOLDS(copula_table_rows(NULL), == 0);
  HOLDS(copula_table_dim(NULL), == 0);
  HOLDS(copula_table_data(NULL), == NULL);
  HOLDS(copula_table_name(NULL, 0), == NULL);
  SURVIVES(copula_model_free(NULL));
  SURVIVES(copula_stream_free(NULL));
  SURVIVES(copula_table_free(NULL));
  SURVIVES(copula_report_free(NULL));
}

static int stop(void *calls, const char *stage) {
  copula_model *model;
  /* A watcher may use the library. */
  OK(copula_create(2, NULL, NULL, 0, &model));
  copula_model_free(model);
  return strlen(stage) < 128 && --*(int *)calls <= 0;
}

/* An interrupted call leaks nothing, wherever it had got to. */
static void interrupting(const recipe *r) {
  double *data = make_data(DATA_ROWS, r->dim);
  for (int calls = 1; calls < 30; calls *= 3) {
    int left = calls;
    copula_model *model = NULL;
    SURVIVES(copula_watch(stop, &left));
    copula_status status = try_model(r, data, DATA_ROWS, &model);
    copula_watch(NULL, NULL);
    CHECK(left > 0 ? status == COPULA_OK : status == COPULA_ERROR_INTERRUPTED && !model);
    copula_model_free(model);
  }
  free(data);
}

static void making(void) {
  REFUSED(copula_respell(NULL, "r", NULL, 0, &out->needed), NULL_POINTER);
  REFUSED(copula_respell("k=1", NULL, NULL, 0, &out->needed), NULL_POINTER);
  REFUSED(copula_respell("k=1", "c", NULL, 0, &out->needed), ARGUMENT);
  ANSWERS(copula_respell, char, "use k=1", "matlab");
  REFUSED(copula_language(NULL), NULL_POINTER);
  REFUSED(copula_language("fortran"), ARGUMENT);
  double *data = make_data(ROWS, 2);
  REFUSED(copula_fit(NULL, ROWS, 2, ROW, NULL, &out->model), NULL_POINTER);
  REFUSED(copula_fit(data, ROWS, 2, ROW, NULL, NULL), NULL_POINTER);
  REFUSED(copula_fit(MISALIGNED(double, data), 1, 2, ROW, NULL, &out->model), ARGUMENT);
  REFUSED(copula_fit(data, ROWS, 2, ROW, NULL, MISALIGNED(copula_model *, out)), ARGUMENT);
  REFUSED(copula_fit(data, 0, 2, ROW, NULL, &out->model), DATA);
  REFUSED(copula_fit(data, ROWS, 0, ROW, NULL, &out->model), ARGUMENT);
  REFUSED(copula_fit(data, ROWS, 2, -1, NULL, &out->model), ARGUMENT);
  REFUSED(copula_fit(data, ROWS, 2, ROW, "k=\xff", &out->model), ARGUMENT);
  REFUSED(copula_fit(data, ROWS, 2, ROW, "k=edges(", &out->model), OPTION);
  REFUSED(copula_create(2, NULL, NULL, 4, &out->model), NULL_POINTER);
  REFUSED(copula_create(2, NULL, NULL, 0, NULL), NULL_POINTER);
  REFUSED(copula_create(0, NULL, NULL, 0, &out->model), ARGUMENT);
  REFUSED(copula_create(2, "model=", NULL, 0, &out->model), OPTION);
  FOR_EACH_HUGE {
    REFUSED(copula_fit(data, huge, 2, ROW, NULL, &out->model), LIMIT);
    REFUSED(copula_fit(data, ROWS, huge, ROW, NULL, &out->model), LIMIT);
    REFUSED(copula_create(huge, NULL, NULL, 0, &out->model), LIMIT);
    REFUSED(copula_create(2, NULL, data, huge, &out->model), LIMIT);
  }
  free(data);
}

static void asking(const copula_model *model) {
  size_t width = copula_model_dim(model) * copula_model_window(model);
  double *u = allocate(ROWS * width, sizeof *u);
  for (size_t i = 0; i < ROWS * width; i++) u[i] = (i + 0.5) / (ROWS * width);
  ANSWERS_OF(copula_model_quantities, model);
  ANSWERS_OF(copula_model_kind, model);
  ANSWERS_OF(copula_model_describe, model);
  ANSWERS_OF(copula_model_types, model);
  ANSWERS_OF(copula_model_warning, model);
  REFUSED(copula_model_name(NULL, 0, NULL, 0, &out->needed), NULL_POINTER);
  REFUSED(copula_model_name(model, copula_model_dim(model), NULL, 0, &out->needed), ARGUMENT);
  ANSWERS(copula_model_name, char, model, 0);
  ANSWERS_BY_NAME(copula_model_get, double, copula_model_quantities, model);
  ANSWERS_BY_NAME(copula_model_shape, size_t, copula_model_quantities, model);
  AT_POINTS(copula_transform, ROWS * width);
  AT_POINTS(copula_cdf, ROWS);
  AT_POINTS(copula_pdf, ROWS);
  AT_POINTS(copula_log_pdf, ROWS);
  free(u);
}

static void refuse_stream_calls(copula_stream *stream, size_t dim, size_t window) {
  const size_t len = ROWS * dim;
  double *given = make_data(1, dim), *history = make_data(window, dim), *values = out->values;
  REFUSED(copula_sample(NULL, ROWS, ROW, values, len), NULL_POINTER);
  REFUSED(copula_sample(stream, ROWS, ROW, NULL, len), NULL_POINTER);
  REFUSED(copula_sample(stream, ROWS, ROW, MISALIGNED(double, values), len), ARGUMENT);
  REFUSED(copula_sample(stream, ROWS, 2, values, len), ARGUMENT);
  REFUSED(copula_sample(stream, ROWS, COL, values, len - 1), BUFFER);
  REFUSED(copula_ts_step(NULL, values, dim), NULL_POINTER);
  REFUSED(copula_ts_step(MISALIGNED(copula_stream, stream), values, dim), ARGUMENT);
  REFUSED(copula_ts_step(stream, NULL, dim), NULL_POINTER);
  REFUSED(copula_ts_step(stream, MISALIGNED(double, values), dim), ARGUMENT);
  REFUSED(copula_ts_step(stream, values, dim - 1), BUFFER);
  REFUSED(copula_sample_given(NULL, given, dim, ROWS, ROW, values, len), NULL_POINTER);
  REFUSED(copula_sample_given(stream, NULL, dim, ROWS, ROW, values, len), NULL_POINTER);
  REFUSED(copula_sample_given(stream, given, dim, ROWS, ROW, NULL, len), NULL_POINTER);
  REFUSED(copula_sample_given(stream, given, dim - 1, ROWS, ROW, values, len), ARGUMENT);
  REFUSED(copula_sample_given(stream, given, dim, ROWS, 2, values, len), ARGUMENT);
  REFUSED(copula_sample_given(stream, given, dim, ROWS, ROW, values, len - 1), BUFFER);
  REFUSED(copula_sample_between(NULL, given, given, 1, ROWS, ROW, values, len), NULL_POINTER);
  REFUSED(copula_sample_between(stream, NULL, given, 1, ROWS, ROW, values, len), NULL_POINTER);
  REFUSED(copula_sample_between(stream, given, NULL, 1, ROWS, ROW, values, len), NULL_POINTER);
  REFUSED(copula_sample_between(stream, given, given, 1, ROWS, ROW, NULL, len), NULL_POINTER);
  REFUSED(copula_sample_between(stream, given, given, 2, ROWS, ROW, values, len), ARGUMENT);
  REFUSED(copula_sample_between(stream, given, given, 1, ROWS, 2, values, len), ARGUMENT);
  REFUSED(copula_sample_between(stream, given, given, 1, ROWS, ROW, values, len - 1), BUFFER);
  REFUSED(copula_ts_reset(NULL, NULL, 0, ROW), NULL_POINTER);
  REFUSED(copula_ts_reset(stream, history, window, 2), ARGUMENT);
  FOR_EACH_HUGE {
    REFUSED(copula_sample(stream, huge, ROW, values, len), LIMIT);
    REFUSED(copula_sample(stream, ROWS, ROW, values, huge), LIMIT);
    REFUSED(copula_ts_step(stream, values, huge), LIMIT);
    REFUSED(copula_sample_given(stream, given, huge, ROWS, ROW, values, len), ARGUMENT);
    REFUSED(copula_sample_given(stream, given, dim, huge, ROW, values, len), LIMIT);
    REFUSED(copula_sample_given(stream, given, dim, ROWS, ROW, values, huge), LIMIT);
    REFUSED(copula_sample_between(stream, given, given, huge, ROWS, ROW, values, len), ARGUMENT);
    REFUSED(copula_sample_between(stream, given, given, huge, huge, ROW, values, len), LIMIT);
    REFUSED(copula_sample_between(stream, given, given, 1, huge, ROW, values, len), LIMIT);
    REFUSED(copula_ts_reset(stream, history, huge, ROW), LIMIT);
  }
  given[dim - 1] = INFINITY;
  REFUSED(copula_sample_given(stream, given, dim, ROWS, ROW, values, len), ARGUMENT);
  REFUSED(copula_sample_between(stream, given, given, 1, ROWS, ROW, values, len), ARGUMENT);
  if (window > 1) {
    REFUSED(copula_ts_reset(stream, history, window - 2, ROW), ARGUMENT);
    history[window * dim - 1] = NAN;
    REFUSED(copula_ts_reset(stream, history, window, ROW), DATA);
  }
  uint64_t time = UINT64_MAX;
  REFUSED(copula_stream_time(NULL, &time), NULL_POINTER);
  REFUSED(copula_stream_time(stream, NULL), NULL_POINTER);
  copula_status status = copula_stream_time(stream, &time);
  CHECK(status == (time == UINT64_MAX ? COPULA_ERROR_UNSUPPORTED : COPULA_OK));
  ANSWERS_OF(copula_stream_to_bytes, stream);
  ANSWERS_OF(copula_stream_warning, stream);
  free(given);
  free(history);
}

/* A stream that has been refused goes on as its twin does: at its start, inside a block of 256
 * rows, at a block's end, and after a restart. */
static void generating(const copula_model *model) {
  const size_t dim = copula_model_dim(model), chunks[] = {1, 255, 600, 5};
  copula_stream *stream = make_stream(model, 0, NULL), *twin = make_stream(model, 0, NULL);
  REFUSED(copula_stream_new(NULL, 1, 0, NULL, &out->stream), NULL_POINTER);
  REFUSED(copula_stream_new(model, 1, 0, NULL, NULL), NULL_POINTER);
  REFUSED(copula_stream_new(model, 1, 0, "draws=", &out->stream), OPTION);
  for (size_t i = 0; i < COUNT(chunks); i++) {
    const size_t rows = chunks[i], len = rows * dim;
    double *found = allocate(len, sizeof *found), *expected = allocate(len, sizeof *expected);
    refuse_stream_calls(stream, dim, copula_model_window(model));
    if (i + 1 == COUNT(chunks)) {
      OK(copula_ts_reset(stream, NULL, SIZE_MAX, ROW));
      OK(copula_ts_reset(twin, NULL, 0, ROW));
    }
    OK(copula_sample(stream, rows, i % 2 ? COL : ROW, found, len));
    OK(copula_sample(twin, rows, i % 2 ? COL : ROW, expected, len));
    CHECK(same(found, expected, len));
    free(found);
    free(expected);
  }
  copula_stream_free(stream);
  copula_stream_free(twin);
}

/* The first `len` bytes, in an allocation that ends with them. */
static void *start_of(const char *bytes, size_t len) { return memcpy(allocate(len + !len, 1), bytes, len); }

static void storing(const copula_model *model) {
  static char bytes[1 << 16], checkpoint[1 << 10];
  size_t len, checkpoint_len;
  copula_stream *stream = make_stream(model, 0, NULL);
  copula_model *loaded;
  ANSWERS_OF(copula_model_to_bytes, model);
  OK(copula_model_to_bytes(model, bytes, sizeof bytes, &len));
  OK(copula_stream_to_bytes(stream, checkpoint, sizeof checkpoint, &checkpoint_len));
  copula_stream_free(stream);
  REFUSED(copula_model_from_bytes(NULL, len, &out->model), NULL_POINTER);
  REFUSED(copula_model_from_bytes(bytes, len, NULL), NULL_POINTER);
  REFUSED(copula_model_from_bytes(bytes, SIZE_MAX, &out->model), LIMIT);
  REFUSED(copula_model_from_bytes(checkpoint, checkpoint_len, &out->model), FORMAT);
  REFUSED(copula_stream_from_bytes(NULL, checkpoint, checkpoint_len, &out->stream), NULL_POINTER);
  REFUSED(copula_stream_from_bytes(model, NULL, checkpoint_len, &out->stream), NULL_POINTER);
  REFUSED(copula_stream_from_bytes(model, checkpoint, checkpoint_len, NULL), NULL_POINTER);
  REFUSED(copula_stream_from_bytes(model, checkpoint, SIZE_MAX, &out->stream), LIMIT);
  for (size_t cut = 0; cut < len && cut < checkpoint_len; cut++) {
    void *of_model = start_of(bytes, cut), *of_checkpoint = start_of(checkpoint, cut);
    REFUSED(copula_model_from_bytes(of_model, cut, &out->model), FORMAT);
    REFUSED(copula_stream_from_bytes(model, of_checkpoint, cut, &out->stream), FORMAT);
    free(of_model);
    free(of_checkpoint);
  }

  OK(copula_model_save(model, file));
  REFUSED(copula_model_save(NULL, file), NULL_POINTER);
  REFUSED(copula_model_save(model, NULL), NULL_POINTER);
  REFUSED(copula_model_save(model, ""), ARGUMENT);
  REFUSED(copula_model_save(model, nowhere), IO);
  REFUSED(copula_model_load(NULL, &out->model), NULL_POINTER);
  REFUSED(copula_model_load(file, NULL), NULL_POINTER);
  REFUSED(copula_model_load(nowhere, &out->model), IO);
  OK(copula_model_load(file, &loaded));
  OK(copula_stream_from_bytes(loaded, checkpoint, checkpoint_len, &stream));
  copula_model_free(loaded);
  copula_stream_free(stream);
}

/* A model, its two streams and a report, freed in all 24 orders. What is left goes on working. */
static void freeing(const recipe *r) {
  enum { MODEL, FIRST, SECOND, REPORT, HANDLES, STEPS = 300 };
  const size_t len = STEPS * r->dim;
  copula_model *original = make_model(r);
  double *expected = first_rows(original, 0, NULL, HANDLES * STEPS), *found = allocate(len, sizeof *found);
  OK(copula_model_save(original, file));
  copula_model_free(original);
  for (int order = 0; order < 24; order++) {
    int left[] = {MODEL, FIRST, SECOND, REPORT};
    copula_model *model;
    copula_stream *streams[2];
    copula_report *report;
    double *data = make_data(ROWS, r->dim);
    OK(copula_model_load(file, &model));
    for (int i = 0; i < 2; i++) streams[i] = make_stream(model, 0, NULL);
    OK(copula_compare(data, ROWS, data, ROWS, r->dim, ROW, NULL, &report));
    free(data);
    for (int count = HANDLES, rest = order; count > 0; rest /= count--) {
      int victim = left[rest % count];
      left[rest % count] = left[count - 1];
      if (victim == MODEL) copula_model_free(model);
      else if (victim == REPORT) copula_report_free(report);
      else copula_stream_free(streams[victim - FIRST]);
      for (int i = 0; i < count - 1; i++) {
        if (left[i] == MODEL) CHECK(copula_model_dim(model) == r->dim);
        else if (left[i] == REPORT) OK(copula_report_get(report, "mean_sample", found, len, NULL));
        else {
          OK(copula_sample(streams[left[i] - FIRST], STEPS, ROW, found, len));
          CHECK(same(found, expected + (HANDLES - count) * len, len));
        }
      }
    }
  }
  free(expected);
  free(found);
}

static void with_model(const recipe *r) {
  copula_model *model = make_model(r);
  asking(model);
  generating(model);
  storing(model);
  copula_model_free(model);
  freeing(r);
  interrupting(r);
}

static void pwlcopula(void) {
  const recipe even = {FITTED, 2, "compat=pwlcopula k=4 window=2", 0, {0}};
  const char *cop = file, *emp = other_file;
  copula_model *model = make_model(&even);
  OK(copula_pwl_export(model, cop, emp));
  REFUSED(copula_pwl_export(NULL, cop, emp), NULL_POINTER);
  REFUSED(copula_pwl_export(model, NULL, emp), NULL_POINTER);
  REFUSED(copula_pwl_export(model, cop, NULL), NULL_POINTER);
  REFUSED(copula_pwl_export(model, cop, cop), ARGUMENT);
  REFUSED(copula_pwl_export(model, emp, nowhere), IO);
  REFUSED(copula_pwl_import(NULL, emp, NULL, &out->model), NULL_POINTER);
  REFUSED(copula_pwl_import(cop, NULL, NULL, &out->model), NULL_POINTER);
  REFUSED(copula_pwl_import(cop, emp, NULL, NULL), NULL_POINTER);
  REFUSED(copula_pwl_import(cop, nowhere, NULL, &out->model), IO);
  REFUSED(copula_pwl_import(emp, cop, NULL, &out->model), FORMAT);
  REFUSED(copula_pwl_import(cop, emp, "k=2", &out->model), OPTION);
  copula_model_free(model);
  OK(copula_pwl_import(cop, emp, NULL, &model));
  copula_model_free(model);
}

static void tables(void) {
  const char *names[] = {"a", "b"}, *unnamed[] = {"a", NULL}, *garbled[] = {"a", "\xff"};
  double *data = make_data(ROWS, 2);
  copula_table *table;
  OK(copula_table_write(file, data, ROWS, 2, ROW, names, NULL));
  REFUSED(copula_table_write(NULL, data, ROWS, 2, ROW, names, NULL), NULL_POINTER);
  REFUSED(copula_table_write(file, NULL, ROWS, 2, ROW, names, NULL), NULL_POINTER);
  REFUSED(copula_table_write(file, data, ROWS, 2, ROW, unnamed, NULL), NULL_POINTER);
  REFUSED(copula_table_write(file, data, ROWS, 2, ROW, garbled, NULL), ARGUMENT);
  REFUSED(copula_table_write(file, data, ROWS, 0, ROW, NULL, NULL), ARGUMENT);
  REFUSED(copula_table_write(file, data, ROWS, 2, 2, names, NULL), ARGUMENT);
  REFUSED(copula_table_write(file, data, ROWS, 2, ROW, names, "format=xls"), OPTION);
  REFUSED(copula_table_write(nowhere, data, ROWS, 2, ROW, names, NULL), IO);
  FOR_EACH_HUGE {
    REFUSED(copula_table_write(file, data, huge, 2, ROW, names, NULL), LIMIT);
    REFUSED(copula_table_write(file, data, ROWS, huge, ROW, names, NULL), LIMIT);
    REFUSED(copula_table_write(file, data, 0, huge, ROW, NULL, "header=no"), LIMIT);
  }
  REFUSED(copula_column_label(NULL, 2, 0, NULL, 0, &out->needed), NULL_POINTER);
  REFUSED(copula_column_label(unnamed, 2, 0, NULL, 0, &out->needed), NULL_POINTER);
  REFUSED(copula_column_label(garbled, 2, 0, NULL, 0, &out->needed), ARGUMENT);
  REFUSED(copula_column_label(names, 2, 2, NULL, 0, &out->needed), ARGUMENT);
  FOR_EACH_HUGE REFUSED(copula_column_label(names, huge, 0, NULL, 0, &out->needed), LIMIT);
  ANSWERS(copula_column_label, char, names, 2, 1);
  REFUSED(copula_table_read(NULL, NULL, &out->table), NULL_POINTER);
  REFUSED(copula_table_read(file, NULL, NULL), NULL_POINTER);
  REFUSED(copula_table_read(file, "columns=3", &out->table), OPTION);
  REFUSED(copula_table_read(nowhere, NULL, &out->table), IO);
  OK(copula_table_read(file, NULL, &table));
  CHECK(copula_table_rows(table) == ROWS && same(copula_table_data(table), data, ROWS * 2));
  CHECK(!strcmp(copula_table_name(table, 1), "b"));
  CHECK(!copula_table_name(table, 2) && !copula_table_name(table, SIZE_MAX));
  ANSWERS_OF(copula_table_names, table);
  ANSWERS_OF(copula_table_types, table);
  ANSWERS_OF(copula_table_warning, table);
  copula_table_free(table);
  free(data);
}

/* A text whose length was asked for in one language is not handed out in another. */
static void languages(void) {
  double *data = make_data(DATA_ROWS, 2);
  char text[4000];
  size_t len;
  copula_model *model;
  data[2] = NAN;
  OK(copula_fit(data, DATA_ROWS, 2, ROW, "window=2 missing=drop", &model));
  OK(copula_model_describe(model, NULL, 0, &len));
  OK(copula_language("r"));
  OK(copula_model_describe(model, text, sizeof text, NULL));
  OK(copula_language("c"));
  CHECK(strstr(text, "missing = \"keep\""));
  copula_model_free(model);
  free(data);
}

static void model_reports(void) {
  double *data = make_data(ROWS, 2);
  copula_model *model;
  copula_report *report;
  OK(copula_fit(data, ROWS, 2, ROW, NULL, &model));
  REFUSED(copula_model_compare(NULL, data, ROWS, ROW, 1, 0, NULL, &out->report), NULL_POINTER);
  REFUSED(copula_model_compare(model, NULL, ROWS, ROW, 1, 0, NULL, &out->report), NULL_POINTER);
  REFUSED(copula_model_compare(model, data, ROWS, ROW, 1, 0, NULL, NULL), NULL_POINTER);
  REFUSED(copula_model_compare(model, data, 0, ROW, 1, 0, NULL, &out->report), DATA);
  REFUSED(copula_model_compare(model, data, ROWS, 2, 1, 0, NULL, &out->report), ARGUMENT);
  REFUSED(copula_model_compare(model, data, ROWS, ROW, 1, 0, "k=2", &out->report), OPTION);
  REFUSED(copula_model_compare(model, data, ROWS, ROW, 1, 0, "rows=1e300", &out->report), LIMIT);
  FOR_EACH_HUGE REFUSED(copula_model_compare(model, data, huge, ROW, 1, 0, NULL, &out->report), LIMIT);
  data[0] = NAN;
  OK(copula_model_compare(model, data, ROWS, COL, 1, UINT64_MAX, "rows=10", &report));
  copula_model_free(model);
  free(data);
  ANSWERS_OF(copula_report_summary, report);
  copula_report_free(report);
}

static void reports(void) {
  double *data = make_data(ROWS, 2);
  copula_report *report;
  REFUSED(copula_compare(NULL, ROWS, data, ROWS, 2, ROW, NULL, &out->report), NULL_POINTER);
  REFUSED(copula_compare(data, ROWS, NULL, ROWS, 2, ROW, NULL, &out->report), NULL_POINTER);
  REFUSED(copula_compare(data, ROWS, data, ROWS, 2, ROW, NULL, NULL), NULL_POINTER);
  REFUSED(copula_compare(data, 0, data, ROWS, 2, ROW, NULL, &out->report), DATA);
  REFUSED(copula_compare(data, ROWS, data, ROWS, 0, ROW, NULL, &out->report), ARGUMENT);
  REFUSED(copula_compare(data, ROWS, data, ROWS, 2, 2, NULL, &out->report), ARGUMENT);
  REFUSED(copula_compare(data, ROWS, data, ROWS, 2, ROW, "replications=0", &out->report), OPTION);
  FOR_EACH_HUGE {
    REFUSED(copula_compare(data, huge, data, ROWS, 2, ROW, NULL, &out->report), LIMIT);
    REFUSED(copula_compare(data, ROWS, data, huge, 2, ROW, NULL, &out->report), LIMIT);
    REFUSED(copula_compare(data, ROWS, data, ROWS, huge, ROW, NULL, &out->report), LIMIT);
  }
  OK(copula_compare(data, ROWS, data, ROWS, 2, COL, "lags=1e300", &report));
  free(data);
  ANSWERS_OF(copula_report_quantities, report);
  ANSWERS_OF(copula_report_describe, report);
  ANSWERS_OF(copula_report_summary, report);
  ANSWERS_BY_NAME(copula_report_get, double, copula_report_quantities, report);
  ANSWERS_BY_NAME(copula_report_shape, size_t, copula_report_quantities, report);
  copula_report_free(report);
}

int main(int argc, char **argv) {
  int missed = 0;
  if (argc < 3) return fputs("usage: misuse FOLDER FUNCTION...\n", stderr), 2;
  in_folder(file, argv[1], "file");
  in_folder(other_file, argv[1], "other");
  in_folder(nowhere, argv[1], "no/such/file");
  functions = argv + 2;
  called = allocate(argc, 1);
  out = allocate_marked(sizeof *out);

  without_handles();
  making();
  for_each_recipe("misuse", with_model);
  pwlcopula();
  tables();
  reports();
  model_reports();
  languages();

  for (size_t i = 0; functions[i]; i++)
    if (!called[i]) missed = fprintf(stderr, "%s is exported, but misuse.c does not call it\n", functions[i]);
  free(called);
  free(out);
  return missed != 0;
}
