"""`troughlab optics`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import emit, json_option, rig_options, table, write_file

if TYPE_CHECKING:
    from physics import Rig


@click.command("optics")
@rig_options
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    help="Write the mirror's profile, or a rated collector's efficiency curve, to this CSV file.",
)
@json_option
def command(rig: "Rig", out: Path | None, as_json: bool) -> None:
    """Trace the mirror and give a builder's dimensions, or give a rated collector's curves."""
    from analysis.reporting.exports import profile_csv
    from physics.results.dimensions import optical_figures

    if not rig.collector.has_mirror:
        return _rating(rig, out, as_json)
    figures = optical_figures(rig)
    if out is not None:
        write_file(out, profile_csv(rig))
    return emit(figures, as_json, lambda: table(figures.items(), ("figure", "value")))


def _rating(rig: "Rig", out: Path | None, as_json: bool) -> None:
    from analysis.reporting import rating
    from fielddata.export import csv_bytes

    figures = rating.rating_figures(rig)
    curves = {
        "efficiency_curve": rating.efficiency_curve(rig),
        "incidence_curve": rating.incidence_curve(rig),
    }
    if out is not None:
        write_file(out, csv_bytes(curves["efficiency_curve"]))
    parts = [
        f"A rated collector has no mirror to trace. Steady, in a square beam of {rating.BEAM_W_M2:g} W/m², "
        "with the liquid's rise counted from the air:",
        table([row for row in figures.items() if row[1] is not None], ("figure", "value")),
        *(table(zip(*curve.values(), strict=True), list(curve)) for curve in curves.values()),
    ]
    emit({**figures, **curves}, as_json, lambda: "\n\n".join(parts))
