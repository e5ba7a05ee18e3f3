"""Running a design whose later runs depend on the outputs of the earlier ones."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from gsa_explore.core.design import Design
from gsa_explore.diagnostics.output_shapes import names_for
from gsa_explore.diagnostics.outputs import screen
from gsa_explore.methods.auto import estimator as auto
from gsa_explore.methods.auto.design import StagedPlan
from gsa_explore.running.agreement import warn_if_unlike
from gsa_explore.running.evaluation import Model, PreparedModel, keep_runs, prepare_model, run_model
from gsa_explore.running.workers import Pool
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import OutputError


def is_staged(design: Design) -> bool:
    return isinstance(design.plan, StagedPlan)


def most_runs(design: Design) -> int:
    return design.plan.budget if isinstance(design.plan, StagedPlan) else design.runs


def following(
    design: Design, y: Array, on_failure: str, codes: Sequence[float] = ()
) -> Design | None:
    """The design with its next stage; None if it is complete."""
    plan = design.plan
    if not isinstance(plan, StagedPlan) or plan.runs >= plan.budget:
        return None
    if (y == y[0]).all():  # a rare event may be yet to come
        larger = plan.following()
    else:
        larger = auto.fit(plan, screen(y, names_for(y, None), 1, 1, on_failure, codes)).following()
    return None if larger is None else design.grown_to(larger)


def run_stages(
    model: Model,
    design: Design,
    vectorized: bool | None,
    advance: Callable[[int], None],
    pool: Pool,
    on_failure: str = "raise",
    codes: Sequence[float] = (),
) -> tuple[Design, Array, Any]:
    """The complete design, its outputs, and their names. Most designs have one stage."""
    if not is_staged(design):
        return design, *run_model(model, design, vectorized, advance, pool)
    y = np.empty(0)
    try:
        prepared = prepare_model(model, design, vectorized, pool)
        y, names = run_model(prepared, design, None, advance, pool)
        if prepared is not model and prepared.first is not None and prepared.runs is not None:
            warn_if_unlike(prepared.first.y, y[prepared.runs], y)
        while larger := following(design, y, on_failure, codes):
            later, labels = run_model(prepared, larger.from_run(len(y)), None, advance, pool)
            if later.shape[1:] != y.shape[1:] or labels != names:
                raise OutputError(f"From run {len(y):,} on, the model returned other outputs.")
            design, y = larger, np.concatenate([y, later[len(y) :]])
    except (Exception, KeyboardInterrupt) as error:
        if len(y) and "y" in vars(error):
            kept = vars(error)
            kept["design"], kept["y"][: len(y)] = kept["design"].from_run(0), y
        elif len(y):
            keep_runs(error, design, y)
        raise
    finally:
        if not isinstance(model, PreparedModel):
            pool.close()
    return design, y, names
