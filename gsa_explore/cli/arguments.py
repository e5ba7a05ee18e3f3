"""Arguments that several commands share."""

import argparse
import json
from typing import Any


def add_file_hints(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("only for a file that is ambiguous")
    group.add_argument("--encoding", help="such as cp1250")
    group.add_argument("--decimal", choices=".,", metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument("--sheet", help="the sheet of a workbook")


def file_hints(options: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("encoding", "decimal", "sheet")}


def count(text: str) -> int:
    """A whole number, which may be written as 20_000 or 2e4."""
    value = float(text)
    if value % 1 != 0:
        raise ValueError(text)
    return int(value)


def add_settings(parser: argparse.ArgumentParser, example: str) -> None:
    parser.add_argument(
        "--option",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help=f"an option of the method, such as {example}; may be repeated",
    )


def settings(written: list[str]) -> dict[str, Any]:
    found = {}
    for each in written:
        name, equals, value = each.partition("=")
        if not equals:
            raise ValueError(f"Write an option as NAME=VALUE, not {each!r}.")
        try:
            found[name.replace("-", "_")] = json.loads(value.lower().replace("none", "null"))
        except ValueError:
            found[name.replace("-", "_")] = value
    return found
