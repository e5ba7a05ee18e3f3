"""Total indices from the variogram along each input (Razavi and Gupta 2016).

Along a line only one input moves, so the line's variance is that input's total effect. VARS splits
it into the variogram at the step h and the covariance of neighbours. The two ends of a line have
one neighbour each and so count half, which biases the sum: it is low if the ends are extreme.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.estimator import Bias, Fit, Orders
from gsa_explore.core.notes import MethodWarning, Note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.core.row_means import Recipe, RowMeans
from gsa_explore.diagnostics.tails import heavy_tails
from gsa_explore.methods.pick_freeze.estimator import kinds_for
from gsa_explore.methods.variogram.design import StarPlan
from gsa_explore.support.arrays import Array

NOTABLE = 0.02
BIASED = (
    "VARS gives the ends of each input's range half their weight, which moves the total of "
    "{inputs} by about {bias:+.2f}. The interval allows for it. Use the estimates to rank the "
    "inputs; for their values use a smaller h, or method='saltelli'."
)


def vars_total(lines: Array, runs: Array) -> Recipe:
    """`lines` is `(levels, inputs, replicates, outputs, stars)`. `runs` has each run once."""
    deviations = lines - lines.mean(axis=0)
    terms = {
        "variogram": (np.diff(lines, axis=0) ** 2).mean(axis=0) / 2,
        "covariance": (deviations[1:] * deviations[:-1]).mean(axis=0),
        "mean": runs.mean(axis=0),
        "square": (runs**2).mean(axis=0),
    }

    def indices(variogram: Array, covariance: Array, mean: Array, square: Array) -> Orders:
        return {"total": (variogram + covariance) / (square - mean**2)}

    return terms, indices


def variance_along(lines: Array, runs: Array) -> Recipe:
    """The total with every point counted alike, to show the bias of `vars_total`.

    A line's mean is not quite the mean over the input. Its variance, which the line's own variance
    lacks, is for a smooth effect the squared difference between the two ends, over 12 levels².
    """
    terms, indices = vars_total(lines, runs)
    lacking = (lines[-1] - lines[0]) ** 2 / (12 * (len(lines) - 1) ** 2)
    return terms | {"variogram": lines.var(axis=0), "covariance": lacking}, indices


@dataclass(frozen=True, eq=False, kw_only=True)
class Stars(RowMeans):
    plan: StarPlan
    outputs: Outputs

    def bias(self, kind: str) -> Bias:
        return Bias({"total": self._excess.clip(min=0)}, {"total": (-self._excess).clip(min=0)})

    def why_unreliable(self, kind: str) -> str:
        return heavy_tails(self.plan, self.outputs, self.n)

    def warnings(self) -> list[Note]:
        excess = np.nan_to_num(self._excess).mean(axis=1)
        worst = np.unravel_index(abs(excess).argmax(), excess.shape)
        if abs(bias := float(excess[worst])) <= NOTABLE:
            return []
        name = self.plan.problem.names[worst[0]]
        return [Note.of("biased-formula", BIASED, MethodWarning, inputs=[name], bias=bias)]

    @functools.cached_property
    def _excess(self) -> Array:
        recipe = functools.partial(_recipe, variance_along, self.plan, self.outputs)
        fair = RowMeans(recipe, self.n, {}, self.kept)
        return self.estimates()["total"] - fair.estimates()["total"]


def _recipe(
    formula: Callable[[Array, Array], Recipe], plan: StarPlan, outputs: Outputs, stars: slice
) -> Recipe:
    k, places = plan.runs_per_row, plan.along_lines(stars)
    y = outputs.standardised(slice(stars.start * k, stars.stop * k))
    y = y.reshape(len(y), -1, k, y.shape[-1])
    lines = np.take_along_axis(y, places.reshape(*places.shape[:2], -1, 1), axis=2)
    return formula(
        lines.reshape(*places.shape, -1).transpose(3, 2, 0, 4, 1), y.transpose(2, 0, 3, 1)
    )


def _fit(plan: StarPlan, outputs: Outputs) -> Stars:
    recipe = functools.partial(_recipe, vars_total, plan, outputs)
    caveats = kinds_for(plan.sampler, "asymptotic", "bootstrap")
    return Stars(recipe, plan.n, caveats, outputs.kept, plan=plan, outputs=outputs)


def prepare(plan: Plan) -> Fit:
    if not isinstance(plan, StarPlan):
        raise ValueError("This method needs the stars of a 'vars' design.")
    return functools.partial(_fit, plan)
