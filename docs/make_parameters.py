"""Writes parameters.md from the parameters' definitions."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from physics import Rig, preset
from physics.parameters import CIRCUITS, COLLECTORS, GROUPS, PARAMETERS, PARTS, PRESETS, Parameter
from physics.parameters.definition import Entry
from physics.parameters.parts import EVERY_RIG, Part

PAGE = Path(__file__).with_name("parameters.md")
_HEAD = """# Parameters

<!-- Made by make_parameters.py. Edit physics/parameters/ instead. -->

Set one with `--set NAME=VALUE`, in a rig file or on the page. A rig has the parameters of its collector and
of its circuit, and setting any other is an error. `auto` restores a value that is worked out.

**Part** says which parts own a parameter. **Usual** is its assumed value, which holds unless a
[preset](#presets) gives another. `troughlab params RIG` and the page's ⓘ give each value's source.
"""
_PRESETS = """## Presets

Each lists the values that are not simply the usual ones, by their origin: published, inferred from published
numbers, calibrated to a figure, or assumed.
"""


def _text(parameter: Parameter, value: object) -> str:
    read = parameter.parse(value)
    return "auto" if read is None else f"{read:g}" if isinstance(read, float) else str(read).lower()


def _owners() -> Iterator[tuple[str, Mapping[str, Entry]]]:
    yield "all", EVERY_RIG
    for key, collector in COLLECTORS.items():
        yield key, collector.entries
        yield f"{key} with a tank", collector.with_tank
        yield f"{key} without a tank", collector.without_tank
    for key, circuit in CIRCUITS.items():
        yield key, circuit.entries


def _row(name: str, parameter: Parameter) -> str:
    usual = {part: _text(parameter, entries[name][0]) for part, entries in _owners() if name in entries}
    values = ", ".join(usual.values() if len(set(usual.values())) > 1 else set(usual.values()))
    meaning, allowed = str(parameter.help), parameter.allowed.removeprefix("a number from ")
    parts: dict[str, Part] = {**COLLECTORS, **CIRCUITS}
    for key, part in parts.items():
        own = part.adjusted.get(name, {})
        meaning += f" On `{key}`: {own['help']}" if "help" in own else ""
        allowed += "".join(
            f"; on `{key}`, {words} {own[end]:g}"
            for end, words in (("low", "from"), ("high", "up to"))
            if end in own
        )
    meaning += f" `auto`: {parameter.automatic}." if parameter.automatic else ""
    return f"| `{name}` | {meaning} | {allowed} | {', '.join(usual) or 'all'} | {values or '–'} |"


def _own_values(rig: Rig) -> Iterator[str]:
    collector = rig.collector
    more = collector.with_tank if rig.circuit.has_tank else collector.without_tank
    usual = {**EVERY_RIG, **collector.entries, **more, **rig.circuit.entries}
    by_origin: dict[str, list[str]] = {
        kind: [] for kind in ("published", "inferred", "calibrated", "assumed")
    }
    for name, parameter in rig.parameters.items():
        kind = rig.origin(name).kind
        is_usual = name in usual and kind == "assumed" and parameter.parse(usual[name][0]) == rig[name]
        if name not in PARTS and not is_usual:
            by_origin[kind].append(f"`{name}={_text(parameter, rig[name])}`")
    return (f"| {kind} | {', '.join(values)} |" for kind, values in by_origin.items() if values)


def page() -> str:
    lines = [_HEAD]
    for group, title in GROUPS.items():
        lines += [f"## {title}\n", "| Name | Meaning | Allowed | Part | Usual |", "|---" * 5 + "|"]
        lines += [*(_row(name, one) for name, one in PARAMETERS.items() if one.group == group), ""]
    lines.append(_PRESETS)
    for kind, one in PRESETS.items():
        rig = preset(kind)
        lines += [f"### `{kind}`\n", f"{one.description} Its parts are `{'` and `'.join(rig.parts)}`.\n"]
        lines += ["| Origin | Values |", "|---|---|", *_own_values(rig), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
