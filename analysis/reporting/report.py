"""One HTML file that holds a whole study, needs no script and no network, and prints well."""

from collections.abc import Sequence
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import jinja2

from analysis.evaluation import Accuracy, evaluate
from analysis.fitting import Fit
from analysis.indicators import INDICATORS, unit_of
from analysis.language import language, tr
from analysis.reporting.charts import INK
from analysis.reporting.day_chart import day_chart
from analysis.reporting.drawing import rig_picture
from analysis.reporting.exports import FORMAT
from analysis.reporting.fit_summary import advice, budgets, labelled_estimates
from analysis.reporting.from_log import evaluated_series
from analysis.reporting.labels import (
    ENERGY_LABELS,
    ROLE_LABELS,
    energy_terms,
    estimate_texts,
    headline,
    indicator_name,
    origin_text,
    value_text,
)
from analysis.reporting.methods import methods, references
from analysis.reporting.report_chart import chart_svg
from analysis.reporting.tested_days import USES, Day, tested_days
from analysis.reporting.wording import energies, score, significant, statement, with_its_unit
from analysis.runs import Run
from fielddata.rigfile import write_rig
from physics.messages import InputError
from physics.parameters import GROUPS, PRESETS
from physics.parameters.rig import Rig

_SIZES = (
    "aperture_width_m",
    "length_m",
    "area_m2",
    "absorber_diameter_m",
    "water_volume_l",
    "flow_kg_s",
    "tracking",
)
_WORST_FIRST = ("poor", "fair", "untested", "good")
_FIRST_PAGE_BARS = 12
"""Shared among the fitted values, so that their budgets leave room for the days."""


def report(
    rig: Rig,
    runs: Sequence[Run],
    basis: str = "beam",
    fit: Fit | None = None,
    title: str = "",
    accuracy: Accuracy | None = None,
) -> str:
    """The report, in the current language.

    Args:
        fit: The calibration that gave the rig its values.
        title: By default the rig's name.
        accuracy: Of the sensors, for the error bars of what is worked out from the logs alone.
    """
    templates = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    page = templates.from_string(Path(__file__).with_name("report.html").read_text(encoding="utf-8"))
    days = tested_days(runs, fit)
    judged = [day for day in days if day.verdict]
    parameters = {
        tr(label): [_parameter(rig, name, fit) for name, own in rig.parameters.items() if own.group == group]
        for group, label in GROUPS.items()
    }
    return page.render(
        tr=tr,
        score=score,
        unit_of=unit_of,
        uses=USES,
        language=language(),
        version=version("troughlab"),
        format=FORMAT,
        title=title.strip() or tr(rig.label),
        description=_description(rig),
        picture=unquote(rig_picture(rig).partition(",")[2]).replace(
            ' xmlns="http://www.w3.org/2000/svg"', ""
        ),
        sizes=[_parameter(rig, name, fit) for name in _sizes(rig, runs)],
        verdict=_verdict(judged),
        synthetic=any(day.synthetic for day in days),
        days=judged,
        files=len({day.file for day in judged}),
        rig=tr(rig.label),
        fit=fit and _calibration(fit),
        methods=methods(rig, runs, fit),
        references=references(rig),
        runs=[_section(day, day.run, basis, accuracy or Accuracy()) for day in days if day.run],
        parameters={group: rows for group, rows in parameters.items() if rows},
        rig_file=write_rig(rig).decode(),
    )


def _description(rig: Rig) -> str:
    if rig.has_own_parts or rig.origins or rig.changes:
        return f"{tr(rig.collector.description)} {tr(rig.circuit.description)}"
    return tr(PRESETS[rig.kind].description)


def _sizes(rig: Rig, runs: Sequence[Run]) -> list[str]:
    """What tells the rig at a glance, but for a flow that a log gave."""
    flows = (run.result.sources.get("flow") for run in runs)
    idle = ["flow_kg_s"] * (any(flow and flow.values for flow in flows) or not rig.circuit.has_flow)
    return [name for name in _SIZES if name in rig and name not in idle and rig.is_active(name)]


def _parameter(rig: Rig, name: str, fit: Fit | None) -> dict[str, Any]:
    """A value stands as it was given, but a fitted one only to the digits that it is worth."""
    own, value, origin = rig.parameter(name), rig[name], rig.origin(name)
    text = value_text(own, value)
    if fit and (found := fit.estimates.get(name)):
        text = estimate_texts(value, found.low, found.high)[0]
    elif isinstance(value, float) and origin.kind == "calibrated" and float(f"{value:.3g}") != value:
        text = significant(value, 3)
    return {
        "label": tr(own.label),
        "name": name,
        "value": with_its_unit(text, own.unit * (value is not None)),
        "origin": tr("entered") if origin.kind == "user" and not origin.note else origin_text(rig, name),
        "active": rig.is_active(name),
    }


def _verdict(days: Sequence[Day]) -> dict[str, Any] | None:
    """That of the worst day. Days that the fit did not see come first, as only they test it."""
    unseen = [day for day in days if day.use != "fitted"]
    among = [(day, day.verdict) for day in unseen or days if day.verdict]
    if not among:
        return None
    day, verdict = min(among, key=lambda one: (_WORST_FIRST.index(one[1].grade), one[1].skill or 0))
    remarks = []
    if len(among) > 1:
        remarks.append(
            tr("This is the worst of the {count} days that were not fitted.", count=len(among))
            if day.use and unseen
            else tr("This is the worst of {count} days.", count=len(among))
        )
    if not unseen:
        remarks.append(tr("No day was held out, so this shows a calibration and not a prediction."))
    if verdict.preset:
        remarks.append(tr("Some of the rig's sizes are those of a preset."))
    return {"day": day, "found": verdict, "remarks": remarks}


def _calibration(fit: Fit) -> dict[str, Any]:
    own_budgets = list(budgets(fit).values())
    most = max(_FIRST_PAGE_BARS // max(len(own_budgets), 1), 3)
    return {
        "estimates": [
            (label, *estimate_texts(own.value, own.low, own.high), own.identifiable)
            for label, own in labelled_estimates(fit)
        ],
        "budgets": [budget._replace(bars=budget.bars[:most]) for budget in own_budgets],
        "steps": [
            step._replace(text=tr("Measure the rig and its water.")) if step.key == "describe" else step
            for step in advice(fit)
        ],
        "warnings": [statement(diagnosis.message) for diagnosis in fit.diagnoses],
    }


def _section(day: Day, run: Run, basis: str, accuracy: Accuracy) -> dict[str, Any]:
    result, validation = run.result, run.validation
    terms, unit = energies(energy_terms(result.energy_wh, result.rig))
    evaluated: Any = ((), (), ())
    section: dict[str, Any] = {
        "day": day,
        "log": run.log,
        "headline": headline(result.summary, basis, result.rig.can_boil, result.rig.circuit.holds_water),
        "energy": [(tr(ENERGY_LABELS[name]), text, unit) for name, text in terms.items()],
        "sources": [(tr(ROLE_LABELS[role]), tr(source)) for role, source in result.sources.items()],
        "warnings": [statement(warning) for warning in result.warnings],
    }
    if run.log is not None:
        section["options"] = run.log.options.model_dump_json(exclude_defaults=True).strip("{}")
    if validation is not None:
        trial = validation.trial
        try:
            found = evaluate(
                result.rig, trial.log, trial.selection, accuracy, "global" if basis == "global" else "beam"
            )
            trend, gains, losses = evaluated_series(found)
            evaluated = trend, [replace(points, colour=INK) for points in gains], losses
        except InputError as error:
            section["warnings"].append(
                tr("No efficiency is worked out from this log. {reason}", reason=statement(error.message))
            )
        section["compared"] = tr(
            "Column “{name}”, {count} rows. Errors are measured − model.",
            name=trial.traces[trial.target].name,
            count=validation.n,
        )
        section["indicators"] = [
            (indicator_name(key), score(key, validation.indicators[key]), unit_of(key, trial.unit))
            for key in INDICATORS
        ]
    section["has_bars"] = any(evaluated)
    return section | {"figure": chart_svg(day_chart(result, validation, basis, evaluated=evaluated))}
