"""Cuts a table's lines into cells."""

import csv
import io
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fielddata.options import Decimal
from fielddata.text.lines import Lines, Rows

LONGEST_LINE = 50_000
_WIDEST_STAMP = 96

Texts = NDArray[np.bytes_]


def split(line: str, separator: str) -> list[str]:
    line = line[:LONGEST_LINE]
    if separator == " ":
        return re.split(r"\s+(?![AaPp][Mm]\b|[(\[°])", line.strip())
    if '"' not in line or line.count('"') % 2:
        return [cell.strip(' "') for cell in line.split(separator)]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]


def read_cells(
    lines: Lines, rows: Rows, separator: str, width: int, stamped: Mapping[int, int], decimal: Decimal
) -> "list[pd.Series[str] | Texts] | None":
    """The columns of these lines, and one more to catch what spills over; None if they cannot be cut.

    `stamped` gives the longest cell seen in each column of stamps. Those come back as UTF-8 of a fixed width.
    """
    mark = "\t" if separator == " " else separator
    sizes = {column: min(longest // 8 * 8 + 8, _WIDEST_STAMP) for column, longest in stamped.items()}
    comma = decimal == "comma" and mark != ","

    def block(heading: bytes) -> bytes:
        text = lines.block(rows, heading)
        if separator != " ":
            return text
        text = re.sub(rb"(?m)^ | $", b"", re.sub(rb"[ \t]+", b" ", text.replace(b'"', b"")))
        return re.sub(rb" (?![AaPp][Mm]\b|[(\[]|\xc2\xb0)", b"\t", text)

    def read(text: bytes, **settings: Any) -> "list[pd.Series[str] | Texts] | None":
        frame = _frame(text, mark, comma, sizes, settings)
        if frame is None or len(frame) != len(rows) or frame.shape[1] <= max(sizes, default=0):
            return None
        texts = {
            n: np.ascontiguousarray(frame.iloc[:, n].to_numpy(), f"S{size}") for n, size in sizes.items()
        }
        if cut := [n for n, size in sizes.items() if size < _WIDEST_STAMP and _is_full(texts[n])]:
            sizes.update(dict.fromkeys(cut, _WIDEST_STAMP))
            return read(text, **settings)
        cells = [texts[n] if n in texts else frame.iloc[:, n] for n in range(min(frame.shape[1], width + 1))]
        return cells + [pd.Series(np.full(len(rows), np.nan))] * (width + 1 - len(cells))

    # Much the fastest way, but it fails if a row is longer than the first.
    if len(split(lines[int(rows[0])], separator)) <= width + 1 and (cells := read(block(b""), header=None)):
        return cells
    names = [str(column) for column in range(width + 1)]
    text, ragged = block(mark.join(names).encode()), {"usecols": names, "index_col": False}
    if cells := read(text, **ragged):
        return cells
    # Stray quotes have joined some lines.
    mended = (line.replace(b'"', b"") if line.count(b'"') % 2 else line for line in text.split(b"\n"))
    return read(b"\n".join(mended), **ragged) or read(text, quoting=csv.QUOTE_NONE, **ragged)


def _is_full(texts: Texts) -> bool:
    return bool(texts.view(np.uint8)[texts.itemsize - 1 :: texts.itemsize].any())


def _frame(
    text: bytes, mark: str, comma: bool, sizes: Mapping[int, int], settings: Mapping[str, Any]
) -> pd.DataFrame | None:
    key = str if "usecols" in settings else int
    # Skipping spaces halves the parser's speed. Without it, a padded cell is still read, unless it is quoted.
    padded = f"{mark} ".encode() in text[:100_000] or (b'"' in text and b' "' in text)
    try:
        frame: pd.DataFrame = pd.read_csv(
            io.BytesIO(text),
            sep=mark,
            dtype={key(column): f"S{size}" for column, size in sizes.items()},
            decimal="," if comma else ".",
            na_values=[""],
            keep_default_na=False,
            skip_blank_lines=False,
            skipinitialspace=padded,
            low_memory=False,
            encoding_errors="replace",
            **settings,
        )
    except (pd.errors.ParserError, pd.errors.EmptyDataError, OverflowError):
        return None
    return frame
