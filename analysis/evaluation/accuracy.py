"""How far each sensor may be off."""

from collections.abc import Mapping

from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator

from physics.messages import InputError, Message
from physics.parameters import Parameter


def _entry(name: str, label: Message, unit: str, most: float, help: Message) -> Parameter:
    return Parameter(name, "accuracy", label, help, unit=unit, high=most)


# fmt: off
ACCURACIES = {entry.name: entry for entry in (
    _entry("temperature_k", Message("Thermometers"), "K", 20, Message(
        "How far each may read off: about 0.15 for a Pt100, 0.5 for a DS18B20, 2 for a thermocouple.")),
    _entry("repeatability_k", Message("Thermometer repeatability"), "K", 20, Message(
        "Scatter and rounding of one reading. It limits a rise that one thermometer measures over time.")),
    _entry("irradiance_percent", Message("Irradiance, of the reading"), "%", 90, Message(
        "Calibration error of the irradiance meter.")),
    _entry("irradiance_w_m2", Message("Irradiance, offset"), "W/m²", 200, Message(
        "Error of the irradiance meter that does not depend on the reading.")),
    _entry("estimate_percent", Message("Estimated beam"), "%", 90, Message(
        "Further error of an irradiance that was estimated and not logged.")),
    _entry("flow_percent", Message("Flow"), "%", 90, Message("Error of the flow meter.")),
    _entry("volume_percent", Message("Water volume"), "%", 90, Message("Error of the water poured in.")),
    _entry("area_percent", Message("Aperture area"), "%", 90, Message("Error of width × length.")),
    _entry("materials_percent", Message("Materials"), "%", 90, Message(
        "Error that emittance, insulation and the correlations bring into the heat losses.")),
)}
"""The label, unit, range and help of each field of `Accuracy`. `parse` reads a typed value."""
# fmt: on


class Accuracy(BaseModel):
    """95 % bounds, as a data sheet's ± is taken to be. The defaults are assumed, for cheap sensors."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    temperature_k: float = 0.5
    repeatability_k: float = 0.1
    irradiance_percent: float = 5.0
    irradiance_w_m2: float = 10.0
    estimate_percent: float = 25.0
    flow_percent: float = 3.0
    volume_percent: float = 2.0
    area_percent: float = 1.0
    materials_percent: float = 20.0

    @field_validator("*", mode="before")
    @classmethod
    def _is_allowed(cls, raw: object, field: ValidationInfo) -> object:
        return ACCURACIES[field.field_name or ""].parse(raw)


def read_accuracy(values: Mapping[str, object]) -> Accuracy:
    """Accuracies as a user typed them. Unlike the class itself, this raises `InputError`.

    >>> read_accuracy({"temperature_k": "0,15"}).temperature_k
    0.15
    """
    for name in values.keys() - ACCURACIES.keys():
        raise InputError(
            Message(
                "There is no accuracy “{name}”. Choose from: {names}.",
                name=name[:60],
                names=", ".join(ACCURACIES),
            )
        )
    return Accuracy.model_validate({name: ACCURACIES[name].parse(raw) for name, raw in values.items()})
