"""What the presets were in earlier releases, so that a rig which was saved without its values keeps them."""

from collections.abc import Mapping

from physics.parameters.definition import Entry, entries

EDITION = 3
"""Of today's presets. Raise it with the first correction after a release."""
_MAKURDI = entries(
    "calibrated",
    "To the thermosiphon's measured peak efficiency of 43–46 % on global irradiance",
    reflectance=0.65,
)
_UNTIL: Mapping[int, Mapping[str, Mapping[str, Entry]]] = {
    2: {
        "every": entries("assumed", "Saved before a CPC had end walls", end_walls="open"),
        "thermosiphon": _MAKURDI,
        "pumped": _MAKURDI,
    },
}
"""By the last edition that had them and by preset, or `every`, the values that have since been corrected.

A new parameter whose preset value changes results stands here too, with the value that does not.
"""


def earlier_entries(kind: str, edition: int) -> dict[str, Entry]:
    """The values of a preset in that edition, where they differ from today's."""
    later_first = sorted((last for last in _UNTIL if last >= edition), reverse=True)
    tables = [_UNTIL[last].get(key, {}) for last in later_first for key in ("every", kind)]
    return {name: entry for table in tables for name, entry in table.items()}
