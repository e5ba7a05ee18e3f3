"""The explorers on the ipywidgets that Colab has, in an environment that pip builds for the test.

    python -m pytest -m exhaustive tests/browser/test_ipywidgets_7.py

It needs the package index. The app stands in for Colab's page, with version 7 in the browser too.
"""

import os
import subprocess
import sys
import venv

import pytest
from browsing import open_page, serve, wait_until_live
from helpers import ROOT
from playwright.sync_api import expect

pytestmark = pytest.mark.exhaustive
COLAB = ["ipywidgets==7.7.1", "jupyterlab-widgets<2"]
OLD_KERNEL = "ipykernel==7.0.1"  # we exclude it, but a host may have it. Its threads lose their way
PATIENTLY = {"timeout": 90_000}
EVERY_EXPLORER = """
from IPython.core.formatters import DisplayFormatter
from gsa_explore import explorers

for name in explorers.__all__[1:]:
    explorer = getattr(explorers, name)(*["azzini-fig2"] if name == "PaperExperiment" else [])
    shown, _ = DisplayFormatter().format(explorer)
    assert shown["application/vnd.jupyter.widget-view+json"]["model_id"] == explorer.widget.model_id
    for control in explorer.controls.values():
        if hasattr(control, "index"):
            control.index = 0 if control.index else 1
        elif hasattr(control, "min"):
            control.value = control.min if control.value != control.min else control.max
    if "run" in explorer.buttons:
        explorer.run()
    assert explorer.png != shown["image/png"] or explorer.message, name
    explorer.close()
"""


def run(*command):
    finished = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stderr[-3000:]
    return finished.stdout.strip()


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    folder = tmp_path_factory.mktemp("colab")
    venv.create(folder, with_pip=True)
    python = str(folder / ("Scripts" if os.name == "nt" else "bin") / "python")
    for packages in COLAB, [f"{ROOT}[app]"]:
        run(python, "-m", "pip", "install", "--no-compile", *packages)
    run(python, "-m", "pip", "install", "--no-compile", "--no-deps", OLD_KERNEL)
    return python


@pytest.fixture(scope="module")
def open_lesson(python, tmp_path_factory):
    with open_page() as page, pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "executable", python)
        with serve(tmp_path_factory.mktemp("app"), "app") as (address, _):

            def open_lesson(name):
                page.goto(f"{address}/voila/render/{name}.ipynb")
                wait_until_live(page)
                return page, page.locator(".gsa-explorer").last

            yield open_lesson


def test_installing_the_course_leaves_ipywidgets_as_it_was(python):
    assert run(python, "-c", "import ipywidgets; print(ipywidgets.__version__)") == "7.7.1"


def test_every_explorer_is_shown_and_follows_its_controls(python):
    run(python, "-c", EVERY_EXPLORER)


def test_in_a_browser_a_slider_and_tick_boxes_change_the_picture(open_lesson):
    page, arena = open_lesson("14_arena")
    picture = page.locator("img.widget-image").first
    before = picture.get_attribute("src")
    page.locator(".ui-slider-handle").first.press("ArrowRight")  # version 8 has another slider
    expect(picture).not_to_have_attribute("src", before, **PATIENTLY)

    arena.get_by_label("Replicated hypercubes").check()
    arena.get_by_role("button", name="Run").click()
    expect(arena.locator("table")).to_contain_text("rlhs", **PATIENTLY)


def test_in_a_browser_the_same_file_is_uploaded_twice(open_lesson):
    page, explorer = open_lesson("12_your_own_model")
    inputs = explorer.locator("textarea")
    for _ in range(2):
        inputs.fill("x: uniform, low=0, high=1")
        with page.expect_file_chooser() as chooser:
            explorer.get_by_role("button", name="Upload inputs").click()
        chooser.value.set_files(ROOT / "notebooks/examples/flood/inputs.csv")
        page.wait_for_function("box => box.value.startsWith('flow')", arg=inputs.element_handle())
