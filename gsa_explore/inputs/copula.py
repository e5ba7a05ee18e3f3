"""A Gaussian copula: inputs move together because their normal scores are correlated.

An input's normal score is the standard normal value that has the same probability below it.
"""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from gsa_explore.inputs.marginals import MARGIN, Fixed, Seed
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import finite_number, listing, one_of

Pairs = dict[tuple[str, str], float]

MOST_CORRELATED = 1000
SINGULAR = 1e-9  # an eigenvalue this small is 0, give or take rounding
EXAMPLE = "{('depth', 'width'): 0.5}"


@dataclass(frozen=True, eq=False)
class Copula:
    """`pairs` holds each correlation that is not 0, in the order of `names`."""

    names: tuple[str, ...]
    pairs: Pairs

    @functools.cached_property
    def columns(self) -> Array:
        """The inputs that have a correlation."""
        paired = {name for pair in self.pairs for name in pair}
        return np.flatnonzero([name in paired for name in self.names])

    @functools.cached_property
    def matrix(self) -> Array:
        """The correlations among `columns`."""
        place = {self.names[column]: k for k, column in enumerate(self.columns)}
        matrix = np.eye(len(place))
        for (one, other), value in self.pairs.items():
            matrix[place[one], place[other]] = matrix[place[other], place[one]] = value
        return matrix

    @functools.cached_property
    def _factor(self) -> Array:
        return np.linalg.cholesky(self.matrix)

    def scores(self, u: Array) -> Array:
        """The correlated normal scores of `columns`, from independent probabilities `(..., d)`."""
        independent = scipy.special.ndtri(np.clip(u[..., self.columns], MARGIN, 1 - MARGIN))
        # Not @, whose last digit depends on how many rows there are.
        return np.asarray(np.einsum("...j,ij->...i", independent.copy(), self._factor))

    def partners(self, name: str) -> str:
        """For the preview, in the words that a table of inputs takes."""
        found = [(pair, value) for pair, value in self.pairs.items() if name in pair]
        return "; ".join(f"{value:g} with {pair[pair[0] == name]}" for pair, value in found)


def checked_copula(given: Any, inputs: Mapping[str, Any]) -> Copula:
    """From a mapping of pairs, or a matrix: in the order of the inputs, or labelled by pandas."""
    position = {name: k for k, name in enumerate(inputs)}
    pairs: Pairs = {}
    for pair, value in (given if isinstance(given, Mapping) else _entries(given, inputs)).items():
        if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
            raise ValueError(f"A correlation joins two inputs, as in {EXAMPLE}, not {pair!r}.")
        known = (one_of("input in correlation", name, position) for name in pair)
        one, other = sorted(known, key=position.__getitem__)
        what = f"The correlation of {one!r} and {other!r}"
        if abs(value := finite_number(what, value)) >= 1:
            raise ValueError(
                f"{what} must lie strictly between -1 and 1, not {value:g}. If one input fixes "
                "the other, keep one, and work out the other in the model."
            )
        if pairs.setdefault((one, other), value) != value:
            raise ValueError(f"{what} is given twice: {pairs[one, other]:g} and {value:g}.")
        for name in pair:
            if value and isinstance(inputs[name], Fixed | Seed):
                raise ValueError(f"{what} must be 0, since {name!r} is {inputs[name]!r}.")
    ordered = sorted(pairs, key=lambda pair: [position[name] for name in pair])
    copula = Copula(tuple(inputs), {pair: pairs[pair] for pair in ordered if pairs[pair]})
    if copula.pairs:
        _check_possible(copula)
    return copula


def _entries(given: Any, inputs: Mapping[str, Any]) -> Pairs:
    names = list(getattr(given, "columns", inputs))
    try:
        is_labelled = hasattr(given, "columns") and {*given.index} == {*names}
        matrix = np.array(given.loc[names] if is_labelled else given, dtype=float)
    except (TypeError, ValueError):
        matrix = np.array([])
    if matrix.shape != (len(names), len(names)):
        raise ValueError(
            f"correlation must map pairs of inputs to numbers, as in {EXAMPLE}, or be a matrix "
            f"with a row and a column for each of {listing(names)}."
        )
    is_symmetric = np.allclose(matrix, matrix.T, rtol=0, atol=1e-9, equal_nan=True)
    if not is_symmetric or not np.allclose(matrix.diagonal(), 1, rtol=0, atol=1e-9):
        raise ValueError("A matrix of correlations must be symmetric, with 1 on its diagonal.")
    return {(names[i], names[j]): float(matrix[i, j]) for i, j in np.argwhere(np.triu(matrix, 1))}


def _check_possible(copula: Copula) -> None:
    if (count := len(copula.columns)) > MOST_CORRELATED:
        raise ValueError(f"{count:,} inputs are correlated; the limit is {MOST_CORRELATED:,}.")
    values, vectors = np.linalg.eigh(copula.matrix)
    if values[0] < SINGULAR:
        weights = abs(vectors[:, 0])
        involved = [repr(copula.names[k]) for k in copula.columns[weights > weights.max() / 10]]
        raise ValueError(
            f"The correlations among {listing(involved)} cannot all hold: their matrix is not "
            "positive definite. A pair that is not listed has correlation 0, and two inputs that "
            "both follow a third closely must follow each other too."
        )
