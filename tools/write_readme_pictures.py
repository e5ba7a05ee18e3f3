"""Write docs/pictures: python tools/write_readme_pictures.py

The animation is of the real app, so it needs Chromium and the dev extra.
"""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

from gsa_explore import papers
from gsa_explore.plots import canvas

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "docs" / "pictures"
KEYS = ["ArrowRight"] * 12 + ["ArrowLeft"] * 12
sys.path.insert(0, str(ROOT / "tests" / "browser"))


def frames():
    from browsing import open_page, serve

    with (
        tempfile.TemporaryDirectory() as home,
        serve(Path(home), "app") as (address, _),
        open_page() as page,
    ):
        page.goto(f"{address}/voila/render/00_start_here.ipynb")
        explorer = page.locator(".gsa-explorer").first
        picture = explorer.locator("img.widget-image")
        for key in KEYS:
            before = picture.get_attribute("src")
            explorer.locator(".noUi-handle").first.press(key)
            expect(picture).not_to_have_attribute("src", before, timeout=60_000)
            picture.evaluate("image => image.decode()")
            yield Image.open(io.BytesIO(explorer.screenshot())).convert("RGB")


for name in "tissot-fig3", "gilquin-fig6":
    (FOLDER / f"{name}.png").write_bytes(canvas.png(papers.figure(name, "paper").figure))
first, *others = frames()
first.save(FOLDER / "flood.gif", save_all=True, append_images=others, duration=220, loop=0)
