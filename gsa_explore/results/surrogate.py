"""The fitted stand-in for a model, in the inputs' and the outputs' own units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy

from gsa_explore.core.indices import Indices, for_users
from gsa_explore.core.intervals import check_settings
from gsa_explore.core.notes import DataWarning, MethodWarning, Note, warn
from gsa_explore.core.problem import Problem
from gsa_explore.core.samplers import latin_hypercube
from gsa_explore.diagnostics.given_tables import with_categories
from gsa_explore.diagnostics.output_shapes import as_numbers
from gsa_explore.inputs.marginals import Categorical, Fixed
from gsa_explore.inputs.shapes import is_discrete
from gsa_explore.methods.assisted.fitted import Fitted
from gsa_explore.methods.assisted.tuning import POOR_FIT
from gsa_explore.support.arrays import BLOCK, Array, blocks
from gsa_explore.support.errors import listing, one_of, quoted
from gsa_explore.surrogates.separable import Rule, Separable, main_effect, predicted, variances

if TYPE_CHECKING:
    import pandas as pd

CURVE_POINTS, MOST_OUTSIDE = 41, 0.01
OUTSIDE = (
    "{what} of {inputs} {verb} outside the range that the surrogate was fitted on, {low:.4g} to "
    "{high:.4g}. Nothing is known of the model there, and the stated error does not hold."
)
TOO_ROUGH = (
    "For these inputs, the surrogate's own error is {share:.0%} of the variance that is left in "
    "{outputs}, so its indices are rough. Run the model where the inputs now lie."
)


class NoSurrogate(ValueError, AttributeError):
    """An AttributeError too, so that `hasattr` can ask."""


@dataclass(frozen=True, eq=False, repr=False)
class Surrogate:
    """A cheap stand-in for the model, fitted to a result's runs: `result.surrogate`.

    Call it as `surrogate(x)`, on an `(n, d)` array, one row, or a table or dict with the inputs'
    names. With `error=True` it also returns the standard deviation of the model about each
    prediction: a Gaussian process's own, or a chaos's cross-validated one, raised where fits to
    parts of the runs disagree.

    Attributes
    ----------
    names, outputs : tuple of str
        Of its inputs, and of its outputs.
    ranges : dict
        For each input, the `(low, high)` that it was fitted on. Beyond those it warns.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> problem = gsa.Problem({"a": (0, 1), "b": (0, 1)})
    >>> surrogate = gsa.analyze(lambda a, b: a + 2 * b, problem, "gp", budget=20, rng=1).surrogate
    >>> surrogate([[0.5, 0.25]]).round(2)
    array([1.])
    >>> surrogate.indices({"b": (0.25, 0.75)}).first_order.round(2)
    array([0.5, 0.5])
    """

    described: Problem  # for given runs that came with none, only their ranges and labels
    outputs: tuple[str, ...]
    ranges: Mapping[str, tuple[float, float]]
    rules: list[Rule]  # of the inputs that vary
    fits: list[Separable | None]
    mean: Array
    sd: Array  # 0 if the output is constant
    is_single: bool

    @property
    def names(self) -> tuple[str, ...]:
        """The inputs, in the order of the columns that it takes."""
        return self.described.names

    def __call__(self, x: Any, *, error: bool = False) -> Any:
        rows, is_one_row = self._rows(x)
        columns = dict(zip(self.names, rows.T, strict=True))
        for name, values in columns.items():
            if count := int(self._is_outside(name, values).sum()):
                self._warn_outside(name, f"{count:,} of {len(values):,} values", "lie")
        rows = np.column_stack([columns[name] for name in self.described.varying.names])
        found = np.zeros((1 + bool(error), len(rows), len(self.fits)))
        for m, fit in enumerate(self.fits):
            if fit is None:
                found[..., m] = np.nan if self.sd[m] else 0
                continue
            found[0, :, m] = predicted(fit, rows)
            for some in blocks(len(rows) if error else 0, BLOCK // len(fit.amplitudes)):
                found[1, some, m] = fit.error(rows[some])
        found *= self.sd
        found[0] += self.mean
        if self.is_single:
            found = found[..., 0]
        if is_one_row:
            found = found[:, 0]
        return tuple(found) if error else found[0]

    def indices(self, problem: Problem | Mapping[str, Any] | None = None) -> Indices:
        """Give the surrogate's exact indices for other distributions, with no new run.

        Parameters
        ----------
        problem : Problem or dict, optional
            The same inputs, independent, with any distributions and groups. Or a dict of just those
            that change. A number, or in a dict a label, holds an input fixed.

        Returns
        -------
        Indices
            With the `variance` that would be left. They have no intervals: there is a warning if
            the surrogate's error is over a tenth of that variance.
        """
        problem, rules = self._asked(problem)
        group = dict(zip(problem.names, problem.group_of_input, strict=True))
        group_of_input = np.array([group[name] for name in self.described.varying.names])
        u = latin_hypercube(256, len(rules), np.random.default_rng(0))
        x = np.column_stack([rule.quantiles(c) for rule, c in zip(rules, u.T, strict=True)])
        d, m = len(problem.groups), len(self.fits)
        sizes = {"first": d, "second": d * (d - 1) // 2, "total": d}
        orders = {order: np.full((size, m), np.nan) for order, size in sizes.items()}
        variance, error = np.where(self.sd > 0, np.nan, 0), np.zeros(m)
        for k, fit in enumerate(self.fits):
            if fit is not None:
                (whole,), parts = variances(
                    fit, fit.amplitudes[:, None], rules, group_of_input, True
                )
                for order, part in parts.items():
                    orders[order][:, k] = part[:, 0] / whole if whole > 1e-20 else np.nan
                variance[k], error[k] = whole, np.mean(fit.error(x) ** 2) / max(whole, 1e-20)
        if (error > POOR_FIT).any():
            rough = np.array(self.outputs)[error > POOR_FIT]
            note = Note.of("poor-fit", TOO_ROUGH, MethodWarning, rough, share=float(error.max()))
            warn(note, note.category)
        variance = variance.clip(min=0) * self.sd**2
        return Indices(
            names=tuple(problem.groups),
            variance=float(variance[0]) if self.is_single else variance,
            **for_users(orders, self.is_single),
        )

    def main_effect(self, name: str, output: str | int = 0, level: float = 0.95) -> "pd.DataFrame":
        """Give the mean output at each value of one input, with a band.

        Parameters
        ----------
        name : str
            The input.
        output : str or int
            By name or position.
        level : float
            Of the band, at each value by itself.

        Returns
        -------
        DataFrame
            With the columns value, mean, low and high. A category's value is its position.
        """
        import pandas as pd

        check_settings(level, None, 1000)
        names = self.described.varying.names
        i = names.index(one_of("input", name, names))
        is_position = isinstance(output, int | np.integer) and 0 <= output < len(self.outputs)
        m = (
            int(output)
            if is_position
            else self.outputs.index(one_of("output", output, self.outputs))
        )
        values = self.rules[i].nodes
        if len(values) > CURVE_POINTS and not is_discrete(self.described.inputs[name]):
            ends = self.rules[i].quantiles(np.array([0.002, 0.998]))
            values = np.linspace(ends[0], ends[1], CURVE_POINTS)
        mean = half = np.full(len(values), np.nan if self.sd[m] else 0)
        if (fit := self.fits[m]) is not None:
            mean = main_effect(fit, i, values, self.rules)
            half = scipy.special.ndtri((1 + level) / 2) * fit.effect_error(i, values, self.rules)
        curves = self.mean[m] + self.sd[m] * np.array([mean, mean - half, mean + half])
        return pd.DataFrame(
            dict(zip(("value", "mean", "low", "high"), (values, *curves), strict=True))
        )

    def _rows(self, x: Any) -> tuple[Array, bool]:
        """With a column for each of `names`; and whether it was a single row."""
        is_one_row, fixed = False, self.described.fixed
        if hasattr(x, "keys") and any(isinstance(key, str) for key in x.keys()):  # noqa: SIM118
            import pandas as pd

            if missing := [name for name in self.described.varying.names if name not in x]:
                raise ValueError(f"x lacks {quoted(missing)}. The inputs are {quoted(self.names)}.")
            given = {name: x[name] if name in x else fixed[name] for name in self.names}
            is_one_row = not any(map(np.ndim, given.values()))
            table = pd.DataFrame(given, index=[0] if is_one_row else None)
            x = with_categories(table, self.described)
        rows = as_numbers(x, "x")
        if rows.ndim not in (1, 2) or rows.shape[-1] != len(self.names):
            raise ValueError(
                f"x needs a column for each of {listing(self.names)}, but its shape is "
                f"{rows.shape}."
            )
        if not np.isfinite(rows).all():
            raise ValueError("x holds NaN or infinity.")
        return np.atleast_2d(rows), is_one_row or rows.ndim == 1

    def _asked(self, problem: Problem | Mapping[str, Any] | None) -> tuple[Problem, list[Rule]]:
        old = self.described
        if isinstance(problem, Problem):
            changes = dict(problem.inputs)
        elif problem is None or isinstance(problem, Mapping):
            changes = {
                one_of("input", name, old.names): self._position(name, each)
                if isinstance(each, str)
                else each
                for name, each in (problem or {}).items()
            }
            problem = Problem({**old.inputs, **changes}, groups=_real_groups(old))
        else:
            raise ValueError(
                f"Expected a Problem, or a dict of inputs, not {type(problem).__name__}."
            )
        if not {*old.varying.names} <= {*problem.names} <= {*old.names}:
            raise ValueError(f"The surrogate's inputs are {old.names}, not {problem.names}.")
        if problem.correlation:
            raise ValueError(
                "These exact indices need independent inputs. For correlated ones, use "
                "analyze(result.surrogate, problem, 'kucherenko', ...)."
            )
        if held := [name for name in old.fixed if name in problem.varying.names]:
            raise ValueError(f"Every run held {quoted(held)} fixed, so its effect is not known.")
        rules = dict(zip(old.varying.names, self.rules, strict=True))
        for name in changes:
            rule = Rule.of(each := problem.inputs[name])
            if _has_words(old.inputs[name]) and not isinstance(each, Categorical | Fixed):
                raise ValueError(
                    f"{name!r} is a category: give a Categorical of its labels, or one."
                )
            if _has_words(each):
                positions = [self._position(name, each.labels[int(k)]) for k in rule.nodes]
                rule = Rule(np.array(positions), rule.weights)
            if (share := rule.weights[self._is_outside(name, rule.nodes)].sum()) > MOST_OUTSIDE:
                self._warn_outside(name, f"{share:.0%} of the distribution", "lies")
            rules[name] = rule
        return problem, [rules[name] for name in old.varying.names]

    def _position(self, name: str, label: Any) -> float:
        labels = [str(each) for each in getattr(self.described.inputs[name], "labels", ())]
        return float(labels.index(one_of(f"category of {name!r}:", str(label), labels)))

    def _is_outside(self, name: str, values: Array) -> Array:
        low, high = self.ranges[name]
        slack = 1e-9 * max(high - low, abs(high))
        is_between = values % 1 != 0 if _has_words(self.described.inputs[name]) else False
        return np.asarray((values < low - slack) | (values > high + slack) | is_between)

    def _warn_outside(self, name: str, what: str, verb: str) -> None:
        low, high = self.ranges[name]
        facts = {"what": what, "verb": verb, "low": low, "high": high}
        note = Note.of("outside-range", OUTSIDE, DataWarning, (), [name], **facts)
        warn(note, note.category)

    def __repr__(self) -> str:
        errors = [fit.cv_error for fit in self.fits if fit is not None] or [np.nan]
        return (
            f"Surrogate of {listing(self.outputs, 5)}, from {listing(self.names)}. Its cross-"
            f"validated error is at most {max(errors):.2g} of the variance."
        )


def surrogate_of(fitted: Fitted, problem: Problem, is_single: bool) -> Surrogate:
    plan, outputs = fitted.plan, fitted.outputs
    x = (
        plan.x[: fitted.n]
        if outputs.kept is None
        else plan.x[: fitted.n][outputs.kept[0, : fitted.n]]
    )
    # A random sample stops short of the ends of its range by a few times 1/n of it.
    margin = 5 / len(x) * np.ptp(x, axis=0)
    ends = np.array([x.min(axis=0) - margin, x.max(axis=0) + margin])
    if plan.has_distributions:
        u = np.repeat([[0], [1], [1e-6], [1 - 1e-6]], x.shape[1], axis=1)
        whole, most = np.split(plan.problem.quantiles(u), 2)
        stated = np.where(
            abs(whole - most) < np.ptp(most, axis=0) / 20, whole, most
        )  # no long tail
        widest = np.sort([*stated, x.min(axis=0), x.max(axis=0)], axis=0)[[0, -1]]
        is_covered = not outputs.doubts and outputs.kept is None
        ends = widest if is_covered else ends.clip(*widest)
    ranges = {name: (value, value) for name, value in problem.fixed.items()}
    ranges |= dict(zip(plan.problem.names, map(tuple, ends.T.tolist()), strict=True))
    fits = [fitted.kept(m) for m in range(len(outputs.names))]
    sd = np.where(outputs.constant, 0, outputs.sd)
    return Surrogate(
        problem, outputs.names, ranges, fitted.rules, fits, outputs.mean, sd, is_single
    )


def _has_words(distribution: Any) -> bool:
    return isinstance(distribution, Categorical) and not distribution.is_numeric


def _real_groups(problem: Problem) -> dict[str, tuple[str, ...]]:
    return {name: members for name, members in problem.groups.items() if members != (name,)}
