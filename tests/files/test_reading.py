"""Files as people save them give the clean file's result, or a message that names the cause."""

import csv
import io
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gsa_explore as gsa
from gsa_explore.files import inputs, sheets, tables
from gsa_explore.files.cells import meanings
from gsa_explore.files.sheets import Source
from gsa_explore.files.writing import csv_bytes
from gsa_explore.inputs.families import FAMILIES

INPUTS = [
    ["name", "distribution", "low", "high", "mean", "sd", "group"],
    ["débit", "uniform", 0.5, 1500.25, "", "", "eau"],
    ["b", "truncated normal", 0, "", 1.25, 0.5, ""],
]
PROBLEM = gsa.read_inputs(Source("clean", csv_bytes(INPUTS)))
DESIGN = gsa.sample(PROBLEM, n=8, rng=0)
Y = np.prod(DESIGN.x, axis=1) - 50
OUTPUTS = [
    ["run", "débit", "b", "y"],
    *([k, *DESIGN.x[k].tolist(), float(Y[k])] for k in range(32)),
]


def text(rows, delimiter=",", cell=str, ending="\n", **options):
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=delimiter, lineterminator=ending, **options)
    writer.writerows([cell(each) for each in row] for row in rows)
    return buffer.getvalue()


def comma(value):
    return str(value).replace(".", ",")


def workbook(*sheets_of_rows):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for k, rows in enumerate(sheets_of_rows):
        sheet = book.create_sheet(f"S{k}")
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


SAVED = {
    "tabs": lambda rows: text(rows, "\t").encode(),
    "semicolons and decimal commas": lambda rows: text(rows, ";", comma, "\r\n").encode(),
    "quoted decimal commas": lambda rows: text(rows, ",", comma, quoting=csv.QUOTE_ALL).encode(),
    "sep line": lambda rows: b"sep=|\r\n" + text(rows, "|").encode(),
    "old Mac lines": lambda rows: text(rows, ending="\r").encode(),
    **{
        e: lambda rows, e=e: text(rows).encode(e)
        for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")
    },
    "upper header": lambda rows: text(
        [[c if c == "y" else c.upper() for c in rows[0]], *rows[1:]]
    ).encode(),
    "stray spaces": lambda rows: text(rows, cell=lambda c: f" {c}\u00a0").encode(),
    "titles and gaps": lambda rows: text(
        [["Run", "of 3 May, name"], [], rows[0], ["", ""], *rows[1:], []]
    ).encode(),
    "empty columns": lambda rows: text([["", *row, "", ""] for row in rows]).encode(),
    "repeated header": lambda rows: text([*rows[:2], rows[0], *rows[2:]]).encode(),
    "thousands": lambda rows: text(
        rows, "\t", lambda c: f"{c:,}" if isinstance(c, float) else c
    ).encode(),
    "typeset minus": lambda rows: text(rows).replace("-", "−").encode(),
    "workbook": lambda rows: workbook([["Notes"]], [["Title"], [], *rows]),
}


@pytest.mark.parametrize("way", SAVED)
def test_the_same_as_the_clean_file(way):
    problem = gsa.read_inputs(Source("inputs", SAVED[way](INPUTS)))
    assert problem.to_frame().equals(PROBLEM.to_frame())
    shuffled = [OUTPUTS[0], *OUTPUTS[:0:-1]]
    np.testing.assert_allclose(
        gsa.read_outputs(DESIGN, Source("y", SAVED[way](shuffled))), Y, rtol=1e-15
    )


def test_cp1252_is_read_with_a_warning():
    with pytest.warns(gsa.GsaWarning, match="cp1252"):
        assert gsa.read_inputs(Source("f", text(INPUTS).encode("cp1252"))).names == PROBLEM.names


@given(st.floats(-1e12, 1e12), st.sampled_from(["{!r}", "{:,}", "{:.17E}"]), st.booleans())
def test_a_number_is_never_misread(value, form, european):
    cell = form.format(value)
    cell = cell.translate(str.maketrans(".,", ",.")) if european else cell
    assert meanings(cell)["," if european else "."][0] == value


@pytest.mark.parametrize("cell", ["1_000", "1,2,3", "0x10", "1.2.3", "12 kg", "2024-01-02", "<5"])
def test_not_numbers(cell):
    assert not meanings(cell)


def test_an_ambiguous_number_asks_for_the_decimal_mark():
    content = b"name;low;high\na;1,250;2,500\n"
    with pytest.raises(ValueError, match=r"line 2, column 'low': '1,250' could be 1250 or 1\.25"):
        gsa.read_inputs(Source("f", content))
    assert gsa.read_inputs(Source("f", content, decimal=",")).inputs["a"].high == 2.5
    assert gsa.read_inputs(Source("f", content + b"b;0,5;1\n")).inputs["a"].high == 2.5


@pytest.mark.parametrize(
    "content",
    [
        b"a 0.5 1.5\nb\t2  3 # note\n",
        b"# x\na;0,5;1,5\nb;2;3",
        b"\xef\xbb\xbfa,0.5,1.5,NA\nb,2,3,NA,unif\n",
    ],
)
def test_salib_parameter_files(content):
    problem = gsa.read_inputs(Source("f", content))
    assert [(each.low, each.high) for each in problem.inputs.values()] == [(0.5, 1.5), (2, 3)]
    assert tuple(problem.groups) == ("a", "b")


MEANS = {
    "uniform, low=1, high=3": 2,
    "Log-Uniform, low=1, high=2": 1 / np.log(2),
    "normal, mean=8, sd=12": 8,
    "lognormal, mean=10, sd=2": 10,
    "lognormal, mean_log=0, sd_log=0.5": np.exp(0.125),
    "lognormal, median=2, gsd=1.5": 2 * np.exp(np.log(1.5) ** 2 / 2),
    "triangular, low=0, mode=1, high=5": 2,
    "truncated_normal, mean=0, sd=1, low=0": np.sqrt(2 / np.pi),
    "integer, low=1, high=3": 2,
    "categorical, values=10|20, probabilities=0.25|0.75": 17.5,
    "categorical, values=clay|sand|rock": 1,
    "beta, alpha=1, beta=3, low=4, high=8": 5,
    "gamma, shape=2, scale=3": 6,
    "weibull, shape=1, scale=2, low=1": 3,
    "exponential, mean=4": 4,
    "gumbel, mode=1, scale=2": 1 + 2 * np.euler_gamma,
    "poisson, mean=3": 3,
    "constant, value=9.81": 9.81,
}


def test_every_distribution_has_the_mean_that_its_parameters_say():
    declared = inputs.declared_by_lines("\n".join(f"x{k}: {line}" for k, line in enumerate(MEANS)))
    assert inputs.declared_by_lines(inputs.as_lines(declared)) == declared
    assert len({line.split(",")[0] for line in MEANS}) == len(FAMILIES.keys() - {"seed"})
    grid = np.repeat((np.arange(20_000)[:, None] + 0.5) / 20_000, len(MEANS), axis=1)
    means = inputs.problem_from(declared).transform(grid).mean(axis=0)
    np.testing.assert_allclose(means, list(MEANS.values()), rtol=1e-3)


HEAD = b"name,distribution,low,high,mean,sd\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "Found no inputs"),
        (HEAD, "no rows"),
        (b"\x89PNG\0\0\0\x01" * 3 + b"x" * 200, "not a table|as text"),
        (b"PK\x03\x04junk", "as a workbook"),
        (HEAD + b"a,lognormal,10,2,,", "line 2: Input 'a' is lognormal, which takes mean, sd; or"),
        (HEAD + b"a,normal,0,5,1,1", "was given: low, high, mean, sd"),
        (HEAD + b"a,loguniform,0,1,,", "Input 'a'.*above 0"),
        (HEAD + b"a,uniform,2,1,,", "Input 'a'.*low below high"),
        (HEAD + b"a,unifrom,0,1,,", "Did you mean 'uniform'"),
        (HEAD + b"a,uniform,0,1,,\na,uniform,0,1,,", "line 3: Input 'a' is listed twice"),
        (HEAD + b"a,uniform,0,1,,\nTotal,,0,1,,", "'Total' has no distribution"),
        (HEAD + b"a,truncated normal,#REF!,,0,1", "spreadsheet error"),
        (HEAD + b",uniform,0,1,,", "needs a name"),
        (HEAD + b"a,uniform,0,one,,", "column 'high': 'one' is not a number"),
        (b"name,low,high\na,0,5,1,5", "more cells"),
        (b"a,0,5,1,5", "Found no inputs"),
        (b"name,low,min,high\na,0,0,1", "more than one column"),
        (workbook(INPUTS, INPUTS), "sheets 'S0', 'S1'"),
    ],
    ids=range(18),
)
@pytest.mark.filterwarnings("ignore:.*cp1252")
def test_bad_inputs(content, message):
    with pytest.raises(ValueError, match=message):
        gsa.read_inputs(Source("f", content))


def changed(row, column, value):
    rows = [list(each) for each in OUTPUTS]
    rows[row][column] = value
    return rows


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (OUTPUTS[:5] + OUTPUTS[7:], "run 4, 5 is missing"),
        (changed(3, 0, 9), "run 9 appears more than once; run 2 is missing"),
        (changed(1, 0, 32), "run 32 is not in the design.*0 to 31"),
        (changed(2, 0, 1.5), "not a run number"),
        (changed(4, 2, 7.0), "column 'b': run 3 has '7.0', but the design has"),
        (changed(4, 3, "12 kg"), "line 5, column 'y': '12 kg' is not a number"),
        ([row[1:] for row in OUTPUTS], "no header .* 'run'"),
        ([row[:3] for row in OUTPUTS], "no column of numbers"),
        ([[*row, row[-1]] for row in OUTPUTS], "more than one column 'y'"),
    ],
)
def test_bad_outputs(rows, message):
    with pytest.raises(ValueError, match=message):
        gsa.read_outputs(DESIGN, Source("f", text(rows).encode()))


@pytest.mark.parametrize("mark", ["", "NaN", "#N/A", "#DIV/0!", "-inf"])
def test_failed_runs_stay_failed(mark):
    y = gsa.read_outputs(DESIGN, Source("f", text(changed(4, 3, mark)).encode()))
    assert np.flatnonzero(~np.isfinite(y)).tolist() == [3]


@pytest.mark.parametrize("form", ["{:.2f}", "{:.2E}", "{:.6g}"])
def test_rounded_copies_of_the_inputs_pass(form):
    rows = [OUTPUTS[0], *([r, form.format(a), form.format(b), y] for r, a, b, y in OUTPUTS[1:])]
    np.testing.assert_array_equal(gsa.read_outputs(DESIGN, Source("f", text(rows).encode())), Y)


def test_coarsely_rounded_outputs_warn():
    rows = [["run", "y"], *([run, f"{y / 1e4:.2f}"] for run, y in enumerate(Y))]
    with pytest.warns(gsa.GsaWarning, match="steps of 0.01"):
        gsa.read_outputs(DESIGN, Source("f", text(rows).encode()))


def test_limits(tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(sheets.MOST_BYTES + 2**20)
    with pytest.raises(ValueError, match="501 MB, and the limit is 500"):
        gsa.read_inputs(tmp_path / "huge.csv")
    with pytest.raises(ValueError, match="limit is 10,000"):
        gsa.read_inputs(Source("f", b"name,low,high\n" + b"a,0,1\n" * 10_001))
    monkeypatch.setattr(tables, "MOST_CELLS", 50)
    with pytest.raises(ValueError, match="more than 50 cells"):
        gsa.read_outputs(DESIGN, Source("f", text(OUTPUTS).encode()))
    monkeypatch.setattr(sheets, "MOST_BYTES", 2**20)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet", b" " * 2**21)
    with pytest.raises(ValueError, match="unpacked"):
        gsa.read_inputs(tmp_path / "packed.xlsx")
