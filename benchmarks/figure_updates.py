"""From a moved control of a paper's figure to its finished picture and finding.

Usage: python benchmarks/figure_updates.py [NAME...]

From the printed setting, each control in turn goes to every choice of a menu or to both ends of a
slider, and the seed is drawn anew. Nothing is remembered from one change to the next. "Foreseen"
compares the time that a refusal goes by with the computation's own, where that is over 0.3 s.
"""

import contextlib
import os
import sys
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import ipywidgets as widgets
import numpy as np

from gsa_explore import explorers
from gsa_explore.papers import experiment


def other_values(control):
    if not hasattr(control, "options"):
        return [control.value + 1]
    values = [each[1] if isinstance(each, tuple) else each for each in control.options]
    values = values if isinstance(control, widgets.Dropdown) else [values[0], values[-1]]
    return [value for value in values if value != control.value]


def timed(action, *arguments):
    experiment._RECENT.clear()
    began = time.process_time()
    return action(*arguments), time.process_time() - began


def changes(explorer):
    """The seconds of each change, and the ratio of foreseen to true seconds of its computation."""
    for name, control in explorer.controls.items():
        for value in other_values(control):
            shown = explorer.data
            _, seconds = timed(setattr, control, "value", value)
            assert explorer.data is not shown, (name, value, explorer.message)
            again = experiment.EXPERIMENTS[explorer.name]("paper", **explorer.data.settings)
            again.progress, foreseen = False, again.cost.seconds
            _, true = timed(getattr, again, "results") if seconds > 0.5 else (None, 0)
            yield f"{name} = {value}", seconds, foreseen / true if true > 0.3 else np.nan
            explorer.reset()


def main():
    explorers.PaperExperiment("azzini-table1").close()  # loads SciPy and the fonts
    print("| Figure | Opens, s | Changes | Median, s | Slowest, s | Slowest change | Foreseen |")
    print("| --- | --: | --: | --: | --: | --- | --- |")
    every = []
    for name in sys.argv[1:] or experiment.EXPERIMENTS:
        explorer, opening = timed(explorers.PaperExperiment, name)
        with contextlib.closing(explorer):
            what, seconds, ratios = zip(*changes(explorer), strict=True)
        every += seconds
        known = [ratio for ratio in ratios if np.isfinite(ratio)]
        foreseen = f"{min(known):.1f} to {max(known):.1f}" if known else ""
        print(
            f"| `{name}` | {opening:.2f} | {len(seconds)} | {np.median(seconds):.2f} | "
            f"{max(seconds):.2f} | {what[np.argmax(seconds)]} | {foreseen} |",
            flush=True,
        )
    print(f"\n{len(every)} changes: median {np.median(every):.2f} s, slowest {max(every):.1f} s.")


if __name__ == "__main__":
    main()
