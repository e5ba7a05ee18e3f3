import pytest
from browsing import LAB_OPTIONS, open_page, run_lesson, serve, write_notebook
from playwright.sync_api import expect


@pytest.mark.exhaustive
def test_in_jupyterlab_the_number_beside_a_stepped_slider_cannot_be_typed_over(tmp_path):
    write_notebook(tmp_path / "one.ipynb", "FirstLook")
    with serve(tmp_path, "lab", str(tmp_path), "--", *LAB_OPTIONS) as lab, open_page() as page:
        run_lesson(page, *lab, "one.ipynb")
        handle, number = page.locator(".gsa-steps .noUi-handle"), page.locator(".widget-readout")
        before = number.inner_text()
        for reach in lambda: number.click(force=True), lambda: handle.press("Tab"):
            reach()
            for key in "End", "Backspace", "7":
                page.keyboard.press(key)
            expect(number).to_have_text(before)
        handle.press("ArrowRight")
        expect(number).not_to_have_text(before)
