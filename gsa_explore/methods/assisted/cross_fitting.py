"""Cross-fitting: surrogates fitted on some folds of a design's rows, to predict the others.

A surrogate that has not seen a run cannot have followed its noise. See Chernozhukov and others
(2018), Double/debiased machine learning, The Econometrics Journal 21, C1-C68.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gsa_explore.core.plan import Plan
from gsa_explore.methods.assisted.tuning import HELD_OUT_ONE_IN, MOST_INPUTS, MOST_TRAINING_RUNS
from gsa_explore.support.arrays import BLOCK, Array, blocks
from gsa_explore.support.errors import SizeError
from gsa_explore.surrogates.many_outputs import Family, fit_outputs
from gsa_explore.surrogates.polynomials import Basis
from gsa_explore.surrogates.tuning import DEGREES

NO_BOOTSTRAP = "A bootstrap would have to fit the surrogates again. Use the default interval."


def check_inputs(plan: Plan) -> None:
    if len(plan.problem.names) > MOST_INPUTS:
        raise SizeError(f"Surrogates stop at {MOST_INPUTS} inputs. Use 'auto', 'rlhs' or 'rank'.")


class Spare(NamedTuple):
    """Runs outside the design, which every fold may learn from."""

    x: Array
    y: Array  # standardised


class Fold(NamedTuple):
    fits: list[Family]  # from the rows outside this fold
    pieces: Iterator[tuple[slice, Array]]  # the runs of some of its own rows, and their psi


@dataclass(frozen=True, eq=False)
class Training:
    """One replicate's runs. Those of a base row are alike, so they stay in the same fold."""

    plan: Plan
    replicate: int
    bases: list[Basis]
    y: Array  # (runs, outputs), standardised
    kept: Array  # (rows,)
    spare: Spare | None = None
    may_share: bool = True  # whether many outputs may share their fits
    psi: Array | None = None  # of every run, where they are few enough to keep

    def fitted(
        self, rows: Array, most_terms: int, design_effect: float | None = None
    ) -> list[Family]:
        """Surrogates of the outputs that vary, from the rows marked True."""
        chosen = np.flatnonzero(rows & self.kept)[: max(64, MOST_TRAINING_RUNS // self._k)]
        runs = (chosen[:, None] * self._k + np.arange(self._k)).ravel()
        held_out = len(chosen) // HELD_OUT_ONE_IN * self._k
        if not held_out:
            return []
        # In stretches, so that the fold in between is never built.
        stretches = np.split(runs, np.flatnonzero(np.diff(runs) > 1) + 1)
        psi = np.concatenate([self._psi(each[0], each[-1] + 1) for each in stretches], axis=-1)
        outputs = self.y[runs]
        if self.spare is not None:
            x, y = (each[:MOST_TRAINING_RUNS] for each in self.spare)
            psi, outputs = np.concatenate([self._psi_at(x), psi], axis=-1), np.vstack([y, outputs])
        settings = held_out, most_terms, design_effect, self.may_share
        return [*fit_outputs(self.bases, psi, outputs.T, *settings)]

    def cross_fitted(
        self, folds: int, most_terms: int, design_effect: float | None = None
    ) -> Iterator[Fold]:
        is_small = len(self.y) <= MOST_TRAINING_RUNS
        data = replace(self, psi=self._psi(0, len(self.y))) if is_small else self
        fold_of_row = np.arange(len(self.kept)) * folds // len(self.kept)
        for fold in range(folds):
            fits = data.fitted(fold_of_row != fold, most_terms, design_effect)
            # For each input, a run has its polynomials, and two conditional means of each output.
            numbers = len(self.bases) * max([DEGREES, *(2 * len(some) for some, _ in fits)])
            yield Fold(fits, data._pieces(numbers, *np.searchsorted(fold_of_row, [fold, fold + 1])))

    def _pieces(self, numbers: int, first_row: int, end_row: int) -> Iterator[tuple[slice, Array]]:
        for rows in blocks(end_row - first_row, 4 * BLOCK // (numbers * self._k)):
            start, stop = (first_row + rows.start) * self._k, (first_row + rows.stop) * self._k
            yield slice(start, stop), self._psi(start, stop)

    @property
    def _k(self) -> int:
        return len(self.y) // len(self.kept)

    def _psi(self, start: int, stop: int) -> Array:
        if self.psi is not None:
            return self.psi[..., start:stop]
        first = self.replicate * self.plan.runs
        return self._psi_at(self.plan.rows(first + start, first + stop))

    def _psi_at(self, x: Array) -> Array:
        return np.array([basis(column) for basis, column in zip(self.bases, x.T, strict=True)])
