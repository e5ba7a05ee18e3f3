import urllib.error
import urllib.request

import pytest
from browsing import LAB_OPTIONS, open_page, run_lesson, scroll_to_cell, serve
from playwright.sync_api import expect


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    with serve(home, "lab", str(home / "lessons"), "--", *LAB_OPTIONS) as server:
        yield server


@pytest.fixture(scope="module")
def page():
    with open_page() as page:
        yield page


def test_the_server_asks_for_its_token(lab):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(f"{lab[0]}/api/contents")


def test_lab_opens_on_the_start_notebook(page, lab):
    page.goto(f"{lab[0]}/?token={lab[1]}")
    expect(page.get_by_role("heading", name="0. Start here")).to_be_visible(timeout=60_000)


def test_dragging_f0_changes_the_picture(page, lab):
    run_lesson(page, *lab, "03_ishigami_shift.ipynb")
    cell = scroll_to_cell(page, "explorers.IshigamiShift()")
    picture, handle = cell.locator("img.widget-image"), cell.locator(".noUi-handle").first
    before = picture.get_attribute("src")
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 200, box["y"], steps=10)
    page.mouse.up()
    expect(cell.locator(".widget-readout").first).to_have_text("100")
    expect(picture).not_to_have_attribute("src", before, timeout=30_000)
    expect(cell).to_contain_text("estimates lie outside the left frame", timeout=30_000)
