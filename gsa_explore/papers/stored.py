"""Estimates too slow to compute in a lesson. `tools/write_paper_data.py` writes them."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from gsa_explore.core.arrays import Array

FOLDER = Path(__file__).parent / "data"

Writer = Callable[[], dict[str, Array]]
WRITERS: dict[str, Writer] = {}


def stored_as(name: str) -> Callable[[Writer], Writer]:
    def add(writer: Writer) -> Writer:
        WRITERS[name] = writer
        return writer

    return add


def load(name: str) -> dict[str, Array]:
    with np.load(FOLDER / f"{name}.npz") as arrays:
        return dict(arrays)
