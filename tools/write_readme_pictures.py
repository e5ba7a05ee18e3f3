"""Write docs/pictures/figure.gif: python tools/write_readme_pictures.py

The animation is of the real app, so it needs Chromium and the dev extra.
"""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "docs" / "pictures"
KEYS = ["ArrowLeft"] * 2 + ["ArrowRight"] * 5 + ["ArrowLeft"] * 3
sys.path.insert(0, str(ROOT / "tests" / "browser"))


def frames():
    from browsing import open_page, serve

    with (
        tempfile.TemporaryDirectory() as home,
        serve(Path(home), "app") as (address, _),
        open_page() as page,
    ):
        page.set_viewport_size({"width": 1100, "height": 1200})
        page.goto(f"{address}/voila/render/10_fast_and_rbd_bias.ipynb")
        page.wait_for_function("window.jupyterapp?.widgetManager?.restoredStatus")
        explorer = page.locator("[data-figure='tissot-fig3']")
        explorer.scroll_into_view_if_needed()
        picture = explorer.locator("img.widget-image")
        for key in KEYS:
            before = picture.get_attribute("src")
            explorer.locator(".noUi-handle").first.press(key)
            expect(picture).not_to_have_attribute("src", before, timeout=60_000)
            picture.evaluate("image => image.decode()")
            shot = Image.open(io.BytesIO(explorer.screenshot())).convert("RGB")
            box, top = picture.bounding_box(), explorer.bounding_box()["y"]
            yield shot.crop((0, 0, shot.width, box["y"] + box["height"] - top))


first, *others = frames()
first.save(FOLDER / "figure.gif", save_all=True, append_images=others, duration=900, loop=0)
