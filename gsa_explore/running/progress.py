"""Showing how far the runs have got."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gsa_explore.support.browser import IN_BROWSER

SECONDS_BEFORE_BAR = 2.0


class Stopped(Exception):
    """The user asked to stop."""


@contextmanager
def progress_bar(
    total: int,
    show: bool | Callable[[float], None] | None,
    stop: Callable[[], bool] | None = None,
    unit: str = "runs",
) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with each batch of finished runs. `None`: only on long work."""
    began, done = time.monotonic(), 0
    bar = None

    def advance(runs: int) -> None:
        nonlocal done, bar
        done += runs
        is_long = time.monotonic() - began > SECONDS_BEFORE_BAR and done < total
        if stop is not None and stop():
            raise Stopped
        if callable(show):
            show(done / total)
        elif bar is not None:
            bar.update(runs)
        elif show or (show is None and is_long):
            from tqdm.auto import tqdm

            if IN_BROWSER:
                tqdm.monitor_interval = 0  # its monitor is a thread
            bar = tqdm(total=total, initial=done, unit=f" {unit}", unit_scale=True, leave=False)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()
