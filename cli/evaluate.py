"""`troughlab evaluate`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import accuracy_given, emit, json_option, note, rig_options, table, write_file
from cli.import_flags import Importing, import_options
from physics.messages import InputError, Message

if TYPE_CHECKING:
    from analysis.evaluation.results import Basis, Efficiency, Evaluation, Figure, Losses, Polynomial
    from physics.parameters.rig import Rig


@click.command("evaluate")
@rig_options
@click.argument("file", required=False, type=click.Path(path_type=Path))
@click.option(
    "--basis",
    type=click.Choice(["beam", "global", "meter"]),
    help="The irradiance to divide by; meter is the meter's own reading.  [default: beam if measured, else "
    "global]",
)
@click.option(
    "--accuracy",
    "accuracies",
    multiple=True,
    metavar="NAME=VALUE",
    help="A sensor's ±, such as temperature_k=0.15. The output lists them all. May be repeated.",
)
@click.option("--trend", type=int, metavar="DEGREE", help="Fit a polynomial to the fluid's temperature.")
@click.option("--out", type=click.Path(path_type=Path), metavar="CSV", help="Write every interval's values.")
@click.option(
    "--save",
    type=click.Path(path_type=Path),
    metavar="RIG_FILE",
    help="Write the rig with a rated collector that does as the log shows.",
)
@json_option
@import_options
def command(
    rig: "Rig",
    file: Path,
    basis: "Basis | None",
    accuracies: tuple[str, ...],
    trend: int | None,
    out: Path | None,
    save: Path | None,
    as_json: bool,
    importing: Importing,
) -> None:
    """Work out efficiency and heat losses from a log's measurements alone."""
    from analysis.evaluation import evaluate
    from analysis.reporting.exports import evaluation_table
    from fielddata.export import csv_bytes

    accuracy = accuracy_given(accuracies)
    log = importing.read(file)
    found = evaluate(rig, log, importing.selection, accuracy, basis, trend)
    if not (found.interval or found.instantaneous or found.losses or found.trend):
        raise InputError(
            Message(
                "No efficiency can be worked out from {file}. {why}",
                file=found.name,
                why=next(iter(found.missing.values())),
            )
        )
    if out:
        write_file(out, csv_bytes(evaluation_table(found)), [file])
    if save:
        from analysis.fitting.rating import rate
        from fielddata.rigfile import write_rig

        rating = rate(rig, log, importing.selection, accuracy)
        write_file(save, write_rig(rating.rig), [file])
        for warning in rating.warnings:
            if warning not in found.warnings:
                note(warning)
    emit(found.to_json(), as_json, lambda: "\n\n".join(_blocks(found)))


def _shown(figure: "Figure | None", factor: float = 1.0) -> str | None:
    from analysis.reporting.labels import plus_minus

    return plus_minus(figure.value * factor, figure.error * factor).replace("−", "-") if figure else None


def _blocks(found: "Evaluation") -> Iterator[str]:
    from analysis.evaluation.results import PARTS

    about = [
        ("File", found.name),
        ("Basis", f"{found.basis_label}: {found.source}" if found.source else None),
    ]
    sensors = ", ".join(f"{name}={value:g}" for name, value in found.accuracy.model_dump().items())
    yield table([*about, ("Errors", f"95 %, with {sensors}")])
    for key, efficiency in (("interval", found.interval), ("instantaneous", found.instantaneous)):
        if efficiency:
            yield table(_efficiency(efficiency), (PARTS[key], "Value", "Unit"))
    if curve := found.curve:
        terms = (
            ("η₀", curve.eta0, ""),
            ("a₁", curve.a1, "W/m² K"),
            ("a₂", curve.a2, "W/m² K²"),
            ("b₀ (incidence)", curve.b0, ""),
            ("a₅ (heat capacity)", curve.a5, "J/m² K"),
        )
        rows = [(name, _shown(figure), unit) for name, figure, unit in terms if figure]
        used = ("Intervals used", str(len(curve.time_s)), f"at {curve.irradiance_w_m2:.0f} W/m² on average")
        yield table([*rows, used], (PARTS["curve"], "Value", "Unit"))
    if cooking := found.cooking:
        power = [
            ("At 50 K and 700 W/m²", _shown(cooking.power_at_50_w), "W"),
            ("At 0 K", _shown(cooking.intercept_w), "W"),
            ("Slope", _shown(cooking.slope_w_k), "W/K"),
            ("r²", cooking.r2, f"of {len(cooking.time_s)} intervals"),
            (
                "By ASAE S580",
                "yes, on the meter's own reading" if cooking.comparable else "not comparable",
                "",
            ),
        ]
        yield table(power, (PARTS["cooking"], "Value", "Unit"))
    if found.losses:
        yield from _losses(found.losses)
    if found.trend:
        yield _polynomial("Trend: °C against the hour x", found.trend)
    if found.missing:
        yield table([(PARTS[key], why) for key, why in found.missing.items()], ("Not worked out", "Why"))


def _efficiency(found: "Efficiency") -> list[tuple[object, ...]]:
    return [
        ("Overall", _shown(found.overall, 100), "%"),
        ("Highest while steady", _shown(found.peak, 100), "%"),
        ("Useful heat", _shown(found.useful_wh), "Wh"),
        ("Light", _shown(found.incident_wh), "Wh"),
        ("Intervals used", int(found.counted.sum()), f"of {len(found.value)}"),
    ]


def _losses(found: "Losses") -> Iterator[str]:
    from analysis.evaluation.results import PARTS

    rows = [
        (
            PARTS[key],
            *map(_shown, (own.mean_w, own.wh)),
            _shown(own.share, 100),
            *map(_shown, (own.nusselt, own.coefficient)),
        )
        for key, own in found.parts.items()
    ]
    total = ("Sum", _shown(found.wh, 1 / found.hours), _shown(found.wh), None, None, None)
    headers = (PARTS["losses"], "Mean W", f"Wh in {found.hours:.1f} h", "Share %", "Nu", "h, W/m² K")
    yield table([*rows, total], headers)
    if found.water_from_loss:
        yield _polynomial("Water in °C against the loss x in W", found.water_from_loss)


def _polynomial(title: str, found: "Polynomial") -> str:
    terms = zip(range(len(found.coefficients) - 1, -1, -1), found.coefficients, strict=True)
    # The coefficients' errors largely cancel in the sum, so the values keep their digits.
    rows = [
        ({0: "1", 1: "x"}.get(power, f"x^{power}"), f"{own.value:.8g}", own.error) for power, own in terms
    ]
    fits = [("R² of this curve", found.r2, ""), ("Correlation r of a straight line", found.r, "")]
    return table([*rows, *fits], (title, "Value", "±"))
