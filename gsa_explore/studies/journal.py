"""The record of finished runs. Lines are only ever added, so a crash can spoil one at most."""

import contextlib
import json
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from gsa_explore.core.notes import FileWarning, warn
from gsa_explore.running.failures import Failure
from gsa_explore.running.record import Record, Runs
from gsa_explore.support.arrays import Array
from gsa_explore.support.browser import IN_BROWSER
from gsa_explore.support.paths import naming

_locks: set[IO[bytes]] = set()


class Journal(Record):
    is_lasting = True
    numbers_an_output = 6  # to read outputs.csv back: its text, and the table twice

    def __init__(self, path: Path, runs: int):
        super().__init__(runs)
        self.path, self._synced, self._is_torn = path, time.monotonic(), False
        for line in _lines(path):
            self._is_torn = not line.endswith(b"\n")
            # A line cut short is simply work to do again. One past `runs` is of a later extension.
            with contextlib.suppress(ValueError, LookupError, TypeError, AttributeError):
                entry = json.loads(line)
                self.settings |= entry.get("settings", {})
                if "error" in entry:
                    self.failures |= dict.fromkeys(entry["runs"], entry["error"])
                elif "y" in entry:
                    super().add(np.array(entry["runs"]), np.array(entry["y"]))

    @staticmethod
    def settings_in(path: Path) -> dict[str, Any]:
        """Without the cost of reading the outputs."""
        settings: dict[str, Any] = {}
        for line in _lines(path):
            if line.startswith(b'{"settings"'):
                with contextlib.suppress(ValueError):
                    settings |= json.loads(line)["settings"]
        return settings

    def add(self, runs: Runs, y: Array) -> None:
        self._append({"runs": np.r_[runs].tolist(), "y": y.tolist()})
        super().add(runs, y)

    def add_failure(self, runs: Array, failure: Failure) -> None:
        if failure.is_lost:
            self.note(crashes=True)
        self._append({"runs": runs.tolist(), "error": failure.message})
        super().add_failure(runs, failure)

    def note(self, **settings: Any) -> None:
        if changed := {k: v for k, v in settings.items() if self.settings.get(k, ...) != v}:
            self._append({"settings": changed})
            super().note(**changed)

    def _append(self, entry: dict[str, Any]) -> None:
        start = b"\n" if self._is_torn else b""
        self._is_torn = True  # until it is written whole
        with naming(self.path), self.path.open("ab") as stream:
            stream.write(start + json.dumps(entry).encode() + b"\n")
            if time.monotonic() - self._synced > 1:
                stream.flush()
                os.fsync(stream.fileno())
                self._synced = time.monotonic()
        self._is_torn = False


def _lines(path: Path) -> Iterator[bytes]:
    if path.exists():
        with path.open("rb") as stream:
            yield from stream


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
        _locks.add(stream)
        try:
            yield
        finally:
            _locks.discard(stream)


def _let_go() -> None:
    """A fork, such as those of a model's own pool, would hold the lock as long as it lives."""
    while _locks:
        _locks.pop().close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_let_go)
