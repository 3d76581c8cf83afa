"""The sunlight of a run: which irradiance columns are used, and the beam where none was logged."""

import numpy as np

from analysis.inputs import beam
from analysis.inputs.coverage import DARK_GAP_S, Coverage
from analysis.inputs.curves import irradiance_curve
from analysis.inputs.selection import Selection
from analysis.inputs.sun_timing import sun_misfit
from fielddata.options import IRRADIANCE, Role
from fielddata.times.undated import usual_step
from physics.arrays import Array
from physics.messages import InputError, Message
from physics.weather.conditions import Signal
from physics.weather.sun import DAY_S, sun_at

_DIMMEST_W_M2 = 30.0


def sunlight(run: Coverage, selection: Selection) -> dict[str, Signal]:
    """The irradiance by role. It has "dni" unless neither beam nor global irradiance was logged."""
    line, facing = run.line, selection.meter == "sun"
    if line.step_s > 1.01 * DAY_S and any(map(line.log.channel, IRRADIANCE)):
        raise InputError(Message("The rows are more than a day apart. Get hourly or daily values."))
    logged = {role: found for role in _live_roles(run) if (found := run.take(role))}
    lead = next((role for role in logged if role != "dhi"), None)
    if lead is None:
        return {}
    if not (line.log.channel("incidence") and "dni" in logged):
        _check_timing(run, *logged[lead], level=lead == "ghi" and not facing)
    if lead == "ghi":
        _check_brightness(run, *logged[lead])
    if facing and "dni" in logged:
        logged.pop("ghi", None)
    signals: dict[str, Signal] = {
        role: irradiance_curve(run, role, *found, run.source(role)) for role, found in logged.items()
    }
    if "dni" not in logged:
        _add_beam(run, signals, logged["ghi"][0], selection)
    if line.step_s > DARK_GAP_S:
        run.notes.append(
            Message(
                "The rows are {hours:g} hours apart, so the course of the sun between them is "
                "assumed and peaks are uncertain. Hourly values are better.",
                hours=line.step_s / 3600,
            )
        )
    return signals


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


def _add_beam(run: Coverage, signals: dict[str, Signal], time_s: Array, selection: Selection) -> None:
    """Adds "dni" to the signals. A meter that faced the sun also has its "ghi" made level."""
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
        up = sun_at(line.site, line.date, time_s).up

    def sunlit(role: Role) -> Array:
        signal = signals[role]
        return np.asarray((signal.at(fine).mean(axis=1) if run.of_means else signal.at(time_s)) / share)

    ghi, name = sunlit("ghi"), run.name("ghi")
    if "dhi" in signals and selection.meter != "sun":
        dni = beam.beam_by_closure(ghi, sunlit("dhi"), up, time_s, line.date)
        source = Message("from columns “{ghi}” − “{dhi}” and the sun's height", ghi=name, dhi=run.name("dhi"))
        signals["dni"] = irradiance_curve(run, "dni", time_s, dni * share, source, step)
        return
    source = Message("estimated from column “{name}” ({method})", name=name, method=beam.METHODS[method])
    if selection.meter == "sun":
        ghi, dni = beam.beam_from_facing(ghi, up, time_s, line.site, line.date, method)
        signals["ghi"] = irradiance_curve(run, "ghi", time_s, ghi * share, source, step, estimated=True)
        signals.pop("dhi", None)
    else:
        dni = beam.beam_from_global(ghi, up, time_s, line.site, line.date, method)
    signals["dni"] = irradiance_curve(run, "dni", time_s, dni * share, source, step, estimated=True)
    run.notes.append(
        Message(
            "No beam irradiance (DNI) was logged. It is estimated from “{name}” by the {method} "
            "method, for a meter {facing}, and can be off by a quarter or more.",
            name=name,
            method=beam.METHODS[method],
            facing=Message("that faced the sun") if selection.meter == "sun" else Message("that lay level"),
        )
    )
