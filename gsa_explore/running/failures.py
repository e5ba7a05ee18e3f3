"""A call that failed, in a form that can be recorded, or sent to another process."""

import io
import pickle
import signal
import sys
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

MOST_CHARACTERS = 1000
SECONDS_UNSAVED = 0.5  # of finished work that a worker holds back, which a kill would lose
PACKAGE = Path(__file__).parent.parent


@dataclass(frozen=True)
class Failure:
    error: BaseException
    message: str
    trace: str = ""  # the user's part of the traceback
    line: int = 0  # how far the model got
    is_lost: bool = False  # it crashed or overran

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        frames = traceback.extract_tb(error.__traceback__)
        theirs = [frame for frame in frames if PACKAGE not in Path(frame.filename).parents]
        message = f"{type(error).__name__}: {error}"[:MOST_CHARACTERS]
        if not theirs:
            return cls(error, message)
        lines = "".join(traceback.format_list(theirs[-20:]))
        trace = f"Traceback (most recent call last):\n{lines}{message}"
        return cls(error, message, trace, theirs[0].lineno or 0)

    @classmethod
    def lost(cls, message: str) -> "Failure":
        return cls(ChildProcessError(message), message, is_lost=True)

    def __reduce__(self) -> tuple[Any, ...]:
        """An exception loses its traceback on the way, and some cannot travel at all."""
        try:
            content = pickle.dumps(self.error)
        except Exception:
            content = b""
        return _arrived, (content, self.message, self.trace, self.line, self.is_lost)


def _arrived(content: bytes, message: str, *details: Any) -> Failure:
    failure = Failure(RuntimeError(message), message, *details)
    if isinstance(error := guarded(pickle.loads, content), BaseException):
        failure = replace(failure, error=error)
    if failure.trace:
        failure.error.__cause__ = RuntimeError(f"In the worker:\n{failure.trace}")
    return failure


def let_anything_be_printed() -> None:
    """On Windows a pipe has the ANSI code page, and printing a Greek letter to it would raise."""
    for stream in sys.stdout, sys.stderr:
        is_strict = getattr(stream, "errors", None) in ("strict", "surrogateescape")
        if is_strict and isinstance(stream, io.TextIOWrapper) and stream.encoding != "utf-8":
            stream.reconfigure(errors="backslashreplace")


def guarded(function: Callable[[Any], Any], item: Any) -> Any:
    """The function's value, or a `Failure`."""
    let_anything_be_printed()
    try:
        return function(item)
    except (Exception, SystemExit) as error:
        return Failure.of(error)


def for_a_while(function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
    """`guarded` on the first item, and on as many more as come before it is time to report."""
    began = time.monotonic()
    for item in items:
        yield guarded(function, item)
        if time.monotonic() - began > SECONDS_UNSAVED:
            return


def ending(status: int | None) -> str:
    """How a process ended, in words."""
    if status is not None and -status in set(signal.Signals):
        return f"was killed by {signal.Signals(-status).name} (exit status {status})"
    return f"ended with exit status {status}"
