"""What real rows of the measured tables obey. The rules are model-labelled, from the columns'
meaning, and serve for scoring alone."""

import csv
from collections.abc import Callable
from pathlib import Path

import numpy as np
from library import Matrix
from numpy.typing import NDArray

Flags = NDArray[np.bool_]


class Table:
    """A CSV file, with labels as the codes 1, 2, ... and blanks as NaN."""

    def __init__(self, path: Path) -> None:
        with path.open(newline="", encoding="utf-8") as file:
            self.names, *rows = csv.reader(file)
        self.labels: dict[str, list[str]] = {}
        columns = []
        for name, cells in zip(self.names, zip(*rows)):
            try:
                columns.append([float(cell or "nan") for cell in cells])
            except ValueError:
                self.labels[name] = sorted(set(cells) - {""})
                codes = {label: code + 1.0 for code, label in enumerate(self.labels[name])}
                columns.append([codes.get(cell, np.nan) for cell in cells])
        self.values: Matrix = np.array(columns).T
        self.is_category: Flags = np.array([name in self.labels for name in self.names])


class Rows:
    """Some rows in a table's columns."""

    def __init__(self, table: Table, values: Matrix) -> None:
        self.table, self.values = table, values

    def __getitem__(self, name: str) -> Matrix:
        return self.values[:, self.table.names.index(name)]

    def among(self, name: str, *starts: str) -> Flags:
        labels = enumerate(self.table.labels[name], 1)
        return np.isin(self[name], [code for code, label in labels if label.startswith(starts)])

    def unseen(self, *names: str) -> Flags:
        """Whether the whole table lacks a row's combination."""
        places = [self.table.names.index(name) for name in names]
        whole, own = (
            np.nan_to_num(x[:, places], nan=-1e9) for x in (self.table.values, self.values)
        )
        seen = set(map(tuple, whole))
        return np.array([tuple(row) not in seen for row in own])


def adult(x: Rows) -> list[Flags]:
    husband, wife = x.among("relationship", "Husband"), x.among("relationship", "Wife")
    return [
        x.unseen("education", "education_num"),
        husband & ~x.among("sex", "Male") | wife & ~x.among("sex", "Female"),
        (husband | wife) & ~x.among("marital_status", "Married"),
        (x["capital_gain"] > 0) & (x["capital_loss"] > 0),
    ]


def ames(x: Rows) -> list[Flags]:
    no_garage = x.among("Garage_Type", "No_Garage")
    return [
        x["Year_Remod_Add"] < x["Year_Built"],
        x["Gr_Liv_Area"] < x["First_Flr_SF"] + x["Second_Flr_SF"],
        (no_garage != (x["Garage_Area"] == 0)) | (no_garage != (x["Garage_Cars"] == 0)),
        x.among("Bsmt_Cond", "No_Basement") != (x["Total_Bsmt_SF"] == 0),
        x.among("House_Style", "Two_Story") & (x["Second_Flr_SF"] <= 0),
    ]


def bike(x: Rows) -> list[Flags]:
    return [
        x["bikers"] != x["casual"] + x["registered"],
        x.unseen("holiday", "weekday", "workingday"),
        *(x.unseen("day", name) for name in ("mnth", "season", "weekday")),
    ]


def datacar(x: Rows) -> list[Flags]:
    return [(x["clm"] == 1) != (x[name] > 0) for name in ("numclaims", "claimcst0")]


def diamonds(x: Rows) -> list[Flags]:
    return [abs(x["depth"] - 200 * x["z"] / np.maximum(x["x"] + x["y"], 1e-9)) > 1]


def flights(x: Rows) -> list[Flags]:
    return [
        abs(x["dep_time"] - 100 * x["hour"] - x["minute"]) > 0,
        x.unseen("origin", "dest", "distance"),
        x.unseen("carrier", "dest"),
    ]


def mpg(x: Rows) -> list[Flags]:
    seen = (x.unseen("model", name) for name in ("manufacturer", "drv", "class"))
    return [*seen, x["hwy"] < x["cty"]]


def sd2011(x: Rows) -> list[Flags]:
    bmi = 1e4 * x["weight"] / x["height"] ** 2
    return [
        x.unseen("age", "agegr"),
        x.among("marital", "SINGLE") & ~np.isnan(x["ymarr"]),
        x.among("smoke", "NO") & (x["nociga"] > 0),
        x["ymarr"] - (2011 - x["age"]) < 14,
        (abs(x["bmi"] - bmi) > 0.5) | np.isnan(bmi) & ~np.isnan(x["bmi"]),
    ]


def taxis(x: Rows) -> list[Flags]:
    seconds = x["dropoff"] - x["pickup"]
    return [
        (seconds < 0) | (seconds >= 3 * 3600),
        x["total"] < x["fare"] + x["tip"] + x["tolls"] - 1e-6,
        x.among("payment", "cash") & (x["tip"] > 0),
        *(x.unseen(f"{end}_zone", f"{end}_borough") for end in ("pickup", "dropoff")),
    ]


def titanic(x: Rows) -> list[Flags]:
    return [
        x.unseen("survived", "alive"),
        x.unseen("pclass", "class"),
        x.unseen("embarked", "embark_town"),
        x.unseen("who", "sex", "adult_male"),
        x.among("alone", "True") != (x["sibsp"] + x["parch"] == 0),
        x.among("who", "child") != (x["age"] < 16),
    ]


# For each table, which rows break each of its rules.
BREACHES: dict[str, Callable[[Rows], list[Flags]]] = {
    rules.__name__: rules
    for rules in (adult, ames, bike, datacar, diamonds, flights, mpg, sd2011, taxis, titanic)
}
