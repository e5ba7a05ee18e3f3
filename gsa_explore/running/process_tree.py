"""Ending all that a process has started, even what has left its group or outlived its parent.

Each such process inherits a variable of the environment, the mark, by which psutil finds it.
"""

import contextlib
import os
import secrets
import subprocess
import time
from collections.abc import Collection
from typing import Any

SCRATCH = "GSA_EXPLORE_SCRATCH"  # names a folder that is removed when its worker ends
MOST_ROUNDS = 100


def new_mark() -> str:
    return f"GSA_EXPLORE_{secrets.token_hex(8).upper()}"


def call(command: list[str], **settings: Any) -> int:
    """As `subprocess.call`, but the command leaves no process behind."""
    mark, psutil = new_mark(), _psutil()
    older = set(psutil.pids()) if psutil else set()
    environment = {**os.environ, mark: "1", "PYTHONIOENCODING": "utf-8"}  # as its output is read
    with subprocess.Popen(command, env=environment, **settings) as process:
        try:
            return process.wait()
        finally:
            end_marked(mark, older)
            process.kill()


def end_marked(mark: str, older: Collection[int] = ()) -> None:
    """All but this process. `older` ones cannot have the mark, which saves looking at them."""
    if not (psutil := _psutil()):
        return
    cleared = {*older}
    # In rounds, since a process may start another before it is ended.
    for attempt in range(MOST_ROUNDS):
        found, is_sure = [], True
        for pid in set(psutil.pids()) - cleared:
            with contextlib.suppress(psutil.Error, OSError):
                environment = (process := psutil.Process(pid)).environ()
                if mark in environment:
                    found += [process, *process.children(recursive=True)]
                    continue
                if not environment and attempt < 2:  # as it is for a moment, while a program loads
                    is_sure = False
                    continue
            cleared.add(pid)
        found = [process for process in found if process.pid != os.getpid()]
        for process in found:
            with contextlib.suppress(psutil.Error):
                process.kill()
        if is_sure and not found:
            return
        time.sleep(0.01)


def _psutil() -> Any:
    """None in the lean install."""
    with contextlib.suppress(ImportError):
        import psutil

        return psutil
