"""What the runs never show the model: a level, a long tail, or some combination of levels.

Every method assumes that its runs stand for the inputs' distributions, and no interval can see
what no run has reached. These checks judge the runs against the problem.
"""

import itertools
import math
import warnings
from typing import Any, NamedTuple

import numpy as np
import scipy

from gsa_explore.core.notes import DesignWarning, Note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.core.problem import Problem
from gsa_explore.inputs.marginals import (
    Categorical,
    Uniform,
    has_atoms,
    moments,
    once_for_each,
    quantile_of,
)
from gsa_explore.support.arrays import BLOCK, Array
from gsa_explore.support.errors import listing

MOST_NUMBERS = 4 * BLOCK  # of the design that are looked at
FEW_LEVELS = 10  # among more, only a rare one is missed: the rest are a sample like any other
RARE, FEW = 0.1, 10  # a level's probability; and the base rows that should have it
NOTABLE = 0.1  # of the output's variance
MOST_SWITCHES, MOST_ROWS = 32, 1024  # columns and rows that are searched for ties

LEVEL = (
    "No run has {which}, so nothing is known of its effect, which may outweigh all the others. "
    "About {needed:,} independent points would have it often enough."
)
THIN = (
    "{which} moves the output, but comes up in only {count} of the base rows, so the indices rest "
    "on chance. About {needed:,} independent points would have it often enough."
)
TAIL = (
    "The output seems to follow {inputs} into its long tail, where few runs lie: they have "
    "{share:.0%} of that input's variance. The indices depend on what lies beyond them. Cut the "
    "tail off at a value that you believe, or analyse the logarithm of the output."
)
TIED = (
    "These points tie the levels of {inputs} together, so some of their combinations never meet. "
    "If those inputs interact, the indices are wrong, however the points are scrambled. Use "
    "sampler='lhs', or method='auto'."
)


def looked_at(plan: Plan) -> Array:
    runs = len(plan.streams) * plan.runs
    return plan.rows(0, min(runs, max(4096, MOST_NUMBERS // len(plan.problem.names))))


class Level(NamedTuple):
    input: str
    label: Any
    chance: float
    runs: Array  # whether each has it

    def __str__(self) -> str:
        return f"{self.input!r} = {self.label!r}"


def levels_in(plan: Plan) -> list[Level]:
    inputs = plan.problem.inputs
    found = [(k, *level) for k, each in enumerate(inputs.values()) for level in _levels(each)]
    x = looked_at(plan) if found else np.empty(0)
    return [
        Level(plan.problem.names[k], label, chance, np.isclose(x[:, k], value, rtol=1e-6, atol=0))
        for k, value, label, chance in found
    ]


def unseen_levels(plan: Plan) -> list[Note]:
    runs = len(plan.streams) * plan.runs
    missed = [
        level
        for level in levels_in(plan)
        if not level.runs.any()
        if len(level.runs) == runs or level.chance * runs < (plan.runs_per_row or 1)
    ]
    if not missed:
        return []
    words = {"which": listing(missed, 3), "needed": math.ceil(FEW / min(m.chance for m in missed))}
    inputs = dict.fromkeys(level.input for level in missed)
    return [Note.of("unseen-level", LEVEL, DesignWarning, (), inputs, **words)]


def thin_levels(plan: Plan, outputs: Outputs) -> list[Note]:
    """Rare levels that move the output, but were run too seldom: alone, or with one another."""
    rare = [level for level in levels_in(plan) if level.chance < RARE and level.runs.any()]
    if not rare or len(rare[0].runs) < len(plan.streams) * plan.runs:
        return []
    y, k = np.nan_to_num(outputs.standardised()).reshape(len(rare[0].runs), -1), plan.runs_per_row
    moving = [
        each for each in rare if each.chance * (y[each.runs] ** 2).mean(0).max() > NOTABLE / 2
    ]
    for some in [*zip(moving), *itertools.combinations(moving[:MOST_SWITCHES], 2)]:
        inputs = [*dict.fromkeys(level.input for level in some)]
        runs = np.flatnonzero(np.all([level.runs for level in some], axis=0))
        count, fewest = len(np.unique(runs // (k or 1))), FEW if len(some) == 1 else 2
        if count < fewest and len(inputs) == len(some):
            which = " with ".join(map(str, some))
            needed = math.ceil(2 * fewest / math.prod(level.chance for level in some))
            words = {"which": which, "count": count, "needed": needed}
            return [Note.of("rare-level", THIN, DesignWarning, (), inputs, **words)]
    return []


def misweighted(plan: Plan, first: Array, allowed: float) -> list[str]:
    """Inputs whose few values are so unlike their distribution that their index moves by more."""
    if all(isinstance(each, Uniform) for each in plan.problem.inputs.values()):
        return []
    x, found = looked_at(plan), []
    ratios = {level.input: level.runs.mean() / level.chance for level in levels_in(plan)}
    for k, (name, distribution) in enumerate(plan.problem.inputs.items()):
        if isinstance(distribution, Uniform) or name not in plan.problem.groups:
            continue
        ratio = ratios.get(name) or (x[:, k].std() / moments(distribution)[1]) ** 2
        index = first[list(plan.problem.groups).index(name)].clip(0, 1)
        if (abs(index / (index + ratio * (1 - index) + 1e-12) - index) > allowed).any():
            found.append(name)
    return found


def _levels(distribution: Any) -> list[tuple[float, Any, float]]:
    """Those that must be run, each with its value in `x`, its label and its probability."""
    if isinstance(distribution, Categorical):
        labels, chances = distribution.labels, distribution.probabilities
        codes = labels if distribution.is_numeric else range(len(labels))
        rare = 1 if len(labels) <= FEW_LEVELS else 0.5 / len(labels)
        return [each for each in zip(codes, labels, chances, strict=True) if each[2] < rare]
    if not has_atoms(distribution):
        return []
    # Of a count, those that hold half its variance: the 1 of a rare switch, say.
    (mean, sd), ends = moments(distribution), np.geomspace(1e-6, 0.5, 60)
    values = np.unique(quantile_of(distribution)(np.concatenate([ends, 1 - ends])))
    chances = distribution.pmf(values)
    is_key = chances * (values - mean) ** 2 > sd**2 / 2
    return [(v, float(f"{v:g}"), p) for v, p in zip(values[is_key], chances[is_key], strict=True)]


def unseen_tails(plan: Plan, outputs: Outputs) -> list[Note]:
    """A long tail matters only if the output grows with the input, and not just with its rank."""
    spreads = [_spread_if_long_tailed(each) for each in plan.problem.inputs.values()]
    if not (long := np.flatnonzero(spreads).tolist()):
        return []
    x = looked_at(plan)
    y = np.nan_to_num(outputs.standardised().reshape(-1, len(outputs.names))[: len(x)])
    notes, scores = [], None
    for k in long:
        share = (x[:, k].std() / spreads[k]) ** 2
        missed = abs(1 / share - 1) if share else 10  # or its variance is infinite
        plain = (x[:, k] - x[:, k].mean()) @ y / len(x) / (x[:, k].std() or 1)
        if ((abs(plain) + 2 / np.sqrt(plan.n)) ** 2 * missed < NOTABLE).all():
            continue  # even the plain slope is too small, which spares the closer look
        if scores is None:
            scores = scipy.special.ndtri(scipy.stats.rankdata(x, axis=0) / (len(x) + 1))
        slope = _slope(x[:, k], scores, k, y, len(np.unique(x[:, k])))
        if (is_moved := slope**2 * missed > NOTABLE).any():
            facts = DesignWarning, outputs.named(is_moved), [plan.problem.names[k]]
            notes.append(Note.of("unseen-tail", TAIL, *facts, share=share))
    return notes


def _slope(x: Array, scores: Array, k: int, y: Array, draws: int) -> Array:
    """Of each output on the standardised input: the part that no curve in its rank explains."""
    own, x = scores[:, k], (x - x.mean()) / (x.std() or 1)
    curves = np.column_stack([np.ones(len(x)), scores, own**2, own**3, scipy.special.ndtr(own)])
    both = np.column_stack([x, y])
    rest = both - curves @ np.linalg.lstsq(curves, both)[0]
    if (length := rest[:, 0] @ rest[:, 0]) < 1e-9 * len(x) or draws <= 2 * curves.shape[1]:
        return np.zeros(y.shape[1])
    slope = rest[:, 0] @ rest[:, 1:] / length
    error = (rest[:, 1:] - np.outer(rest[:, 0], slope)).std(axis=0) / np.sqrt(length)
    error *= np.sqrt(len(x) / draws)
    others = np.column_stack([np.ones(len(x)), np.delete(scores, k, axis=1)])
    plain = np.linalg.lstsq(np.column_stack([x, others]), y)[0][0]
    is_clear = abs(plain) > 2.5 * error * np.sqrt(length / len(x))
    # With too few runs to tell the two apart, the worse is taken.
    return np.where(is_clear, (np.sign(plain) * slope + error).clip(0, abs(plain)), 0)


@once_for_each
def _spread_if_long_tailed(distribution: Any) -> float:
    """Its standard deviation, if a thousand even quantiles miss much of it; or else 0."""
    if not type(distribution).__module__.startswith("scipy."):  # others may have no moments
        return 0
    with warnings.catch_warnings(action="ignore"):  # of an integral that does not converge
        sd = np.nan_to_num(moments(distribution)[1], nan=np.inf, posinf=np.inf)
    seen = np.std(quantile_of(distribution)((np.arange(1000) + 0.5) / 1000))
    return float(sd) if seen**2 < 0.95 * sd**2 else 0


def has_switches(problem: Problem) -> bool:
    return sum(map(_has_few_values, problem.inputs.values())) > 1


def tied_switches(problem: Problem, points: Array) -> list[Note]:
    """`points` are the probabilities of A and B side by side.

    The leading digits of a Sobol' design's columns are sums of a few bits, modulo 2. A switch reads
    just that digit, so with more switches than bits, some are the parity of others. This looks for
    such ties among up to four columns, which are those that spoil an interaction of two inputs.
    """
    inputs, d = list(problem.inputs.values()), len(problem.names)
    rows = np.random.default_rng(0).permutation(min(len(points), 2**20))[:MOST_ROWS]
    few = [k for k in range(d) if _has_few_values(inputs[k])]
    columns = [k for k in range(points.shape[1]) if k % d in few][:MOST_SWITCHES]
    halves = _upper_half(np.array([quantile_of(inputs[k % d])(points[rows, k]) for k in columns]))
    share = halves.mean(axis=1, keepdims=True).clip(1e-6, 1 - 1e-6)
    is_even = abs(share - 0.5) < 0.3  # a rare level is no switch
    signs = (is_even * (halves - share) / np.sqrt(share * (1 - share))).astype(np.float32)
    sets = [each for size in range(3) for each in itertools.combinations(range(len(signs)), size)]
    products = np.array([signs[list(each)].prod(axis=0) for each in sets])
    limit = max(0.3, 5.5 / np.sqrt(len(rows)))
    tied = {
        columns[k] % d
        for one, other in np.argwhere(abs(products @ products.T) > limit * len(rows))
        if not {*sets[one]} & {*sets[other]}
        for k in sets[one] + sets[other]
    }
    names = [problem.names[k] for k in sorted(tied)]
    return [Note.of("tied-levels", TIED, DesignWarning, inputs=names)] if names else []


def _has_few_values(distribution: Any) -> bool:
    if not (isinstance(distribution, Categorical) or has_atoms(distribution)):
        return False
    return len(np.unique(quantile_of(distribution)(np.linspace(0.02, 0.98, 25)))) <= 4


def _upper_half(values: Array) -> Array:
    """The split of each row that is nearest to even."""
    median = np.median(values, axis=1, keepdims=True)
    above, from_there = values > median, values >= median
    is_better = abs(above.mean(axis=1) - 0.5) <= abs(from_there.mean(axis=1) - 0.5)
    return np.where(is_better[:, None], above, from_there)
