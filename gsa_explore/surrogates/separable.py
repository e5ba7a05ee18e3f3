"""What every kept surrogate is: a sum of products of functions of one input each.

With independent inputs the mean of a product is the product of the means. So its main effects and
its indices, for any distributions, follow from sums over the values of one input at a time.
"""

import itertools
import math
from typing import Any, NamedTuple, Protocol

import numpy as np

from gsa_explore.inputs.marginals import Fixed
from gsa_explore.support.arrays import BLOCK, Array, blocks, members
from gsa_explore.support.memory import require_memory
from gsa_explore.surrogates.polynomials import MOST_ATOMS, of_distribution


class Rule(NamedTuple):
    """Stands for an input's distribution in an integral."""

    nodes: Array
    weights: Array

    @classmethod
    def of(cls, distribution: Any) -> "Rule":
        if isinstance(distribution, Fixed):
            return cls(np.array([distribution.value]), np.ones(1))
        basis = of_distribution(distribution)
        some = slice(None, None, math.ceil(len(basis.nodes) / MOST_ATOMS))
        return cls(basis.nodes[some], basis.weights[some] / basis.weights[some].sum())

    @classmethod
    def of_sample(cls, values: Array) -> "Rule":
        nodes, counts = np.unique(values, return_counts=True)
        if len(nodes) <= MOST_ATOMS:
            return cls(nodes, counts / len(values))
        slices = np.array_split(np.sort(values), MOST_ATOMS)
        sizes = np.array([len(each) for each in slices])
        return cls(np.array([each.mean() for each in slices]), sizes / len(values))

    def quantiles(self, u: Array) -> Array:
        return np.asarray(self.nodes[np.searchsorted(np.cumsum(self.weights)[:-1], u)])


class Separable(Protocol):
    """constant + Σ amplitude × Π factor, fitted to an output with mean 0 and variance 1."""

    @property
    def constant(self) -> float: ...

    @property
    def amplitudes(self) -> Array: ...

    @property
    def cv_error(self) -> float: ...

    def factors(self, i: int, values: Array) -> Array:
        """Input i's factor in each product, `(values, products)`."""

    def error(self, x: Array) -> Array: ...

    def effect_error(self, i: int, values: Array, rules: list[Rule]) -> Array: ...


def predicted(fit: Separable, x: Array) -> Array:
    y = np.empty(len(x))
    for rows in blocks(len(x), BLOCK // len(fit.amplitudes)):
        products = math.prod(map(fit.factors, itertools.count(), x[rows].T))
        y[rows] = (products @ fit.amplitudes).real + fit.constant
    return y


def main_effect(fit: Separable, i: int, values: Array, rules: list[Rule]) -> Array:
    """The mean output when input i has these values."""
    means = (weights @ fit.factors(j, nodes) for j, (nodes, weights) in enumerate(rules) if j != i)
    return np.asarray(
        (fit.factors(i, values) @ (fit.amplitudes * math.prod(means))).real + fit.constant
    )


class _Moments(NamedTuple):
    """Of the products' factors in some inputs."""

    means: Any
    covariances: Any

    @property
    def squares(self) -> Any:
        return self.covariances + np.outer(np.conj(self.means), self.means)

    def times(self, other: "_Moments") -> "_Moments":
        """For the inputs of both. With no subtraction, so that no digits are lost."""
        apart = np.outer(np.conj(self.means), self.means)
        covariances = self.covariances * other.squares + apart * other.covariances
        return _Moments(self.means * other.means, covariances)


def variances(
    fit: Separable, amplitudes: Array, rules: list[Rule], group_of_input: Array, with_pairs: bool
) -> tuple[Array, dict[str, Array]]:
    """The whole variance, and its parts by order, for each column of `amplitudes`."""
    member, nothing = members(group_of_input), _Moments(1, 0)
    require_memory(4 * (len(member) + 2) * len(amplitudes) ** 2, "These indices", "Group inputs.")

    def of_inputs(chosen: Array) -> _Moments:
        found = nothing
        for i in np.flatnonzero(chosen).tolist():
            factors, weights = fit.factors(i, rules[i].nodes), rules[i].weights
            centred = factors - weights @ factors
            found = found.times(_Moments(weights @ factors, centred.conj().T * weights @ centred))
        return found

    amplitudes = amplitudes * np.reshape(of_inputs(group_of_input < 0).means, (-1, 1))  # fixed ones
    groups = [of_inputs(each) for each in member]
    means = np.array([each.means for each in groups])

    def variance(covariances: Array, *varying: int) -> Array:
        """With every other group averaged out; or with none, if none is named."""
        held = amplitudes * np.delete(means, varying, 0).prod(0)[:, None] if varying else amplitudes
        return np.asarray((held.conj() * (covariances @ held)).sum(axis=0).real)

    later = [*itertools.accumulate((g.squares for g in groups[:0:-1]), np.multiply, initial=1)]
    earlier, totals = nothing, []
    for group in groups:
        totals.append(variance(earlier.squares * group.covariances * later.pop()))
        earlier = earlier.times(group)
    parts = {"first": [variance(g.covariances, i) for i, g in enumerate(groups)], "total": totals}
    if with_pairs:
        both = itertools.combinations(enumerate(groups), 2)
        parts["second"] = [variance(a.covariances * b.covariances, i, j) for (i, a), (j, b) in both]
    shape = -1, amplitudes.shape[1]
    return variance(earlier.covariances), {o: np.reshape(p, shape) for o, p in parts.items()}
