#include "registry.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "call.h"
#include "convert.h"

/* The models that are kept without a stream, so that the next call need not read them again. */
enum { SPARE_MODELS = 4 };

/* A model that streams share, and the bytes by which it is recognised. The list starts with the
 * one used last. */
typedef struct shared {
  struct shared *next;
  copula_model *model;
  size_t streams, length;
  unsigned char data[];
} shared;

/* A slot without a stream is on the list that starts at `vacant` and ends at `capacity`. */
typedef struct {
  copula_stream *stream;
  shared *source;
  uint64_t serial;
  size_t next_vacant;
} slot;

static shared *models;
static slot *slots;
static size_t capacity, vacant, live;

/* Counts on from the date plus the processor time, in nanoseconds, so that a handle from before
 * the gateway was last loaded, or from another process, matches no stream. */
static uint64_t next_serial(void) {
  static uint64_t serial;
  if (serial == 0)
    serial = (uint64_t)time(NULL) * 1000000000u + (uint64_t)clock() * (1000000000u / CLOCKS_PER_SEC);
  return ++serial;
}

/* Moves the model with these bytes to the front, if there is one. */
static shared *find_model(bytes stored) {
  for (shared **link = &models, *entry; (entry = *link); link = &entry->next) {
    if (entry->length != stored.length || memcmp(entry->data, stored.data, stored.length)) continue;
    *link = entry->next;
    entry->next = models;
    return models = entry;
  }
  return NULL;
}

/* Frees the models without a stream, but for the first `spare`. */
static void trim_models(size_t spare) {
  for (shared **link = &models, *entry; (entry = *link);) {
    if (entry->streams > 0 || spare > 0) {
      spare -= entry->streams == 0;
      link = &entry->next;
      continue;
    }
    *link = entry->next;
    copula_model_free(entry->model);
    free(entry);
  }
}

/* Takes over temporary.model, which has these bytes. NULL without memory. */
static shared *keep_model(bytes stored) {
  shared *entry = malloc(sizeof *entry + stored.length);
  if (!entry) return NULL;
  *entry = (shared){models, temporary.model, 0, stored.length};
  memcpy(entry->data, stored.data, stored.length);
  temporary.model = NULL;
  models = entry;
  trim_models(SPARE_MODELS);
  return entry;
}

const copula_model *model_of(const mxArray *stored) {
  bytes content = to_bytes(stored, "a model's bytes");
  shared *known = find_model(content);
  if (known) return known->model;
  check(copula_model_from_bytes(content.data, content.length, &temporary.model));
  known = keep_model(content);
  return known ? known->model : temporary.model;
}

static int make_room(void) {
  if (vacant < capacity) return 1;
  size_t larger = 2 * capacity + 16;
  slot *moved = realloc(slots, larger * sizeof *slots);
  if (!moved) return 0;
  for (slots = moved; capacity < larger; capacity++)
    slots[capacity] = (slot){NULL, NULL, 0, capacity + 1};
  return 1;
}

mxArray *add_stream(copula_stream *stream, const mxArray *stored) {
  mxArray *handle = mxCreateNumericMatrix(1, 2, mxUINT64_CLASS, mxREAL);
  shared *source = make_room() ? find_model(to_bytes(stored, "a model's bytes")) : NULL;
  if (!source) {
    copula_stream_free(stream);
    fail("memory", "there is no memory for another stream");
  }
  source->streams++;
  uint64_t *parts = mxGetData(handle);
  slot *entry = &slots[vacant];
  parts[0] = vacant;
  parts[1] = next_serial();
  vacant = entry->next_vacant;
  *entry = (slot){stream, source, parts[1], 0};
  /* While there are streams, `clear mex` must not take them from their variables. */
  if (live++ == 0) mexLock();
  return handle;
}

static slot *find_slot(const mxArray *handle) {
  if (!mxIsUint64(handle) || mxIsComplex(handle) || mxGetNumberOfElements(handle) != 2) return NULL;
  const uint64_t *parts = mxGetData(handle);
  if (parts[0] >= capacity) return NULL;
  slot *entry = &slots[parts[0]];
  return entry->stream && entry->serial == parts[1] ? entry : NULL;
}

copula_stream *stream_of(const mxArray *handle) {
  slot *entry = find_slot(handle);
  if (!entry)
    fail("handle", "the stream does not exist: it was freed, or is from another process; "
                   "copula_stream_to_bytes gives a checkpoint that can be saved");
  return entry->stream;
}

static void vacate(slot *entry) {
  copula_stream_free(entry->stream);
  if (--entry->source->streams == 0) trim_models(SPARE_MODELS);
  *entry = (slot){NULL, NULL, 0, vacant};
  vacant = (size_t)(entry - slots);
  live--;
}

void remove_stream(const mxArray *handle) {
  slot *entry = find_slot(handle);
  if (!entry) return;
  vacate(entry);
  if (live == 0) mexUnlock();
}

void remove_all_streams(void) {
  for (size_t i = 0; i < capacity; i++)
    if (slots[i].stream) vacate(&slots[i]);
  trim_models(0);
  free(slots);
  slots = NULL;
  capacity = vacant = 0;
}

size_t live_streams(void) { return live; }

size_t live_models(void) {
  size_t count = temporary.model != NULL;
  for (shared *entry = models; entry; entry = entry->next) count += entry->streams > 0;
  return count;
}

size_t spare_models(void) {
  size_t count = 0;
  for (shared *entry = models; entry; entry = entry->next) count += entry->streams == 0;
  return count;
}
