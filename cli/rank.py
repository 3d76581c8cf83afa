"""`troughlab rank`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import emit, json_option, progress_bar, rig_options, table
from cli.import_flags import Importing, import_options
from cli.sweep import log_option, setting, weather_option

if TYPE_CHECKING:
    from analysis.explore import Ranking
    from analysis.explore.ranking import Effect
    from physics.parameters.rig import Rig


@click.command("rank")
@rig_options
@click.option(
    "--metric",
    metavar="RESULT",
    help="peak_fluid_c, time_to_boil_min, steam_kg, efficiency, useful_kwh, peak_useful_kwh, "
    "efficiency_to_peak or rmse.  "
    "[default: rmse with a log, steam_kg if the rig boils, else peak_fluid_c]",
)
@click.option("--percent", type=float, default=10, show_default=True, help="How far each parameter is moved.")
@weather_option
@log_option
@json_option
@import_options
def command(
    rig: "Rig",
    metric: str | None,
    percent: float,
    weather: Path | None,
    log: Path | None,
    as_json: bool,
    importing: Importing,
) -> None:
    """Rank the parameters by their effect on one result."""
    from analysis.explore import rank

    rig, conditions, trial = setting(rig, weather, log, importing)
    with progress_bar("Ranking") as progress:
        ranking = rank(rig, metric, conditions, trial=trial, share=percent / 100, progress=progress)
    emit(ranking.to_json(), as_json, lambda: _text(ranking))


def _text(ranking: "Ranking") -> str:
    from analysis.explore import METRICS

    def signed(change: float | None) -> str | None:
        return None if change is None else f"{round(change, 4) + 0.0:+.3g}"

    def row(effect: "Effect") -> tuple[object, ...]:
        return (
            effect.name,
            effect.value,
            *(cell for move in (effect.down, effect.up) for cell in (move.value, signed(move.change))),
            " ".join(
                f"{way}: {move.note}" for way, move in (("Down", effect.down), ("Up", effect.up)) if move.note
            ),
        )

    headers = ("Now", "Down to", "Effect", "Up to", "Effect", "")
    return "\n\n".join(
        (
            table([(METRICS[ranking.metric].label, ranking.base, ranking.unit)]),
            *(
                f"{title}\n{table(map(row, effects), ('Parameter', *headers))}"
                for title, effects in ranking.groups
            ),
            ranking.method,
        )
    )
