"""The app as a student meets it, behind a token."""

import contextlib
import itertools
import json
import re
import time

import nbformat
import numpy as np
import pandas as pd
import pytest
from browsing import open_page, serve, wait_until_live
from hosting import SCREENS, check_a_phones_aids, serious_faults
from playwright.sync_api import expect

import gsa_explore as gsa
from gsa_explore.explorers.lesson_12_your_own_model import BEAM

LIGHT_LESSON = "voila/render/02_pick_freeze.ipynb"
EXPLORER = ".widget-vbox:has(> img.widget-image)"
PATIENTLY = {"timeout": 90_000}


@pytest.fixture(scope="module")
def browser():
    with open_page() as page:
        yield page.context.browser


@pytest.fixture(scope="module")
def app(browser, tmp_path_factory):
    with serve(tmp_path_factory.mktemp("app"), "app", "--", "--token=river") as (address, _):
        yield address


@pytest.fixture
def page(browser, app):
    """On the landing page. It may ask nothing of any other host, and no script may fail."""
    page = browser.new_context(viewport=SCREENS["laptop"]).new_page()
    page.set_default_timeout(90_000)
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda r: r.url.startswith((app, f"blob:{app}")) or faults.append(r.url))
    page.goto(f"{app}/?token=river")
    yield page
    page.context.close()
    assert faults == []


def tab_to(page, target):
    target = target.element_handle()
    for _ in range(150):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            assert target.evaluate("element => getComputedStyle(element).outlineStyle") != "none"
            return
    pytest.fail(f"The Tab key never reaches {target}.")


def test_a_lesson_by_keyboard_alone_and_then_its_closed_tab_frees_its_kernel(page, app):
    tab_to(page, page.get_by_role("link", name="2. Pick and freeze"))
    page.keyboard.press("Enter")
    page.wait_for_url(f"**/{LIGHT_LESSON}")
    kernel = f"{app}/api/kernels/{wait_until_live(page)}"
    expect(page.locator(".gsa-math svg").first).to_be_visible()
    expect(page.locator(".gsa-math:not(:has(svg)), [data-mjx-error]")).to_have_count(0)
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to main content")).to_be_focused()
    page.keyboard.press("Enter")

    tab_to(page, page.locator(".gsa-code summary").first)
    expect(page.get_by_text("import numpy as np")).to_be_hidden()
    page.keyboard.press("Enter")
    expect(page.get_by_text("import numpy as np")).to_be_visible()

    explorer = page.locator(EXPLORER).filter(has_text="runs per value")
    before = explorer.locator("img").get_attribute("src")
    tab_to(page, explorer.locator(".noUi-handle").first)
    page.keyboard.press("ArrowLeft")
    expect(explorer.locator("img")).not_to_have_attribute("src", before, **PATIENTLY)

    question = page.locator("[data-exercise='02-cost']")
    for answer, said in ("21,000", "Not yet. Both A and B must be run."), ("22,000", "Correct."):
        tab_to(page, question.get_by_role("button", name=answer))
        page.keyboard.press("Enter")
        expect(question.get_by_role("status")).to_contain_text(said, **PATIENTLY)
        expect(question.get_by_role("button", pressed=True)).to_have_text(answer)
    tab_to(page, page.locator("a[rel=next]"))

    requests = page.context.request
    assert requests.get(kernel).ok
    page.close(run_before_unload=True)
    for _ in range(300):  # far less than the wait for a page that says nothing
        if requests.get(kernel).status == 404:
            return
        time.sleep(0.1)
    pytest.fail("The kernel outlived its tab.")


@pytest.mark.exhaustive
def test_a_typed_answer_is_checked_and_a_page_says_when_its_kernel_is_gone(page, app):
    page.goto(f"{app}/voila/render/03_ishigami_shift.ipynb")
    kernel = wait_until_live(page)
    question = page.locator("[data-exercise='03-spread']")
    for typed, said in ("10", "square root of n"), ("<b>", "a single number"), ("93,9", "Correct"):
        question.get_by_label("Your answer").fill(typed)
        page.keyboard.press("Enter")
        expect(question.get_by_role("status")).to_contain_text(said, **PATIENTLY)

    expect(page.get_by_role("link", name="Reload the page")).to_be_hidden()
    assert page.request.delete(f"{app}/api/kernels/{kernel}?token=river").ok
    page.get_by_role("link", name="Reload the page").click()
    expect(page.get_by_role("link", name="Reload the page")).to_be_hidden()
    page.wait_for_load_state()
    assert wait_until_live(page) != kernel


def test_a_papers_figure_starts_when_it_is_reached_and_goes_back_to_the_paper(page, app):
    page.goto(f"{app}/voila/render/03_ishigami_shift.ipynb")
    figure = page.locator("[data-figure='azzini-fig3']")
    page.wait_for_function("window.jupyterapp?.widgetManager?.restoredStatus")
    expect(figure.locator(".gsa-saved")).to_be_visible()
    kernel = wait_until_live(page)
    expect(figure).to_contain_text("claim holds here")
    figure.get_by_role("textbox", name="constant f0").fill("0")
    page.keyboard.press("Enter")
    expect(figure).to_contain_text("claim does not hold here", **PATIENTLY)
    with page.expect_download() as download:
        figure.get_by_role("link", name="Download azzini-fig3.json").click()
    assert json.loads(download.value.path().read_text())["settings"]["f0"] == 0
    figure.get_by_role("button", name="Back to the paper").click()
    expect(figure).to_contain_text("claim holds here", **PATIENTLY)
    for path in f"{kernel}/no-such-figure", "no-such-kernel/azzini-fig3":
        assert page.request.post(f"{app}/figure/{path}?token=river").status == 404


def test_each_browser_keeps_its_own_form_and_an_exercise_leads_to_its_notebook(page, app, browser):
    address = f"{app}/voila/render/12_your_own_model.ipynb?token=river"
    page.goto(address)
    formula = page.get_by_label("formula")
    formula.fill("load * depth")
    page.keyboard.press("Tab")
    expect(page.get_by_text("Run will make")).to_be_visible(**PATIENTLY)
    page.reload()
    expect(formula).to_have_value("load * depth", **PATIENTLY)
    with contextlib.closing(browser.new_context()) as other:
        neighbour = other.new_page()
        neighbour.goto(address)
        expect(neighbour.get_by_label("formula")).to_have_value(BEAM, **PATIENTLY)

    question = page.locator("[data-exercise='12-survey']")
    question.get_by_label("Name").fill("smoothness")
    question.get_by_label("Share").fill("about 0,21")
    page.keyboard.press("Enter")
    expect(question.get_by_role("status")).to_contain_text("Correct", **PATIENTLY)
    page.get_by_role("link", name="Do it in the lesson's notebook").first.click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download 12_your_own_model.ipynb").click()
    assert nbformat.read(download.value.path(), 4).cells[0].source.startswith("# 12.")


@pytest.mark.exhaustive
def test_a_table_with_two_outputs_and_notes_waits_for_the_readers_choice(page, app, tmp_path):
    flood = gsa.models.flood()
    x = flood.problem.transform(np.random.default_rng(0).random((400, 5)))
    table = pd.DataFrame(x, columns=flood.problem.names).assign(level=flood(x))
    table = table.assign(depth=table.level - table.bed, notes=[f"run {k} ok" for k in range(400)])
    table.to_excel(tmp_path / "runs.xlsx", index=False)
    page.goto(f"{app}/voila/render/13_fewer_runs.ipynb")
    explorer = page.locator(EXPLORER).filter(has_text="Upload a table")
    with page.expect_file_chooser() as chooser:
        explorer.get_by_role("button", name="Upload a table").click()
    chooser.value.set_files(tmp_path / "runs.xlsx")
    expect(explorer.locator("table")).to_contain_text("run 0 ok", **PATIENTLY)
    expect(explorer).to_contain_text("The picture is still of flood-runs.csv")
    explorer.get_by_label("output column").select_option("level")
    expect(explorer.get_by_label("level", exact=True)).not_to_be_checked(**PATIENTLY)
    explorer.get_by_role("button", name="Analyse").click()
    expect(explorer).to_contain_text(re.compile(r"'level' is that of 'flow': 0\.5"), **PATIENTLY)


@pytest.mark.exhaustive
def test_on_a_phone_pictures_enlarge_formulas_say_they_scroll_and_the_menu_is_near(page, app):
    page.set_viewport_size(SCREENS["phone"])
    page.goto(f"{app}/{LIGHT_LESSON}")
    wait_until_live(page)
    expect(page.locator(".gsa-menu summary")).to_be_in_viewport()
    check_a_phones_aids(page, page.locator("img.widget-image").last)


@pytest.mark.exhaustive
def test_the_controls_appear_even_if_the_browser_stalls_as_they_arrive(page, app):
    page.add_init_script(
        """const poll = setInterval(() => window.jupyterapp?.widgetManager?.restored.connect(() => {
            window.hasStalled = true;
            for (const end = Date.now() + 2500; Date.now() < end; );
        }) && clearInterval(poll), 1)"""
    )
    page.goto(f"{app}/{LIGHT_LESSON}")
    wait_until_live(page)
    assert page.evaluate("window.hasStalled")


@pytest.mark.exhaustive
def test_a_token_can_be_typed_and_on_a_phone_the_menu_leads_on(page, app):
    page.context.clear_cookies()
    page.set_viewport_size(SCREENS["phone"])
    page.goto(app)
    page.get_by_label("Token").fill("river")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Glossary").click()
    page.wait_for_url("**/glossary.ipynb")
    section = page.get_by_role("link", name="References")
    expect(section).to_be_hidden()
    tab_to(page, page.locator(".gsa-menu summary"))
    page.keyboard.press("Enter")
    section.click()
    expect(page.get_by_role("heading", name="References")).to_be_in_viewport()


@pytest.mark.parametrize(
    "path",
    [
        "",
        *(
            pytest.param(path, marks=pytest.mark.exhaustive)
            for path in [
                "login",
                "nowhere",
                "voila/render/glossary.ipynb",
                LIGHT_LESSON,
                "voila/render/12_your_own_model.ipynb",
                "voila/render/14_arena.ipynb",
            ]
        ),
    ],
)
def test_a_page_fits_the_screen_and_has_no_serious_fault_of_accessibility(page, app, path):
    page.goto(f"{app}/{path}")
    if page.locator(".gsa-explorer").count():
        wait_until_live(page)
        page.locator("form[data-exercise] button").first.click()
    page.evaluate("document.querySelectorAll('article details').forEach(fold => fold.open = true)")
    for screen, scheme in itertools.product(SCREENS, ["light", "dark"]):
        page.set_viewport_size(SCREENS[screen])
        page.emulate_media(color_scheme=scheme)
        page.wait_for_timeout(500)
        assert page.evaluate("document.documentElement.scrollWidth") <= SCREENS[screen]["width"]
        assert serious_faults(page) == {}, (screen, scheme)
