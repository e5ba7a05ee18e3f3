"""The notes under a result's table: its warnings, its caveat, and plain words for odd values."""

import itertools
from typing import Any

import numpy as np

from gsa_explore.core.intervals import Interval
from gsa_explore.core.notes import Note, as_note
from gsa_explore.methods import measure_named
from gsa_explore.results.estimates import Estimates
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing

# Identities such as S = ST hold to rounding only; that is not worth a remark.
ROUNDING = 1e-9
DEPENDENT = (
    "With dependent inputs, first order includes what an input reveals of the others, and total "
    "leaves out what they reveal of it. Either may be larger, and a total of 0 does not allow "
    "fixing."
)
MISSING = "There is no {measure} for {which}: {why}."
NEGATIVE = (
    "The negative estimate for {which} is within noise of zero: true indices are never negative, "
    "and estimates are not clipped."
)
BELOW_ZERO = (
    "The whole interval for {which} lies below zero, where no true index can. A few intervals in a "
    "hundred miss by a little, and more runs will settle those. If it is far below, check that the "
    "outputs are in the order of the runs."
)
ABOVE_TOTAL = "First order exceeds total for {which}, which true indices never do. "
APART = "The intervals do not even overlap: use more runs."
OVERLAPPING = "The difference is within noise of zero."


def notes_on(result: Estimates, interval: Interval | None, output: int | None = None) -> list[Note]:
    """For one output, or for all."""
    on_chance = [as_note("chance", measure_named(name).note) for name in result.measures]
    notes = [result.account, *result.warnings, *result.on_runs]
    if interval:
        notes.append(interval.note)
    elif not any(on_chance):
        notes.append(as_note("no-interval", f"No interval. {result.interval_advice}"))
    notes += [*on_chance, *_on_gaps(result), *_on_impossible_values(result, interval, output)]
    return [note for note in notes if note]


def _about(kind: str, template: str, labels: list[str], **words: Any) -> list[Note]:
    """A note on these inputs or pairs, unless there are none."""
    if not labels:
        return []
    return [Note.of(kind, template, inputs=labels, which=listing(labels, 5), **words)]


def _on_gaps(result: Estimates) -> list[Note]:
    notes, varies = [], ~result.checked_outputs.constant
    for name, values in result.measures.items():
        if why := measure_named(name).if_missing:
            is_missing = np.isnan(np.atleast_2d(values)[varies]).all(axis=0)
            labels = np.array(result.names)[is_missing].tolist()
            notes += _about("missing-measure", MISSING, labels, measure=name, why=why)
    return notes


def _on_impossible_values(
    result: Estimates, interval: Interval | None, output: int | None
) -> list[Note]:
    is_shown = np.array([output in (None, k) for k in range(len(result.outputs))])[:, None]

    def note(kind: str, template: str, flags: dict[str, Array]) -> list[Note]:
        """On the indices that are flagged, by order and `(outputs, indices)`."""
        found = [
            np.array(result.labels(order))[(each & is_shown).any(axis=0)].tolist()
            for order, each in flags.items()
        ]
        labels = [*dict.fromkeys(itertools.chain(*found))]
        is_meant = np.any([(each & is_shown).any(axis=1) for each in flags.values()], axis=0)
        outputs = result.checked_outputs.named(is_meant)
        if len(result.outputs) > 1:
            template = template.replace("{which}", "{which} (output {outputs})")
        return _about(kind, template, labels, outputs=outputs)

    never_negative = (
        *result.orders,
        *(m for m in result.measures if measure_named(m).never_negative),
    )
    ends = {order: result.with_bounds(order, interval) for order in never_negative}
    noise = {o: (value < -ROUNDING) & ~(high < 0) for o, (value, _, high) in ends.items()}
    beyond = {o: (value < -ROUNDING) & (high < 0) for o, (value, _, high) in ends.items()}
    notes = note("negative", NEGATIVE, noise) + note("below-zero", BELOW_ZERO, beyond)
    if not {"first", "total"} <= {*result.orders}:
        return notes
    if result.inputs_are_dependent:
        return [*notes, as_note("dependent-indices", DEPENDENT)]
    (first, low, _), (total, _, high) = ends["first"], ends["total"]
    ending = APART if ((low > high + ROUNDING) & is_shown).any() else OVERLAPPING
    above = {"first": first > total + ROUNDING}
    return notes + note("first-above-total", ABOVE_TOTAL + ending, above)
