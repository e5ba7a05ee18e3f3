import gc
import io

import ipywidgets as widgets
import pytest
from helpers import LESSONS, case
from matplotlib.image import imread
from scipy import ndimage

from gsa_explore import explorers
from gsa_explore.explorers.ticks import Ticks
from gsa_explore.plots import canvas

NAMES = [name for name in explorers.__all__ if name not in ("Explorer", "PaperExperiment")]
IN_NO_LESSON = {
    "IshigamiShift",
    "FirstAgainstTotal",
    "IndicesOverTime",
}  # a paper's figure is there
TYPED = {
    ("GFunction", "a"): "0, 0.5",
    ("OwnModel", "formula"): "load * length",
    ("OwnModel", "inputs"): "\n".join(
        f"{name}: uniform, low=1, high=2"
        for name in ("load", "length", "stiffness", "width", "depth")
    ),
}
QUICK = {
    "Arena": {"methods": ("saltelli", "rlhs"), "budgets": (1000, 4000), "repeats": 5},
    "OwnModel": {
        "method": "saltelli",
        "formula": "load + length",
        "inputs": "load: normal, mean=9, sd=1\nlength: uniform, low=1, high=3",
    },
}
# For these, `make test` stops at each control's first value that changes the picture.
DEAR = [
    "Arena",
    "BiasOrLuck",
    "DoubleLoop",
    "FirstLook",
    "IndicesOverTime",
    "IntervalCoverage",
    "IshigamiShift",
    "ManyInputs",
    "Measurement",
    "NoiseFloor",
    "OwnModel",
]


def other_values(name, key, control):
    """Every choice of a menu, and both ends of a slider."""
    if isinstance(control, widgets.Text | widgets.Textarea):
        return [TYPED[name, key]]
    if isinstance(control, widgets.SelectMultiple | Ticks):
        return [("default", "random") if key == "samplers" else control.value[:-1]]
    if isinstance(control, widgets.Checkbox):
        return [not control.value]
    if hasattr(control, "options"):
        values = [each[1] if isinstance(each, tuple) else each for each in control.options]
        if name == "Arena":
            return [
                values[0 if values[0] != control.value else 1]
            ]  # its largest settings take minutes
        values = values if isinstance(control, widgets.Dropdown) else [values[0], values[-1]]
    else:
        values = [control.min, control.max]
    return [value for value in values if value != control.value]


def press_run(explorer):
    if "run" in explorer.buttons:
        explorer.run()


@pytest.mark.parametrize(
    ("name", "values"),
    [
        *(case(name, "every value", is_repeat=name in DEAR) for name in NAMES),
        *((name, "one value") for name in DEAR),
    ],
)
def test_every_control_changes_the_picture_or_explains_why_not(name, values, make):
    explorer = make(name, **QUICK.get(name, {}))
    start, settings = explorer.png, explorer.settings
    assert start
    assert explorer.caption
    assert not explorer.message
    for key, control in explorer.controls.items():
        changed = False
        for value in other_values(name, key, control):
            before = explorer.png
            control.value = value
            press_run(explorer)
            assert explorer.png != before or explorer.message, (key, value)
            changed |= explorer.png != start
            if changed and values == "one value":
                break
        assert changed, key
        explorer.set(**settings)  # one control may have moved another
        press_run(explorer)
        assert explorer.png == start, f"{key} left something behind"


def assert_the_fast_picture_is_what_matplotlib_would_draw(explorer):
    pictures = explorer.png, canvas.png(explorer.figure, canvas.SHARP * canvas.DPI)
    fast, plain = (imread(io.BytesIO(png)) for png in pictures)
    # Text may sit half a pixel away, which a blur hides. A missing word or line it would not.
    assert (
        abs(ndimage.gaussian_filter(fast - plain, (3 * canvas.SHARP, 3 * canvas.SHARP, 0))).max()
        < 0.07
    )
    assert (fast[:, [0, -1], :3] > 0.9).all(), "a label is cut off at the side"
    assert (fast[-1, :, :3] > 0.9).all(), "a label is cut off at the foot"


def test_twelve_names_leave_room_for_the_axis_title(make):
    assert_the_fast_picture_is_what_matplotlib_would_draw(make("GFunction", a="0, " * 12))


@pytest.mark.parametrize("name", NAMES)
def test_it_is_in_a_lesson_draws_as_matplotlib_would_and_leaves_no_widget_behind(name):
    is_used = any(f"explorers.{name}(" in path.read_text(encoding="utf-8") for path in LESSONS)
    assert is_used != (name in IN_NO_LESSON)
    registry = widgets.widget._instances
    before = len(registry)
    explorer = getattr(explorers, name)()
    bundle, _ = explorer._repr_mimebundle_()
    assert {"image/png", "text/plain", "application/vnd.jupyter.widget-view+json"} <= set(bundle)
    assert_the_fast_picture_is_what_matplotlib_would_draw(explorer)
    explorer.close()
    assert len(registry) == before


@pytest.mark.parametrize(
    "text", ["", "0, -1", "<b>one</b>", "nan", "1e999", "0,5; 1,5", "0,5 1,5", "1 " * 50]
)
def test_an_invalid_setting_keeps_the_last_picture(text, make):
    explorer = make("GFunction")
    picture, data = explorer.png, explorer.data
    explorer.controls["a"].value = text
    assert explorer.message
    assert (explorer.png, explorer.data) == (picture, data)
    assert "<b>" not in explorer.widget.children[-1].value
    explorer.controls["a"].value = "0,0"
    assert not explorer.message
    assert explorer.data[0].exact.first_order.sum() == pytest.approx(6 / 7)


@pytest.mark.parametrize("settings", [{"f0": 1000}, {"n": 7}, {"colour": 1}, {"f0": "x"}])
def test_impossible_starting_values_are_refused(settings):
    with pytest.raises(ValueError, match="control"):
        explorers.IshigamiShift(**settings)


def test_nothing_is_rounded_in_silence(make):
    assert make("IshigamiShift", f0=2.5).settings["f0"] == 2.5
    with pytest.raises(ValueError, match="whole numbers"):
        explorers.IshigamiShift(seed=1.5)


def test_updates_leave_nothing_behind(make):
    explorer = make("VarianceShares")

    def census(updates):
        for k in range(updates):
            explorer.set(a=1 + k % 16 / 4, c=k % 7 / 2)
        gc.collect()
        return len(gc.get_objects())

    settled = census(112)
    assert census(112) - settled < 500


def test_a_slow_explorer_waits_for_release_and_says_it_is_busy(make):
    explorer, said = make("Rescue"), []
    explorer.widget.children[-1].observe(lambda change: said.append(change.new), "value")
    explorer.controls["waves"].value = 2
    assert not explorer.controls["waves"].continuous_update
    assert "Working" in said[0]
    assert "Working" not in said[-1]


def test_one_slow_menu_says_it_is_busy_and_leaves_the_slider_live(make):
    explorer, said = make("IndicesOverTime"), []
    explorer.widget.children[-1].observe(lambda change: said.append(change.new), "value")
    explorer.controls["time"].value = 5
    assert explorer.controls["time"].continuous_update
    assert not any("Working" in each for each in said)
    explorer.controls["order"].value = "total"
    assert "Working" in said[-2]
