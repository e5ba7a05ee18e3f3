"""Given rows that are not independent draws: repeats, scenarios, grids and other designs.

The estimators take rows that are close in one input to be unrelated in all the others. Here we
find the rows for which that is false, so that each draw is counted once.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from gsa_explore.core.notes import DataWarning, Note
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing

FEWEST_DRAWS = 20
BY_CHANCE = 1e-6  # how rarely independent draws may pass one of these tests
MOST_TESTED = 30  # inputs looked at for a pattern, so that the cost is linear in d
FULL_GRID = 0.9  # the least share of its points that a grid must have
LEAST_SHARING = 0.02  # of neighbours; the bias of an index is smaller still

FEW_POINTS = (
    "The {rows:,} rows repeat only {points} different points, which are too few to give indices. "
    "Run the model at more points."
)
ONE_AT_A_TIME = (
    "The rows change one input at a time from a base case, so they are not independent draws and "
    "hold nothing on interactions. These are not the model's Sobol' indices: make runs in which "
    "all inputs vary at once."
)
SHARED_DRAWS = (
    "The {rows:,} rows are not independent draws: they repeat runs, or share values as scenarios "
    "and designs do. Each draw was counted once, so the indices are only as precise as from about "
    "{draws:,} runs."
)
DEPENDENT = "The inputs are dependent: {pairs}. {consequence}"
FOR_INDICES = (
    "Sobol' indices assume independent inputs; here each index includes the effects of the inputs "
    "that move with it."
)


@dataclass(frozen=True, eq=False)
class Rows:
    """Given runs, in random order. `codes` numbers each input's values, from the least."""

    runs: Array  # their places in the table
    codes: Array  # (inputs, runs)
    repeats: int = 0  # rows left out

    @classmethod
    def of(cls, x: Array, y: Array, runs: Array) -> "Rows":
        """Without the exact repeats, unless the inputs have so few values that chance made them."""
        rows = cls(runs, np.array([_numbered(column[runs]) for column in x.T]))
        if not rows._has_repeats:
            return rows
        whole = np.column_stack([rows._points, np.nan_to_num(y[runs])])
        first = np.sort(np.unique(whole, axis=0, return_index=True)[1])
        if len(first) < FEWEST_DRAWS:
            return rows
        return cls(runs[first], rows.codes[:, first], len(runs) - len(first))

    def is_crossed(self, i: int) -> bool:
        """Whether each value of input i meets each combination of the others equally often.

        A few such meetings may be absent, as when runs failed.
        """
        levels, others = self._levels[i], np.delete(self._levels, i)
        if not len(others) or levels * others.max() * FULL_GRID > len(self.runs):
            return False
        if np.ptp(counts := np.bincount(self._points)) or np.bincount(self.codes[i]).min() < 2:
            return False
        if len(counts) < FEWEST_DRAWS:  # so few may be all but balanced by chance
            return bool(len(counts) == self._levels.prod(dtype=float))
        rest = _numbered(self._fingerprints - self.codes[i].astype(np.uint64) * self._weights[i])
        return bool(len(counts) >= FULL_GRID * levels * (rest.max() + 1))

    @functools.cached_property
    def draws_along(self) -> dict[int, Array]:
        """For each input whose equal values come with equal other inputs: each row's draw."""
        found = {}
        for i, own in enumerate(self.codes):
            if own.max() + 1 < len(own) and (shared := self._shared_with(i)):
                draws = _joined(
                    [_numbered(own * np.int64(len(own)) + self.codes[j]) for j in shared]
                )
                if draws.max() + 1 >= FEWEST_DRAWS:
                    found[i] = draws
        return found

    @functools.cached_property
    def families(self) -> Array:
        """For each row, a number that it shares with the rows that stem from the same draw."""
        draws = [*self.draws_along.values()]
        return _joined(draws) if draws else np.arange(len(self.runs))

    def one_of_each_draw(self) -> "Rows":
        """For a method that cannot allow for shared values, if that leaves enough rows."""
        first = np.sort(np.unique(self.families, return_index=True)[1])
        if not FEWEST_DRAWS <= len(first) < len(self.runs):
            return self
        codes = np.array([_numbered(own[first]) for own in self.codes])
        return Rows(self.runs[first], codes, self.repeats + len(self.runs) - len(first))

    def neighbours_are_related(self) -> bool:
        """Whether, sorted along one input, the next draw's other inputs can be foreseen."""
        ranks = np.array([ranks_of(self.codes[i]) for i in self._tested]) / len(self.runs) - 0.5
        features = np.vstack([ranks, abs(ranks)])
        features -= features.mean(axis=1, keepdims=True)
        limit = -scipy.special.ndtri(1e-4 / (2 * len(features) * len(self._tested)))
        for i in self._tested:
            if self.is_crossed(i):
                continue
            along = self.sorted_along(i, features[np.tile(self._tested != i, 2)])
            products = along[:, 1:] * along[:, :-1]
            count, variance = products.shape[1], (along**2).mean(axis=1)
            # The larger of two standard errors, as the usual one is too small for a rare value.
            error = np.sqrt(np.maximum((products**2).sum(axis=1), count * variance**2))
            least = np.maximum(limit * error, 0.1 * count * variance)
            if (abs(products.sum(axis=1)) > least + 1e-9).any():
                return True
        return False

    def sorted_along(self, i: int, values: Array) -> Array:
        """The mean of `values`, `(m, runs)`, in each draw, in the order of input i."""
        if (draws := self.draws_along.get(i)) is None:
            return values[:, np.argsort(self.codes[i], kind="stable")]
        first = np.unique(draws, return_index=True)[1]
        return means_by(draws, values)[:, np.lexsort([first, self.codes[i, first]])]

    @property
    def flaw(self) -> Note | None:
        """Why these rows give no Sobol' indices at all, if they do not."""
        rows, points = len(self.runs), int(self._points.max()) + 1
        if self._has_repeats and points < FEWEST_DRAWS:
            return Note.of("few-points", FEW_POINTS, DataWarning, rows=rows, points=points)
        if self.is_one_at_a_time():
            return Note.of("one-at-a-time", ONE_AT_A_TIME, DataWarning)
        return None

    def warnings(self) -> list[Note]:
        if flaw := self.flaw:
            return [flaw]
        if self.repeats or self.draws_along:
            rows, draws = len(self.runs) + self.repeats, int(self.families.max()) + 1
            return [Note.of("shared-draws", SHARED_DRAWS, DataWarning, rows=rows, draws=draws)]
        return []

    def dependence(self, names: Sequence[str], consequence: str = FOR_INDICES) -> list[Note]:
        """A warning for inputs whose ranks, or distances from their median, go together."""
        n, d = len(self.runs), len(names)
        ranks = np.array([ranks_of(own) for own in self.codes]) / (n + 1) - 0.5
        features = np.vstack([ranks, abs(ranks)])
        features -= features.mean(axis=1, keepdims=True)
        lengths = np.sqrt(np.vecdot(features, features))[:, None]
        features /= np.where(lengths > 1e-9, lengths, np.inf)
        strength = abs(features @ features.T).reshape(2, d, 2, d).max(axis=(0, 2))
        # Independent inputs pass this limit in about one table in a thousand.
        draws = self.families.max() + 1
        chance = np.tanh(-scipy.special.ndtri(1e-3 / (4 * d * d)) / np.sqrt(max(draws - 3, 1)))
        are_tied = np.triu(strength > max(chance, 0.1), 1)
        if are_tied.any() and _is_a_net(ranks):  # evenly spread, though never as chance would
            are_tied &= strength > 0.99
        if not are_tied.any():
            return []
        pairs = listing([f"{names[i]!r} and {names[j]!r}" for i, j in np.argwhere(are_tied)], 5)
        inputs = [names[k] for k in np.unique(np.argwhere(are_tied))]
        return [
            Note.of(
                "dependent-inputs",
                DEPENDENT,
                DataWarning,
                inputs=inputs,
                pairs=pairs,
                consequence=consequence,
            )
        ]

    @functools.cached_property
    def _levels(self) -> Array:
        return np.asarray(self.codes.max(axis=1) + 1, np.int64)  # a browser's int has 32 bits

    @functools.cached_property
    def _chance(self) -> Array:
        """For each input, the probability that two rows have the same value."""
        return np.array([((np.bincount(own) / len(own)) ** 2).sum() for own in self.codes])

    @functools.cached_property
    def _tested(self) -> Array:
        """The inputs that are looked at for a pattern: those with the most different values."""
        return np.argsort(self._chance, kind="stable")[:MOST_TESTED]

    @functools.cached_property
    def _points(self) -> Array:
        return _numbered(self._fingerprints)

    @functools.cached_property
    def _fingerprints(self) -> Array:
        """A hash of each row, from which one input's part can be taken out again."""
        return np.asarray(self._weights @ self.codes.astype(np.uint64))

    @functools.cached_property
    def _weights(self) -> Array:
        return np.random.SeedSequence(0).generate_state(len(self.codes), np.uint64)

    @functools.cached_property
    def _has_repeats(self) -> bool:
        n, counts = len(self.runs), np.bincount(self._points)
        seen, expected = counts @ (counts - 1) / 2, n * (n - 1) / 2 * self._chance.prod()
        are_many = seen > max(3 * expected, n / 100)
        # Where chance alone repeats most rows, how often each occurs is the inputs' distribution.
        are_fine = expected < n or 2 * self._levels.max() > len(counts)
        return bool(are_many and are_fine and _is_beyond_chance(seen, expected))

    def _shared_with(self, i: int) -> list[int]:
        """The inputs that rows with one value of input i also share, more often than by chance."""
        order, others = np.argsort(self.codes[i], kind="stable"), self._tested
        tied = np.flatnonzero(np.diff(self.codes[i, order]) == 0)
        codes, chance = self.codes[others], self._chance[others]
        seen = (codes[:, order[tied]] == codes[:, order[tied + 1]]).sum(axis=1)
        expected = len(tied) * chance
        # An input with few values tells draws apart only if it is shared nearly always.
        are_many = seen - expected > np.maximum(LEAST_SHARING * len(order), expected * (1 - chance))
        return [int(j) for j in others[are_many & _is_beyond_chance(seen, expected)] if j != i]

    def is_one_at_a_time(self) -> bool:
        moved = np.array([own != np.bincount(own).argmax() for own in self.codes])
        if moved.sum(axis=0).max() > 1 or len(moved) < 2:
            return False
        p = moved.mean(axis=1)
        at_most_one = np.prod(1 - p) * (1 + (p / (1 - p)).sum())
        return bool(at_most_one ** len(self.runs) < 1e-3)


def _is_a_net(ranks: Array) -> bool:
    """As in a Sobol' sample: any two leading binary digits are in perfect balance, or the same."""
    digits = np.sign(np.vstack([ranks, abs(ranks) - 0.25]))
    products = abs(digits @ digits.T)
    return bool(np.isin(products, (0, ranks.shape[1])).all() and np.median(products) == 0)


def means_by(labels: Array, values: Array) -> Array:
    """`(m, labels)`, from `(m, runs)`."""
    counts = np.bincount(labels)
    sums = [np.bincount(labels, each) for each in values]
    return np.asarray(np.reshape(sums, (-1, len(counts))) / counts)


def ranks_of(codes: Array) -> Array:
    """From 1. Equal values share the mean of their ranks."""
    sizes = np.bincount(codes)
    return np.asarray((sizes.cumsum() - (sizes - 1) / 2)[codes])


def _numbered(values: Array) -> Array:
    return np.unique(values, return_inverse=True)[1]


def _is_beyond_chance(seen: Array | float, expected: Array | float) -> Array:
    return np.asarray(scipy.special.gammainc(np.maximum(seen, 1), expected) < BY_CHANCE)


def _joined(labellings: list[Array]) -> Array:
    """One labelling, in which rows go together if a chain of shared labels links them."""
    n = len(labellings[0])
    firsts = [np.unique(labels, return_index=True)[1][labels] for labels in labellings]
    ends = np.tile(np.arange(n), len(firsts)), np.concatenate(firsts)
    links = scipy.sparse.coo_matrix((np.ones(len(ends[0])), ends), shape=(n, n))
    return np.asarray(scipy.sparse.csgraph.connected_components(links, directed=False)[1])
