"""A builder's answers as a rig, and a rig as answers."""

import datetime as dt
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from analysis.describing import places
from analysis.describing.places import Place
from analysis.describing.questions import QUESTIONS, SITE, USER, Question, fills_a_tube
from analysis.language import number
from physics.messages import InputError, Message
from physics.parameters import PARTS, Origin, parse_date, parse_number, parse_quantity
from physics.parameters.definition import Entry
from physics.parameters.rig import Rig, fullest_l, preset
from physics.rigs.fitting_together import check, check_shape, check_wall, is_overfull, larger_vessel

_PLAIN = ("recirculating", "rated")
"""The presets that hold nothing from a paper."""
_SIZED = Origin("inferred", Message("Sized to take the liquid"))
_MAPPED = Origin("inferred", Message("From a map, at the rig's place"))
_MISSING = Message("This is needed.")


@dataclass
class Description:
    """
    Attributes:
        rig: With every sound answer. It is whole only if nothing is wrong or missing.
        answers: To each question that this rig is asked: as typed, as the rig had it, or as proposed.
        notes: How an answer was understood.
        towns: Those to choose from, by the answer "town" that chooses each.
    """

    rig: Rig
    answers: dict[str, str] = field(default_factory=dict)
    wrong: dict[str, Message] = field(default_factory=dict)
    missing: dict[str, Message] = field(default_factory=dict)
    notes: dict[str, Message] = field(default_factory=dict)
    towns: dict[str, Place] = field(default_factory=dict)

    def attempt(self, key: str, change: Callable[[Rig], Rig]) -> None:
        try:
            self.rig = change(self.rig)
        except InputError as error:
            self.wrong.setdefault(key, error.message)


def is_described(rig: Rig) -> bool:
    return rig.kind in _PLAIN and any(origin.kind == "measured" for origin in rig.origins.values())


def describe(current: Rig, typed: Mapping[str, str], logged: dt.date | None = None) -> Description:
    """The rig with these answers, by the keys of `QUESTIONS` and of its parts. The others stay as they are.

    Args:
        current: Of a rig from a paper, only the parts and what the user set are kept.
        logged: The date that a log states.

    >>> describe(preset("cpc"), {"collector": "parabola", "pipe": "22"}).rig["absorber_diameter_m"]
    0.022
    """
    start = _own(current, {name: typed.get(name, current[name]) for name in PARTS})
    found = Description(start)
    for key, question in QUESTIONS.items():
        if key not in SITE and question.is_asked(found.rig):
            # A named liquid's own figures are no answer to the questions about another.
            before = answer_of(found.rig if key in ("density", "heat") else start, key)
            answer = found.answers[key] = typed.get(key, before).strip()
            # A flow by volume is read again, as it is of the liquid that was just chosen.
            if answer != before or (key == "flow" and answer and "liquid" in typed):
                found.attempt(key, partial(_answered, question, answer))
            if not answer and question.needed(found.rig):
                found.missing[key] = _MISSING
    if "date" not in found.wrong and (date := parse_date(found.answers["date"])):
        found.notes["date"] = Message("Read as {date}", date=str(date))
    _locate(found, typed, logged)
    _fit_together(found)
    return found


def _own(rig: Rig, parts: Mapping[str, str]) -> Rig:
    if rig.kind in _PLAIN:
        return rig.replace(**parts)
    mine = {name: rig.origin(name) for name in rig.changes if name not in PARTS}
    mine = {name: origin for name, origin in mine.items() if origin.kind in ("user", "measured")}
    plain = preset("rated" if parts["collector"] == "rated" else "recirculating", **parts)
    for name, origin in mine.items():
        with suppress(InputError):  # The new parts have no such value.
            plain = _with({name: (rig[name], origin)}, plain)
    return plain


def _with(entries: Mapping[str, Entry], rig: Rig) -> Rig:
    changed = rig.replace(**{name: value for name, (value, _) in entries.items()})
    return changed.with_origins({name: origin for name, (_, origin) in entries.items()})


def answer_of(rig: Rig, key: str) -> str:
    """What was set, in the question's terms. A preset's value is no answer."""
    question = QUESTIONS[key]
    name = question.names[0]
    if not rig.is_set(name) or rig.origin(name).note == _SIZED.note:
        return ""
    if key == "lid":
        return "off" if rig[name] else "on"
    for choice, option in question.options.items():
        if all(rig.changes.get(name) == value for name, (value, _) in option.entries.items()):
            return choice
    return "" if question.options else shown_value(rig, question)


def shown_value(rig: Rig, question: Question, spec: str = ".6g") -> str:
    value = rig[question.names[0]]
    if isinstance(value, dt.date):
        return f"{value:%d/%m/%Y}"
    return "" if value is None else number(_shown(rig, question, value), spec)


def _quantity(rig: Rig, question: Question, text: str) -> float | None:
    kg_per_litre = float(rig.liquid.density(rig.liquid.level(293.15))) / 1000
    with_unit = text if parse_number(text) is None else f"{text} {question.unit}"
    return parse_quantity(with_unit, rig.parameter(question.names[0]).unit, kg_per_litre)


def _shown(rig: Rig, question: Question, value: float) -> float:
    return (value - question.line[0]) / question.line[1] / (_quantity(rig, question, "1") or 1)


def _answered(question: Question, answer: str, rig: Rig) -> Rig:
    if not answer:
        return rig.without(*question.names)
    if question.options:
        if answer not in question.options:
            raise InputError(Message("Choose one from the list."))
        return _with(question.options[answer].entries, rig.without(*question.names))
    parameter = rig.parameter(question.names[0])
    if parameter.kind == "date":
        if (date := parse_date(answer)) is None:
            raise InputError(Message("Write the day, the month and the whole year, such as 12/03/2025."))
        return _with({parameter.name: (date, question.origin)}, rig)
    value = _quantity(rig, question, answer)
    if value is not None:
        value = question.line[0] + question.line[1] * value
    if value is None or not parameter.low <= value <= parameter.high:
        low, high = sorted(_shown(rig, question, end) for end in (parameter.low, parameter.high))
        unit = f" {question.unit}".rstrip()
        raise InputError(
            Message(
                "Give a number from {low:g} to {high:g}{unit}.",
                low=round(low, 2),
                high=round(high, 2),
                unit=unit,
            )
        )
    return _with(dict.fromkeys(question.names, (value, question.origin)), rig)


def _locate(found: Description, typed: Mapping[str, str], logged: dt.date | None) -> None:
    """Sets the place. Its zone and altitude are proposed, unless the user gave them for this place."""
    rig, names = found.rig, SITE["place"].names
    here = Place(rig["latitude_deg"], rig["longitude_deg"])
    before = here.coordinates if all(map(rig.is_set, names)) else ""
    text = found.answers["place"] = typed.get("place", before).strip()
    place = here if text and text == before else _place(found, text, typed.get("town", ""))
    if text != before:
        found.rig = rig.without(*(name for question in SITE.values() for name in question.names))
    if place is None:
        if SITE["place"].needed(rig):
            for key in ("zone", "altitude"):
                found.answers[key] = typed.get(key, "").strip()
                if found.answers[key]:
                    found.attempt(key, partial(_given, key, found.answers[key]))
        return
    if text != before:
        origin = Origin("inferred", f"{place.name} (GeoNames)") if place.town else USER
        found.rig = _with({names[0]: (place[0], origin), names[1]: (place[1], origin)}, found.rig)
    town, km = (place, 0.0) if place.town else places.nearest_town(place)
    found.notes["place"] = (
        Message("{town}: {where}", town=town.name, where=town.coordinates)
        if place.town
        else Message("{km:.0f} km from {town}", km=km, town=town.name)
    )
    day, zone = logged or rig["date"], places.zone_at(place)
    proposed = {"zone": places.offset_h(zone, day) if zone else None, "altitude": places.altitude_at(place)}
    for key, value in proposed.items():
        (name,), answer = SITE[key].names, typed.get(key, "").strip()
        if answer:
            found.attempt(key, partial(_given, key, answer))
        elif key in typed or not found.rig.is_set(name) or found.rig.origin(name).kind == "inferred":
            if value is None or not rig.parameter(name).low <= value <= rig.parameter(name).high:
                found.answers[key], found.missing[key] = "", _MISSING
                continue
            found.rig = _with({name: (value, _MAPPED)}, found.rig)
            found.notes[key] = Message("From a coarse map; correct it if you know it")
            if key == "zone" and zone:
                found.notes[key] = Message("Hours ahead of UTC in {zone}", zone=zone.key)
                if not (logged or found.answers["date"]) and places.changes_clocks(zone, day.year):
                    found.missing["date"] = Message(
                        "This is needed, as the clocks there change with the season."
                    )
        found.answers[key] = answer or shown_value(found.rig, SITE[key])


def _given(key: str, answer: str, rig: Rig) -> Rig:
    return _answered(SITE[key], places.plain_offset(answer) if key == "zone" else answer, rig)


def _place(found: Description, text: str, chosen: str) -> Place | None:
    if not text:
        if SITE["place"].needed(found.rig):
            found.missing["place"] = _MISSING
        return None
    try:
        return places.read_coordinates(text)
    except InputError as error:
        towns, sure = places.find_towns(text)
        if sure:
            return towns[0]
        if not towns:
            unknown = Message(
                "No such town is listed. Try a larger one nearby, or paste coordinates from a map."
            )
            found.wrong["place"] = error.message if any(map(str.isdigit, text)) else unknown
            return None
    found.towns = {town.coordinates: town for town in towns}
    if chosen not in found.towns:
        found.missing["town"] = _MISSING
    return found.towns.get(chosen)


def _fit_together(found: Description) -> None:
    """Sizes the vessel, and puts each clash at the answer that can cure it."""
    rig = found.rig
    if fills_a_tube(rig) and not found.answers["litres"]:
        found.notes["litres"] = Message("Left empty, the pipe is full")
        rig = _with({"water_volume_l": (fullest_l(rig.capacity_l or 0), _SIZED)}, rig)
    elif rig.is_set("water_volume_l") and (sizes := larger_vessel(rig)):
        given = any(rig.is_set(name) and rig.origin(name).kind != "inferred" for name in sizes)
        if is_overfull(rig) or not given:
            sizes = larger_vessel(rig.without(*sizes))
            rig = _with({name: (size, _SIZED) for name, size in sizes.items()}, rig)
    is_open = found.answers.get("lid") == "off"
    if is_open and not (rig["open_area_m2"] and rig.origin("open_area_m2").kind != "inferred"):
        top_m2 = min(math.pi / 4 * rig["tank_diameter_m"] ** 2, rig.parameter("open_area_m2").high)
        rig = _with({"open_area_m2": (round(top_m2, 4), Origin("inferred", Message("The tank's top")))}, rig)
    found.rig = rig
    if found.wrong.keys() & {"width", "length", "pipe"} or found.missing.keys() & {"width", "length"}:
        return
    angle = rig.parameters.get("rim_angle_deg")
    if _fault(check_wall, rig):
        found.wrong["pipe"] = Message("That leaves no room inside the pipe. Check its unit.")
    elif angle and not angle.low <= rig[angle.name] <= angle.high:
        found.wrong.setdefault(
            "depth", Message("No such mirror has this depth and width. Check both, and their units.")
        )
    elif fault := _fault(check_shape, rig):
        found.wrong["pipe" if "pipe" in found.answers else "width"] = fault
    elif is_overfull(rig):
        found.wrong["litres"] = Message("It holds only {litres:.3g} L.", litres=rig.capacity_l)
    elif fault := _fault(check, rig):
        found.wrong["rig"] = fault


def _fault(checker: Callable[[Rig], None], rig: Rig) -> Message | None:
    try:
        checker(rig)
    except InputError as error:
        return error.message
    return None
