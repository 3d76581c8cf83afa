"""Gives each column its role, unit and scale: the user's word first, then the format's, then a guess."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from fielddata import roles
from fielddata.dates import DAY_S
from fielddata.names import find_column
from fielddata.options import ColumnOptions, ReadOptions, Role
from fielddata.parsing import Column, Parsed
from fielddata.quality import sensor_codes
from fielddata.units import UNITS, find_unit, quantity_of, units_for
from physics.arrays import Array, Mask
from physics.messages import InputError, Message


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
    _one_column_per_role(mapped, notes)
    if not parsed.facts.weather:
        _place_lone_temperature(mapped, parsed, notes)
    _infer_units(mapped, notes)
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


def _one_column_per_role(mapped: list[Mapped], notes: list[Message]) -> None:
    for role in dict.fromkeys(column.role for column in mapped if column.role):
        rivals = [column for column in mapped if column.role == role]
        if sum(column.chosen for column in rivals) > 1:
            raise InputError(Message("Two columns were given the role {role}. Keep one.", role=role))
        if len(rivals) == 1:
            continue
        best = min(rivals, key=lambda c: (not c.chosen, not len(c.readings), roles.preference(c.name)))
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
    notes.append(
        Message(
            "Column “{name}” does not say what it measures, and was taken as {role}. Map it if that is "
            "wrong.",
            name=free[0].name,
            role=free[0].role,
        )
    )


def _infer_units(mapped: list[Mapped], notes: list[Message]) -> None:
    stated = Counter(column.unit or "" for column in mapped if column.unit in ("C", "K", "F"))
    air = next((c for c in mapped if c.role == "ambient" and c.unit is None and len(c.readings)), None)
    ambient = air.readings if air else None
    guessed: dict[str, list[str]] = {}
    for column in (column for column in mapped if column.unit is None):
        role, readings = column.role, ambient if column is air else column.readings
        if readings is None or not len(readings):
            column.unit = units_for(role)[0] if role else None
            continue
        if role and quantity_of(role) != "temperature":
            column.unit = roles.unit_by_values(role, column.name, readings)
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
