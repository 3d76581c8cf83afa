"""Davis weather stations."""

from itertools import zip_longest

from fielddata.options import Role
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table


def adapter(table: Table) -> Facts | None:
    """WeatherLink's export, whose names run over two lines."""
    rows = [cells for cells in table.above if any(cells)]
    if len(rows) > 1 and rows[-1][:3] == ["Date", "Time", "Out"] and rows[-2][:3] == ["", "", "Temp"]:
        halves = zip_longest(rows[-2], rows[-1], table.names, fillvalue="")
        table.names = [f"{top} {bottom}".strip() for top, bottom, _ in halves][: len(table.names)]
    if table.names[:3] != ["Date", "Time", "Temp Out"]:
        return None
    known: dict[str, Role] = {"Temp Out": "ambient", "Wind Speed": "wind", "Solar Rad.": "ghi"}
    facts = Facts("Davis WeatherLink", True, stamp="end")
    facts.roles = {column: known.get(name) for column, name in enumerate(table.names)}
    return facts
