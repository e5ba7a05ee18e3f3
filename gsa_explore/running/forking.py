"""Calling a function in a copy of this process, which has all its state and is free to crash."""

import os
import pickle
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from gsa_explore.running.failures import Failure, ending, for_a_while

CAN_FORK = sys.platform == "linux"  # on macOS, the system's own libraries are unsafe in a fork


def in_fork(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    """As `for_a_while`, but a crash is the last result."""
    reading, writing = os.pipe()
    sys.stdout.flush()
    if not (child := os.fork()):
        try:
            os.close(reading)
            with os.fdopen(writing, "wb") as answers:
                for result in for_a_while(function, items):
                    sys.stdout.flush()
                    pickle.dump(result, answers)
                    answers.flush()
                pickle.dump(None, answers)
        finally:
            os._exit(0)  # or the copy would go on with its parent's program
    os.close(writing)
    results = []
    try:
        with os.fdopen(reading, "rb") as answers, suppress(EOFError, pickle.UnpicklingError):
            while (result := pickle.load(answers)) is not None:
                results.append(result)
            return results
    except BaseException:
        os.kill(child, signal.SIGKILL)
        raise
    finally:
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return [*results, Failure.lost(f"The model's process {ending(status)}.")]
