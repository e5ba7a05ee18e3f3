"""The live edition's download, its time to the first picture with controls, and to each update.

python benchmarks/live_edition.py PYODIDE_ARCHIVE

The site is served from this machine, so the times leave out the network. Needs Chromium.
An update is timed as in explorer_updates.py, inside the browser's Python: it ends at the PNG.
"""

import gzip
import json
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import unquote

from gsa_explore.course.live.site import write_live

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests" / "browser"))

MEASURE = """import json
script = {{"__name__": "explorer_updates"}}
exec({source!r}, script)
print(json.dumps(script["dragged_times"]()))"""
EXECUTE = """async code => {
    const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
    const request = kernel.requestExecute({ code });
    let printed = "";
    request.onIOPub = ({ content }) => { if (content.name === "stdout") printed += content.text };
    const { content } = await request.done;
    if (content.status !== "ok") throw new Error(JSON.stringify(content));
    return printed;
}"""


def visit(page, address):
    """Seconds until the lesson can be read, and until its first explorer has drawn."""
    began = time.monotonic()
    page.goto(f"{address}/notebooks/index.html?path=00_start_here.ipynb")
    page.wait_for_selector(".jp-RenderedImage img")
    readable = time.monotonic() - began
    page.wait_for_function("document.querySelector('img.widget-image')?.naturalHeight > 0")
    return readable, time.monotonic() - began


def report_updates(page):
    page.wait_for_selector(".gsa-bar[data-state=ready]")
    source = Path(__file__).with_name("explorer_updates.py").read_text(encoding="utf-8")
    printed = page.evaluate(EXECUTE, MEASURE.format(source=source))
    found = json.loads(printed.splitlines()[-1])
    medians = {name: statistics.median(times) for name, times in found.items()}
    slowest = max(medians, key=medians.get)
    print(
        f"Updates: the median across {len(medians)} dragged explorers is "
        f"{statistics.median(medians.values()):.0f} ms. "
        f"The slowest is {slowest}, with a median of {medians[slowest]:.0f} ms"
    )


def main(archive):
    from browsing import open_page
    from hosting import host

    with tempfile.TemporaryDirectory() as scratch:
        site = Path(scratch)
        write_live(site, archive)
        with host(site) as (address, asked), open_page() as page:
            page.set_default_timeout(600_000)
            print(
                "First visit: text in {:.0f} s, controls in {:.0f} s".format(*visit(page, address))
            )
            paths = {site / unquote(path).lstrip("/") for _, path in asked}
            page.goto("about:blank")
            print(
                "Next visit: text in {:.0f} s, controls in {:.0f} s".format(*visit(page, address))
            )
            report_updates(page)
        files = [path.read_bytes() for path in paths if path.is_file()]
        plain, packed = sum(map(len, files)), sum(len(gzip.compress(each, 6)) for each in files)
        print(
            f"Download: {plain / 1e6:.0f} MB in {len(files)} files, {packed / 1e6:.0f} MB gzipped"
        )
    if hasattr(os, "getloadavg"):
        print(f"Load average: {os.getloadavg()[0]:.1f}, on {os.cpu_count()} cores")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
