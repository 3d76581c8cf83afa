"""Finding a column by what a user calls it."""

import difflib
import re
from collections.abc import Sequence

from fielddata.text.units import plain, split_unit
from physics.messages import InputError, Message


def words_of(name: str) -> str:
    """A name as lower-case words.

    >>> words_of("FocusState"), words_of("T_entrée2")
    ('focus state', 't entree 2')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain(name))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.lower()))


def find_column(wanted: str, names: Sequence[Sequence[str]]) -> int:
    """Which column `wanted` means, given each column's name followed by its other names."""
    for same in (str, str.casefold, words_of, lambda name: words_of(split_unit(name)[0])):
        key = same(wanted.strip())
        for reach in (1, None):
            found = [n for n, known in enumerate(names) if key and key in map(same, known[:reach])]
            if len(found) == 1:
                return found[0]
    every = [known[0] for known in names]
    raise InputError(
        Message(
            "No single column is called “{name}”. Choose among: {names}.",
            name=wanted,
            names=", ".join(every if len(every) <= 20 else difflib.get_close_matches(wanted, every, 10, 0)),
        )
    )
