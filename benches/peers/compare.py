"""libcopula beside its peers, in one process and on one thread each.

Usage: compare.py LIBRARY [empirical] [families] [quantiles]
"""

import statistics
import sys
import time
from functools import partial

import numpy as np
import openturns as ot
import pyvinecopulib as pv
import rscopulas as rs
from scipy import stats
from scipy.stats.sampling import NumericalInversePolynomial
from statsmodels.distributions.copula import api as sm

from library import Library, Matrix, Sampler

RNG = np.random.Generator(np.random.PCG64DXSM(1))
VALUES = 1_000_000
ROUNDS = 5


def seconds(sampler: Sampler, rows: int) -> float:
    """Of the second of two calls, since the last rival has emptied the caches."""
    sampler(rows)
    start = time.perf_counter()
    sampler(rows)
    return time.perf_counter() - start


def race(title: str, dim: int, ours: Sampler, peers: dict[str, Sampler]) -> None:
    """Prints median ns a value, and our lead. The rivals take turns, each at its best call size."""
    samplers = {"copulagen": ours, **peers}
    sizes = [VALUES // dim // 10, VALUES // dim]
    times: dict[tuple[str, int], list[float]] = {(n, s): [] for n in samplers for s in sizes}
    for _ in range(ROUNDS):
        for (name, rows), found in times.items():
            found.append(seconds(samplers[name], rows) * 1e9 / (rows * dim))
    best = {name: min(statistics.median(times[name, s]) for s in sizes) for name in samplers}
    own = best.pop("copulagen")
    figures = ", ".join(f"{name} {ns:.1f} ({ns / own:.1f})" for name, ns in best.items())
    print(f"{title}: copulagen {own:.1f}, {figures}", flush=True)


def tree(rows: int, dim: int) -> Matrix:
    """Example 4 of Strelen and Nassaj (2007)."""
    data = RNG.random((rows, dim))
    for column in range(1, dim):
        parent = data[:, (column + 1) // 2 - 1]
        data[:, column] += parent * (1 - parent)
    return data


def plain_numpy(data: Matrix, cells: int) -> Sampler:
    """Our model with linear marginals, where `cells` divides the rows and nothing is tied."""
    count, dim = data.shape
    width = count // cells
    ordered = np.sort(data, axis=0)
    knots = np.vstack([ordered[:1], ordered, ordered[-1:]])
    cell = data.argsort(axis=0).argsort(axis=0) // width
    columns = np.arange(dim)

    def sample(rows: int) -> Matrix:
        position = (cell[RNG.integers(count, size=rows)] + RNG.random((rows, dim))) * width + 0.5
        index = position.astype(np.intp)
        low, high = knots[index, columns], knots[index + 1, columns]
        values: Matrix = low + (position - index) * (high - low)
        return values

    return sample


def tuned_numpy(data: Matrix, cells: int) -> Sampler:
    """The same with flat tables of starts and slopes, and arithmetic in place."""
    count, dim = data.shape
    width = count // cells
    ordered = np.sort(data, axis=0).T
    knots = np.hstack([ordered[:, :1], ordered, ordered[:, -1:]]).ravel()
    slopes = np.append(np.diff(knots), 0.0)
    ranks = data.argsort(axis=0).argsort(axis=0)
    starts = ranks // width * width + 0.5 + np.arange(dim) * (count + 2)

    def sample(rows: int) -> Matrix:
        position: Matrix = RNG.random((rows, dim))
        position *= width
        position += starts.take(RNG.integers(count, size=rows), axis=0)
        index = position.astype(np.intp)
        position -= index
        position *= slopes.take(index)
        position += knots.take(index)
        return position

    return sample


def empirical(library: Library) -> None:
    for rows, dim, cells in [(4000, 2, 1000), (4000, 5, 4000), (1000, 40, 1000), (1000, 100, 100)]:
        data = tree(rows, dim)
        ours = library.fit(data, f"k={cells} marginals=linear")
        peers = {"NumPy": plain_numpy(data, cells), "tuned NumPy": tuned_numpy(data, cells)}
        for twin in peers.values():
            moments = [np.cov(np.asarray(sampler(100_000)).T) for sampler in (ours, twin)]
            np.testing.assert_allclose(moments[0], moments[1], atol=0.003)
        peers["OpenTURNS"] = ot.EmpiricalBernsteinCopula(ot.Sample(data), cells, False).getSample
        # A vine's fit grows with the square of the columns, and so does its time for a row.
        if dim <= 5:
            controls = pv.FitControlsVinecop(family_set=[pv.families.tll], num_threads=1)
            peers["pyvinecopulib"] = pv.Vinecop.from_data(pv.to_pseudo_obs(data), controls).sample
        race(f"empirical ({rows}, {dim}, {cells})", dim, ours, peers)


def families(library: Library) -> None:
    dim, rho = 10, 0.5**0.5
    matrix = np.full((dim, dim), rho) + (1 - rho) * np.eye(dim)
    theirs = ot.CorrelationMatrix(matrix)
    # All have Kendall's tau 0.5. OpenTURNS has Archimedean copulas in two dimensions only.
    for options, rust, python, compiled in [
        (
            f"gaussian rho={rho}",
            rs.GaussianCopula.from_params(matrix),
            sm.GaussianCopula(matrix, k_dim=dim),
            ot.NormalCopula(theirs),
        ),
        (
            f"t nu=5 rho={rho}",
            rs.StudentTCopula.from_params(matrix, 5.0),
            sm.StudentTCopula(matrix, df=5, k_dim=dim),
            ot.StudentCopula(5.0, theirs),
        ),
        ("clayton theta=2", rs.ClaytonCopula.from_params(dim, 2), sm.ClaytonCopula(2, dim), None),
        ("gumbel theta=2", rs.GumbelCopula.from_params(dim, 2), sm.GumbelCopula(2, dim), None),
        ("frank theta=5.7", rs.FrankCopula.from_params(dim, 5.7), sm.FrankCopula(5.7, dim), None),
    ]:
        peers = {"rscopulas": rust.sample, "statsmodels": python.rvs}
        if compiled is not None:
            peers["OpenTURNS"] = compiled.getSample
        race(options.split()[0], dim, library.create(dim, f"model={options}"), peers)


def quantiles(library: Library) -> None:
    laws = {"gamma(2,1)": stats.gamma(2), "beta(3,1.5)": stats.beta(3, 1.5), "t(5)": stats.t(5)}
    for name, law in laws.items():
        table = NumericalInversePolynomial(law, center=law.median())
        peer = partial(table.rvs, random_state=RNG)
        race(name, 1, library.create(1, f"marginals={name}"), {"SciPy": peer})


def main() -> None:
    ot.TBB.SetThreadsNumber(1)
    np.seterr(invalid="ignore")  # SciPy probes a density at infinity.
    print("ns a value (times ours)")
    for section in (empirical, families, quantiles):
        if section.__name__ in sys.argv[2:] or len(sys.argv) == 2:
            section(Library(sys.argv[1]))


if __name__ == "__main__":
    main()
