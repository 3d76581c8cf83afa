"""The date of a test whose rows have none: in its title, its sheet's name or the file's name."""

import datetime as dt
import re
from collections.abc import Callable, Iterable, Sequence

from fielddata.options import DateOrder
from fielddata.tables.facts import Facts
from fielddata.text.names import words_of
from physics.messages import Message
from physics.parameters import parse_date

_OF_THE_FILE = re.compile(
    r"\b(?:export|generat|genere|print|imprim|download|telecharg|creat|cree|saved|modifi|updat|calibrat|etalonn"
    r"|version|firmware)"
)
"""Words beside which a date is not the test's."""
_NTH, _MONTH, _YEAR = r"(?:st|nd|rd|th|er)?", r"[^\W\d_]{3,9}", r"(?:19|20)\d\d"
_DATE = re.compile(
    rf"(?<!\d)(?<!\d\.)(?:(?P<y>{_YEAR})(?P<gap>[-/._ ])(?P<m>\d\d?)(?P=gap)(?P<d>\d\d?)"
    rf"|(?P<a>\d\d?)(?P<mark>[-/._])(?P<b>\d\d?)(?P=mark)(?P<c>{_YEAR}|\d\d(?![-/._]\d))"
    rf"|(?P<d2>\d\d?){_NTH}(?: of)?[-_ ]?(?P<m2>{_MONTH})[-_.,]? ?(?P<y2>{_YEAR}|(?<=-)\d\d)"
    rf"|(?P<m3>{_MONTH})[-_.]? ?(?P<d3>\d\d?){_NTH}[-_, ] ?(?P<y3>{_YEAR}))(?!\d)",
    re.IGNORECASE,
)
_PACKED = re.compile(r"(?<![\d.])(20\d\d)([01]\d)([0-3]\d)(?=\d{4}(?:\d\d)?(?!\d)|(?!\d))")
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy")
_ONE_CAMPAIGN = dt.timedelta(days=27)

Readings = tuple[tuple[DateOrder, dt.date], ...]
"""What a written date is in each order in which it exists."""


def dates_in(text: str) -> list[Readings]:
    """
    >>> [[str(date) for _, date in one] for one in dates_in("From 12/03/2025 to 13/03/2025")]
    [['2025-03-12', '2025-12-03'], ['2025-03-13']]
    """
    text = text[:500]
    return [] if _OF_THE_FILE.search(words_of(text)) else [*filter(None, map(_read, _DATE.finditer(text)))]


def _read(match: re.Match[str]) -> Readings:
    def date(year: str, month: str, day: str) -> dt.date | None:
        year = year if len(year) == 4 else f"{19 if year >= '70' else 20}{year}"
        return parse_date(f"{year}-{month}-{day}" if month.isdigit() else f"{day} {month} {year}")

    if not match["a"]:
        own = next(date(*match.group(f"y{n}", f"m{n}", f"d{n}")) for n in ("", "2", "3") if match[f"y{n}"])
        return tuple((order, own) for order in _ORDERS if own)
    first, second, last = match.group("a", "b", "c")
    if len(last) == 2 and match["mark"] != "/" and len(first + second) < 4:  # Such as release 1.2.10
        return ()
    found: dict[DateOrder, dt.date | None] = {"dmy": date(last, second, first)}
    if not (match["mark"] == "." and found["dmy"]):
        found["mdy"] = date(last, first, second)
    if len(last) == 2 and match["mark"] in "-_":
        found["ymd"] = date(first, second, last)
    return tuple((order, own) for order, own in found.items() if own)


def date_test(
    facts: Facts,
    titles: Sequence[str],
    sheet: str | None,
    file: str,
    order: DateOrder | None,
    elsewhere: Callable[[], Iterable[str]],
) -> None:
    """Gives `facts` the first date that is beyond doubt, and the sentence that says where it stood.

    Args:
        elsewhere: The file's other text, whose dates may settle the order of day and month.
    """
    for place, texts in enumerate((titles, [sheet or ""], [file])):
        named = [_PACKED.sub(r"\1-\2-\3 ", text) for text in texts] if place else texts
        written = {one for text in named for one in dates_in(text)}
        if len(written) != 1:
            continue
        readings = dict(written.pop())
        if order in readings:
            dates = {readings[order]}
        elif len(dates := set(readings.values())) > 1:
            dates = {readings[one] for one in _likely(list(readings), elsewhere())}
        if len(dates) == 1:
            facts.date = dates.pop()
            facts.date_note = _taken(facts.date.isoformat())[place]
            return
        facts.date_note = facts.date_note or Message(
            "The date written for the test could be {dates}, so it was not used. Choose the date order.",
            dates=" / ".join(map(str, sorted(dates))),
        )


def _likely(orders: list[DateOrder], texts: Iterable[str]) -> list[DateOrder]:
    """The orders in which all dates exist; of those, the one that puts them days and not months apart."""
    written = [dict(one) for one in {one for text in texts for one in dates_in(text)}]
    possible = [order for order in orders if all(order in one for one in written)]
    dates = {order: [one[order] for one in written] for order in possible}
    close = [order for order, own in dates.items() if own and max(own) - min(own) <= _ONE_CAMPAIGN]
    return close or possible or orders


def _taken(date: str) -> tuple[Message, Message, Message]:
    return (
        Message("The date above the table, {date}, was taken as the day of the test.", date=date),
        Message("The date in the sheet's name, {date}, was taken as the day of the test.", date=date),
        Message("The date in the file's name, {date}, was taken as the day of the test.", date=date),
    )
