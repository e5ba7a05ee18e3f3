"""Write the papers' figures, and the numbers behind them."""

import argparse
import textwrap
from pathlib import Path
from typing import Any


class _HelpWithSettings(argparse.Action):
    """The figures are loaded only when it is asked for: that takes a second."""

    def __call__(self, parser: Any, options: Any, values: Any, option_string: Any = None) -> None:
        from gsa_explore import papers
        from gsa_explore.papers.experiment import EXPERIMENTS

        parser.print_help()
        for name in [name for name in options.names or () if name in EXPERIMENTS] or EXPERIMENTS:
            print(f"\nsettings of {name}:")
            for each in papers.settings(name).values():
                values = each.printed if isinstance(each.printed, tuple) else [each.printed]
                start = f"{each.name}={','.join(map(str, values))}"
                words = f"{start:24} {each.help} It is {each.range}."
                print(textwrap.fill(words, 100, initial_indent="  ", subsequent_indent=" " * 27))
        parser.exit()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-h",
        "--help",
        action=_HelpWithSettings,
        nargs=0,
        help="show this, and each NAME's settings",
    )
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="such as azzini-fig1; default: all"
    )
    parser.add_argument(
        "--out",
        type=Path,
        default="figures",
        metavar="DIR",
        help="where to write; default: figures",
    )
    parser.add_argument(
        "--scale",
        choices=("class", "paper"),
        default="class",
        help="class (the default) is quick; paper has the paper's sample sizes",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="SETTING=VALUE",
        help="change a setting, as in --set n=256; may be repeated",
    )
    parser.add_argument(
        "--most-seconds",
        type=float,
        metavar="S",
        help="refuse a figure that is expected to take longer; default: 120",
    )
    parser.add_argument(
        "--format", choices=("png", "svg", "pdf"), default="png", help="default: png"
    )
    parser.add_argument(
        "--dpi", type=int, default=100, help="of a PNG, which is 9 inches wide; default: 100"
    )
    parser.add_argument(
        "--large-type", action="store_true", help="text 1.5 times as large, for a projector"
    )


def _value(text: str) -> Any:
    """A number, numbers with commas between them, or else a word."""
    parts = [part.strip() for part in text.strip("()[] ").split(",") if part.strip()]
    for kind in int, float:
        try:
            numbers = tuple(map(kind, parts))
        except ValueError:
            continue
        return numbers[0] if len(numbers) == 1 else numbers
    return text.strip()


def _settings(given: list[str]) -> dict[str, Any]:
    found = {}
    for each in given:
        name, equals, text = (part.strip() for part in each.partition("="))
        if not equals:
            raise ValueError(f"--set takes SETTING=VALUE, as in --set n=256, not {each!r}.")
        if name in found:
            raise ValueError(f"--set gives {name} twice.")
        found[name] = _value(text)
    return found


def run(options: argparse.Namespace) -> None:
    from gsa_explore import papers
    from gsa_explore.papers.catalogue import (
        MOST_SECONDS,
        check_settings,
        experiment_named,
        finished,
    )

    check_settings(options.format, options.dpi)
    look = {"format": options.format, "dpi": options.dpi, "large_type": options.large_type}
    settings = _settings(options.set)
    experiments = [
        experiment_named(name)(options.scale, **settings)
        for name in options.names or papers.names()
    ]
    limit = MOST_SECONDS if options.most_seconds is None else options.most_seconds
    for experiment in experiments:
        experiment.check_cost(limit, ", or raise --most-seconds")
    options.out.mkdir(parents=True, exist_ok=True)
    for experiment in experiments:
        print(*finished(experiment).save(options.out, **look), flush=True)
        print(f"  {experiment.finding}", flush=True)
