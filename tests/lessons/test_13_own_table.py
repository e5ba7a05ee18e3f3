"""Lesson 13's upload, with good files and bad."""

import datetime
import io
import re

import numpy as np
import pandas as pd
import pytest

import gsa_explore as gsa

X = np.random.default_rng(0).random((200, 2))
TABLE = pd.DataFrame({"rain": X[:, 0], "sun": X[:, 1], "crop": X[:, 0] + 2 * X[:, 1]})


def csv(table=TABLE, **options):
    return table.to_csv(**{"index": False} | options).encode()


def workbook():
    buffer = io.BytesIO()
    TABLE.to_excel(buffer, index=False)
    return buffer.getvalue()


def with_cell(column, value):
    table = TABLE.astype(object)
    table.loc[4, column] = value
    return csv(table)


def send(explorer, content, name="mine.csv"):
    """Through the button, as a browser does."""
    file = {"name": name, "type": "", "size": len(content), "content": memoryview(content)}
    now = datetime.datetime(2020, 1, 1, tzinfo=datetime.UTC)
    explorer.buttons["upload"].value = [file | {"last_modified": now}]
    if explorer.prompt():
        explorer.buttons["analyse"].click()


@pytest.fixture
def explorer(make):
    return make("OwnTable")


def test_the_sample_can_be_downloaded_and_gives_the_same_in_code(explorer, tmp_path):
    path = tmp_path / "flood-runs.csv"
    path.write_bytes(explorer.downloads["flood-runs.csv"])
    x, y = gsa.read_data(path, "level")
    flood, result = gsa.models.flood(), gsa.estimate_from_data(x, y, "pce")
    consultants = flood.problem.transform(np.random.default_rng(1).random((300, 5)))
    np.testing.assert_allclose(x, consultants, atol=1e-4)
    assert explorer.data.result.first_order == pytest.approx(result.first_order)
    assert result.first_order == pytest.approx(flood.exact.first_order, abs=0.07)
    saved = pd.read_csv(io.BytesIO(explorer.downloads["indices.csv"]))
    assert list(saved.query("order == 'total'").estimate) == pytest.approx(result.total_order)


def test_a_table_with_no_header_has_numbered_columns(explorer):
    send(explorer, csv(header=False))
    assert explorer.data.result.names == ("column 1", "column 2")
    assert explorer.data.result.first_order == pytest.approx([0.2, 0.8], abs=0.06)


GOOD = {
    "commas": csv(),
    "semicolons and decimal commas": csv(sep=";", decimal=","),
    "tabs in UTF-16": csv(sep="\t").decode().encode("utf-16"),
    "a title above": b"My field\n\n" + csv(),
    "an unnamed index": csv(index=True),
    "run numbers last": csv(TABLE.assign(run=range(200))),
    "notes": csv(TABLE.assign(note=[f"note {k}" for k in range(200)])),
    "a few notes": csv(TABLE.assign(note=["odd", *[""] * 199])),
    "a workbook": workbook(),
}


@pytest.mark.parametrize("kind", GOOD)
def test_a_good_file_is_analysed(explorer, kind):
    send(explorer, GOOD[kind])
    assert not explorer.message
    assert explorer.controls["output"].options == ("rain", "sun", "crop")
    assert explorer.data.result.names == ("rain", "sun")
    assert explorer.data.result.first_order == pytest.approx([0.2, 0.8], abs=0.06)


BAD = {
    "empty": (b"", "Found no table"),
    "one column": (csv(TABLE[["crop"]]), "Found no table"),
    "no rows": (b"rain,crop\n", "no rows"),
    "a picture": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + b"a" * 40, "not a table"),
    "a damaged workbook": (workbook()[:500], "as a workbook"),
    "too large": (b"1,2\n" * (2**21 + 1), "8 MB"),
    "too few runs": (csv(TABLE[:5]), "too few"),
    "too many inputs": (csv(pd.DataFrame(np.tile(X, 16)).add_prefix("x")), "not 31"),
    "no input varies": (csv(TABLE.assign(rain=1, sun=2)), "not 0"),
    "a constant output": (csv(TABLE.assign(crop=1)), "never varies"),
    "a missing output": (with_cell("crop", ""), "first in row 5"),
    "a missing input": (with_cell("rain", ""), "line 6, column 'rain'"),
    "a word among numbers": (with_cell("sun", "lots"), "'lots' is not a number"),
    "a name twice": (csv(header=["rain", "rain", "crop"]), "more than one column"),
    "too many columns": (csv(pd.DataFrame(np.tile(X, 51)).add_prefix("x")), "has 102"),
}


@pytest.mark.parametrize("kind", BAD)
def test_a_bad_file_is_explained_beside_the_buttons(explorer, kind):
    content, words = BAD[kind]
    picture = explorer.png
    send(explorer, content)
    assert explorer.message.count(words) == 1
    assert explorer.notice in explorer.widget.children[1].children
    assert 'role="alert"' in explorer.notice.value
    assert 'role="alert"' not in explorer.widget.children[-1].value
    assert explorer.png == picture


def test_after_a_failure_another_column_or_the_sample_can_be_chosen(explorer):
    start = explorer.png
    send(explorer, csv(TABLE.assign(version=3)))
    assert "never varies" in explorer.message
    explorer.controls["output"].value = "crop"
    assert explorer.data.result.names == ("rain", "sun")
    explorer.buttons["sample"].click()
    assert explorer.png == start
    assert 'role="alert"' not in explorer.notice.value
    send(explorer, csv(TABLE.assign(version=3)))
    assert "never varies" in explorer.message


def test_users_text_stays_text(explorer):
    names = ["=1+1", "<b>sun</b> $a_$", "<i>crop</i> $^$"]
    send(explorer, csv(header=names), name="<u>$_$.csv")
    assert not explorer.message
    assert [*explorer.data.result.names, explorer.data.output] == names
    assert "&lt;b&gt;sun" in explorer.widget.children[-1].value
    assert "<u>" not in explorer.widget.children[-1].value
    assert not re.search("<u>|<i>|<b>sun", explorer.widget.children[0].children[0].value)
    assert b",'=1+1," in explorer.downloads["indices.csv"]
    send(explorer, b"", name="<u>.csv")
    assert "&lt;u&gt;.csv" in explorer.notice.value


def test_long_names_are_told_apart_and_stay_in_the_picture(explorer):
    start, x = explorer.png, np.random.default_rng(0).random((100, 8))
    table = pd.DataFrame(x).add_prefix("a rather long name of input ").assign(y=x.sum(axis=1))
    send(explorer, csv(table))
    labels = explorer.axes[0].get_xticklabels()
    assert len({label.get_text() for label in labels}) == 8
    assert min(label.get_window_extent().y0 for label in labels) > 0
    explorer.use_sample()
    assert explorer.png == start


def test_nothing_is_analysed_until_the_reader_has_said_which_columns_are_inputs(explorer):
    start = explorer.png
    explorer.look_at("two.csv", csv(TABLE.assign(straw=TABLE.crop**2)))
    explorer.controls["inputs"].boxes["crop"].value = False
    assert explorer.png == start
    assert "press Analyse" in explorer.notice.value
    explorer.buttons["analyse"].click()
    explorer.controls["output"].value = "crop"
    assert explorer.data.result.names == ("rain", "sun")
    assert explorer.data.result.first_order == pytest.approx([0.2, 0.8], abs=0.06)
    explorer.controls["inputs"].boxes["crop"].value = True
    assert "is the output column" in explorer.message
    explorer.reset_button.click()
    assert explorer.png == start


def test_a_program_may_name_the_output_alone(explorer):
    explorer.upload("first.csv", csv(TABLE[["crop", "rain", "sun"]]))
    explorer.set(output="crop")
    assert explorer.data.result.names == ("rain", "sun")
