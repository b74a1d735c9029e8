function stream = copula_stream(model, varargin)
%COPULA_STREAM Start a stream of a model's values.
%   STREAM = COPULA_STREAM(MODEL, SEED) starts a repeatable stream. Without
%   SEED one is drawn with RAND, so RNG governs it.
%
%   STREAM = COPULA_STREAM(MODEL, SEED, STREAM_ID) starts one of the
%   independent streams of that seed; the default is 0. Both are whole
%   numbers, of class uint64 where they exceed 2^53.
%
%   STREAM = COPULA_STREAM(..., NAME, VALUE, ...) takes 'seed', 'stream_id'
%   and the options that docs/options.md lists, among them:
%     'draws'    'balanced' uses every row of the sample equally often
%     'threads'  threads for large calls; 0 for all cores
%     'engine'   'pwlcopula' gives that program's numbers
%
%   Copies of STREAM are the same stream, which is freed with the last of
%   them. To save one, use COPULA_STREAM_TO_BYTES.
%
%   Example:
%     stream = copula_stream(copula_fit(rand(100, 2)), 42);
%     Y = copula_sample(stream, 10);
%
%   See also COPULA_SAMPLE, COPULA_TS_STEP, COPULA_STREAM_TO_BYTES.
need(nargin, 1, 'copula_stream(model, seed, ...)');
bytes = bytes_of(model);
[seed, stream_id, options] = stream_arguments(varargin);
stream = make_stream(copula_mex('stream_new', bytes, seed, stream_id, options), model);
end
