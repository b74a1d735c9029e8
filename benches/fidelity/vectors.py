"""model=auto beside pyvinecopulib with all its families, on rows that neither was fitted to.

Usage: vectors.py LIBRARY FOLDER, where FOLDER holds CSV tables with a row of names.
"""

import sys
import time
from collections.abc import Callable
from dataclasses import astuple, dataclass
from pathlib import Path

import numpy as np
import pyvinecopulib as pv
from library import Library, Matrix, Model
from scipy.spatial import cKDTree
from scipy.special import logsumexp
from scipy.stats import rankdata

from series import least_time

TIE_BREAKS = 16
QUESTIONS = 1000
DRAWS = 199


@dataclass
class Scores:
    density: float
    cells: float
    nearer: float
    covered: float
    seconds: float


class Split:
    """A table's rows in two random halves."""

    def __init__(self, path: Path, seed: int) -> None:
        data = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)
        self.rng = np.random.default_rng(seed)
        data = self.rng.permutation(data)
        self.rows, self.dim = len(data) // 2, data.shape[1]
        self.fitted, self.held = data[: self.rows], data[self.rows : 2 * self.rows]
        self.sorted = np.sort(self.fitted, axis=0)
        tied = (np.diff(self.sorted, axis=0) == 0).mean() > 0.05
        self.points = [self.levels(self.held) for _ in range(TIE_BREAKS if tied else 1)]

    def places(self, rows: Matrix) -> tuple[Matrix, Matrix]:
        """The interval of levels that each value takes among the fitted ones."""
        pairs = list(zip(self.sorted.T, rows.T))
        low = np.column_stack([np.searchsorted(s, x, "left") for s, x in pairs])
        high = np.column_stack([np.searchsorted(s, x, "right") for s, x in pairs])
        return low / (self.rows + 1), (high + 1) / (self.rows + 1)

    def levels(self, rows: Matrix) -> Matrix:
        low, high = self.places(rows)
        return low + (high - low) * self.rng.random(rows.shape)

    def ranks(self) -> Matrix:
        """The fitted rows' pseudo-observations, with ties broken at random."""
        ranks = rankdata(self.fitted, "min", axis=0) + self.rng.random(self.fitted.shape)
        return np.asarray(rankdata(ranks, axis=0) / (self.rows + 1))

    def densities(self, log_pdf: Callable[[Matrix], Matrix]) -> tuple[float, float]:
        """The mean log density, and the same with the density averaged over each row's ties."""
        logs = np.array([log_pdf(points) for points in self.points])
        return float(logs.mean()), float(logsumexp(logs, axis=0, b=1 / len(logs)).mean())

    def nearer(self, generated: Matrix) -> float:
        """The share of rows that are nearer to a fitted row than to a held-out one, in ranks."""
        both = np.vstack([self.fitted, self.held, generated])
        ranks = np.split(rankdata(both, axis=0), [self.rows, 2 * self.rows])
        fitted, held = (cKDTree(half).query(ranks[2])[0] for half in ranks[:2])
        return float(np.mean((fitted < held) + 0.5 * (fitted == held)))

    def questions(self) -> list[tuple[int, int]]:
        """Held-out cells, each to be predicted from the rest of its row."""
        cells = self.rng.permutation(self.held.size)[:QUESTIONS]
        return [divmod(int(cell), self.dim) for cell in cells]


def splits_of(path: Path) -> list[Split]:
    """A small table is split up to 8 times, since few rows give a noisy score."""
    first = Split(path, 1)
    return [first, *(Split(path, seed) for seed in range(2, min(1000 // first.rows, 8) + 1))]


def coverage(split: Split, model: Model) -> float:
    """How often the truth ranks in the middle 90% of conditional draws. Ties rank at random."""
    hits = []
    for row, column in split.questions():
        given, truth = split.held[row].copy(), split.held[row, column]
        given[column] = np.nan
        draws = model.given(given, DRAWS)[:, column]
        rank = np.sum(draws < truth) + split.rng.random() * (np.sum(draws == truth) + 1)
        hits.append(0.05 < rank / (DRAWS + 1) < 0.95)
    return float(np.mean(hits))


def score_auto(split: Split, library: Library) -> tuple[str, Scores]:
    seconds = least_time(lambda: Model(library, split.fitted, "model=auto"), 3)
    model = Model(library, split.fitted, "model=auto")
    density, cells = split.densities(model.log_pdf)
    nearer = split.nearer(model.sample(4000))
    return str(model).split()[0], Scores(density, cells, nearer, coverage(split, model), seconds)


def score_vine(split: Split) -> Scores:
    ranks, start = np.asfortranarray(split.ranks()), time.perf_counter()
    vine = pv.Vinecop.from_data(ranks, controls=pv.FitControlsVinecop(num_threads=1))
    seconds = time.perf_counter() - start
    density, cells = split.densities(lambda points: np.log(vine.pdf(points)))
    places = (vine.sample(4000, seeds=[1]) * split.rows).astype(int)
    nearer = split.nearer(np.take_along_axis(split.sorted, places, axis=0))
    # A vine has no draws given any columns, so its density is summed along the free one.
    hits, edges = [], np.linspace(0, 1, 51)
    for row, column in split.questions()[: QUESTIONS // 4]:
        line = np.tile(split.points[0][row], (len(edges) - 1, 1))
        line[:, column] = (edges[1:] + edges[:-1]) / 2
        sums = np.append(0, np.cumsum(vine.pdf(line)))
        hits.append(0.05 < np.interp(split.points[0][row, column], edges, sums / sums[-1]) < 0.95)
    return Scores(density, cells, nearer, float(np.mean(hits)), seconds)


def line(title: str, ours: Scores, vine: Scores) -> str:
    pairs = list(zip(astuple(ours), astuple(vine)))
    figures = [f"{a:.3f} ({b:.3f})" for a, b in pairs[:2]]
    figures += [f"{a:.2f} ({b:.2f})" for a, b in pairs[2:4]]
    figures += [f"{ours.seconds:.3f} ({vine.seconds:.3f})", f"{vine.seconds / ours.seconds:.0f}"]
    return f"| {title} | {' | '.join(figures)} |"


def mean(scores: list[Scores]) -> Scores:
    return Scores(*np.mean([astuple(one) for one in scores], axis=0))


def sampling_ratio(library: Library, data: Matrix) -> float:
    """The time that the mixture of a table takes to sample, over its Gaussian copula's."""
    mixture, gaussian = (Model(library, data, f"model={word}") for word in ("mixture", "gaussian"))
    rounds = [
        (
            least_time(lambda: mixture.sample(10_000), 5),
            least_time(lambda: gaussian.sample(10_000), 5),
        )
        for _ in range(20)
    ]
    return float(np.median([first / second for first, second in rounds]))


def main() -> None:
    library = Library(sys.argv[1])
    tables = {path.stem: splits_of(path) for path in sorted(Path(sys.argv[2]).glob("*.csv"))}
    if not tables:
        sys.exit(f"{sys.argv[2]} holds no CSV table")
    print("model=auto, and in brackets the vine\n")
    print(
        "| table | rows fitted × columns | chosen | log density | averaged over ties "
        "| nearer to a fitted row | 90% intervals cover | seconds to fit | times faster |"
    )
    print("|---" * 9 + "|")
    ours, vines = [], []
    for name, splits in tables.items():
        results = [score_auto(split, library) for split in splits]
        chosen = ", ".join(sorted({word for word, _ in results}))
        ours.append(mean([scores for _, scores in results]))
        vines.append(mean([score_vine(split) for split in splits]))
        title = f"{name} | {splits[0].rows} × {splits[0].dim} | {chosen}"
        print(line(title, ours[-1], vines[-1]), flush=True)
    print(line("mean | |", mean(ours), mean(vines)))
    leads = np.array([a.density - b.density for a, b in zip(ours, vines)])
    wide = leads[[splits[0].dim >= 5 for splits in tables.values()]]
    print(f"\nLead in log density: least {leads.min():.3f}, mean {leads.mean():.3f}")
    if wide.size:
        print(f"Mean lead on tables of 5 columns or more: {wide.mean():.3f}")
    curved = np.random.default_rng(1).random((2000, 10))
    for column in range(1, 10):
        curved[:, column] += np.sin(4 * curved[:, column // 2])
    tens = {name: splits[0].fitted for name, splits in tables.items() if splits[0].dim == 10}
    for name, data in {**tens, "ten curved columns": curved}.items():
        print(f"Sampling a mixture, {name}: {sampling_ratio(library, data):.2f} × the Gaussian's")


if __name__ == "__main__":
    main()
