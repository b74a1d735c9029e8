"""The few calls of libcopula that the benchmarks need."""

import ctypes
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
Sampler = Callable[[int], object]


class Library:
    """Makes samplers. Like the peers', each call returns a new array."""

    def __init__(self, path: str) -> None:
        self.calls = ctypes.CDLL(path)
        self.calls.copula_last_error.restype = ctypes.c_char_p

    def check(self, status: int) -> None:
        if status != 0:
            raise RuntimeError(self.calls.copula_last_error().decode())

    def fit(self, data: Matrix, options: str) -> Sampler:
        model = ctypes.c_void_p()
        rows, dim = map(ctypes.c_size_t, data.shape)
        out = ctypes.byref(model)
        self.check(self.calls.copula_fit(data.ctypes, rows, dim, 0, options.encode(), out))
        return self.sampler(model, data.shape[1])

    def create(self, dim: int, options: str) -> Sampler:
        model = ctypes.c_void_p()
        size, none, out = ctypes.c_size_t(dim), ctypes.c_size_t(0), ctypes.byref(model)
        self.check(self.calls.copula_create(size, options.encode(), None, none, out))
        return self.sampler(model, dim)

    def sampler(self, model: ctypes.c_void_p, dim: int) -> Sampler:
        stream, seed = ctypes.c_void_p(), ctypes.c_uint64(1)
        self.check(self.calls.copula_stream_new(model, seed, seed, None, ctypes.byref(stream)))
        self.calls.copula_model_free(model)

        def sample(rows: int) -> Matrix:
            out = np.empty((rows, dim))
            count, length = ctypes.c_size_t(rows), ctypes.c_size_t(out.size)
            self.check(self.calls.copula_sample(stream, count, 0, out.ctypes, length))
            return out

        return sample


class Model:
    """A model, with a stream of it. Matrices are row-major."""

    def __init__(
        self, library: Library, data: Matrix | int, options: str, values: Matrix | None = None
    ) -> None:
        """Fits `data`, or creates a model of so many columns from the options and `values`."""
        self.calls, self.check = library.calls, library.check
        self.model, self.stream = ctypes.c_void_p(), ctypes.c_void_p()
        self.dim, out = data if isinstance(data, int) else data.shape[1], ctypes.byref(self.model)
        dim, words = ctypes.c_size_t(self.dim), options.encode()
        if isinstance(data, int):
            values = np.empty(0) if values is None else np.ascontiguousarray(values)
            count = ctypes.c_size_t(values.size)
            self.check(self.calls.copula_create(dim, words, values.ctypes, count, out))
        else:
            data, rows = np.ascontiguousarray(data), ctypes.c_size_t(len(data))
            self.check(self.calls.copula_fit(data.ctypes, rows, dim, 0, words, out))

    def __del__(self) -> None:
        self.calls.copula_stream_free(self.stream)
        self.calls.copula_model_free(self.model)

    def __str__(self) -> str:
        text = ctypes.create_string_buffer(1 << 16)
        size = ctypes.c_size_t(len(text))
        self.check(self.calls.copula_model_describe(self.model, text, size, None))
        return text.value.decode()

    def opened(self) -> ctypes.c_void_p:
        if not self.stream:
            seed, out = ctypes.c_uint64(1), ctypes.byref(self.stream)
            self.check(self.calls.copula_stream_new(self.model, seed, seed, None, out))
        return self.stream

    def sample(self, rows: int) -> Matrix:
        out = np.empty((rows, self.dim))
        count, length = ctypes.c_size_t(rows), ctypes.c_size_t(out.size)
        self.check(self.calls.copula_sample(self.opened(), count, 0, out.ctypes, length))
        return out

    def given(self, values: Matrix, rows: int) -> Matrix:
        """NaN leaves a column free."""
        values, out = np.ascontiguousarray(values), np.empty((rows, self.dim))
        dim, count, length = map(ctypes.c_size_t, (values.size, rows, out.size))
        arguments = values.ctypes, dim, count, 0, out.ctypes, length
        self.check(self.calls.copula_sample_given(self.opened(), *arguments))
        return out

    def at(self, call: str, points: Matrix, out: Matrix) -> Matrix:
        points = np.ascontiguousarray(points)
        rows, length = ctypes.c_size_t(len(points)), ctypes.c_size_t(out.size)
        self.check(self.calls[call](self.model, points.ctypes, rows, 0, out.ctypes, length))
        return out

    def cdf(self, points: Matrix) -> Matrix:
        return self.at("copula_cdf", points, np.empty(len(points)))

    def pdf(self, points: Matrix) -> Matrix:
        return self.at("copula_pdf", points, np.empty(len(points)))

    def log_pdf(self, points: Matrix) -> Matrix:
        return self.at("copula_log_pdf", points, np.empty(len(points)))

    def transform(self, points: Matrix) -> Matrix:
        return self.at("copula_transform", points, np.empty(points.shape))
