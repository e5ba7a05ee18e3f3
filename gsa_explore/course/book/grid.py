"""The settings at which an explorer is recorded: what its lesson asks for, then what is nearest."""

import heapq
import itertools
from typing import Any

import ipywidgets as widgets

from gsa_explore.explorers import number_boxes
from gsa_explore.explorers.base import Explorer

Settings = dict[str, Any]

FRAMES, FRAMES_IF_SLOW = 100, 30
SEEDS = 2, 3, 4
# A setting's distance is the sum over its controls. So each control moves alone before two move
# together, except that a value which the text asks for goes with anything.
ASKED, NEAREST, FARTHEST = 0.55, 1, 2


def asked_for(cell: Any) -> list[Settings]:
    """From the cell's `asks`, where a list gives alternatives. The first answers its question."""
    found = []
    for ask in cell.metadata.get("asks", ()):
        choices = [value if isinstance(value, list) else [value] for value in ask.values()]
        for values in itertools.product(*choices):
            tuples = (tuple(each) if isinstance(each, list) else each for each in values)
            found.append(dict(zip(ask, tuples, strict=True)))
    return found


def values_of(control: widgets.Widget) -> list[Any]:
    """In the order in which the control shows them. Typed text has none."""
    if isinstance(control, number_boxes.SLIDERS):
        return number_boxes.stops(control)
    if isinstance(control, widgets.Dropdown):
        return [each[1] if isinstance(each, tuple) else each for each in control.options]
    if isinstance(control, widgets.BoundedIntText):
        return [control.value, *SEEDS]
    return [False, True] if isinstance(control, widgets.Checkbox) else []


def grid(explorer: Explorer, asks: list[Settings]) -> list[Settings]:
    """Each holds only what differs from the start, which comes first."""
    start = explorer.settings
    most = FRAMES_IF_SLOW if explorer.is_slow else FRAMES
    nearest: list[tuple[float, Settings]] = [(0, {})]
    for name, control in explorer.controls.items():
        values = _coarse_to_fine([each for each in values_of(control) if each != start[name]])
        step = (FARTHEST - NEAREST) / max(len(values), 1)
        distances = {value: NEAREST + k * step for k, value in enumerate(values)}
        distances |= {ask[name]: ASKED for ask in asks[:1] if name in ask}
        moved = [
            (so_far + distance, settings | {name: value})
            for so_far, settings in nearest
            for value, distance in distances.items()
        ]
        nearest = heapq.nsmallest(most, nearest + moved, key=lambda each: each[0])
    chosen: list[Settings] = []
    for settings in [{}, *asks, *(settings for _, settings in nearest)]:
        if settings not in chosen:
            chosen.append(settings)
    return chosen


def _coarse_to_fine(values: list[Any]) -> list[Any]:
    """The ends, then the middle, then the quarters: however few are taken, they span the range."""
    last, places = len(values) - 1, [0.0, 1.0]
    for halvings in range(1, len(values).bit_length() + 1):
        places += [k / 2**halvings for k in range(1, 2**halvings, 2)]
    order = dict.fromkeys(round(place * last) for place in places)
    return [values[k] for k in order] if values else []
