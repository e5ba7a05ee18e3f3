"""pandas reads the body of a plain table, and nobody can tell from the answers."""

import math
import random
import warnings

import numpy as np
import pandas as pd
import pytest

import gsa_explore as gsa
from gsa_explore.files import plain_body, tables
from gsa_explore.files.data import preview
from gsa_explore.files.sheets import Source

DESIGN = gsa.sample(gsa.Problem({"p": (0, 1), "q": (0, 1)}), n=16, rng=0)
COLUMNS = {
    "run": lambda k, rng: k,
    "job": lambda k, rng: float(k + 1),
    "p": lambda k, rng: round(float(DESIGN.x[k, 0]), 4),
    "a": lambda k, rng: rng.gauss(0, 1e3),
    "count": lambda k, rng: rng.randrange(-1, 30),
    "coarse": lambda k, rng: round(rng.random(), 1),
    "still": lambda k, rng: 2.5,
    "late": lambda k, rng: int(k == 30),
    "soil": lambda k, rng: rng.choice(["clay", "Clay", "Löss", "max"]),
    "id": lambda k, rng: f"case-{k}",
    "ok": lambda k, rng: rng.choice(["true", "false"]),
    "gaps": lambda k, rng: rng.choice(["", "NaN", 1.5, rng.random()]),
}
SLIPS = [
    "",
    "x",
    "1,5",
    "1.5",
    "inf",
    "True",
    "#N/A",
    "# no",
    "(2)",
    '"',
    "1\n",
    "\r",
    "1e400",
    "-",
]
READERS = [
    lambda source: gsa.read_data(source, "y"),
    lambda source: gsa.read_data(source, 2, inputs=1),
    lambda source: gsa.read_outputs(DESIGN, source, allow_gaps=True, allow_more=True),
    preview,
]


def random_table(rng):
    names = [*rng.sample(list(COLUMNS), 3), "y"]
    names[0] = "run" if "run" not in names and rng.random() < 0.5 else names[0]
    rows = [[COLUMNS.get(name, COLUMNS["a"])(k, rng) for name in names] for k in range(64)]
    if rng.random() < 0.2:
        summary = rng.choice([np.mean, np.sum, np.std, np.max])
        is_numeric = [all(type(row[k]) is not str for row in rows) for k in range(4)]
        columns = zip(zip(*rows, strict=True), is_numeric, strict=True)
        rows.append([float(summary(cells)) if can else "" for cells, can in columns])
    delimiter, mark = rng.choice([",.", ",.", ";,", ";.", "\t.", "\t,", " .", "|."])
    cells = [[str(cell).replace(".", mark) for cell in row] for row in [names, *rows]]
    if rng.random() < 0.4:
        rng.choice(cells[1:])[rng.randrange(4)] = rng.choice(SLIPS)
    if rng.random() < 0.2:
        cells.insert(rng.randrange(65), rng.choice([[], names, ["1"], ["1"] * 5, [""] * 4]))
    ending = rng.choice(["\n", "\r\n"])
    text = rng.choice(["", "", "Title\n\n", "Old\rtitle\n"]) + ending.join(
        map(delimiter.join, cells)
    )
    return (text + ending * rng.randrange(3)).encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


def answer(read, path):
    with warnings.catch_warnings(record=True, action="always") as said:
        try:
            found = read(Source.of(path))
        except ValueError as error:
            found = error
    parts = found if isinstance(found, tuple) else [found]
    shown = [each.to_csv() if hasattr(each, "to_csv") else str(each) for each in parts]
    return shown, [str(each.message) for each in said]


@pytest.mark.parametrize("seed", range(4))
def test_both_readers_give_the_same_numbers_warnings_and_errors(seed, monkeypatch, tmp_path):
    rng, taken = random.Random(seed), []

    def spy(*given):
        taken.append(columns := plain_body.read_columns(*given))
        return columns

    monkeypatch.setattr(tables, "read_columns", spy)
    for content in (random_table(rng) for _ in range(25)):
        (path := tmp_path / "f").write_bytes(content)
        answers = []
        for fewest in 100, math.inf:
            monkeypatch.setattr(tables, "FEWEST_PLAIN_CELLS", fewest)
            answers.append([answer(read, path) for read in READERS])
        assert answers[0] == answers[1], content
    assert {columns is None for columns in taken} == {True, False}


@pytest.fixture(scope="module")
def large():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(3000, 3)) * 10.0 ** rng.integers(-200, 200, (3000, 1))
    return pd.DataFrame(values, columns=["a", "b", "y"])


@pytest.mark.parametrize("dialect", [{}, {"sep": ";", "decimal": ","}, {"sep": " "}])
def test_every_digit_of_a_large_table_survives(large, dialect, tmp_path):
    large.to_csv(tmp_path / "t.csv", index=False, **dialect)
    assert tables.any_table(Source.of(tmp_path / "t.csv")).parsed
    x, y = gsa.read_data(tmp_path / "t.csv", "y")
    assert x.join(y).equals(large)
    x.loc[0, "a"] = 1
    assert x.a[0] == 1


@pytest.mark.parametrize(("cell", "fault"), [("x", "'x' is not a number"), ("", "has no value")])
def test_a_bad_cell_far_down_is_named(large, cell, fault):
    table = large.astype(object)
    table.loc[2500, "b"] = cell
    with pytest.raises(ValueError, match=f"line 2502, column 'b': .*{fault}"):
        gsa.read_data(Source("f", table.to_csv(index=False).encode()), "y")


def test_too_many_cells_are_refused_before_any_is_read(large, monkeypatch):
    content = large.to_csv(index=False).encode() + b"# a remark\n\n" * 50
    monkeypatch.setattr(tables, "MOST_CELLS", 9000)
    assert len(gsa.read_data(Source("f", content), "y")[1]) == 3000
    monkeypatch.setattr(tables, "MOST_CELLS", 8999)
    with pytest.raises(ValueError, match="more than 8,999 cells") as caught:
        gsa.read_data(Source("f", content), "y")
    assert caught.traceback[-1].name == "_plain_table"


def test_lines_longer_than_any_cell_may_be():
    y = np.random.default_rng(0).random((DESIGN.runs, 7000))
    rows = [["run", *(f"y{k}" for k in range(7000))], *([k, *y[k].tolist()] for k in range(3))]
    content = "\n".join(",".join(map(str, row)) for row in rows).encode()
    found = gsa.read_outputs(DESIGN, Source("f", content), columns=["y6999"], allow_gaps=True)
    np.testing.assert_array_equal(found[:3], y[:3, -1])
