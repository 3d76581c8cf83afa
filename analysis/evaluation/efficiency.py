"""Efficiency from the warming of a batch, and from flow and temperature rise."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.evaluation.readings import Readings, Record, Sample
from analysis.evaluation.results import Efficiency, Figure
from analysis.inputs.traces import flow_threshold
from analysis.plateau import NEAR_K
from fielddata.times.undated import usual_step
from physics.arrays import Array, Mask, Number
from physics.heat.fluids import ZERO_C
from physics.messages import Message
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.rigs.assembly import receiver_of

INTERVAL_S = 600.0
FLOW_INTERVAL_S = 180.0
DIM_W_M2 = 50.0
"""Below this irradiance no efficiency is given, as the meter's offset would swamp it."""
BRIGHT_W_M2 = 300.0
_IN_FOCUS = 0.99
_STEADY_SHARE = 0.1
"""The most that light and flow may differ from those of the interval before."""
_FASTEST_K_S = 2.5 / 60
_NOTICED_SHARE = 0.03


@dataclass(frozen=True, eq=False)
class Heating:
    """The heat that the fluid gained in each interval.

    Attributes:
        watts, kelvin: That heat and the fluid's mean temperature, from any readings of the sample.
        scatter_w: The error of a single interval's heat that does not carry over to the next.
        running: Where the method applies at all: a flow must be flowing, and a batch the same water.
        after_boiling: Where water may have been lost before.
        rising: Up to the peak of each filling of a batch.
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
    rising: Mask

    @property
    def off_sun(self) -> Mask:
        return np.asarray(self.sample.best.means.get("focus", np.ones(len(self.running))) < _IN_FOCUS)

    @property
    def whole(self) -> Mask:
        """All but the stubs of intervals beside a change of water."""
        duration_s = self.sample.best.duration_s
        return np.asarray(duration_s >= 0.5 * np.median(duration_s)) | (not self.is_batch)

    @property
    def missed(self) -> Array:
        """The share by which spot readings may miss each interval's light."""
        best = self.sample.best
        return np.asarray(best.means.get("missed", 0.0) / np.maximum(best["light"], DIM_W_M2))

    @property
    def sound(self) -> Mask:
        """Where the heat is known and the sun shines on the rig."""
        best = self.sample.best
        lit = np.isfinite(self.watts(best)) & (best["light"] >= DIM_W_M2)
        return np.asarray(lit & self.running & ~self.off_sun & ~self.boiling & ~self.after_boiling)

    @property
    def steady(self) -> Mask:
        """Where the sun is also bright, and little has changed since the interval before."""
        best = self.sample.best

        def like_before(key: str, share: float) -> Mask:
            change = np.abs(np.diff(best[key], prepend=best[key][0]))
            return np.asarray((change <= share * best[key]) | (best.duration_s > 1.5 * INTERVAL_S))

        used = self.sound & (best["on_aperture"] >= BRIGHT_W_M2) & like_before("light", _STEADY_SHARE)
        used &= self.whole
        if "focus" in best:
            used &= like_before("focus", 1 - _IN_FOCUS)
        if not self.is_batch:
            used &= like_before("flow", _STEADY_SHARE) & (np.abs(drift_of(best)) <= _FASTEST_K_S)
        return np.asarray(used)


def drift_of(own: Readings) -> Array:
    """K/s of the mean of inlet and outlet."""
    rise = own.last["inlet"] - own.first["inlet"] + own.last["outlet"] - own.first["outlet"]
    return rise / (2 * own.duration_s)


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
    filling = record.filling(best)
    same = np.isfinite(filling)
    after, rising = np.zeros_like(boiling), np.zeros_like(boiling)
    for number in np.unique(filling[same]):
        own = np.flatnonzero(filling == number)
        after[own] = (np.cumsum(boiling[own]) > 0) & ~boiling[own]
        rising[own[: np.argmax(np.append(best.first["fluid"][own[0]], best.last["fluid"][own]))]] = True
    scatter = (
        np.sqrt(2) * record.accuracy.repeatability_k * (poured + circulating) * water.scale / best.duration_s
    )
    running = same & flowing(record, best) if record.tank_is_inlet and "flow" in best else same
    return Heating(
        sample,
        watts,
        lambda own: own["fluid"],
        scatter,
        running,
        boiling & same,
        after,
        rig.area_m2,
        True,
        rising,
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
    never = np.zeros_like(running)
    return Heating(
        sample, watts, kelvin, np.zeros(len(never)), running, boiling, never, rig.area_m2, False, ~never
    )


def flowing(record: Record, readings: Readings) -> Mask:
    return np.asarray(readings["flow"] > flow_threshold(record.signals["flow"].values))


def efficiency_of(heating: Heating, notes: list[Message]) -> Efficiency:
    sample, best, sound = heating.sample, heating.sample.best, heating.sound & heating.rising
    shown = heating.running & ~heating.off_sun & ~heating.boiling & (best["light"] >= DIM_W_M2)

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
    error = np.hypot(error, np.hypot(heating.scatter_w / light_w(best), value * heating.missed))
    missed = (
        float(np.linalg.norm((heating.missed * light_w(best) * best.duration_s)[sound])) / 3600 / incident
    )
    overall = sample.figure(lambda own: wh(heating.watts(own)) / wh(light_w(own)))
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
        with_scatter(overall, np.hypot(scatter_wh / incident, overall.value * missed)),
        with_scatter(sample.figure(lambda own: wh(heating.watts(own))), scatter_wh),
        with_scatter(Figure(incident, incident * relative), incident * missed),
        heating.off_sun,
        sound,
    )
    if missed > _NOTICED_SHARE:
        notes.append(
            Message(
                "The light changes fast between the readings, which may miss {percent:.0f} % of it. The "
                "error "
                "bars allow for that. To narrow them, read the meter every minute.",
                percent=100 * missed,
            )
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
    if (off := found.off_sun & heating.running & (best["light"] >= DIM_W_M2)).any():
        notes.append(
            Message(
                "The rig is shaded or off the sun in intervals of {hours:.1f} h in all, which get no "
                "efficiency.",
                hours=float(found.duration_s[off].sum() / 3600),
            )
        )
    if (heating.sound & ~heating.rising).any():
        notes.append(
            Message(
                "The overall efficiency ends where the water is hottest, so that it does not depend on when "
                "the logging stopped."
            )
            if found.counted.any()
            else Message("The water never warms in the sun in these hours, so it has no overall efficiency.")
        )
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
