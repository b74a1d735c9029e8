"""The few calls of libcopula that the comparison needs."""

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
