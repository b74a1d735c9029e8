"""The calls other than plain sampling, each beside a peer in one process and on one thread.

Usage: calls.py LIBRARY [pairs] [wide] [series] [sampling] [given] [fits] [alone]
"""

import platform
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pyvinecopulib as pv
from scipy import linalg, special, stats
from statsmodels.distributions.copula import api as sm

from library import Library, Matrix, Model

RNG = np.random.Generator(np.random.PCG64DXSM(1))
Call = Callable[[], object]
# All have Kendall's tau 0.5.
RHO = 0.5**0.5
FAMILIES = {
    "gaussian": f"gaussian rho={RHO}",
    "t": f"t nu=5 rho={RHO}",
    "clayton": "clayton theta=2",
    "frank": "frank theta=5.7",
    "gumbel": "gumbel theta=2",
    "joe": "joe theta=2.86",
}


def least_times(calls: list[Call], rounds: int) -> list[float]:
    """The calls take turns. The least time leaves out tables that the first call builds."""
    times = [float("inf")] * len(calls)
    for _ in range(rounds):
        for index, call in enumerate(calls):
            start = time.process_time()
            call()
            times[index] = min(times[index], time.process_time() - start)
    return times


def duration(seconds: float) -> str:
    units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")]
    scale, unit = next((pair for pair in units if seconds >= 0.9995 * pair[0]), (1e-9, "ns"))
    return f"{seconds / scale:.3g} {unit}"


def race(title: str, ours: Call, peer: str, theirs: Call, rows: int, rounds: int = 5) -> None:
    """Prints the times for a row, and ours over theirs."""
    own, other = (seconds / rows for seconds in least_times([ours, theirs], rounds))
    cells = title, peer, duration(own), duration(other), f"{own / other:.2f}"
    print("|", " | ".join(cells), "|", flush=True)


def equicorrelated(dim: int) -> Matrix:
    return np.full((dim, dim), RHO) + (1 - RHO) * np.eye(dim)


def pairs(library: Library) -> None:
    rows = 20_000
    u = RNG.random((rows, 2))
    columns = np.asfortranarray(u)
    members: list[tuple[str, list[float], int]] = [
        ("gaussian", [RHO], 0),
        ("gaussian", [0.98], 0),
        ("t", [RHO, 5], 0),
        ("clayton", [2], 0),
        ("clayton", [2], 90),
        ("frank", [5.7], 0),
        ("frank", [-5.7], 0),
        ("gumbel", [2], 0),
        ("gumbel", [2], 180),
        ("joe", [2.86], 0),
        ("joe", [2.86], 270),
    ]
    for name, parameters, rotation in members:
        keys = ["rho", "nu"] if name in ("gaussian", "t") else ["theta"]
        words = [f"{key}={value}" for key, value in zip(keys, parameters)]
        options = " ".join([name, *words, *[f"rotate={rotation}"] * (rotation > 0)])
        model = Model(library, 2, f"model={options}")
        family = getattr(pv.families, "student" if name == "t" else name)
        peer = pv.Bicop(family, rotation, np.array(parameters, dtype=float).reshape(-1, 1))
        for call, theirs in [("cdf", peer.cdf), ("pdf", peer.pdf), ("transform", peer.hinv1)]:
            ours = partial(getattr(model, call), u)
            last = ours().reshape(rows, -1)[:, -1]
            np.testing.assert_allclose(last, theirs(columns), rtol=1e-5, atol=1e-6)
            title = f"{call}, {options.replace(str(RHO), '0.71')}"
            race(title, ours, "pyvinecopulib", partial(theirs, columns), rows)


def wide(library: Library) -> None:
    rows, dim = 20_000, 10
    u, lower = RNG.random((rows, dim)), np.linalg.cholesky(equicorrelated(dim))
    whiten = linalg.solve_triangular(lower, np.eye(dim), lower=True).T

    def transform() -> Matrix:
        return np.asarray(special.ndtr(special.ndtri(u) @ lower.T))

    def log_pdf() -> Matrix:
        z = special.ndtri(u)
        white = z @ whiten
        squares = np.einsum("ij,ij->i", z, z) - np.einsum("ij,ij->i", white, white)
        return np.asarray(0.5 * squares - np.log(np.diag(lower)).sum())

    model = Model(library, dim, f"model={FAMILIES['gaussian']}")
    for theirs in (transform, log_pdf):
        ours = partial(getattr(model, theirs.__name__), u)
        np.testing.assert_allclose(ours(), theirs(), atol=1e-9)
        race(f"{theirs.__name__}, gaussian, D = 10", ours, "NumPy with SciPy", theirs, rows)

    data, rows = RNG.standard_normal((2000, dim)), 4096
    for column in range(1, dim):
        data[:, column] += 2 * np.sin(2 * data[:, (column - 1) // 2])
    mixture = Model(library, data, "model=mixture marginals=none")
    draw = partial(mixture.sample, rows)
    for call, points in [("transform", u[:rows]), ("log_pdf", draw())]:
        ours = partial(getattr(mixture, call), points)
        race(f"{call}, mixture, D = 10", ours, "our sampling", draw, rows, 3)


def series(library: Library) -> None:
    rows = 256_000
    path = Model(library, 1, f"model={FAMILIES['gaussian']} window=2").sample(4000)
    empirical = partial(Model(library, path, "model=empirical window=2").sample, rows)
    chains = [FAMILIES[name] for name in ("clayton", "frank", "gumbel", "joe")]
    for options in [*chains, "frank theta=-5.7", "gumbel theta=2 rotate=90"]:
        ours = partial(Model(library, 1, f"model={options} window=2").sample, rows)
        race(f"series, {options}", ours, "our empirical series", empirical, rows)


def sampling(library: Library) -> None:
    rows, dim = 1024, 1000
    matrix = np.asarray(np.corrcoef(RNG.standard_normal((dim, 2 * dim))))
    upper = np.linalg.cholesky(matrix).T
    ours = partial(Model(library, dim, "model=gaussian", matrix).sample, rows)

    def theirs() -> object:
        return special.ndtr(RNG.standard_normal((rows, dim)) @ upper)

    race("sampling, gaussian, D = 1000", ours, "NumPy with SciPy", theirs, rows)
    rows, dim = 20_480, 10
    for name, peer in [
        ("clayton", sm.ClaytonCopula(2, dim)),
        ("frank", sm.FrankCopula(5.7, dim)),
        ("gumbel", sm.GumbelCopula(2, dim)),
    ]:
        ours = partial(Model(library, dim, f"model={FAMILIES[name]}").sample, rows)
        race(f"sampling, {name}, D = 10", ours, "statsmodels", partial(peer.rvs, rows), rows, 9)


def given(library: Library) -> None:
    rows, values = 20_480, np.array([0.3] + [np.nan] * 9)
    for name, options in FAMILIES.items():
        model = Model(library, 10, f"model={options}")
        ours, draw = partial(model.given, values, rows), partial(model.sample, rows)
        race(f"one value given, {name}, D = 10", ours, "our sampling", draw, rows, 9)


def fits(library: Library) -> None:
    data = Model(library, 100, f"model={FAMILIES['t']}").sample(2500)
    ours, theirs = (partial(Model, library, data, f"model={name}") for name in ("t", "gaussian"))
    race("fitting t, 2500 x 100", ours, "our fit of gaussian", theirs, 1, 2)


def alone(library: Library) -> None:
    """Calls to compare between versions of the library. The peer only gives a scale."""
    point, matrix = np.linspace(0.5, 0.95, 10).reshape(1, 10), equicorrelated(10)
    for name, law, score in [
        ("gaussian", stats.multivariate_normal(cov=matrix), special.ndtri),
        ("t", stats.multivariate_t(shape=matrix, df=5), partial(special.stdtrit, 5)),
    ]:
        cdf = partial(Model(library, 10, f"model={FAMILIES[name]}").cdf, point)
        race(f"cdf, {name}, D = 10", cdf, "SciPy", partial(law.cdf, score(point)), 1, 2)

    rows, values = 256, np.array([2.0, 3.0, 1.0, 4.0] + [np.nan] * 6)
    counts = Model(library, 10, f"model={FAMILIES['t']} marginals=poisson(3)")
    ours, draw = partial(counts.given, values, rows), partial(counts.sample, rows)
    race("four tied values given, t, D = 10", ours, "our sampling", draw, rows, 3)

    path = Model(library, 1, f"model={FAMILIES['gumbel']} window=2").sample(200_000)
    best, one = (partial(Model, library, path, f"model={m} window=2") for m in ("best", "gaussian"))
    race("fitting best, window=2, 200,000 rows", best, "our fit of gaussian", one, 1, 1)


def cpu() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor())


def main() -> None:
    print(f"{cpu()}, one thread; the time for a row, or for a fit\n")
    print("| call | against | ours | theirs | ratio |\n|---|---|---|---|---|")
    for section in (pairs, wide, series, sampling, given, fits, alone):
        if section.__name__ in sys.argv[2:] or len(sys.argv) == 2:
            section(Library(sys.argv[1]))


if __name__ == "__main__":
    main()
