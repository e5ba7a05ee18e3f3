"""A real Chromium and a real Jupyter server, both kept to 127.0.0.1."""

import contextlib
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time

import pytest
from nbformat import v4, write
from playwright.sync_api import expect, sync_playwright

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
LAB_OPTIONS = [
    "--LabApp.expose_app_in_browser=True",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
KERNEL_IS_IDLE = (
    "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
)


def chromium_path():
    found = map(shutil.which, [os.environ.get("CHROMIUM", "chromium"), "chromium-browser"])
    path = next(filter(None, found), None)
    if path is None:
        reason = "Chromium was not found: install it, or set CHROMIUM to its path."
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)(reason)
    return path


@contextlib.contextmanager
def open_page():
    path = chromium_path()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        page = browser.new_page(viewport={"width": 1366, "height": 900})
        page.set_default_timeout(90_000)
        yield page
        browser.close()


@contextlib.contextmanager
def serve(home, *arguments):
    """Run `gsa-explore ARGUMENTS` with its own settings folders. Yields its address and token."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex(16)
    folders = "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"
    environment = os.environ | {name: str(home / name) for name in folders}
    command = [sys.executable, "-m", "gsa_explore", *arguments, "--no-browser", f"--port={port}"]
    with (home / "server.log").open("w") as log:
        server = subprocess.Popen(
            command, env=environment | {"JUPYTER_TOKEN": token}, stdout=log, stderr=log
        )
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            assert server.poll() is None, (home / "server.log").read_text()
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}", token
    finally:
        server.terminate()
        server.wait(30)


def write_notebook(path, explorer, arguments=""):
    """A lesson of one cell, which shows the explorer."""
    cell = v4.new_code_cell(f"from gsa_explore import explorers\nexplorers.{explorer}({arguments})")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    write(v4.new_notebook(cells=[cell], metadata=kernel), path)


def run_lesson(page, address, token, name):
    """Open a lesson in JupyterLab and run all its cells."""
    page.goto(f"{address}/lab/workspaces/{secrets.token_hex(4)}/tree/{name}?token={token}")
    page.wait_for_function(KERNEL_IS_IDLE)
    page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }")


def scroll_to_cell(page, text):
    """JupyterLab draws only the cells near the screen."""
    page.evaluate(
        """async text => {
            const notebook = jupyterapp.shell.currentWidget.content;
            const k = notebook.widgets.findIndex(c => c.model.sharedModel.source.includes(text));
            await notebook.scrollToItem(k, 'start');
        }""",
        text,
    )
    return page.locator(".jp-CodeCell", has_text=text).first


def wait_until_live(page):
    """In the app, where a paper's figure starts as the reader comes near it. Gives the kernel."""
    for explorer in page.locator(".gsa-explorer").all():
        explorer.scroll_into_view_if_needed()
        expect(explorer.locator(".gsa-saved")).to_be_hidden(timeout=90_000)
    return page.evaluate("JSON.parse(document.getElementById('jupyter-config-data').text).kernelId")


def move_a_control(explorer, timeout=None):
    picture = explorer.locator("img.widget-image")
    before = picture.get_attribute("src")
    slider = explorer.locator(".noUi-handle").first
    if slider.count():
        at_end = slider.get_attribute("aria-valuenow") == slider.get_attribute("aria-valuemax")
        slider.press("ArrowLeft" if at_end else "ArrowRight")
    else:  # on a closed menu, JupyterLab takes the arrow keys to move between cells
        menu = explorer.locator("select").first
        menu.select_option(index=menu.evaluate("e => (e.selectedIndex + 1) % e.length"))
    if explorer.get_by_role("button", name="Stop").count():
        expect(explorer).to_contain_text("Press Run", timeout=timeout)
        explorer.get_by_role("button", name="Run").press("Enter")
    expect(picture).not_to_have_attribute("src", before, timeout=timeout)
