"""Gives each column its role, unit and scale: the user's word first, then the format's, then a guess."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from fielddata.channels import light, roles
from fielddata.channels.light import Light
from fielddata.channels.point_checks import sensor_codes
from fielddata.options import IRRADIANCE, ColumnOptions, ReadOptions, Role
from fielddata.parsing import Column, Parsed
from fielddata.text.names import find_column, words_of
from fielddata.text.units import UNITS, find_unit, quantity_of, units_for
from fielddata.times.undated import usual_step
from physics.arrays import Array, Mask
from physics.messages import InputError, Message
from physics.weather.sun import DAY_S

_DIMMEST_W_M2 = 100.0
"""All the UV in sunlight stays under this."""


@dataclass(eq=False)
class Mapped:
    """A column on its way to being a channel."""

    name: str
    unit: str | None
    role: Role | None
    values: Array
    coded: Mask
    chosen: bool
    unit_guessed: bool = False
    light: Light | None = None

    @property
    def readings(self) -> Array:
        return self.values[np.isfinite(self.values)]


def map_columns(parsed: Parsed, options: ReadOptions, notes: list[Message]) -> list[Mapped]:
    names = [(c.name, *parsed.facts.aliases.get(c.number, ()), str(c.number + 1)) for c in parsed.columns]
    settings: dict[int, ColumnOptions] = {}
    for setting in options.columns:
        place = find_column(setting.column, names)
        earlier = settings.get(place, setting)
        settings[place] = earlier.model_copy(update=setting.model_dump(exclude_defaults=True))
    mapped = [
        _map(column, settings.get(place, ColumnOptions(column="")), parsed, notes)
        for place, column in enumerate(parsed.columns)
    ]
    _tell_lights_apart(mapped, parsed.facts.weather)
    _pair_french_ends(mapped)
    _one_column_per_role(mapped, notes)
    if not parsed.facts.weather:
        _place_lone_irradiance(mapped, notes)
        _place_lone_temperature(mapped, parsed, notes)
    _explain_lights(mapped, notes)
    _infer_units(mapped, usual_step(parsed.times.seconds[:1000]), notes)
    return mapped


def _map(column: Column, setting: ColumnOptions, parsed: Parsed, notes: list[Message]) -> Mapped:
    name, unit, facts = column.name, column.unit, parsed.facts
    scaled = (setting.scale, setting.offset) != (1, 0)
    if setting.unit:
        if not (known := find_unit(setting.unit)):
            raise InputError(
                Message(
                    "The unit “{unit}” is not known. Use one of: {units}.",
                    unit=setting.unit,
                    units=", ".join(UNITS if setting.role in (None, "none") else units_for(setting.role)),
                )
            )
        unit = known.name
    elif scaled and (unit not in UNITS or UNITS[unit].quantity == "signal"):
        unit = None
    role: Role | None = None
    if setting.role is None:
        label = facts.aliases.get(column.number, (name,))[-1]
        role = facts.roles.get(column.number, roles.role_by_name(label, unit))
        if facts.weather and role not in ("ghi", "dni", "dhi", "ambient", "wind"):
            role = None
    elif setting.role != "none":
        role = setting.role
    if role and unit == "deg" and quantity_of(role) == "temperature" and not setting.unit:
        unit = None
    if role and unit is not None and unit not in units_for(role):
        problem = Message(
            "Column “{name}” is in {unit}, so it cannot be used as {role}. Give it a scale, or one of these "
            "units: {units}.",
            name=name,
            unit=unit,
            role=role,
            units=", ".join(units_for(role)),
        )
        if setting.role:
            raise InputError(problem)
        notes.append(problem)
        role = None
    quantity = UNITS[unit].quantity if unit in UNITS else quantity_of(role) if role else None
    from_probe = quantity in (None, "temperature") and not (scaled or facts.weather)
    coded = column.coded | sensor_codes(column.values, from_probe)
    if column.number in facts.codes:
        coded |= column.values == facts.codes[column.number]
    values = np.where(coded, np.nan, column.values) if coded.any() else column.values
    if scaled:
        values = values * setting.scale + setting.offset
    return Mapped(name, unit, role, values, coded, chosen=setting.role is not None)


def _tell_lights_apart(mapped: list[Mapped], weather: bool) -> None:
    """Marks sunlight that is not GHI, DNI or DHI. A weather service's plane is not the collector's."""
    names = [column.name for column in mapped]
    for column in mapped:
        lit = column.unit in units_for("ghi") or (column.unit is None and light.names_light(column.name))
        if column.chosen or not lit or (weather and column.role) or roles.is_unmeasured(column.name):
            continue
        kind = light.kind_among(column.name, names)
        if kind and kind != "other" and (kind == "level_beam" or not weather) and len(column.readings):
            column.role, column.light = None, kind


def _explain_lights(mapped: list[Mapped], notes: list[Message]) -> None:
    taken = {column.role for column in mapped}
    for kind, name in {c.light: c.name for c in reversed(mapped) if c.light}.items():
        if ("dni" if kind == "level_beam" else "ghi") not in taken:
            notes.append(light.explained(name, kind))


def _symbol(column: Mapped) -> str:
    return words_of(re.sub(r"\s*[(\[°].*", "", column.name)).replace(" ", "")


def _pair_french_ends(mapped: list[Mapped]) -> None:
    """Te and Ts together are entrée and sortie. Alone, either may be many things."""
    free = [c for c in mapped if c.unit in (None, "C", "K", "F") and not c.chosen and not c.role]
    ends: dict[str, Role] = {"te": "inlet", "ts": "outlet"}
    if ends.keys() <= set(map(_symbol, mapped)):
        taken = {column.role for column in mapped if not column.chosen}
        for column in free if not taken & set(ends.values()) else []:
            column.role = ends.get(_symbol(column))


def _tests_side_by_side(mapped: list[Mapped]) -> dict[Mapped, int]:
    """Which test each column belongs to, where the same names come round again for each."""
    symbols = [(_symbol(column), roles.preference(column.name)) for column in mapped]
    if sum(count > 1 for count in Counter(symbols).values()) < 2:
        return dict.fromkeys(mapped, 0)
    return {column: symbols[:place].count(symbols[place]) for place, column in enumerate(mapped)}


def _one_column_per_role(mapped: list[Mapped], notes: list[Message]) -> None:
    test = _tests_side_by_side(mapped)
    chosen = sorted(
        (c for c in mapped if c.chosen and c.role), key=lambda c: c.role not in ("fluid", "outlet")
    )
    wanted = test[chosen[0]] if chosen else 0
    for role in dict.fromkeys(column.role for column in mapped if column.role):
        rivals = [column for column in mapped if column.role == role]
        if sum(column.chosen for column in rivals) > 1:
            raise InputError(Message("Two columns were given the role {role}. Keep one.", role=role))
        if len(rivals) == 1:
            continue
        best = min(
            rivals,
            key=lambda c: (not c.chosen, test[c] != wanted, not len(c.readings), roles.preference(c.name)),
        )
        for column in rivals:
            column.role = role if column is best else None
        if not best.chosen:
            notes.append(
                Message(
                    "Several columns could be {role} ({count}); “{name}” was taken. Map another if that "
                    "is wrong.",
                    role=role,
                    count=len(rivals),
                    name=best.name,
                )
            )


def _place_lone_temperature(mapped: list[Mapped], parsed: Parsed, notes: list[Message]) -> None:
    """A column called just "Temperature" is the air in a station's table, and the fluid in a test's."""
    taken = {column.role for column in mapped}
    free = [
        c for c in mapped if not c.role and (c.unit in ("C", "K", "F") or roles.names_temperature(c.name))
    ]
    if len(free) != 1 or free[0].chosen or taken & {"fluid", "outlet"} or not len(free[0].readings):
        return
    if not roles.is_bare_temperature(free[0].name) or free[0].unit not in (None, "C", "K", "F"):
        return
    if "ambient" in taken or not taken & {"ghi", "dni", "wind"}:
        free[0].role = "fluid"
    elif np.ptp(parsed.times.seconds) > 2 * DAY_S:
        free[0].role = "ambient"
    else:
        return
    notes.append(_taken_as(free[0]))


def _place_lone_irradiance(mapped: list[Mapped], notes: list[Message]) -> None:
    """A column in W/m² that does not say which light it holds is the global, if it is bright enough."""
    if any(column.role in IRRADIANCE or column.light for column in mapped):
        return
    lit = [c for c in mapped if c.unit in units_for("ghi") and not c.chosen and roles.may_be_sunlight(c.name)]
    for column in lit:
        unit = UNITS[column.unit or ""]
        peak = float(column.readings.max(initial=0)) * unit.factor
        # UV meters read in mW/cm². A lone meter in W/m² is more likely under a dull sky.
        if unit.summed or peak >= _DIMMEST_W_M2 or (len(lit) == 1 and unit.name != "mW/cm2"):
            column.role = "ghi"
            notes.append(_taken_as(column))
            return
        notes.append(
            Message(
                "Column “{name}” never passes {peak:.2g} W/m², too little for sunlight: it may be UV. It is "
                "not used unless you map it.",
                name=column.name,
                peak=peak,
            )
        )


def _taken_as(column: Mapped) -> Message:
    return Message(
        "Column “{name}” does not say what it measures, and was taken as {role}. Map it if that is wrong.",
        name=column.name,
        role=column.role,
    )


def _infer_units(mapped: list[Mapped], step_s: float, notes: list[Message]) -> None:
    stated = Counter(column.unit or "" for column in mapped if column.unit in ("C", "K", "F"))
    air = next((c for c in mapped if c.role == "ambient" and c.unit is None and len(c.readings)), None)
    ambient = air.readings if air else None
    guessed: dict[str, list[str]] = {}
    for column in (column for column in mapped if column.unit is None):
        spare = not (column.role or column.chosen) and roles.role_by_name(column.name, None) == "ghi"
        role: Role | None = "ghi" if column.light or spare else column.role
        readings = ambient if column is air else column.readings
        if readings is None or not len(readings):
            column.unit = units_for(role)[0] if role else None
            continue
        if role and quantity_of(role) != "temperature":
            column.unit = roles.unit_by_values(role, column.name, readings, step_s)
        elif role or roles.names_temperature(column.name):
            column.unit = roles.temperature_unit(readings, ambient, stated)
        if column.unit not in (None, "1"):
            column.unit_guessed = True
            guessed.setdefault(column.unit or "", []).append(column.name)
    if guessed:
        notes.append(
            Message(
                "The file states no unit for some columns. From their values they were read as: {units}. "
                "Set the unit of any that is wrong.",
                units="; ".join(f"{', '.join(names)} → {unit}" for unit, names in guessed.items()),
            )
        )
