"""The model as a user's method gets it: every run is counted, and none goes past the budget."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from gsa_explore.core.design import Design
from gsa_explore.core.problem import Problem
from gsa_explore.core.seeds import Streams
from gsa_explore.diagnostics.output_shapes import names_for
from gsa_explore.methods import METHODS
from gsa_explore.methods.given_data.design import SamplePlan
from gsa_explore.running.runner import Runner
from gsa_explore.support.arrays import Array


class Metered:
    """What goes wrong here is remembered, since the method may catch it and go on."""

    def __init__(
        self, runner: Runner, problem: Problem, budget: int, advance: Callable[[int], None]
    ):
        self.runner, self.problem, self.budget, self.advance = runner, problem, budget, advance
        self.varying = problem.varying
        self.spent = 0
        self.outputs: tuple[str, ...] = ()
        self.refusal = ""
        self.interruption: Exception | None = None  # the model's own error, or a wish to stop
        self._lock = threading.Lock()

    def __call__(self, x: Array) -> Array:
        with self._lock:
            if self.interruption:
                raise self.interruption
            if self.spent + len(x) > self.budget:
                self.refusal = (
                    f"It asked for {self.spent + len(x):,} runs, and its budget is {self.budget:,}."
                )
                raise ValueError(self.refusal)
            if not len(x) or not np.isfinite(x).all():
                raise ValueError("It must give the model one or more rows of finite numbers.")
            self.spent += len(x)
            try:
                return self._run(x)
            except Exception as error:
                self.interruption = error
                raise

    def _run(self, x: Array) -> Array:
        plan = SamplePlan(self.varying, Streams(0, range(1)), len(x), given=x)
        _, record = self.runner.run(Design(METHODS["rank"], plan, {}, self.problem), self.advance)
        self.outputs = names_for(record.outputs, record.settings["names"])
        return record.outputs.copy()

    def __reduce__(self) -> Any:
        raise TypeError("its runs are counted in this process. Give workers= to the race")
