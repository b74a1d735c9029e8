#include "convert.h"

#include <math.h>
#include <string.h>

#include "call.h"

/* From this many values on, a copy costs more than a call to the host. */
enum { LARGE = 4096 };

/* Calls a function of the host. `word` is its second argument, or NULL. */
static mxArray *host(const char *function, const mxArray *first, const char *word) {
  mxArray *in[2] = {(mxArray *)first, word ? mxCreateString(word) : NULL}, *out = NULL;
  mexCallMATLAB(1, &out, word ? 2 : 1, in, function);
  return out;
}

static void check_numbers(const mxArray *array, const char *name) {
  if (!mxIsNumeric(array) && !mxIsLogical(array))
    fail("type", "%s must be numeric or logical, not %s", name, mxGetClassName(array));
  if (mxIsSparse(array)) fail("sparse", "%s is sparse; convert it with full", name);
  if (mxIsComplex(array)) fail("complex", "%s is complex; it must be real", name);
  if (mxIsEmpty(array)) fail("empty", "%s is empty", name);
}

matrix to_matrix(const mxArray *array, const char *name) {
  check_numbers(array, name);
  if (mxGetNumberOfDimensions(array) > 2) fail("size", "%s has more than two dimensions", name);
  if (!mxIsDouble(array)) array = host("double", array, NULL);
  return (matrix){mxGetData(array), mxGetM(array), mxGetN(array)};
}

matrix to_rows(const mxArray *array, size_t columns, const char *name) {
  matrix found = to_matrix(array, name);
  if (columns == 1 && found.rows == 1) return (matrix){found.values, found.columns, 1};
  if (found.columns != columns)
    fail("size", "%s is %.0f-by-%.0f, but needs %.0f column%s", name, (double)found.rows,
         (double)found.columns, (double)columns, columns == 1 ? "" : "s");
  return found;
}

uint64_t to_uint64(const mxArray *array, const char *name) {
  check_numbers(array, name);
  if (mxGetNumberOfElements(array) != 1) fail("size", "%s must be one number", name);
  double value = mxGetScalar(array);
  if (!(value >= 0) || value != floor(value) || isinf(value))
    fail("argument", "%s is %g; it must be a whole number, 0 or more", name, value);
  if (mxIsUint64(array) || mxIsInt64(array)) return *(const uint64_t *)mxGetData(array);
  if (value > 9007199254740992.0)
    fail("argument", "%s is %g; above 2^53 a double is not exact, so pass a uint64", name, value);
  return (uint64_t)value;
}

size_t to_count(const mxArray *array, const char *name) {
  uint64_t count = to_uint64(array, name);
  if (count > PTRDIFF_MAX) fail("limit", "%s is too large", name);
  return (size_t)count;
}

bytes to_bytes(const mxArray *array, const char *name) {
  if (!mxIsUint8(array)) fail("type", "%s must be uint8, not %s", name, mxGetClassName(array));
  check_numbers(array, name);
  return (bytes){mxGetData(array), mxGetNumberOfElements(array)};
}

/* A character is a byte of UTF-8 in Octave and a unit of UTF-16 in MATLAB. They agree on ASCII,
 * and the host converts the rest. */
const char *to_text(const mxArray *array, const char *name) {
  if (!mxIsChar(array) || mxGetM(array) > 1) fail("type", "%s must be one row of text", name);
  size_t length = mxGetNumberOfElements(array);
  const mxChar *characters = mxGetData(array);
  int ascii = 1;
  for (size_t i = 0; i < length; i++) {
    if (characters[i] == 0) fail("argument", "%s has a NUL at character %.0f", name, (double)i + 1);
    ascii &= (unsigned)characters[i] < 128;
  }
  if (ascii) {
    char *text = mxCalloc(length + 1, 1);
    for (size_t i = 0; i < length; i++) text[i] = (char)characters[i];
    return text;
  }
  bytes encoded = to_bytes(host("unicode2native", array, "UTF-8"), name);
  return memcpy(mxCalloc(encoded.length + 1, 1), encoded.data, encoded.length);
}

const char **to_texts(const mxArray *cells, const char *name) {
  if (!mxIsCell(cells)) fail("type", "%s must be a cell array of text", name);
  size_t count = mxGetNumberOfElements(cells);
  const char **texts = mxCalloc(count + 1, sizeof *texts);
  for (size_t i = 0; i < count; i++) {
    const mxArray *cell = mxGetCell(cells, (mwIndex)i);
    texts[i] = cell ? to_text(cell, name) : "";
  }
  return texts;
}

int is_ascii(const char *text) {
  while (*text && (unsigned char)*text < 128) text++;
  return !*text;
}

mxArray *from_text(const char *text) {
  if (is_ascii(text)) return mxCreateString(text);
  mxArray *encoded = new_bytes(strlen(text));
  memcpy(mxGetData(encoded), text, strlen(text));
  return host("native2unicode", encoded, "UTF-8");
}

mxArray *new_matrix(size_t rows, size_t columns) {
  if (columns > 0 && rows > PTRDIFF_MAX / sizeof(double) / columns)
    fail("limit", "a %.0f-by-%.0f matrix is too large", (double)rows, (double)columns);
  if (rows * columns < LARGE) return mxCreateDoubleMatrix((mwSize)rows, (mwSize)columns, mxREAL);

  /* Octave 7 copies an array from mxCreate* on its return, but not one that it made itself. */
  mxArray *size = mxCreateDoubleMatrix(1, 2, mxREAL);
  double *extents = mxGetData(size);
  extents[0] = (double)rows;
  extents[1] = (double)columns;
  mxArray *out = host("zeros", size, NULL);
  if (!mxIsDouble(out) || mxIsSparse(out) || mxGetM(out) != rows || mxGetN(out) != columns)
    fail("internal", "a function on the path hides the built-in zeros");
  return out;
}

mxArray *new_bytes(size_t length) {
  return mxCreateNumericMatrix(1, (mwSize)length, mxUINT8_CLASS, mxREAL);
}

mxArray *from_row_major(mxArray *row, const size_t *shape, size_t len) {
  if (len < 4) return row;
  const size_t rows = shape[0], columns = shape[2], pages = len > 4 ? shape[4] : 1;
  const mwSize size[] = {(mwSize)rows, (mwSize)columns, (mwSize)pages};
  mxArray *out = mxCreateNumericArray(3, size, mxDOUBLE_CLASS, mxREAL);
  const double *from = mxGetData(row);
  double *to = mxGetData(out);
  for (size_t i = 0; i < rows; i++)
    for (size_t j = 0; j < columns; j++)
      for (size_t k = 0; k < pages; k++) to[(k * columns + j) * rows + i] = *from++;
  mxDestroyArray(row);
  return out;
}
