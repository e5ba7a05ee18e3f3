"""The models that a figure can be run on: by name, or the reader's own."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.core.indices import in_words
from gsa_explore.methods.replicated.orthogonal_arrays import levels_at_least
from gsa_explore.models import Benchmark
from gsa_explore.models.suites import OF_PAPERS
from gsa_explore.papers.setting import Chosen, Number, Numbers, Rule, Setting
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing

NAMED: dict[str, Callable[..., Benchmark]] = models.BY_NAME | OF_PAPERS
USUAL = ("ishigami", "bratley", "g_function", "radiative_forcing", "flood")

Model = str | Benchmark


def benchmark(model: Model) -> Benchmark:
    return _built(model) if isinstance(model, str) else model


@functools.cache
def _built(name: str) -> Benchmark:
    return NAMED[name]()


def input_names(model: Model) -> tuple[str, ...]:
    """Those that get an index: a group counts as one, and a fixed input as none."""
    return tuple(benchmark(model).problem.groups)


def shifted(model: Model, constant: float) -> Model:
    plain = benchmark(model)

    def function(x: Array) -> Array:
        return constant + np.asarray(plain.function(x))

    return replace(plain, function=function) if constant else model


@dataclass(frozen=True, kw_only=True)
class ModelSetting(Setting):
    """A `Benchmark` with one output and independent inputs, or its name."""

    name: str = "model"
    label: str = "model"
    help: str = "The model that is analysed."
    needs: tuple[str, ...] = ()  # the orders whose exact indices the figure uses
    inputs: tuple[int, int] = (2, 100)

    @property
    def range(self) -> str:
        exact = f" and exact indices ({', '.join(self.needs)})" if self.needs else ""
        return (
            f"a Benchmark with one output, {self.inputs[0]} to {self.inputs[1]} independent "
            f"inputs{exact}, or the name of one, such as {listing(self.choices, 20)}"
        )

    def checked(self, value: Any) -> Any:
        if not isinstance(value, Benchmark) and not (isinstance(value, str) and value in NAMED):
            raise self._refusal(value)
        if fault := self._fault(benchmark(value)):
            raise ValueError(f"{benchmark(value).name} {fault}. model must be {self.range}.")
        return value

    def shown(self, value: Any) -> str:
        return value.name if isinstance(value, Benchmark) else str(value)

    def _fault(self, model: Benchmark) -> str:
        if model.outputs and len(model.outputs) > 1:
            return f"has {len(model.outputs)} outputs"
        if model.problem.correlation_between_groups:
            return "has correlated inputs"
        if not self.inputs[0] <= len(model.problem.groups) <= self.inputs[1]:
            return f"has {len(model.problem.groups)} inputs"
        for order in self.needs:
            exact = model.exact
            if not exact or order not in exact.quantities or np.isnan(exact.listed(order)).any():
                return f"has no exact {in_words(order)}"
        return ""


@dataclass(frozen=True)
class InputSetting(Setting):
    """The name of one of the model's inputs."""

    def given(self, earlier: Chosen) -> Setting:
        names = input_names(earlier["model"])
        usual = self.printed if self.printed in names else names[1]
        return replace(self, printed=usual, choices=names)


PRIME_POWER = Rule("a power of a prime", lambda q: q % 1 == 0 and levels_at_least(int(q)) == q)


@dataclass(frozen=True, kw_only=True)
class Levels(Number):
    """The q of an orthogonal array, which has room for q + 1 inputs."""

    name: str = "q"
    label: str = "levels q"
    low: float = 3
    high: float = 256
    rule: Rule = PRIME_POWER
    is_size: bool = True
    arrays: int = 1  # that a rival must fit into the q² rows

    def given(self, earlier: Chosen) -> Setting:
        smallest = levels_at_least(max(2, len(input_names(earlier["model"])) - 1))
        fewest = max(self.low, levels_at_least(math.ceil(smallest * self.arrays**0.5)))
        enough = tuple(q for q in self.choices if np.min(q) >= fewest)
        return replace(self, low=fewest, choices=enough)


@dataclass(frozen=True, kw_only=True)
class SeveralLevels(Levels, Numbers):
    """One q for each size of study."""
