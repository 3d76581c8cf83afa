"""The date on which a test runs when its rows have none."""

import datetime as dt

from fielddata.log import Log
from physics.messages import Message
from physics.parameters.rig import Rig


def date_for(log: Log, rig: Rig, chosen: dt.date | None, notes: list[Message]) -> dt.date:
    """The user's choice, else the date written in or on the file, else the rig's."""
    written, said = log.parsed.facts.date, log.parsed.facts.date_note
    if chosen and chosen != written:
        if written:
            notes.append(
                Message(
                    "The test runs on the date that you gave, {date}, although the file gives {written}.",
                    date=chosen.isoformat(),
                    written=written.isoformat(),
                )
            )
        return chosen
    notes += [said] if said else []
    if written:
        return written
    date: dt.date = rig["date"]
    if rig.is_set("date"):
        note = Message(
            "The file has no date, so the test runs on the rig's date, {date}. Give the day of the test if "
            "it was another.",
            date=date.isoformat(),
        )
    else:
        note = Message(
            "The file has no date, so the test runs on the preset's date, {date}. Set the date of the test.",
            date=date.isoformat(),
        )
    notes.append(note)
    return date
