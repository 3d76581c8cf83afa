"""A fit as plain data, and back. The types of its fields say what is read; the file names none.

So those fields' names are part of the format: give a new field a default, and rename none.
"""

import dataclasses
import datetime as dt
import math
import re
import string
from contextlib import suppress
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np
from pydantic import TypeAdapter

from analysis.indicators import INDICATORS
from analysis.study.contents import StudyFit
from fielddata.rigfile import rig_from_table, rig_table
from physics.arrays import Array
from physics.messages import Message
from physics.parameters.rig import Rig

_PLAIN_FIELD = re.compile(r"[a-z_]\w*:[+z,]*(\.\d)?[defg%]?")


def plain(value: Any) -> Any:
    """What JSON carries. A sentence keeps its template, so that it can still be translated."""
    if isinstance(value, Message):
        written = {"template": value.template, "values": plain(value.values)}
        with suppress(ValueError, TypeError, KeyError):
            if _sentence(written) == value:
                return written
        return {"template": "{text}", "values": {"text": str(value)}}
    if isinstance(value, Rig):
        return rig_table(value, whole=True)
    if dataclasses.is_dataclass(value):
        return {one.name: plain(getattr(value, one.name)) for one in dataclasses.fields(value)}
    if isinstance(value, np.ndarray):
        return plain(value.astype(float).tolist())
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, dict):
        return {key: plain(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return [plain(one) for one in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    return value if value is None or isinstance(value, int) else str(value)


def read_fit(record: Any) -> StudyFit:
    """Raises `ValueError`, `TypeError` or `LookupError` if the record is not that of a fit."""
    kept: StudyFit = _typed(StudyFit, record)
    found = kept.result
    names, scores = found.estimates.keys(), [found.before, found.indicators, found.holdout or found.before]
    sound = found.days and found.correlations.shape == (len(names),) * 2
    for day in found.days:
        curves = [one for one in (day.initial, day.model, day.low, day.high) if one is not None]
        sound = sound and day.measured.shape == day.time_s.shape == (day.time_s.size,)
        sound = sound and all(one.shape == day.curve_s.shape == (day.curve_s.size,) for one in curves)
        scores += [day.before, day.after]
    if not (
        sound
        and all(name in rig for name in names for rig in (found.rig, kept.start))
        and all(one.keys() == INDICATORS.keys() for one in scores)
    ):
        raise ValueError
    return kept


def _typed(kind: Any, raw: Any) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if kind == Array:
        return np.array(raw, dtype=float)
    if origin in (Union, UnionType):
        return None if raw is None else _typed(next(one for one in parts if one is not NoneType), raw)
    if origin is tuple:
        kinds = [parts[0]] * len(raw) if parts[-1] is ... else parts
        return tuple(_typed(*pair) for pair in zip(kinds, raw, strict=True))
    if origin is dict:
        return {key: _typed(parts[1], one) for key, one in dict(raw).items()}
    if kind is Message:
        return _sentence(raw)
    if kind is Rig:
        return rig_from_table(raw)
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        hints = get_type_hints(kind)
        return kind(**{name: _typed(hints[name], one) for name, one in dict(raw).items()})
    if kind is float:
        return raw if type(raw) is int else float(raw)
    if origin is Literal or kind is dt.date:
        return TypeAdapter(kind).validate_python(raw)
    if type(raw) is not kind:
        raise TypeError
    return raw


def _sentence(raw: Any) -> Message:
    """A template from a file may only name its values and round them."""
    for _, name, spec, conversion in string.Formatter().parse(raw["template"]):
        if name is not None and (conversion or not _PLAIN_FIELD.fullmatch(f"{name}:{spec}")):
            raise ValueError
    values = {
        key: _sentence(one) if isinstance(one, dict) else one for key, one in dict(raw["values"]).items()
    }
    if raw["template"].count("{") * sum(len(str(one)) for one in values.values()) > 10**6:
        raise ValueError
    return Message(raw["template"], **values)
