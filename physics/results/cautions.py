"""What a user must be told about a run."""

import numpy as np

from physics.heat.fluids import ZERO_C, saturation
from physics.messages import Message
from physics.parameters.rig import Rig
from physics.results.ledger import Ledger
from physics.rigs.idle import overridden, without_effect
from physics.weather.clock import clock_text
from physics.weather.conditions import Conditions
from physics.weather.sky import extraterrestrial


def cautions(ledger: Ledger) -> list[Message]:
    """The warnings of a single run."""
    return [
        *ledger.model.conditions.warnings,
        *_about_settings(ledger),
        *about_place(ledger.model.designs.first, ledger.model.conditions),
        *_about_fluid(ledger),
        *_about_evaporation(ledger),
        *_about_step(ledger),
    ]


def about_place(rig: Rig, conditions: Conditions) -> list[Message]:
    """What does not suit where the rig stands, or how it is put up."""
    found = []
    ahead_h = (rig["utc_offset_h"] - rig["longitude_deg"] / 15 + 12) % 24 - 12
    # The world's clocks run from an hour and a half behind the sun to three hours ahead.
    behind_h, most_h = (-1.5, 3.0) if rig.is_set("utc_offset_h") else (-1.0, 1.25)
    if not behind_h <= ahead_h <= most_h and rig["sky"] != "lamp" and "incidence" not in conditions.signals:
        found.append(
            Message(
                "At longitude {east:g}° and UTC{zone:+g}, the sun is highest at about {noon}. Check "
                "utc_offset_h, which is usually near {usual:+g} there, and that west is negative.",
                east=rig["longitude_deg"],
                zone=rig["utc_offset_h"],
                noon=clock_text(3600 * (12 + ahead_h)),
                usual=round(rig["longitude_deg"] / 15),
            )
        )
    if "tank_elevation_m" in rig and rig["pipe_length_m"] < rig["tank_elevation_m"]:
        found.append(
            Message(
                "Pipes of {length:g} m cannot reach a tank {height:g} m above the receiver, so their loss "
                "and "
                "friction are too low. Raise pipe_length_m or lower tank_elevation_m.",
                length=rig["pipe_length_m"],
                height=rig["tank_elevation_m"],
            )
        )
    if rig["sky"] == "constant" and "dni" not in conditions.signals:
        space = float(extraterrestrial(np.array((conditions.date or rig["date"]).timetuple().tm_yday)))
        if rig["dni_w_m2"] > space:
            found.append(
                Message(
                    "The beam is held at {space:.0f} W/m², that of the sun in space on this day. For a "
                    "brighter "
                    "lamp, set sky to lamp.",
                    space=space,
                )
            )
    return found


def _about_step(ledger: Ledger) -> list[Message]:
    """The error that a step adds is 2/9 of the third difference of the solution."""
    rig = ledger.model.designs.first
    usual = rig.layout.defaults["step_s"]
    if rig["step_s"] <= usual:
        return []
    kelvin = ledger.fluid_k[ledger.model.clock.shown[:-1], 0]
    if 2 / 9 * np.abs(np.diff(kelvin, 3)).max(initial=0.0) < 1.0:
        return []
    return [
        Message(
            "A time step of {step:g} s is too coarse to follow the fastest changes of this run within 1 K. "
            "Lower step_s; it is usually {usual:g} s.",
            step=rig["step_s"],
            usual=usual,
        )
    ]


def _about_evaporation(ledger: Ledger) -> list[Message]:
    boils_at, rig = ledger.model.circuit.boils_at, ledger.model.designs.first
    if "evaporation" not in ledger.joules or boils_at is None or rig["top_up"]:
        return []
    gone_kg = ledger.joules["evaporation"].item() / float(boils_at.latent_j_kg)
    if gone_kg < 0.15 * rig["water_volume_l"]:
        return []
    return [
        Message(
            "About {gone:.2g} L of the {litres:g} L evaporate. The model takes the heat that this costs, but "
            "keeps the level, so real water follows the sun more quickly.",
            gone=gone_kg,
            litres=rig["water_volume_l"],
        )
    ]


def _about_settings(ledger: Ledger) -> list[Message]:
    rig, signals = ledger.model.designs.first, ledger.model.conditions.signals
    found = without_effect([rig]) + overridden(rig, ledger.model.conditions)
    if rig["ambient_min_c"] > rig["ambient_max_c"] and "ambient" not in signals:
        found.append(
            Message(
                "The coolest air would be above the warmest, so the air is held at {celsius:g} °C. "
                "Set both ambient_min_c and ambient_max_c for a daily swing.",
                celsius=rig["ambient_min_c" if rig.is_set("ambient_min_c") else "ambient_max_c"],
            )
        )
    boils_at, outside = ledger.model.circuit.boils_at, rig.site.pressure_pa
    if boils_at is not None and boils_at.pressure_pa < 0.95 * outside:
        found.append(
            Message(
                "The relief pressure is below that of the air, {air:.0f} kPa. "
                "It is an absolute pressure: add the air's to a gauge reading.",
                air=outside / 1000,
            )
        )
    return found


def _about_fluid(ledger: Ledger) -> list[Message]:
    model, found = ledger.model, []
    circuit, time_s, boils_at = model.circuit, model.clock.time_s, model.circuit.boils_at
    levels = ledger.solution.levels[-sum(node.cells for node in circuit.nodes) :, :, 0]
    hottest, water = float(levels.max()), model.designs["fluid"] == "water"
    if water and levels.min() < circuit.fluid.levels[0] - 1e-3:
        first = (levels.min(axis=0) < circuit.fluid.levels[0] - 1e-3).argmax()
        found.append(
            Message(
                "Water starts to freeze at {time}. Ice can burst the rig, and the model lets it flow.",
                time=clock_text(time_s[first]),
            )
        )
    if model.designs["fluid"] == "syltherm800" and hottest > circuit.fluid.levels[-1] + 0.5:
        found.append(
            Message("The oil passes 400 °C, where it breaks down. Its properties are held at that limit.")
        )
    if boils_at is None:
        rig = model.designs.first
        if water and ledger.fluid_k.max() > (boiling := float(saturation(rig.site.pressure_pa).kelvin)):
            found.append(
                Message(
                    "The published model never boils: its water passes {celsius:.0f} °C, where open water "
                    "would turn to steam. The full model includes that.",
                    celsius=boiling - ZERO_C,
                )
            )
        return found
    entering = max(levels[-1, 0], model.problem.surroundings.inlet.max())
    if entering > boils_at.level + 0.5:
        found.append(
            Message(
                "Water starts or enters above its boiling point of {celsius:.1f} °C, so part of it flashes "
                "to steam. If it is under pressure, set relief_pressure_kpa.",
                celsius=float(boils_at.kelvin) - ZERO_C,
            )
        )
    if np.isfinite(ledger.dry_s[0]):
        found.append(
            Message(
                "The water runs dry at {time}. From then on its curve is the empty vessel's temperature. "
                "Use more water, or turn on top_up.",
                time=clock_text(ledger.dry_s[0]),
            )
        )
    elif hottest > boils_at.dry_level:
        found.append(
            Message(
                "All the water in part of the receiver turns to steam. Temperatures there are only rough."
            )
        )
    return found
