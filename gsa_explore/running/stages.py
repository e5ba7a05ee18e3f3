"""Designs whose later runs depend on the outputs of the earlier ones."""

from collections.abc import Sequence
from typing import Any

from gsa_explore.core.design import Design
from gsa_explore.diagnostics.doubts import with_doubts
from gsa_explore.diagnostics.output_shapes import names_for
from gsa_explore.diagnostics.outputs import screen
from gsa_explore.methods.auto import estimator as auto
from gsa_explore.methods.auto.design import StagedPlan
from gsa_explore.support.arrays import Array


def is_staged(design: Design) -> bool:
    return isinstance(design.plan, StagedPlan)


def most_runs(design: Design) -> int:
    return design.plan.budget if isinstance(design.plan, StagedPlan) else design.runs


def following(
    design: Design, y: Array, on_failure: str, codes: Sequence[float] = (), names: Any = None
) -> tuple[Design | None, auto.Auto | None]:
    """The design with its next stage, or None if it is complete; and the fit that decided so."""
    plan, fit = design.plan, None
    if not isinstance(plan, StagedPlan) or plan.runs >= plan.budget:
        return None, None
    if (y == y[0]).all():  # a rare event may be yet to come
        larger = plan.following()
    else:
        outputs = screen(y, names_for(y, names), 1, 1, on_failure, codes)
        fit = auto.fit(plan, with_doubts(outputs, plan, design.definition))
        larger = fit.following()
    return None if larger is None else design.grown_to(larger), fit
