"""The settings that the book records, and its tables of the checks' verdicts."""

import html
import json
import re

import numpy as np
import pytest
from helpers import LESSONS, case

from gsa_explore.course import contents
from gsa_explore.course.book import answering, recording
from gsa_explore.course.book.grid import FRAMES, FRAMES_IF_SLOW, asked_for, grid, values_of
from gsa_explore.course.editions import is_tagged
from gsa_explore.course.questions import form_in
from gsa_explore.exercises.checking import FIELDS, check
from gsa_explore.explorers.number_boxes import SLIDERS
from gsa_explore.files.typed import numbers_meant

CELLS = {path.stem: contents.published(path.name).cells for path in LESSONS}
EXPLORERS = [
    case(cells, k, id=f"{stem}-{k}", is_repeat=stem >= "06")
    for stem, cells in CELLS.items()
    for k, cell in enumerate(cells)
    if recording.is_recordable(cell)
]
NUMBER = r"\$?(-?\d[\d,]*(?:\.\d+)?)"


@pytest.mark.parametrize(("cells", "k"), EXPLORERS)
def test_the_grid_has_what_the_text_asks_for(cells, k):
    explorer, asks = recording.explorer_of(cells[k]), asked_for(cells[k])
    settings = grid(explorer, asks)
    text = cells[k - 1].source.partition("**Predict.**")[2] + cells[k + 1].source
    text = text.partition("</details>")[0]
    assert asks and all(ask in settings for ask in asks)
    assert len(settings) <= len(asks) + (FRAMES_IF_SLOW if explorer.is_slow else FRAMES)
    for name, control in explorer.controls.items():
        asked = [control.value, *(ask[name] for ask in asks if name in ask)]
        label = re.escape(getattr(control, "description", name))
        if isinstance(control, SLIDERS):
            assert all(value in values_of(control) for value in asked)
            for number in re.findall(rf"\*{label}\*(?: from \S+)?(?: back)? to {NUMBER}", text):
                assert numbers_meant(number.rstrip(","))[0] in asked, control.description
        for word in re.findall(rf"\*{label}\* to [`*]([\w -]+)[`*]", text):
            assert word in asked, control.description
    explorer.close()


def test_a_small_explorer_gets_every_setting_and_a_large_one_both_ends(make):
    assert len(grid(make("ThreeSamplers"), [])) == 3 * 3 * 4
    settings = grid(make("OneAtATime"), [])
    assert all({name: end} in settings for name in ("x1", "x2", "x3") for end in (-3.1, 3.1))


def test_a_second_build_redoes_only_what_changed(tmp_path, monkeypatch):
    monkeypatch.setattr(recording, "grid", lambda explorer, asks: [{}, *asks[:1]])
    (page,) = (page for page in contents.pages() if page.name.startswith("21_"))
    assert [recording.record_book(tmp_path, [page]) for _ in range(2)] == [1, 0]
    next(tmp_path.rglob("*.webp")).unlink()
    assert recording.record_book(tmp_path, [page]) == 1
    monkeypatch.setattr(recording, "asked_for", lambda cell: [{"weight": 2}])
    assert recording.record_book(tmp_path, [page]) == 1
    assert len(list(tmp_path.rglob("*.webp"))) == 2
    monkeypatch.setattr(recording, "asked_for", lambda cell: [{"weight": 3}])
    with pytest.raises(ValueError, match="which its lesson asks for"):
        recording.record_book(tmp_path, [page])


def test_every_form_can_be_answered_rightly_and_only_free_lists_have_none():
    without = []
    for cells in CELLS.values():
        for k in (k for k, cell in enumerate(cells) if is_tagged(cell, "exercise")):
            if form := answering.form(cells, k):
                assert '"Correct"' in html.unescape(form) and '"Not yet"' in html.unescape(form)
            elif form_in(cells, k):
                without += re.findall(r'check\("([^"]+)"', cells[k].source)
    assert without == ["04-interactions", "09-early", "11-cover", "11-report", "15-again"]


@pytest.mark.parametrize("name", [name for name, fields in FIELDS.items() if float in fields])
def test_a_table_of_ranges_says_what_the_check_says(name):
    rng = np.random.default_rng(0)
    numbers = [*rng.random(150), *(10 ** rng.uniform(-3, 6, 150)), *range(-2, 12)]
    for word, found in json.loads(json.dumps(answering.verdicts(name))).items():
        for number in numbers:
            answer = [number if each is float else type(each[0])(word) for each in FIELDS[name]]
            said = check(name, answer if word else number)
            verdict = next((v for most, v in found["ranges"] if number <= most), None)
            assert verdict == [said.verdict, said.message]
