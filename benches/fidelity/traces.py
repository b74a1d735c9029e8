"""The traces, the backlog that each causes, and the measure of copying."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from library import Matrix
from numpy.typing import NDArray

Hashes = NDArray[np.uint64]


@dataclass(frozen=True)
class Trace:
    """`excess` gives what each row of a run adds to the backlog, from the run, the trace and the load."""

    name: str
    data: Matrix
    excess: Callable[[Matrix, Matrix, float], Matrix]
    loads: tuple[float, ...] = (0.8,)
    period: str = ""

    def backlog(self, run: Matrix, load: float) -> float:
        """The mean of Lindley's recursion."""
        walk = np.cumsum(self.excess(run, self.data, load))
        return float(np.mean(walk - np.minimum(np.minimum.accumulate(walk), 0)))


def supply(run: Matrix, trace: Matrix, load: float) -> Matrix:
    """A constant service time between arrivals, or a constant demand on a supply."""
    return np.asarray(load * trace[:, 0].mean() - run[:, 0])


def demand(run: Matrix, trace: Matrix, load: float) -> Matrix:
    return np.asarray(run[:, 0] - trace[:, 0].mean() / load)


def packets(run: Matrix, trace: Matrix, load: float) -> Matrix:
    return np.asarray(run[:, 1] * load * trace[:, 0].mean() / trace[:, 1].mean() - run[:, 0])


def wind(run: Matrix, trace: Matrix, load: float) -> Matrix:
    def power(speeds: Matrix) -> Matrix:
        return np.asarray((np.minimum(speeds / 20, 1) ** 3).mean(axis=1, keepdims=True))

    return supply(power(run), power(trace), load)


def read(path: Path) -> Matrix:
    return np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)


def traces(folder: Path) -> list[Trace]:
    """Every table in the folder. One that is not known is taken for a supply."""
    found = []
    for path in sorted([*folder.glob("*.csv"), *folder.glob("*.csv.gz")]):
        name, data = path.name.split(".")[0], read(path)
        if name == "bellcore_times":
            shuffled = np.random.default_rng(1).permutation(data)
            found += [Trace(name, data, supply, (0.5, 0.8)), Trace("shuffled", shuffled, supply)]
        elif name == "load":
            found.append(Trace(name, data, demand, (0.9,), "168,8766"))
        else:
            excess = {"bellcore_packets": packets, "wind": wind}.get(name, supply)
            period = "365.25" if name in ("rain", "flow", "wind") else ""
            found.append(Trace(name, data, excess, period=period))
    return found


def block_bootstrap(data: Matrix, random: np.random.Generator) -> Matrix:
    """Circular blocks of the square root of the rows."""
    rows, length = len(data), int(np.sqrt(len(data)))
    starts = random.integers(rows, size=rows // length + 1)
    return np.asarray(data[(starts[:, None] + np.arange(length)).ravel()[:rows] % rows])


class Copies:
    """A run is copied if its sequence of octiles occurs in the trace, at the least length at which
    the trace repeats itself in 2% of its runs or less."""

    def __init__(self, trace: Matrix) -> None:
        self.edges = np.quantile(trace, np.arange(1, 8) / 8, axis=0).T
        short, self.length = 0, 1
        while self.repeats(trace, self.length) and 4 * self.length < len(trace):
            short, self.length = self.length, 2 * self.length
        while self.length - short > 1:
            middle = (short + self.length) // 2
            if self.repeats(trace, middle):
                short = middle
            else:
                self.length = middle
        self.known = np.sort(self.runs(trace, self.length))

    def runs(self, rows: Matrix, length: int) -> Hashes:
        octiles = np.zeros(len(rows), np.uint64)
        for column, edges in zip(rows.T, self.edges, strict=True):
            octiles = octiles * np.uint64(9) + np.searchsorted(edges, column).astype(np.uint64)
        count = len(rows) - length + 1
        hashes = np.zeros(count, np.uint64)
        for offset in range(length):
            hashes = (hashes + octiles[offset : offset + count]) * np.uint64(0x9E3779B97F4A7C15)
            hashes ^= hashes >> np.uint64(29)
        return hashes

    def repeats(self, trace: Matrix, length: int) -> bool:
        counts = np.unique(self.runs(trace, length), return_counts=True)[1]
        return bool(counts[counts > 1].sum() > 0.02 * counts.sum())

    def share(self, run: Matrix) -> float:
        runs = self.runs(run, self.length)
        places = np.minimum(np.searchsorted(self.known, runs), len(self.known) - 1)
        return float(np.mean(self.known[places] == runs))
