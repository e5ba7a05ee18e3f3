"""Run each explorer over its grid, and store the pictures and sentences for recorded.js to swap."""

import functools
import hashlib
import io
import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import joblib
import matplotlib as mpl
import numpy as np
import scipy
from PIL import Image
from tqdm import tqdm

from gsa_explore import explorers
from gsa_explore.course import contents
from gsa_explore.course.book.grid import Settings, asked_for, grid, values_of
from gsa_explore.course.editions import explorer_in
from gsa_explore.course.folder import PACKAGE
from gsa_explore.explorers import number_boxes
from gsa_explore.explorers.base import Explorer
from gsa_explore.support.cores import usable_cores

WIDTH, QUALITY = 1350, 80  # of a WebP
INDEX = "frames.js"  # a script, since a page in a folder may not fetch data
TAKE_FILES = "OwnModel", "OwnTable"
DO_NOT_DRAW = "cli", "course", "docs", "exercises", "notebooks"


def is_recordable(cell: Any) -> bool:
    called = explorer_in(cell)
    return called is not None and called[0] not in TAKE_FILES


def address_of(page: contents.Page, cell: Any) -> str:
    return f"frames/{page.stem}-{cell.id}"


def explorer_of(cell: Any, **settings: Any) -> Explorer:
    name, *arguments = explorer_in(cell) or ()
    explorer: Explorer = getattr(explorers, name)(*arguments, **settings)
    return explorer


def record_book(site: Path, pages: Iterable[contents.Page]) -> int:
    """Gives the number of explorers recorded. Those that `site` has up to date are skipped."""
    jobs = [
        (cell, site / address_of(page, cell))
        for page in pages
        for cell in contents.published(page.name).cells
        if is_recordable(cell)
    ]
    jobs = [job for job in jobs if not _is_current(*job)]
    in_turn = joblib.Parallel(min(len(jobs), usable_cores()) or 1, return_as="generator")
    done = in_turn(joblib.delayed(record)(*job) for job in jobs)
    return len(list(tqdm(done, "Recording the explorers", len(jobs), disable=None)))


def record(cell: Any, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / INDEX).unlink(missing_ok=True)
    start, asks = explorer_of(cell), asked_for(cell)
    frames: dict[tuple[Any, ...], dict[str, Any]] = {}  # by the controls' values
    for settings in grid(start, asks):
        if frame := _frame(cell, settings, folder):
            frames.setdefault(frame["values"], frame)
        elif settings in asks:
            raise ValueError(f"{cell.source} refuses {settings}, which its lesson asks for.")
    described = _described(start, list(frames.values()))
    start.close()
    for stale in {path.name for path in folder.iterdir()} - {f["picture"] for f in frames.values()}:
        (folder / stale).unlink()
    # Last and at once, so that a build that was stopped leaves no index of missing pictures.
    script = f"// {_version(cell)}\nshowRecorded({json.dumps(described)});\n"
    (partial := folder / f"{INDEX}.part").write_text(script, encoding="utf-8")
    partial.replace(folder / INDEX)


def _frame(cell: Any, settings: Settings, folder: Path) -> dict[str, Any] | None:
    """From a new explorer, since one may move its other controls, and remembers having done so."""
    try:
        explorer = explorer_of(cell, **settings)
    except ValueError:
        return None
    try:
        if explorer.data is None:
            return None
        picture = Image.open(io.BytesIO(explorer.png)).convert("RGB")
        picture = picture.resize((WIDTH, WIDTH * picture.height // picture.width))
        picture.save(stream := io.BytesIO(), "webp", quality=QUALITY, method=2)
        name = f"{hashlib.sha256(stream.getvalue()).hexdigest()[:12]}.webp"
        (folder / name).write_bytes(stream.getvalue())
        return {
            "picture": name,
            "values": tuple(explorer.settings.values()),
            "labels": [_label(control) for control in explorer.controls.values()],
            "caption": f"{explorer.caption} {explorer.message}".strip(),
            "markup": explorer.words_shown(),
        }
    finally:
        explorer.close()


def _described(start: Explorer, frames: list[dict[str, Any]]) -> dict[str, Any]:
    """A control offers only the values that some frame has. A frame gives its places among them."""
    controls, places = [], []
    for k, control in enumerate(start.controls.values()):
        labels = {frame["values"][k]: frame["labels"][k] for frame in frames}
        if len(labels) > 1:
            listed = [each for each in values_of(control) if each in labels]
            values = list(dict.fromkeys([*listed, *labels]))
            if isinstance(control, number_boxes.SLIDERS | widgets.BoundedIntText):
                values.sort(key=lambda each: np.inf if isinstance(each, str) else each)
            shown = [labels[each] for each in values]
            controls.append({"name": control.description, "kind": _kind(control), "labels": shown})
            places.append([values.index(frame["values"][k]) for frame in frames])
    # Most of the words under a figure are the same in every frame.
    parts = [re.split(r"(?<=</div>)", frame["markup"]) for frame in frames]
    numbered = {part: k for k, part in enumerate(dict.fromkeys(p for ps in parts for p in ps))}
    return {
        "description": start.description,
        "prompt": start.prompt(),
        "draw": start.buttons["draw"].description if "draw" in start.buttons else "Next seed",
        "controls": controls,
        "parts": list(numbered),
        "frames": [
            {"at": at, "picture": frame["picture"], "caption": frame["caption"]}
            | {"parts": [numbered[part] for part in own]}
            for frame, own, *at in zip(frames, parts, *places, strict=True)
        ],
    }


def _kind(control: widgets.Widget) -> str:
    kinds = {"slider": number_boxes.SLIDERS, "switch": widgets.Checkbox}
    kinds["seed"] = widgets.BoundedIntText
    return next((name for name, kind in kinds.items() if isinstance(control, kind)), "menu")


def _label(control: widgets.Widget) -> str:
    if isinstance(control, number_boxes.SLIDERS):
        return number_boxes.label_of(control)
    return str(control.label if isinstance(control, widgets.Dropdown) else control.value)


def _is_current(cell: Any, folder: Path) -> bool:
    script = (folder / INDEX).read_text(encoding="utf-8") if (folder / INDEX).exists() else ""
    pictures = re.findall(r"\w+\.webp", script)
    return script.startswith(f"// {_version(cell)}\n") and all(
        (folder / name).exists() for name in pictures
    )


def _version(cell: Any) -> str:
    """Of all that can change a frame: the cell, its lesson's explorers, and the library."""
    name, *_ = explorer_in(cell) or ()
    module = getattr(explorers, name).__module__.rpartition(".")[2]
    source = (PACKAGE / "explorers" / f"{module}.py").read_text(encoding="utf-8")
    borrowed = [
        (PACKAGE / "explorers" / f"{each}.py").read_text(encoding="utf-8")
        for each in re.findall(r"explorers\.(lesson_\w+)", source)
    ]
    facts = [cell.source, asked_for(cell), source, borrowed, _library_version()]
    return hashlib.sha256(repr(facts).encode()).hexdigest()


@functools.cache
def _library_version() -> str:
    digest = hashlib.sha256(f"{np.__version__} {scipy.__version__} {mpl.__version__}".encode())
    for path in sorted(PACKAGE.rglob("*.*")):
        room = path.relative_to(PACKAGE).parts[0]
        is_used = room not in DO_NOT_DRAW or path.name in ("recording.py", "grid.py")
        if is_used and path.suffix != ".pyc" and not path.name.startswith("lesson_"):
            digest.update(path.read_bytes())
    return digest.hexdigest()
