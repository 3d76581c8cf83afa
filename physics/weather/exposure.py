"""The weather of a run: what was measured, and the rig's models for the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np

from physics.arrays import Array, Number
from physics.heat.fluids import ZERO_C
from physics.messages import InputError, Message
from physics.parameters.designs import Designs
from physics.weather import sky
from physics.weather.clock import SMALL, Clock
from physics.weather.conditions import Conditions, Signal
from physics.weather.sky import Irradiance


@dataclass(frozen=True, eq=False)
class Weather:
    """Arrays over time and designs, in SI units.

    Attributes:
        mean: Irradiance averaged over each step, which drives the solver.
        ground: The irradiance that the ground reflects, over each step. A lamp lights no ground.
        sources: For each input, where it came from.
    """

    mean: Irradiance
    at_instants: Callable[[], Irradiance]
    air: Array
    wind: Array
    sources: dict[str, Message]
    ground: Number = 0.0

    @cached_property
    def instant(self) -> Irradiance:
        """Irradiance at each instant, which is reported."""
        return self.at_instants()


def weather_for(designs: Designs, conditions: Conditions, clock: Clock) -> Weather:
    signals = conditions.signals
    if "ghi" in signals and "dni" not in signals:
        raise InputError(Message("Global irradiance can only drive a run with a beam irradiance beside it."))
    label = designs.first.parameter("sky").choices[designs["sky"]]
    modelled = Message("modelled ({sky})", sky=label)
    sources = {
        "dni": modelled,
        "ghi": modelled,
        "ambient": Message("modelled"),
        "wind": Message("set by parameter"),
    }
    if "dni" in signals:
        sources["ghi"] = Message("from the logged beam and modelled diffuse light")
    sources |= {role: signal.source for role, signal in signals.items() if role in (*sources, "dhi", "plane")}

    if "ambient" in signals:
        air = _at_instants(signals["ambient"], clock)
    else:
        air = ZERO_C + sky.daily_ambient(clock.edge_sun.hour_angle, *_ambient_range(designs))
    wind = np.maximum(logged_or(signals.get("wind"), designs["wind_m_s"], clock), 0.0)
    if "wind" in signals and (mast_m := conditions.wind_height_m) is not None:
        wind = wind * sky.wind_at(designs["rig_height_m"], mast_m)
        sources["wind"] = Message(
            "{source}, brought from {mast:g} m to the rig's {height:g} m (× {share:.2f})",
            source=sources["wind"],
            mast=mast_m,
            height=designs.first["rig_height_m"],
            share=float(sky.wind_at(designs.first["rig_height_m"], mast_m)),
        )
    irradiance = partial(_irradiance, designs, conditions, clock)
    mean = irradiance(middle=True)
    ground = mean.ghi * (designs["ground_albedo"] * (designs["sky"] != "lamp"))
    return Weather(mean, partial(irradiance, middle=False), air, wind, sources, ground)


def logged_or(signal: Signal | None, value: Number, clock: Clock) -> Array:
    """A signal at each instant, or else a constant."""
    if signal is not None:
        return _at_instants(signal, clock)
    return np.broadcast_to(value, (len(clock.time_s), np.size(value)))


def _at_instants(signal: Signal, clock: Clock) -> Array:
    # Looked up day by day, as interpolation is quickest when the times rise.
    return signal.at(clock.edges_s.T).T.copy()


def step_means(signal: Signal, clock: Clock) -> Array:
    """A signal's exact mean over each step."""
    runs = clock.edges_s.T
    if len(runs) == 1 or (runs[1:, 0] <= runs[:-1, -1]).any():
        return np.column_stack([signal.means(edges) for edges in runs])
    return np.append(signal.means(runs.ravel()), 0.0).reshape(runs.shape)[:, :-1].T.copy()


def _ambient_range(designs: Designs) -> tuple[Number, Number]:
    """An extreme that the user set takes the preset's other extreme along, where the two would cross."""
    low, high = designs["ambient_min_c"], designs["ambient_max_c"]
    if np.all(low <= high):
        return low, high
    low_is_set = np.array([rig.is_set("ambient_min_c") for rig in designs.rigs])
    return np.where(low_is_set, low, np.minimum(low, high)), np.where(low_is_set, np.maximum(low, high), high)


def _irradiance(designs: Designs, conditions: Conditions, clock: Clock, middle: bool) -> Irradiance:
    logged = {
        role: np.maximum(step_means(signal, clock) if middle else _at_instants(signal, clock), 0.0)
        for role in Irradiance._fields
        if (signal := conditions.signals.get(role)) is not None
    }
    if len(logged) == len(Irradiance._fields):
        return Irradiance(**logged)
    up = np.maximum((clock.middle_sun if middle else clock.edge_sun).up, 0.0)
    if designs["sky"] == "lamp":
        up = np.ones_like(up)
    if "ghi" in logged:
        return Irradiance(logged["ghi"], logged["dni"], np.maximum(logged["ghi"] - logged["dni"] * up, 0.0))
    settings = (designs["sky"], designs["linke_turbidity"], designs["dni_w_m2"], designs["cloud_fraction"])
    source = (
        _sky if len(designs.rigs) > 1 else _cached_sky if clock.edges_s.size <= SMALL else _last_large_sky
    )
    model = source(clock, middle, *settings)
    if not logged:
        return model
    dni, dhi = logged.get("dni", model.dni), logged.get("dhi", model.dhi)
    return Irradiance(dhi + dni * up, dni, dhi)


def _sky(clock: Clock, middle: bool, name: str, turbidity: Number, dni: Number, cloud: Number) -> Irradiance:
    up = (clock.middle_sun if middle else clock.edge_sun).up
    day = clock.day_of_year(clock.middles_s if middle else clock.edges_s)
    if name == "lamp":
        steady = np.zeros_like(up) + dni
        return Irradiance(steady, steady, np.zeros_like(steady))
    if name == "constant":
        clear = sky.constant(up, dni)
    elif name == "capderou":
        clear = sky.capderou(up, clock.site, day)
    else:
        clear = (sky.eufrat if name == "eufrat" else sky.ineichen)(up, clock.site, day, turbidity)
    clear = sky.at_most_space(clear, up, day)
    return sky.clouded(clear, up, cloud) if np.any(cloud) else clear


_cached_sky, _last_large_sky = lru_cache(maxsize=32)(_sky), lru_cache(maxsize=2)(_sky)
