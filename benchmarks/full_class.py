"""A class opens the app all at once, and leaves: python benchmarks/full_class.py [PAGES]

Each page is a separate visitor in Chromium, and the lessons are dealt out in turn. Memory is the
proportional set size of the server and its kernels, so it needs Linux, and the dev extra.
"""

import itertools
import sys
import tempfile
import time
from pathlib import Path

import psutil
from measuring import row, table
from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests" / "browser"))
LESSONS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
LOST = 2  # pages that do not say that they are closing
LONGEST = 600  # seconds


def report(moment, server):
    kernels = server.children()
    memory = sum(process.memory_full_info().pss for process in [server, *kernels]) / 2**20
    row(moment, str(len(kernels)), f"{memory:,.0f}")


def move_a_control(page):
    explorer = page.locator(".gsa-explorer:has(.noUi-handle)").first
    picture, slider = explorer.locator("img.widget-image"), explorer.locator(".noUi-handle").first
    before = picture.get_attribute("src")
    at_end = slider.get_attribute("aria-valuenow") == slider.get_attribute("aria-valuemax")
    slider.press("ArrowLeft" if at_end else "ArrowRight")
    expect(picture).not_to_have_attribute("src", before)


def wait_for_kernels(server, count):
    began = time.monotonic()
    while len(server.children()) > count and time.monotonic() - began < LONGEST:
        time.sleep(0.5)
    return time.monotonic() - began


def main(count=20):
    from browsing import open_page, serve, wait_until_live

    expect.set_options(timeout=90_000)
    with tempfile.TemporaryDirectory() as home, serve(Path(home), "app") as (address, _):
        (server,) = psutil.Process().children()
        table("When", "Kernels", "MB")
        report("Before anyone comes", server)
        with open_page() as first:
            pages = [first.context.browser.new_context().new_page() for _ in range(count)]
            for page, lesson in zip(pages, itertools.cycle(LESSONS)):
                page.set_default_timeout(1000 * LONGEST)
                page.goto(f"{address}/voila/render/{lesson.name}", wait_until="commit")
            for page in pages:
                page.wait_for_load_state()
                wait_until_live(page)
            for page in pages:
                move_a_control(page)
            report(f"{count} pages are live, and on each a control has changed a picture", server)
            cpu = sum(sum(each.cpu_times()[:2]) for each in server.children()) / count

            for page in pages[:LOST]:
                page.evaluate("navigator.sendBeacon = () => false")
            for page in pages:
                page.close(run_before_unload=True)
            waited = wait_for_kernels(server, LOST)
            report(f"{waited:.0f} s after the tabs close, {LOST} of them in silence", server)
            waited += wait_for_kernels(server, 0)
            report(f"{waited:.0f} s after", server)
    print(f"\nA page took {cpu:.1f} s of its kernel's CPU, on average.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
