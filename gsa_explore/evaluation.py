"""Running a model over a design, block by block."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from gsa_explore.core.arrays import Array, require_memory
from gsa_explore.core.design import Design
from gsa_explore.core.errors import OutputError
from gsa_explore.core.outputs import as_numbers, as_outputs

Model = Callable[[Array], Any]

SECONDS_BEFORE_BAR = 2.0


@contextmanager
def progress_bar(total: int, show: bool | None) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with each batch of finished runs. `None`: only on long work."""
    began, done = time.monotonic(), 0
    bar = None

    def advance(runs: int) -> None:
        nonlocal done, bar
        done += runs
        is_long = time.monotonic() - began > SECONDS_BEFORE_BAR and done < total
        if bar is not None:
            bar.update(runs)
        elif show or (show is None and is_long):
            from tqdm.auto import tqdm

            bar = tqdm(total=total, initial=done, unit=" runs", unit_scale=True, leave=False)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()


def run_model(
    model: Model, design: Design, vectorized: bool, advance: Callable[[int], None]
) -> tuple[Array, Any]:
    """The outputs of every run, and their names if the model gives any."""
    if not callable(model):
        raise ValueError(
            f"The model must be a function, not {type(model).__name__}. For outputs that you "
            "already have, use estimate() or estimate_from_data()."
        )
    y: Array | None = None
    names = getattr(model, "outputs", None)
    for runs, returned in (_by_block if vectorized else _by_row)(model, design):
        what = "The model's outputs"
        try:
            block = as_outputs(returned, runs.stop - runs.start, what)
        except OutputError as error:
            hint = " If the model takes one run at a time, pass vectorized=False."
            raise OutputError(f"{error}{hint if vectorized else ''}") from None
        if y is None:
            require_memory(design.runs * block[0].size, what, "Use fewer runs or fewer outputs.")
            y = np.full((design.runs, *block.shape[1:]), np.nan)
            names = getattr(returned, "columns", names if isinstance(names, tuple) else None)
        if block.shape[1:] != y.shape[1:]:
            raise OutputError(
                f"The model gave outputs of shape {y.shape[1:]} for each of the first runs, "
                f"but of shape {block.shape[1:]} for run {runs.start}."
            )
        y[runs] = block
        advance(len(block))
    assert y is not None
    return y, names


def _by_block(model: Model, design: Design) -> Iterator[tuple[slice, Any]]:
    for runs, x in design.blocks():
        try:
            yield runs, model(x)
        except Exception as error:
            error.add_note(
                f"The model was given runs {runs.start} to {runs.stop - 1} as one array of shape "
                f"{x.shape}. If it takes one run at a time, pass vectorized=False."
            )
            raise


def _by_row(model: Model, design: Design) -> Iterator[tuple[slice, Any]]:
    for runs, x in design.blocks():
        for run, row in enumerate(np.ascontiguousarray(x), runs.start):
            try:
                returned = model(row)
            except Exception as error:
                error.add_note(f"This was run {run}, with inputs {row.tolist()}.")
                raise
            yield slice(run, run + 1), as_numbers(returned, f"The output of run {run}")[None]
