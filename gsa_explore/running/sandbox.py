"""A process that calls a function for us, so that a crash or a hang costs only that call.

It is a fresh Python, so it also reads the user's modules afresh, whatever its parent has loaded.
"""

import contextlib
import json
import os
import pickle
import queue
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from typing import IO, Any

from gsa_explore.running.failures import Failure, ending, for_a_while, guarded
from gsa_explore.running.pickled import PickledFunction
from gsa_explore.running.process_tree import SCRATCH, end_marked, new_mark

SECONDS_IDLE = 10.0  # nobody tells a cluster's worker that a study is over
START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    f"from {__name__} import serve; serve(int(sys.argv[2]), sys.argv[3])"
)

_idle: dict["Sandbox", float] = {}  # since when
_idle_lock = threading.Lock()


@dataclass(frozen=True)
class Limits:
    timeout: float | None = None  # seconds for each call
    environment: Mapping[str, str] = field(default_factory=dict)  # beside this process's own
    stop: threading.Event | None = None


class NotLoaded(ValueError):
    """The function did not arrive in working order."""


class Sandbox:
    def __init__(self, pickled: PickledFunction, environment: Mapping[str, str]):
        self.key, self.mark = pickled.key, new_mark()
        self.scratch = os.path.join(tempfile.gettempdir(), f"gsa-explore-{secrets.token_hex(8)}")
        # Cached bytecode misses an edit made within the same second.
        own = {"PYTHONDONTWRITEBYTECODE": "1", self.mark: "1", SCRATCH: self.scratch}
        path = json.dumps(list(dict.fromkeys(map(str, [*sys.path, *pickled.path]))))
        screen = 2 if sys.platform == "win32" else os.dup(1)
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-c", START, path, str(screen), self.mark],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**os.environ, **environment, **own},
                pass_fds=[] if screen == 2 else [screen],
                # Its own group: Ctrl-C passes it by, and all that it starts can be ended with it.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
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
        if (refusal := self.answer(None, stop)) is not None:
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
                raise ChildProcessError(f"The model's process {ending(self.process.returncode)}.")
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
        end_marked(self.mark)
        _end_group(self.process.pid)
        self.process.wait()
        shutil.rmtree(self.scratch, ignore_errors=True)
        with contextlib.suppress(OSError):
            assert self.process.stdin is not None
            self.process.stdin.close()


def in_sandbox(pickled: PickledFunction, limits: Limits, items: Sequence[Any]) -> list[Any]:
    """As `for_a_while`, but a crash or a timeout is the last result."""
    sandbox, results = _begun(pickled, limits, items), []
    try:
        while (result := sandbox.answer(limits.timeout, limits.stop)) is not None:
            results.append(result)
    except BaseException as error:
        sandbox.close()
        if not isinstance(error, ChildProcessError | TimeoutError):
            raise
        return [*results, Failure(error, str(error), is_lost=True)]
    with _idle_lock:
        _idle[sandbox] = time.monotonic()
    return results


def in_sandbox_twice(pickled: PickledFunction, limits: Limits, items: Sequence[Any]) -> list[Any]:
    """With a second chance after a crash, which on a cluster may be the machine's doing."""
    *results, last = in_sandbox(pickled, limits, items)
    if isinstance(last, Failure) and last.is_lost and not isinstance(last.error, TimeoutError):
        (last,) = in_sandbox(pickled, limits, [items[len(results)]])
    return [*results, last]


def _begun(pickled: PickledFunction, limits: Limits, items: Sequence[Any]) -> Sandbox:
    """A process that dies before it starts on the items is replaced, at no run's expense."""
    new = 0
    while True:
        if not (sandbox := _take_idle(lambda each: each.key == pickled.key)):
            sandbox, new = Sandbox(pickled, limits.environment), new + 1
        try:
            sandbox.begin(items, limits.stop)
            return sandbox
        except BaseException as error:
            sandbox.close()
            if not isinstance(error, ChildProcessError):
                raise
            if new == 2:
                raise NotLoaded(f"A worker could not load the model. {error}") from None


def close_idle(is_meant: Callable[[Sandbox], bool]) -> None:
    while sandbox := _take_idle(is_meant):
        sandbox.dismiss()


def _dismiss_when_idle(sandbox: Sandbox) -> None:
    while sandbox.process.poll() is None:
        time.sleep(1)
        close_idle(lambda each: each is sandbox and time.monotonic() > _idle[each] + SECONDS_IDLE)


def _take_idle(is_meant: Callable[[Sandbox], bool]) -> Sandbox | None:
    with _idle_lock:
        if sandbox := next(filter(is_meant, _idle), None):
            del _idle[sandbox]
        return sandbox


def _end_group(pid: int) -> None:
    """Most of a process's children, where psutil is not there to find them all."""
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


def serve(screen: int, mark: str) -> None:
    """The sandbox's side. Its input closes when its parent dies, on any system, and it ends too."""

    def end() -> None:
        end_marked(mark)
        shutil.rmtree(os.environ[SCRATCH], ignore_errors=True)
        _end_group(os.getpid())

    tasks = _inbox(os.fdopen(os.dup(0), "rb"), end)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(screen, 1)
    del sys.argv[1:]
    try:
        _answer_all(tasks, answers)
    except BrokenPipeError:
        end()


def _answer_all(tasks: "queue.SimpleQueue[bytes]", answers: IO[bytes]) -> None:
    while (message := tasks.get()) and (task := pickle.loads(message)):
        pickled, items = task
        if pickled is not None:
            function = guarded(PickledFunction.opened, pickled)
        if isinstance(function, Failure):
            return _send(answers, function)
        _send(answers, None)
        for result in for_a_while(function, items):
            sys.stdout.flush()
            _send(answers, result)
        _send(answers, None)
