"""What every estimator does, and the further things that one may be able to do."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, runtime_checkable

import numpy as np

from gsa_explore.core.notes import Note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.real_error import RealError
from gsa_explore.support.arrays import Array

# Estimates on their way to a Result. A key is "first", "second", "total" or a measure's name, and
# its value is `(groups or pairs, replicates, outputs)`. A bootstrap adds an axis of resamples.
Orders = dict[str, Array]


class Estimator(ABC):
    """A method's formulas, applied to the outputs of a plan. Only `estimates` must be written."""

    @abstractmethod
    def estimates(self) -> Orders: ...

    def warnings(self) -> list[Note]:
        """Reasons, particular to these formulas, to distrust the estimates."""
        return []

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        """The intervals that one design gives, soundest first, each with its caveat or ''.

        Every method has the kind "replicates". List it only to give it a caveat.
        """
        return {}

    def why_no_interval(self, kind: str) -> str:
        return f"This method has no {kind} interval."

    def why_unreliable(self, kind: str) -> str:
        """Why an interval of this kind cannot be trusted on these runs; '' if it can."""
        return ""


# From a design's outputs to the estimator that reads them.
Fit = Callable[[Outputs], Estimator]


@dataclass(frozen=True, eq=False)
class StandardErrors:
    values: Orders
    freedom: Orders = field(default_factory=dict)  # for Student's t; if empty, the normal law
    unseen: Orders = field(default_factory=dict)  # to add on top, for large rows not yet drawn


@dataclass(frozen=True, eq=False)
class Bias:
    """How far a bias of known sign may have left the truth below the estimate, and above it."""

    below: Orders = field(default_factory=dict)
    above: Orders = field(default_factory=dict)
    lasting: Orders = field(default_factory=dict)  # the part that more runs would not remove


@runtime_checkable
class HasStandardErrors(Protocol):
    def standard_errors(self, kind: str) -> StandardErrors:
        """For an "asymptotic" interval, or a "walsh" one."""


@runtime_checkable
class HasBootstrap(Protocol):
    def resampled(self, resamples: int, rng: np.random.Generator) -> Orders:
        """The estimates of each bootstrap resample, along a new last axis."""


@runtime_checkable
class HasBias(Protocol):
    def bias(self, kind: str) -> Bias:
        """What an interval of this kind must allow for."""


@runtime_checkable
class HasRunningEstimate(Protocol):
    def head(self, n: int) -> Estimator:
        """The estimator on the first n rows alone, which are a design in themselves."""


@runtime_checkable
class HasRealError(Protocol):
    def real_error(self, orders: Sequence[str], outputs: Any) -> RealError | None:
        """For forecasts, where the runs tell more than the interval. `outputs` indexes them."""


@runtime_checkable
class HasDiagnostics(Protocol):
    def diagnostics(self) -> dict[str, Array]:
        """Figures about the estimation itself, one for each output."""


@runtime_checkable
class HasAccount(Protocol):
    def account(self) -> str:
        """What a method that makes choices did, in a sentence."""


def bias_of(estimator: Estimator, kind: str) -> Bias:
    return estimator.bias(kind) if isinstance(estimator, HasBias) else Bias()


def diagnostics_of(estimator: Estimator) -> dict[str, Array]:
    return estimator.diagnostics() if isinstance(estimator, HasDiagnostics) else {}


@dataclass(frozen=True, eq=False)
class Known(Estimator):
    """Estimates that are already made. `caveat` names a bias that they share."""

    values: Orders
    caveat: str = ""

    def estimates(self) -> Orders:
        return self.values

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        return {"replicates": self.caveat}

    def why_unreliable(self, kind: str) -> str:
        return self.caveat
