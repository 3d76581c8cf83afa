"""Checks the irradiance columns against one another: global = diffuse + beam × up.

`up` is the sine of the sun's elevation.
"""

import re
from typing import NamedTuple

import numpy as np

from analysis.inputs.timeline import Timeline
from fielddata.options import IRRADIANCE
from physics.arrays import Array
from physics.messages import Message
from physics.weather.sun import sun_at

_SAMPLES = 400
_LEAST_ROWS = 4
_FITS, _FAILS = 0.05, 0.15
"""Mean misfit as a share of the global. BSRN's test allows 8 % with a high sun, and 15 % with a low one."""
_SHIFTS_S = np.arange(-24, 25) * 1800.0


class _Rows(NamedTuple):
    """Some sunlit rows. A part that was not logged is NaN."""

    time_s: Array
    up: Array
    ghi: Array
    dni: Array
    dhi: Array

    def misfit(self, total: Array, parts: Array) -> float:
        return float(np.mean(np.abs(total - parts)) / max(float(np.mean(total)), 1.0))

    @property
    def level_is_possible(self) -> bool:
        return bool(np.mean(self.ghi > 1200 * self.up + 50) < 0.1)

    @property
    def adds_without_cosine(self) -> bool:
        plain = self.misfit(self.ghi, self.dhi + self.dni)
        return plain < _FITS and self.misfit(self.ghi, self.dhi + self.dni * self.up) > 2 * plain + _FITS


def _rows(line: Timeline, start_s: float = -np.inf, end_s: float = np.inf) -> _Rows | None:
    log = line.log
    own = [log.channel(role) for role in IRRADIANCE]
    if own[0] is None or own[1] is own[2] is None or line.step_s > 3600:
        return None
    time_s, values = line.time_s("ghi"), [c.si(line.step_s) if c else None for c in own]
    usable = np.logical_and.reduce([c.usable() for c in own if c])
    rows = np.flatnonzero(usable & (own[0].si(line.step_s) > 50) & (time_s >= start_s) & (time_s <= end_s))
    rows = rows[:: max(1, len(rows) // _SAMPLES)]
    if len(rows) < _LEAST_ROWS:
        return None
    up = np.maximum(sun_at(line.site, line.date, time_s[rows]).up, 0.0)
    return _Rows(time_s[rows], up, *(np.full(len(rows), np.nan) if v is None else v[rows] for v in values))


def beam_lies_level(line: Timeline) -> bool:
    """Whether the column taken as DNI adds to the diffuse to give the global, with no cosine."""
    rows = _rows(line) if line.log.channel("dni") and line.log.channel("dhi") else None
    return bool(rows and rows.adds_without_cosine and rows.level_is_possible)


def _keeps_to_the_global(rows: _Rows) -> bool:
    """Whether the beam is most of the global but never more, though a true DNI passes it under a low sun."""
    low = (rows.up > 0.1) & (rows.up < 0.5)
    share = rows.dni / rows.ghi
    return bool(low.sum() >= _LEAST_ROWS and share.max() <= 1 and np.median(share[low]) > 0.6)


def disagreement(line: Timeline, start_s: float, end_s: float) -> Message | None:
    """Why a level meter's global irradiance does not equal its logged parts, if it does not."""
    if (rows := _rows(line, start_s, end_s)) is None:
        return None
    time_s, up, ghi, dni, dhi = rows
    names: dict[str, str] = {role: channel.name for role in IRRADIANCE if (channel := line.log.channel(role))}
    if "dhi" not in names and _keeps_to_the_global(rows) and not re.search(r"(?i)dni|norm", names["dni"]):
        return Message(
            "Column “{name}” stays under the global irradiance even with a low sun, so it may be the beam on "
            "the horizontal, not DNI. If so, put “horizontal” in its name. If the global meter faced the "
            "sun, "
            "say so (--meter sun).",
            name=names["dni"],
        )
    if len(names) < 3:
        role, part = ("dni", dni * up) if "dni" in names else ("dhi", dhi)
        if np.mean(part > (1 + _FAILS) * ghi + 20) < 0.3:
            return None
        return Message(
            "Column “{part}” puts more light on the horizontal than the global irradiance in “{ghi}”, of "
            "which it is a part. Check that the columns are not swapped, their units, and that the global "
            "meter lay level and unshaded.",
            part=names[role],
            ghi=names["ghi"],
        )
    if (error := rows.misfit(ghi, dhi + dni * up)) < _FAILS:
        return None
    swaps = {
        ("dni", "dhi"): rows.misfit(ghi, dni + dhi * up),
        ("ghi", "dni"): rows.misfit(dni, dhi + ghi * up),
        ("ghi", "dhi"): rows.misfit(dhi, ghi + dni * up),
    }
    pair = min(swaps, key=swaps.__getitem__)
    ups = np.maximum(sun_at(line.site, line.date, time_s + _SHIFTS_S[:, None]).up, 0.0)
    shifted = [rows.misfit(ghi, dhi + dni * each) for each in ups]
    if swaps[pair] < _FITS:
        cause = Message(
            "They do with “{one}” and “{other}” swapped.", one=names[pair[0]], other=names[pair[1]]
        )
    elif rows.adds_without_cosine and rows.level_is_possible:
        cause = Message("They do if “{name}” is the beam on the horizontal, not DNI.", name=names["dni"])
    elif min(shifted) < _FITS:
        hours = float(_SHIFTS_S[np.argmin(shifted)] / 3600)
        cause = Message("They do with the clock shifted by {hours:+.1f} h.", hours=hours)
    elif not rows.level_is_possible:
        cause = Message(
            "“{name}” is too bright for a level meter: say which way it faced (--meter plane or sun).",
            name=names["ghi"],
        )
    else:
        cause = Message("Check the site, and for a tilted or dirty meter, or a tracker that lost the sun.")
    return Message(
        "The irradiance columns do not add up: global differs from diffuse + beam × cosine by {percent:.0f} "
        "%. {cause}",
        percent=100 * error,
        cause=cause,
    )
