"""The same design in independent inputs, for a surrogate whose exact indices assume them."""

from dataclasses import replace
from typing import TypeVar

import scipy

from gsa_explore.core.plan import Plan
from gsa_explore.core.problem import Problem
from gsa_explore.support.errors import SizeError

AnyPlan = TypeVar("AnyPlan", bound=Plan)


def uncoupled(plan: AnyPlan) -> AnyPlan:
    """Each correlated input gives way to the independent normal score that was drawn for it.

    Correlations stay within groups here, so a group's inputs are a function of its own scores,
    and its indices are the same in either.
    """
    problem = plan.problem
    if not problem.correlation:
        return plan
    if getattr(plan, "given", None) is not None:
        raise SizeError(
            "A surrogate of given runs needs independent inputs, within a group too. "
            "These methods work: 'kucherenko', 'shapley'."
        )
    scores = {name: scipy.stats.norm() for pair in problem.correlation for name in pair}
    independent = Problem({**problem.inputs, **scores}, groups=problem.groups)
    return replace(plan, problem=independent).with_draws(plan.draws)
