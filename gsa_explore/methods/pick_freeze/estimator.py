"""Hands the outputs of a pick-freeze design to a formula, one block of base rows at a time."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.core.row_means import Recipe
from gsa_explore.core.samplers import SAMPLERS, Sampler
from gsa_explore.methods.pick_freeze.design import PickFreezePlan, is_hybrid
from gsa_explore.methods.pick_freeze.rows import BaseRows

STRATIFIED = (
    "The interval treats the rows as independent, and Sobol' or Latin hypercube rows are not: it "
    "is usually too wide. Sample with replicates= for the true width."
)
FIXED_COLUMNS = (
    "The interval treats the rows as independent, and Sobol' rows are not: it is usually too wide, "
    "but can be too narrow for an index whose columns go together. Sample with "
    "sampler='sobol-shuffled' for one that holds."
)
MANY_OUTPUTS = 32


def kinds_for(sampler: Sampler, *row_by_row: str) -> dict[str, str]:
    """The kinds of interval for this sampler, soundest first, each with its caveat."""
    if sampler == SAMPLERS["sobol-shuffled"]:
        return {"walsh": ""} | dict.fromkeys(row_by_row, STRATIFIED)
    if sampler.is_sobol:
        return dict.fromkeys(row_by_row, FIXED_COLUMNS)
    return dict.fromkeys(
        row_by_row, "" if sampler.independent_rows else sampler.caveat or STRATIFIED
    )


@dataclass(frozen=True)
class Formula:
    """The `Method.prepare` of a function in formulas.py, whose parameters say what it needs."""

    function: Callable[..., Recipe]

    @functools.cached_property
    def required(self) -> dict[str, bool]:
        parameters = inspect.signature(self.function).parameters
        return {name: each.default is each.empty for name, each in parameters.items()}

    def __call__(self, plan: Plan) -> Callable[[Outputs], BaseRows]:
        needed = [name.upper() for name, must in self.required.items() if must and name != "offset"]
        if not isinstance(plan, PickFreezePlan) or not set(needed) <= set(plan.matrices):
            raise ValueError(
                f"This method needs the pick-freeze matrices {', '.join(needed)}, and the design "
                "does not have them all. Sample with the method itself."
            )
        return functools.partial(self._fit, plan)

    def _fit(self, plan: PickFreezePlan, outputs: Outputs) -> BaseRows:
        recipe = functools.partial(self.recipe, plan, outputs)
        may_round = len(outputs.names) >= MANY_OUTPUTS and outputs.fit_single_precision
        return BaseRows(
            plan=plan,
            outputs=outputs,
            recipe_for=functools.partial(self.recipe, plan),
            recipe=recipe,
            n=plan.n,
            rough_recipe=functools.partial(recipe, precision=np.float32) if may_round else None,
            caveats=kinds_for(plan.sampler, "asymptotic", "bootstrap"),
            kept=outputs.kept,
            is_centred="offset" not in self.required,
        )

    def recipe(
        self, plan: PickFreezePlan, outputs: Outputs, rows: slice, precision: type = float
    ) -> Recipe:
        """For these base rows. `y` becomes (runs of a row, replicates, outputs, rows)."""
        k = plan.runs_per_row
        y = outputs.y[:, rows.start * k : rows.stop * k]
        y = y.reshape(len(y), -1, k, y.shape[-1])
        # NumPy is quick along the last axis in memory, so the longer of the two goes there.
        if y.shape[-1] >= MANY_OUTPUTS:
            y = outputs.scaled(y, -1, precision).transpose(2, 0, 3, 1)
        else:
            y = outputs.scaled(y.transpose(2, 0, 3, 1), -2, precision)
        given = {
            name.lower(): y[position] if is_hybrid(name) else y[position.start]
            for name, position in plan.positions.items()
        } | {"offset": outputs.offset[:, None]}
        return self.function(**{name: given[name] for name in self.required if name in given})
