"""Numbers as a person types them into a box."""

import re

from gsa_explore.files.cells import TYPESET, meanings

HEDGE = re.compile(r"^(about|around|roughly|nearly|approx(imately|\.)?|[~≈=])\s*", re.IGNORECASE)
TIMES = re.compile(r"\s*(x|×|times|-?fold)$", re.IGNORECASE)


def numbers_meant(text: str) -> list[float]:
    """What it may mean as one number, the likeliest first: 1,500 is 1500, or else 1.5."""
    text = TIMES.sub("", HEDGE.sub("", text.translate(TYPESET).strip()))
    above, is_fraction, below = (part.strip() for part in text.partition("/"))
    if is_fraction:
        tops, bottoms = _values(above), _values(below)
        found = [tops[0] / bottoms[0]] if tops and bottoms and bottoms[0] else []
    else:
        found = _values(text)
        # Nobody writes twenty as 20,000.
        found[1:] = [value for value in found[1:] if value % 1 or abs(value) > abs(found[0])]
    return [int(v) if v % 1 == 0 and abs(v) < 2**53 else v for v in found]


def _values(text: str) -> list[float]:
    values = dict.fromkeys(value for value, _ in meanings(text).values())
    return [value for value in values if abs(value) < float("inf")]


def answers_meant(text: str) -> list[object]:
    """What it may mean as a number, a word, or a list of them. There is always one reading."""
    bare = text.strip().strip("()[]{}").strip()
    found: list[object] = [*numbers_meant(bare)]
    # A comma between digits may be a decimal mark, or may part two numbers.
    for between in r"\s*;\s*|,\s+|\s+and\s+", r",?\s+", r"\s*,\s*":
        if len(parts := [part for part in re.split(between, bare) if part]) > 1:
            found.append([next(iter(numbers_meant(part)), part.strip("\"' ")) for part in parts])
    return found or [bare.strip("\"'")]
