"""Rank correlations between many series at once. Each series is a row of a table.

A design holds an input at one value for a stretch of runs. Its rank, and the cosines of that,
are worked out once for each stretch.
"""

import itertools
from typing import NamedTuple, Self

import numpy as np

from gsa_explore.support.arrays import Array

HARMONICS = np.arange(1, 5, dtype=np.float32)


class Stretches(NamedTuple):
    """A table's series laid end to end, with equal neighbours listed once."""

    values: Array
    lengths: Array
    firsts: Array  # the stretch with which each series begins

    @classmethod
    def of(cls, table: Array) -> Self:
        is_new = np.ones(table.shape, bool)
        is_new[:, 1:] = table[:, 1:] != table[:, :-1]
        starts = np.flatnonzero(is_new)
        lengths = np.concatenate([starts[1:], [table.size]]) - starts
        firsts = np.searchsorted(starts, np.arange(0, table.size, table.shape[1]))
        return cls(table.ravel()[starts], lengths, firsts)

    def places(self) -> Array:
        """Each stretch's rank in its own series, between 0 and 1. Equal values share one."""
        order, level = self._sorted()
        runs = self.lengths.sum() / len(self.firsts)
        # A level's share of its series, and the shares of all lower levels, give its middle.
        shares = np.bincount(level, self.lengths[order]) / runs
        middles = shares.cumsum() - shares / 2
        earlier_series = np.floor(middles)  # each has added 1 to the sum
        places = np.empty(len(order), np.float32)
        places[order] = (middles - earlier_series)[level]
        return places

    def sums(self, terms: Array) -> Array:
        """Over the runs of each series, of a term for each stretch."""
        return np.add.reduceat(terms * self.lengths, self.firsts, axis=-1)

    def _sorted(self) -> tuple[Array, Array]:
        """The order that sorts each series; and in that order, a number for each distinct value."""
        ends = itertools.pairwise([*self.firsts.tolist(), len(self.values)])
        order = np.concatenate([start + self.values[start:stop].argsort() for start, stop in ends])
        ordered, is_new = self.values[order], np.ones(len(order), bool)
        is_new[1:] = ordered[1:] != ordered[:-1]
        is_new[self.firsts] = True
        return order, is_new.cumsum() - 1


def unit(series: Array) -> Array:
    """Centred and of length 1, so that a dot product is a correlation; 0 if constant."""
    centred = series - series.mean(axis=1, keepdims=True)
    lengths = np.sqrt(np.vecdot(centred, centred))[:, None]
    return np.asarray(centred / np.where(lengths > 1e-4, lengths, np.inf))


def unit_ranks(series: Array) -> Array:
    firsts = np.arange(0, series.size, series.shape[1])
    single_runs = Stretches(series.ravel(), np.ones(series.size), firsts)
    return unit(single_runs.places().reshape(series.shape))


def with_waves(unit_series: Array, x: Array) -> Array:
    """`(inputs, series, harmonics)`: correlations with cosines of the inputs' ranks."""
    held = Stretches.of(x)
    waves = np.cos(np.pi * HARMONICS[:, None] * held.places())
    squared_deviations = held.sums(np.square(waves, dtype=float)) - held.sums(waves) ** 2 / len(x.T)
    spreads = np.sqrt(np.where(squared_deviations > 1e-8, squared_deviations, np.inf))
    for_each_run = waves.T.repeat(held.lengths, axis=0).reshape(*x.shape, -1)
    return np.asarray(unit_series @ for_each_run / spreads.T[:, None])
