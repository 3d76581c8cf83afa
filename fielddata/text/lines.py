"""A text's lines, kept as one block of UTF-8, so that a million rows need no million strings."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.intp]


class Lines:
    """The last line is empty if the text ends with a line end.

    >>> lines = Lines.of(["T (°C)", "25", ""])
    >>> len(lines), lines[0], lines.between(1, 9)
    (3, 'T (°C)', ['25', ''])
    """

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._bytes = np.frombuffer(data, np.uint8)
        self._ends = np.append(np.flatnonzero(self._bytes == ord("\n")), len(data))
        self._starts = np.append(0, self._ends[:-1] + 1)

    @classmethod
    def of(cls, lines: Iterable[str]) -> "Lines":
        return cls("\n".join(lines).encode("utf-8", "replace"))

    def __len__(self) -> int:
        return len(self._ends)

    def __getitem__(self, number: int) -> str:
        return self._data[self._starts[number] : self._ends[number]].decode("utf-8", "replace")

    def __iter__(self) -> Iterator[str]:
        return iter(self._data.decode("utf-8", "replace").split("\n"))

    def between(self, first: int, last: int, step: int = 1) -> list[str]:
        return [self[number] for number in range(first, min(last, len(self)), step)]

    def other_than(self, known: Collection[str], first: int, last: int) -> Rows:
        """The numbers of the lines in a range that are neither empty nor one of `known`."""
        texts = [line.encode() for line in known if line]
        lengths = self._ends[first:last] - self._starts[first:last]
        keep = lengths > 0
        alike = np.flatnonzero(np.isin(lengths, [len(text) for text in texts]))
        alike = alike[np.isin(self._bytes[self._starts[first + alike]], [text[0] for text in texts])]
        keep[alike] = [self[first + number] not in known for number in alike.tolist()]
        return first + np.flatnonzero(keep)

    def block(self, rows: Rows, heading: bytes) -> bytes:
        """The given lines, in rising order, under any heading and each with its line end."""
        breaks = np.flatnonzero(np.diff(rows) > 1)
        starts, ends = self._starts[rows[np.append(0, breaks + 1)]], self._ends[rows[np.append(breaks, -1)]]
        view = memoryview(self._data)
        runs = map(view.__getitem__, map(slice, starts.tolist(), ends.tolist()))
        return b"\n".join([*[heading] * bool(heading), *runs, b""])
