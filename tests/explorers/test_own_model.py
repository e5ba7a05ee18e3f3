import io
import json

import numpy as np
import pandas as pd
import pytest
from helpers import CUBE, ROOT, assert_same_indices, linear

from gsa_explore import explorers


@pytest.fixture
def page():
    explorer = explorers.OwnModel(method="saltelli", budget=1000, seed=1)
    yield explorer
    explorer.close()


def rerun_script(page, folder, monkeypatch):
    monkeypatch.chdir(folder)
    for name, content in page.downloads.items():
        (folder / name).write_bytes(content)
    namespace = {}
    exec(page.downloads["analysis.py"], namespace)
    return namespace["result"]


def test_the_report_keeps_an_uploads_units_and_fixed_inputs(page):
    page.upload_inputs("in.csv", b"name,low,high,unit,description\na,0,1,kN,the load\ng,9,9,,\n")
    page.set(formula="a * g")
    page.run()
    assert page.data.result.names == ("a",)
    for text in "kN", "the load", "fixed at 9", "y = a * g":
        assert text in page.downloads["report.html"].decode()


def test_the_script_reproduces_the_result(page, tmp_path, monkeypatch):
    page.set(
        inputs="a: integer, low=1, high=3, group=it's\nb: normal, mean=1, sd=0.5", formula="a * b"
    )
    assert "will take 512 model runs" in page.caption
    assert list(page.downloads) == ["runs.csv", "setup.json"]
    page.run()
    assert_same_indices(rerun_script(page, tmp_path, monkeypatch), page.data.result, 0)
    page.set(method="auto", budget=250)
    page.run()
    assert_same_indices(rerun_script(page, tmp_path, monkeypatch), page.data.result, 0)


@pytest.mark.parametrize(
    ("formula", "done"), [("a + b", "chaos"), ("a + sin(99 * b)", "pick-freeze")]
)
def test_auto_runs_every_stage_and_says_what_it_did(page, formula, done):
    page.set(method="auto")
    page.set(inputs="a: uniform, low=0, high=1\nb: uniform, low=0, high=1", formula=formula)
    assert page.data.design.runs < 1000
    page.run()
    assert page.data.result.runs == 1000
    assert done in page.caption
    assert "runs.csv" not in page.downloads
    table = pd.read_csv(io.BytesIO(page.downloads["outputs.csv"]))
    assert len(table) == 1000
    np.testing.assert_allclose(table.iloc[:, -1], table.eval(formula))


def test_auto_hands_out_no_first_stage_and_says_what_to_choose(page):
    page.set(method="auto")
    assert list(page.downloads) == ["setup.json"]
    assert "Saltelli" in page.caption
    page.upload_outputs("y.csv", b"run,y\n0,1\n")
    assert "single stage, such as Saltelli" in page.message


def test_files_in_and_out(page, tmp_path, monkeypatch):
    page.upload_inputs("inputs.csv", (ROOT / "notebooks/examples/flood/inputs.csv").read_bytes())
    runs = pd.read_csv(io.BytesIO(page.downloads["runs.csv"]))
    page.upload_outputs("y.csv", runs.assign(y=2 * runs.flow)[::-1].to_csv(index=False).encode())
    assert not page.message
    np.testing.assert_array_equal(page.data.result.total_order[1:], 0)
    assert_same_indices(rerun_script(page, tmp_path, monkeypatch), page.data.result, 0)
    page.set(seed=2)
    page.upload_outputs("y.csv", runs.assign(y=runs.flow).to_csv(index=False).encode())
    assert "another design" in page.message


def test_mistakes_become_messages(page):
    page.upload_inputs("x.csv", b"nonsense")
    assert "Found no inputs" in page.message
    page.set(inputs="load: lognormal, 10, 2")
    assert "named parameters" in page.message
    page.set(inputs="load: uniform, low=-1, high=1", formula="log(load)")
    for method in "saltelli", "auto":
        page.set(method=method)
        page.run()
        assert "NaN or infinity" in page.message
        assert "raised" not in page.message
        assert "on_failure" not in page.message
        assert "Change the formula or the inputs" in page.message
        assert "last valid" not in page.message


def test_a_function_runs_only_on_request():
    sizes = []
    page = explorers.OwnModel(lambda x: sizes.append(len(x)) or linear(x), CUBE)
    page.set(budget=1000)
    assert not sizes
    page.run()
    page.close()
    assert sum(sizes) - 3 == page.data.result.runs == 1000  # three check the model


def test_the_cost_and_any_mistake_stand_beside_run_and_nowhere_else(page):
    run, beside, *_ = page.widget.children[1].children
    assert run is page.buttons["run"]
    page.set(formula="load * <b>")
    assert "Run will make 896 model runs" in beside.value
    page.run()
    assert 'role="alert"' in beside.value
    assert "<b>" not in beside.value
    assert 'role="alert"' not in page.widget.children[-1].value
    page.set(formula="load * length / (stiffness * width * depth)")
    page.run()
    assert "Done, in 896" in beside.value


XYZ = "\n".join(f"{name}: uniform, low=-1, high=1" for name in "xyz")


@pytest.mark.parametrize("method", ["saltelli", "auto"])
def test_its_own_outputs_make_the_round_trip_even_with_an_input_named_y(page, method):
    page.set(method=method, inputs=XYZ, formula="x*y + abs(z)")
    page.run()
    result, outputs = page.data.result, page.downloads["outputs.csv"]
    page.set(formula="0")
    page.upload_outputs("outputs.csv", outputs)
    assert not page.message
    assert_same_indices(page.data.result, result, 0)
    assert "mean 0" in page.axes[0].texts[1].get_text()


def test_advice_to_fix_an_input_names_its_output_which_can_be_chosen(page):
    page.set(inputs=XYZ)
    runs = pd.read_csv(io.BytesIO(page.downloads["runs.csv"]))
    page.upload_outputs("y.csv", runs.assign(big=9 * runs.x, small=runs.y).to_csv().encode())
    assert "fixed for the output big (total surely below 0.01): y (0.00), z" in page.caption
    assert "For all 2 outputs together: z." in page.caption
    page.buttons["output"].value = "small"
    assert "fixed for the output small (total surely below 0.01): x (0.00), z" in page.caption


def test_a_wrong_seed_is_named_and_the_setup_puts_it_right(page, make):
    page.set(inputs=XYZ, seed=7)
    runs = pd.read_csv(io.BytesIO(page.downloads["runs.csv"]))
    outputs = runs.assign(out=runs.x)[["run", "out"]].to_csv(index=False).encode()
    later = make("OwnModel", inputs=XYZ, formula="x", method="saltelli")
    later.upload_outputs("y.csv", outputs)
    assert "another seed" in later.message
    assert "upload its setup.json" in later.message
    later.upload_setup("setup.json", page.downloads["setup.json"])
    later.upload_outputs("y.csv", outputs)
    assert (later.message, later.data.result.total_order[1]) == ("", 0)


@pytest.mark.parametrize("change", [b"\xff", b"[1]", b"{}", {"seed": -1}, {"formula": 3}])
def test_a_bad_setup_changes_nothing(page, change):
    before = page.settings
    if isinstance(change, dict):
        change = json.dumps(before | {"budget": 250} | change).encode()
    page.upload_setup("setup.json", change)
    assert page.message
    assert page.settings == before


def test_the_form_is_kept_even_when_invalid_and_a_reset_can_be_undone(make, tmp_path):
    path = tmp_path / "kept.json"
    first = make("OwnModel", keep=path)
    start = first.settings
    assert not path.exists()
    first.controls["inputs"].value = "half written"
    later = make("OwnModel", keep=path)
    assert later.settings == first.settings
    later.reset_button.click()
    assert (later.settings, later.reset_button.description) == (start, "Undo the reset")
    assert "half written" in path.read_text()
    later.reset_button.click()
    assert make("OwnModel", keep=path).settings == first.settings


def test_a_kept_form_that_is_refused_is_not_lost(make, tmp_path):
    (path := tmp_path / "kept.json").write_text('{"formula": "my own"}')
    explorer = make("OwnModel", keep=path)
    (copy,) = tmp_path.glob("kept-*.json")
    assert copy.name in explorer.message
    explorer.set(seed=2)
    assert "my own" in copy.read_text()


def test_a_browsers_form_that_is_refused_is_shown_as_text(make, tmp_path):
    explorer = make("OwnModel", keep=tmp_path / "kept.json")
    from_the_browser = explorer.widget.children[0].children[-1]
    from_the_browser.value = '{"formula": "<b>my own"}'
    assert "<b>my own" in explorer.message
    assert "&lt;b&gt;my own" in explorer.notice.value
