"""Reading every sheet of a workbook, and every block of a sheet."""

from contextlib import suppress

from fielddata.formats.typed_sheets import SeveralTests, split_choice
from fielddata.log import Log
from fielddata.options import Question, ReadOptions
from fielddata.reader import read_log
from fielddata.tables.table import NoTableError
from fielddata.text.workbook import is_workbook
from physics.messages import InputError, Message

_MOST_TABLES = 100


def read_tables(data: bytes, options: ReadOptions, name: str, notes: list[Message]) -> list[Log]:
    """A log for each timed table, within `options.sheet` if that is set. What is left out is noted."""
    faults: dict[str, InputError] = {}
    try:
        logs = _every_table(data, options, name, faults)
    except Question as question:
        if not (_asks_order(question) and (logs := _in_the_only_order(data, options, name))):
            raise
        return logs
    if any(map(_asks_order, faults.values())) and (settled := _in_the_only_order(data, options, name)):
        return settled
    notes += [
        Message("“{sheet}” was left out. {reason}", sheet=sheet, reason=error.message)
        for sheet, error in faults.items()
    ]
    return logs


def _asks_order(error: InputError) -> bool:
    return isinstance(error, Question) and error.option == "date_order"


def _in_the_only_order(data: bytes, options: ReadOptions, name: str) -> list[Log]:
    """A 13/03/2025 on one sheet settles the 12/03/2025 of another."""
    sound = []
    for order in ("dmy", "mdy") if is_workbook(data) else ():
        faults: dict[str, InputError] = {}
        with suppress(InputError):
            logs = _every_table(data, options.answer("date_order", order), name, faults)
            sound += [] if faults else [logs]
    return sound[0] if len(sound) == 1 else []


def _every_table(data: bytes, options: ReadOptions, name: str, faults: dict[str, InputError]) -> list[Log]:
    def read(sheet: str | None) -> Log:
        return read_log(data, options.answer("sheet", sheet), name)

    try:
        first = read(options.sheet)
    except SeveralTests as several:
        if split_choice(options.sheet)[1] is not None:
            raise
        first = read(several.choices[0][0])
        within = [block for block, _ in several.choices]
    else:
        within = []
    waiting = within if options.sheet else list(first.sheets)
    if len(waiting) < 2:
        return [first]
    logs: list[Log] = []
    while waiting:
        sheet = waiting.pop(0)
        if len(logs) == _MOST_TABLES:
            faults[f"{sheet}…"] = InputError(
                Message("At most {count} tables of a file are read together.", count=_MOST_TABLES)
            )
            break
        try:
            logs.append(first if sheet == first.options.sheet else read(sheet))
        except SeveralTests as several:
            waiting[:0] = [block for block, _ in several.choices]
        except NoTableError:
            continue
        except InputError as error:
            if not (isinstance(error, Question) and error.option in ("step_s", "time_column")):
                faults[sheet] = error
    return [log for log in logs if log.clock != "none"] or [first]
