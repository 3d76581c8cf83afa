"""Flags that say how a file is read and what of it is used: one for each question of the import panel."""

import datetime as dt
import functools
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cli.common import SET_DATE, Command, note, note_date
from cli.days import numbered, on_day, split_path
from cli.study_days import opened
from physics.messages import InputError, Message

if TYPE_CHECKING:
    from analysis.days import LoggedTest
    from analysis.inputs.selection import Selection
    from analysis.study import StudyDay
    from fielddata import Log, Question, ReadOptions
    from physics import Rig

_LISTED = 12
_TIME_UNITS = ("ms", "s", "min", "h", "d", "clock", "unix", "excel")
_TARGETS = (
    "fluid",
    "outlet",
    "inlet",
    "absorber",
    "glass",
    "cover",
    "tank_wall",
    "flow",
    "ambient",
    "ghi",
    "dni",
)


def _choice(*values: str) -> "click.Choice[str]":
    return click.Choice(values, case_sensitive=False)


# fmt: off
_READING: dict[str, tuple[str, dict[str, Any]]] = {
    "maps": ("--map", {"multiple": True, "metavar": "ROLE=COLUMN[:UNIT]", "help":
        "Say what a column holds, by name or number. The role “none” takes a guess away. May be repeated."}),
    "scales": ("--scale", {"multiple": True, "metavar": "COLUMN=FACTOR", "help":
        "Multiply a column, such as one logged in volts. May be repeated."}),
    "offsets": ("--offset", {"multiple": True, "metavar": "COLUMN=VALUE", "help":
        "Add to a column, after scaling. May be repeated."}),
    "sheet": ("--sheet", {"metavar": "NAME", "help": "A workbook's sheet, by name or number."}),
    "date_order": ("--date-order", {"type": _choice("dmy", "mdy", "ymd"), "help": "Order in a date."}),
    "decimal": ("--decimal", {"type": _choice("point", "comma"), "help": "The decimal mark."}),
    "time_column": ("--time-column", {"metavar": "COLUMN", "help": "The column of times."}),
    "time_unit": ("--time-unit", {"type": _choice(*_TIME_UNITS), "help":
        "What the numbers in the time column are."}),
    "step_s": ("--step", {"metavar": "SECONDS", "help": "Time the rows at this interval instead."}),
    "clock_shift_h": ("--clock-shift", {"metavar": "HOURS", "help": "Add this to every time."}),
    "stamp": ("--stamp", {"type": _choice("instant", "start", "middle", "end"), "help":
        "What a stamp marks: an instant, or this point of a mean's interval."}),
    "keep_flagged": ("--keep-flagged", {"is_flag": True, "help": "Use flagged points too."}),
}
_SELECTING: dict[str, tuple[str, dict[str, Any]]] = {
    "day": ("--day", {"metavar": "DATE", "help": "The day to use, as 2025-03-12 or 12/03/2025."}),
    "start": ("--from", {"metavar": "HH:MM", "help": "Use the file from this time."}),
    "end": ("--to", {"metavar": "HH:MM", "help": "Use the file up to this time."}),
    "target": ("--target", {"type": _choice(*_TARGETS), "help":
        "What is compared.  [default: outlet on a once-through circuit, else fluid]"}),
    "beam_method": ("--beam-method", {"type": _choice("dirint", "disc", "boland", "erbs"), "help":
        "How beam is estimated where only global irradiance was logged.  [default: dirint]"}),
    "meter": ("--meter", {"type": _choice("horizontal", "sun", "plane"), "help":
        "The meter of global irradiance lay level, faced the sun, or lay in the collector's plane.  "
        "[default: horizontal]"}),
    "wind_height_m": ("--wind-height", {"metavar": "METRES", "help":
        "The anemometer's height, from which wind is brought to rig_height_m.  "
        "[default: the format's, else the wind is at the rig]"}),
    "shaded": ("--shaded", {"multiple": True, "metavar": "HH:MM-HH:MM", "help":
        "The rig was covered, or turned from the sun. May be repeated."}),
    "restarts": ("--restart", {"multiple": True, "metavar": "HH:MM", "help":
        "Water was changed, so the run starts again from the reading. May be repeated."}),
    "find_restarts": ("--no-auto-restart", {"is_flag": True, "help":
        "Do not look for changes of water in the readings."}),
}
# fmt: on


@dataclass(frozen=True)
class Importing:
    """The import flags of one command line.

    Attributes:
        given: The flags that were used, for a command that has no file to apply them to.
        kept: The study's day that is the command's file. The flags go over its own settings.
    """

    flags: dict[str, Any]
    given: tuple[str, ...]
    kept: "StudyDay | None" = None

    @functools.cached_property
    def options(self) -> "ReadOptions":
        own = _read_options(self.flags)
        if self.kept is None:
            return own
        options = self.kept.options
        for column in own.columns:
            options = options.with_column(**column.model_dump(exclude_defaults=True))
        return options.model_copy(update=own.model_dump(exclude_defaults=True, exclude={"columns"}))

    @functools.cached_property
    def selection(self) -> "Selection":
        from analysis.inputs.selection import Selection, read_clock, read_height, read_hours, read_marks

        chosen = {name: self.flags[name] for name in _SELECTING if self.flags.get(name) is not None}
        chosen |= {name: read_clock(chosen[name]) for name in ("start", "end") if name in chosen}
        for name, read in (("shaded", read_hours), ("restarts", read_clock)):
            chosen[name] = read_marks(chosen.get(name, ()), read)
        chosen["find_restarts"] = not chosen.get("find_restarts")  # Its flag switches it off.
        chosen["date"] = click.get_current_context().meta.get(SET_DATE)
        if "wind_height_m" in chosen:
            chosen["wind_height_m"] = read_height(chosen["wind_height_m"])
        own = Selection.model_validate(chosen | ({"day": _day(chosen["day"])} if "day" in chosen else {}))
        if self.kept is None:
            return own
        saved, changes = self.kept.selection, own.model_dump(exclude_defaults=True)
        if own.day and saved.day not in (None, own.day):  # What happened on one day did not on another.
            changes = {"shaded": (), "restarts": ()} | changes
        return saved.model_copy(update=changes)

    def refuse_without_file(self, allowed: Sequence[str] = (), how: str = "--weather FILE") -> None:
        if idle := [flag for flag in self.given if flag not in allowed]:
            raise InputError(
                Message(
                    "{flags} can only be used with a file. Give {how}, or leave that out.",
                    flags=", ".join(idle),
                    how=how,
                )
            )

    def days(
        self, paths: Sequence[Path], rig: "Rig | None" = None, but: Sequence[tuple["Log", "Selection"]] = ()
    ) -> list[tuple["Log", "Selection"]]:
        """Each test with what is used of it. FILE@all stands for all of a file's, `but` for these."""
        tests = functools.cache(lambda file: self.tests(file, rig))
        taken = [(log.sha256, log.parsed.sheet, selection.day) for log, selection in but]
        found = []
        for path in paths:
            file, choice = split_path(path)
            if (study := opened()) and (day := study.day_at(path)):
                own = replace(self, kept=day)
                found.append((own.read(path), own.selection))
            elif choice is None:
                found.append((self.read(file), self.selection))
            elif choice.lower() == "all":
                found += [
                    (test.log, test.selection)
                    for test in self._long_enough(tests(file))
                    if (test.log.sha256, test.log.parsed.sheet, test.selection.day) not in taken
                ]
            else:
                test = self._chosen(tests(file), choice)
                found.append((test.log, test.selection))
        return found

    def tests(self, path: Path | str, rig: "Rig | None" = None) -> list["LoggedTest"]:
        from analysis.days import read_tests

        notes: list[Message] = []
        tests = read_tests(path, self.options, None, rig, self.selection, notes)
        for left_out in notes:
            note(left_out)
        return tests

    def read(self, path: Path | str) -> "Log":
        """The file, or of several dated sheets or blocks the one of `--day`."""
        from fielddata import read_log
        from fielddata.formats.typed_sheets import SeveralTests

        if self.kept:
            return read_log(self.kept.content, self.options, self.kept.name)
        day, log = self.selection.day, None
        with suppress(*[SeveralTests] if day else []):
            log = read_log(path, self.options)
        if day and (log is None or (len(log.sheets) > 1 and not self.options.sheet and day not in log.days)):
            tests = self.tests(path)
            if len({test.log for test in tests if test.date}) > 1:
                return on_day(tests, day).log
        return log or read_log(path, self.options)

    def _chosen(self, tests: Sequence["LoggedTest"], choice: str) -> "LoggedTest":
        if choice.isdecimal() and len(choice) < 5:
            return numbered(tests, int(choice))
        day = _day(choice)
        if len({test.log for test in tests}) > 1 or [test.date for test in tests].count(day) == 1:
            test = on_day(tests, day)
            if test.date == day:
                return test
            tests = [test]
        return replace(tests[0], selection=self.selection.model_copy(update={"day": day}))

    def _long_enough(self, tests: Sequence["LoggedTest"]) -> list["LoggedTest"]:
        given = self.selection.day or self.selection.date
        if given and any(test.date not in (None, given) for test in tests):
            note(Message("With @all each dated test keeps its own date, and not {date}.", date=str(given)))
        for test in (test for test in tests if test.rows < 2):
            note(Message("“{name}” has only one row, and was left out.", name=test.name))
        return [test for test in tests if test.rows > 1]


def import_options(command: Command) -> Command:
    """Adds every import flag, and passes the command `importing`. A `Question` gets the flag to answer it."""
    return _with_flags(command, _READING | _SELECTING)


def reading_options(command: Command) -> Command:
    """As `import_options`, without the flags that choose part of a file for a run."""
    return _with_flags(command, _READING)


def _with_flags(command: Command, flags: dict[str, tuple[str, dict[str, Any]]]) -> Command:
    @functools.wraps(command)
    def with_importing(**values: Any) -> None:
        from fielddata.options import Question

        own = {name: values.pop(f"import_{name}") for name in flags}
        given = tuple(flags[name][0] for name, value in own.items() if value)
        try:
            importing = _with_study(Importing(own, given), values)
            command(importing=importing, **values)
        except Question as question:
            raise InputError(_with_cure(question)) from None

    for name, (flag, settings) in reversed(flags.items()):
        click.option(flag, f"import_{name}", **settings)(with_importing)
    return with_importing


def _with_study(importing: Importing, values: dict[str, Any]) -> Importing:
    """Fills the command's `values` with the days of a study, where it was given no file."""
    if study := opened():
        study.fill_in(values, importing.selection.day, bool(importing.given))
        path = values.get("file") or values.get("weather") or values.get("log")
        if day := study.day_at(path):
            importing = replace(importing, kept=day)
            if len(study.study.days) > 1:
                note(Message("This is the study's day “{name}” ({path}).", name=day.label, path=str(path)))
    needs_files = click.get_current_context().command.name in ("fit", "compare")
    if values.get("file", True) is None or (needs_files and not values["files"]):
        why = "The study has no day for this." if study else "Give a log, or as RIG a study that holds one."
        raise click.UsageError(f"Missing argument 'FILE'. {why}")
    return importing


def _with_cure(question: "Question") -> Message:
    known = (_READING | _SELECTING).get(question.option)
    flag = f"{known[0]} " if known else f"--map {question.option}="
    if question.option in ("day", "step_s"):
        answers = flag + ("YYYY-MM-DD" if question.option == "day" else "SECONDS")
        if question.option == "step_s":
            answers += ", --time-column COLUMN"
    else:
        listed = [
            flag + (f'"{value}"' if " " in value else value) + (f" ({label})" if label != value else "")
            for value, label in question.choices[:_LISTED]
        ]
        answers = ", ".join(listed + ["…"] * (len(question.choices) > _LISTED)) or f"{flag}COLUMN"
    several = click.get_current_context().command.name in ("fit", "compare", "report", "figure", "study")
    answers += ", FILE@all" * (several and question.option in ("day", "sheet"))
    return Message("{question} Answer with: {answers}", question=question.message, answers=answers)


def _day(text: str) -> dt.date:
    from physics.parameters import parse_date

    if (day := parse_date(text)) is None:
        raise InputError(
            Message("“{text}” is not a day. Write --day as YYYY-MM-DD, such as 2021-04-06.", text=text[:40])
        )
    note_date(text)
    return day


def _number(text: str, flag: str, low: float, high: float) -> float:
    try:
        number = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        number = math.nan
    if not low <= number <= high:
        raise InputError(
            Message(
                "{flag} needs a number from {low:g} to {high:g}, not “{text}”.",
                flag=flag,
                low=low,
                high=high,
                text=text[:40],
            )
        )
    return number


def _pairs(texts: Sequence[str], flag: str, shape: str) -> list[tuple[str, str]]:
    pairs = []
    for text in texts:
        left, _, right = text.partition("=") if flag == "--map" else text.rpartition("=")
        if not (left.strip() and right.strip()):
            raise InputError(
                Message("Write {flag} {shape}, not “{text}”.", flag=flag, shape=shape, text=text[:60])
            )
        pairs.append((left.strip(), right.strip()))
    return pairs


def _read_options(flags: dict[str, Any]) -> "ReadOptions":
    from fielddata import ReadOptions

    plain = ("sheet", "date_order", "decimal", "time_column", "time_unit", "stamp", "keep_flagged")
    if any(len(text) > 250 for name in _READING for text in _texts(flags[name])):
        raise InputError(
            Message("A column's or a sheet's name may have at most 250 characters. Give its number.")
        )
    values = {name: flags[name] for name in plain}
    if flags["step_s"] is not None:
        values["step_s"] = _number(flags["step_s"], "--step", 0.001, 86_400)
    if flags["clock_shift_h"] is not None:
        values["clock_shift_h"] = _number(flags["clock_shift_h"], "--clock-shift", -1e6, 1e6)
    columns, by_role = _mapped(flags["maps"], values)
    for name, flag, shape in (("scale", "--scale", "COLUMN=FACTOR"), ("offset", "--offset", "COLUMN=VALUE")):
        for column, text in _pairs(flags[f"{name}s"], flag, shape):
            number = _number(text, flag, -1e12, 1e12)
            if name == "scale" and number == 0:
                raise InputError(Message("A scale of 0 would erase the channel. Give another number."))
            columns.append({"column": by_role.get(column, column), name: number})
    return ReadOptions.model_validate(values | {"columns": columns})


def _texts(value: object) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else value if isinstance(value, tuple) else ()


def _mapped(maps: Sequence[str], values: dict[str, Any]) -> tuple[list[Any], dict[str, str]]:
    """The column settings of `--map`, and each role's column. What concerns the time goes into `values`."""
    from fielddata.options import ROLES
    from fielddata.text.units import find_unit

    columns, by_role = [], {}
    for role, text in _pairs(maps, "--map", "ROLE=COLUMN[:UNIT]"):
        role = role.lower()
        column, _, tail = text.rpartition(":")
        unit = find_unit(tail)
        # A colon may also be part of the name, as in “Time (hh:mm)”.
        if (
            not column
            or not (unit or tail.replace("/", "").isalnum())
            or column.count("(") > column.count(")")
        ):
            column, tail, unit = text, "", None
        if role == "time":
            word = unit.name if unit else tail.lower()
            if word not in ("", *_TIME_UNITS):
                raise InputError(
                    Message(
                        "A time is in ms, s, min, h, d, clock, unix or excel, not in “{unit}”.", unit=tail
                    )
                )
            values |= {"time_column": column, "time_unit": word or values["time_unit"]}
        elif role in (*ROLES, "none"):
            columns.append({"column": column, "role": role, "unit": tail or None})
            by_role[role] = column
        else:
            raise InputError(
                Message(
                    "There is no role “{role}”. Choose from: {roles}.",
                    role=role[:40],
                    roles=", ".join(("time", *ROLES, "none")),
                )
            )
    return columns, by_role
