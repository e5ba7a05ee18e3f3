"""The recorded book at 10 Mbit/s: python benchmarks/book.py [SITE]

Without SITE it first builds one, twice. The host compresses text, as GitHub Pages does.
"""

import contextlib
import functools
import gzip
import http.server
import shutil
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
from measuring import row, table
from playwright.sync_api import sync_playwright

from gsa_explore.cli import main

NETWORK = {"offline": False, "latency": 40, "downloadThroughput": 1.25e6, "uploadThroughput": 1e6}
# From the event to the frame that is painted with the new picture.
MOVE = """async panel => {
    const control = panel.querySelector('[type=range]') ?? panel.querySelector('select, input');
    const picture = panel.nextElementSibling.querySelector('img'), began = performance.now();
    if (control.type === 'range') control.valueAsNumber += control.valueAsNumber ? -1 : 1;
    else if (control.type === 'checkbox') control.checked = !control.checked;
    else control.selectedIndex += control.selectedIndex ? -1 : 1;
    control.dispatchEvent(new Event(control.type === 'range' ? 'input' : 'change'));
    while (panel.nextElementSibling.ariaBusy === 'true') await new Promise(requestAnimationFrame);
    await picture.decode();
    return [performance.now() - began, performance.now()];
}"""
FROZEN = """() => Math.max(0, ...performance.getEntriesByType('long-animation-frame')
    .flatMap(frame => frame.scripts.map(script => script.duration)))"""
FETCHED = """() => ['transferSize', 'decodedBodySize'].map(size =>
    performance.getEntries().reduce((sum, each) => sum + (each[size] ?? 0), 0) / 1e6)"""


class Compressing(http.server.SimpleHTTPRequestHandler):
    def do_GET(self):
        path = Path(self.translate_path(self.path))
        if not path.is_file():
            return self.send_error(404)
        content, is_text = path.read_bytes(), path.suffix in (".html", ".js", ".css")
        content = compressed(content) if is_text else content
        self.send_response(200)
        self.send_header("Content-Type", self.guess_type(path))
        self.send_header("Content-Encoding", "gzip" if is_text else "identity")
        self.send_header("Content-Length", str(len(content)))
        self.send_header("Cache-Control", "max-age=600")
        self.end_headers()
        with contextlib.suppress(ConnectionError):  # the page was closed
            self.wfile.write(content)

    def log_message(self, *_):
        pass


compressed = functools.cache(gzip.compress)


def two_figures(value):
    return np.format_float_positional(value, 2, fractional=False, trim="-")


def first_visit(browser, address):
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.context.new_cdp_session(page).send("Network.emulateNetworkConditions", NETWORK)
    page.goto(address, wait_until="commit")
    page.wait_for_selector(".gsa-controls")
    return page, page.locator(".gsa-controls").first


def measured(browser, address):
    page, panel = first_visit(browser, address)
    panel.evaluate("panel => panel.scrollIntoView()")
    first = panel.evaluate(MOVE)[1] / 1000
    page.context.close()
    page, panel = first_visit(browser, address)
    page.wait_for_load_state("networkidle")
    sent, unpacked = page.evaluate(FETCHED)
    for each in page.locator("article img").all():
        each.scroll_into_view_if_needed()
    page.wait_for_timeout(1000)
    whole, frozen, moves = page.evaluate(FETCHED)[0], page.evaluate(FROZEN), []
    for each in page.locator(".gsa-controls").all():
        each.hover()
        page.wait_for_timeout(1000)
        moves.append(each.evaluate(MOVE)[0])
    page.context.close()
    return first, frozen, max(moves), sent, whole, unpacked


if __name__ == "__main__":
    site = Path(sys.argv[1] if sys.argv[1:] else tempfile.mkdtemp())
    for build in () if sys.argv[1:] else ("First", "Second"):
        began = time.perf_counter()
        main(["export", "--interactive", "--live", "--out", str(site)])
        print(f"{build} build: {(time.perf_counter() - began) / 60:.1f} minutes")
    size = sum(path.stat().st_size for path in site.rglob("*") if path.is_file())
    print(f"{size / 1e6:.0f} MB, with {len(list(site.rglob('*.webp'))):,} recorded pictures")
    handler = functools.partial(Compressing, directory=site)
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    lessons = sorted(p for p in site.glob("[0-9]*.html") if "frames.js" in p.read_text("utf-8"))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        found = [
            measured(browser, f"http://127.0.0.1:{server.server_port}/{p.name}") for p in lessons
        ]
    table(f"Over {len(lessons)} lessons", "Median", "Worst", "In lesson")
    for name, values in zip(
        [
            "From opening the page to the first control's new picture, s",
            "The longest that a script holds up the opening page, ms",
            "A move to a neighbouring frame, ms",
            "Fetched on opening, MB",
            "After scrolling through it all, MB",
            "On opening, from a host that does not compress, MB",
        ],
        np.transpose(found),
        strict=True,
    ):
        worst = lessons[values.argmax()].name.split("_")[0].removeprefix("0")
        row(name, two_figures(np.median(values)), two_figures(values.max()), worst)
