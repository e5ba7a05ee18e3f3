"""The few runs that come before the rest: how to call the model, and whether to trust it."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gsa_explore.running import probing
from gsa_explore.running.agreement import NEGLIGIBLE, agree, is_another_model, spread
from gsa_explore.running.calling import Call, warn_of_unused
from gsa_explore.running.job import Job
from gsa_explore.running.probing import Found, NotFound, Outcome, RowsInterfere
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import OutputError

LIKE_FAILURES = 8  # with no success, before giving up
CANDIDATES = 256
RUNS_A_REPEAT = 40  # a small design is likely of a dear model, so it has fewer repeats
MOST_PAIRS = 60
GOLDEN = (5**0.5 - 1) / 2
ROW_HINT = " If it takes one run at a time, pass vectorized=False."
SEED_HINT = "Each run needs a generator of its own, as from np.random.default_rng(int(seed))."


class NotRepeated(ValueError):
    """The model does not give the outputs that were saved."""


def scattered(runs: Array) -> Array:
    """All of them, in leaps, since neighbours in a design share most of their inputs."""
    count = len(runs)
    step = next(k for k in itertools.count(int(count * GOLDEN)) if math.gcd(k, count) == 1)
    return runs[np.arange(count) * step % count]


def begin(job: Job, calls: list[Call], is_table_stated: bool) -> tuple[Call, list[int]]:
    """For a design with no outputs yet. Also gives the runs that are worth repeating."""
    record, count = job.record, job.design.runs
    # Those that have not failed before go first, so that each attempt gets further.
    runs = np.arange(min(count, CANDIDATES + len(record.failures)))
    has_failed = np.isin(runs, list(record.failures))
    runs = np.concatenate([scattered(runs[~has_failed]), runs[has_failed]])
    if not job.is_checking:  # one run alone is always right, where a table may not be
        calls = sorted(calls, key=lambda call: (call.is_guess, call.vectorized))
    found, runs = _find(job, runs, calls, is_recorded=True)
    if isinstance(found, NotFound):
        raise _refusal(job, found, runs, is_table_stated)
    made = runs[: len(found.outcome.y)]
    _accept(job, found)
    job.keep(made, found.outcome)
    if not job.is_checking or found.is_noisy:
        return found.call, []
    if found.call.takes_tables:  # some rows interfere only in a large table
        is_larger = min(job.largest_block, count) > 2 * len(made)
        return found.call, [int(made.max())] if is_larger else []
    # The first run found the model as it starts, and the others find it as a run leaves it.
    return found.call, runs[1 : 1 + min(max(1, count // RUNS_A_REPEAT), 3)].tolist()


def resume(job: Job, calls: list[Call], is_suspected: bool) -> tuple[Call, int]:
    """A model may carry on only if it repeats some of the earlier outputs. Also says how many."""
    known, saved = job.record.settings, job.record.y
    assert saved is not None
    before = (
        known.get("form", "array"),
        known["vectorized"],
        known.get("whole", len(calls[0].whole)),
    )
    calls = sorted(calls, key=lambda call: (call.form, call.vectorized, len(call.whole)) != before)
    call = replace(calls[0], is_checked=known.get("checked", False))
    is_known = (call.form, call.vectorized, len(call.whole)) == before
    if is_known and not job.is_checking:
        return call, 0
    done = np.setdiff1d(np.flatnonzero(np.isfinite(saved).all(axis=1)), known.get("by_hand", []))
    # The extremes first: a change may show only where the output is not its usual value.
    places = [saved[done, 0].argmax(), saved[done, 0].argmin(), 0, -1, len(done) // 2]
    count = 5 if is_suspected else max(2, job.design.runs // RUNS_A_REPEAT)
    runs = np.array(list(dict.fromkeys(done[places]))[:count])
    job.announce(known.get("seconds", 0))
    if is_suspected or not is_known or "rough" not in known:
        found, runs = _find(job, runs, calls, is_recorded=False)
    else:
        found, runs = _repeated(job, call, runs)
    if isinstance(found, NotFound):
        raise NotRepeated(
            "The model now fails on runs that it made before, so no more were tried. The finished "
            "runs are saved: mend the cause, and run the study again to resume. "
            + _account(job, found, runs)
        )
    new = dict(zip(runs.tolist(), found.outcome.rows, strict=False))
    new |= {run: rows[0] for run, rows in _alone(job, found.call, runs[len(new) :], times=1)}

    # Outputs may be renamed, but the same names in another order are other columns.
    names = found.outcome.names or [], known["names"] or []
    is_reordered = names[0] != names[1] and sorted(names[0]) == sorted(names[1])
    if not is_reordered and {len(row) for row in new.values()} == {saved.shape[1]}:
        old, now, scale = saved[list(new)], np.array([*new.values()]), spread(saved)
        is_same = agree(old, now, scale * (NEGLIGIBLE / 10 if found.is_rough else 1e-7))
        if is_same or _is_only_noise(job, found.call, new, done, is_suspected):
            is_noisy = known.get("noisy") or not agree(old, now, NEGLIGIBLE * scale)
            _accept(job, replace(found, is_noisy=found.is_noisy or is_noisy))
            return found.call, len(new)
    raise NotRepeated(
        f"The model has changed: it no longer gives the outputs saved for {len(done):,} runs, "
        "and the two must not be mixed. Use --restart (restart=True) to set the old ones aside."
    )


def _accept(job: Job, found: Found) -> None:
    call, outcome = found.call, found.outcome
    job.record.note(
        form=call.form,
        vectorized=call.vectorized,
        checked=call.is_checked,
        whole=len(call.whole),
        names=outcome.names,
        seconds=round(outcome.seconds, 1),
        **({"rough": found.is_rough} if job.is_checking else {}),
    )
    warn_of_unused(job.model, call, job.design.problem.names, outcome.rows.shape[1])
    if found.is_noisy:
        job.warn_of_noise()


def _find(
    job: Job, runs: Array, calls: list[Call], is_recorded: bool
) -> tuple[Found | NotFound, Array]:
    """Tries one run after another. Also gives `runs`, starting from the last that was tried."""
    count, kinds = probing.rows_to_try(len(job.design.problem.names)), Counter[str]()
    for position in range(len(runs)):
        order = np.roll(runs, -position)
        x = job.inputs(order.take(range(count), mode="wrap"))
        found = probing.find_call(calls, x, job.evaluate, job.is_checking)
        if isinstance(found, NotFound) and job.goes_on:
            found = probing.one_row_at_a_time(found, x, job.evaluate)
        if isinstance(found, Found):
            return found, np.resize(order, max(len(order), len(found.outcome.y)))
        if not job.goes_on or isinstance((failure := found.likeliest).error, RowsInterfere):
            break
        if is_recorded:
            job.keep(order[:1], failure)
        kind = f"{type(failure.error)} {failure.line} " + re.sub(r"\S*\d\S*", "", failure.message)
        kinds[kind] += 1
        if kinds[kind] == LIKE_FAILURES:
            break
    return found, order


def _repeated(job: Job, call: Call, runs: Array) -> tuple[Found | NotFound, Array]:
    """As `_find`, where the form is known."""
    for position in range(1 if call.is_checked else len(runs)):
        order = np.roll(runs, -position)
        (outcome,) = job.evaluate(call, [job.inputs(order if call.is_checked else order[:1])])
        if isinstance(outcome, Outcome):
            return Found(call, outcome, is_rough=job.record.settings["rough"]), order
    return NotFound([(call, outcome)]), order


def _alone(job: Job, call: Call, runs: Array, times: int) -> Iterator[tuple[int, Array]]:
    """Each run's new outputs, a row for each time. Those that fail are passed over."""
    for run in runs.tolist():
        outcomes = job.evaluate(call, [job.inputs(slice(run, run + 1))] * times)
        rows = [each.rows[0] for each in outcomes if isinstance(each, Outcome)]
        if len(rows) == times and len({*map(len, rows)}) == 1:
            yield run, np.array(rows)


def _is_only_noise(
    job: Job, call: Call, new: dict[int, Array], done: Array, is_suspected: bool
) -> bool:
    saved = job.record.y
    assert saved is not None
    repeats = _alone(job, call, np.array([*new]), times=1)
    if not job.record.settings.get("noisy") and all(agree(new[k], y[0]) for k, y in repeats):
        return False
    # Not the extremes, whose saved noise is extreme too.
    pairs = _alone(job, call, scattered(done)[:MOST_PAIRS], times=2)
    threes = (np.vstack([saved[run], y]) for run, y in pairs if y.shape[1] == saved.shape[1])
    return not is_another_model(threes, is_suspected)


def _account(job: Job, missed: NotFound, runs: Array) -> str:
    failure = missed.likeliest
    lines = f"Run {runs[0]}:", failure.trace or failure.message
    return "\n".join([*lines, missed.account(job.design.problem.names)]).strip()


def _refusal(job: Job, missed: NotFound, runs: Array, is_table_stated: bool) -> BaseException:
    if job.goes_on and not isinstance(missed.likeliest.error, RowsInterfere):
        lead = f"{job.settled.sum():,} runs failed and none worked, so the work has stopped. "
        return OutputError(lead + _account(job, missed, runs))
    call, failure = missed.tried[0]
    if not isinstance(failure.error, OutputError):  # or else it took that form to the end
        call, failure = next(pair for pair in missed.tried if pair[1] is missed.likeliest)
    error, names = failure.error, job.design.problem.names
    hint = ROW_HINT if is_table_stated and call.form == "array" else ""
    if isinstance(error, OutputError):
        error.args, hint = (f"{error}{hint}",), ""
    given = job.given(runs[: probing.rows_to_try(len(names)) if call.vectorized else 1])
    seeds = SEED_HINT if job.design.problem.seeds else ""
    for note in filter(None, [given + hint, missed.account(names), seeds]):
        error.add_note(note)
    return error
