"""Keeps released import paths working. A module that moves gets a line in `MOVED`, and leaves no file."""

import sys
import warnings
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType

MOVED = {
    "analysis.beam": "analysis.inputs.beam",
    "analysis.charts": "analysis.reporting.charts",
    "analysis.comparison": "analysis.fitting.comparison",
    "analysis.day_chart": "analysis.reporting.day_chart",
    "analysis.drivers": "analysis.inputs.conditions",
    "analysis.driving": "analysis.runs",
    "analysis.explore.seasons": "analysis.explore.years.weather",
    "analysis.explore.sites": "analysis.explore.years.sites",
    "analysis.explore.yearly": "analysis.explore.years.running",
    "analysis.explore.yields": "analysis.explore.years.yields",
    "analysis.exports": "analysis.reporting.exports",
    "analysis.fitting.boiling": "analysis.plateau",
    "analysis.fitting.noise": "analysis.noise",
    "analysis.labels": "analysis.reporting.labels",
    "analysis.losses": "analysis.evaluation.loss_equations",
    "analysis.report": "analysis.reporting.report",
    "analysis.selection": "analysis.inputs.selection",
    "analysis.signals": "analysis.inputs.signals",
    "analysis.sunfit": "analysis.inputs.sun_timing",
    "analysis.timeline": "analysis.inputs.timeline",
    "analysis.traces": "analysis.inputs.traces",
    "components.actions": "components.state.actions",
    "components.controls": "components.panels.controls",
    "components.downloads": "components.server.downloads",
    "components.evaluation": "components.panels.evaluation",
    "components.files": "components.panels.files",
    "components.jobs": "components.panels.jobs",
    "components.link": "components.state.link",
    "components.loading": "components.server.loading",
    "components.pins": "components.panels.pins",
    "components.respond": "components.server.respond",
    "components.routes": "components.server.routes",
    "components.scene": "components.state.scene",
    "components.status": "components.panels.status",
    "components.store": "components.state.store",
    "components.transfers": "components.server.transfers",
    "components.uploads": "components.state.uploads",
    "fielddata.cells": "fielddata.tables.cells",
    "fielddata.checking": "fielddata.channels.findings",
    "fielddata.clocks": "fielddata.times.typed_hours",
    "fielddata.counts": "fielddata.times.column_kinds",
    "fielddata.dates": "fielddata.times.dates",
    "fielddata.decoding": "fielddata.text.decoding",
    "fielddata.elapsed": "fielddata.times.undated",
    "fielddata.facts": "fielddata.tables.facts",
    "fielddata.grid": "fielddata.text.grid",
    "fielddata.headers": "fielddata.tables.headers",
    "fielddata.labview": "fielddata.formats.loggers.labview",
    "fielddata.lines": "fielddata.text.lines",
    "fielddata.loggers": "fielddata.formats.loggers",
    "fielddata.mapping": "fielddata.channels.mapping",
    "fielddata.names": "fielddata.text.names",
    "fielddata.parts": "fielddata.formats.typed_sheets",
    "fielddata.quality": "fielddata.channels.point_checks",
    "fielddata.reshaping": "fielddata.tables.reshaping",
    "fielddata.roles": "fielddata.channels.roles",
    "fielddata.serial": "fielddata.formats.serial",
    "fielddata.stamps": "fielddata.text.stamp_fields",
    "fielddata.table": "fielddata.tables.table",
    "fielddata.timeaxis": "fielddata.times.axis",
    "fielddata.units": "fielddata.text.units",
    "fielddata.weather": "fielddata.formats.weather",
    "fielddata.workbook": "fielddata.text.workbook",
    "physics.cautions": "physics.results.cautions",
    "physics.clock": "physics.weather.clock",
    "physics.conditions": "physics.weather.conditions",
    "physics.correlations": "physics.heat.correlations",
    "physics.courses": "physics.results.courses",
    "physics.designs": "physics.parameters.designs",
    "physics.dimensions": "physics.results.dimensions",
    "physics.fluids": "physics.heat.fluids",
    "physics.gauss_seidel": "analysis.papers.gauss_seidel",
    "physics.ledger": "physics.results.ledger",
    "physics.network": "physics.solver.network",
    "physics.result": "physics.results.result",
    "physics.rig": "physics.parameters.rig",
    "physics.sky": "physics.weather.sky",
    "physics.sun": "physics.weather.sun",
}
"""By old path, today's module. It has every name that the old one gave, but for those in `SPLIT_OFF`."""

SPLIT_OFF = {
    "analysis.signals": {"DARK_GAP_S": "analysis.inputs.coverage:DARK_GAP_S"},
    "fielddata.loggers": {
        "ADAPTERS": "fielddata.formats.registry:LOGGERS",
        "benchlink": "fielddata.formats.loggers.benchlink:adapter",
        "campbell": "fielddata.formats.loggers.campbell:toa5",
        "graphtec": "fielddata.formats.loggers.graphtec:adapter",
        "share_last_name": "fielddata.tables.reshaping:share_last_name",
    },
    "fielddata.timeaxis": {
        name: f"fielddata.times.row_times:{name}" for name in ("Clock", "dead_clock", "step_question")
    },
    "fielddata.weather": {
        "ADAPTERS": "fielddata.formats.registry:WEATHER",
        "station_site": "fielddata.formats.stated_site:station_site",
        **{
            name: f"fielddata.formats.weather.{name}:adapter"
            for name in ("davis", "epw", "nasa_power", "open_meteo", "pvgis", "sam", "tmy3")
        },
    },
}
"""By old path, the names that went elsewhere, and where each is now."""


def old_attributes(package: str) -> Callable[[str], ModuleType]:
    """A package's `__getattr__`, for programs that reach a moved module without importing it."""

    def find(name: str) -> ModuleType:
        if f"{package}.{name}" not in MOVED:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    return find


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        old, new = module.__name__, MOVED[module.__name__]
        # Python shows the warning only if it points at the user's own line.
        frame, level = sys._getframe(1), 2
        while frame.f_back and (
            frame.f_code.co_filename == __file__ or "importlib" in frame.f_code.co_filename
        ):
            level += "importlib._bootstrap" not in frame.f_code.co_filename  # `warn` skips those itself.
            frame = frame.f_back
        warnings.warn(f"{old} has moved to {new}.", DeprecationWarning, stacklevel=level)
        today = import_module(new)
        if old in SPLIT_OFF:
            names = {name: value for name, value in vars(today).items() if not name.startswith("__")}
            vars(module).update(names, **{name: resolve_name(now) for name, now in SPLIT_OFF[old].items()})
        else:
            sys.modules[old] = today


sys.meta_path.insert(0, _OldPaths())
