"""Series against real traces, beside a block bootstrap. Usage: series.py LIBRARY FOLDER"""

import ctypes
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from library import Library, Matrix, Model

from traces import Copies, Trace, block_bootstrap, read, traces

AUTO, DEFAULT = "model=auto window=2", "window=2"
# A history is looked up in the whole sample, so coverage is measured on a trace's start.
COVERAGE_ROWS = 30_000


class Series(Model):
    def reset(self, history: Matrix | None) -> None:
        rows = ctypes.c_size_t(0 if history is None else len(history))
        values = None if history is None else np.ascontiguousarray(history).ctypes
        self.check(self.calls.copula_ts_reset(self.opened(), values, rows, 0))

    def run(self, rows: int) -> Matrix:
        self.reset(None)
        return self.sample(rows)

    def choice(self) -> str:
        text = str(self)
        if "ranked by misfit: " not in text:
            return text.split()[0]
        return text.split("ranked by misfit: ")[1].split(", ")[0].rsplit(" ", 1)[0]


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def head(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def lagged(rows: Matrix, lag: int) -> Matrix:
    return np.array([np.corrcoef(column[lag:], column[:-lag])[0, 1] for column in rows.T])


def correlations(rows: Matrix) -> Matrix:
    """Between the columns, and of each at lag 1."""
    return np.append(np.corrcoef(rows.T), lagged(rows, 1))


def scores(trace: Trace, copies: Copies, make: Callable[[], Matrix]) -> list[str]:
    """Means over runs as long as the trace."""
    count = 10 if len(trace.data) > 500_000 else 40
    backlogs, found, copied = [], [], []
    for _ in range(count):
        run = make()
        backlogs.append([trace.backlog(run, load) for load in trace.loads])
        found.append(correlations(run))
        copied.append(copies.share(run[:20_000]))
    ratios = np.array(backlogs) / [trace.backlog(trace.data, load) for load in trace.loads]
    errors = ratios.std(axis=0, ddof=1) / np.sqrt(count)
    miss = np.abs(np.mean(found, axis=0) - correlations(trace.data)).max()
    backlog = "; ".join(f"{a:.2f} ± {b:.2f}" for a, b in zip(ratios.mean(axis=0), errors))
    return [backlog, f"{miss:.3f}", f"{100 * np.mean(copied):.1f}%"]


def coverage(library: Library, data: Matrix, options: str) -> float:
    """Of 90% intervals one step after a history, on the fifth of the rows that was not fitted. A
    value that equals some of the draws counts by its share of their ranks."""
    data = data[:COVERAGE_ROWS]
    fitted, draws = 4 * len(data) // 5, 99
    model, covered = Series(library, data[:fitted], options), []
    for now in np.linspace(fitted, len(data) - 1, 150).astype(int):
        steps = []
        for _ in range(draws):
            model.reset(data[:now])
            steps.append(model.sample(1)[0])
        low = np.sum(np.array(steps) < data[now], axis=0)
        high = np.sum(np.array(steps) <= data[now], axis=0) + 1
        covered.append(np.maximum(np.minimum(high, 95) - np.maximum(low, 5), 0) / (high - low))
    return float(np.mean(covered))


def least_time(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def garch(rows: int) -> Matrix:
    """GARCH(1,1) with alpha 0.1 and beta 0.85."""
    values, variance = np.random.default_rng(1).standard_normal(rows), 1.0
    for index in range(rows):
        values[index] *= np.sqrt(variance)
        variance = 0.05 + 0.1 * values[index] ** 2 + 0.85 * variance
    return values[:, None]


def fidelity(library: Library, all_traces: list[Trace]) -> None:
    head("trace", "model", "backlog", "correlations", "copied", "covered")
    for trace in all_traces:
        data, copies = trace.data, Copies(trace.data)
        given = [f"{AUTO} period={trace.period}"] if trace.period else []
        for options in [AUTO, *given, DEFAULT]:
            model = Series(library, data, options)
            label = f"`{options}`" if options == DEFAULT else f"auto: `{model.choice()}`"
            label += ", period given" if options in given else ""
            found = scores(trace, copies, partial(model.run, len(data)))
            row(trace.name, label, *found, f"{coverage(library, data, options):.2f}")
        blocks = partial(block_bootstrap, data, np.random.default_rng(1))
        row(trace.name, "block bootstrap", *scores(trace, copies, blocks), "")


def volatility(library: Library, folder: Path) -> None:
    head("returns", "model", "lag 10 of absolute values", "the data's")
    stocks = [(path.stem, read(path)) for path in (folder.parent / "vectors").glob("rdj.csv")]
    for name, data in [*stocks, ("GARCH, 10,000 rows", garch(10_000))]:
        for options in AUTO, DEFAULT:
            model = Series(library, data, options)
            found = np.mean([lagged(np.abs(model.run(len(data))), 10) for _ in range(100)], axis=0)
            label = f"`{options}`" if options == DEFAULT else f"auto: `{model.choice()}`"
            cells = (
                ", ".join(f"{r:.3f}" for r in each) for each in (found, lagged(np.abs(data), 10))
            )
            row(name, label, *cells)


def speed(library: Library, all_traces: list[Trace]) -> None:
    head("trace", "auto's fit", "over the default's", "auto's row", "over the default's")
    for trace in all_traces:
        fits, steps = [], []
        for options in AUTO, DEFAULT:
            fits.append(least_time(partial(Series, library, trace.data, options), 2))
            model = Series(library, trace.data, options)
            steps.append(least_time(partial(model.sample, 20_000), 20) / 20_000)
        cells = f"{fits[0]:.2f} s", f"{fits[0] / fits[1]:.1f}", f"{1e9 * steps[0]:.0f} ns"
        row(trace.name, *cells, f"{steps[0] / steps[1]:.2f}")


def main() -> None:
    library, folder = Library(sys.argv[1]), Path(sys.argv[2])
    all_traces = traces(folder)
    fidelity(library, all_traces)
    volatility(library, folder)
    speed(library, all_traces)


if __name__ == "__main__":
    main()
