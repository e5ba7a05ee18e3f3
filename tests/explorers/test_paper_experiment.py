import io
import json
import threading

import ipywidgets as widgets
import pandas as pd
import pytest
from helpers import experiment, with_repeats
from matplotlib.image import imread

import gsa_explore as gsa
from gsa_explore import explorers
from gsa_explore.papers.contests import Contest
from gsa_explore.papers.experiment import EXPERIMENTS

USUAL = {"azzini-table1", "prieur-replicated", "tissot-fig3"}


@pytest.fixture
def open_figure(monkeypatch):
    """In a Python that can start no thread, as in the browser."""
    monkeypatch.setattr(threading.Thread, "start", lambda self: pytest.fail("It needs a thread."))
    made = []
    yield lambda *name, **more: made.append(explorers.PaperExperiment(*name, **more)) or made[-1]
    for explorer in made:
        explorer.close()


def ends(control):
    """Every choice of a menu, and both ends of a slider."""
    if not hasattr(control, "options"):
        return [control.min, control.max]
    values = [each[1] if isinstance(each, tuple) else each for each in control.options]
    return values if isinstance(control, widgets.Dropdown) else [values[0], values[-1]]


def text_of(explorer):
    return explorer.widget.children[-1].value


@pytest.mark.parametrize("name", with_repeats(EXPERIMENTS, EXPERIMENTS.keys() - USUAL))
def test_every_control_goes_to_both_ends_and_back_to_the_paper(name, open_figure):
    explorer = open_figure(name)
    printed, start = explorer.data, explorer.png
    assert printed.finding == experiment(name).finding
    assert not printed.figure.get_supxlabel()
    for key, control in explorer.controls.items():
        for value in [value for value in ends(control) if value != control.value]:
            control.value = value
            assert not explorer.message, (key, value)
            assert explorer.png != start, (key, value)
            shown = explorer.data.settings | {"figure": explorer.data.name}
            assert shown[key] == value
            assert {each: shown[each] for each in explorer.controls} == explorer.settings
            assert "nan" not in explorer.caption
            explorer.buttons["paper"].click()
            assert explorer.png == start, f"{key} left something behind"


def test_it_shows_the_marks_the_finding_the_cost_the_code_and_the_files(open_figure):
    explorer = open_figure("azzini-fig1", f0=2.5, n=32)
    data = explorer.data
    assert (data.settings["f0"], explorer.controls["f0"].label) == (2.5, "2.5")
    assert [label for label, _ in explorer.controls["n"].options if "★" in label] == ["64 ★"]
    assert explorer.caption == data.finding
    assert f"{100 * (320 + 256):,} model runs" in text_of(explorer)
    assert "f0=2.5, n=32)</code>" in text_of(explorer)
    pd.testing.assert_frame_equal(eval(data.code, {"gsa": gsa}).table, data.table)
    files = explorer.downloads
    assert files["azzini-fig1.png"] == explorer.png
    assert imread(io.BytesIO(explorer.png)).shape[1] == 1800
    table = pd.read_csv(io.BytesIO(files["azzini-fig1.csv"]))
    assert table.estimate.tolist() == pytest.approx(data.table.estimate.tolist())
    assert json.loads(files["azzini-fig1.json"])["settings"]["n"] == 32


def test_a_new_draw_changes_only_the_seed(open_figure):
    explorer = open_figure("tissot-fig2", n=9)
    before = explorer.data
    explorer.buttons["draw"].click()
    assert explorer.data.seed != before.seed
    assert explorer.settings == {"n": 9, "rng": explorer.data.seed}
    assert not explorer.data.table.equals(before.table)


def test_a_slow_change_falls_to_class_scale_shows_progress_and_keeps_the_old_picture(open_figure):
    explorer, seen = open_figure("azzini-fig4"), []
    start = explorer.png
    explorer.notice.observe(lambda change: seen.append((change.new, explorer.png)), "value")
    explorer.controls["rng"].value = 77
    assert explorer.settings["n"] == 4096
    assert "Class scale: n = 4,096 in place of 1,048,576" in explorer.data.figure.get_supxlabel()
    assert {png for said, png in seen if "<progress" in said} == {start}
    assert "Working" not in seen[-1][0]
    assert not explorer.controls["n"].continuous_update

    shown = explorer.png
    explorer.controls["n"].value = 2**20  # asked for by name, so it is not made smaller
    assert "4,823,449,600 model runs" in explorer.message
    assert explorer.png == shown


def test_the_printed_setting_comes_from_the_store(open_figure, monkeypatch):
    monkeypatch.delattr(Contest, "run")
    explorer = open_figure("gilquin-fig6")
    explorer.set(figure="gilquin-fig8", study=3)
    assert explorer.data.name == "gilquin-fig8"
    assert explorer.data.table.equals(experiment("gilquin-fig8", study=3).table)


def test_other_controls_follow_the_model(open_figure):
    explorer = open_figure("azzini-fig2", n=2, repeats=5)
    explorer.controls["model"].value = "flood"
    assert ends(explorer.controls["input"]) == list(gsa.models.flood().problem.names)
    explorer.set(model=gsa.models.bratley(), input="x6")
    assert set(explorer.data.table.input) == {"x6"}


@pytest.mark.parametrize("settings", [{"n": 0}, {"n": 2.5}, {"colour": 1}, {"f0": 1, "rival": 2}])
def test_a_refused_value_moves_nothing(settings, open_figure):
    explorer = open_figure("azzini-fig1")
    before = explorer.settings, explorer.png
    with pytest.raises(ValueError, match=list(settings)[-1]):
        explorer.set(**settings)
    assert (explorer.settings, explorer.png) == before


def test_closing_it_or_failing_to_open_it_leaves_no_widget_behind():
    before = len(widgets.widget._instances)
    explorers.PaperExperiment("tissot-fig2").close()
    for name, settings in ("tissot-fig2", {"n": 4}), ("tissot-fig0", {}):
        with pytest.raises(ValueError, match=r"odd number|tissot-fig2"):
            explorers.PaperExperiment(name, **settings)
    assert len(widgets.widget._instances) == before


def test_a_size_that_the_reader_raised_stays_until_they_go_back(open_figure):
    explorer = open_figure("gilquin-fig6")
    for name, value, repeats in ("q", 11, 5), ("repeats", 20, 20), ("study", 9, 20):
        explorer.controls[name].value = value
        assert (explorer.data.settings["repeats"], explorer.message) == (repeats, "")
    explorer.reset()
    explorer.controls["q"].value = 16
    assert explorer.settings["repeats"] == 5


def test_too_many_thousands_are_refused_and_not_read_as_units(make):
    figure = make("PaperExperiment", name="azzini-fig1")
    before = figure.settings
    figure._on_typed("repeats", "20,000")
    assert (figure.settings, "20,000" in figure.message) == (before, True)
