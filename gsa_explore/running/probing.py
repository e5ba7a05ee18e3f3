"""Finding out, in a few runs, which way of calling a model gives its true outputs."""

import os
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from gsa_explore.running.agreement import NEGLIGIBLE, agree, spread
from gsa_explore.running.calling import Call, Model, forms_that_work
from gsa_explore.running.failures import Failure
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import OutputError, listing

WRONG_TYPE = TypeError, LookupError, AttributeError


class Outcome(NamedTuple):
    y: Array
    names: list[str] | None
    seconds: float
    process: int
    axes: str = ""  # the labels along the outputs of one run, such as its times

    @property
    def rows(self) -> Array:
        return self.y.reshape(len(self.y), -1)


# Calls the model on each table in turn, in one process. Each gives an Outcome or a Failure.
Evaluate = Callable[[Call, Sequence[Array]], Sequence[Any]]


def outcome_of(model: Model, item: tuple[Any, Call, Array]) -> Outcome:
    """The item's first part is the caller's label for it. The model may change the last."""
    _, call, x = item
    call.prepare()
    began = time.perf_counter()
    y, names, axes = call.outputs(model, x)
    # Copied, since the model may reuse its own array.
    return Outcome(y.copy(), names, time.perf_counter() - began, os.getpid(), axes)


@dataclass(frozen=True)
class Found:
    call: Call
    outcome: Outcome  # of the first row, or of all of them
    is_noisy: bool = False
    is_rough: bool = False  # a run's last digits depend on the table that it is in


@dataclass(frozen=True)
class NotFound:
    tried: list[tuple[Call, Failure]]

    @property
    def likeliest(self) -> Failure:
        """The failure that came from the model's own work, rather than from a wrong form."""
        # Unpacking a dict gives its keys, so a guess can get further and still be the wrong form.
        uses_names = all(isinstance(f.error, WRONG_TYPE) for c, f in self.tried if not c.is_guess)

        def rank(pair: tuple[Call, Failure]) -> tuple[Any, ...]:
            call, failure = pair
            is_one_run = not (call.vectorized or call.is_guess)
            has_returned = is_one_run and isinstance(failure.error, OutputError)
            is_own = has_returned or not _is_about_form(failure)
            line = failure.line if uses_names or not call.is_guess else -1
            return is_own, line, not isinstance(failure.error, WRONG_TYPE)

        return max(self.tried, key=rank)[1]

    def account(self, names: tuple[str, ...]) -> str:
        if len(self.tried) == 1 and not _is_about_form(self.tried[0][1]):
            return ""
        lines = [f"Given {call}: {failure.message[:200]}" for call, failure in self.tried]
        return "\n".join([*(lines if len(lines) > 1 else []), forms_that_work(names)])


class RowsInterfere(OutputError):
    """A run's output depends on the other runs in its table."""


class NotFinite(OutputError):
    def __init__(self, message: str = "the output is NaN or infinite"):
        super().__init__(message)


def rows_to_try(d: int) -> int:
    """Never d, at which a model that reads x[0] as an input would seem to give one row a run."""
    return 4 if d == 3 else 3


def find_call(calls: list[Call], x: Array, evaluate: Evaluate, check: bool) -> Found | NotFound:
    """The first call that works: on the rows of `x` together, or else on the first of them.

    Without `check`, a table is taken on trust.
    """
    tried: list[tuple[Call, Failure]] = []
    passed_over = None
    for call in calls:
        is_rejected = all(_is_about_form(f) for each, f in tried if not each.is_guess)
        if call.is_guess and (passed_over or not is_rejected):
            continue
        if call.vectorized and check:
            found = _try_table(call, x, evaluate)
        else:
            found = _try(call, x if call.vectorized else x[:1], evaluate)
        if isinstance(found, Failure):
            tried.append((call, found))
            if found.is_lost and not call.vectorized:
                break
        elif call.form == "array" and _is_one_for_each_input(found, x) and _has_named(calls):
            # f(a, b=1) given every input as `a`: the names win, if they work.
            passed_over = passed_over or found
        else:
            return found
    return passed_over or NotFound(tried)


def one_row_at_a_time(missed: NotFound, x: Array, evaluate: Evaluate) -> Found | NotFound:
    """For a model of tables that failed on another row of `x`. The call stays unchecked."""
    if any(failure.is_lost and not call.vectorized for call, failure in missed.tried):
        return missed
    for call, failure in missed.tried:
        if call.vectorized and not isinstance(failure.error, (*WRONG_TYPE, RowsInterfere)):
            found = _try(call, x[:1], evaluate)
            if isinstance(found, Found):
                return found
    return missed


def _has_named(calls: list[Call]) -> bool:
    return any(call.form == "named" and not call.is_guess for call in calls)


def _is_one_for_each_input(found: Found, x: Array) -> bool:
    return x.shape[1] > 1 and found.outcome.rows.shape[1] % x.shape[1] == 0


def _is_about_form(failure: Failure) -> bool:
    is_verdict = isinstance(failure.error, RowsInterfere | NotFinite)
    return isinstance(failure.error, (*WRONG_TYPE, ValueError)) and not is_verdict


def _try(call: Call, x: Array, evaluate: Evaluate) -> Found | Failure:
    (outcome,) = evaluate(call, [x])
    if isinstance(outcome, Failure):
        return outcome
    return Found(replace(call, is_checked=len(x) > 1), outcome)


def _try_table(call: Call, x: Array, evaluate: Evaluate) -> Found | Failure:
    """A table's outputs must equal those of its single runs."""
    # One run first, which shows whether the outputs will fit in memory. It is the last row, where
    # anything that builds up along the rows is greatest.
    (first,) = evaluate(replace(call, is_checked=True), [x[-1:]])
    if isinstance(first, Failure) and (first.is_lost or isinstance(first.error, NameError)):
        return first
    (whole,) = evaluate(call, [x])
    if isinstance(whole, Failure):
        return whole
    call, y = replace(call, is_checked=True), whole.rows
    # With the run that is least like it: they differ even for an output that is mostly 0.
    with np.errstate(invalid="ignore"):
        ends = [-1, int(np.argmax(abs(y[:-1, 0] - y[-1, 0])))]
    parts = [first, *evaluate(call, [x[ends[1:]]])] if isinstance(first, Outcome) else [first]
    if any(isinstance(part, Failure) for part in parts):
        parts = [*evaluate(call, [x[ends]])]  # some models need two rows
        if isinstance(parts[0], Failure):
            return parts[0]
    apart = np.concatenate([part.y.ravel() for part in parts])
    apart = apart.reshape(2, -1) if apart.size == y[ends].size else apart
    allowed = NEGLIGIBLE * spread(y)
    if agree(y[ends], apart, allowed):
        return Found(call, whole, is_rough=not agree(y[ends], apart))
    # Noise in whole numbers often repeats itself by chance, so it takes more repeats to see.
    repeats = evaluate(call, [x] * (8 if (y == y.round()).all(axis=0).any() else 2))
    again = [each.rows for each in repeats if isinstance(each, Outcome)]
    if again and all(each.shape == y.shape for each in again):
        # A noisy table may differ from its single runs by about as much as from itself.
        noise = spread(np.array([y, *again])).max(axis=0)
        if agree(y[ends], apart, allowed + 30 * noise):
            return Found(call, whole, is_noisy=True, is_rough=True)
    shown = [listing([f"{value:.6g}" for value in each.ravel()], 4) for each in (y[ends], apart)]
    return Failure.of(
        RowsInterfere(
            f"Two runs gave {shown[0]} in a table with others, but {shown[1]} alone. A run's "
            "output must depend on its own row only: look for a sum, a mean or an index that "
            "goes across the rows."
        )
    )
