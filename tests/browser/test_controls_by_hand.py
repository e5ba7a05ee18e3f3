"""Typing beside a slider, Reset, and lesson 12's form, in JupyterLab."""

import pytest
from browsing import LAB_OPTIONS, open_page, run_lesson, serve, write_notebook
from playwright.sync_api import expect

from gsa_explore import explorers

PATIENTLY = {"timeout": 60_000}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    write_notebook(home / "curve.ipynb", "SearchCurve")
    write_notebook(home / "form.ipynb", "OwnModel", 'keep="kept.json"')
    with serve(home, "lab", str(home), "--", *LAB_OPTIONS) as server, open_page() as page:
        yield page, *server


def test_a_typed_number_is_applied_or_refused_and_reset_goes_back(lab):
    run_lesson(*lab, "curve.ipynb")
    page = lab[0]
    cell = page.locator(".jp-OutputArea").first
    frequency, runs, seed = (
        cell.get_by_role("textbox", name=name) for name in ("frequency 2", "runs n", "random seed")
    )
    frequency.fill("15")
    page.keyboard.press("Tab")
    runs.fill("501")
    cell.locator("img").click()
    expect(cell).to_contain_text(explorers.SearchCurve(omega2=15, n=501).caption, **PATIENTLY)
    seed.fill("")
    seed.press_sequentially("1.5\n")
    expect(cell.get_by_role("alert")).to_contain_text("takes a whole number", **PATIENTLY)
    expect(seed).to_have_value("1")
    cell.get_by_role("button", name="Next seed").click()
    expect(seed).to_have_value("2", **PATIENTLY)

    readout = cell.locator(".widget-readout").first
    expect(readout).to_be_hidden()
    cell.locator(".noUi-handle").first.hover()
    page.mouse.down()
    expect(readout).to_be_visible()
    page.mouse.up()
    cell.get_by_role("button", name="Reset").click()
    expect(frequency).to_have_value("7", **PATIENTLY)
    expect(cell).to_contain_text(explorers.SearchCurve().caption, **PATIENTLY)


@pytest.mark.exhaustive
def test_the_form_is_there_the_next_day(lab):
    page = lab[0]
    run_lesson(*lab, "form.ipynb")
    page.get_by_label("formula").fill("load * depth")
    page.keyboard.press("Tab")
    expect(page.get_by_text("Run will make")).to_be_visible(**PATIENTLY)
    page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    page.on("dialog", lambda dialog: dialog.accept())
    run_lesson(*lab, "form.ipynb")
    expect(page.get_by_label("formula")).to_have_value("load * depth", **PATIENTLY)
