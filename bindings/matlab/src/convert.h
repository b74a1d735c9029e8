/* The host's arrays to C and back. `name` is what an error calls the argument. The host frees
 * whatever these allocate when the call ends. */
#ifndef CONVERT_H
#define CONVERT_H

#include <stddef.h>
#include <stdint.h>

#include "mex.h"

/* Column-major. */
typedef struct {
  const double *values;
  size_t rows, columns;
} matrix;

typedef struct {
  const void *data;
  size_t length;
} bytes;

/* A real, full, non-empty matrix of any numeric class, or a logical one. */
matrix to_matrix(const mxArray *array, const char *name);

/* The same, with so many columns. Where that is 1, a row vector serves too. */
matrix to_rows(const mxArray *array, size_t columns, const char *name);

/* A whole number, exactly. */
uint64_t to_uint64(const mxArray *array, const char *name);
size_t to_count(const mxArray *array, const char *name);

bytes to_bytes(const mxArray *array, const char *name);

/* UTF-8. */
const char *to_text(const mxArray *array, const char *name);
const char **to_texts(const mxArray *cells, const char *name);
mxArray *from_text(const char *text);
int is_ascii(const char *text);

/* Arrays for the library to write into. */
mxArray *new_matrix(size_t rows, size_t columns);
mxArray *new_bytes(size_t length);

/* Takes over a row of the library's numbers, and gives it the shape that the library tells in `len`
 * numbers. With fewer than two axes it stays a row. */
enum { SHAPE_LEN = 6 };
mxArray *from_row_major(mxArray *row, const size_t *shape, size_t len);

#endif
