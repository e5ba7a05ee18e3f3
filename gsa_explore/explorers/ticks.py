"""Tick boxes under headings, which together are one control."""

import html
from collections.abc import Mapping
from typing import Any

import ipywidgets as widgets
from traitlets import TraitError, Tuple, observe, validate

from gsa_explore.explorers.controls import close_with_parts

LABELS_ARE_HTML = widgets.__version__.startswith("7.")


class Ticks(widgets.Box):
    """`groups` maps each heading to its labels by value. `.value` is the tuple of ticked values.

    Each group is a column, or with `across` a row.
    """

    value = Tuple()
    children: Any

    def __init__(
        self, groups: Mapping[str, Mapping[Any, str]], chosen: tuple[Any, ...], across: bool = False
    ):
        super().__init__(layout={"flex_flow": "row wrap", "width": "100%"})
        self.add_class("mathjax_ignore").add_class("tex2jax_ignore")
        self._across = across
        self.offer(groups, chosen)

    def offer(self, groups: Mapping[str, Mapping[Any, str]], chosen: tuple[Any, ...]) -> None:
        for old in self.children:
            close_with_parts(old)
        self.options = tuple((v, k) for labels in groups.values() for k, v in labels.items())
        self.boxes = {
            value: widgets.Checkbox(
                value in chosen,
                description=html.escape(label) if LABELS_ARE_HTML else label,
                indent=False,
                layout={"width": "auto", "height": "22px", "margin": "0 14px 0 0"},
            )
            for label, value in self.options
        }
        flow = {"flex_flow": "row wrap" if self._across else "column", "margin": "0 12px 6px 2px"}
        self.children = [
            widgets.Box([_heading(title, self._across), *map(self.boxes.get, labels)], layout=flow)
            for title, labels in groups.items()
        ]
        self.value = chosen
        for box in self.boxes.values():
            box.observe(self._on_tick, "value")

    @validate("value")
    def _known(self, proposal: Any) -> tuple[Any, ...]:
        if any(value not in self.boxes for value in proposal.value):
            raise TraitError(f"its choices are {', '.join(map(str, self.boxes))}")
        return tuple(proposal.value)

    @observe("value")
    def _show(self, change: Any) -> None:
        for value, box in self.boxes.items():
            box.value = value in change.new

    def _on_tick(self, change: Any) -> None:
        # A box that agrees with the value was moved by _show, not by the student.
        if any(
            box is change.owner and (v in self.value) != change.new for v, box in self.boxes.items()
        ):
            self.value = tuple(value for value, box in self.boxes.items() if box.value)


def _heading(title: str, across: bool) -> widgets.Widget:
    layout = {"height": "24px", "margin": "-3px 0 0 0", "width": "105px" if across else "auto"}
    return widgets.HTML(f"<b>{html.escape(title)}</b>", layout=layout)
