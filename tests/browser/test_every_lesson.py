"""Every lesson in JupyterLab and in the app, with a control of each explorer moved."""

import json
import re

import pandas as pd
import pytest
from browsing import (
    LAB_OPTIONS,
    move_a_control,
    open_page,
    run_lesson,
    scroll_to_cell,
    serve,
    wait_until_live,
)
from helpers import ROOT, lessons_with_usual
from playwright.sync_api import expect

from gsa_explore.methods import METHODS

expect.set_options(timeout=90_000)
EXPLORER = ".widget-vbox:has(> img.widget-image)"


@pytest.fixture(scope="module")
def page():
    with open_page() as page:
        yield page


@pytest.fixture
def laptop(page):
    """A 1366 × 768 screen, less the browser's own bars."""
    usual = page.viewport_size
    page.set_viewport_size({"width": 1366, "height": 650})
    yield page
    page.set_viewport_size(usual)


def check_mistakes_are_in_view(explorer):
    run, alert = explorer.get_by_role("button", name="Run"), explorer.get_by_role("alert")
    for label, typed, said in [
        ("formula", "load * lenght", "lenght"),
        ("inputs", "load: lognormal, 10, 2", "named parameters"),
    ]:
        box = explorer.get_by_label(label, exact=True)
        box.fill(typed)
        run.click()
        expect(alert).to_contain_text(said)
        for part in box, run, alert:
            expect(part).to_be_in_viewport(ratio=0.99)
        expect(alert).to_have_count(1)
        assert abs(alert.bounding_box()["y"] - run.bounding_box()["y"]) < 20


def check_page(page, root, path):
    source = path.read_text(encoding="utf-8")
    explorers = root.locator(EXPLORER)
    expect(explorers).to_have_count(len(re.findall(r'"explorers\.\w+\(', source)))
    for explorer in explorers.all():
        move_a_control(explorer)
        picture = explorer.locator("img.widget-image")
        description = explorer.locator("i").last.inner_text()
        assert description
        expect(picture).to_have_accessible_name(re.compile(re.escape(description)))
    expect(
        root.locator(".jupyter-widgets-error-widget, mjx-merror, [data-mime-type$='.error']")
    ).to_have_count(0)
    assert "Traceback" not in root.inner_text()
    for prose in root.locator(".jp-RenderedMarkdown").all():
        expect(prose).not_to_contain_text("$")
    assert root.evaluate("element => element.scrollWidth <= element.clientWidth")


class TestLab:
    @pytest.fixture(scope="class")
    @staticmethod
    def lab(tmp_path_factory):
        home = tmp_path_factory.mktemp("lab")
        # Draw every cell, not only those near the screen.
        settings = home / "JUPYTER_CONFIG_DIR/lab/user-settings/@jupyterlab/notebook-extension"
        settings.mkdir(parents=True)
        (settings / "tracker.jupyterlab-settings").write_text(json.dumps({"windowingMode": "none"}))
        with serve(home, "lab", str(home / "lessons"), "--", *LAB_OPTIONS) as server:
            yield server

    @pytest.mark.parametrize("path", lessons_with_usual(0))
    def test_lesson(self, page, lab, path):
        run_lesson(page, *lab, path.name)
        check_page(page, page.locator(".jp-Notebook .jp-WindowedPanel-outer"), path)
        page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")

    @pytest.mark.exhaustive
    def test_a_mistake_is_shown_beside_run_on_a_small_laptop(self, laptop, lab):
        run_lesson(laptop, *lab, "12_your_own_model.ipynb")
        # The lesson's own test may have left a kept form, which then waits for Run.
        expect(laptop.locator(EXPLORER)).to_contain_text(re.compile("Done, in|Run will make"))
        check_mistakes_are_in_view(scroll_to_cell(laptop, "explorers.OwnModel(keep"))
        laptop.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")


class TestApp:
    @pytest.fixture(scope="class")
    @staticmethod
    def app(tmp_path_factory):
        with serve(tmp_path_factory.mktemp("app"), "app") as (address, _):
            yield address

    @pytest.mark.exhaustive  # test_app.py goes the same way by keyboard
    def test_the_landing_page_leads_to_a_lesson(self, page, app):
        page.goto(app)
        page.get_by_role("link", name="3. The Ishigami shift").click()
        page.wait_for_url("**/03_ishigami_shift.ipynb")
        wait_until_live(page)
        expect(page.locator(EXPLORER)).to_have_count(3)
        assert "explorers." not in page.locator("body").inner_text()

    @pytest.mark.parametrize("path", lessons_with_usual(3))
    def test_lesson(self, page, app, path):
        page.goto(f"{app}/voila/render/{path.name}")
        wait_until_live(page)
        check_page(page, page.locator("body"), path)

    def test_methods_are_ticked_by_plain_names(self, page, app):
        page.goto(f"{app}/voila/render/14_arena.ipynb")
        arena = page.locator(EXPLORER).filter(has_text="Pick-freeze")
        arena.get_by_label("Replicated hypercubes").check()
        arena.get_by_label("Saltelli", exact=True).uncheck()
        arena.get_by_role("button", name="Run").click()
        expect(arena.locator("table")).to_contain_text("rlhs")
        expect(arena.locator("table")).not_to_contain_text("saltelli")

    @pytest.mark.usefixtures("laptop")
    def test_mistakes_stand_beside_run_and_files_go_in_and_out(self, page, app):
        page.goto(app)
        page.evaluate("localStorage.clear()")  # of the form that the lesson's own test left
        page.goto(f"{app}/voila/render/12_your_own_model.ipynb")
        expect(page.locator(EXPLORER)).to_contain_text("Done, in")
        check_mistakes_are_in_view(page.locator(EXPLORER))

        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Upload inputs").click()
        chooser.value.set_files(ROOT / "notebooks/examples/flood/inputs.csv")
        expect(page.locator(EXPLORER)).to_contain_text("a single stage")
        menu = page.locator(EXPLORER).locator("select").first
        menu.select_option(label=METHODS["saltelli"].plain_name)
        expect(page.locator(EXPLORER)).to_contain_text("will take")
        with page.expect_download() as download:
            page.get_by_role("link", name="Download runs.csv").click()
        assert list(pd.read_csv(download.value.path()))[:3] == ["run", "flow", "smoothness"]
