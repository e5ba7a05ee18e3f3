"""The app's pages as they are sent, and its questions. No server or kernel is started."""

import re

import nbformat
import pytest
from bs4 import BeautifulSoup
from helpers import LESSONS, ROOT
from hypothesis import given
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from gsa_explore.course import contents, questions
from gsa_explore.course.app.lesson import Lesson
from gsa_explore.course.app.site import Site
from gsa_explore.course.contents import published
from gsa_explore.course.editions import for_a_page, is_tagged
from gsa_explore.exercises import checking
from gsa_explore.exercises.options import options

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
SOURCES = "".join(p.read_text("utf-8") for p in (ROOT / "gsa_explore/exercises").glob("*.py"))
WITH_OPTIONS = re.findall(r'(?m)^(?:choice|number)\(\s*"([^"]+)"', SOURCES)


@pytest.fixture(scope="module")
def site():
    return Site("/class/")


def parsed(markup):
    return BeautifulSoup(markup, "html.parser")


def test_the_landing_page_has_a_card_for_each_notebook_under_its_part(site):
    cards = {
        card["href"].removeprefix("/class/voila/render/"): card
        for card in parsed(site.landing).select("a.gsa-card")
    }
    assert sorted(cards) == [path.name for path in NOTEBOOKS]
    for path in LESSONS:
        assert cards[path.name].img["src"].startswith("data:image/png")
        assert re.search(r"\?.*\d+ minutes$", cards[path.name].text)
    assert cards["05_radiative_forcing.ipynb"].find_previous("h2").text.startswith("Better")
    assert cards["06_replicated_latin_hypercubes.ipynb"].find_previous("h2").text == "Reusing runs"


def test_a_new_notebook_finds_its_place(tmp_path):
    for name in "glossary", "epidemic", "17_new", "02b_between", "14_arena":
        notebook = new_notebook(cells=[new_markdown_cell(f"# {name}")])
        nbformat.write(notebook, tmp_path / f"{name}.ipynb")
    assert [(page.title, page.part) for page in contents.pages(tmp_path)] == [
        ("02b_between", "Foundations"),
        ("14_arena", "In practice"),
        ("17_new", "Beyond Sobol' indices"),
        ("epidemic", "Case studies"),
        ("glossary", "Reference"),
    ]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_page_is_the_whole_lesson_with_its_code_folded(site, path):
    page, cells = parsed(site.page_of(path.name)), for_a_page(published(path.name)).cells
    article, text = page.article, " ".join(page.article.text.split())
    assert page.title.text == f"{cells[0].source.splitlines()[0][2:]} · gsa-explore"

    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    for line in prose.splitlines():
        opening = re.match(r"(?:## )?([A-Z][A-Za-z ,']{15,})", line)
        assert not opening or opening[1].strip() in text
    set_apart = {id(each) for part in article.select("pre, .gsa-math") for each in part.strings}
    words = " ".join(each for each in article.strings if id(each) not in set_apart)
    assert not re.search(
        r"\+Enter|[Rr]un (\S+ ){1,3}cell|Replace each|cell below|\$|\\[a-z]{3}|<details", words
    )

    folded = [fold.pre.text.strip() for fold in article.select("details.gsa-code:not([open])")]
    code = [cell.source.strip() for cell in cells if cell.cell_type == "code"]
    assert set(folded) <= set(code)
    typed = sum(is_tagged(cell, "typed") for cell in cells)  # they have a fold and a form
    assert len(folded) + len(article.select(".gsa-explorer, form")) == len(code) + typed
    outputs = [output for cell in cells for output in cell.get("outputs", ())]
    pictures = sum("image/png" in output.get("data", {}) for output in outputs)
    assert sum(bool(image["alt"]) for image in article.select("img")) == pictures

    for link in page.select("a[href]"):
        name, _, section = link["href"].removeprefix("/class/voila/render/").partition("#")
        assert name in ("", "/class/", f"/class/notebook/{path.name}", *site.pages) or "://" in name
        assert name or not section or page.find(id=section)


def test_next_leads_through_every_page_and_previous_leads_back(site):
    def walk(name, rel):
        link = re.search(rf'rel="{rel}" href="[^"]*/([^"]+)"', site.page_of(name))
        return [name, *(walk(link[1], rel) if link else ())]

    forwards = walk(LESSONS[0].name, "next")
    assert forwards[: len(LESSONS)] == [path.name for path in LESSONS]
    assert len(forwards) == len(NOTEBOOKS)
    assert walk(forwards[-1], "prev") == forwards[::-1]


def test_only_the_explorers_are_run_unless_one_needs_the_code_before_it():
    def run(*sources):
        return Lesson(new_notebook(cells=list(map(new_code_cell, sources))), []).code[1:]

    assert run("f = 1", "explorers.A(n=2)", "slow()") == ["explorers.A(n=2)"]
    assert run("f = 1", "explorers.A(f)", "slow()") == ["f = 1", "explorers.A(f)"]
    assert Lesson(new_notebook(cells=[new_code_cell("f = 1")]), []).code == []


@pytest.mark.parametrize("name", WITH_OPTIONS)
def test_one_button_is_right_and_each_of_the_others_has_its_own_explanation(name):
    replies = [questions.judge(name, label) for label in options(name)]
    assert sum(reply.correct for reply in replies) == 1
    assert len(replies) > 1
    assert not any(r.is_about_form or r.message.startswith("That is not it") for r in replies)


def test_a_mistake_that_is_accepted_or_looks_right_is_not_offered(monkeypatch):
    monkeypatch.setitem(checking.EXERCISES, "new", None)
    checking.number("new", 0.5001, "", [(0.5004, ""), (0.9, ""), (-2000, "")])
    assert list(options("new").items()) == [("−2,000", -2000), ("0.5", 0.5001), ("0.9", 0.9)]
    checking.number("new", 0.5, "", [(0.52, "")], within=0.05)
    assert options("new") == {}


def test_an_exercise_gets_buttons_a_box_or_neither(site):
    page = parsed("".join(site.lesson(path.name).html for path in LESSONS))
    forms = {form["data-exercise"]: form for form in page.select("form")}
    assert [b.text for b in forms["00-read"].select("button")] == ["x1", "x2", "x3"]
    assert forms["13-choose"].find("button", string="saltelli")
    assert forms["04-interactions"].input
    assert not forms.keys() & {"00-tank", "02-total", "06-overtopping"}
    labels = [label.text for label in forms["12-survey"].select("label")]
    assert labels == ["Name: ", "Share (between 0 and 1): "]


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("00-coach", ["0,12", "speed"]),
        ("01-decide", ["Offset", "rounding"]),
        ("02b-worth", ["about 72,000"]),
        ("04-coverage", ["6", "0.8"]),
        ("05-group", ["0.35"]),
        ("08-pairs", ["0.28"]),
        ("09-early", ["T, kI, kC, RC1 and RC2"]),
        ("10-missing", ["4", "truncation"]),
        ("11-report", ["x1:x2"]),
        ("12-survey", ["smoothness", "21%"]),
        ("13-depth", ["bed, upstream, width"]),
        ("14-contest", ["rbd", "0.013"]),
        ("15-again", ["x1 x3 x11 x17 x38"]),
        ("16-low", ["0.6", "bed"]),
    ],
)
def test_an_answer_of_numbers_and_words_can_be_typed(site, name, typed):
    lesson = next(path.name for path in LESSONS if f'check(\\"{name}' in path.read_text("utf-8"))
    form = parsed(site.lesson(lesson).html).select_one(f"form[data-exercise='{name}']")
    assert len(form.select("input")) == len(typed)
    assert questions.judge(name, *typed).correct, questions.judge(name, *typed)


def test_with_a_book_an_exercise_opens_in_its_live_edition():
    page = parsed(Site("/", "https://example.org/course/").lesson("02_pick_freeze.ipynb").html)
    address = page.find("a", string="Do it in the lesson's notebook")["href"]
    start = "https://example.org/course/live/notebooks/index.html?path=02_pick_freeze.ipynb"
    assert address.startswith(f"{start}#cell-id=")


@pytest.mark.parametrize(
    ("name", "typed", "said"),
    [
        ("03-spread", " 100 ", "Correct"),
        ("03-spread", "1,000", "That is not it"),
        ("03-spread", "ten", "Give a single number"),
        ("03-spread", "10 * 10", "Give a single number"),  # read, and not run
        ("03-spread", "1" * 201, "200 characters"),
        ("04-interactions", "−0.9, -0.9, -0.9", "Correct"),
        ("13-choose", "control-variate", "pick-freeze design"),
    ],
)
def test_typed_answers(name, typed, said):
    assert said in repr(questions.judge(name, typed))


@given(st.text("[](){}:,'\"\\.-e01 \n\0é", max_size=30))
def test_anything_typed_gets_a_verdict(typed):
    assert questions.judge("11-cover", typed).verdict in ("Not yet", "Unanswered")
