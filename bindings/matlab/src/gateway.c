/* The MEX gateway: result = copula_mex(command, arguments...), with a command for each job of the C
 * API. It checks all it is given, and uses only the API that MATLAB and Octave share. */
#include <string.h>

#include "call.h"
#include "convert.h"
#include "job.h"
#include "registry.h"

typedef const mxArray *const *arguments;

/* The library's texts. */

typedef copula_status model_text(const copula_model *, char *, size_t, size_t *);
typedef copula_status report_text(const copula_report *, char *, size_t, size_t *);

static const char *text_of_model(model_text *get, const copula_model *model) {
  size_t length;
  check(get(model, NULL, 0, &length));
  char *text = mxMalloc(length);
  check(get(model, text, length, NULL));
  return text;
}

static char *text_of_report(report_text *get, const copula_report *report) {
  size_t length;
  check(get(report, NULL, 0, &length));
  char *text = mxMalloc(length);
  check(get(report, text, length, NULL));
  return text;
}

static mxArray *version(arguments in) {
  (void)in;
  return from_text(copula_version());
}

/* Models. */

static mxArray *new_struct(void) { return mxCreateStructMatrix(1, 1, 0, NULL); }

static void put(mxArray *record, const char *field, mxArray *value) {
  mxSetFieldByNumber(record, 0, mxAddField(record, field), value);
}

/* A cell row of the columns' names, or an empty one if they have none. */
static mxArray *names_of(const copula_model *model) {
  size_t dim = copula_model_dim(model);
  mxArray *names = NULL;
  for (size_t column = 0; column < dim; column++) {
    char name[2001];
    check(copula_model_name(model, column, name, sizeof name, NULL));
    if (!*name) continue;
    if (!names) names = mxCreateCellMatrix(1, (mwSize)dim);
    mxSetCell(names, (mwIndex)column, from_text(name));
  }
  return names ? names : mxCreateCellMatrix(0, 0);
}

/* All that the host keeps of a model that `status` says was made in temporary.model. */
static mxArray *give_model(copula_status status) {
  check(status);
  const copula_model *model = temporary.model;
  size_t length;
  check(copula_model_to_bytes(model, NULL, 0, &length));
  mxArray *out = new_struct(), *stored = new_bytes(length);
  check(copula_model_to_bytes(model, mxGetData(stored), length, NULL));
  put(out, "bytes", stored);
  put(out, "dim", mxCreateDoubleScalar((double)copula_model_dim(model)));
  put(out, "window", mxCreateDoubleScalar((double)copula_model_window(model)));
  put(out, "names", names_of(model));
  put(out, "types", from_text(text_of_model(copula_model_types, model)));
  put(out, "description", from_text(text_of_model(copula_model_describe, model)));
  put(out, "warning", from_text(text_of_model(copula_model_warning, model)));
  return out;
}

/* A row vector is one variable, as it is for mean and cov. */
static matrix to_sample(const mxArray *array, const char *name) {
  matrix found = to_matrix(array, name);
  return found.rows == 1 ? (matrix){found.values, found.columns, 1} : found;
}

static mxArray *start(job_input input) {
  if (!start_job(input)) fail("memory", "there is no memory for a copy of the data");
  return NULL;
}

/* The model of the job that `fit` or `create` started; or its stage, if it takes longer. */
static mxArray *job_wait(arguments in) {
  char stage[STAGE_BYTES];
  const char *message;
  (void)in;
  if (!job_has_ended(stage)) return from_text(stage);
  copula_status status = take_result(&temporary.model, &message);
  if (status != COPULA_OK) fail(copula_status_name(status), "%s", message);
  return give_model(status);
}

static mxArray *job_stop(arguments in) {
  (void)in;
  stop_job();
  return NULL;
}

static mxArray *fit(arguments in) {
  matrix data = to_sample(in[0], "X");
  return start((job_input){1, data.values, data.rows, data.columns, to_text(in[1], "options")});
}

static mxArray *create(arguments in) {
  size_t dim = to_count(in[0], "dim");
  matrix given = mxIsEmpty(in[2]) ? (matrix){NULL, 0, 0} : to_matrix(in[2], "values");
  size_t count = given.rows * given.columns;
  double *values = count ? mxMalloc(count * sizeof *values) : NULL;
  for (size_t i = 0; i < count; i++)
    values[i] = given.values[i % given.columns * given.rows + i / given.columns];
  return start((job_input){0, values, count, dim, to_text(in[1], "options")});
}

static mxArray *model_load(arguments in) {
  return give_model(copula_model_load(to_text(in[0], "file"), &temporary.model));
}

static mxArray *model_from_bytes(arguments in) {
  bytes stored = to_bytes(in[0], "bytes");
  return give_model(copula_model_from_bytes(stored.data, stored.length, &temporary.model));
}

static mxArray *pwl_import(arguments in) {
  return give_model(copula_pwl_import(to_text(in[0], "cop_file"), to_text(in[1], "emp_file"),
                                      to_text(in[2], "options"), &temporary.model));
}

static mxArray *model_save(arguments in) {
  check(copula_model_save(model_of(in[0]), to_text(in[1], "file")));
  return NULL;
}

static mxArray *pwl_export(arguments in) {
  check(copula_pwl_export(model_of(in[0]), to_text(in[1], "cop_file"), to_text(in[2], "emp_file")));
  return NULL;
}

static mxArray *model_describe(arguments in) {
  return from_text(text_of_model(copula_model_describe, model_of(in[0])));
}

static mxArray *model_warning(arguments in) {
  return from_text(text_of_model(copula_model_warning, model_of(in[0])));
}

static mxArray *model_quantities(arguments in) {
  return from_text(text_of_model(copula_model_quantities, model_of(in[0])));
}

static mxArray *model_get(arguments in) {
  const copula_model *model = model_of(in[0]);
  const char *name = to_text(in[1], "name");
  size_t length, shape[SHAPE_LEN];
  check(copula_model_get(model, name, NULL, 0, &length));
  mxArray *out = new_matrix(1, length);
  check(copula_model_get(model, name, mxGetData(out), length, NULL));
  check(copula_model_shape(model, name, shape, SHAPE_LEN, &length));
  return from_row_major(out, shape, length);
}

typedef copula_status at_points(const copula_model *, const double *, size_t, copula_layout,
                                double *, size_t);

static mxArray *evaluate(arguments in, at_points *function) {
  const copula_model *model = model_of(in[0]);
  matrix u = to_rows(in[1], copula_model_dim(model) * copula_model_window(model), "U");
  size_t columns = function == copula_transform ? u.columns : 1;
  mxArray *out = new_matrix(u.rows, columns);
  check(function(model, u.values, u.rows, COPULA_COL_MAJOR, mxGetData(out), u.rows * columns));
  return out;
}

static mxArray *transform(arguments in) { return evaluate(in, copula_transform); }
static mxArray *cdf(arguments in) { return evaluate(in, copula_cdf); }
static mxArray *pdf(arguments in) { return evaluate(in, copula_pdf); }
static mxArray *log_pdf(arguments in) { return evaluate(in, copula_log_pdf); }

/* Streams. */

static mxArray *stream_new(arguments in) {
  copula_stream *stream;
  check(copula_stream_new(model_of(in[0]), to_uint64(in[1], "seed"), to_uint64(in[2], "stream_id"),
                          to_text(in[3], "options"), &stream));
  return add_stream(stream, in[0]);
}

static mxArray *stream_from_bytes(arguments in) {
  bytes checkpoint = to_bytes(in[1], "bytes");
  copula_stream *stream;
  check(copula_stream_from_bytes(model_of(in[0]), checkpoint.data, checkpoint.length, &stream));
  return add_stream(stream, in[0]);
}

static mxArray *stream_to_bytes(arguments in) {
  copula_stream *stream = stream_of(in[0]);
  size_t length;
  check(copula_stream_to_bytes(stream, NULL, 0, &length));
  mxArray *out = new_bytes(length);
  check(copula_stream_to_bytes(stream, mxGetData(out), length, NULL));
  return out;
}

static mxArray *stream_dim(arguments in) {
  return mxCreateDoubleScalar((double)copula_stream_dim(stream_of(in[0])));
}

static mxArray *stream_warning(arguments in) {
  const copula_stream *stream = stream_of(in[0]);
  size_t length;
  check(copula_stream_warning(stream, NULL, 0, &length));
  char *text = mxMalloc(length);
  check(copula_stream_warning(stream, text, length, NULL));
  return from_text(text);
}

static mxArray *stream_time(arguments in) {
  uint64_t time;
  check(copula_stream_time(stream_of(in[0]), &time));
  return mxCreateDoubleScalar((double)time);
}

static mxArray *stream_free(arguments in) {
  remove_stream(in[0]);
  return NULL;
}

static mxArray *sample(arguments in) {
  copula_stream *stream = stream_of(in[0]);
  size_t rows = to_count(in[1], "n"), dim = copula_stream_dim(stream);
  mxArray *out = new_matrix(rows, dim);
  if (rows > 0) check(copula_sample(stream, rows, COPULA_COL_MAJOR, mxGetData(out), rows * dim));
  return out;
}

/* A vector with an entry for each column is one row. */
static mxArray *sample_given(arguments in) {
  copula_stream *stream = stream_of(in[0]);
  matrix given = to_matrix(in[1], "given");
  size_t dim = copula_stream_dim(stream), count = given.rows * given.columns;
  int is_one = dim == 1 ? count == 1 : given.rows == 1 || given.columns == 1;
  given = is_one ? (matrix){given.values, 1, count} : to_rows(in[1], dim, "given");
  size_t rows = mxIsEmpty(in[2]) ? given.rows : to_count(in[2], "n");
  if (!is_one && rows != given.rows)
    fail("size", "given has %.0f rows, so n must be that or []", (double)given.rows);
  mxArray *out = new_matrix(rows, dim);
  double *to = mxGetData(out);
  check(is_one ? copula_sample_given(stream, given.values, count, rows, COPULA_COL_MAJOR, to, rows * dim)
               : copula_sample_between(stream, given.values, given.values, rows, rows, COPULA_COL_MAJOR, to,
                                       rows * dim));
  return out;
}

static mxArray *sample_between(arguments in) {
  copula_stream *stream = stream_of(in[0]);
  size_t dim = copula_stream_dim(stream);
  matrix lower = to_rows(in[1], dim, "lower"), upper = to_rows(in[2], dim, "upper");
  if (lower.rows != upper.rows)
    fail("size", "lower has %.0f rows, but upper has %.0f", (double)lower.rows, (double)upper.rows);
  size_t rows = mxIsEmpty(in[3]) ? lower.rows : to_count(in[3], "n");
  mxArray *out = new_matrix(rows, dim);
  check(copula_sample_between(stream, lower.values, upper.values, lower.rows, rows,
                              COPULA_COL_MAJOR, mxGetData(out), rows * dim));
  return out;
}

static mxArray *ts_step(arguments in) {
  copula_stream *stream = stream_of(in[0]);
  size_t dim = copula_stream_dim(stream);
  mxArray *out = new_matrix(1, dim);
  check(copula_ts_step(stream, mxGetData(out), dim));
  return out;
}

static mxArray *ts_reset(arguments in) {
  check(copula_ts_reset(stream_of(in[0]), NULL, 0, COPULA_COL_MAJOR));
  return NULL;
}

static mxArray *ts_reset_after(arguments in) {
  copula_stream *stream = stream_of(in[0]);
  matrix history = to_rows(in[1], copula_stream_dim(stream), "history");
  check(copula_ts_reset(stream, history.values, history.rows, COPULA_COL_MAJOR));
  return NULL;
}

/* How many streams and models the gateway holds. */
static mxArray *live(arguments in) {
  (void)in;
  mxArray *out = new_matrix(1, 2);
  double *counts = mxGetData(out);
  counts[0] = (double)live_streams();
  counts[1] = (double)live_models();
  return out;
}

/* How many models it keeps beside those. */
static mxArray *spare(arguments in) {
  (void)in;
  return mxCreateDoubleScalar((double)spare_models());
}

/* Reports. */

static mxArray *summary_of(const copula_report *report) {
  return from_text(text_of_report(copula_report_summary, report));
}

/* The verdict on a model and its data. */
static mxArray *model_summary(arguments in) {
  const copula_model *model = model_of(in[0]);
  matrix data = to_rows(in[1], copula_model_dim(model), "X");
  check(copula_model_compare(model, data.values, data.rows, COPULA_COL_MAJOR, to_uint64(in[2], "seed"),
                             to_uint64(in[3], "stream_id"), to_text(in[4], "options"), &temporary.report));
  return summary_of(temporary.report);
}

/* A struct of the statistics in `names`, which has spaces between them; of all for "". */
static mxArray *statistics_of(const copula_report *report, const char *names) {
  if (!*names) names = text_of_report(copula_report_quantities, report);
  mxArray *out = new_struct();
  while (*(names += strspn(names, " "))) {
    size_t letters = strcspn(names, " "), length, shape[SHAPE_LEN];
    const char *name = memcpy(mxCalloc(letters + 1, 1), names, letters);
    names += letters;
    if (mxGetFieldNumber(out, name) >= 0) continue;
    check(copula_report_get(report, name, NULL, 0, &length));
    mxArray *values = new_matrix(1, length);
    check(copula_report_get(report, name, mxGetData(values), length, NULL));
    check(copula_report_shape(report, name, shape, SHAPE_LEN, &length));
    put(out, name, from_row_major(values, shape, length));
  }
  return out;
}

/* A struct of the first in[4] outputs of copula_compare; for 0, of the two that it prints. */
static mxArray *compare(arguments in) {
  matrix x = to_sample(in[0], "X"), y = to_rows(in[1], x.columns, "Y");
  size_t outputs = to_count(in[4], "nargout");
  check(copula_compare(x.values, x.rows, y.values, y.rows, x.columns, COPULA_COL_MAJOR,
                       to_text(in[2], "options"), &temporary.report));
  const copula_report *report = temporary.report;
  mxArray *out = new_struct();
  if (outputs > 0) put(out, "report", statistics_of(report, to_text(in[3], "statistics")));
  if (outputs != 1) put(out, "text", from_text(text_of_report(copula_report_describe, report)));
  if (outputs == 0 || outputs == 3) put(out, "verdict", summary_of(report));
  return out;
}

/* Tables. */

static mxArray *text_of_table(copula_status (*get)(const copula_table *, char *, size_t, size_t *),
                              const copula_table *table) {
  size_t length;
  check(get(table, NULL, 0, &length));
  char *text = mxMalloc(length);
  check(get(table, text, length, NULL));
  return from_text(text);
}

static mxArray *table_read(arguments in) {
  check(copula_table_read(to_text(in[0], "file"), to_text(in[1], "options"), &temporary.table));
  const copula_table *table = temporary.table;
  size_t rows = copula_table_rows(table), dim = copula_table_dim(table);
  mxArray *data = new_matrix(rows, dim), *names = mxCreateCellMatrix(1, (mwSize)dim);
  const double *from = copula_table_data(table);
  double *to = mxGetData(data);
  for (size_t row = 0; row < rows; row++)
    for (size_t column = 0; column < dim; column++) to[column * rows + row] = *from++;
  for (size_t column = 0; column < dim; column++)
    mxSetCell(names, (mwIndex)column, from_text(copula_table_name(table, column)));
  mxArray *out = new_struct();
  put(out, "data", data);
  put(out, "names", names);
  put(out, "warning", text_of_table(copula_table_warning, table));
  put(out, "types", text_of_table(copula_table_types, table));
  return out;
}

static mxArray *table_write(arguments in) {
  matrix data = to_matrix(in[1], "X");
  const char **names = to_texts(in[2], "names");
  size_t count = mxGetNumberOfElements(in[2]);
  if (count > 0 && count != data.columns)
    fail("size", "there are %.0f names for %.0f columns", (double)count, (double)data.columns);
  check(copula_table_write(to_text(in[0], "file"), data.values, data.rows, data.columns,
                           COPULA_COL_MAJOR, count ? names : NULL, to_text(in[3], "options")));
  return NULL;
}

/* Each command, with its number of arguments. The search is linear, so steps come first. */
#define COMMAND(name, count) {#name, name, count}
static const struct {
  const char *name;
  mxArray *(*run)(arguments);
  int count;
} commands[] = {
    COMMAND(ts_step, 1),
    COMMAND(sample, 2),
    COMMAND(sample_given, 3),
    COMMAND(sample_between, 4),
    COMMAND(stream_warning, 1),
    COMMAND(ts_reset, 1),
    COMMAND(ts_reset_after, 2),
    COMMAND(stream_new, 4),
    COMMAND(stream_free, 1),
    COMMAND(stream_dim, 1),
    COMMAND(stream_time, 1),
    COMMAND(stream_to_bytes, 1),
    COMMAND(stream_from_bytes, 2),
    COMMAND(fit, 2),
    COMMAND(create, 3),
    COMMAND(job_wait, 0),
    COMMAND(job_stop, 0),
    COMMAND(transform, 2),
    COMMAND(cdf, 2),
    COMMAND(pdf, 2),
    COMMAND(log_pdf, 2),
    COMMAND(model_get, 2),
    COMMAND(model_quantities, 1),
    COMMAND(model_describe, 1),
    COMMAND(model_warning, 1),
    COMMAND(model_summary, 5),
    COMMAND(model_save, 2),
    COMMAND(model_load, 1),
    COMMAND(model_from_bytes, 1),
    COMMAND(pwl_import, 3),
    COMMAND(pwl_export, 3),
    COMMAND(compare, 5),
    COMMAND(table_read, 2),
    COMMAND(table_write, 4),
    COMMAND(version, 0),
    COMMAND(live, 0),
    COMMAND(spare, 0),
};

static void unload(void) {
  stop_job();
  free_temporaries();
  remove_all_streams();
}

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
  mexAtExit(unload);
  copula_language("matlab");
  free_temporaries(); /* of a call that an error of the host's own cut short */
  if (nrhs == 0 || nlhs > 1) fail("argument", "the gateway takes a command and has one result");
  const char *name = to_text(prhs[0], "the command");
  for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
    if (strcmp(name, commands[i].name) != 0) continue;
    if (nrhs - 1 != commands[i].count)
      fail("argument", "%s takes %d arguments, not %d", name, commands[i].count, nrhs - 1);
    mxArray *out = commands[i].run(prhs + 1);
    free_temporaries();
    if (out) plhs[0] = out;
    return;
  }
  fail("argument", "there is no command '%s'", name);
}
