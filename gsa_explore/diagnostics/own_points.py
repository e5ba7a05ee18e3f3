"""Whether the points of a user's sampler fill the unit cube as independent inputs would."""

import math

import numpy as np

from gsa_explore.core.notes import DesignWarning, Note
from gsa_explore.core.plan import Plan

FALSE_ALARM = 1e-4
SMALLEST_GAP, SMALLEST_CORRELATION = 0.02, 0.05  # below these, no index moves much
MOST_ROWS, MOST_COLUMNS = 2**15, 512
UNEVEN = (
    "The sampler {sampler} does not fill column {column} evenly: its share of points below some "
    "value is off by {gap:.0%}. The inputs then have other distributions than the problem's, and "
    "other indices. A sampler must be uniform from 0 to 1."
)
CORRELATED = (
    "Columns {one} and {other} of the sampler {sampler} have a correlation of {correlation:.2f}, "
    "and the formulas take them for independent. Use more rows, or another sampler."
)


def uneven_points(plan: Plan) -> list[Note]:
    """Faults that are larger than those of random points, by Massart's bound and Hoeffding's."""
    sampler = getattr(plan, "sampler", None)
    if sampler is None or not sampler.is_own:
        return []
    drawn = plan.draws["points" if "points" in plan.draws else "start"][..., :MOST_COLUMNS]
    points = drawn[: max(1, MOST_ROWS // plan.n)].reshape(-1, drawn.shape[-1])
    (n, columns), name = points.shape, str(sampler.draw)
    gaps = abs(np.sort(points, axis=0) - (np.arange(n)[:, None] + 0.5) / n).max(axis=0)
    if gaps.max() > max(SMALLEST_GAP, math.sqrt(math.log(2 * columns / FALSE_ALARM) / (2 * n))):
        facts = {"sampler": name, "column": int(gaps.argmax()) + 1, "gap": float(gaps.max())}
        return [Note.of("uneven-sampler", UNEVEN, DesignWarning, (), (), **facts)]
    centred = points - 0.5
    sizes = np.sqrt((centred**2).sum(axis=0)) + 1e-300
    correlations = np.triu(centred.T @ centred / np.outer(sizes, sizes), 1)
    i, j = np.unravel_index(abs(correlations).argmax(), correlations.shape)
    by_chance = math.sqrt(2 * math.log(columns**2 / FALSE_ALARM) / n)
    if abs(correlations[i, j]) > max(SMALLEST_CORRELATION, by_chance):
        facts = {"sampler": name, "one": i + 1, "other": j + 1, "correlation": correlations[i, j]}
        return [Note.of("uneven-sampler", CORRELATED, DesignWarning, (), (), **facts)]
    return []
