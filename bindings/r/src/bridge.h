/* What the files of the bridge between R and the C API share.
 *
 * Any R call may jump out of the C function that made it. So whatever the library hands over
 * belongs to a handle or a job before R is called again.
 */
#ifndef COPULAGEN_BRIDGE_H
#define COPULAGEN_BRIDGE_H

#define R_NO_REMAP
#define STRICT_R_HEADERS
#include <R.h>
#include <Rinternals.h>
#include <stdbool.h>

#include "copula.h"

/* convert.c: failures and arguments */

/* Signals an R condition, and does not return. */
void fail(copula_status status, const char *message);
void check(copula_status status);
const char *text_of(SEXP string);
const char **texts_of(SEXP strings);
size_t count_of(SEXP number);
SEXP utf8_string(const char *text);

typedef struct {
  const double *values;
  size_t rows, dim;
} matrix;

matrix matrix_of(SEXP x);

/* Room for the shape of any quantity. R gets a column for each axis: its length, and what it is over. */
enum { SHAPE_LEN = 6 };
SEXP shape_matrix(const size_t *shape, size_t len);

/* What names a stream, from two strings of digits. */
typedef struct {
  uint64_t seed, id;
} stream_key;

stream_key key_of(SEXP seed, SEXP id);

/* handles.c: external pointers that keep the recipe for their object, and so survive saving */

typedef enum { MODEL, STREAM, REPORT, TABLE } kind;

SEXP new_handle(kind kind, SEXP recipe);
/* Gives the handle an object, or NULL, and frees the one it had. */
void hold(SEXP handle, void *object);
void discard_model(void *model);
copula_model *model_of(SEXP handle);
copula_stream *stream_of(SEXP handle);
copula_report *report_of(SEXP handle);
/* Each brings a handle's recipe up to date with an object. */
void record_model(SEXP handle, const copula_model *model);
void record_stream(SEXP handle, const copula_stream *stream);

/* jobs.c: calls that cannot be cut into pieces, and can be interrupted all the same */

typedef struct task task;
struct task {
  /* Runs on another thread, so it must not call R. */
  copula_status (*run)(task *);
  /* Frees `result`, unless that is NULL. */
  void (*discard)(void *);
  const void *object;
  const char *text[3];
  matrix data[2];
  size_t count;
  stream_key key;
  /* What a progress line calls the work, or NULL for none. */
  const char *doing;
  void *result;
  /* Set by a task that fails outside the library. */
  const char *cause;
};

/* Runs a task whose inputs belong to `inputs`. The caller owns the result of the task returned. */
task run_task(task work, SEXP inputs);
/* Runs a task whose result is the object of an empty handle. In handles.c. */
void adopt(SEXP handle, task work, SEXP inputs);

/* progress.c: a line that shows a job at work, if the option copulagen.progress says so */

typedef struct {
  const char *doing;
  double start, due;
  /* The characters that are on the line. */
  int width;
} progress;

progress new_progress(const char *doing);
void show_progress(progress *line, const char *stage);
void erase_progress(progress *line);

/* pieces.c: calls that give rows, and are interrupted between pieces */

typedef struct {
  /* Writes `rows` rows, from row `first` of the result on, column-major. */
  copula_status (*make)(void *context, size_t first, size_t rows, double *out);
  void *context;
  /* The size of the result; the rows of the first piece; the values that a row costs at most. */
  size_t rows, dim, first_piece, width;
} source;

double now(void);
size_t largest_piece(const source *from);
/* A list of columns if `as_list`, else one vector. `whole` marks columns to try as integers. */
SEXP gather(const source *from, SEXP whole, SEXP as_list);

/* The routines that R calls. */

SEXP r_version(void);
SEXP r_fit(SEXP data, SEXP options);
SEXP r_create(SEXP dim, SEXP options, SEXP values);
SEXP r_model_load(SEXP path);
SEXP r_model_from_bytes(SEXP bytes);
SEXP r_pwl_import(SEXP cop, SEXP emp, SEXP options);
SEXP r_model_save(SEXP model, SEXP path);
SEXP r_model_to_bytes(SEXP model);
SEXP r_pwl_export(SEXP model, SEXP cop, SEXP emp);
SEXP r_model_dim(SEXP model);
SEXP r_model_window(SEXP model);
SEXP r_model_names(SEXP model);
SEXP r_model_types(SEXP model);
SEXP r_column_label(SEXP names, SEXP index);
SEXP r_model_kind(SEXP model);
SEXP r_model_get(SEXP model, SEXP name);
SEXP r_model_shape(SEXP model, SEXP name);
SEXP r_model_quantities(SEXP model);
SEXP r_model_describe(SEXP model);
SEXP r_model_warning(SEXP model);
SEXP r_transform(SEXP model, SEXP u, SEXP whole, SEXP as_list);
SEXP r_cdf(SEXP model, SEXP u);
SEXP r_pdf(SEXP model, SEXP u);
SEXP r_log_pdf(SEXP model, SEXP u);
SEXP r_stream_new(SEXP model, SEXP seed, SEXP id, SEXP options);
SEXP r_stream_from_bytes(SEXP model, SEXP bytes);
SEXP r_stream_to_bytes(SEXP stream);
SEXP r_stream_dim(SEXP stream);
SEXP r_stream_time(SEXP stream);
SEXP r_stream_warning(SEXP stream);
SEXP r_sample(SEXP stream, SEXP rows, SEXP lower, SEXP upper, SEXP whole, SEXP as_list);
SEXP r_ts_step(SEXP stream, SEXP whole, SEXP as_list);
SEXP r_ts_reset(SEXP stream, SEXP history);
SEXP r_compare(SEXP sample, SEXP generated, SEXP options);
SEXP r_model_compare(SEXP model, SEXP data, SEXP seed, SEXP id, SEXP options);
SEXP r_report_get(SEXP report, SEXP name);
SEXP r_report_shape(SEXP report, SEXP name);
SEXP r_report_quantities(SEXP report);
SEXP r_report_describe(SEXP report);
SEXP r_report_summary(SEXP report);
SEXP r_table_read(SEXP path, SEXP options);
SEXP r_table_write(SEXP path, SEXP data, SEXP names, SEXP options);

#endif
