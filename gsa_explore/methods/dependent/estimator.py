"""Hands the outputs of a design with partners to a formula, or given runs to their neighbours."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

from gsa_explore.core.estimator import Fit
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.core.row_means import Recipe, RowMeans
from gsa_explore.diagnostics.tails import heavy_tails
from gsa_explore.methods.dependent import formulas, neighbours
from gsa_explore.methods.dependent.design import PartnerPlan, each_and_the_rest
from gsa_explore.methods.given_data.design import SamplePlan
from gsa_explore.methods.pick_freeze.estimator import kinds_for
from gsa_explore.support.arrays import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Partners(RowMeans):
    plan: PartnerPlan
    outputs: Outputs

    def why_unreliable(self, kind: str) -> str:
        return heavy_tails(self.plan, self.outputs, self.n)


def prepare_kucherenko(plan: Plan) -> Fit:
    if isinstance(plan, SamplePlan) and plan.given is not None:
        return neighbours.for_kucherenko(plan)
    if not isinstance(plan, PartnerPlan) or plan.partners == "orderings":
        raise ValueError(
            "'kucherenko' needs its own design, or that of 'shapley' with over='subsets'."
        )
    place = {subset.tobytes(): k for k, subset in enumerate(plan.table)}
    needed = [place[subset.tobytes()] for subset in each_and_the_rest(len(plan.problem.groups))]
    runs = slice(None) if plan.partners == "each" else needed
    return functools.partial(_fit, functools.partial(_kucherenko, runs), plan)


def prepare_shapley(plan: Plan) -> Fit:
    if isinstance(plan, SamplePlan) and plan.given is not None:
        return neighbours.for_shapley(plan)
    if not isinstance(plan, PartnerPlan) or plan.partners == "each":
        raise ValueError("'shapley' needs its own design. Sample with the method itself.")
    return functools.partial(_fit, _shapley, plan)


def _fit(recipe: Callable[..., Recipe], plan: PartnerPlan, outputs: Outputs) -> Partners:
    return Partners(
        plan=plan,
        outputs=outputs,
        recipe=functools.partial(recipe, plan, outputs),
        n=plan.n,
        caveats=kinds_for(plan.sampler, "asymptotic", "bootstrap"),
        kept=outputs.kept,
    )


def _by_partner(plan: PartnerPlan, outputs: Outputs, rows: slice) -> Array:
    """`(runs of a row, replicates, outputs, rows)`, standardised."""
    y = outputs.y.reshape(len(outputs.y), plan.n, plan.runs_per_row, -1)[:, rows]
    return outputs.scaled(y.transpose(2, 0, 3, 1), -2)


def _kucherenko(
    runs: slice | list[int], plan: PartnerPlan, outputs: Outputs, rows: slice
) -> Recipe:
    y, d = _by_partner(plan, outputs, rows)[runs], len(plan.problem.groups)
    return formulas.kucherenko(y[0], y[1], y[2 : 2 + d], y[2 + d :])


def _shapley(plan: PartnerPlan, outputs: Outputs, rows: slice) -> Recipe:
    y = _by_partner(plan, outputs, rows)
    if plan.partners == "subsets":
        return formulas.shapley_over_subsets(y)
    turn = plan.turns.reshape(len(outputs.y), plan.n, -1)[:, rows].transpose(2, 0, 1)[:, :, None]
    return formulas.shapley_over_orderings(y, turn)
