"""A bootstrap of means over rows, in tiles that fit the processor's cache."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from gsa_explore.support.arrays import Array, blocks

# Fixed, so that an output has the same bootstrap alone as it has among others.
BOOTSTRAP_ROWS, BOOTSTRAP_RESAMPLES = 1024, 128


def _random_rows(size: int, count: int, rng: np.random.Generator) -> Array:
    if 2**16 % size or size == 1:
        return rng.integers(size, size=count, dtype=np.uint16)
    # For a power of two, these are the same numbers in half the time: two from each 32 bits.
    halves = rng.integers(2**32, size=(count + 1) // 2, dtype=np.uint32).view(np.uint16)[:count]
    halves //= 2**16 // size
    return halves


def resampled_means(
    terms_of: Callable[[slice], dict[str, Array]],
    n: int,
    resamples: int,
    rng: np.random.Generator,
    rows_at_once: int,
) -> dict[str, Array]:
    """A resample's means are (terms @ how often it drew each row) / n.

    `terms_of` gives the terms of some rows, on the last axis. Resamples take the rows' place.
    """
    sums: dict[int, dict[str, Array]] = {}  # for each tile of resamples
    for rows, tiles in resample_counts(n, resamples, rng):
        parts = list(blocks(rows.stop - rows.start, rows_at_once))
        pieces: Iterable[dict[str, Array]] = (
            terms_of(slice(rows.start + part.start, rows.start + part.stop)) for part in parts
        )
        if resamples > BOOTSTRAP_RESAMPLES:
            pieces = list(pieces)  # each tile needs them again
        for some, counts in tiles:
            each = iter(pieces)  # not zipped, which would hold one piece while making the next
            for part in parts:
                _add(sums.setdefault(some.start, {}), next(each), counts[:, part])
    return {
        name: np.concatenate([tile[name] for tile in sums.values()], -1, dtype=float) / n
        for name in sums[0]
    }


def resample_counts(
    n: int, resamples: int, rng: np.random.Generator
) -> Iterator[tuple[slice, Iterator[tuple[slice, Array]]]]:
    """How often each resample draws each row, one small tile at a time.

    Yields a block of rows and its tiles; a tile is some resamples and their counts. The n draws
    are shared among the blocks first, which gives the same law as drawing all rows at once.
    """

    def tiles(size: int, draws: Array) -> Iterator[tuple[slice, Array]]:
        for some in blocks(resamples, BOOTSTRAP_RESAMPLES):
            drawn = _random_rows(size, int(draws[some].sum()), rng)
            ends = np.cumsum(draws[some]).tolist()
            counts = np.empty((len(ends), size))
            for row, start, stop in zip(counts, [0, *ends], ends, strict=False):
                row[:] = np.bincount(drawn[start:stop], minlength=size)
            yield some, counts

    left = np.full(resamples, n)
    for rows in blocks(n, BOOTSTRAP_ROWS):
        size = rows.stop - rows.start
        draws = rng.binomial(left, size / (n - rows.start))
        left = left - draws
        yield rows, tiles(size, draws)


def _add(sums: dict[str, Array], terms: dict[str, Array], counts: Array) -> None:
    for name, term in terms.items():
        if name in sums:
            sums[name] += _times(term, counts.T)
        else:
            sums[name] = _times(term, counts.T)


def _times(term: Array, counts: Array) -> Array:
    """term @ counts, as one matrix product where the term's layout in memory allows it."""
    counts = counts.astype(term.dtype, copy=False)
    if not term.flags.c_contiguous:
        return (counts.T @ term.swapaxes(-1, -2)).swapaxes(-1, -2)
    return (term.reshape(-1, term.shape[-1]) @ counts).reshape(*term.shape[:-1], counts.shape[1])
