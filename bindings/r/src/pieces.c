/* Makes a result piece by piece, and looks for interrupts in between. Rows cost from nanoseconds
 * to seconds, so pieces start small and grow while they are quick. */
#include <limits.h>
#include <math.h>
#include <time.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

#include "bridge.h"

/* The library's block of rows, and bounds on the values in a full piece. */
enum { BLOCK = 256, LEAST_VALUES = 1 << 15, MOST_VALUES = 1 << 22 };
static const double QUICK_SECONDS = 0.05;

static size_t lesser(size_t a, size_t b) { return a < b ? a : b; }

double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Small pieces stay in the cache; large ones give a stream's threads enough to share. */
size_t largest_piece(const source *from) {
  size_t values = lesser(from->rows * from->width / 32 + LEAST_VALUES, MOST_VALUES);
  return lesser((values / from->width / BLOCK + 1) * BLOCK, from->rows);
}

/* Page faults cost as much as generating, and huge pages spare most of them. */
static SEXP new_vector(bool whole, size_t length) {
  SEXP vector = Rf_allocVector(whole ? INTSXP : REALSXP, (R_xlen_t)length);
#ifdef MADV_HUGEPAGE
  const uintptr_t page = 2 << 20;
  uintptr_t start = whole ? (uintptr_t)INTEGER(vector) : (uintptr_t)REAL(vector);
  uintptr_t end = (start + length * (whole ? sizeof(int) : sizeof(double))) / page * page;
  start = (start + page - 1) / page * page;
  if (start < end) madvise((void *)start, end - start, MADV_HUGEPAGE);
#endif
  return vector;
}

static bool copy_whole(int *out, const double *values, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (isnan(values[i])) {
      out[i] = NA_INTEGER;
      continue;
    }
    if (fabs(values[i]) > INT_MAX) return false;
    out[i] = (int)values[i];
    if (out[i] != values[i]) return false;
  }
  return true;
}

/* Copies values into one of `vectors`. Integers become doubles sooner than lose anything. */
static void store(SEXP vectors, size_t index, size_t offset, const double *values, size_t count) {
  SEXP vector = VECTOR_ELT(vectors, (R_xlen_t)index);
  if (TYPEOF(vector) == INTSXP) {
    if (copy_whole(INTEGER(vector) + offset, values, count)) return;
    vector = SET_VECTOR_ELT(vectors, (R_xlen_t)index, Rf_coerceVector(vector, REALSXP));
  }
  double *out = REAL(vector) + offset;
  const double missing = NA_REAL;
  for (size_t i = 0; i < count; i++) out[i] = isnan(values[i]) ? missing : values[i];
}

static SEXP new_vectors(const source *from, SEXP whole, bool apart) {
  size_t count = apart ? from->dim : 1;
  if (TYPEOF(whole) != LGLSXP || (size_t)XLENGTH(whole) != count)
    fail(COPULA_ERROR_ARGUMENT, "the object is damaged: its columns are not its model's");
  SEXP vectors = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)count));
  for (size_t i = 0; i < count; i++) {
    size_t length = apart ? from->rows : from->rows * from->dim;
    SET_VECTOR_ELT(vectors, (R_xlen_t)i, new_vector(LOGICAL(whole)[i] == TRUE, length));
  }
  UNPROTECT(1);
  return vectors;
}

SEXP gather(const source *from, SEXP whole, SEXP as_list) {
  bool apart = Rf_asLogical(as_list) == TRUE;
  SEXP vectors = PROTECT(new_vectors(from, whole, apart));
  size_t largest = largest_piece(from), piece = lesser(from->first_piece, largest);
  double *scratch = (double *)R_alloc(largest * from->dim + 1, sizeof *scratch);
  double before = INFINITY;
  size_t first = 0;
  do {
    if (first > 0) R_CheckUserInterrupt();
    size_t rows = lesser(piece, from->rows - first);
    double start = now();
    check(from->make(from->context, first, rows, scratch));
    double spent = now() - start;
    for (size_t c = 0; c < from->dim; c++)
      store(vectors, apart ? c : 0, first + (apart ? 0 : c * from->rows), scratch + c * rows, rows);
    first += rows;
    /* A slow piece grows too if its time is mostly the fixed cost of a call. */
    if (spent < QUICK_SECONDS || spent < 1.3 * before) {
      before = spent;
      piece = lesser(2 * piece, largest);
    }
  } while (first < from->rows);
  SEXP result = apart ? vectors : VECTOR_ELT(vectors, 0);
  /* R would count the list's reference, and copy the vector to give it dimensions. */
  if (!apart) SET_VECTOR_ELT(vectors, 0, R_NilValue);
  UNPROTECT(1);
  return result;
}
