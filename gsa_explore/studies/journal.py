"""The record of finished runs. Lines are only ever added, so a crash can spoil one at most."""

import contextlib
import json
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from gsa_explore.core.notes import FileWarning, warn
from gsa_explore.running.failures import Failure
from gsa_explore.support.arrays import Array
from gsa_explore.support.browser import IN_BROWSER


class Journal:
    def __init__(self, path: Path, runs: int):
        self.path = path
        self.settings: dict[str, Any] = {}  # the model's fingerprint, its outputs' names, and more
        self.y: Array | None = None
        self.finished = np.zeros(runs, dtype=bool)
        self.failures: dict[int, str] = {}
        self._synced = time.monotonic()
        self._is_torn = False
        for line in path.read_bytes().splitlines(keepends=True) if path.exists() else ():
            self._is_torn = not line.endswith(b"\n")
            # A line cut short is simply work to do again. One past `runs` is of a later extension.
            with contextlib.suppress(ValueError, LookupError, TypeError, AttributeError):
                self._apply(json.loads(line))

    def add(self, entry: dict[str, Any]) -> None:
        self._apply(entry)
        with self.path.open("ab") as stream:
            stream.write(b"\n" * self._is_torn + json.dumps(entry).encode() + b"\n")
            self._is_torn = False
            if time.monotonic() - self._synced > 1:
                stream.flush()
                os.fsync(stream.fileno())
                self._synced = time.monotonic()

    def add_failure(self, runs: list[int], failure: Failure) -> None:
        if failure.is_lost:
            self.note(crashes=True)
        self.add({"runs": runs, "error": failure.message})

    def note(self, **settings: Any) -> None:
        """Record the settings that have changed."""
        if changed := {k: v for k, v in settings.items() if self.settings.get(k, ...) != v}:
            self.add({"settings": changed})

    def _apply(self, entry: dict[str, Any]) -> None:
        self.settings |= entry.get("settings", {})
        if "error" in entry:
            self.failures |= dict.fromkeys(entry["runs"], entry["error"])
        elif "y" in entry:
            if self.y is None:
                self.y = np.full((len(self.finished), len(entry["y"][0])), np.nan)
            self.y[entry["runs"]] = entry["y"]
            self.finished[entry["runs"]] = True
            for run in entry["runs"]:
                self.failures.pop(run, None)


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """One writer at a time. The system frees the lock if the process dies."""
    if IN_BROWSER and folder.resolve().is_relative_to("/drive"):  # where the journal would hang
        raise ValueError("In a live lesson, a study can run only in a tempfile.mkdtemp() folder.")
    with (folder / ".lock").open("ab") as stream:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
            elif not IN_BROWSER:
                import fcntl

                fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise ValueError(
                f"{folder} is in use by another process. Wait for it to end."
            ) from None
        except OSError:
            warn(
                f"The file system of {folder} cannot lock files. Make sure that no other process "
                "runs or extends this study at the same time.",
                FileWarning,
            )
        yield
