"""FILE@all, FILE@DATE and FILE@NUMBER: which of a file's tests a command uses."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from physics.messages import InputError, Message

if TYPE_CHECKING:
    from analysis.days import LoggedTest


def split_path(path: Path) -> tuple[Path, str | None]:
    """The file, and what follows its “@”."""
    from fielddata.reader import located

    file, _, choice = str(path).rpartition("@")
    return (path, None) if path.exists() or not located(Path(file)).is_file() else (Path(file), choice)


def numbered(tests: Sequence["LoggedTest"], number: int) -> "LoggedTest":
    if not 1 <= number <= len(tests):
        raise _not_one(tests, str(number))
    return tests[number - 1]


def on_day(tests: Sequence["LoggedTest"], day: dt.date) -> "LoggedTest":
    """The test of a day, in a file of several tables."""
    found = [test for test in tests if test.date == day] or [test for test in tests if day in test.log.days]
    if len(found) != 1:
        raise _not_one(tests, day.isoformat())
    return found[0]


def _not_one(tests: Sequence["LoggedTest"], wanted: str) -> InputError:
    listed = [f"{n}: {test.name} ({test.date or '?'})" for n, test in enumerate(tests[:12], 1)]
    return InputError(
        Message(
            "“{wanted}” does not name one test of {file}. Choose with --sheet, or as FILE@NUMBER: {tests}.",
            wanted=wanted,
            file=tests[0].log.name,
            tests="; ".join(listed + ["…"] * (len(tests) > 12)),
        )
    )
