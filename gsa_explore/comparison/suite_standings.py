"""What a race over many problems found, and the rankings that follow."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from gsa_explore.comparison.cells import Cell, Cells, Facts, Key, Settings
from gsa_explore.comparison.scores import AVERAGES, SCORES, ends, resampled
from gsa_explore.core.indices import ORDERS, in_words, labels
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import counted, listing, one_of

if TYPE_CHECKING:
    import pandas as pd

FEWEST_STUDIES = 10  # the bootstrap of fewer cannot tell any two methods apart
TAIL = 0.025
NOT_RUN = Cell(failure="It has not been run.")
INPUT_STEPS = (3, 6, 12, 25, 50, 100, 200, 500)


@dataclass(frozen=True, eq=False, repr=False)
class Standings:
    """What `compare_suite` found. A study is one repeat of one method on one problem.

    Attributes
    ----------
    methods : dict
        Each label, with the name of its method.
    problems : dict
        Each problem's name, with its `names` and `exact` indices.
    budgets : tuple of int
        Smallest first.
    settings : named tuple
        `seed`, `repeats`, `level`, `kind` and `resamples`.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> suite = gsa.models.suite("puy", count=20)
    >>> race = gsa.compare_suite(suite, ["homma-saltelli", "saltelli"], budgets=[1000], rng=1)
    >>> race.ranking("total", by="mae")[["method", "rank"]].to_numpy().tolist()
    [['saltelli', 1], ['homma-saltelli', 2]]
    """

    methods: Mapping[str, str]
    problems: Mapping[str, Facts]
    budgets: tuple[int, ...]
    settings: Settings
    cells: Cells
    _scored: dict[tuple[Key, str, str], Array] = field(default_factory=dict)

    @property
    def quantities(self) -> tuple[str, ...]:
        """The orders, and then the measures, that any of the methods gives."""
        given = dict.fromkeys(name for cell in self.cells.values() for name in cell.estimates)
        return (*(o for o in ORDERS if o in given), *sorted(given.keys() - {*ORDERS}))

    @property
    def failures(self) -> "pd.DataFrame":
        """A row for each method, problem and budget that gave no result, with the reason."""
        import pandas as pd

        rows = [(*key, cell.failure) for key, cell in self._each() if cell.failure]
        return pd.DataFrame(rows, columns=[*Key._fields, "reason"])

    def to_frame(self) -> "pd.DataFrame":
        """Give one row for each estimate.

        Returns
        -------
        DataFrame
            With the `runs` really used, the interval's `low` and `high`, and the `exact` index.
        """
        import pandas as pd

        heads, parts = [], []
        for key, cell in self._each():
            facts = self.problems[key.problem]
            for order, estimates in cell.estimates.items():
                heads.append((*key, len(facts.names), cell.runs, order))
                part = (
                    np.arange(len(estimates))[:, None],
                    np.array(labels(order, facts.names), dtype=object),
                    estimates,
                    *(each.get(order, np.nan) for each in (cell.low, cell.high, facts.exact)),
                )
                parts.append([column.ravel() for column in np.broadcast_arrays(*part)])
        table = pd.DataFrame(heads, columns=[*Key._fields, "inputs", "runs", "order"])
        table = table.loc[table.index.repeat([len(part[0]) for part in parts])]
        names = "repeat", "input", "estimate", "low", "high", "exact"
        columns = {
            name: np.concatenate([np.empty(0, int), *(p[k] for p in parts)])
            for k, name in enumerate(names)
        }
        return table.reset_index(drop=True).assign(**columns)

    def scores(self, order: str = "total") -> "pd.DataFrame":
        """Give one row for each study, with its scores.

        Parameters
        ----------
        order : str
            "first", "second", "total", or the name of a measure.

        Returns
        -------
        DataFrame
            A failed study has the worst of each score. `seconds` is the time of one study.
        """
        import pandas as pd

        methods, problems = self._giving(order), self._knowing(order)
        rows = [
            (*key, len(self.problems[key.problem].names), cell.runs, repeat, *found, cell.seconds)
            for key, cell in self._each()
            if key.method in methods and key.problem in problems
            for repeat, found in enumerate(
                zip(*(self._score(key, order, by) for by in SCORES), strict=True)
            )
        ]
        return pd.DataFrame(
            rows, columns=[*Key._fields, "inputs", "runs", "repeat", *SCORES, "seconds"]
        )

    def ranking(
        self,
        order: str = "total",
        by: str = "mae",
        budget: int | None = None,
        *,
        average: str | None = None,
    ) -> "pd.DataFrame":
        """Rank the methods at one budget, best first, and say which of them are tied.

        Parameters
        ----------
        order : str
            "first", "second", "total", or the name of a measure.
        by : str
            Each study's score: "mae" or "rmse" for its errors; "kendall" or "savage" for how it
            ranks the inputs; "coverage" for its intervals, which is best nearest their level.
        budget : int, optional
            By default the largest.
        average : str, optional
            Over the studies: "median" or "mean". By default the median, but the mean of coverage.

        Returns
        -------
        DataFrame
            The score has a 95% interval, `low` to `high`. `behind` is how much worse it is than
            the first row's, on the same problems, with an interval that allows for the number of
            rivals. `tied_with` lists the methods that such an interval cannot tell from it, and
            `rank` is 1 more than the number that are surely better, and never less than the rank
            above. `failed` counts the studies with no result, which get the worst score. `runs` is
            the mean that the others spent.
        """
        return self._ranked(order, by, self._budget(budget), average)[0]

    def _ranked(
        self, order: str, by: str, budget: int, average: str | None
    ) -> tuple["pd.DataFrame", Array]:
        """The ranking, and which of its rows are tied."""
        import pandas as pd

        scores = self.by_problem(order, by, budget)
        draws = np.array([self._averages(each, by, average) for each in scores.values()])
        losses = abs(draws - self._best(by))
        # The label settles an exact tie, so that the order of the methods plays no part.
        places = np.lexsort([[*scores], losses[:, 0]])
        methods, draws, losses = np.array([*scores])[places], draws[places], losses[places]
        with np.errstate(invalid="ignore"):
            gaps = np.where(losses[:, None] == losses, 0, losses[:, None] - losses)
        least, most = ends(gaps[..., 1:], TAIL / max(1, len(methods) - 1))
        low, high = ends(draws[:, 1:], TAIL)
        if next(iter(scores.values())).size < FEWEST_STUDIES:
            for each in least, most, low, high:
                each[:] = np.nan
        is_worse = least > 0  # the row's method, than the column's
        failed, runs = np.transpose([self._spent(method, order, budget) for method in methods])
        studies = len(self._knowing(order)) * self.settings.repeats
        is_scored = ~np.isnan(losses[:, 0]) & (failed < studies)
        is_tied = ~(is_worse | is_worse.T) & np.outer(is_scored, is_scored)
        np.fill_diagonal(is_tied, False)
        ahead = np.where(is_scored, np.maximum.accumulate(is_worse.sum(axis=1)), is_scored.sum())
        columns = {
            "method": methods.tolist(),
            "rank": 1 + ahead,
            by: draws[:, 0],
            "low": low,
            "high": high,
            "behind": gaps[:, 0, 0],
            "behind_low": least[:, 0],
            "behind_high": most[:, 0],
            "tied_with": ["; ".join(methods[row]) for row in is_tied],
            "failed": failed,
            "runs": runs,
        }
        return pd.DataFrame(columns), is_tied

    def curves(
        self, order: str = "total", by: str = "mae", *, average: str | None = None
    ) -> "pd.DataFrame":
        """Give each method's score at each budget, as `plots.convergence` draws them.

        Parameters
        ----------
        order, by, average
            As for `ranking`.

        Returns
        -------
        DataFrame
        """
        import pandas as pd

        tables = [
            self.ranking(order, by, at, average=average).assign(budget=at) for at in self.budgets
        ]
        columns = ["method", "budget", "runs", by, "low", "high", "failed"]
        return pd.concat(tables, ignore_index=True)[columns]

    def winners(
        self, order: str = "total", by: str = "mae", *, average: str | None = None
    ) -> "pd.DataFrame":
        """Find the best method for each range of the number of inputs, at each budget.

        Parameters
        ----------
        order, by, average
            As for `ranking`.

        Returns
        -------
        DataFrame
            `ties` counts the methods in `tied_with`. The `winner` is empty where all have failed.
        """
        import pandas as pd

        sizes = {name: len(self.problems[name].names) for name in self._counted(order, by)}
        step = {name: np.searchsorted(INPUT_STEPS[1:], d) for name, d in sizes.items()}
        rows = []
        for _, group in itertools.groupby(sorted(sizes, key=sizes.__getitem__), step.get):
            names = list(group)
            part = replace(self, problems={name: self.problems[name] for name in names})
            for budget in self.budgets:
                ranking, is_tied = part._ranked(order, by, budget, average)
                best, ties = ranking.iloc[0], int(is_tied[0].sum())
                has_won = best[by] != SCORES[by].worst and not np.isnan(best[by])
                found = (best.method, ties, best.tied_with) if has_won else ("", 0, "")
                rows.append(
                    (sizes[names[0]], sizes[names[-1]], budget, len(names), *found, best[by])
                )
        columns = [
            "inputs_from",
            "inputs_to",
            "budget",
            "problems",
            "winner",
            "ties",
            "tied_with",
            by,
        ]
        return pd.DataFrame(rows, columns=columns)

    def by_problem(
        self, order: str = "total", by: str = "mae", budget: int | None = None
    ) -> dict[str, Array]:
        """Give the scores as arrays, for an analysis of your own.

        Parameters
        ----------
        order, by, budget
            As for `ranking`.

        Returns
        -------
        dict
            For each method, `(problems, repeats)`, with the problems sorted by name.
        """
        budget, problems = self._budget(budget), self._counted(order, by)
        return {
            method: np.array([self._score(Key(method, p, budget), order, by) for p in problems])
            for method in self._giving(order)
        }

    def _each(self) -> list[tuple[Key, Cell]]:
        keys = itertools.starmap(Key, itertools.product(self.methods, self.problems, self.budgets))
        return [(key, self.cells.get(key, NOT_RUN)) for key in keys]

    def _budget(self, budget: int | None) -> int:
        if budget is not None and budget not in self.budgets:
            raise ValueError(f"The race has the budgets {listing(self.budgets)}, not {budget}.")
        return self.budgets[-1] if budget is None else budget

    def _best(self, by: str) -> float:
        return SCORES[by].best if SCORES[by].function else self.settings.level or np.nan

    def _averages(self, scores: Array, by: str, average: str | None) -> Array:
        usual = "median" if SCORES[by].function else "mean"
        return resampled(scores, one_of("average", average or usual, AVERAGES), self.settings.seed)

    def _giving(self, order: str) -> list[str]:
        """One that failed everywhere is kept, since it is not known what it would give."""
        giving = {key.method for key, cell in self.cells.items() if order in cell.estimates}
        working = {key.method for key, cell in self.cells.items() if not cell.failure}
        if not giving:
            others = f"They give {', '.join(self.quantities)}." if working else "See .failures."
            raise ValueError(f"No method gave {in_words(order)}. {others}")
        return [method for method in self.methods if method in giving or method not in working]

    def _knowing(self, order: str) -> set[str]:
        known = {
            n for n, f in self.problems.items() if np.isfinite(f.exact.get(order, np.nan)).any()
        }
        if not known:
            raise ValueError(f"None of these problems has exact {in_words(order)}.")
        return known

    def _counted(self, order: str, by: str) -> list[str]:
        """A problem whose indices are all equal has no ranking to get right."""
        function, names = SCORES[one_of("score", by, SCORES)].function, sorted(self._knowing(order))
        if function is None:
            if self.settings.level is None:
                raise ValueError("This race has no intervals: it was run with level=None.")
            return names
        exact = (self.problems[name].exact[order] for name in names)
        known = (each[np.isfinite(each)] for each in exact)
        names = [
            n for n, e in zip(names, known, strict=True) if np.isfinite(function(0 * e[None], e))
        ]
        if not names:
            raise ValueError(
                "In each problem all the exact indices are equal: there is no ranking."
            )
        return names

    def _score(self, key: Key, order: str, by: str) -> Array:
        if (key, order, by) not in self._scored:
            cell, facts = self.cells.get(key, NOT_RUN), self.problems[key.problem]
            found = np.full(self.settings.repeats, float(SCORES[by].worst))
            if (works := _works(cell, order)).any():
                found[works] = _scores(cell, facts, order, by, works)
            self._scored[key, order, by] = found
        return self._scored[key, order, by]

    def _spent(self, method: str, order: str, budget: int) -> tuple[int, int]:
        """The failed studies, and the mean runs of the others."""
        cells = [
            self.cells.get(Key(method, name, budget), NOT_RUN) for name in self._knowing(order)
        ]
        worked = sum(int(_works(cell, order).sum()) for cell in cells)
        runs = [cell.runs for cell in cells if not cell.failure]
        return len(cells) * self.settings.repeats - worked, round(np.mean(runs or 0))

    def __repr__(self) -> str:
        return f"{self}\n  See .ranking() and .failures"

    def __str__(self) -> str:
        failed = sum(bool(cell.failure) for _, cell in self._each())
        lines = [
            f"Standings of {counted(len(self.methods), 'method')} on "
            f"{counted(len(self.problems), 'problem')} (seed {self.settings.seed})",
            f"  Budgets: {listing(self.budgets)}. Repeats: {self.settings.repeats}.",
        ]
        if estimated := sum(bool(facts.margins) for facts in self.problems.values()):
            lines.append(f"  {estimated} of the problems have indices from a reference run.")
        if failed:
            lines.append(f"  {counted(failed, 'result')} missing.")
        return "\n".join(lines)


def _works(cell: Cell, order: str) -> Array:
    """For each repeat, whether it gave a number for every index."""
    return np.asarray(np.isfinite(cell.estimates.get(order, [[np.nan]])).all(axis=1))


def _scores(cell: Cell, facts: Facts, order: str, by: str, repeats: Array) -> Any:
    known = np.isfinite(facts.exact[order])
    exact, chosen = facts.exact[order][known], np.ix_(repeats, known)
    if function := SCORES[by].function:
        return function(cell.estimates[order][chosen], exact)
    if order not in cell.low:
        return np.nan
    # An index that is estimated exactly has an interval of rounding errors.
    margin = 1e-12 + (facts.margins[order][known] if order in facts.margins else 0)
    low, high = cell.low[order][chosen], cell.high[order][chosen]
    return ((low - margin <= exact) & (exact <= high + margin)).mean(axis=1)
