"""The rows under a header, read by pandas if they are plain: numbers, gaps and labels.

Anything else is left to the careful reader, which is slower and can name the bad cell.
"""

import functools
import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gsa_explore.files.cells import is_number
from gsa_explore.files.sheets import PART, Reading, Row, cleaned, split_lines
from gsa_explore.support.arrays import Array

GAPS = "", "nan", "NaN", "NA"
COMMENT_STARTS = "#%!/"


@dataclass(frozen=True, eq=False)
class LazyRows(Sequence[Row]):
    """Each row is cut into cells only if it is asked for."""

    reading: Reading
    width: int
    lines: Array  # their numbers
    starts: Array  # in bytes

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, row: Any) -> Any:
        if isinstance(row, slice | np.ndarray):
            return LazyRows(self.reading, self.width, self.lines[row], self.starts[row])
        if (line := int(self.lines[row])) not in self._known:
            assert self.reading.open is not None
            with self.reading.open() as stream:
                stream.seek(self.starts[row])
                (cells,) = split_lines([stream.readline().decode()], self.reading.key)
            self._known[line] = [*map(cleaned, cells), *[""] * (self.width - len(cells))]
        return line, self._known[line]

    @functools.cached_property
    def _known(self) -> dict[int, list[str]]:
        return {}


def lines_below(reading: Reading, header: int, width: int, most: float) -> LazyRows | None:
    """Up to the last line that could be a row. None if more than `most` of them could."""
    assert reading.open is not None
    starts, offset, count = [np.zeros(1, dtype=np.int64)], 0, -header
    with reading.open() as stream:
        while part := stream.read(PART) + stream.readline():
            if b"\r" in part and part.count(b"\r") > part.count(b"\r\n"):  # it ends a line too
                return LazyRows(reading, width, np.empty(0), np.empty(0))
            codes = np.frombuffer(part, dtype=np.uint8)
            ends = np.flatnonzero(codes == ord("\n")) + 1
            lengths = np.diff(ends, prepend=0)
            is_comment = np.isin(codes[ends - lengths], list(COMMENT_STARTS.encode()))
            if (count := count + int(np.sum((lengths > width) & ~is_comment))) > most:
                return None
            starts.append(offset + ends)
            end, offset = offset + len(part.rstrip()), offset + len(part)
    below = np.concatenate(starts)[header:]
    below = below[below < end]
    return LazyRows(reading, width, header + 1 + np.arange(len(below)), below)


def read_columns(rows: LazyRows, decimal: str) -> dict[int, Any] | None:
    """An array for each column of numbers, and a list for each of labels."""
    first = rows[0][1]
    texts = [k for k, cell in enumerate(first) if not (is_number(cell) or cell in GAPS)]
    table = _read(rows, decimal, texts)
    if table is None or table.shape != (len(rows), rows.width):
        return None
    columns: dict[int, Any] = {}
    has_number, has_gaps = np.zeros(len(rows), dtype=bool), False
    for k in range(rows.width):
        if k in texts:
            codes, words = table[k].fillna("").factorize()
            if not all(map(_is_label, words)):
                return None
            columns[k] = np.array([*map(cleaned, words)], dtype=object)[codes].tolist()
            has_gaps |= "" in words
        elif table[k].dtype.kind in "fi" and not np.isinf(values := table[k].to_numpy(float)).any():
            values.flags.writeable = True  # its table is dropped, so it needs no copy
            columns[k], is_gap = values, np.isnan(values)
            has_number, has_gaps = has_number | ~is_gap, has_gaps or is_gap.any()
        else:
            return None
    # Between spaces, a gap leaves no trace of its column.
    return columns if has_number.all() and not (has_gaps and rows.reading.key == " ") else None


def _is_label(cell: str) -> bool:
    word = cleaned(cell)
    return cell.isprintable() and not (is_number(word) or word.startswith(tuple(COMMENT_STARTS)))


def _read(rows: LazyRows, decimal: str, texts: list[int]) -> Any:
    import pandas as pd

    settings: dict[str, Any] = {}
    if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1):
        settings["float_precision"] = "round_trip"  # or the last digit may be off
    assert rows.reading.open is not None
    with rows.reading.open() as stream, warnings.catch_warnings(action="ignore"):
        stream.seek(rows.starts[0])
        if decimal == "," and any(b"." in part for part in iter(lambda: stream.read(PART), b"")):
            return None
        stream.seek(0)
        try:
            return pd.read_csv(
                os.path.abspath(stream.name) if hasattr(stream, "name") else stream,  # on all cores
                sep=r"\s+" if rows.reading.key == " " else rows.reading.key,
                decimal=decimal,
                skiprows=int(rows.lines[0]) - 1,
                header=None,
                compression=None,
                skipinitialspace=True,
                keep_default_na=False,
                na_values={k: GAPS for k in range(rows.width) if k not in texts},
                dtype=dict.fromkeys(texts, object) or None,
                **settings,
            )
        except (ValueError, OverflowError):
            return None
