"""ThingSpeak's export of a channel."""

from fielddata.tables.facts import Facts
from fielddata.tables.table import Table


def adapter(table: Table) -> Facts | None:
    names = [name.lower() for name in table.names]
    if names[:2] == ["created_at", "entry_id"]:
        unused = ("latitude", "longitude", "elevation", "status")
        return Facts("ThingSpeak", ignored={column for column, name in enumerate(names) if name in unused})
    return None
