"""TES and BMAP on the Bellcore trace. Usage: traffic.py LIBRARY FOLDER [PART ...]"""

import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
from library import Library, Matrix

from series import DEFAULT, Series, head, lagged, least_time, row
from traces import Trace, packets, read, supply

EDGES = (93, 575)
CLASSES = f"edges({EDGES[0]},{EDGES[1]})"
LOADS = (0.5, 0.8)


def timed(library: Library, data: Matrix, options: str) -> tuple[Series, str]:
    start = time.process_time()
    model = Series(library, data, options)
    return model, f"{time.process_time() - start:.2g} s"


def label(model: Series, options: str) -> str:
    """With the number of states, if the fit chose it."""
    lines = [line.split() for line in str(model).splitlines()]
    states = [words[1] for words in lines if words[0] == "states:" and "states" not in options]
    return f"`{options}`" + "".join(f", {count} states" for count in states)


def waits(trace: Trace, model: Series, count: int) -> list[str]:
    """Means over runs as long as the trace, over the trace's."""
    runs = (model.run(len(trace.data)) for _ in range(count))
    found = np.array([[trace.backlog(run, load) for load in LOADS] for run in runs])
    ratios = found / [trace.backlog(trace.data, load) for load in LOADS]
    errors = ratios.std(axis=0, ddof=1) / np.sqrt(count)
    return [f"{a:.2f} ± {b:.2f}" for a, b in zip(ratios.mean(axis=0), errors)]


def shape(times: Matrix) -> list[str]:
    return [f"{times.std() / times.mean():.2f}", *(f"{lagged(times, k)[0]:.3f}" for k in (1, 100))]


def times(library: Library, folder: Path) -> None:
    trace = Trace("times", read(folder / "bellcore_times.csv.gz"), supply)
    head("model", "wait at load 0.5", "at 0.8", "cv", "lag 1", "lag 100", "fit")
    row("the trace", 1, 1, *shape(trace.data), "")
    row("the published MAP of 16 states", 1.47, 1.12, "", "", "", "")
    seeded = [f"model=bmap seed={seed}" for seed in (2, 3)]
    for options in ["model=bmap", *seeded, "model=bmap states=4", "model=tes", DEFAULT]:
        model, seconds = timed(library, trace.data, options)
        found = waits(trace, model, 100 if "bmap" in options else 20)
        row(label(model, options), *found, *shape(model.run(5_000_000)), seconds)


def transitions(rows: Matrix) -> Matrix:
    """Between small, medium and big packets."""
    classes = np.searchsorted(EDGES, rows[:, 1])
    counts = np.bincount(3 * classes[:-1] + classes[1:], minlength=9).reshape(3, 3)
    return np.asarray(counts / counts.sum(axis=1, keepdims=True))


def comparison(rows: Matrix, data: Matrix) -> list[str]:
    def correlation(late: int, early: int, lag: int) -> str:
        return f"{np.corrcoef(rows[lag:, late], rows[: len(rows) - lag, early])[0, 1]:.2f}"

    found = transitions(rows)
    groups = [(1, 1, (1, 2, 3)), (0, 0, (1, 2, 3)), (0, 1, (0, 1, 2)), (1, 0, (1, 2))]
    cells = [", ".join(correlation(a, b, lag) for lag in lags) for a, b, lags in groups]
    return [f"{found[2, 2]:.3f}", f"{np.abs(found - transitions(data)).max():.3f}", *cells]


def thesis(library: Library, folder: Path) -> None:
    trace = Trace("packets", read(folder / "bellcore_packets.csv"), packets)
    lags = "sizes, lags 1 to 3", "times, 1 to 3", "time after size, 0 to 2", "size after time, 1, 2"
    head("model", "big after big", "worst transition", *lags, "wait at 0.5", "at 0.8", "fit")
    row("the trace", *comparison(trace.data, trace.data), 1, 1, "")
    for options in [
        f"model=bmap k={CLASSES}",
        f"model=bmap k={CLASSES} states=4",
        f"window=2 k=1,{CLASSES} within=observed",
        DEFAULT,
    ]:
        model, seconds = timed(library, trace.data, options)
        found = comparison(model.run(2_000_000), trace.data)
        row(label(model, options), *found, *waits(trace, model, 100), seconds)


def speed(library: Library, folder: Path) -> None:
    data = read(folder / "bellcore_packets.csv")
    head("100,000 arrivals", "model", "fit", "a row", "over the default's")
    for name, rows, models in [
        ("times", data[:, :1], ["model=tes", "model=bmap states=4", "model=bmap states=16"]),
        ("times and sizes", data, [f"model=bmap k={CLASSES} states=4"]),
    ]:
        steps = []
        for options in [DEFAULT, *models]:
            model, seconds = timed(library, rows, options)
            steps.append(least_time(partial(model.sample, 20_000), 50) / 20_000)
            row(
                name,
                f"`{options}`",
                seconds,
                f"{1e9 * steps[-1]:.1f} ns",
                f"{steps[-1] / steps[0]:.2f}",
            )


def main() -> None:
    library, parts = Library(sys.argv[1]), {"times": times, "thesis": thesis, "speed": speed}
    for name in sys.argv[3:] or parts:
        parts[name](library, Path(sys.argv[2]))


if __name__ == "__main__":
    main()
