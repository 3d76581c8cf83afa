"""Mirrors and absorber coatings by name. All values are for clean material."""

from collections.abc import Mapping
from dataclasses import dataclass

from physics.messages import InputError, Message
from physics.parameters import Origin
from physics.parameters.rig import Rig


@dataclass(frozen=True)
class Material:
    """The parameter values of a material, and where they come from."""

    label: Message
    values: Mapping[str, float]
    origin: Origin

    @property
    def source(self) -> str:
        return self.origin.note

    @property
    def origins(self) -> dict[str, Origin]:
        """A source says nothing about the terms of the emittance that are left at zero."""
        constant = Origin("assumed", Message("No change with temperature"))
        return {name: self.origin if value else constant for name, value in self.values.items()}


def _mirror(label: Message, reflectance: float, kind: str, source: Message) -> Material:
    return Material(label, {"reflectance": reflectance}, Origin(kind, source))


def _coating(
    label: Message, alpha: float, epsilon: float, slope: float, kind: str, source: Message
) -> Material:
    values = {"absorptance": alpha, "emittance": epsilon, "emittance_per_k": slope, "emittance_per_k2": 0.0}
    return Material(label, values, Origin(kind, source))


# fmt: off
MIRRORS = {
    "aged-laminate": _mirror(Message("Aluminium laminate, aged"), 0.42, "published", Message(
        "Brogren et al. (2004): specular, after 2,000 h of damp heat and simulated sun")),
    "foil": _mirror(Message("Kitchen foil"), 0.75, "assumed", Message("Kitchen foil on sheet steel")),
    "laminate": _mirror(Message("Aluminium laminate on steel"), 0.77, "published", Message(
        "Brogren et al. (2004): solar-weighted and specular, when new")),
    "aluminised-glass": _mirror(Message("Aluminised glass"), 0.85, "published", Message(
        "Almanza (1992), as quoted in the Ouagadougou CPC study: 0.85–0.86")),
    "anodised-aluminium": _mirror(Message("Anodised mirror aluminium"), 0.914, "published", Message(
        "The maker's figure for the Alubond solar panel, tested at Southwest Research Institute")),
    "silvered-glass": _mirror(Message("Silvered solar glass"), 0.935, "published", Message(
        "The LS-2 collector's mirror, Dudley et al. (1994)")),
}
COATINGS = {
    "black-paint": _coating(Message("Flat black paint"), 0.95, 0.95, 0.0, "published", Message(
        "Home Power, “Absorber Coatings”")),
    "selective-enamel": _coating(Message("Selective enamel"), 0.82, 0.46, 0.0, "inferred", Message(
        "Brown-Shaklee et al. (2009), whose emittance is for 500 °C")),
    "black-chrome": _coating(Message("Black chrome"), 0.95, 0.15, 0.0, "inferred", Message(
        "Home Power, “Absorber Coatings”: absorbs about as paint does, and emits 10–20 %")),
    "cermet": _coating(Message("Cermet"), 0.92, 0.056049, 0.000327, "published", Message(
        "The LS-2 collector's receiver, Dudley et al. (1994)")),
}
# fmt: on


def with_material(rig: Rig, key: str) -> Rig:
    """The rig with a mirror or a coating, whose source becomes the origin of its values.

    >>> from physics import preset
    >>> rig = with_material(preset("cpc"), "silvered-glass")
    >>> rig["reflectance"], rig.origin("reflectance").kind
    (0.935, 'published')
    """
    material = (MIRRORS | COATINGS).get(key.strip().lower())
    if material is None:
        raise InputError(
            Message(
                "There is no material “{key}”. Mirrors: {mirrors}. Coatings: {coatings}.",
                key=key[:60],
                mirrors=", ".join(MIRRORS),
                coatings=", ".join(COATINGS),
            )
        )
    if not all(name in rig for name in material.values):
        raise InputError(
            Message(
                "A rated collector takes no material such as “{key}”: its eta0 and a1_w_m2_k stand for its "
                "mirror and coating. Set those, or choose another collector.",
                key=key[:60],
            )
        )
    return rig.replace(**material.values).with_origins(material.origins)


def material_of(rig: Rig, materials: Mapping[str, Material]) -> str | None:
    """The key of the one of `MIRRORS` or of `COATINGS` whose values the rig has."""
    return next((k for k, m in materials.items() if m.values.items() <= rig.values.items()), None)
