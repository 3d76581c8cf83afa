"""`troughlab goal`."""

from collections.abc import Sequence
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

_FIGURES = ("Peak °C", "Boils at", "Steam kg", "Useful kWh")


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
    emit(data, as_json, lambda: _text(found, offered))


def _text(found: "Reach", offered: "Upgrades") -> str:
    parts = [
        f"{found.goal.label}. {found.verdict}",
        table([("As it is", *_figures(found.summary))], ("", *_FIGURES)),
    ]
    if hits := [advice for advice in found.advice if advice.met]:
        parts += [_rows("Smallest change", hits), *_notes(hits)]
    if misses := [advice for advice in found.advice if not advice.met]:
        rows = [(a.key, a.text, _settings(a) or None, *_figures(a.summary)) for a in misses]
        parts.append(table(rows, ("Not on its own", "", "Nearest miss", *_FIGURES)))
    if ready := [*offered.options, *filter(None, [offered.combination])]:
        parts += [] if found.already_met else [str(offered.verdict)]
        parts += [_rows("Upgrade", ready), *_notes(ready)]
    return "\n\n".join(parts)


def _rows(title: str, pieces: Sequence["Advice"]) -> str:
    rows = [(a.label, "yes" if a.met else "no", *_figures(a.summary), _settings(a, "--set ")) for a in pieces]
    return table(rows, (title, "Goal met", *_FIGURES, "Apply with"))


def _notes(pieces: Sequence["Advice"]) -> list[str]:
    lines = [f"{advice.label}: {note}" for advice in pieces for note in advice.notes]
    return ["\n".join(lines)] if lines else []


def _figures(summary: dict[str, Any]) -> tuple[object, ...]:
    boils = summary["boil_start"]
    return summary["peak_fluid_c"], boils and boils[11:], summary["steam_kg"], summary["useful_kwh"]


def _settings(advice: "Advice", flag: str = "") -> str:
    return " ".join(
        f"{flag}{name}={'auto' if value is None else value}" for name, value in advice.changes.items()
    )
