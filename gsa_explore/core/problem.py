"""The uncertain inputs of a model."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy

from gsa_explore.core.notes import DesignWarning, warn
from gsa_explore.inputs import families, marginals, preview
from gsa_explore.inputs.copula import Pairs, checked_copula
from gsa_explore.inputs.names import checked_groups, checked_name, checked_texts
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing, suggestion

if TYPE_CHECKING:
    import pandas as pd


class Problem:
    """The uncertain inputs of a model, each with a name and a distribution.

    Parameters
    ----------
    inputs : dict
        Maps each name to a `(low, high)` pair (uniform), a SciPy distribution (frozen, new-style or
        discrete), a `Categorical`, a `Seed`, or a number to hold it at. A fixed input is a column
        of `x`, but costs no runs and gets no index.
    groups : dict, optional
        Maps a group's name to the names of its inputs. A group gets one index, and an input in no
        group stands alone.
    units, descriptions : dict, optional
        Text by input name, for the preview and the report.
    correlation : dict or matrix, optional
        Of the inputs' normal scores, as in `{("depth", "width"): 0.5}`. By default the inputs are
        independent.

    Examples
    --------
    >>> from scipy import stats
    >>> import gsa_explore as gsa
    >>> problem = gsa.Problem({"depth": (100, 500), "rain": stats.norm(loc=8, scale=2)})
    >>> problem.names
    ('depth', 'rain')
    >>> problem.transform([[0.5, 0.5], [0.25, 0.975]]).round(1)
    array([[300. ,   8. ],
           [200. ,  11.9]])
    """

    def __init__(
        self,
        inputs: Mapping[str, Any],
        *,
        groups: Mapping[str, Sequence[str]] | None = None,
        units: Mapping[str, str] | None = None,
        descriptions: Mapping[str, str] | None = None,
        correlation: Any = None,
    ):
        if not isinstance(inputs, Mapping) or not inputs:
            raise ValueError(
                "inputs must map at least one name to a distribution, as in {'depth': (100, 500)}."
            )
        self._inputs = {
            checked_name(name): marginals.checked_distribution(name, given)
            for name, given in inputs.items()
        }
        fixed = self.fixed
        if len(fixed) == len(self._inputs):
            raise ValueError(f"Every input is fixed ({listing(self.names)}): one must vary.")
        self._groups: dict[str, tuple[str, ...]] = {}
        for label, members in checked_groups(self.names, {} if groups is None else groups).items():
            if varying := tuple(name for name in members if name not in fixed):
                self._groups[label] = varying
        self.copula = checked_copula({} if correlation is None else correlation, self._inputs)
        self._units = checked_texts("units", units, self.names)
        self._descriptions = checked_texts("descriptions", descriptions, self.names)
        self.wordings: dict[str, str] = {}  # of distributions that were given by name

    @classmethod
    def from_named(
        cls,
        inputs: Mapping[str, tuple[str, Mapping[str, Any]]],
        *,
        groups: Mapping[str, Sequence[str]] | None = None,
        units: Mapping[str, str] | None = None,
        descriptions: Mapping[str, str] | None = None,
        correlation: Any = None,
    ) -> "Problem":
        """Make a problem from the names of distributions that files use.

        Parameters
        ----------
        inputs : dict
            Maps each name to the name of its distribution and a dict of parameters.
        groups, units, descriptions, correlation : optional
            As for `Problem`.

        Returns
        -------
        Problem

        Examples
        --------
        >>> import gsa_explore as gsa
        >>> gsa.Problem.from_named({"load": ("normal", {"mean": 10, "sd": 2})})
        Problem(load: normal(mean=10, sd=2))
        """
        made = {name: families.distribution(name, *given) for name, given in inputs.items()}
        problem = cls(
            made, groups=groups, units=units, descriptions=descriptions, correlation=correlation
        )
        problem.wordings = {
            name: families.wording(name, *inputs[name]) for name in problem.varying.names
        }
        return problem

    @classmethod
    def from_salib(cls, problem: Mapping[str, Any]) -> "Problem":
        """Make a problem from SALib's description of one.

        Parameters
        ----------
        problem : dict
            With "names" and "bounds", and optionally "dists" and "groups".

        Returns
        -------
        Problem

        Examples
        --------
        >>> import gsa_explore as gsa
        >>> gsa.Problem.from_salib({"names": ["a", "b"], "bounds": [[0, 1], [2, 5]]})
        Problem(a: uniform(low=0, high=1), b: uniform(low=2, high=5))
        """
        inputs, groups = families.from_salib(problem)
        for key in (key for key in problem if key not in families.SALIB_KEYS):
            guess = suggestion(key, families.SALIB_KEYS)
            warn(f"The SALib problem's key {key!r} was ignored.{guess}", DesignWarning)
        return cls.from_named(inputs, groups=groups)

    def to_salib(self) -> dict[str, Any]:
        """Describe this problem to SALib. What it has no way to say is refused.

        Returns
        -------
        dict
            With "num_vars", "names", "bounds", "dists", and "groups" if there are any.

        Examples
        --------
        >>> import gsa_explore as gsa
        >>> gsa.Problem({"a": (0, 1)}).to_salib()
        {'num_vars': 1, 'names': ['a'], 'bounds': [[0.0, 1.0]], 'dists': ['unif']}
        """
        if self.correlation:
            raise ValueError("SALib has no correlations: it would take the inputs for independent.")
        if self.fixed:
            raise ValueError(
                f"SALib has no fixed inputs, such as {listing([*self.fixed])}. Describe "
                "problem.varying, and put their values in yourself."
            )
        found = [families.to_salib(name, each) for name, each in self._inputs.items()]
        problem = {
            "num_vars": len(found),
            "names": list(self.names),
            "bounds": [[float(each) for each in bounds] for _, bounds in found],
            "dists": [family for family, _ in found],
        }
        if tuple(self._groups) != self.names:
            problem["groups"] = [list(self._groups)[k] for k in self.group_of_input]
        return problem

    @property
    def names(self) -> tuple[str, ...]:
        """The inputs, in the order of the columns of `x`."""
        return tuple(self._inputs)

    @property
    def inputs(self) -> Mapping[str, Any]:
        """Each input's distribution, by name."""
        return MappingProxyType(self._inputs)

    @property
    def groups(self) -> Mapping[str, tuple[str, ...]]:
        """What gets an index (groups and lone inputs), in order of first appearance in `names`."""
        return MappingProxyType(self._groups)

    @property
    def fixed(self) -> Mapping[str, float]:
        """The inputs that are held at one value. They are columns of `x`, but get no index."""
        held = {n: each for n, each in self._inputs.items() if isinstance(each, marginals.Fixed)}
        return {name: each.value for name, each in held.items()}

    @property
    def varying(self) -> "Problem":
        """This problem without its fixed inputs."""
        if not (fixed := self.fixed):
            return self
        inputs = {name: each for name, each in self._inputs.items() if name not in fixed}
        return Problem(inputs, groups=self._groups, correlation=self.correlation)

    @property
    def seeds(self) -> tuple[str, ...]:
        """The inputs that are a `Seed`."""
        return tuple(n for n, each in self._inputs.items() if isinstance(each, marginals.Seed))

    @property
    def correlation(self) -> Mapping[tuple[str, str], float]:
        """Of the normal scores, for each pair of inputs that has one."""
        return MappingProxyType(self.copula.pairs)

    @property
    def correlation_between_groups(self) -> Pairs:
        """The part of `correlation` that makes what gets an index dependent."""
        group = dict(zip(self._inputs, self.group_of_input, strict=True))
        return {(a, b): value for (a, b), value in self.correlation.items() if group[a] != group[b]}

    @property
    def units(self) -> Mapping[str, str]:
        """Each input's unit, by name, where one was given."""
        return MappingProxyType(self._units)

    @property
    def descriptions(self) -> Mapping[str, str]:
        """Each input's description, by name, where one was given."""
        return MappingProxyType(self._descriptions)

    @property
    def group_of_input(self) -> Array:
        """For each column of `x`, the position of its group; -1 if it is fixed."""
        position = {name: k for k, group in enumerate(self._groups.values()) for name in group}
        return np.array([position.get(name, -1) for name in self._inputs])

    def transform(self, u: Array) -> Array:
        """Turn independent probabilities into values of the inputs, with their correlations.

        Parameters
        ----------
        u : array, shape (..., d)
            Numbers between 0 and 1, with a column for each input.

        Returns
        -------
        array
            Of the same shape, in the inputs' own units.
        """
        x = self._copy_of(u)
        if self.correlation:
            x[..., self.copula.columns] = scipy.special.ndtr(self.copula.scores(x))
        return self._to_values(x)

    def quantiles(self, u: Array) -> Array:
        """Give each input's own quantiles, whatever the correlations.

        Parameters
        ----------
        u : array, shape (..., d)
            Probabilities, with a column for each input.

        Returns
        -------
        array
            Of the same shape.
        """
        return self._to_values(self._copy_of(u))

    def _copy_of(self, u: Array) -> Array:
        if np.shape(u)[-1:] != (len(self._inputs),):
            raise ValueError(f"Expected {len(self._inputs)} columns, but got shape {np.shape(u)}.")
        return np.array(u, dtype=float, order="F")

    def _to_values(self, x: Array) -> Array:
        np.clip(x, marginals.MARGIN, 1 - marginals.MARGIN, out=x)
        for column, distribution in enumerate(self._inputs.values()):
            x[..., column] = marginals.quantile_of(distribution)(x[..., column])
        return x

    def to_frame(self) -> "pd.DataFrame":
        """Preview the inputs. Check it: libraries disagree on what parameters mean.

        Returns
        -------
        DataFrame
            Each input's distribution, mean, standard deviation and quantiles.
        """
        return preview.table(self)

    def __repr__(self) -> str:
        return preview.text(self)

    def _repr_html_(self) -> str:
        table = self.to_frame().to_html(index=False, float_format="{:.4g}".format, max_rows=30)
        return f'<div class="tex2jax_ignore mathjax_ignore">{table}</div>'
