"""`troughlab params`."""

from typing import TYPE_CHECKING, Any

import click

from cli.common import emit, json_option, rig_options, table

if TYPE_CHECKING:
    from physics import Rig


@click.command("params")
@rig_options
@json_option
def command(rig: "Rig", as_json: bool) -> None:
    """List every parameter with its unit, range and origin."""
    values = rig.to_json()
    entries: list[dict[str, Any]] = []
    for name, parameter in rig.parameters.items():
        numeric, origin = parameter.kind in ("number", "integer"), rig.origin(name)
        entries.append(
            {
                "name": name,
                "value": values[name],
                "unit": parameter.unit,
                "min": parameter.low if numeric else None,
                "max": parameter.high if numeric else None,
                "choices": list(parameter.choices) or None,
                "allowed": parameter.allowed,
                "origin": origin.kind,
                "origin_note": origin.note,
                "active": rig.is_active(name),
                "group": parameter.group,
                "label": parameter.label,
                "help": parameter.help,
            }
        )

    def row(entry: dict[str, Any]) -> list[object]:
        value = "auto" if entry["value"] is None else entry["value"]
        span = (
            f"{entry['min']:g} to {entry['max']:g}"
            if entry["min"] is not None
            else " ".join(entry["choices"] or ())
        )
        origin = ": ".join(filter(None, (entry["origin"], entry["origin_note"])))
        return [
            entry["name"],
            f"{value:g}" if isinstance(value, float) else value,
            entry["unit"],
            span,
            origin,
        ]

    headers = ("parameter", "value", "unit", "range", "origin")
    emit({"rig": rig.kind, "parameters": entries}, as_json, lambda: table(map(row, entries), headers))
