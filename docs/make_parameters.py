"""Writes parameters.md from the parameters' definitions."""

from pathlib import Path

from analysis.reporting.labels import value_text
from physics import Rig, preset
from physics.parameters import GROUPS, PARAMETERS, PRESETS

PAGE = Path(__file__).with_name("parameters.md")
_HEAD = """# Parameters

<!-- Made by make_parameters.py. Edit physics/parameters/ instead. -->

Set one with `--set NAME=VALUE`, in a rig file or on the page. A dash marks a parameter that a rig does
not have, and setting it is an error. `auto` restores a value that is worked out.

Each preset value is **p**ublished, **i**nferred from published numbers, **c**alibrated to a figure, or
**a**ssumed. `troughlab params RIG` and the page's ⓘ say from what, or to what.
"""


def _value(rig: Rig, name: str) -> str:
    parameter = rig.parameter(name)
    return (
        f"{rig[name] if parameter.choices else value_text(parameter, rig[name])} ({rig.origin(name).kind[0]})"
    )


def page() -> str:
    rigs, lines = [preset(kind) for kind in PRESETS], [_HEAD]
    for group, title in GROUPS.items():
        lines += [f"## {title}\n", f"| Name | Meaning | Allowed | {' | '.join(PRESETS)} |", "|---" * 7 + "|"]
        for name, parameter in PARAMETERS.items():
            if parameter.group != group:
                continue
            own = {rig.kind: rig.parameter(name) for rig in rigs if name in rig}
            values = [_value(rig, name) if name in rig else "–" for rig in rigs]
            meaning = parameter.help + "".join(
                f" On `{kind}`: {p.help}" for kind, p in own.items() if p.help != parameter.help
            )
            allowed = parameter.allowed + "".join(
                f"; on `{kind}`, up to {p.high:g}" for kind, p in own.items() if p.high != parameter.high
            )
            lines.append(
                f"| `{name}` | {meaning} | {allowed.removeprefix('a number from ')} | {' | '.join(values)} |"
            )
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
