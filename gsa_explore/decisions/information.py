"""The expected value of perfect information, about all the inputs and about some."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from gsa_explore.core.intervals import Bounds, check_settings
from gsa_explore.core.notes import DataWarning, Note, warn
from gsa_explore.core.seeds import ESTIMATOR, Rng, seed_from, stream
from gsa_explore.decisions.regression import MOST_FEATURES, coordinates, regress
from gsa_explore.diagnostics.given_rows import Rows
from gsa_explore.diagnostics.given_tables import aligned, given_inputs, ranges_of, with_words
from gsa_explore.diagnostics.output_shapes import as_numbers
from gsa_explore.inputs.marginals import Categorical
from gsa_explore.support.arrays import Array, frozen
from gsa_explore.support.errors import SizeError, listing, one_of
from gsa_explore.support.memory import require_memory

if TYPE_CHECKING:
    import pandas as pd

FEWEST_DRAWS, FOLDS, LARGEST_GROUP, FEWEST_DECIDING = 100, 10, 8, 20
FEW_DECIDE = (
    "The value of information rests on about {runs:.0f} runs, in which another option is much "
    "better. Its intervals may then be too narrow: use a larger sample."
)


@dataclass(frozen=True, eq=False, repr=False)
class InformationValue:
    """What `value_of_information` found, in the units of the payoffs.

    Attributes
    ----------
    options : tuple of str
        The columns of the payoffs.
    expected : array
        Each option's mean payoff.
    best : str
        The option to choose if nothing more is learnt.
    evpi : float
        The expected value of perfect information: the mean gain from learning everything first.
    names : tuple of str
        The inputs, and then the groups.
    evppi : array
        The gain from learning each of `names` alone. These do not add up, and are not clipped at 0.
    evpi_interval, evppi_interval
        Each has `low` and `high`.
    level : float
        The intervals' confidence level.
    runs : int
        The rows that were used.
    warnings : tuple of Note
        Those that were issued.

    Examples
    --------
    >>> import numpy as np
    >>> import gsa_explore as gsa
    >>> x = np.random.default_rng(1).normal(size=(1000, 2))
    >>> value = gsa.value_of_information(x, {"wait": 0 * x[:, 0], "build": 1 + x[:, 0]})
    >>> value.best, value.to_frame().input.tolist()
    ('build', ['x1', 'x2', 'everything'])
    """

    options: tuple[str, ...]
    expected: Array
    best: str
    evpi: float
    evpi_interval: Bounds
    names: tuple[str, ...]
    evppi: Array
    evppi_interval: Bounds
    level: float
    runs: int
    warnings: tuple[Note, ...]

    def to_frame(self) -> "pd.DataFrame":
        """Give a row for each input and group, and a last one for learning everything.

        Returns
        -------
        DataFrame
            With the columns input, value, low and high.
        """
        import pandas as pd

        columns = {
            "input": [*self.names, "everything"],
            "value": [*self.evppi, self.evpi],
            "low": [*self.evppi_interval.low, float(self.evpi_interval.low)],
            "high": [*self.evppi_interval.high, float(self.evpi_interval.high)],
        }
        return pd.DataFrame(columns)

    def _parts(self) -> tuple[str, "pd.DataFrame"]:
        title = (
            f"The value of learning each input first, from {self.runs:,} runs, with "
            f"{100 * self.level:g}% intervals. With no more information, choose {self.best!r}."
        )
        # Four digits of the largest: the rest are noise, or rounding.
        digits = 3 - int(np.floor(np.log10(self.evpi_interval.high or 1)))
        table = self.to_frame().set_index("input").round(digits) + 0.0
        return " ".join([title, *self.warnings]), table.reset_index()

    def __repr__(self) -> str:
        title, table = self._parts()
        return f"{title}\n{table.to_string(index=False)}"

    def _repr_html_(self) -> str:
        title, table = self._parts()
        inside = f"<b>{html.escape(title)}</b>{table.to_html(index=False, border=0)}"
        return f'<div class="tex2jax_ignore mathjax_ignore">{inside}</div>'


def value_of_information(
    x: ArrayLike,
    payoffs: Any,
    *,
    names: Sequence[str] | None = None,
    groups: Mapping[str, Sequence[str]] | None = None,
    level: float = 0.95,
    rng: Rng = 0,
) -> InformationValue:
    """Estimate how much better a choice would be, on average, if an input were learnt first.

    Parameters
    ----------
    x : array or DataFrame, shape (runs, d)
        A sample of the inputs, which may be dependent. A column of words is a category.
    payoffs : array, DataFrame or dict, shape (runs, options)
        What each option pays in each run. More is better, so give costs with a minus sign.
    names : list of str, optional
        Of the inputs. By default a table's columns, or x1, x2...
    groups : dict, optional
        Maps a name to up to 8 inputs that would be learnt together. Groups may overlap.
    level : float
        Of the intervals.
    rng : int or Generator
        Sorts the runs into folds.

    Returns
    -------
    InformationValue

    References
    ----------
    Strong, M., Oakley, J. E. and Brennan, A. (2014). Estimating multiparameter partial expected
    value of perfect information from a probabilistic sensitivity analysis sample: a nonparametric
    regression approach. Medical Decision Making 34, 311-326.

    Examples
    --------
    The second input plays no part in the choice:

    >>> import numpy as np
    >>> import gsa_explore as gsa
    >>> x = np.random.default_rng(1).normal(size=(10_000, 2))
    >>> value = gsa.value_of_information(x, {"wait": 0 * x[:, 0], "build": 0.5 + x[:, 0]})
    >>> value.evppi.round(1)
    array([0.2, 0. ])
    """
    check_settings(level, None, 1000)
    if isinstance(payoffs, Mapping):
        import pandas as pd

        has_labels = any(hasattr(each, "iloc") for each in payoffs.values())
        payoffs = pd.DataFrame(payoffs)
        if not has_labels and isinstance(x, pd.DataFrame):  # so they pair up by position
            x = x.reset_index(drop=True)
    x, payoffs = aligned(x, payoffs)
    table, inputs = given_inputs(x, names, None)
    kinds = with_words(ranges_of(table, inputs, None), x).inputs.values()
    values, options = _checked_payoffs(payoffs, len(table))
    sets = _sets(inputs, groups or {})
    require_memory(4 * MOST_FEATURES * len(table), "This regression", "Use a part of the sample.")

    order = stream(seed_from(rng), ESTIMATOR).permutation(len(table))
    table, values = table[order], values[order]
    draws = _draws(table, values)
    if draws.max() + 1 < FEWEST_DRAWS:
        raise SizeError(
            f"{draws.max() + 1} independent runs are too few: the smallest that works is "
            f"{FEWEST_DRAWS}. Fit method='gp' to them, and take a sample from its surrogate."
        )
    fold = stream(seed_from(rng), ESTIMATOR, 1).permutation(draws.max() + 1)[draws] % FOLDS
    expected = values.mean(axis=0)
    gains = values - values[:, [expected.argmax()]]
    axes = [
        coordinates(column, isinstance(kind, Categorical))
        for column, kind in zip(table.T, kinds, strict=True)
    ]
    fits = (regress(np.hstack([axes[i] for i in s]), len(s), gains, fold) for s in sets.values())
    found = [_worth(gains, fit.unseen, fit.fitted, draws, level) for fit in fits]
    evpi, *ends = _worth(gains, gains, gains, draws, level)
    evppi, low, high = (frozen(np.array(each)) for each in zip(*found, strict=True))
    notes = _doubts(gains.max(axis=1))
    for note in notes:
        warn(note, note.category)
    return InformationValue(
        options=options,
        expected=frozen(expected),
        best=options[expected.argmax()],
        evpi=evpi,
        evpi_interval=Bounds(*map(np.float64, ends)),  # type: ignore[arg-type]
        names=tuple(sets),
        evppi=evppi,
        evppi_interval=Bounds(low, high),
        level=level,
        runs=len(values),
        warnings=tuple(notes),
    )


def _draws(table: Array, values: Array) -> Array:
    """A number that runs share if they stem from one draw, so that they stay in one fold.

    Such are the runs of a pick-freeze row, and the copies of a run. Copies are kept: in a
    resampled posterior they are its weights.
    """
    rows = Rows.of(table, values, np.arange(len(table)))
    if not rows.repeats:
        return rows.families
    original = np.unique(np.hstack([table, values]), axis=0, return_inverse=True)[1].ravel()
    draw_of = np.empty(original.max() + 1, int)
    draw_of[original[rows.runs]] = rows.families
    return np.asarray(draw_of[original])


def _worth(
    gains: Array, unseen: Array, fitted: Array, draws: Array, level: float
) -> tuple[float, float, float]:
    """What is gained by choosing as a fit advises; and the ends of its interval.

    A fit that has seen a run is flattered by it. One that has not loses about as much by its own
    errors. So the truth lies between the two, and their mean is nearly unbiased.
    """
    runs, means, margins = np.arange(len(gains)), [], []
    for advice in unseen, fitted:
        gained = gains[runs, advice.argmax(axis=1)]
        means.append(float(gained.mean()))
        error = np.linalg.norm(np.bincount(draws, gained - means[-1])) / len(gains)
        margins.append(float(scipy.special.ndtri((1 + level) / 2) * error))
    # Another option may be better in a corner that no run has reached.
    corner = -np.log((1 - level) / 2) * gains.std(axis=0).max() / (draws.max() + 1)
    return sum(means) / 2, min(means) - max(margins), max(means) + max(margins) + corner


def _doubts(regrets: Array) -> list[Note]:
    regrets = regrets / (regrets.max() or 1)
    deciding = regrets.sum() ** 2 / ((regrets**2).sum() or 1)
    if 0 < deciding < FEWEST_DECIDING:
        return [Note.of("decided-by-few", FEW_DECIDE, DataWarning, runs=float(deciding))]
    return []


def _checked_payoffs(payoffs: Any, runs: int) -> tuple[Array, tuple[str, ...]]:
    values = as_numbers(payoffs, "payoffs")
    if values.ndim != 2 or len(values) != runs or values.shape[1] < 2:
        raise ValueError(
            f"payoffs needs a row for each of the {runs:,} runs, and a column for each of two or "
            f"more options, but its shape is {values.shape}. An option that pays nothing is a "
            "column of zeros."
        )
    if len(bad := np.flatnonzero(~np.isfinite(values).all(axis=1))):
        raise ValueError(f"A payoff is NaN or infinite in row {listing(bad)} (counted from 0).")
    numbered = (f"option {k + 1}" for k in range(values.shape[1]))
    return values, tuple(map(str, getattr(payoffs, "columns", numbered)))


def _sets(inputs: list[str], groups: Mapping[str, Sequence[str]]) -> dict[str, list[int]]:
    sets = {name: [i] for i, name in enumerate(inputs)}
    if not isinstance(groups, Mapping):
        raise ValueError(
            "groups must map each name to a list of inputs, as in {'soil': ['a', 'b']}."
        )
    for name, members in groups.items():
        if str(name) in sets:
            raise ValueError(f"The group {name!r} has the name of an input. Give it another.")
        if isinstance(members, str) or not 1 <= len({*members}) <= LARGEST_GROUP:
            raise ValueError(f"The group {name!r} must list 1 to {LARGEST_GROUP} inputs.")
        sets[str(name)] = sorted({inputs.index(one_of("input", each, inputs)) for each in members})
    return sets
