"""A form's settings as text, which outlives the kernel."""

import hashlib
import json
import os
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from gsa_explore.support.paths import replacing

# The app sets it: its readers share one folder, so each one's browser keeps their form.
IN_THE_BROWSER = "GSA_EXPLORE_FORMS_IN_BROWSER"


def as_setup(settings: dict[str, Any]) -> bytes:
    return json.dumps(settings, indent=2, ensure_ascii=False).encode()


def read_setup(name: str, content: bytes, known: Collection[str]) -> dict[str, Any]:
    try:
        found = json.loads(content)
    except (ValueError, RecursionError):
        found = None
    if not isinstance(found, dict) or found.keys() != {*known}:
        raise ValueError(f"{name} is not a setup of this form. Give the setup.json that it offers.")
    return found


class KeptForm:
    """`restore(name, content)` is given what an earlier visit kept, as soon as it is found.

    What it refuses would soon be overwritten, so `tell` is given a sentence on where that is now.
    """

    def __init__(
        self, path: str | Path, restore: Callable[[str, bytes], bool], tell: Callable[[str], None]
    ):
        self._path = None if os.environ.get(IN_THE_BROWSER) else Path(path).absolute()
        self._restore, self._tell, self._last = restore, tell, ""
        # The app's page copies this widget to the browser's storage, and back.
        self.widget = widgets.Text(layout={"display": "none"}).add_class("gsa-kept")
        self.widget.observe(self._on_sent, "value")

    def open(self) -> None:
        if not (self._path and self._path.is_file()):
            return
        content = self._path.read_bytes()
        if self._restore(self._path.name, content):
            return
        copy = self._path.with_stem(f"{self._path.stem}-{hashlib.sha256(content).hexdigest()[:6]}")
        copy.write_bytes(content)
        self._tell(f"What was kept is now in {copy.name}.")

    def keep(self, settings: dict[str, Any]) -> None:
        self._last = json.dumps(settings)
        self.widget.value = self._last
        if self._path:
            with replacing(self._path) as stream:
                stream.write(as_setup(settings))

    def _on_sent(self, change: Any) -> None:
        sent = change.new
        if sent != self._last and not self._restore("What this browser kept", sent.encode()):
            self._tell(f"Copy what you need before you change the form. It held: {sent}")
