import urllib.error
import urllib.request

import pytest
from browsing import (
    KERNEL_IS_IDLE,
    LAB_OPTIONS,
    open_page,
    run_lesson,
    scroll_to_cell,
    serve,
    write_notebook,
)
from playwright.sync_api import expect

from gsa_explore import explorers


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    (home / "lessons").mkdir()
    write_notebook(home / "lessons" / "one.ipynb", "IshigamiShift")
    with serve(home, "lab", str(home / "lessons"), "--", *LAB_OPTIONS) as server:
        yield server


@pytest.fixture
def page():
    with open_page() as page:
        yield page


def test_the_server_asks_for_its_token(lab):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(f"{lab[0]}/api/contents")


def test_lab_opens_on_the_start_notebook_whose_first_step_leaves_the_slider_in_view(page, lab):
    page.set_viewport_size({"width": 1366, "height": 768})  # a small laptop
    page.goto(f"{lab[0]}/?token={lab[1]}")
    expect(page.get_by_role("heading", name="0. Start here")).to_be_visible(timeout=60_000)
    page.wait_for_function(KERNEL_IS_IDLE)
    instruction = page.locator("strong", has_text="To begin")
    expect(instruction).to_be_in_viewport(ratio=1, timeout=60_000)
    expect(instruction).to_contain_text("Shift+Enter three times, and then Ctrl+Enter once")

    instruction.click()
    for key in ["Shift+Enter"] * 3 + ["Control+Enter"]:
        page.keyboard.press(key)
        page.wait_for_timeout(300)

    # The picture moves the page as it arrives, so the slider is judged only after that.
    page.wait_for_function("document.querySelector('img.widget-image')?.naturalHeight > 0")
    page.wait_for_function(KERNEL_IS_IDLE)
    page.wait_for_timeout(1000)
    expect(page.locator(".noUi-handle").first).to_be_in_viewport(ratio=1)
    expect(page.locator("img.widget-image").first).to_be_in_viewport()


COUNT_PICTURES = """picture => {
    window.pictures = 0;
    new MutationObserver(changes => window.pictures += changes.length)
        .observe(picture, {attributeFilter: ["src"]});
}"""


def test_dragging_f0_changes_the_picture_and_leaves_no_backlog(page, lab):
    """ipywidgets holds back all but the latest value while the kernel is busy. We rely on it."""
    run_lesson(page, *lab, "one.ipynb")
    cell = scroll_to_cell(page, "explorers.IshigamiShift()")
    cell.locator("img.widget-image").evaluate(COUNT_PICTURES)
    handle = cell.locator(".noUi-handle").first
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    for offset in [-40, 40] * 3:
        page.mouse.move(box["x"] + offset, box["y"], steps=20)
    before = page.evaluate("window.pictures")
    page.mouse.move(box["x"] + 200, box["y"])
    page.mouse.up()
    expect(cell.locator(".gsa-number input").first).to_have_value("100", timeout=30_000)
    expect(cell).to_contain_text(explorers.IshigamiShift(f0=100).caption, timeout=30_000)
    expect(cell).to_contain_text("estimates lie outside the left frame")
    # One being drawn, one held back, and the end; with two to spare for the moment between.
    assert 1 <= page.evaluate("window.pictures") - before <= 5
