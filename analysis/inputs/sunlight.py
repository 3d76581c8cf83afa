"""The sunlight of a run: which irradiance columns are used, and the beam where none was logged."""

import numpy as np

from analysis.inputs import beam
from analysis.inputs.closure import disagreement
from analysis.inputs.coverage import DARK_GAP_S, Coverage
from analysis.inputs.curves import irradiance_curve
from analysis.inputs.meter import ask_facing, check_column, note_grazing, plane_of
from analysis.inputs.selection import Selection
from analysis.inputs.sun_timing import sun_misfit
from fielddata.options import IRRADIANCE, Role
from fielddata.times.undated import usual_step
from physics.arrays import Array
from physics.messages import InputError, Message
from physics.parameters.rig import Rig
from physics.weather.conditions import Signal
from physics.weather.sun import DAY_S, sun_at

_DIMMEST_W_M2 = 30.0
_FACING = {
    "horizontal": Message("that lay level"),
    "sun": Message("that faced the sun"),
    "plane": Message("in the collector's plane"),
}


def sunlight(run: Coverage, selection: Selection, rig: Rig) -> dict[str, Signal]:
    """The irradiance by role. It has "dni" unless neither beam nor global irradiance was logged."""
    line, meter = run.line, selection.meter or "horizontal"
    ask_facing(line.log)
    if meter == "plane":
        check_column(line.log)
    if line.step_s > 1.01 * DAY_S and any(map(line.log.channel, IRRADIANCE)):
        raise InputError(Message("The rows are more than a day apart. Get hourly or daily values."))
    logged = {role: found for role in _live_roles(run) if (found := run.take(role))}
    lead = next((role for role in logged if role != "dhi"), None)
    if lead is None:
        return {}
    if rig["sky"] == "lamp":
        return _lamplight(run, logged)
    sun_is_known = not (line.log.channel("incidence") and "dni" in logged)
    level = meter == "horizontal" and len(logged) == sum(bool(line.log.channel(r)) for r in IRRADIANCE)
    if sun_is_known and level and (odd := disagreement(line, run.start_s, run.end_s)):
        run.notes.append(odd)
    if sun_is_known:
        _check_timing(run, *logged[lead], level=lead == "ghi" and meter == "horizontal")
    if lead == "ghi":
        _check_brightness(run, *logged[lead])
    if meter == "sun" and "dni" in logged:
        logged.pop("ghi", None)
    signals: dict[str, Signal] = {
        role: irradiance_curve(run, role, *found, run.source(role)) for role, found in logged.items()
    }
    in_plane = meter == "plane" and "ghi" in logged
    if in_plane and rig.collector.receiver == "rated":
        signals["plane"] = signals["ghi"]
    if in_plane or "dni" not in logged:
        _derive(run, signals, logged["ghi"][0], selection, rig)
    if line.step_s > DARK_GAP_S:
        run.notes.append(
            Message(
                "The rows are {hours:g} hours apart, so the course of the sun between them is "
                "assumed and peaks are uncertain. Hourly values are better.",
                hours=line.step_s / 3600,
            )
        )
    return signals


def _lamplight(run: Coverage, logged: dict[Role, tuple[Array, Array]]) -> dict[str, Signal]:
    """Whatever a meter reads under a lamp is its beam, square to the aperture."""
    role: Role = "dni" if "dni" in logged else "ghi"
    return dict.fromkeys(("dni", "ghi"), irradiance_curve(run, role, *logged[role], run.source(role)))


def _live_roles(run: Coverage) -> list[Role]:
    roles: list[Role] = list(IRRADIANCE)
    for role in ("dni", "dhi"):
        if run.line.log.channel(role) and _is_dead(run, role):
            roles.remove(role)
            run.notes.append(
                Message(
                    "Column “{name}” is mostly empty or zero while the global irradiance is not, and "
                    "is not used.",
                    name=run.name(role),
                )
            )
    return roles


def _is_dead(run: Coverage, role: Role) -> bool:
    """Whether the global irradiance is a better guide than this part of it."""
    if run.covered(role) < 0.5 * run.covered("ghi"):
        return True
    own, ghi = run.line.samples(role)[1], run.line.samples("ghi")[1]
    return bool(len(ghi) and own.max(initial=0) < 5 and np.quantile(ghi, 0.95) > 600)


def _check_timing(run: Coverage, time_s: Array, values: Array, level: bool) -> None:
    line = run.line
    if misfit := sun_misfit(
        time_s, values, max(line.step_s, usual_step(time_s)), level, line.site, line.date
    ):
        run.notes.append(misfit)


def _check_brightness(run: Coverage, time_s: Array, values: Array) -> None:
    line = run.line
    if values.max() < _DIMMEST_W_M2 and sun_at(line.site, line.date, time_s).up.max() > 0.5:
        run.notes.append(
            Message(
                "Column “{name}” never passes {peak:.2g} W/m², though the sun is up. If it is in volts "
                "or another unit, give its scale or its unit.",
                name=run.name("ghi"),
                peak=float(values.max()),
            )
        )


def _derive(run: Coverage, signals: dict[str, Signal], time_s: Array, selection: Selection, rig: Rig) -> None:
    """Adds "dni" to the signals, if it is lacking.

    A meter that did not lie level has its "ghi" made level.
    """
    meter = selection.meter or "horizontal"
    line, method = run.line, selection.beam_method or beam.DEFAULT_METHOD
    step, share = line.step_s, np.ones(1)
    if run.of_means:
        # The methods were fitted on hourly means, with the sun of the hour's sunlit part.
        parts = max(1, round(step / 3600))
        time_s = (time_s[:, None] + step * ((np.arange(parts) + 0.5) / parts - 0.5)).ravel()
        step /= parts
        fine = time_s[:, None] + step * ((np.arange(12) + 0.5) / 12 - 0.5)
        ups = np.maximum(sun_at(line.site, line.date, fine).up, 0.0)
        share = np.maximum(np.mean(ups > 0, axis=1), 1 / 12)
        up = ups.mean(axis=1) / share
    else:
        fine, up = time_s[:, None], sun_at(line.site, line.date, time_s).up

    def sunlit(role: Role) -> Array:
        signal = signals[role]
        return np.asarray((signal.at(fine).mean(axis=1) if run.of_means else signal.at(time_s)) / share)

    def derived(role: Role, values: Array, source: Message, estimated: bool = True) -> None:
        signals[role] = irradiance_curve(run, role, time_s, values * share, source, step, estimated)

    ghi, name, plane = sunlit("ghi"), run.name("ghi"), None
    if meter != "horizontal":
        signals.pop("dhi", None)
    if meter == "plane":
        each = plane_of(rig, line, fine, run.start_s)
        plane = beam.Plane(np.mean(each.cosine, axis=1) / share, np.mean(each.normal_up, axis=1), each.albedo)
        if "dni" in signals:
            source = Message("estimated from column “{name}” and the logged beam", name=name)
            return derived("ghi", plane.level(ghi, sunlit("dni"), np.maximum(up, 0.0)), source)
        note_grazing(run, time_s, up, plane)
    if "dhi" in signals:
        dni = beam.beam_by_closure(ghi, sunlit("dhi"), up, time_s, line.date)
        source = Message("from columns “{ghi}” − “{dhi}” and the sun's height", ghi=name, dhi=run.name("dhi"))
        return derived("dni", dni, source, estimated=False)
    source = Message("estimated from column “{name}” ({method})", name=name, method=beam.METHODS[method])
    if meter == "horizontal":
        dni = beam.beam_from_global(ghi, up, time_s, line.site, line.date, method)
    else:
        ghi, dni = beam.beam_from_facing(ghi, up, time_s, line.site, line.date, method, plane)
        derived("ghi", ghi, source)
    run.notes.append(
        Message(
            "No beam irradiance (DNI) was logged. It is estimated from “{name}” by the {method} "
            "method, for a meter {facing}, and can be off by a quarter or more.",
            name=name,
            method=beam.METHODS[method],
            facing=_FACING[meter],
        )
    )
    return derived("dni", dni, source)
