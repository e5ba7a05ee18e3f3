"""From the user's `rng` to a recorded seed, and from that seed to independent streams."""

import secrets
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gsa_explore.support.errors import whole_number

Rng = int | np.random.Generator | None

# What a stream is used for. Each use has its own, so that one never disturbs another.
DESIGN, ESTIMATOR, BOOTSTRAP = range(3)


def seed_from(rng: Rng) -> int:
    """An int that reproduces everything, whichever form `rng` takes."""
    if rng is None:
        return secrets.randbits(53)
    if isinstance(rng, np.random.Generator):
        return int(rng.integers(2**53))
    return whole_number("rng (if not None or a numpy.random.Generator)", rng, minimum=0)


def stream(seed: int, use: int, number: int = 0) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(use, number)))


@dataclass(frozen=True)
class Streams:
    """One stream for each replicate. A replicate's points depend only on its number."""

    seed: int
    numbers: range

    def __len__(self) -> int:
        return len(self.numbers)

    def generators(self, use: int = DESIGN) -> Iterator[np.random.Generator]:
        return (stream(self.seed, use, number) for number in self.numbers)
