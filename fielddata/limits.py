"""How large a file may be."""

from physics.messages import InputError, Message

MAX_BYTES = 50 * 1024**2
MAX_UNPACKED_BYTES = 100 * 1024**2
MAX_ROWS = 2_000_000
MAX_COLUMNS = 500
MAX_CELLS = 30_000_000
"""Rows × columns. Only a table of mostly absent cells can pass this and still fit in `MAX_BYTES`."""
MAX_EMPTY_CELLS = 10_000_000


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            Message(
                "The file is larger than the limit of {limit} MB. Split it by day, or log less often.",
                limit=MAX_BYTES // 1024**2,
            )
        )


def check_shape(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            Message(
                "The file has more than the limit of {limit} million rows. Split it by day.",
                limit=MAX_ROWS // 10**6,
            )
        )
    if columns > MAX_COLUMNS:
        raise InputError(
            Message(
                "The file has more than the limit of {limit} columns. Keep only those you need.",
                limit=MAX_COLUMNS,
            )
        )
    if rows * columns > MAX_CELLS:
        raise InputError(
            Message(
                "The table has more than the limit of {limit} million cells. Keep only the columns you need.",
                limit=MAX_CELLS // 10**6,
            )
        )


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            Message(
                "The workbook unpacks to more than the limit of {limit} MB. Save the sheet as CSV.",
                limit=MAX_UNPACKED_BYTES // 1024**2,
            )
        )


def check_extent(rows: int, columns: int, filled: int, earlier: int = 0) -> None:
    """For a sheet, which is loaded with the empty cells between its filled ones, after `earlier` cells."""
    check_shape(rows, columns)
    if earlier + rows * columns - filled > MAX_EMPTY_CELLS:
        raise InputError(
            Message(
                "A sheet is nearly empty, yet reaches row {row} and column {column}. Delete the cells that "
                "lie far from the table, or save the sheet as CSV.",
                row=rows,
                column=columns,
            )
        )
