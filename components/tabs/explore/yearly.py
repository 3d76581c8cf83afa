"""A rig through a year of a weather file or of a site's clear sky."""

from dash import html

from analysis.explore import SITES, year
from analysis.explore.years.yields import Year
from analysis.language import number, tr
from analysis.reporting.labels import MONTHS, liquid_label
from components import widgets
from components.figures.studies import calendar_of, metric_title, monthly
from components.panels import jobs
from components.state import uploads
from components.state.actions import action
from components.state.scene import Scene
from components.state.settings import File
from components.view import View
from components.widgets import Node, graph
from physics.messages import InputError


def show(scene: Scene, view: View) -> None:
    view.fill(
        "part",
        ("year", _sources(scene), _source(scene), scene.rig.circuit.holds_water, scene.rig["fluid"]),
        lambda: _layout(scene),
    )
    jobs.show(scene, view, "year", _inputs(scene), _result)


def _inputs(scene: Scene) -> object:
    file = [file for file in scene.state.files if file.id == _source(scene)]
    return scene.settings_but(), _source(scene), file, _is_kept(scene)


def _is_kept(scene: Scene) -> bool:
    return scene.form("nights") == "kept" and scene.rig.circuit.holds_water


def _sources(scene: Scene) -> dict[str, str]:
    files = {
        file.id: file.name for file in scene.state.files if file.id == file.source not in uploads.EXAMPLES
    }
    sites = {key: tr("Clear sky at {site}", site=site.label) for key, site in SITES.items()}
    return files | {"own": tr("Clear sky at the rig's site")} | sites


def _source(scene: Scene) -> str:
    if scene.form("year") in _sources(scene):
        return scene.form("year")
    file = scene.state.file
    return file.id if file and file.id in _sources(scene) and _days_in(scene, file) > 27 else "own"


def _days_in(scene: Scene, file: File) -> int:
    try:
        return len(uploads.log_of(scene.owner, file).days)
    except InputError:
        return 0


def _layout(scene: Scene) -> Node:
    nights = {"refilled": tr("Refilled each morning"), "kept": tr("Kept overnight")}
    return widgets.card(
        tr("A year"),
        widgets.row(
            widgets.select(tr("Weather"), "form:year", _sources(scene), _source(scene)),
            widgets.select(
                tr(liquid_label(scene.rig)), "form:nights", nights, scene.form("nights", "refilled")
            )
            if scene.rig.circuit.holds_water
            else None,
            widgets.button(tr("Run the year"), "year", kind="main"),
        ),
        jobs.region("year"),
        lead=tr("Drop a weather file on the page for real weather. A clear sky gives an upper bound."),
    )


def _result(found: Year) -> Node:
    totals, boils, freezes = found.totals, found.rig.can_boil, found.rig["fluid"] == "water"
    to_peak, share = found.counts_to_peak, found.mean_efficiency_to_peak
    offered = [
        (tr("Days that boil"), tr("{count} of {total}", count=totals.boiling_days, total=totals.days), boils),
        (tr("Peak temperature"), f"{number(totals.peak_fluid_c, '.0f')} °C", not boils),
        (tr("Useful heat at the peak"), f"{number(totals.peak_useful_kwh, '.0f')} kWh", to_peak),
        (tr("Efficiency to the peak"), f"{number(share and 100 * share, '.1f')} %", to_peak),
        (tr("Useful heat"), f"{number(totals.useful_kwh, '.0f')} kWh", not to_peak),
        (tr("Steam"), f"{number(totals.steam_kg, '.0f')} kg", boils),
        (tr("Beam (DNI)"), f"{number(totals.dni_kwh_m2, '.0f')} kWh/m²", True),
        (tr("Days with frost"), str(totals.frost_days), freezes),
        (tr("Days that run dry"), str(totals.dry_days), boils),
    ]
    figures = [(label, value) for label, value, suits in offered if suits]
    columns = [
        ("DNI (kWh/m²)", "dni_kwh_m2", ".0f", True),
        (metric_title("peak_useful_kwh"), "peak_useful_kwh", ".1f", to_peak),
        (tr("At the end (kWh)") if to_peak else metric_title("useful_kwh"), "useful_kwh", ".1f", True),
        (metric_title("peak_fluid_c"), "peak_fluid_c", ".0f", not boils),
        (metric_title("steam_kg"), "steam_kg", ".1f", boils),
        (tr("Days that boil"), "boiling_days", ".0f", boils),
        (tr("Days with frost"), "frost_days", ".0f", freezes),
        (tr("Days that run dry"), "dry_days", ".0f", boils),
    ]
    headers = [tr("Month"), *(title for title, _, _, suits in columns if suits)]
    rows = [
        [
            tr(MONTHS[m.month - 1]),
            *(number(getattr(m, key), spec) for _, key, spec, suits in columns if suits),
        ]
        for m in found.months
    ]
    calendars = [
        graph(
            "year-peak",
            metric_title("peak_fluid_c"),
            figure=calendar_of(found, found.peak_fluid_c, metric_title("peak_fluid_c"), "YlOrRd"),
        ),
        graph(
            "year-steam",
            metric_title("steam_kg"),
            figure=calendar_of(found, found.steam_kg, metric_title("steam_kg"), "YlGnBu"),
        ),
    ]
    months = graph("year-months", tr("Useful heat"), figure=monthly(found))
    return [
        html.Dl([html.Div([html.Dt(label), html.Dd(value)]) for label, value in figures], className="totals"),
        widgets.hint(
            [
                tr(found.method),
                " ",
                tr("Beam: {source}.", source=found.sources["dni"]),
                " ",
                tr("Wind: {source}.", source=found.sources["wind"]),
            ]
        ),
        *widgets.notes(found.warnings),
        html.Div([*calendars[: 1 + (totals.steam_kg > 0)], months], className="halves"),
        widgets.fold(
            tr("Month by month"), widgets.table(tr("Month by month"), headers, rows, range(1, len(headers)))
        ),
        widgets.download(tr("Every day (CSV)"), "year"),
    ]


@action("year")
def _year(scene: Scene, name: str, value: str) -> None:
    rig, source, kept = scene.own_rig, _source(scene), _is_kept(scene)
    file = next((file for file in scene.state.files if file.id == source), None)
    if file is None:
        site = source if source in SITES else None
        return jobs.start(
            scene,
            "year",
            _inputs(scene),
            lambda progress: year(rig, keep_overnight=kept, site=site, progress=progress),
        )
    log = uploads.log_of(scene.owner, file)
    return jobs.start(
        scene,
        "year",
        _inputs(scene),
        lambda progress: year(rig, log, file.selection, kept, progress=progress),
    )
