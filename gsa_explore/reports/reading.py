"""A result in plain words."""

import numpy as np

from gsa_explore.core.intervals import Interval
from gsa_explore.results.forecast import forecast
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing

MATTERS, NEGLIGIBLE, WIDE = 0.05, 0.01, 0.1


def reading(result: Result, output: int = 0, interval: Interval | None = None) -> list[str]:
    """Which inputs matter, which can be fixed, and whether more runs are needed."""
    interval = interval or (result.interval() if result.interval_kinds else None)
    names = np.array(result.names)
    found = {o: np.array(result.with_bounds(o, interval))[:, output] for o in result.orders}
    order = "total" if "total" in found else "first"
    estimate, low, high = found[order]
    alone = found["first"][0] if "first" in found else np.zeros(len(names))
    if np.isnan(estimate).any():
        return ["The indices of this output are undefined: it does not vary enough."]

    def ranked(chosen: Array) -> str:
        ranking = [k for k in np.argsort(-estimate) if chosen[k]]
        # Two decimals would round these up to the very limit that they are below.
        digits = np.where((estimate >= NEGLIGIBLE / 2) & (estimate < NEGLIGIBLE), 3, 2)
        return listing([f"{names[k]} ({estimate[k]:z.{digits[k]}f})" for k in ranking]) or "none"

    is_dependent, is_seed = result.inputs_are_dependent, _is_seed(result)
    what = "add to all the others" if is_dependent else "matter"
    said = [
        f"Inputs that {what} ({order}-order index above {MATTERS}): "
        f"{ranked((estimate > MATTERS) & ~(low <= 0))}."
    ]
    if (gains := np.where(is_seed, 0, alone)).max() > MATTERS:
        said.append(
            f"By these estimates, learning {names[gains.argmax()]} would remove the most variance: "
            f"{gains.max():.0%} on average."
        )
        if not is_dependent and alone.sum() > 1 + WIDE:
            said[-1] += (
                f" The first-order estimates add up to {alone.sum():.2f}, where true ones add up "
                "to 1 at most, so they are rough."
            )
        elif not is_dependent:
            said[-1] += f" Inputs acting alone explain about {min(alone.sum(), 1):.0%}."
    if is_seed.any() and order == "total":
        said.append(f"The share of chance, which no measurement removes: {ranked(is_seed)}.")
    trusted = interval is not None and interval.reliable and not np.isnan(high).any()
    scope = f" for the output {result.outputs[output]}" if len(result.outputs) > 1 else ""
    if order == "first":
        said.append("Which inputs can be fixed is not known: that takes total indices.")
    elif is_dependent:
        said.append("Which inputs can be fixed is not known: put dependent inputs in one group.")
    elif not trusted:
        said.append(
            f"Candidates for fixing{scope} (total below {NEGLIGIBLE}, with no reliable interval to "
            f"confirm it): {ranked(estimate < NEGLIGIBLE)}."
        )
    else:
        said.append(
            f"Inputs that can be fixed{scope} (total surely below {NEGLIGIBLE}): "
            f"{ranked(high < NEGLIGIBLE)}."
        )
        if scope:
            highest = np.nanmax(result.with_bounds("total", interval)[2], axis=0)
            for_all = listing(names[highest < NEGLIGIBLE]) or "none"
            said.append(f"For all {len(result.outputs)} outputs together: {for_all}.")

    return [*said, _on_more_runs(result, output, interval)]


def _is_seed(result: Result) -> Array:
    """For each index, whether it is that of seeds alone."""
    if (problem := result.problem) is None:
        return np.zeros(len(result.names), bool)
    return np.array([{*members} <= {*problem.seeds} for members in problem.groups.values()])


def _on_more_runs(result: Result, output: int, interval: Interval | None) -> str:
    if interval is None:
        return f"Whether more runs are needed is not known. {result.interval_advice}"
    if not interval.reliable:
        return f"These runs cannot tell how precise the indices are. {interval.note}"
    found = forecast(result, interval, [o for o in result.orders if o != "second"], output)
    if found.shown <= WIDE:
        return (
            "No more runs are needed for a broad ranking: no "
            f"{interval.label} is wider than {max(found.shown, 0.001):.3f}."
        )
    state = f"the widest {interval.label} spans {found.shown:.2f}"
    if found.width <= max(WIDE, 0.75 * found.shown):
        state += (
            ", but Sobol' points do better than it shows. Judging by how parts of the design "
            f"agree, the real uncertainty spans about {found.width:.2g}"
        )
    if found.width <= WIDE:
        return f"No more runs are needed for a broad ranking: {state}."
    if np.isinf(needed := found.runs_for(WIDE)):
        return f"More runs alone will not help: {state}, and {found.lasting:.2f} of that is bias."
    # A Sobol' design's budget is rounded down to a power of two, so it must be given exactly.
    if found.doubles:
        needed = max(needed, 2 * result.runs)
    else:
        needed = float(f"{max(needed, 1.1 * result.runs):.2g}")
    return (
        f"More runs would help: {state}. About {needed:,.0f} runs in all would bring "
        f"{'the real uncertainty' if found.doubles else 'it'} to {WIDE}."
    )
