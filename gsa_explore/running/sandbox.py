"""A process that calls a function for us, so that a crash or a hang costs only that call.

It is a fresh Python, so it also reads the user's modules afresh, whatever its parent has loaded.
"""

import contextlib
import json
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import IO, Any

from gsa_explore.running.failures import Failure, ending, guarded
from gsa_explore.running.pickled import PickledFunction

SECONDS_IDLE = 10.0  # nobody tells a cluster's worker that a study is over
START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    f"from {__name__} import serve; serve(int(sys.argv[2]))"
)

_idle: dict["Sandbox", float] = {}  # since when
_idle_lock = threading.Lock()


@dataclass(frozen=True)
class Limits:
    timeout: float | None = None  # seconds for each call
    second_chance: bool = False  # after a crash, which on a cluster may be the machine's doing
    threads: int | None = None  # for numerical libraries
    stop: threading.Event | None = None


class NotLoaded(ValueError):
    """The function did not arrive in working order."""


class _Lost(Exception):
    """The process ended or overran."""


class Sandbox:
    def __init__(self, pickled: PickledFunction, threads: int | None):
        self.key = pickled.key
        # Cached bytecode misses an edit made within the same second.
        settings = {"PYTHONDONTWRITEBYTECODE": "1"}
        for library in ("OMP", "OPENBLAS", "MKL") if threads else ():
            settings[f"{library}_NUM_THREADS"] = str(threads)
        path = json.dumps(list(dict.fromkeys(map(str, [*sys.path, *pickled.path]))))
        screen = 2 if sys.platform == "win32" else os.dup(1)
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-c", START, path, str(screen)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=settings | dict(os.environ),
                pass_fds=[] if screen == 2 else [screen],
                start_new_session=True,  # so that whatever the model starts can be ended with it
            )
        finally:
            if screen != 2:
                os.close(screen)
        self.answers = _inbox(self.process.stdout, lambda: None)
        self.unsent: PickledFunction | None = pickled
        threading.Thread(target=_dismiss_when_idle, args=[self], daemon=True).start()

    def begin(self, items: Sequence[Any], stop: threading.Event | None) -> None:
        """Returns once the function is loaded, so that loading is never part of a call's time."""
        assert self.process.stdin is not None
        with contextlib.suppress(OSError):
            _send(self.process.stdin, (self.unsent, items))
        self.unsent = None
        try:
            refusal = self.answer(None, stop)
        except _Lost as lost:
            refusal = Failure.of(lost)
        if refusal is not None:
            raise NotLoaded(f"A worker could not load the model. {refusal.message}")

    def answer(self, timeout: float | None, stop: threading.Event | None) -> Any:
        began = time.monotonic()
        while stop is None or not stop.is_set():
            has_ended = self.process.poll() is not None
            with contextlib.suppress(queue.Empty):
                if message := self.answers.get(timeout=0.05):
                    return pickle.loads(message)
                has_ended = True
            if has_ended:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    self.process.wait(5)
                raise _Lost(f"The model's process {ending(self.process.returncode)}.")
            if timeout is not None and time.monotonic() - began > timeout:
                raise TimeoutError(f"The run took longer than the timeout of {timeout:g} s.")
        raise CancelledError

    def dismiss(self) -> None:
        """Let it end in its own time, so that the files that the model has open are written."""
        assert self.process.stdin is not None
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            _send(self.process.stdin, None)
            self.process.wait(5)
        self.close()

    def close(self) -> None:
        _end_with_children(self.process.pid)
        self.process.wait()
        with contextlib.suppress(OSError):
            assert self.process.stdin is not None
            self.process.stdin.close()


def in_sandbox(pickled: PickledFunction, limits: Limits, items: Sequence[Any]) -> list[Any]:
    """For each item, the function's value or a `Failure`."""
    results: list[Any] = []
    retried = None
    while len(results) < len(items):
        sandbox = _take_idle(lambda each: each.key == pickled.key) or Sandbox(
            pickled, limits.threads
        )
        try:
            sandbox.begin(items[len(results) :], limits.stop)
            while len(results) < len(items):
                results.append(sandbox.answer(limits.timeout, limits.stop))
        except (_Lost, TimeoutError) as error:
            sandbox.close()
            if limits.second_chance and isinstance(error, _Lost) and retried != len(results):
                retried = len(results)
            else:
                results.append(Failure.lost(str(error)))
        except BaseException:
            sandbox.close()
            raise
        else:
            with _idle_lock:
                _idle[sandbox] = time.monotonic()
    return results


def close_idle(is_meant: Callable[[Sandbox], bool]) -> None:
    while sandbox := _take_idle(is_meant):
        sandbox.dismiss()


def _dismiss_when_idle(sandbox: Sandbox) -> None:
    while sandbox.process.poll() is None:
        time.sleep(1)
        close_idle(lambda each: each is sandbox and time.monotonic() > _idle[each] + SECONDS_IDLE)


def _take_idle(is_meant: Callable[[Sandbox], bool]) -> Sandbox | None:
    with _idle_lock:
        for sandbox in list(filter(is_meant, _idle)):
            del _idle[sandbox]
            if sandbox.process.poll() is None:
                return sandbox
    return None


def _end_with_children(pid: int) -> None:
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True)
            os.kill(pid, signal.SIGTERM)
        else:
            os.killpg(pid, signal.SIGKILL)


def _send(stream: IO[bytes], value: Any) -> None:
    message = pickle.dumps(value)
    stream.write(len(message).to_bytes(8) + message)
    stream.flush()


def _inbox(stream: Any, at_end: Callable[[], None]) -> "queue.SimpleQueue[bytes]":
    """Messages as they arrive, and an empty one when the other process has gone."""
    messages: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def read() -> None:
        with stream:
            while size := int.from_bytes(stream.read(8)):
                if len(message := stream.read(size)) == size:
                    messages.put(message)
        at_end()
        messages.put(b"")

    threading.Thread(target=read, daemon=True).start()
    return messages


def serve(screen: int) -> None:
    """The sandbox's side. Its input closes when its parent dies, on any system, and it ends too."""
    tasks = _inbox(os.fdopen(os.dup(0), "rb"), lambda: _end_with_children(os.getpid()))
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(screen, 1)
    del sys.argv[1:]
    while (message := tasks.get()) and (task := pickle.loads(message)):
        pickled, items = task
        if pickled is not None:
            function = guarded(PickledFunction.opened, pickled)
        if isinstance(function, Failure):
            return _send(answers, function)
        _send(answers, None)
        for item in items:
            result = guarded(function, item)
            sys.stdout.flush()
            _send(answers, result)
