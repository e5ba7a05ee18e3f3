"""From a changed control to the finished PNG: python benchmarks/explorer_updates.py

Every update moves a control to a value that it has not had. The last column is the ratio to one
plain matplotlib rendering of the same figure, with no computation.
"""

import statistics
import time

import ipywidgets as widgets

from gsa_explore import explorers
from gsa_explore.plots import canvas


def neighbours(control):
    """Values near the lesson's default."""
    if isinstance(control, widgets.SelectMultiple):
        return [control.options[:2]]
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
    began = time.perf_counter()
    action(*arguments)
    return 1000 * (time.perf_counter() - began)


print("| Explorer | Median ms | Slowest ms | Median / plain drawing |\n| --- | --: | --: | --: |")
medians = []
for name in sorted(set(explorers.__all__) - {"Explorer"}):
    explorer, times = getattr(explorers, name)(), []
    for control in explorer.controls.values():
        default = control.value
        for value in neighbours(control):
            times.append(milliseconds(setattr, control, "value", value))
        control.value = default
    plain = min(milliseconds(canvas.png, explorer.figure) for _ in range(3))
    medians.append(statistics.median(times))
    print(f"| {name} | {medians[-1]:.0f} | {max(times):.0f} | {medians[-1] / plain:.2f} |")
    explorer.close()
print(f"\nMedian across explorers: {statistics.median(medians):.0f} ms")
