/* What outlives a call: the streams, and the models that they are made from.
 *
 * The host holds a model as the bytes of its file, and a stream as a handle. A handle is a slot
 * and a serial number, never an address, so any value can be checked. */
#ifndef REGISTRY_H
#define REGISTRY_H

#include "copula.h"
#include "mex.h"

/* The model of these bytes, until the call ends. It is read unless a stream has it already, or
 * it is among the few that were used last. */
const copula_model *model_of(const mxArray *stored);

/* Takes over a stream that was made from model_of(stored), and returns its handle. */
mxArray *add_stream(copula_stream *stream, const mxArray *stored);

/* A handle that is not a live stream's is an error. */
copula_stream *stream_of(const mxArray *handle);

/* Does nothing to a handle that is not a live stream's. */
void remove_stream(const mxArray *handle);

void remove_all_streams(void);
size_t live_streams(void);
size_t live_models(void);
size_t spare_models(void);

#endif
