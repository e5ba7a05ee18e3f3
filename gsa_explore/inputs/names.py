"""The names of inputs, and what refers to them: groups, units and descriptions."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gsa_explore.support.errors import listing, one_of


def checked_name(name: Any) -> str:
    if not isinstance(name, str) or not name.strip() or re.search(r"[\x00-\x1f\x7f-\x9f]", name):
        raise ValueError(f"The name of an input or group must be a line of text, not {name!r}.")
    return name


def checked_texts(
    what: str, given: Mapping[str, str] | None, names: tuple[str, ...]
) -> dict[str, str]:
    given = {} if given is None else given
    if not isinstance(given, Mapping) or not all(isinstance(text, str) for text in given.values()):
        raise ValueError(f"{what} must map names of inputs to text, not {given!r}.")
    return {one_of(f"input in {what}", name, names): text for name, text in given.items() if text}


def checked_groups(
    names: tuple[str, ...], groups: Mapping[str, Sequence[str]]
) -> dict[str, tuple[str, ...]]:
    if not isinstance(groups, Mapping):
        raise ValueError("groups must map a name to its inputs, as in {'soil': ['clay', 'sand']}.")
    owner: dict[str, str] = {}
    for label, members in groups.items():
        checked_name(label)
        if isinstance(members, str) or not np.iterable(members) or not len(members):
            raise ValueError(f"Group {label!r} must be a list of input names, not {members!r}.")
        for member in members:
            if member not in names:
                raise ValueError(
                    f"Group {label!r} lists {member!r}, which is not an input. "
                    f"The inputs are {listing(names)}."
                )
            if member in owner:
                raise ValueError(
                    f"Input {member!r} is listed twice, in {owner[member]!r} and in {label!r}. "
                    "An input belongs to one group at most."
                )
            owner[member] = label
    partition: dict[str, tuple[str, ...]] = {}
    for name in names:
        if name in groups and name not in owner:
            raise ValueError(f"Group {name!r} has the name of an input outside it. Rename one.")
        label = owner.get(name, name)
        partition[label] = (*partition.get(label, ()), name)
    return partition
