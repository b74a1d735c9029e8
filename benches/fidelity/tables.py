"""model=auto beside sequential CART, on tables with labels, blanks and rules.

Usage: tables.py LIBRARY FOLDER, where FOLDER holds CSV tables with a row of names.
"""

import sys
import time
from dataclasses import astuple, dataclass
from pathlib import Path

import numpy as np
from library import Library, Matrix, Model
from scipy.stats import ks_2samp, rankdata
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.model_selection import cross_val_score
from sklearn.tree import DecisionTreeClassifier, DecisionTreeRegressor

from table_rules import BREACHES, Rows, Table

MOST_ROWS = 2000
MANY = 50_000
QUESTIONS = 300
DRAWS = 19
# Stands for a blank where one must be a number, below every value.
BLANK = -1e9


@dataclass
class Scores:
    auc: float
    broken: float
    nearer: float
    distance: float


class Split:
    """Up to 2000 random rows to fit, and as many others."""

    def __init__(self, path: Path, seed: int) -> None:
        self.name, self.table, self.rng = path.stem, Table(path), np.random.default_rng(seed)
        data = self.rng.permutation(self.table.values)
        self.rows = min(len(data) // 2, MOST_ROWS)
        self.fitted, self.held = data[: self.rows], data[self.rows : 2 * self.rows]
        words = ("category" if own else "number" for own in self.table.is_category)
        self.options = f"missing=imitate types={','.join(words)}"

    def auc(self, generated: Matrix) -> float:
        """Of gradient boosting at telling generated rows from held-out ones; 0.5 is perfect."""
        classifier = HistGradientBoostingClassifier(
            max_iter=60,
            learning_rate=0.15,
            max_leaf_nodes=24,
            categorical_features=self.table.is_category,
            random_state=1,
        )
        both, sides = np.vstack([self.held, generated]), np.repeat([0, 1], self.rows)
        return float(cross_val_score(classifier, both, sides, cv=3, scoring="roc_auc").mean())

    def nearer(self, generated: Matrix) -> float:
        """The share nearer to a fitted row than to a held-out one, by ranks and unequal codes."""
        rows = np.nan_to_num(np.vstack([self.fitted, self.held, generated]), nan=BLANK)
        distances = np.zeros((len(generated), 2 * self.rows), np.float32)
        for column, is_category in zip(rows.T, self.table.is_category):
            ranks = (rankdata(column) / len(column)).astype(np.float32)
            gaps = abs(ranks[2 * self.rows :, None] - ranks[: 2 * self.rows])
            distances += gaps > 0 if is_category else gaps
        fitted, held = (half.min(axis=1) for half in np.split(distances, 2, axis=1))
        return float(np.mean((fitted < held) + 0.5 * (fitted == held)))

    def score(self, many: Matrix) -> Scores:
        """The greatest Kolmogorov distance of a column is taken on all of `many`."""
        rules = BREACHES.get(self.name)
        broken = np.any(rules(Rows(self.table, many[:10_000])), axis=0).mean() if rules else np.nan
        columns = zip(*(np.nan_to_num(rows, nan=BLANK).T for rows in (self.fitted, many)))
        distance = max(ks_2samp(a, b, method="asymp").statistic for a, b in columns)
        first = many[: self.rows]
        return Scores(self.auc(first), float(broken), self.nearer(first), float(distance))

    def coverage(self, model: Model) -> float:
        """How often a held-out number ranks in the middle 90% of draws given the rest of its row."""
        cells = np.argwhere(~np.isnan(self.held) & ~self.table.is_category)
        hits = []
        for row, column in self.rng.permutation(cells)[:QUESTIONS]:
            given, truth = self.held[row].copy(), self.held[row, column]
            given[column] = np.nan
            draws = model.given(given, DRAWS)[:, column]
            draws = draws[~np.isnan(draws)]
            # A file rounds what a formula gives.
            draws[np.isclose(draws, truth, rtol=1e-12, atol=0)] = truth
            rank = np.sum(draws < truth) + self.rng.random() * (np.sum(draws == truth) + 1)
            hits.append(0.05 < rank / (len(draws) + 1) < 0.95)
        return float(np.mean(hits))


def sequential_cart(split: Split, rows: int) -> Matrix:
    """Each column in turn is that of a random fitted row in the same leaf, of 5 rows or more."""
    data, kinds = np.nan_to_num(split.fitted, nan=BLANK), split.table.is_category
    made = np.empty((rows, data.shape[1]))
    seen, drawn = np.zeros((split.rows, 1)), np.zeros((rows, 1))
    for column, values in enumerate(data.T):
        kind = DecisionTreeClassifier if kinds[column] else DecisionTreeRegressor
        tree = kind(min_samples_leaf=5, random_state=1).fit(seen, rankdata(values, "min"))
        leaves, wanted = tree.apply(seen), tree.apply(drawn)
        order = np.argsort(leaves, kind="stable")
        low, high = (np.searchsorted(leaves[order], wanted, side) for side in ("left", "right"))
        made[:, column] = values[order[split.rng.integers(low, high)]]
        levels = np.unique(values)
        seen, drawn = (
            np.column_stack([known, new[:, None] == levels if kinds[column] else new])
            for known, new in ((seen, values), (drawn, made[:, column]))
        )
    return np.where(made == BLANK, np.nan, made)


def timed(library: Library, data: Matrix, options: str) -> tuple[Model, float, float]:
    """A model, and the least CPU seconds of its fit and of a value."""
    fits, values = [], []
    for _ in range(2):
        start = time.process_time()
        model = Model(library, data, options)
        fits.append(time.process_time() - start)
        for _ in range(15):
            start = time.process_time()
            size = model.sample(10_000).size
            values.append((time.process_time() - start) / size)
    return model, min(fits), min(values)


def line(title: str, ours: Scores, cart: Scores, more: Matrix) -> str:
    figures = [
        f"{ours.auc:.3f} ({cart.auc:.3f})",
        f"{ours.broken:.2%} ({cart.broken:.0%})",
        f"{ours.nearer:.2f} ({cart.nearer:.2f})",
        f"{ours.distance:.3f} ({cart.distance:.3f})",
        *(f"{figure:.2f}" for figure in more),
    ]
    return f"| {title} | {' | '.join(figures)} |"


def mean(scores: list[Scores]) -> Scores:
    return Scores(*np.nanmean([astuple(one) for one in scores], axis=0))


def main() -> None:
    library, paths = Library(sys.argv[1]), sorted(Path(sys.argv[2]).glob("*.csv"))
    if not paths:
        sys.exit(f"{sys.argv[2]} holds no CSV table")
    print("model=auto, and in brackets sequential CART\n")
    print(
        "| table | rows fitted × columns | chosen | AUC | rows that break a rule "
        "| nearer to a fitted row | Kolmogorov distance | 90% intervals cover "
        "| a value, over the mixture's | the fit, over the mixture's |"
    )
    print("|---" * 10 + "|")
    ours, carts, others = [], [], []
    for path in paths:
        # A small table is split up to 8 times, since few rows give a noisy score.
        first = Split(path, 1)
        splits = [first, *(Split(path, s) for s in range(2, min(1000 // first.rows, 8) + 1))]
        models = [Model(library, own.fitted, f"model=auto {own.options}") for own in splits]
        ours.append(mean([own.score(model.sample(MANY)) for own, model in zip(splits, models)]))
        carts.append(mean([own.score(sequential_cart(own, MANY)) for own in splits]))
        model, fit, value = timed(library, first.fitted, f"model=auto {first.options}")
        _, mixture_fit, mixture_value = timed(library, first.fitted, "model=mixture missing=keep")
        others.append([first.coverage(model), value / mixture_value, fit / mixture_fit])
        title = f"{first.name} | {first.rows} × {first.fitted.shape[1]} | {str(model).split()[0]}"
        print(line(title, ours[-1], carts[-1], np.array(others[-1])), flush=True)
    print(line("mean | |", mean(ours), mean(carts), np.mean(others, axis=0)))


if __name__ == "__main__":
    main()
