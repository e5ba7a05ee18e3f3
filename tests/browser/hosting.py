"""A plain static host on 127.0.0.1, and what the tests of the book and its live edition share."""

import contextlib
import functools
import http.server
import threading
import time

from axe_playwright_python.sync_playwright import Axe

from gsa_explore.course import contents
from gsa_explore.course.book.site import write_book

RECORDED = "21_other_tools"
SCREENS = {"laptop": {"width": 1366, "height": 768}, "phone": {"width": 360, "height": 740}}


@contextlib.contextmanager
def host(folder):
    """Yields its address, and a list of each request's method and path."""
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def end_headers(self):
            self.send_header("Access-Control-Allow-Origin", "*")  # as Pyodide's site does
            super().end_headers()

        def log_request(self, *_):
            asked.append((self.command, self.path.partition("?")[0]))

        def log_message(self, *_):
            pass

    handler = functools.partial(Handler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", asked
        finally:
            server.shutdown()


def serious_faults(page):
    """What axe-core finds serious or critical: the places, by rule."""
    found = Axe().run(page).response["violations"]
    return {
        fault["id"]: [node["html"][:200] for node in fault["nodes"][:3]]
        for fault in found
        if fault["impact"] in ("serious", "critical")
    }


def check_a_phones_aids(page, picture):
    """The page must have a formula that is too wide for it."""
    wide = page.locator(".gsa-wide:has(svg, mjx-math)").first
    assert "Scroll" in wide.evaluate("box => getComputedStyle(box, '::before').content")
    picture.scroll_into_view_if_needed()
    picture.evaluate("image => image.decode()")  # it is fetched only when the reader is near
    picture.click()
    assert page.locator("dialog.gsa-enlarged img").bounding_box()["width"] == 900
    page.locator("dialog.gsa-enlarged").get_by_role("button", name="Close").click()
    page.locator("dialog.gsa-enlarged").wait_for(state="detached")


def shared_book(tmp_path_factory, config):
    """One build serves all the workers. All of it is recorded only if every lesson is driven."""
    base = tmp_path_factory.getbasetemp()
    top = (base.parent if hasattr(config, "workerinput") else base) / "shared book"
    book, outcome = top / "course", top / "ended"
    try:
        top.mkdir()
    except FileExistsError:
        deadline = time.monotonic() + 3600
        while not outcome.exists():
            assert time.monotonic() < deadline, "The worker that builds the book has not finished."
            time.sleep(0.2)
        return book
    try:
        is_all = not config.getoption("markexpr")
        write_book(book, recorded=[p for p in contents.pages() if is_all or p.stem == RECORDED])
    finally:
        outcome.touch()
    return book
