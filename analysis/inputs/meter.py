"""A global meter that is mounted in the collector's plane, and moves with it."""

import numpy as np

from analysis.inputs.beam import GROUND_ALBEDO, Plane
from analysis.inputs.coverage import Coverage
from analysis.inputs.timeline import Timeline
from fielddata.channels.roles import names_plane
from fielddata.log import Log
from fielddata.options import Question
from physics.arrays import Array
from physics.messages import Message
from physics.parameters.rig import Rig
from physics.rigs import aim_at

_GRAZING = float(np.cos(np.radians(70)))
_LIT_UP = 0.25
_NOTICED_SHARE = 0.2


def plane_of(rig: Rig, line: Timeline, time_s: Array, start_s: float) -> Plane:
    """The collector's plane at these instants of a run. A logged incidence overrules the rig's aiming."""
    aim = aim_at(rig.varied({**vars(line.site), "date": line.date}), time_s, start_s)
    cosine, logged = aim.cos_incidence, line.samples("incidence")
    if len(logged[0]):
        cosine = np.maximum(np.cos(np.interp(time_s, *logged)), 0.0)
    return Plane(
        cosine, aim.normal_up, rig["ground_albedo"] if rig.collector.receiver == "rated" else GROUND_ALBEDO
    )


def check_column(log: Log) -> None:
    """Asks which column the meter wrote, unless that is clear."""
    own = log.channel("ghi")
    named = [channel.name for channel in log.channels if names_plane(channel.name)]
    if own and (not named or any(column.role == "ghi" for column in log.options.columns)):
        return
    others = [c.name for c in log.channels if c.quantity == "irradiance" or not (c.quantity or named)]
    raise Question(
        Message("Which column is that of the meter in the collector's plane?"),
        "ghi",
        [(name, name) for name in dict.fromkeys((*named, *others))],
    )


def note_grazing(run: Coverage, time_s: Array, up: Array, plane: Plane) -> None:
    lit = (up > _LIT_UP) & (time_s >= run.start_s) & (time_s <= run.end_s)
    if lit.any() and (share := float(np.mean(np.asarray(plane.cosine)[lit] < _GRAZING))) > _NOTICED_SHARE:
        run.notes.append(
            Message(
                "In {percent:.0f} % of the daylight rows the sun is more than 70° off the meter, which then "
                "tells little about the beam. Check the rig's aiming, or choose other hours.",
                percent=100 * share,
            )
        )
