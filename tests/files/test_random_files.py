"""Random tables in random dialects read back; damaged ones give a result or a ValueError."""

import csv
import io
import random

import numpy as np
import pandas as pd
import pytest

import gsa_explore as gsa
from gsa_explore.files import inputs
from gsa_explore.files.data import preview
from gsa_explore.files.sheets import Source

NAMES = ["a", "débit", "flow rate", "ID", "x_1", "k", "K", "深さ", "T (°C)", "max", "m"]
DESIGN = gsa.sample(gsa.Problem({"p": (0, 1), "q": (0, 1)}), n=8, rng=0)


def in_a_dialect(rows, rng):
    delimiter, mark = rng.choice(",;\t| "), rng.choice(".,")
    form = rng.choice(["{!r}", "{:.17e}", "{:+.17E}"])
    buffer = io.StringIO()
    ending = rng.choice(["\n", "\r\n", "\r"])
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(buffer, delimiter=delimiter, lineterminator=ending, quoting=quoting)
    buffer.write(rng.choice(["", "Results of May\n\n", "# made with 3 solvers\n"]))
    if quoting == csv.QUOTE_MINIMAL:
        buffer.write(rng.choice(["", "", "#", "# "]) if rows[0][0].isalpha() else "")
    last = [""] * (delimiter != " " and rng.random() < 0.2)
    for row in rows:
        cells = [form.format(c).replace(".", mark) if type(c) is float else c for c in row]
        writer.writerow(cells + last)
        buffer.write(rng.choices(["", ending, f"# checked{ending}"], [30, 1, 1])[0])
    return buffer.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-32"]))


def numbers(rng, count):
    scale = 10.0 ** rng.randint(-6, 6)
    return [rng.gauss(0, scale) for _ in range(count)]


@pytest.mark.parametrize("seed", range(60))
def test_random_tables_read_back(seed):
    rng = random.Random(seed)
    names = rng.sample(NAMES, rng.randint(2, 6))
    table = pd.DataFrame({name: numbers(rng, 32) for name in names})
    rows = table.to_numpy().tolist()

    x, y = gsa.read_data(Source("f", in_a_dialect([names, *rows], rng)), names[-1])
    assert x.join(y).equals(table)

    runs = rng.sample([[k, *row] for k, row in enumerate(rows)], 32)
    assert gsa.read_outputs(
        DESIGN, Source("f", in_a_dialect([["run", *names], *runs], rng))
    ).equals(table)

    bounds = [[name, *sorted(numbers(rng, 2))] for name in names]
    problem = gsa.read_inputs(
        Source(
            "f", in_a_dialect([["name", "high", "low"], *([n, b, a] for n, a, b in bounds)], rng)
        )
    )
    assert [[name, each.low, each.high] for name, each in problem.inputs.items()] == bounds


PIECES = [
    *",;\t| \n\r\"'#%!-.=:e\0é²٣",
    *[
        "",
        "NA",
        "inf",
        "1e999",
        "1e308",
        "9" * 30,
        "mean",
        "run",
        "y",
        "name",
        "True",
        "sep=",
        "norm",
    ],
]
SOUND = [
    "name,distribution,low,high,mean,sd,values,probabilities,group,unit\na,integer,0,3,,,,,g,m\n"
    "b,lognormal,,,1,2,,,g,\nc,categorical,,,,,u|v,0.5|0.5,,\nd,constant,2,,,,,,,",
    "# name lower upper\na 0 1 g triang\nb 2 3 NA lognorm\nc 1 1",
    "a: normal, mean=1, sd=2, group=g\nb: categorical, values=1|2\nc: constant, value=3",
    "run,p,s,y\n"
    + "".join(f"{k},{p:.3f},{'uv'[k % 2]},{k / 7:.3f}\n" for k, p in enumerate(DESIGN.x[:, 0])),
    "# a y\n" + "".join(f"{k / 3:.2f} {k / 7:.2f}\n" for k in range(3)),
]
READERS = [
    gsa.read_inputs,
    lambda source: inputs.problem_from(inputs.declared_by_lines(source.content.decode())),
    lambda source: gsa.read_outputs(DESIGN, source, allow_gaps=True),
    lambda source: gsa.read_data(source, "y"),
    lambda source: gsa.read_data(source, 2),
    preview,
]


def damaged(text, rng, pieces):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(min(len(text), rng.choice([30, 1000])) + 1)
        text = text[:start] + rng.choice(pieces) + text[start + rng.choice([0, 0, 1, 3, 40, 999]) :]
    return text


def refusal(function, *given):
    """Our own messages are sentences, where those of Python and NumPy are not."""
    try:
        function(*given)
    except ValueError as error:
        assert str(error).endswith((".", "?")), given
        return True
    return False


@pytest.mark.filterwarnings("ignore::gsa_explore.GsaWarning")
@pytest.mark.parametrize("sound", SOUND, ids=range(len(SOUND)))
def test_damaged_files(sound):
    rng = random.Random(0)
    sources = [Source("f", damaged(sound, rng, PIECES).encode()) for _ in range(60)]
    assert {refusal(read, source) for source in sources for read in READERS} == {True, False}


@pytest.mark.filterwarnings("ignore:The formula does not use")
def test_damaged_formulas():
    def run(text):
        assert gsa.formula(text, ["a", "b"])(np.ones((3, 2))).shape == (3,)

    rng, pieces = random.Random(0), [*PIECES, *"()^*/<ab", "min(", "**", "where"]
    texts = [damaged("where(a < 1, -b^2, min(a, 1e3)) / pi", rng, pieces) for _ in range(3000)]
    assert {refusal(run, text) for text in texts} == {True, False}
