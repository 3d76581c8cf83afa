"""`troughlab goal`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cli.common import emit, json_option, progress_bar, rig_options, table
from cli.import_flags import Importing, import_options
from cli.sweep import setting, weather_option
from physics.messages import InputError, Message

if TYPE_CHECKING:
    from analysis.explore import Advice, Reach, Upgrades
    from physics.parameters.rig import Rig

_BOILING = {
    "Peak °C": "peak_fluid_c",
    "Boils at": "boil_start",
    "Steam kg": "steam_kg",
    "Most useful kWh": "peak_useful_kwh",
}
_WARMING = {"Peak °C": "peak_fluid_c", "Final °C": "final_fluid_c", "Most useful kWh": "peak_useful_kwh"}


@click.command("goal")
@rig_options
@click.option("--boil-by", metavar="HH:MM", help="Boil by this time.  [default: at any time of the run]")
@click.option("--reach", "celsius", metavar="°C", help="Reach this temperature.")
@click.option("--steam", metavar="KG", help="Make this much steam.")
@weather_option
@json_option
@import_options
def command(
    rig: "Rig",
    boil_by: str | None,
    celsius: str | None,
    steam: str | None,
    weather: Path | None,
    as_json: bool,
    importing: Importing,
) -> None:
    """Find what to change so that a rig reaches a goal, and the gain of each upgrade."""
    from analysis.explore import Goal, reach, upgrades

    given = ((Goal.boil_by, boil_by), (Goal.temperature, celsius), (Goal.steam, steam))
    goals = [make(text) for make, text in given if text is not None]
    if len(goals) > 1:
        raise InputError(Message("Give one goal at a time: --boil-by, --reach or --steam."))
    if not goals and not rig.can_boil:
        raise InputError(Message("This rig cannot boil, so give it a temperature, such as --reach 90."))
    goal = goals[0] if goals else Goal.boil_by()
    rig, conditions, _ = setting(rig, weather, None, importing)
    with progress_bar("Searching") as progress:
        found = reach(rig, goal, conditions, progress=lambda share: progress(0.85 * share))
        offered = upgrades(rig, goal, conditions, progress=lambda share: progress(0.85 + 0.15 * share))
    ready = offered.to_json()
    data = found.to_json() | {
        "upgrades": ready["options"],
        "combination": ready["combination"],
        "upgrades_verdict": ready["verdict"],
        "warnings": list(dict.fromkeys((*found.warnings, *offered.warnings))),
    }
    emit(data, as_json, lambda: _text(found, offered, _BOILING if rig.can_boil else _WARMING))


def _text(found: "Reach", offered: "Upgrades", shown: Mapping[str, str]) -> str:
    parts = [
        f"{found.goal.label}. {found.verdict}",
        table([("As it is", *_figures(found.summary, shown))], ("", *shown)),
    ]
    if hits := [advice for advice in found.advice if advice.met]:
        parts += [_rows("Smallest change", hits, shown), *_notes(hits)]
    if misses := [advice for advice in found.advice if not advice.met]:
        rows = [(a.key, a.text, _settings(a) or None, *_figures(a.summary, shown)) for a in misses]
        parts.append(table(rows, ("Not on its own", "", "Nearest miss", *shown)))
    if ready := [*offered.options, *filter(None, [offered.combination])]:
        parts += [] if found.already_met else [str(offered.verdict)]
        parts += [_rows("Upgrade", ready, shown), *_notes(ready)]
    return "\n\n".join(parts)


def _rows(title: str, pieces: Sequence["Advice"], shown: Mapping[str, str]) -> str:
    rows = [
        (a.label, "yes" if a.met else "no", *_figures(a.summary, shown), _settings(a, "--set "))
        for a in pieces
    ]
    return table(rows, (title, "Goal met", *shown, "Apply with"))


def _notes(pieces: Sequence["Advice"]) -> list[str]:
    lines = [f"{advice.label}: {note}" for advice in pieces for note in advice.notes]
    return ["\n".join(lines)] if lines else []


def _figures(summary: dict[str, Any], shown: Mapping[str, str]) -> list[object]:
    values = (summary[key] for key in shown.values())
    return [value[11:] if isinstance(value, str) else value for value in values]


def _settings(advice: "Advice", flag: str = "") -> str:
    return " ".join(
        f"{flag}{name}={'auto' if value is None else value}" for name, value in advice.changes.items()
    )
