"""Recorded explorers, exercises and slides, as a reader works them."""

import json
import re

import pytest
from browsing import open_page
from helpers import case, lessons_with_usual
from hosting import RECORDED, SCREENS, host, serious_faults, shared_book
from playwright.sync_api import expect

from gsa_explore import explorers
from gsa_explore.course import contents
from gsa_explore.course.book import recording
from gsa_explore.course.book.grid import asked_for
from gsa_explore.course.slides.decks import write_slides
from gsa_explore.files.typed import numbers_meant

PAGES = {page.stem: page for page in contents.pages()}
USUAL = RECORDED
SHOWN = """panel => [...panel.querySelectorAll('input, select')].map(each =>
    each.type === 'checkbox' ? Number(each.checked) : each.selectedIndex ?? each.valueAsNumber)"""


@pytest.fixture(scope="module")
def browser():
    with open_page() as page:
        yield page.context.browser


@pytest.fixture(scope="module")
def book(browser, tmp_path_factory, request):
    return shared_book(tmp_path_factory, request.config)


@pytest.fixture(scope="module")
def site(book):
    with host(book.parent) as (address, _):
        yield f"{address}/course"


@pytest.fixture
def page(browser):
    page, faults = browser.new_page(viewport=SCREENS["laptop"], has_touch=True), []
    page.on("pageerror", lambda error: faults.append(error))
    yield page
    page.context.close()
    assert faults == []


def recorded(book, stem, cell):
    script = (book / recording.address_of(PAGES[stem], cell) / recording.INDEX).read_text("utf-8")
    return json.loads(re.search(r"showRecorded\((.*)\);", script)[1])


@pytest.mark.parametrize("path", lessons_with_usual(21))
def test_every_control_shows_the_value_of_its_picture(page, book, path):
    page.goto((book / f"{path.stem}.html").as_uri())
    cells = list(filter(recording.is_recordable, contents.published(path.name).cells))
    expect(page.locator(".gsa-controls")).to_have_count(len(cells))
    for cell, panel in zip(cells, page.locator(".gsa-controls").all(), strict=True):
        data, output = recorded(book, path.stem, cell), panel.locator("+ .cell")
        for k, control in enumerate(panel.locator("input, select").all()):
            last = len(data["controls"][k]["labels"]) - 1
            for place in last, 0:
                if (kind := control.get_attribute("type")) == "range":
                    control.press("End" if place else "Home")
                elif kind == "checkbox":
                    control.set_checked(bool(place))
                else:
                    control.select_option(index=place)
                expect(output).to_have_attribute("aria-busy", "false")
                at = panel.evaluate(SHOWN)
                (frame,) = (frame for frame in data["frames"] if frame["at"] == at)
                assert at[k] == place
                assert output.locator("img").get_attribute("src").endswith(frame["picture"])
        explorer = recording.explorer_of(cell, **asked_for(cell)[0])
        assert any(frame["caption"].startswith(explorer.caption) for frame in data["frames"])
        explorer.close()


def test_by_touch_in_the_dark_under_a_sub_path(page, site):
    page.set_viewport_size(SCREENS["phone"])
    page.emulate_media(color_scheme="dark")
    page.goto(f"{site}/{USUAL}.html")
    slider, caption = page.get_by_role("slider", name="weight w"), page.locator(".gsa-caption")
    slider.tap(position={"x": 2, "y": 16})
    expect(slider).to_have_attribute("aria-valuetext", "0.05")
    expect(caption).to_contain_text(explorers.PartialRanks(weight=0.05).caption)
    page.get_by_role("button", name="Next seed").tap()
    expect(caption).to_contain_text(explorers.PartialRanks(weight=0.05, seed=2).caption)
    page.get_by_role("button", name="Reset").tap()
    expect(slider).to_have_attribute("aria-valuetext", "5")
    expect(page.locator("article mjx-container").last).to_be_attached()
    assert page.evaluate("document.documentElement.scrollWidth") == SCREENS["phone"]["width"]
    page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
    assert serious_faults(page) == {}


def test_a_picture_that_cannot_be_fetched_moves_the_control_back(page, site):
    page.route("**/*.webp", lambda route: route.abort())
    page.goto(f"{site}/{USUAL}.html")
    page.get_by_role("slider").press("Home")
    expect(page.locator(".gsa-notice")).to_contain_text("could not be fetched")
    expect(page.get_by_role("slider")).to_have_value("6")


def test_without_scripts_there_are_pictures_and_captions(browser, site):
    page = browser.new_page(java_script_enabled=False)
    page.goto(f"{site}/{USUAL}.html")
    assert page.locator("article img").get_attribute("src").endswith(".png")
    expect(page.locator(".gsa-caption")).to_contain_text("The PRCC of x2")
    expect(page.locator("article :is(input, button):visible")).to_have_count(0)
    page.context.close()


def test_answers_get_the_checks_words_and_survive_a_reload(page, site):
    page.goto(f"{site}/00_start_here.html")
    choice, typed = page.locator("form.gsa-question").all()
    done = page.locator(".bd-links a:has(.gsa-done)")
    choice.get_by_role("button", name="x2").click()
    expect(choice).to_contain_text("Not yet. The two bars of x2 are equal")
    choice.get_by_role("button", name="x3").click()
    typed.get_by_role("combobox").select_option("speed")
    for text, said in ("0.53", "before the coaching"), ("<b>", "in digits"), ("0,12", "Correct"):
        expect(done).to_have_count(0)
        typed.get_by_role("textbox").fill(text)
        typed.get_by_role("textbox").press("Enter")
        expect(typed).to_contain_text(said)
    page.reload()
    expect(typed.get_by_role("textbox")).to_have_value("0,12")
    expect(choice.get_by_role("button", name="x3")).to_have_attribute("aria-pressed", "true")
    page.goto(f"{site}/01_what_is_a_sobol_index.html")
    expect(done).to_have_text("0. Start here ✓")
    decide = page.locator('[data-exercise="01-decide"]')
    decide.get_by_role("combobox").select_option("offset")
    decide.get_by_role("checkbox", name="rounding").check()
    decide.get_by_role("button").click()
    page.reload()
    expect(decide).to_contain_text("Correct")
    expect(decide.get_by_role("checkbox", checked=True)).to_have_count(1)
    page.evaluate("localStorage.setItem(ANSWERS, '{\"done\": 3')")
    page.reload()
    expect(decide).to_be_visible()


def test_a_typed_number_is_read_as_python_reads_it(page, site):
    page.goto(site)
    for text in [
        "1,500",
        "0,12",
        "about 94x",
        "3/7",
        "−0.5",
        "1e3",
        "65 000",
        "12%",
        ".5",
        "1/0",
        "x",
        "",
        "1.2.3",
        *["1 1/2", "1/2/3", "0.2 5", "9 4", " 3 / 7 ", "12 %", "20,000", "1 000 000", "5 times"],
    ]:
        found = page.evaluate("text => numbersMeant(text)", text)
        assert found[:1] == pytest.approx(numbers_meant(text)[:1]), text


@pytest.mark.parametrize(
    ("words", "target"),
    [
        ("gsa.analyze", "docs/api.html#index-"),
        ("compare_suite", "docs/api.html#index-"),
        ("lesson 12", "12_your_own_model"),
        ("Lesson 2", "02_pick_freeze"),
        ("lesson 2b", "02b_"),
    ],
)
def test_a_name_or_a_lessons_number_comes_first_in_a_search(page, site, words, target):
    page.goto(f"{site}/search.html?q={words}")
    assert target in page.locator("ul.search a").first.get_attribute("href")
    expect(page.locator("ul.search li").first.locator(".context")).not_to_be_empty()


def test_on_a_phone_the_api_stays_on_the_screen(page, site):
    page.set_viewport_size(SCREENS["phone"])
    page.goto(f"{site}/docs/api.html")
    edges = page.locator("article :is(table, li, h3, h4, p)").evaluate_all(
        "all => all.map(each => each.getBoundingClientRect().left + each.scrollWidth)"
    )
    assert max(edges) <= SCREENS["phone"]["width"]


@pytest.mark.parametrize("week", [case(week, is_repeat=week != 6) for week in range(1, 7)])
def test_every_slide_fits_and_prints_on_one_page(page, tmp_path, week):
    write_slides(tmp_path / "slides", only=(week,))
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{(tmp_path / 'slides' / f'week{week}.html').as_uri()}?print-pdf")
    page.wait_for_selector(".pdf-page")  # reveal.js detaches the slides while it makes the pages
    expect(page.locator(".pdf-page")).to_have_count(count := page.locator(".sheet").count())
    assert (
        page.locator(".sheet").evaluate_all(
            """sheets => sheets.filter(each => each.scrollHeight > each.clientHeight
            || each.scrollWidth > each.clientWidth
            || parseFloat(getComputedStyle(each).fontSize) < 20).map(each => each.innerText)"""
        )
        == []
    )
    assert page.locator("mjx-container").count() and not page.locator("mjx-merror").count()
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == count
