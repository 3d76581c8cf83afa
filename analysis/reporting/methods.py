"""A paragraph of methods, which names only what the runs used. docs/models.md has the models in full."""

from collections.abc import Iterator, Sequence
from importlib.metadata import version

from analysis.describing.assumed import still_assumed
from analysis.fitting import Fit
from analysis.language import ROLE_LABELS, tr
from analysis.papers import cpc, elastica, thermosiphon
from analysis.reporting.labels import value_text
from analysis.reporting.wording import with_its_unit
from analysis.runs import Run
from physics.messages import Message
from physics.parameters import PARTS
from physics.parameters.rig import Rig
from physics.results.result import Result

_PAPERS = {
    "Abiem and Akoshile": thermosiphon.PAPER,
    "Morka, Esiekpe and Okoye": elastica.PAPER,
    "Ouagadougou CPC": cpc.PAPER,
}
"""By the words that name each in the origin of a published value."""
_RECEIVERS = {
    "none": Message(
        "The bare tube loses heat by convection (Churchill and Bernstein; Churchill and Chu) and by "
        "radiation."
    ),
    "air": Message(
        "The tube passes heat to its glass by radiation and through the air between (Raithby and Hollands); "
        "the glass loses it by convection (Churchill and Bernstein; Churchill and Chu) and by radiation."
    ),
    "vacuum": Message(
        "The tube radiates to its glass across a vacuum taken as perfect; the glass loses heat by "
        "convection (Churchill and Bernstein; Churchill and Chu) and by radiation."
    ),
}
_CIRCUITS = {
    "batch": Message("The liquid stands in the collector as one well-mixed volume."),
    "once-through": Message("The liquid passes once through well-mixed cells."),
    "thermosiphon": Message("The flow to a well-mixed tank balances buoyancy against friction (Churchill)."),
    "recirculating": Message("A pump circulates the liquid through a well-mixed tank."),
}
_LIQUIDS = {
    "water": Message("The properties of water are from IAPWS-95."),
    "syltherm800": Message("The properties of Syltherm 800 are from Dow's table."),
    "other": Message("The liquid has constant properties, and does not boil."),
}
_STANDS_IN_FOR = {
    "dni": "dni_w_m2",
    "ghi": "linke_turbidity",
    "ambient": "ambient_max_c",
    "wind": "wind_m_s",
    "inlet": "inlet_temp_c",
    "flow": "flow_kg_s",
}
_NOT_LOGGED = ("modelled", "set by parameter", "from the logged beam")
"""How the source of an input begins, if no column gave it."""


def methods(rig: Rig, runs: Sequence[Run], fit: Fit | None = None) -> str:
    """In the current language. What holds for only some of the days names them."""
    opening = tr(
        "The rig was simulated with Troughlab {version}, as a network of heat capacities solved in time by "
        "an implicit second-order method (BDF2).",
        version=version("troughlab"),
    )
    dates: dict[str, list[str]] = {}
    for run in runs:
        for sentence in _inputs(run.result):
            dates.setdefault(sentence, []).append(str(run.result.date))
    inputs = [
        sentence if len(own) == len(runs) else f"{sentence[:-1]} ({', '.join(sorted(set(own)))})."
        for sentence, own in dates.items()
    ]
    return " ".join(
        [
            opening,
            *_collector(rig),
            *_circuit(rig, runs),
            *inputs,
            *_values(rig, runs, fit),
            *_tests(runs, fit),
        ]
    )


def references(rig: Rig) -> list[str]:
    """The papers whose values the rig still has, or whose model it runs."""
    notes = " ".join(_published(rig))
    return [
        paper.citation
        for words, paper in _PAPERS.items()
        if words in notes or (paper is cpc.PAPER and rig["collector"] == "cpc")
    ]


def _published(rig: Rig) -> list[str]:
    """The sources of its published values. To share a paper's kind of collector is not to use the paper."""
    origins = [rig.origin(name) for name in rig.parameters if name not in PARTS and rig.is_active(name)]
    return [origin.note for origin in origins if origin.kind == "published"]


def _collector(rig: Rig) -> Iterator[str]:
    if not rig.collector.has_mirror:
        yield tr("The collector follows its efficiency curve, in the quasi-dynamic form of ISO 9806.")
        return
    if rig.values.get("model") == "published":
        yield tr(
            "The cover, glass and plate follow the equations of the Ouagadougou CPC study, with a mean "
            "number of reflections and McAdams's wind coefficient."
        )
        return
    yield tr(
        "The light was ray-traced in the mirror's cross-section ({shape}), with the sun's disc, slope "
        "error and end losses.",
        shape=_label(rig.parameter("collector").choices[rig["collector"]]),
    )
    if rig.collector.receiver == "tube":
        yield tr(_RECEIVERS[rig["envelope"]])
    else:
        yield tr(
            "The cover, glass and plate follow the Ouagadougou CPC study, with Watmuff's wind coefficient, "
            "Hollands's air layer and a loss through the back."
        )
    if rig["sky"] != "lamp":
        yield tr("The sky's temperature is Swinbank's.")


def _circuit(rig: Rig, runs: Sequence[Run]) -> Iterator[str]:
    yield tr(_CIRCUITS[rig["circuit"]])
    yield tr(_LIQUIDS[rig["fluid"]])
    if any(run.result.summary.get("boil_start") for run in runs):
        yield tr("Heat above saturation makes steam.")
    if "open_area_m2" in rig and rig.is_active("open_area_m2") and rig["open_area_m2"] > 0:
        yield tr("The open surface evaporates by Carrier's equation.")


def _is_logged(result: Result, role: str) -> bool:
    return role in result.sources and not result.sources[role].template.startswith(_NOT_LOGGED)


def _inputs(result: Result) -> Iterator[str]:
    rig, beam = result.rig, result.sources["dni"]
    is_lamp, sky = rig["sky"] == "lamp", rig.parameter("sky").choices[rig["sky"]]
    derived = "method" in beam.values or "dhi" in beam.values
    logged = [role for role in result.sources if _is_logged(result, role) and not (role == "dni" and derived)]
    if is_lamp:
        yield tr("The light was a lamp's, taken as a parallel beam square to the aperture.")
        logged = [role for role in logged if role != "ghi"]
    elif "incidence" not in logged:
        yield tr("The sun's position is from NREL's Solar Position Algorithm (pvlib).")
    if logged:
        names = {
            "ghi": Message("global irradiance"),
            "dni": Message("beam irradiance"),
            "dhi": Message("diffuse irradiance"),
            "ambient": Message("air temperature"),
            "inlet": Message("inlet temperature"),
        }
        # A meter in the plane is also the source of "ghi".
        listed = (tr(names.get(role, ROLE_LABELS[role])).lower() for role in logged if role != "plane")
        yield tr("Inputs read from the file: {names}.", names=", ".join(listed))
    if "method" in beam.values:
        yield tr(
            "The beam was not measured, but estimated from the global irradiance ({method}).",
            method=beam.values["method"],
        )
    elif derived:
        yield tr("The beam was worked out from the global and the diffuse irradiance.")
    elif not is_lamp and "dni" not in logged:
        yield tr("The sunlight was not measured, but modelled ({sky}).", sky=sky)
        if rig.is_active("cloud_fraction") and rig["cloud_fraction"] > 0:
            yield tr("Cloud dims it evenly (Kasten and Czeplak).")
    elif not is_lamp and not {"ghi", "dhi"} & set(logged):
        yield tr("The diffuse light was modelled ({sky}).", sky=sky)
    if "ambient" not in logged:
        yield tr("The air temperature was modelled from the day's extremes.")


def _values(rig: Rig, runs: Sequence[Run], fit: Fit | None) -> Iterator[str]:
    if _published(rig):
        yield tr("Some values are from publications, as marked in the table of parameters.")
    idle = [
        name for role, name in _STANDS_IN_FOR.items() if all(_is_logged(run.result, role) for run in runs)
    ]
    idle += ["date"] * all(run.log is not None for run in runs) + list(fit.estimates if fit else ())
    if assumed := still_assumed(rig, idle):
        yield tr(
            "The main values that were assumed, and not measured: {values}.", values=_listed(rig, assumed)
        )
    earlier = [
        name
        for name in rig.parameters
        if name not in idle and rig.is_active(name) and rig.origin(name).kind == "calibrated"
    ]
    if earlier:
        yield tr("Calibrated beforehand: {values}.", values=_listed(rig, earlier))


def _listed(rig: Rig, names: Sequence[str]) -> str:
    def named(name: str) -> str:
        own, value = rig.parameter(name), rig[name]
        text = value_text(own, float(f"{value:.3g}") if isinstance(value, float) else value).lower()
        return f"{_label(own.label)} ({with_its_unit(text, own.unit * (value is not None))})"

    return ", ".join(map(named, names))


def _label(label: Message) -> str:
    """As it is written inside a sentence."""
    text = tr(label)
    return text if text[1:2].isupper() or text.startswith("Linke") else text[:1].lower() + text[1:]


def _tests(runs: Sequence[Run], fit: Fit | None) -> Iterator[str]:
    if fit:
        fitted = [day for day in fit.days if not day.held_out]
        yield tr(
            "Fitted by least squares (Levenberg–Marquardt) to the {count} readings of {dates}: {names}.",
            count=sum(len(day.time_s) for day in fitted),
            dates=", ".join(sorted({str(day.date) for day in fitted})),
            names=", ".join(_label(fit.rig.parameter(name).label) for name in fit.estimates),
        )
        if any(own.budget for own in fit.estimates.values()):
            yield tr(
                "Each 95 % interval adds in quadrature the scatter of the readings and the doubts about "
                "sensors, inputs and fixed values."
            )
        held = ", ".join(sorted({str(day.date) for day in fit.days if day.held_out}))
        yield (
            tr("Held out of the fit, to test it: {dates}.", dates=held)
            if held
            else tr("No day was held out.")
        )
    if any(run.validation and run.validation.verdict.skill is not None for run in runs):
        yield tr(
            "Skill is 1 − RMSE ÷ the RMS of the measured rise; by Troughlab's own convention a match is "
            "good from 0.9 and fair from 0.75."
        )
