"""Efficiency from the warming of a batch, and from flow and temperature rise."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.evaluation.readings import Readings, Record, Sample
from analysis.evaluation.results import Efficiency, Figure
from analysis.inputs.traces import flow_threshold
from analysis.plateau import NEAR_K, plateau
from fielddata.times.undated import usual_step
from physics.arrays import Array, Mask, Number
from physics.heat.fluids import ZERO_C, saturation
from physics.messages import Message
from physics.parameters.designs import Designs, is_flowing
from physics.parameters.rig import Rig
from physics.rigs.assembly import receiver_of

INTERVAL_S = 600.0
FLOW_INTERVAL_S = 180.0
DIM_W_M2 = 50.0
"""Below this irradiance no efficiency is given, as the meter's offset would swamp it."""
BRIGHT_W_M2 = 300.0
_STEADY_SHARE = 0.1
"""The most that light and flow may differ from those of the interval before."""
_FASTEST_K_S = 2.5 / 60


@dataclass(frozen=True, eq=False)
class Heating:
    """The heat that the fluid gained in each interval.

    Attributes:
        watts, kelvin: That heat and the fluid's mean temperature, from any readings of the sample.
        scatter_w: The error of a single interval's heat that does not carry over to the next.
        running: Where the method applies at all: a flow must be flowing.
        after_boiling: Where water may have been lost before.
    """

    sample: Sample
    watts: Callable[[Readings], Array]
    kelvin: Callable[[Readings], Array]
    scatter_w: Array
    running: Mask
    boiling: Mask
    after_boiling: Mask
    aperture_m2: float
    is_batch: bool

    @property
    def sound(self) -> Mask:
        """Where the heat is known and the sun shines."""
        best = self.sample.best
        lit = np.isfinite(self.watts(best)) & (best["light"] >= DIM_W_M2)
        return np.asarray(lit & self.running & ~self.boiling & ~self.after_boiling)

    @property
    def steady(self) -> Mask:
        """Where the sun is also bright, and little has changed since the interval before."""
        best = self.sample.best

        def like_before(key: str, share: float) -> Mask:
            change = np.abs(np.diff(best[key], prepend=best[key][0]))
            return np.asarray((change <= share * best[key]) | (best.duration_s > 1.5 * INTERVAL_S))

        used = self.sound & (best["on_aperture"] >= BRIGHT_W_M2) & like_before("light", _STEADY_SHARE)
        if "focus" in best:
            used &= (best["focus"] > 0.99) & like_before("focus", 0.01)
        if not self.is_batch:
            used &= like_before("flow", _STEADY_SHARE) & (np.abs(drift_of(best)) <= _FASTEST_K_S)
        return np.asarray(used)


def drift_of(own: Readings) -> Array:
    """K/s of the mean of inlet and outlet."""
    rise = own.last["inlet"] - own.first["inlet"] + own.last["outlet"] - own.first["outlet"]
    return rise / (2 * own.duration_s)


def boiling_point(record: Record, notes: list[Message]) -> float:
    """The temperature at which this log's water boils or may boil. Infinite if it shows no sign of one."""
    rig, flowing = record.rig, is_flowing(record.rig)
    signal = next((record.signals[role] for role in rig.circuit.main if role in record.signals), None)
    if signal is None or rig["fluid"] != "water":
        return np.inf
    air_pa, relief = rig.site.pressure_pa, rig["relief_pressure_kpa"]
    in_air, stated = (float(saturation(pa).kelvin) for pa in (air_pa, 1000 * relief if relief else air_pa))
    top = float(np.quantile(signal.values, 0.98))
    level = None if flowing else plateau(signal.values, air_pa)
    if level is None and abs(top - in_air) < NEAR_K:
        level = in_air
    if level is not None and abs(level - stated) > NEAR_K:
        notes.append(
            Message(
                "The water gets no hotter than about {level:.0f} °C, which is taken as its boiling point, "
                "although the rig's is {stated:.0f} °C. Set relief_pressure_kpa to match.",
                level=level - ZERO_C,
                stated=stated - ZERO_C,
            )
        )
        return level
    if top > stated + 1.5 * NEAR_K:
        notes.append(
            Message(
                "The fluid reaches {top:.0f} °C, above the rig's boiling point of {stated:.0f} °C, so it is "
                "taken as liquid water under pressure. Set relief_pressure_kpa, or the fluid if it is not "
                "water.",
                top=top - ZERO_C,
                stated=stated - ZERO_C,
            )
        )
        return np.inf
    return min(stated, level or np.inf)


def circulating_l(rig: Rig) -> float:
    """The liquid in the collector and the pipes, where a pump keeps it as warm as the tank's."""
    if not (rig.circuit.has_tank and "flow" in rig.circuit.drivers):
        return 0.0
    pipes_m3 = (
        np.pi / 4 * (rig["riser_diameter_m"] ** 2 + rig["return_diameter_m"] ** 2) * rig["pipe_length_m"]
    )
    return 1000 * float(receiver_of(Designs([rig]), 1).volume_m3 + pipes_m3)


def batch_heating(record: Record, sample: Sample, boiling_k: float) -> Heating:
    """m Δh / Δt, which is the papers' m c ΔT / Δt. The mass is that of the liquid at its first reading."""
    rig, water, best = record.rig, record.rig.liquid, sample.best
    kg_per_litre = float(water.density(water.level(best.first["fluid"][0]))) / 1000
    poured, circulating = kg_per_litre * rig["water_volume_l"], kg_per_litre * circulating_l(rig)

    def watts(own: Readings) -> Array:
        gain = water.scale * (water.level(own.last["fluid"]) - water.level(own.first["fluid"]))
        mass = poured * own.water + circulating * own.materials
        return np.where(np.isnan(own["fluid"]), np.nan, mass * gain / own.duration_s)

    boiling = best.highest["fluid"] >= boiling_k - NEAR_K
    after = (np.cumsum(boiling) > 0) & ~boiling
    scatter = (
        np.sqrt(2) * record.accuracy.repeatability_k * (poured + circulating) * water.scale / best.duration_s
    )
    running = flowing(record, best) if record.tank_is_inlet and "flow" in best else np.ones_like(after)
    return Heating(
        sample, watts, lambda own: own["fluid"], scatter, running, boiling, after, rig.area_m2, True
    )


def flow_heating(record: Record, boiling_k: float) -> Heating:
    """ṁ Δh, which is the third paper's ṁ c (T_out − T_in) of eq. 1."""
    rig, coarse = record.rig, usual_step(record.signals["outlet"].time_s) >= FLOW_INTERVAL_S
    sample = record.at_rows("outlet") if coarse else record.over_intervals("outlet", FLOW_INTERVAL_S)
    fluid, best = rig.liquid, sample.best

    def watts(own: Readings) -> Array:
        return np.asarray(
            own["flow"] * fluid.scale * (fluid.level(own["outlet"]) - fluid.level(own["inlet"]))
        )

    def kelvin(own: Readings) -> Array:
        return 0.5 * (own["inlet"] + own["outlet"])

    running = flowing(record, best)
    boiling = running & (best.highest["outlet"] >= boiling_k - NEAR_K)
    return Heating(
        sample, watts, kelvin, np.zeros(len(running)), running, boiling, boiling & False, rig.area_m2, False
    )


def flowing(record: Record, readings: Readings) -> Mask:
    return np.asarray(readings["flow"] > flow_threshold(record.signals["flow"].values))


def efficiency_of(heating: Heating, notes: list[Message]) -> Efficiency:
    sample, best, sound = heating.sample, heating.sample.best, heating.sound
    shown = heating.running & ~heating.boiling & (best["light"] >= DIM_W_M2)

    def light_w(own: Readings) -> Array:
        return np.where(shown, own["light"], np.nan) * (heating.aperture_m2 * own.area)

    def wh(power: Array) -> float:
        return float(power[sound] @ best.duration_s[sound]) / 3600 if sound.any() else np.nan

    def with_scatter(figure: Figure, scatter: Number) -> Figure:
        return Figure(figure.value, float(np.hypot(figure.error, scatter)))

    value, error = sample.array(lambda own: heating.watts(own) / light_w(own))
    # Within a stretch of intervals, each reading's scatter cancels against the next interval's.
    opening = sound & ~np.append(False, sound[:-1])
    scatter_wh = float(np.linalg.norm((heating.scatter_w * best.duration_s)[opening])) / 3600
    incident = wh(light_w(best))
    # The shifted light is 1/(1 + e) of the logged one, so its own error e is read from the inverse.
    relative = sample.figure(lambda own: incident / wh(light_w(own))).error
    error = np.hypot(error, heating.scatter_w / light_w(best))
    top = np.argmax(np.where(steady := heating.steady, value, -np.inf))
    found = Efficiency(
        best.time_s,
        value,
        error,
        best.duration_s,
        np.where(heating.running & ~heating.boiling, heating.watts(best), np.nan),
        best["light"],
        heating.kelvin(best) - ZERO_C,
        heating.boiling,
        heating.after_boiling,
        steady,
        Figure(float(value[top]), float(error[top])) if steady.any() else None,
        with_scatter(
            sample.figure(lambda own: wh(heating.watts(own)) / wh(light_w(own))), scatter_wh / incident
        ),
        with_scatter(sample.figure(lambda own: wh(heating.watts(own))), scatter_wh),
        Figure(incident, incident * relative),
    )
    _remark(found, heating, notes)
    return found


def _remark(found: Efficiency, heating: Heating, notes: list[Message]) -> None:
    if found.boiling.any():
        hours = float(found.duration_s[found.boiling].sum() / 3600)
        notes.append(
            Message(
                "The water is at its boiling point for {hours:.1f} h. A thermometer does not see the heat "
                "that leaves as steam, so no interval efficiency is given there, and the overall one ends "
                "at the first boil. Later intervals assume that no water was lost.",
                hours=hours,
            )
            if heating.is_batch
            else Message(
                "The outlet is at the boiling point for {hours:.1f} h. The temperature rise does not show "
                "the heat in the steam, so no efficiency from the flow is given there.",
                hours=hours,
            )
        )
    best = heating.sample.best
    unknown = np.isnan(heating.watts(best) + best["light"])
    if count := int(np.sum(unknown & (heating.running | np.isnan(best.means.get("flow", 0.0))))):
        notes.append(Message("Intervals left out for a gap in a channel: {count}.", count=count))
    if count := int(np.sum(found.value > 1)):
        notes.append(
            Message(
                "The efficiency is over 100 % in {count} of the intervals, up to {percent:.0f} %. Stored "
                "heat under a cloud, or a low sun on a level meter, can do that briefly. Otherwise check "
                "the aperture, the water volume or flow, and the irradiance's unit.",
                count=count,
                percent=100 * float(np.nanmax(found.value)),
            )
        )
