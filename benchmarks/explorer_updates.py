"""From a changed control to the finished PNG, computation included. Prints JSON for speed.py.

Every update moves a control to a value that it has not had, near the lesson's default.
"""

import contextlib
import json
import time
from pathlib import Path

import ipywidgets as widgets

from gsa_explore import explorers
from gsa_explore.explorers.ticks import Ticks
from gsa_explore.plots import canvas
from gsa_explore.support.browser import IN_BROWSER

CLOCK = time.perf_counter if IN_BROWSER else time.process_time  # a browser keeps no CPU time
SLIDERS = widgets.IntSlider, widgets.FloatSlider, widgets.SelectionSlider


def neighbours(control):
    """Values near the lesson's default."""
    if isinstance(control, widgets.SelectMultiple):
        return [control.options[:2]]
    if isinstance(control, Ticks):
        return [tuple(control.boxes)[:2]]
    if hasattr(control, "options"):
        values = [each[1] if isinstance(each, tuple) else each for each in control.options]
        return [values[k] for k in (control.index - 1, control.index + 1) if 0 <= k < len(values)]
    if isinstance(control, widgets.Checkbox):
        return [not control.value]
    if isinstance(control, widgets.Text | widgets.Textarea):
        return [control.value + "1"]
    values = [control.value + k * control.step for k in (-2, -1, 1, 2)]
    return [value for value in values if control.min <= value <= control.max]


def milliseconds(action, *arguments):
    began = CLOCK()
    action(*arguments)
    return 1000 * (CLOCK() - began)


def update(explorer, control, value):
    control.value = value
    if "run" in explorer.buttons:
        explorer.run()


def mode(explorer):
    """What starts an update, at the default settings. Menus and boxes act once they are set."""
    sliders = {name: c for name, c in explorer.controls.items() if isinstance(c, SLIDERS)}
    waiting = [name for name, slider in sliders.items() if not slider.continuous_update]
    if "run" in explorer.buttons:
        return "button"
    if not sliders:
        return "choice"
    if len(waiting) == len(sliders):
        return "release"
    return f"drag; release for {', '.join(waiting)}" if waiting else "drag"


def update_times(explorer):
    """Of every control, slider or not. A setting that is refused draws nothing, and is left out."""
    times = []
    for control in explorer.controls.values():
        default = control.value
        for value in neighbours(control)[: 1 if mode(explorer) == "button" else None]:
            shown = explorer.data
            taken = milliseconds(update, explorer, control, value)
            if explorer.data is not shown:
                times.append(taken)
        control.value = default
    return times


def each_explorer():
    for name in sorted(set(explorers.__all__) - {"Explorer", "PaperExperiment"}):
        with contextlib.closing(getattr(explorers, name)()) as explorer:
            yield name, explorer


def dragged_times():
    """For live_edition.py, which runs this file in the browser."""
    return {name: update_times(e) for name, e in each_explorer() if mode(e).startswith("drag")}


def resident_megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 2**20


def main():
    found = {}
    for name, explorer in each_explorer():
        label, times, figure = mode(explorer), update_times(explorer), explorer.figure
        plain = min(milliseconds(canvas.png, figure, figure.dpi) for _ in range(2))
        found[name] = {"times": times, "plain": plain, "mode": label}

    explorer, sizes = explorers.NoiseFloor(), []
    for seed in range(700):
        explorer.set(seed=seed)
        sizes.append(resident_megabytes())
    print(json.dumps({"explorers": found, "megabytes": [sizes[199], sizes[-1]]}))


if __name__ == "__main__":
    main()
