"""Measures that are no Sobol' indices, in plain words."""

import numpy as np

from gsa_explore.core.intervals import Interval
from gsa_explore.methods import leading, measure_named
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing

SMALL_EFFECT, NEGLIGIBLE, BY_CHANCE = 0.1, 0.01, 0.05


def meaning(result: Result) -> str:
    name = leading(result.quantities)
    notes = [measure_named(each).note for each in result.measures]
    return " ".join(filter(None, [measure_named(name).meaning, *notes, result.account]))


def reading(result: Result, output: int, interval: Interval | None) -> list[str]:
    """The ranking, and as much about the small inputs as this measure can tell."""
    found = {q: np.array(result.with_bounds(q, interval))[:, output] for q in result.measures}
    name = leading(result.quantities)
    (value, low, high), about = found[name], measure_named(name)
    if np.isnan(value).all():
        return [f"{name} is undefined for this output."]

    def ranked(chosen: Array) -> str:
        ranking = [k for k in np.argsort(-abs(value)) if chosen[k]]
        return listing([f"{result.names[k]} ({value[k]:z{about.form}})" for k in ranking]) or "none"

    unknown = [result.names[k] for k in np.flatnonzero(np.isnan(value))]
    said = [f"{name} is not known for {listing(unknown)}."] if unknown else []
    if about.screens == "relatively":
        is_small = value < SMALL_EFFECT * np.nanmax(value)
        return [
            f"Inputs that matter, by {name}: {ranked(value >= SMALL_EFFECT * np.nanmax(value))}.",
            f"Candidates for fixing (under {SMALL_EFFECT:.0%} of the largest): {ranked(is_small)}. "
            "Screening can miss an effect that shows in few places.",
        ]
    if about.screens == "absolutely":
        is_sure = interval is not None and interval.reliable
        is_small = (high if is_sure else value) < NEGLIGIBLE
        small = "Inputs that can be fixed" if is_sure else "Candidates for fixing"
        return [
            f"Inputs that may matter, by their bounds: {ranked(~is_small & ~np.isnan(value))}.",
            f"{small} (bound below {NEGLIGIBLE}): {ranked(is_small)}.",
            *said,
        ]
    if "p_value" in found:
        is_clear = found["p_value"][0] < BY_CHANCE
    elif about.noise:
        is_clear = value > found[about.noise][0]
    else:
        is_clear = (low > 0) | (high < 0)
    if (r2 := result.diagnostics.get("r2")) is not None:
        said.append(f"The fit explains {np.atleast_1d(r2)[output]:.0%} of the variance (R²).")
    return [
        f"Inputs that stand out from the noise, by {name}: {ranked(is_clear)}. Now and then an "
        "unused input does so by chance.",
        f"Within noise of zero: {ranked(~is_clear & ~np.isnan(value))}. That does not show that "
        "they can be fixed, which takes total indices.",
        *said,
    ]
