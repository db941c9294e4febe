"""Random frames, with shuffled columns and unrelated ones, written in each of pandas' ways.

Each gives the clean table's answer, or a message that names an unrelated column.
"""

import numpy as np
import pandas as pd
import pytest

from permopt_models import InputError
from permopt_models.applications import balance, select, seriate

SEEDS = 3


def rotor(rng):
    n = int(rng.integers(4, 7))
    columns = {"blade": [f"B{i}" for i in range(n)], "mass": rng.normal(400, 3, n).round(1)}
    optional = {
        "slot": rng.permutation(n) + 1,
        "angle": (np.arange(n) * 360 / n + rng.uniform(0, 20, n)).round(1),
        "locked": np.arange(n) == rng.integers(n),
        "radius": rng.uniform(290, 310, n).round(1),
    }
    chosen = {name: cells for name, cells in optional.items() if rng.random() < 0.5}
    return pd.DataFrame(columns | chosen), lambda data, **how: balance(data, **how).residual


def points(rng):
    n = int(rng.integers(5, 12))
    x, y = rng.uniform(0, 50, (2, n)).round(int(rng.integers(3)))
    frame = pd.DataFrame(
        {"site": [f"S{i}" for i in range(n)], "x": x, "y": y, "cost": rng.integers(1, 4, n)}
    )
    return frame, lambda data, **how: select(data, 3, budget=9, **how).objective


def edges(rng):
    pairs = np.argwhere(np.triu(rng.random((6, 6)) < 0.6, 2) | np.eye(6, k=1, dtype=bool))
    ends = (
        np.array(["ann", "bob", "cy", "dee", "eve", "flo"])[pairs]
        if rng.random() < 0.5
        else pairs + 11
    )
    headings = [("source", "target", "weight"), ("from_id", "to_id", "calls")][rng.integers(2)]
    frame = pd.DataFrame(
        dict(zip(headings, [*ends.T, rng.integers(1, 30, len(pairs))], strict=True))
    )
    return frame, lambda data, **how: seriate(data, **how).objective


def square(rng):
    names = ["ash", "elm", "fir", "oak", "yew"]
    frame = pd.DataFrame(np.corrcoef(rng.normal(size=(5, 8))), columns=names).assign(name=names)
    return frame[
        ["name", *names]
    ], lambda data, **how: select(data, 2, goal="diverse", **how).objective


def unrelated(rng, n):
    return {
        "operator": rng.choice(["Kim", "Lee"], n),
        "remark": rng.choice(["", "seen twice", "n/a"], n),
        "entered": pd.date_range("2024-01-01", periods=n),
        "record_id": rng.choice(9000, n, replace=False) + 1000,
        "humidity": rng.uniform(30, 60, n).round(1),
        "flagged": rng.random(n) < 0.5,
        "ticket": rng.permutation(n) + 1,
        "empty": np.nan,
    }


def saved(method, name, **options):
    def write(frame, folder):
        getattr(frame, method)(folder / name, **options)
        return folder / name

    return write


WAYS = {
    "in memory": lambda frame, _: frame,
    "csv": saved("to_csv", "t.csv"),
    "csv, no index": saved("to_csv", "t.csv", index=False),
    "tabs": saved("to_csv", "t.tsv", sep="\t"),
    "European": saved("to_csv", "t.csv", sep=";", decimal=","),
    "workbook": saved("to_excel", "t.xlsx"),
}


@pytest.mark.parametrize("kind", [rotor, points, edges, square])
@pytest.mark.parametrize("way", WAYS)
def test_the_answer_is_that_of_the_clean_table_or_a_column_is_named(kind, way, tmp_path):
    for seed in range(SEEDS):
        rng = np.random.default_rng([seed, list(WAYS).index(way)])
        clean, answer_to = kind(rng)
        extra = {k: v for k, v in unrelated(rng, len(clean)).items() if rng.random() < 0.25}
        frame = clean.assign(**extra)
        frame = frame[rng.permutation(frame.columns)]
        if rng.random() < 0.5:
            frame.index = rng.choice(500, len(frame), replace=False)
        data, expected = WAYS[way](frame, tmp_path), answer_to(clean, method="enumerate")
        try:
            answer = answer_to(data, method="enumerate")
        except InputError as error:
            blamed = [name for name in extra if repr(name) in str(error)]
            assert blamed, (seed, str(error), frame)
            answer = answer_to(data, method="enumerate", ignore=list(extra))
        assert answer == pytest.approx(expected), (seed, frame)
