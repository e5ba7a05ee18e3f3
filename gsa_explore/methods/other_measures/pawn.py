"""PAWN (Pianosi and Wagener 2018): how far a slice of an input moves the output's distribution."""

from dataclasses import dataclass

import numpy as np

from gsa_explore.core.estimator import Fit
from gsa_explore.core.method import Measure
from gsa_explore.core.plan import Plan
from gsa_explore.core.seeds import ESTIMATOR, stream
from gsa_explore.methods.given_data.design import check_size
from gsa_explore.methods.other_measures.estimator import Measured
from gsa_explore.methods.other_measures.sample import Column, OfSample, fit_of
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import whole_number

MOST_SLICES = 1000
SHUFFLES, PASSED_BY = 199, 10  # an unused input passes the 10th largest of 199 in 5% of samples
AMPLE_SLICE = 200  # with more runs than this in each, noise falls as 1/sqrt(runs)
KS = "Kolmogorov-Smirnov distance"
MEANING = (
    "The runs were cut into slices of each input. ks is the widest gap between the output's "
    "cumulative distribution in a slice and that in all the runs: 0 if there is none, and 1 at "
    "most."
)
NOISE = "An input that the model does not use would pass its noise level in 5% of samples."


def distances(slices: Array, y: Array) -> Array:
    """The Kolmogorov-Smirnov distance of each slice's outputs from all the outputs.

    `y` is sorted, and `slices` is `(cases, runs)` in that order. The cases share the slices' sizes.
    """
    n, sizes = len(y), np.bincount(slices[0])
    starts = sizes.cumsum() - sizes
    runs = np.argsort(slices, axis=1, kind="stable")  # slice by slice, each by rising output
    before, size = np.arange(n) - starts.repeat(sizes), sizes.repeat(sizes)
    # The gap between two staircases is widest just before or just after a step.
    under, up_to = (np.searchsorted(y, y, side) / n for side in ("left", "right"))
    gaps = np.maximum(under[runs] - before / size, (before + 1) / size - up_to[runs])
    return np.maximum.reduceat(gaps, starts, axis=1)


def summaries(ks: Array, sizes: Array) -> Array:
    """Mean, median and maximum over the slices, `(3, cases)`. A slice counts by its runs."""
    order = np.argsort(ks, axis=1)
    ordered, share = np.take_along_axis(ks, order, 1), sizes[order].cumsum(axis=1) / sizes.sum()
    # Slices that differ by one run still count as halves.
    slack = min(0.25 * sizes.min(), len(sizes) / 2) / sizes.sum()
    middle = [ordered[range(len(ks)), (share < 0.5 + s).sum(axis=1)] for s in (-slack, slack)]
    return np.array([ks @ sizes / sizes.sum(), np.mean(middle, axis=0), ordered[:, -1]])


def noise_levels(sizes: Array, y: Array, rng: np.random.Generator) -> Array:
    """What an unused input would pass in 5% of samples: its slices are a random shuffle."""
    fewer = sizes // max(1, sizes.min() // AMPLE_SLICE)
    slices = np.arange(len(sizes), dtype=np.int16).repeat(fewer)
    some = y[np.linspace(0, len(y) - 1, len(slices)).round().astype(int)]
    batches = np.array_split(np.arange(SHUFFLES), min(SHUFFLES, 1 + len(slices) // 200))
    ks = [distances(rng.permuted(np.tile(slices, (len(b), 1)), axis=1), some) for b in batches]
    found = np.sort(summaries(np.vstack(ks), fewer), axis=1)
    return np.asarray(found[:, -PASSED_BY] * np.sqrt(len(slices) / len(y)))


def slices_of(column: Column, count: int) -> Array:
    """Numbered without gaps. An input with few values has a slice for each."""
    slices = column.codes if column.has_few_values(count) else column.slices(count)
    return (np.cumsum(np.bincount(slices) > 0) - 1).astype(np.int16)[slices]


@dataclass(frozen=True, eq=False)
class Pawn(OfSample):
    slices: int

    measures = (
        Measure("ks_mean", f"mean {KS}", meaning=MEANING, of_ranks=True, noise="noise_mean"),
        Measure("ks_median", f"median {KS}", noise="noise_median"),
        Measure("ks_max", f"largest {KS}", noise="noise_max"),
        Measure("noise_mean", "noise level of the mean", of_chance=True, note=NOISE),
        Measure("noise_median", "noise level of the median", of_chance=True),
        Measure("noise_max", "noise level of the largest", of_chance=True),
    )

    @property
    def interval_kinds(self) -> dict[str, str]:
        return {
            "replicates": "Noise raises every replicate's distances, and the interval with them."
        }

    def formula(self, inputs: list[Column], y: Array, output: int) -> dict[str, Measured]:
        order = np.argsort(y)
        y, found, noise = y[order], [], {}
        for column in inputs:
            slices = slices_of(column, self.slices)[order]
            sizes = np.bincount(slices)
            if (key := tuple(np.sort(sizes))) not in noise:
                noise[key] = noise_levels(
                    np.array(key), y, stream(self.plan.streams.seed, ESTIMATOR)
                )
            found.append([*summaries(distances(slices[None], y), sizes)[:, 0], *noise[key]])
        return {
            m.name: Measured(v) for m, v in zip(self.measures, np.transpose(found), strict=True)
        }


def prepare(plan: Plan, *, slices: int = 10) -> Fit:
    slices = whole_number("slices", slices, 2, MOST_SLICES)
    fit = fit_of(Pawn, plan, slices=slices)
    check_size(plan.n, 2 * slices)
    return fit
