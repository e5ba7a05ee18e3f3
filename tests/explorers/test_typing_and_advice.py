"""What every explorer does with a typed number, a refused setting, and Reset."""

import re

import ipywidgets as widgets
import pytest
from helpers import case, with_repeats
from hypothesis import given
from hypothesis import strategies as st

from gsa_explore import explorers
from gsa_explore.explorers import number_boxes
from gsa_explore.explorers.advice import for_the_panel
from gsa_explore.files.typed import answers_meant, numbers_meant

NAMES = [name for name in explorers.__all__ if name not in ("Explorer", "PaperExperiment")]
FOR_PROGRAMMERS = re.compile(r"--\w|\w=|gsa\.|\(n = |\w\(\)")


def box_of(explorer, name):
    label = explorer.controls[name].description
    rows = [row for row in explorer.widget.children[0].children if "gsa-number" in row._dom_classes]
    boxes = [part for row in rows for part in row.children if isinstance(part, widgets.Text)]
    return next(box for box in boxes if box.description.removesuffix(", as a number") == label)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("2,5", [2.5]),
        ("−4", [-4]),
        (" about 100", [100]),
        ("100x", [100]),
        ("93 %", [0.93]),
        ("1,500", [1500, 1.5]),
        ("1/4", [0.25]),
        ("1e3", [1000]),
        *((text, []) for text in ("", "x3", "1/0", "nan", "1e999", "2 + 2")),
    ],
)
def test_numbers_as_people_type_them(text, meant):
    assert numbers_meant(text) == meant


@given(st.text("0123456789.,;/-−e% x[]", max_size=12))
def test_any_text_has_a_reading(text):
    assert answers_meant(text)


@pytest.mark.parametrize(
    ("name", "control", "text", "value", "shown"),
    [
        ("VarianceShares", "a", "2,5", 2.5, "2.5"),
        ("SearchCurve", "n", "1001", 1001, "1,001"),
        ("SearchCurve", "omega2", " 15", 15, "15"),
        ("SearchCurve", "seed", "7", 7, "7"),
        ("DoseCurve", "v1", "0,1", 0.1, "0.1 m/yr"),
        ("DoseCurve", "W", "10m", 1e7, "10M m³/yr"),
    ],
)
def test_a_typed_number_is_applied(make, name, control, text, value, shown):
    explorer = make(name)
    box_of(explorer, control).value = text
    assert (explorer.settings[control], box_of(explorer, control).value) == (value, shown)
    assert explorer.png == make(name, **{control: value}).png


@pytest.mark.parametrize(
    ("control", "text", "said"),
    [
        ("seed", "1.5", "“random seed” takes a whole number from 0 to 999,999, and not “1.5”."),
        ("n", "300", "takes one of 19, 41, 101, 201, 501, 1,001"),
        ("omega1", "51", "from 1 to 50"),
        ("omega1", "<b>", "not “<b>”"),
    ],
)
def test_or_it_is_refused_in_words_and_the_box_goes_back(make, control, text, said):
    explorer = make("SearchCurve")
    before = explorer.settings, explorer.png, box_of(explorer, control).value
    box_of(explorer, control).value = text
    assert said in explorer.message
    assert "<b>" not in explorer.widget.children[-1].value
    assert (explorer.settings, explorer.png, box_of(explorer, control).value) == before


def test_a_papers_slider_takes_numbers_between_its_stops():
    explorer = explorers.PaperExperiment("tissot-fig2")
    box_of(explorer, "n").value = "13"
    assert explorer.data.settings["n"] == 13
    box_of(explorer, "n").value = "14"
    assert "an odd number" in explorer.message
    assert box_of(explorer, "n").value == "13"
    explorer.close()


@pytest.mark.parametrize(
    ("name", "control", "value", "moved"),
    [
        ("DoubleLoop", "outer", 512, {"inner": 8}),
        ("FirstLook", "method", "fast", {"budget": 1000}),
        case("FirstLook", "method", "rbd-fast", {"budget": 10_000}, is_repeat=True),
        case("PairEstimates", "n", 501, {}, is_repeat=True),
    ],
)
def test_another_slider_makes_room_for_the_readers_choice(make, name, control, value, moved):
    explorer = make(name)
    explorer.controls[control].value = value
    assert explorer.settings.items() >= ({control: value} | moved).items()
    assert "has moved to" in explorer.message
    assert explorer.png == make(name, **explorer.settings).png


@pytest.mark.parametrize("name", with_repeats(NAMES, set(NAMES) - {"SearchCurve", "SameCost"}))
def test_no_end_of_a_slider_is_refused_unless_that_is_taught_and_reset_goes_back(make, name):
    explorer = make(name)
    start, refused = explorer.settings, []
    for key, control in explorer.controls.items():
        if isinstance(control, number_boxes.SLIDERS):
            for value in (number_boxes.stops(control)[k] for k in (0, -1)):
                control.value = value
                assert not FOR_PROGRAMMERS.search(explorer.message)
                refused += [key] * ("still shows" in explorer.message)
                explorer.reset_button.click()
                assert explorer.settings == start
    assert set(refused) <= {"SameCost": {"d", "q"}}.get(name, set())


def test_the_librarys_advice_is_put_in_the_panels_terms(make):
    controls = make("OwnTable").controls
    for message, advice in {
        "Use more runs or method='rank'.": " Use more runs or the method “neighbours (rank)”.",
        "Use more runs or 'auto'.": "",
        "Choose one (--sheet).": " Save the right sheet as a file of its own, and upload that.",
        "Do without them: on_failure='drop'.": " Mend it.",
    }.items():
        assert for_the_panel(f"A cause. {message}", controls, "Mend it.") == f"A cause.{advice}"
    pairs = make("PairEstimates", n=501)
    assert not FOR_PROGRAMMERS.search(pairs.message)
    assert "1515" not in pairs.message
    assert "last valid" not in pairs.message  # there is no picture
