/* copulagen: learn the dependence in data, and generate vectors and time series like it.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Rules for every function:
 * - A call that can fail returns a copula_status. After a failure copula_last_error() has the
 *   cause, and outputs and streams are as they were.
 * - Pointers are borrowed for the call alone, unless the function says otherwise.
 * - Lengths count elements, not bytes. Strings end in NUL and are UTF-8.
 * - `options` is a string such as "window=2 k=100"; NULL or "" gives the defaults.
 */

#ifndef COPULA_H
#define COPULA_H

/* Generated from src/ffi by `make header`. */

#include <stddef.h>
#include <stdint.h>

/**
 * An axis over lags, components, states or the like.
 */
#define COPULA_AXIS_OTHER 0

/**
 * An axis over the columns.
 */
#define COPULA_AXIS_COLUMNS 1

/**
 * An axis over the columns of a whole window, oldest row first.
 */
#define COPULA_AXIS_COORDINATES 2

/**
 * A model. It never changes, so any number of threads may share it.
 */
typedef struct copula_model copula_model;

/**
 * A comparison of two samples. Any number of threads may share it.
 */
typedef struct copula_report copula_report;

/**
 * Random state and series position. It keeps its model alive. Threads may share one, and then
 * take turns; for repeatable results give each thread its own. With the option lock=off, no two
 * threads may use it at once.
 */
typedef struct copula_stream copula_stream;

/**
 * Numbers read from a file. It never changes, so any number of threads may share it.
 */
typedef struct copula_table copula_table;

/**
 * COPULA_OK, or the kind of failure.
 */
typedef int32_t copula_status;

/**
 * How a matrix lies in memory. Rows are always observations.
 */
typedef int32_t copula_layout;

/**
 * Hears what a long call is doing, such as "trying multiscale, 6 of 8", or "". The text lasts until
 * it returns. It returns 0 to go on, and must not throw or jump out.
 */
typedef int (*copula_watcher)(void *context, const char *stage);

/**
 * Success.
 */
#define COPULA_OK 0

/**
 * A required pointer is NULL.
 */
#define COPULA_ERROR_NULL_POINTER 1

/**
 * An argument is out of range or of the wrong size.
 */
#define COPULA_ERROR_ARGUMENT 2

/**
 * An option is unknown, malformed or does not suit the model.
 */
#define COPULA_ERROR_OPTION 3

/**
 * The data cannot be used.
 */
#define COPULA_ERROR_DATA 4

/**
 * An output buffer is too short.
 */
#define COPULA_ERROR_BUFFER 5

/**
 * A size is past a stated limit.
 */
#define COPULA_ERROR_LIMIT 6

/**
 * Memory could not be had.
 */
#define COPULA_ERROR_MEMORY 7

/**
 * The model does not offer this operation or quantity.
 */
#define COPULA_ERROR_UNSUPPORTED 8

/**
 * A file could not be read or written.
 */
#define COPULA_ERROR_IO 9

/**
 * A file or byte string is not in the expected format.
 */
#define COPULA_ERROR_FORMAT 10

/**
 * A series has left the range of doubles. copula_ts_reset starts it anew.
 */
#define COPULA_ERROR_DIVERGED 11

/**
 * No model has the correlations asked for.
 */
#define COPULA_ERROR_INFEASIBLE 12

/**
 * The watcher of copula_watch stopped the work.
 */
#define COPULA_ERROR_INTERRUPTED 13

/**
 * A fault in the library itself.
 */
#define COPULA_ERROR_INTERNAL 99

/**
 * Row after row, as in C.
 */
#define COPULA_ROW_MAJOR 0

/**
 * Column after column, as in MATLAB and R.
 */
#define COPULA_COL_MAJOR 1

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Writes a model file. A failure leaves any old file whole.
 */
copula_status copula_model_save(const struct copula_model *model, const char *path);

/**
 * Reads a model file. The caller owns `*out`, which generates the values that the saved model did.
 */
copula_status copula_model_load(const char *path, struct copula_model **out);

/**
 * Copies the bytes of a model file. `out` and `needed` work as in copula_model_get.
 */
copula_status copula_model_to_bytes(const struct copula_model *model,
                                    void *out,
                                    size_t out_len,
                                    size_t *needed);

/**
 * Reads the bytes of a model file. The caller owns `*out`.
 */
copula_status copula_model_from_bytes(const void *bytes, size_t len, struct copula_model **out);

/**
 * Copies a checkpoint: the stream's seed, id, options and position, without its model. `out`
 * and `needed` work as in copula_model_get.
 */
copula_status copula_stream_to_bytes(const struct copula_stream *stream,
                                     void *out,
                                     size_t out_len,
                                     size_t *needed);

/**
 * Makes a stream that goes on from a checkpoint with identical values. A checkpoint of another
 * model is refused. The caller owns `*out`.
 */
copula_status copula_stream_from_bytes(const struct copula_model *model,
                                       const void *bytes,
                                       size_t len,
                                       struct copula_stream **out);

/**
 * Opens the .cop and .emp files that pwlCopula saved. They do not hold the transforms, so
 * `options` may give `marginals`. The caller owns `*out`.
 */
copula_status copula_pwl_import(const char *cop_path,
                                const char *emp_path,
                                const char *options,
                                struct copula_model **out);

/**
 * Writes a .cop and an .emp file. A model that they cannot hold is refused with the reason.
 */
copula_status copula_pwl_export(const struct copula_model *model,
                                const char *cop_path,
                                const char *emp_path);

/**
 * Learns a model from `rows` observations of `dim` values. The caller owns `*out` and frees it
 * with copula_model_free. The data is not needed afterwards.
 */
copula_status copula_fit(const double *data,
                         size_t rows,
                         size_t dim,
                         copula_layout layout,
                         const char *options,
                         struct copula_model **out);

/**
 * Makes a model of `dim` columns from parameters, without data. `options` names the model and
 * its scalar parameters. `values` holds what it needs beyond them, such as a correlation matrix,
 * row-major; it may be NULL if `values_len` is 0. The caller owns `*out`.
 */
copula_status copula_create(size_t dim,
                            const char *options,
                            const double *values,
                            size_t values_len,
                            struct copula_model **out);

/**
 * Frees a model. NULL is fine. Its streams go on working.
 */
void copula_model_free(struct copula_model *model);

/**
 * The number of values in a generated row; 0 for NULL.
 */
size_t copula_model_dim(const struct copula_model *model);

/**
 * 1 for vectors; m for a series that remembers m - 1 rows; 0 for NULL.
 */
size_t copula_model_window(const struct copula_model *model);

/**
 * Copies the word of the option `model` for this kind of model; after auto or best, for the one chosen.
 * `out` and `needed` work as in copula_model_quantities.
 */
copula_status copula_model_kind(const struct copula_model *model,
                                char *out,
                                size_t out_len,
                                size_t *needed);

/**
 * Copies the name of a column, counted from 0, that the option `names` gave; "" if it has none.
 * `out` and `needed` work as in copula_model_quantities.
 */
copula_status copula_model_name(const struct copula_model *model,
                                size_t column,
                                char *out,
                                size_t out_len,
                                size_t *needed);

/**
 * Copies the option `types` that the model was given, in the form of copula_table_types; "" if it has
 * none. `out` and `needed` work as in copula_model_quantities.
 */
copula_status copula_model_types(const struct copula_model *model,
                                 char *out,
                                 size_t out_len,
                                 size_t *needed);

/**
 * Copies numbers about the model by name, such as "k" or "replay_share"; matrices come
 * row-major. `*needed`, unless NULL, gets their count, also when `out` is too short. Pass
 * out = NULL and out_len = 0 to ask for the count alone.
 */
copula_status copula_model_get(const struct copula_model *model,
                               const char *name,
                               double *out,
                               size_t out_len,
                               size_t *needed);

/**
 * Copies the names that copula_model_get answers, with a space between them. `out` and
 * `needed` work as there; the count includes the closing NUL.
 */
copula_status copula_model_quantities(const struct copula_model *model,
                                      char *out,
                                      size_t out_len,
                                      size_t *needed);

/**
 * Copies a description of a few lines. `out` and `needed` work as in copula_model_quantities.
 */
copula_status copula_model_describe(const struct copula_model *model,
                                    char *out,
                                    size_t out_len,
                                    size_t *needed);

/**
 * Copies what a user should know before trusting the output, such as a series that replays its
 * sample, or "". `out` and `needed` work as in copula_model_quantities.
 */
copula_status copula_model_warning(const struct copula_model *model,
                                   char *out,
                                   size_t out_len,
                                   size_t *needed);

/**
 * Turns rows of independent uniforms in [0, 1] into vectors in data units, by inversion. Rows
 * of `u` and `out` hold dim * window values: for a series, a whole window, oldest row first.
 * `out` may be `u`.
 */
copula_status copula_transform(const struct copula_model *model,
                               const double *u,
                               size_t rows,
                               copula_layout layout,
                               double *out,
                               size_t out_len);

/**
 * The copula's distribution function at `rows` points of dim * window values in [0, 1]. `out`
 * gets one value for each.
 */
copula_status copula_cdf(const struct copula_model *model,
                         const double *u,
                         size_t rows,
                         copula_layout layout,
                         double *out,
                         size_t out_len);

/**
 * The copula's density, at points as for copula_cdf. It is infinite where it exceeds a double.
 */
copula_status copula_pdf(const struct copula_model *model,
                         const double *u,
                         size_t rows,
                         copula_layout layout,
                         double *out,
                         size_t out_len);

/**
 * The logarithm of copula_pdf, which does not overflow in high dimensions.
 */
copula_status copula_log_pdf(const struct copula_model *model,
                             const double *u,
                             size_t rows,
                             copula_layout layout,
                             double *out,
                             size_t out_len);

/**
 * Compares a sample with a generated one. Both are copied, and a statistic is computed when it
 * is asked for. The caller owns `*out` and frees it with copula_report_free.
 */
copula_status copula_compare(const double *sample,
                             size_t sample_rows,
                             const double *generated,
                             size_t generated_rows,
                             size_t dim,
                             copula_layout layout,
                             const char *options,
                             struct copula_report **out);

/**
 * Compares `rows` rows of data with the first rows of the model's stream that has this seed and id.
 * The model fills in any NaN, or else the complete rows are compared; the summary says which.
 * `options` takes those of a stream, `rows` and `lags`. The caller owns `*out`.
 */
copula_status copula_model_compare(const struct copula_model *model,
                                   const double *data,
                                   size_t rows,
                                   copula_layout layout,
                                   uint64_t seed,
                                   uint64_t stream_id,
                                   const char *options,
                                   struct copula_report **out);

/**
 * Frees a report. NULL is fine.
 */
void copula_report_free(struct copula_report *report);

/**
 * Copies a statistic by name, such as "max_deviation" or "kendall_sample". `out` and `needed`
 * work as in copula_model_get.
 */
copula_status copula_report_get(const struct copula_report *report,
                                const char *name,
                                double *out,
                                size_t out_len,
                                size_t *needed);

/**
 * Copies the names that copula_report_get answers, as copula_model_quantities does.
 */
copula_status copula_report_quantities(const struct copula_report *report,
                                       char *out,
                                       size_t out_len,
                                       size_t *needed);

/**
 * Copies the report as a table to read. `out` and `needed` work as in copula_model_quantities.
 */
copula_status copula_report_describe(const struct copula_report *report,
                                     char *out,
                                     size_t out_len,
                                     size_t *needed);

/**
 * Copies a verdict and the few largest differences. `out` and `needed` work as in
 * copula_model_quantities.
 */
copula_status copula_report_summary(const struct copula_report *report,
                                    char *out,
                                    size_t out_len,
                                    size_t *needed);

/**
 * Copies the shape of what copula_model_get gives for `name`, as two numbers for each axis: its
 * length, and a COPULA_AXIS_ constant. The last axis runs fastest. One number has no axis, and nothing
 * has more than three. `out` and `needed` work as in copula_model_get.
 */
copula_status copula_model_shape(const struct copula_model *model,
                                 const char *name,
                                 size_t *out,
                                 size_t out_len,
                                 size_t *needed);

/**
 * As copula_model_shape, for copula_report_get.
 */
copula_status copula_report_shape(const struct copula_report *report,
                                  const char *name,
                                  size_t *out,
                                  size_t out_len,
                                  size_t *needed);

/**
 * From now on, the errors, warnings, descriptions and summaries that this thread gets spell options
 * as the arguments of `language`: "r" or "matlab", or "c" for the option string's own way, which is
 * how a thread starts. It is for wrappers.
 */
copula_status copula_language(const char *language);

/**
 * Copies one of the library's messages or descriptions, with the options in it spelled as the
 * arguments of `language`, which is "r" or "matlab". It goes by the text's wording, which a column's
 * name can mislead; copula_language does not. `out` and `needed` work as in copula_model_quantities.
 */
copula_status copula_respell(const char *text,
                             const char *language,
                             char *out,
                             size_t out_len,
                             size_t *needed);

/**
 * Copies what the library's messages call a column, counted from 0, among `dim` with these names, so
 * that a wrapper's own messages agree. `out` and `needed` work as in copula_model_quantities.
 */
copula_status copula_column_label(const char *const *names,
                                  size_t dim,
                                  size_t column,
                                  char *out,
                                  size_t out_len,
                                  size_t *needed);

/**
 * This thread's last failure, in words; "" before the first. Rows and columns count from 1.
 * The library owns the text, which lasts until this thread's next failure.
 */
const char *copula_last_error(void);

/**
 * A status as one lower-case word, such as "option"; "unknown" for any other number. Static.
 */
const char *copula_status_name(copula_status status);

/**
 * The library's version, "major.minor.patch". Static.
 */
const char *copula_version(void);

/**
 * Starts a stream. Different ids give independent streams from one seed. The caller owns
 * `*out` and frees it with copula_stream_free, before or after the model.
 */
copula_status copula_stream_new(const struct copula_model *model,
                                uint64_t seed,
                                uint64_t stream_id,
                                const char *options,
                                struct copula_stream **out);

/**
 * Frees a stream that no thread is using. NULL is fine.
 */
void copula_stream_free(struct copula_stream *stream);

/**
 * The number of values in a row of this stream; 0 for NULL.
 */
size_t copula_stream_dim(const struct copula_stream *stream);

/**
 * For a model with a period, gives the time of the next row. Time 0 is in phase with the data's
 * first row, and after a history the time is its length.
 */
copula_status copula_stream_time(const struct copula_stream *stream, uint64_t *out);

/**
 * Writes the next `rows` rows to `out`: independent vectors, or consecutive steps of a series.
 * The same as `rows` calls of copula_ts_step. `out_len` is at least rows * dim.
 */
copula_status copula_sample(struct copula_stream *stream,
                            size_t rows,
                            copula_layout layout,
                            double *out,
                            size_t out_len);

/**
 * Writes the next row to `out`, whose `out_len` is at least dim. Allocates nothing.
 */
copula_status copula_ts_step(struct copula_stream *stream, double *out, size_t out_len);

/**
 * Starts a series anew after `history`: `rows` rows of dim values, oldest first, and at least
 * window - 1. With a period it starts where the data did, so pass it whole. With NULL it starts
 * afresh. The random numbers go on, so each restart gives another path. Vectors have nothing to
 * restart.
 */
copula_status copula_ts_reset(struct copula_stream *stream,
                              const double *history,
                              size_t rows,
                              copula_layout layout);

/**
 * Writes `rows` rows in which each column whose entry in `given` is not NaN has that value,
 * and the others follow their distribution given those. `given_len` is dim. In a series the
 * rows are the next steps. See copula_stream_warning afterwards.
 */
copula_status copula_sample_given(struct copula_stream *stream,
                                  const double *given,
                                  size_t given_len,
                                  size_t rows,
                                  copula_layout layout,
                                  double *out,
                                  size_t out_len);

/**
 * Writes `rows` rows from the model's distribution given that each value lies between `lower`
 * and `upper`, both included. Equal bounds fix a value, and NaN leaves a side open. The bounds
 * have the layout of `out` and `bound_rows` rows of dim values: 1 for all, or one for each row.
 * In a series the rows are the next steps. `out` may be the bounds themselves, which fills in a
 * table's NaNs. See copula_stream_warning afterwards.
 */
copula_status copula_sample_between(struct copula_stream *stream,
                                    const double *lower,
                                    const double *upper,
                                    size_t bound_rows,
                                    size_t rows,
                                    copula_layout layout,
                                    double *out,
                                    size_t out_len);

/**
 * Copies what a user should know before trusting the stream's last call that drew rows or reset
 * it, such as a given value beyond the observed range, or "". `out` and `needed` work as in
 * copula_model_quantities.
 */
copula_status copula_stream_warning(const struct copula_stream *stream,
                                    char *out,
                                    size_t out_len,
                                    size_t *needed);

/**
 * Reads CSV, TSV, white-space columns or a pwlCopula sample. A missing value becomes NaN. The
 * caller owns `*out` and frees it with copula_table_free.
 */
copula_status copula_table_read(const char *path, const char *options, struct copula_table **out);

/**
 * Frees a table. NULL is fine.
 */
void copula_table_free(struct copula_table *table);

/**
 * The number of rows; 0 for NULL.
 */
size_t copula_table_rows(const struct copula_table *table);

/**
 * The number of columns; 0 for NULL.
 */
size_t copula_table_dim(const struct copula_table *table);

/**
 * The numbers, row-major; NULL for NULL. The table owns them.
 */
const double *copula_table_data(const struct copula_table *table);

/**
 * The name of a column, counted from 0: "" if it has none, NULL if there is no such column.
 * The table owns it.
 */
const char *copula_table_name(const struct copula_table *table, size_t column);

/**
 * Copies the option that passes the columns' names on to copula_fit or copula_compare, such as
 * names="gap","size"; "" if they have none. Within defaults(...) at the start of an option string, it
 * yields to any `names` that follows. `out` and `needed` work as in copula_model_quantities.
 */
copula_status copula_table_names(const struct copula_table *table,
                                 char *out,
                                 size_t out_len,
                                 size_t *needed);

/**
 * Copies the option that passes the columns' types on to copula_fit, copula_compare or
 * copula_table_write, such as types=time,category("a","b"),number; "" unless the table was read with
 * text=convert. It has an entry for each column, and every label is in quotes. All else is as for
 * copula_table_names.
 */
copula_status copula_table_types(const struct copula_table *table,
                                 char *out,
                                 size_t out_len,
                                 size_t *needed);

/**
 * Copies which columns were left out, and which were read as labels though they hold numbers, or "".
 * `out` and `needed` work as in copula_model_quantities.
 */
copula_status copula_table_warning(const struct copula_table *table,
                                   char *out,
                                   size_t out_len,
                                   size_t *needed);

/**
 * Writes a table so that every double is read back exactly. `names` is NULL or has `dim`
 * entries. With the option `types` it writes labels and dates, and NaN as a blank. A failure leaves
 * any old file whole.
 */
copula_status copula_table_write(const char *path,
                                 const double *data,
                                 size_t rows,
                                 size_t dim,
                                 copula_layout layout,
                                 const char *const *names,
                                 const char *options);

/**
 * Has `watcher` watch this thread's later calls that fit, create, read or serialise a model, read a
 * table, or compute a report; NULL ends that. It is called at each new stage and about every 20 ms,
 * by one of the call's threads at a time. If it returns other than 0, the call soon fails with
 * COPULA_ERROR_INTERRUPTED. Its own calls of the library are not watched.
 */
void copula_watch(copula_watcher watcher, void *context);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* COPULA_H */
