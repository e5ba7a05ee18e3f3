"""The box beside a slider, in which its number can be typed.

ipywidgets' own box drops or misreads what is typed, so it shows only while the handle is dragged.
"""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from gsa_explore.files.typed import numbers_meant
from gsa_explore.support.errors import listing

SLIDERS = widgets.IntSlider | widgets.FloatSlider | widgets.SelectionSlider
MARK = "★"  # after the label of a printed setting
DRAGGED = ".gsa-number:has(.noUi-active, .ui-state-active)"
STYLE = f"""
.gsa-number, .gsa-number .widget-slider {{ overflow: visible !important; position: relative }}
.gsa-number .widget-slider .widget-readout {{ display: none; position: absolute; left: 100% }}
{DRAGGED} .widget-slider .widget-readout {{ display: block; max-width: none; margin-left: 8px }}
{DRAGGED} .widget-text {{ visibility: hidden }}
.gsa-number .widget-slider + .widget-text label {{ position: absolute; clip-path: inset(50%) }}
.gsa-number input[type=text] {{ padding: 0 4px !important; text-align: center }}
"""


def with_box(control: widgets.Widget, on_typed: Callable[[str], None]) -> widgets.Widget:
    """What to show for a control. The box goes back to the control's value after `on_typed`."""
    if not isinstance(control, SLIDERS | widgets.BoundedIntText):
        return control
    box = widgets.Text(continuous_update=False)
    if isinstance(control, SLIDERS):
        box.description = f"{control.description}, as a number"
        box.layout.flex, box.layout.width = "none", "96px"
        row = widgets.Box([control, box], layout={"width": "420px", "max_width": "98%"})
        control.layout.flex, control.layout.width = "1 1 0", "auto"
    else:  # a seed, whose own box would make 1.5 into 15
        box.description, box.layout.width = control.description, "205px"
        box.style.description_width = control.style.description_width
        following = widgets.Button(description="Next seed", layout={"width": "auto"})
        following.on_click(lambda _: on_typed(str((control.value + 1) % (control.max + 1))))
        row = widgets.Box([box, following])

    def show(_: Any = None) -> None:
        box.value = label_of(control)

    def read(change: Any) -> None:
        if change.new != label_of(control):
            on_typed(change.new)
            show()

    show()
    control.observe(show, ["value", "label"])
    box.observe(read, "value")
    return row.add_class("gsa-number")


def label_of(control: widgets.Widget) -> str:
    if isinstance(control, widgets.SelectionSlider):
        return next((label for label, value in control.options if value == control.value), "")
    return f"{control.value:z.12g}"


def stops(control: widgets.Widget) -> list[Any]:
    """Every value that the handle can rest at."""
    if isinstance(control, widgets.SelectionSlider):
        return [value for _, value in control.options]
    count = round((control.max - control.min) / control.step)
    return [round(control.min + k * control.step, 10) for k in range(count + 1)]


def value_typed(control: widgets.Widget, text: str) -> Any:
    """The control's value that `text` stands for. Nothing is rounded."""
    numbers = numbers_meant(text.replace(MARK, ""))
    if isinstance(control, widgets.SelectionSlider):
        labels = {label.replace(MARK, "").strip(): value for label, value in control.options}
        for label, value in labels.items():
            number = label.split()[0]  # without its unit
            is_same = text.replace(MARK, "").strip().lower() in (label.lower(), number.lower())
            if is_same or any(each in numbers for each in [value, *numbers_meant(number)[:1]]):
                return value
        takes = f"one of {listing([*labels], 30)}"
    else:
        for number in numbers:
            steps = (number - control.min) / control.step
            if control.min <= number <= control.max and abs(steps - round(steps)) < 1e-9:
                return number
        kind = "a whole number" if control.step == 1 else f"steps of {control.step:g}"
        takes = f"{kind} from {control.min:,g} to {control.max:,g}"
    raise ValueError(f"“{control.description}” takes {takes}, and not “{text.strip()[:40]}”.")
