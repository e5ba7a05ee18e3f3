"""Outputs that have no indices, and the signs that others will mislead."""

from collections.abc import Sequence

import numpy as np

from gsa_explore.core.notes import Note, OutputWarning
from gsa_explore.core.outputs import Outputs, summary
from gsa_explore.diagnostics.failure_codes import suspected_code, worth_a_look
from gsa_explore.diagnostics.tails import far_out_runs
from gsa_explore.support.arrays import Array, frozen
from gsa_explore.support.errors import OutputError, finite_number, listing, one_of

# A spread this small, relative to the values, is only the rounding of a constant.
ROUNDING = 8 * np.finfo(float).eps
CONSTANT = "Output {outputs} is constant, so its indices are undefined (NaN)."
FAILURE_CODE = (
    "Output {outputs} is exactly {code:.15g} in {runs:,} runs, unlike its other values. If that "
    "marks a failed run, these indices describe the failures. Say so with failure_code={code:.15g}."
)
MOST_UNITS, LARGEST_UNIT = 2**12, 2.0**-32
ROUND_OFF = (
    "Output {outputs} looks like round-off: its values differ only in the last digits of larger "
    "numbers. Its indices describe the arithmetic, and not the model."
)
DROPPED_STEPS = (
    "{report} The steps to and from them were dropped. If failures depend on the inputs, as they "
    "usually do, the measures are biased."
)
DROPPED = (
    "{report} Dropped {dropped:,} of {rows:,} base rows. If failures depend on the inputs, as they "
    "usually do, the indices are biased."
)


def check_failure_policy(on_failure: str, runs_per_row: int | None) -> None:
    if one_of("on_failure", on_failure, ("raise", "drop")) == "drop" and runs_per_row is None:
        raise ValueError(
            "on_failure='drop' is not possible with this design, which needs every run. "
            "Repeat the failed runs, or use a pick-freeze method such as 'saltelli'."
        )


def failure_codes(given: float | Sequence[float] | None) -> list[float]:
    codes = [] if given is None else given if isinstance(given, list | tuple) else [given]
    return [finite_number("failure_code", code) for code in codes]


def screen(
    y: Array,
    names: tuple[str, ...],
    replicates: int,
    runs_per_row: int | None,
    on_failure: str,
    codes: Sequence[float] = (),
    keeps_broken_rows: bool = False,
) -> Outputs:
    """Refuse outputs that have no indices, and note those that will give doubtful ones."""
    check_failure_policy(on_failure, runs_per_row)
    y = (np.where(np.isin(y, codes), np.nan, y) if codes else y).reshape(len(y), -1)
    notes, kept, failed = [], None, None
    low, high, mean, sd = summary(y)
    if not (np.isfinite(low).all() and np.isfinite(high).all()):
        what = "a failure code, NaN or infinity" if codes else "NaN or infinity"
        is_finite = np.isfinite(y).all(axis=1).reshape(-1, runs_per_row or 1)
        by_run = keeps_broken_rows and is_finite.all(axis=1).mean() < 0.5
        y, kept, note = _drop_failed_rows(
            y, replicates, 1 if by_run else runs_per_row, on_failure, what
        )
        low, high, mean, sd = summary(y)
        sd /= np.sqrt(kept.mean())
        if by_run:
            failed, kept = ~kept, is_finite.any(axis=1).reshape(replicates, -1)
            note = note.reworded(DROPPED_STEPS)
        notes.append(note)

    constant = high / 2 - low / 2 <= ROUNDING * np.maximum(abs(low), abs(high))
    if constant.all():
        raise OutputError(
            f"Every run gave the same output ({listing([f'{v:g}' for v in low], 3)}). Sobol' "
            "indices are shares of the variance, so they are undefined. Check that the model "
            "uses its inputs."
        )
    if constant.any():
        which = [names[k] for k in np.flatnonzero(constant)]
        notes.append(Note.of("constant-output", CONSTANT, OutputWarning, which))

    for k in np.flatnonzero(~constant & worth_a_look(y, low, high)):
        if (code := suspected_code(y[:, k], low[k], high[k])) is not None:
            runs = int(np.sum(y[:, k] == code))
            notes.append(
                Note.of(
                    "failure-code", FAILURE_CODE, OutputWarning, [names[k]], code=code, runs=runs
                )
            )
            break

    doubts = []
    small = np.flatnonzero(~constant & (high / 2 - low / 2 < MOST_UNITS * LARGEST_UNIT))
    if noise := [names[k] for k in small if _is_round_off(y[:1000, k])]:
        doubts.append(Note.of("round-off", ROUND_OFF, OutputWarning, noise))

    reach = np.maximum(high - mean, mean - low) / np.where(constant, np.inf, sd)
    dominated, on_them = far_out_runs(y, names, mean, sd, reach)
    y = frozen(y.reshape(replicates, -1, len(names)))
    facts = (*notes, *doubts, *on_them), reach.max(), tuple(doubts), failed
    return Outputs(y, names, mean, sd, constant, dominated, kept, *facts)


def _is_round_off(y: Array) -> bool:
    """What is left when large numbers cancel: small multiples of a tiny power of two."""
    with np.errstate(all="ignore"):
        unit = np.exp2(np.ceil(np.log2(np.ptp(y) / MOST_UNITS)))
        return bool(len(y) >= 16 and 0 < unit <= LARGEST_UNIT and not ((y - y[0]) % unit).any())


def _drop_failed_rows(
    y: Array, replicates: int, runs_per_row: int | None, on_failure: str, what: str
) -> tuple[Array, Array, Note]:
    finite = np.isfinite(y).all(axis=1)
    failed = np.flatnonzero(~finite)
    report = (
        f"{len(failed):,} of {len(y):,} runs gave {what}: run {listing(failed)} (counted from 0)."
    )
    if runs_per_row is None:
        raise OutputError(f"{report} This design needs every run: repeat those.")
    if on_failure == "raise":
        raise OutputError(f"{report} Repeat them, or do without them: on_failure='drop'.")
    kept = np.asarray(finite.reshape(replicates, -1, runs_per_row).all(axis=2))
    if kept.sum(axis=1).min() < 2:
        raise OutputError(f"{report} Fewer than two complete base rows remain in a design.")
    is_kept = np.repeat(kept.ravel(), runs_per_row)[:, None]
    # The mean is a neutral filler: it moves neither the mean nor the sum of squares.
    filler = np.clip(y.mean(axis=0, where=is_kept), *_range(y, is_kept))
    note = Note.of(
        "dropped-rows",
        DROPPED,
        OutputWarning,
        report=report,
        rows=kept.size,
        failed=len(failed),
        dropped=int((~kept).sum()),
    )
    return np.where(is_kept, y, filler), kept, note


def _range(y: Array, where: Array) -> tuple[Array, Array]:
    return y.min(axis=0, where=where, initial=np.inf), y.max(axis=0, where=where, initial=-np.inf)
