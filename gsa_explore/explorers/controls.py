"""The controls that explorers use, all of one size."""

import functools
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import ipywidgets as widgets

from gsa_explore import models
from gsa_explore.files.sheets import Source

MOST_UPLOAD = 8 * 2**20
# Each is built once: SciPy takes milliseconds to make a distribution.
BENCHMARKS: dict[str, Callable[[], models.Benchmark]] = {
    "Ishigami": functools.cache(models.ishigami),
    "g-function": functools.cache(models.g_function),
    "Bratley": functools.cache(models.bratley),
    "radiative forcing": functools.cache(models.radiative_forcing),
    "flood": functools.cache(models.flood),
}


def _look(label: str, width: int = 420) -> dict[str, Any]:
    return {
        "description": label,
        "style": {"description_width": "115px"},  # the longest labels fit in the app's type
        "layout": {"width": f"{width}px", "max_width": "98%"},
    }


def slider(label: str, value: float, low: float, high: float, step: float = 1) -> widgets.Widget:
    if isinstance(step, int):
        return widgets.IntSlider(value, min=low, max=high, step=step, **_look(label))
    return widgets.FloatSlider(value, min=low, max=high, step=step, **_look(label))


def steps(label: str, value: Any, options: Iterable[Any] | Mapping[str, Any]) -> widgets.Widget:
    """A slider over a list of values, or over the values of a mapping from their labels."""
    shown = options if isinstance(options, Mapping) else {f"{v:,}": v for v in options}
    return widgets.SelectionSlider(value=value, options=list(shown.items()), **_look(label))


def powers_of_two(label: str, value: int, low: int, high: int) -> widgets.Widget:
    return steps(label, value, [2**k for k in range(low.bit_length() - 1, high.bit_length())])


def menu(label: str, options: Iterable[Any], value: Any = None) -> widgets.Widget:
    choices = list(options)
    return widgets.Dropdown(
        options=choices, value=choices[0] if value is None else value, **_look(label)
    )


def several(label: str, options: Iterable[Any], chosen: tuple[Any, ...]) -> widgets.Widget:
    """A list in which Ctrl or Shift selects more than one."""
    return widgets.SelectMultiple(options=list(options), value=chosen, rows=5, **_look(label, 280))


def text(label: str, value: str) -> widgets.Widget:
    """Read when the student presses Enter or leaves the box, not at every key."""
    return widgets.Text(value, continuous_update=False, **_look(label, 844))


def text_area(label: str, value: str) -> widgets.Widget:
    return widgets.Textarea(value, rows=5, continuous_update=False, **_look(label, 844))


def button(label: str, action: Callable[[], None], is_main: bool = True) -> widgets.Widget:
    layout = {"width": "auto", "min_width": "90px"}
    made = widgets.Button(
        description=label, button_style="primary" if is_main else "", layout=layout
    )
    made.on_click(lambda _: action())
    return made


def upload(label: str, action: Callable[[str, bytes], object]) -> widgets.Widget:
    """Calls `action` with the file's name and bytes."""
    made = widgets.FileUpload(description=label, layout={"width": "200px"})

    def receive(change: Any) -> None:
        # The button is emptied, or the same file could not be sent twice.
        if isinstance(change.new, dict):  # ipywidgets 7
            files = [(name, file["content"]) for name, file in change.new.items()]
            made.value.clear()
        else:
            files = [(file["name"], file["content"]) for file in change.new]
            made.value = ()
        for name, content in files:
            action(name, bytes(content))

    made.observe(receive, "value")
    return made


def uploaded(name: str, content: bytes) -> Source:
    if len(content) > MOST_UPLOAD:
        raise ValueError(f"Uploads stop at {MOST_UPLOAD // 2**20} MB. The command line takes more.")
    return Source(name, content)


def checkbox(label: str, value: bool) -> widgets.Widget:
    return widgets.Checkbox(value, **_look(label))


def seed(value: int = 1) -> widgets.Widget:
    return widgets.BoundedIntText(value, min=0, max=999_999, **_look("random seed", 220))


def close_with_parts(widget: widgets.Widget) -> None:
    """Widgets stay registered with the kernel until they are closed, as do their parts."""
    parts = [getattr(widget, name, None) for name in ("layout", "style")]
    for part in (*getattr(widget, "children", ()), *parts):
        if isinstance(part, widgets.Widget):
            close_with_parts(part)
    widget.close()
