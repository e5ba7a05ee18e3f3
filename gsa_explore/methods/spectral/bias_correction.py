"""Tissot and Prieur's (2010) correction of the upward bias of RBD and RBD-FAST."""

from gsa_explore.support.arrays import Array

# The share of the spectrum that each term holds, by the inputs in the term.
Shares = dict[tuple[int, ...], Array]


def corrected(raw: Shares, fractions: dict[tuple[int, ...], float], delta: int) -> Shares:
    """Eqs. 44-46, and for a group of one, Eq. 30.

    What the group does not explain is noise, spread evenly over the spectrum. Each term loses the
    noise that falls on its own fraction of the frequencies.
    """
    counted = [members for members in raw if len(members) <= delta]
    noise = (1 - sum(raw[m] for m in counted)) / (1 - sum(fractions[m] for m in counted))
    return {members: share - fractions[members] * noise for members, share in raw.items()}
