"""The checks that set the runs beside the problem, once for every method and entry point."""

from dataclasses import replace

from gsa_explore.core.method import Method
from gsa_explore.core.notes import Note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.diagnostics.own_points import uneven_points
from gsa_explore.diagnostics.stated_inputs import unlike_the_problem
from gsa_explore.diagnostics.unseen import thin_levels, unseen_levels, unseen_tails


def of_design(plan: Plan) -> list[Note]:
    """Those that need no outputs."""
    return uneven_points(plan) + unseen_levels(plan) + plan.warnings()


def with_doubts(outputs: Outputs, plan: Plan, method: Method) -> Outputs:
    if not getattr(plan, "has_distributions", True):  # the runs stand for themselves
        return outputs
    doubts = of_design(plan)
    if (given := getattr(plan, "given", None)) is not None and not doubts:
        doubts += unlike_the_problem(plan.problem, given, method.fits_a_surrogate)
    if method.orders or any(measure.is_share for measure in method.measures):
        doubts += ([] if doubts else thin_levels(plan, outputs)) + unseen_tails(plan, outputs)
    return replace(
        outputs, doubts=(*outputs.doubts, *doubts), warnings=(*outputs.warnings, *doubts)
    )
