"""Tables of runs: which row is the header, which rows are runs, and which columns are inputs."""

import io
import unicodedata

import numpy as np
import pandas as pd
import pytest

import gsa_explore as gsa
from gsa_explore.cli import main
from gsa_explore.files.data import preview
from gsa_explore.files.sheets import Source

X = np.random.default_rng(0).random((60, 3)).round(4)
TABLE = pd.DataFrame(X, columns=[*"abc"]).assign(y=(X[:, 0] + 2 * X[:, 1]).round(4))


def read(text, outputs="y", **options):
    text = text if isinstance(text, str) else text.to_csv(index=False)
    return gsa.read_data(Source("f", text.encode()), outputs, **options)


def assert_is_the_table(x, y, names="abc"):
    assert list(x) == list(names)
    np.testing.assert_allclose(np.column_stack([x, y]), TABLE, rtol=1e-12)


def saved(**options):
    np.savetxt(buffer := io.StringIO(), TABLE, **options)
    return buffer.getvalue()


@pytest.mark.parametrize("mark", ["# ", "#", "## ", "% ", "%", "// ", "! "])
@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
@pytest.mark.parametrize(
    "header", ["a b c y", "a,b,c,y", "Runs of y\na, b, c, y\ny is in m", "columns: a b c y"]
)
def test_a_header_behind_a_comment_mark(mark, delimiter, header):
    text = saved(header=header, comments=mark, delimiter=delimiter, footer="the end")
    assert_is_the_table(*read(text))


@pytest.mark.parametrize("delimiter", " ,\t")
@pytest.mark.parametrize("label", ["#", False])
def test_row_numbers_under_a_mark_or_under_no_name(delimiter, label):
    assert_is_the_table(*read(TABLE.to_csv(sep=delimiter, index_label=label)))


@pytest.mark.parametrize("header", ["flow rate b c y", "# the columns a b c y"])
def test_names_that_cannot_be_matched_to_columns_are_refused(header):
    with pytest.raises(ValueError, match="fewer cells"):
        read(saved(header=header, comments=""))


def test_columns_by_number():
    assert_is_the_table(*read(saved(header="by hand"), 4), [f"column {k}" for k in (1, 2, 3)])
    assert_is_the_table(*read(TABLE, "4", inputs=[1, "b", "3"]))
    assert_is_the_table(*read(TABLE.set_axis(range(4), axis=1), "3"), "012")
    assert_is_the_table(*read(TABLE.rename(columns={"y": "0.5"}), "0.5"))
    with pytest.raises(ValueError, match="counted from 1"):
        read(saved(), 0)
    with pytest.raises(ValueError, match="line 1, column 'column 1': '~"):
        read("~" + saved(), 4)


@pytest.mark.parametrize("name", ["ID", "run", "index", "row"])
def test_an_input_named_like_a_counter_stays(name):
    assert_is_the_table(*read(TABLE.rename(columns={"b": name})), ["a", name, "c"])
    assert name in read(TABLE.assign(**{name: np.resize([50, 80, 100], 60)}))[0]
    assert name in read(TABLE.assign(**{name: np.repeat(range(10, 22), 5)}))[0]
    assert name in preview(Source("f", saved(header=f"a {name} c y").encode())).outputs


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("%eval_id", np.arange(1, 61)),
        ("Versuch", np.delete(np.arange(62), [5, 9])),
        ("ID", np.arange(60) * 7 % 60),
        ("RunNumber", np.arange(60) * 7 % 60),
        ("case", np.arange(60) // 3),
        ("sample_id", [f"s{k}" for k in range(60)]),
    ],
)
def test_a_counter_is_left_out_with_a_note(name, values):
    with pytest.warns(gsa.GsaWarning, match=f"'{name}', which only counts"):
        assert_is_the_table(*read(TABLE.assign(**{name: values})))
    if name == "Versuch":
        assert list(read(TABLE.assign(Versuch=values), inputs=["a", name])[0]) == ["a", name]


BODY = TABLE.to_csv(index=False)
NOT_RUNS = {
    "describe": pd.concat([TABLE, TABLE.describe()]).to_csv(),
    "no label": BODY + TABLE.agg(["mean", "max"]).to_csv(index=False, header=False),
    "another language": pd.concat([TABLE, TABLE.agg(["sum"]).set_axis(["Razem"])]).to_csv(),
    "over an input": BODY + "Average,0.5,0.5,1.5\n",
    "units": BODY.replace("\n", "\nm,[kg/s],-,Pa\n", 1),
    "units with a ratio": BODY.replace("\n", "\nm,1,K,m\n", 1),
    "quantiles": pd.concat([TABLE, TABLE.quantile([0.05, 0.95]).set_axis(["P5", "P95"])]).to_csv(),
    "rounded": BODY + TABLE.agg(["sum", "mean"]).round(2).to_csv(index=False, header=False),
    "numbered columns": BODY.replace("\n", "\n(1),(2),(3),(4)\n", 1),
    "a footer": BODY + "Made by the solver\n",
}


@pytest.mark.parametrize("kind", NOT_RUNS)
def test_rows_that_are_not_runs(kind):
    with pytest.warns(gsa.GsaWarning, match="left out line"):
        assert_is_the_table(*read(NOT_RUNS[kind]))


def test_outputs_of_a_study_with_units_a_mean_and_a_second_counter():
    design = gsa.sample(gsa.Problem({"a": (0, 1)}), n=4, rng=0)
    rows = "".join(f"{k} {k + 1} {k * k / 4}\n" for k in range(12))
    with pytest.warns(gsa.GsaWarning, match="line 2, 15|'job'"):
        y = gsa.read_outputs(design, Source("f", f"# run job y\n- - m\n{rows}mean 6 9".encode()))
    assert y.tolist() == [k * k / 4 for k in range(12)]


def test_runs_that_look_like_summaries_stay():
    assert len(read(TABLE.assign(c=np.repeat(["min", "mean", "max"], 20)))[0]) == 60
    grid = pd.DataFrame(np.indices((12, 12)).reshape(2, -1).T / 4, columns=["a", "b"])
    assert len(read(grid.assign(y=grid.a + grid.b))[0]) == 144
    labels = TABLE.assign(c=["clay", "sand"] * 30, y=TABLE.y.mask(TABLE.index == 0))[["c", "y"]]
    assert read(labels)[1].isna().sum() == 1


@pytest.mark.parametrize("words", [("True", "False"), ("yes", "NO"), ("1.00", "0.00")])
def test_a_true_or_false_output(words):
    np.testing.assert_array_equal(
        read(TABLE.assign(y=np.where(TABLE.y > 1, *words)))[1], TABLE.y > 1
    )


def test_labels():
    forms = [unicodedata.normalize(form, "tourbé") for form in ("NFC", "NFD")]
    assert read(TABLE.assign(c=[*forms, "argile"] * 20))[0].c.tolist() == [1, 1, 0] * 20
    assert read(TABLE.assign(c=["low", "high", 2050] * 20))[0].c.nunique() == 3
    assert read(TABLE.rename(columns={"y": forms[1]}), forms[0])[1].name == forms[0]
    assert gsa.formula(f"2 * {forms[1]}", forms[:1])(np.ones((1, 1))) == 2
    with pytest.warns(gsa.GsaWarning, match="letter case"):
        read(TABLE.assign(c=["AA", "Aa", "b"] * 20))
    with pytest.warns(gsa.GsaWarning, match="apostrophe"):
        assert read(TABLE.assign(c=["d'eau", "d\u2019eau", "b"] * 20))[0].c.nunique() == 2


def test_one_label_in_two_encodings():
    content = TABLE.assign(c=["é", "e"] * 30).to_csv().encode().replace("é".encode(), b"\xe9", 9)
    with pytest.warns(gsa.GsaWarning, match="cp1252"):
        assert gsa.read_data(Source("f", content), "y")[0].c.nunique() == 2


@pytest.mark.filterwarnings("always::gsa_explore.GsaWarning")
def test_the_command_takes_a_failure_code_and_advises_its_own_flags(tmp_path, capsys):
    TABLE.assign(y=TABLE.y.mask(TABLE.index % 10 == 0, -9999)).to_csv(tmp_path / "d.csv")

    def said(*flags):
        main(["analyze", "--data", str(tmp_path / "d.csv"), "--output", "y", *flags])
        text = "".join(capsys.readouterr())
        assert not any(word in text for word in ("replicates", "code=-9999 ", "on_failure"))
        return text

    assert "--failure-code=-9999" in said()
    assert "--on-failure drop" in said("--failure-code", "-9999")
    mended = said("--failure-code=-9999", "--on-failure", "drop", "--method", "pce")
    assert "Dropped 6 of 60" in mended
    assert "no bootstrap interval" in said("--interval", "bootstrap")


def test_what_could_put_numbers_under_the_wrong_name_is_refused():
    with pytest.raises(ValueError, match="lines 1 and 2 could each be the header"):
        read(saved(header="a b c y\noutput y given metres"))
    for remark in "output y in metres", "units: m s y":
        assert_is_the_table(*read(saved(header=f"a b c y\n{remark}")))
    with pytest.raises(ValueError, match="line 62, seems to start another table"):
        read(BODY + TABLE[[*"bacy"]].to_csv(index=False))
    with pytest.warns(gsa.GsaWarning, match="left out line"):
        assert len(read(2 * NOT_RUNS["units"])[0]) == 120


@pytest.mark.parametrize("form", ["({})", "{}-"])
def test_rows_of_accountants_negatives_are_runs(form):
    with pytest.warns(gsa.GsaWarning, match="read as negative"):
        x, y = read(TABLE.map(form.format))
    assert_is_the_table(-x, -y)
