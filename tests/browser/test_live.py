"""The live edition in Chromium, from a static host. PYODIDE_ARCHIVE names a release of Pyodide."""

import os
import re
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from browsing import move_a_control, open_page
from helpers import ROOT
from hosting import SCREENS, host, serious_faults
from playwright.sync_api import expect

from gsa_explore.cli import main
from gsa_explore.course.contents import published
from gsa_explore.course.editions import is_tagged, solved
from gsa_explore.course.live import packages
from gsa_explore.course.live.site import write_live

ARCHIVE = os.environ.get("PYODIDE_ARCHIVE")
pytestmark = pytest.mark.skipif(
    not ARCHIVE, reason="The live edition is not tested: set PYODIDE_ARCHIVE (docs/publishing.md)."
)

NOTEBOOKS = {
    path.stem: nbformat.read(path, 4) for path in sorted((ROOT / "notebooks").glob("*.ipynb"))
}
WITH_CODE = [name for name, n in NOTEBOOKS.items() if any("outputs" in cell for cell in n.cells)]
EXPLORER = ".widget-vbox:has(> img.widget-image)"
PATIENCE = 120_000
NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.(\d+))?(?:e([-+]?\d+))?")
RUN = """async sources => {
    const panel = jupyterapp.shell.currentWidget, outputs = [];
    for (const [k, cell] of panel.content.widgets.entries()) {
        if (sources[k] !== null) {
            cell.model.sharedModel.source = sources[k];
            await cell.constructor.execute(cell, panel.sessionContext);
        }
        outputs.push(cell.model.outputs?.toJSON() ?? []);
    }
    return outputs;
}"""

EVERY_METHOD = """import warnings, gsa_explore as gsa
for name in gsa.list_methods().method:
    budget, digits = (200, 4) if name == "gp" else (2000, 6)  # its rounding errors are 1e-5
    with warnings.catch_warnings(action="ignore"):
        table = gsa.analyze(gsa.models.ishigami(), method=name, budget=budget, rng=1).to_frame()
    print(name, *(f"{value:.{digits}f}" for value in table.estimate))
print("The end")"""
STUDY = """flood = gsa.models.flood()
gsa.analyze(flood, n=64, progress=True)
design = gsa.sample(flood.problem, n=64, rng=0)
study = gsa.Study.create(__import__("tempfile").mkdtemp(), design)
study.run(flood, workers=1)
again = study.run(flood)
gsa.write_report(study.analyze(), "report.html")
print(again.reused, "of", again.runs, "reused")"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("host")
    assert main(["export", "--out", str(folder / "course"), "--live", "--pyodide", ARCHIVE]) == 0
    return folder


@pytest.fixture(scope="module")
def site(folder):
    """Below the host's root, as on GitHub Pages."""
    with host(folder) as (address, asked):
        yield f"{address}/course"
    assert {method for method, _ in asked} <= {"GET", "HEAD"}  # nothing was sent to it


@pytest.fixture
def page():
    with open_page() as page:
        page.set_default_timeout(PATIENCE)
        yield page


def wait_until_ready(page):
    page.wait_for_selector(".gsa-bar:not([data-state=starting])")
    assert page.locator(".gsa-bar").get_attribute("data-state") == "ready"


def start(page, site, name):
    page.goto(f"{site}/{name}.html")
    page.get_by_role("link", name="Run this lesson live").click()
    wait_until_ready(page)


def text_of(outputs, stream="stdout"):
    """What is printed or returned, and the sentence under each explorer."""
    parts = []
    for output in outputs:
        data = output.get("data", {})
        if output.get("name") == stream:
            parts += output["text"]
        elif stream == "stdout" and output["output_type"] == "execute_result":
            picture = output["metadata"].get("image/png", {})
            parts += picture.get("alt") or data["text/plain"]
    return "".join(parts)


def agree(live, saved):
    """The same numbers, give or take one in the last printed digit, or rounding error."""
    ours, theirs = (list(NUMBER.finditer(text)) for text in (live, saved))
    return len(ours) == len(theirs) and all(
        abs(float(a[0]) - float(b[0])) <= 1e-9 + 1.01 * 10.0 ** (int(b[2] or 0) - len(b[1] or ""))
        for a, b in zip(ours, theirs, strict=True)
    )


def test_the_button_leads_to_working_controls_and_checks_and_work_is_kept(page, site):
    elsewhere, origin = [], site.removesuffix("course")
    page.context.on("request", lambda r: r.url.startswith(origin) or elsewhere.append(r.url))
    prompts = []
    page.on("dialog", lambda dialog: (prompts.append(dialog.type), dialog.accept()))
    start(page, site, "00_start_here")
    move_a_control(page.locator(EXPLORER).first, PATIENCE)
    assert not page.evaluate("jupyterapp.shell.currentWidget.context.model.dirty")
    exercise = page.locator(".jp-CodeCell", has_text="00-read").first
    for answer, verdict in ("x1", "Not yet"), ("x3", "Correct"):
        exercise.get_by_role("textbox").fill(f'check("00-read", "{answer}")')
        page.keyboard.press("Control+Enter")
        expect(exercise.locator(".jp-OutputArea")).to_contain_text(verdict, timeout=PATIENCE)
    assert [url for url in elsewhere if url.startswith("http")] == []

    page.wait_for_timeout(3000)
    page.reload()
    wait_until_ready(page)
    expect(exercise).to_contain_text('"x3"')
    move_a_control(page.locator(EXPLORER).first, PATIENCE)
    assert prompts == []

    page.evaluate("void jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    expect(page.locator(".gsa-bar")).to_contain_text("starting again", timeout=PATIENCE)
    wait_until_ready(page)
    move_a_control(page.locator(EXPLORER).first, PATIENCE)
    exercise.get_by_role("textbox").fill('check("00-read", "x2")')
    page.keyboard.press("Control+Enter")
    expect(exercise.locator(".jp-OutputArea")).to_contain_text("Not yet", timeout=PATIENCE)
    page.wait_for_timeout(3000)
    page.keyboard.press("Enter")
    page.keyboard.type("#")
    page.reload()  # before it can be saved
    assert prompts == ["beforeunload"]


def test_the_gallery_opens_a_figure_live(page, site):
    page.goto(f"{site}/gallery.html")
    page.locator("a[href$='#cell-id=azzini-fig3']").click()
    wait_until_ready(page)
    figure = page.locator(EXPLORER).filter(has_text="Download azzini-fig3.csv")
    expect(figure).to_be_in_viewport(timeout=PATIENCE)
    figure.get_by_role("textbox", name="constant f0").fill("0")
    page.keyboard.press("Enter")
    expect(figure).to_contain_text("claim does not hold here", timeout=PATIENCE)


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", WITH_CODE)
def test_a_solved_lesson_runs_gives_the_saved_numbers_and_answers_its_controls(page, site, name):
    start(page, site, name)
    cells = published(f"{name}.ipynb").cells
    code = {c.id: c.source for c in solved(NOTEBOOKS[name]).cells if c.cell_type == "code"}
    sources = [code.get(cell.id) for cell in cells]
    faults = []
    for cell, source, outputs in zip(cells, sources, page.evaluate(RUN, sources), strict=True):
        live, saved = text_of(outputs), text_of(cell.get("outputs", []))
        faults += [(source, each["evalue"]) for each in outputs if "evalue" in each]
        live, skipped, _ = live.partition("SALib is not installed here")
        if skipped:  # the cell's first lines do not need it
            saved = "".join(saved.splitlines(keepends=True)[: live.count("\n")])
        if is_tagged(cell, "exercise"):
            faults += [(source, live)] * ("check(" in source and "Correct." not in live)
        elif not agree(live, saved):
            faults.append((source, live, saved))
        elif (warned := text_of(outputs, "stderr")) and not text_of(cell.outputs, "stderr"):
            faults.append((source, warned))
    assert not faults, "\n\n".join("\n--\n".join(fault) for fault in faults)
    explorers = page.locator(EXPLORER)
    expect(explorers).to_have_count(sum(c.source.startswith("explorers.") for c in cells))
    for explorer in explorers.all():
        move_a_control(explorer, PATIENCE)


@pytest.mark.exhaustive
def test_every_method_gives_the_same_numbers_as_here(page, site, capsys):
    start(page, site, "00_start_here")
    cell = page.locator(".jp-CodeCell").first
    cell.get_by_role("textbox").fill(EVERY_METHOD)
    page.keyboard.press("Control+Enter")
    output = cell.locator(".jp-OutputArea")
    expect(output).to_contain_text(re.compile("The end|Traceback"), timeout=PATIENCE)
    capsys.readouterr()
    exec(EVERY_METHOD, {})
    here, live = capsys.readouterr().out.splitlines(), output.inner_text().split("\n")
    pairs = list(zip(filter(None, live), here, strict=True))
    assert [pair for pair in pairs if not agree(*pair)] == []
    assert not agree(live[0], here[1])  # so the comparison can tell


@pytest.mark.exhaustive
def test_uploads_downloads_and_what_a_browser_cannot_do(page, site, tmp_path):
    def upload(label, path):
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name=label).click()
        chooser.value.set_files(path)

    start(page, site, "12_your_own_model")
    upload("Upload inputs", ROOT / "notebooks/examples/flood/inputs.csv")
    declared = page.locator(EXPLORER).get_by_label("inputs", exact=True)
    expect(declared).to_have_value(re.compile("smoothness"), timeout=PATIENCE)
    page.locator(EXPLORER).locator("select").first.select_option(label="Saltelli")
    expect(page.locator(EXPLORER)).to_contain_text("will take", timeout=PATIENCE)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download runs.csv").click()
    runs = pd.read_csv(download.value.path())
    runs.assign(y=runs.bed)[["run", "y"]].to_excel(tmp_path / "outputs.xlsx", index=False)
    upload("Upload outputs", tmp_path / "outputs.xlsx")
    matters = re.compile(r"Inputs that matter [^:]*: bed \([\d.]+\)\.")
    expect(page.locator(EXPLORER)).to_contain_text(matters, timeout=PATIENCE)

    cell = page.locator(".jp-CodeCell").nth(1)
    for code, said in [
        ("gsa.analyze(gsa.models.flood(), n=64, workers=2)", "cannot start other processes"),
        (STUDY, "448 of 448 reused"),
        ('gsa.Study.create("study", design).run(flood)', "a study can run only in"),
    ]:
        cell.get_by_role("textbox").fill(code)
        page.keyboard.press("Control+Enter")
        expect(cell.locator(".jp-OutputArea")).to_contain_text(said, timeout=PATIENCE)
    expect(cell).not_to_contain_text("Warning")

    page.goto(f"{site}/live/tree/index.html")
    with page.context.expect_page() as opened:
        page.get_by_text("report.html").dblclick()
    heading = opened.value.frame_locator("iframe").locator("h1")
    expect(heading).to_have_text("Sensitivity analysis", timeout=30_000)

    start(page, site, "12_your_own_model")
    expect(declared).to_have_value(re.compile("smoothness"), timeout=PATIENCE)


@pytest.mark.exhaustive
def test_pyodide_can_come_from_another_site(page, folder, site, monkeypatch):
    with host(folder / "course" / "live" / "pyodide") as (address, asked):
        monkeypatch.setattr(packages, "PYODIDE_SITE", f"{address}/pyodide.js")
        write_live(folder / "course" / "small")
        page.goto(f"{site}/small/notebooks/index.html?path=02_pick_freeze.ipynb")
        wait_until_ready(page)
        move_a_control(page.locator(EXPLORER).first, PATIENCE)
    assert any(Path(path).name.startswith("scipy") for _, path in asked)


@pytest.mark.exhaustive
@pytest.mark.parametrize(("screen", "scheme"), [("laptop", "light"), ("phone", "dark")])
def test_no_serious_fault_of_accessibility(page, site, screen, scheme):
    page.set_viewport_size(SCREENS[screen])
    page.emulate_media(color_scheme=scheme)
    start(page, site, "00_start_here")
    assert page.evaluate("getComputedStyle(document.documentElement).colorScheme") == scheme
    expect(page.locator(".noUi-handle").last).to_have_accessible_name(re.compile(r"\w"))
    page.wait_for_timeout(1000)  # access.js mends new elements twice a second
    assert serious_faults(page) == {}
