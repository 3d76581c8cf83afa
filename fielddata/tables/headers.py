"""Names and units from the rows above a table."""

import re
from collections import Counter
from itertools import zip_longest

from fielddata.limits import MAX_COLUMNS
from fielddata.tables.cells import Kind, kind
from fielddata.text.units import find_unit

_NOT_A_NAME = re.compile(r"(?i)[(\[].*[)\]]|-|(?:hh|dd|jj|mm|yy|aa)[-:/.hmsdjya ]+")


def read_header(above: list[list[str]], kinds: list[Kind]) -> tuple[list[str], list[str]]:
    """The name and the unit of each column, empty where there is none.

    Of the last few rows above the data, the one that names most columns gives the names. A row of units may
    follow it. Names that repeat are told apart by a row of group names above.
    """
    rows = [[" ".join(cell.split())[:200] for cell in cells[:MAX_COLUMNS]] for cells in above if any(cells)][
        -4:
    ]
    valued = [column for column, usual in enumerate(kinds) if usual in ("number", "stamp")]

    def named(cells: list[str]) -> int:
        return sum(bool(cells[column]) for column in valued if column < len(cells))

    rows = _join_stacked(rows, valued)
    unit_rows = [place for place, cells in enumerate(rows) if place > 0 and _is_units(cells, rows[place - 1])]
    candidates = [
        place
        for place, cells in enumerate(rows)
        if place not in unit_rows and named(cells) >= max(min(2, len(valued) - 1), len(valued) / 3, 1)
        and (len(cells) > 1 or len(kinds) == 1)
        and any(kind(cell) == "text" for cell in cells)
        and not (cells[0].endswith(":") and len(cells) < len(kinds))
    ]  # fmt: skip
    if not candidates:
        return [""] * len(kinds), [""] * len(kinds)
    # A blank over the time column must not hand the names to a fuller line of settings further up.
    most = max(named(rows[place]) for place in candidates)
    wordy = [p for p in candidates if sum(kind(cell) == "text" for cell in rows[p]) >= most - 1] or candidates
    chosen = wordy[-1]
    width = max(len(kinds), max(n + 1 for n, name in enumerate(rows[chosen]) if name))

    def padded(cells: list[str]) -> list[str]:
        return (cells + [""] * width)[:width]

    names = padded(rows[chosen])
    names[0] = re.sub(r"^(?:#|//)\s*(?=\w)", "", names[0])
    if chosen > 0:
        names = [name or (over if n in valued[:2] and _names_time(over) else "") for n, (name, over) in
                 enumerate(zip(names, padded(rows[chosen - 1]), strict=True))]  # fmt: skip
    units = next((padded(rows[place]) for place in unit_rows if place > chosen), [""] * width)
    repeated = {name for name, count in Counter(names).items() if name and count > 1}
    for cells in reversed(rows[:chosen] if repeated else []):
        if sum(map(bool, cells)) > 1 and all(not cell or kind(cell) == "text" for cell in cells):
            group = ""
            for column, title in enumerate(padded(cells)):
                group = title or group
                if group and names[column] in repeated:
                    names[column] = f"{names[column]} ({group})"
            break
    return names, units


def _join_stacked(rows: list[list[str]], valued: list[int]) -> list[list[str]]:
    """One row of names for two that share the work: Time and Temperature above, Water and Air below."""
    for place in range(len(rows) - 1, 0, -1):
        pairs = list(zip_longest(rows[place - 1], rows[place], fillvalue=""))
        timed = any(_names_time(over) and not own for n, (over, own) in enumerate(pairs) if n in valued[:3])
        wordy = all(kind(cell) in ("text", "blank") for pair in pairs for cell in pair)
        if not (timed and wordy and sum(map(bool, rows[place - 1])) > 1):
            continue
        if _is_units(rows[place], rows[place - 1]) or any(map(_names_time, rows[place])):
            continue
        names, group = [], ""
        for column, (over, own) in enumerate(pairs):
            group = over or group
            spans = not over or (
                column + 1 < len(pairs) and not pairs[column + 1][0] and pairs[column + 1][1]
            )
            names.append(f"{own} ({group})" if own and group and spans else f"{over} {own}".strip())
        return [*rows[: place - 1], names, *rows[place + 1 :]]
    return rows


def _names_time(cell: str) -> bool:
    return bool(re.match(r"(?i)date|time|temps|heure", cell)) and len(cell) < 25


def _is_units(cells: list[str], previous: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = [find_unit(cell) for cell in filled]
    if sum(bool(unit and unit.quantity == "time") for unit in units) > 1 or sum(map(bool, previous)) < 2:
        return False  # Day, Hour and Minute are names.
    like_units = sum(
        bool(unit or _NOT_A_NAME.fullmatch(cell)) for unit, cell in zip(units, filled, strict=True)
    )
    return like_units >= len(filled) / 2 and sum(map(bool, previous)) >= len(filled) - 1
