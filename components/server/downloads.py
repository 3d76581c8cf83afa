"""The files that the page hands out."""

from analysis.reporting import exports
from analysis.runs import Run
from analysis.study import SUFFIX, write_study
from components.panels import jobs
from components.panels.evaluation import accuracy_of, evaluation_of
from components.server.studies import study_of
from components.state import uploads
from components.state.actions import action, not_offered
from components.state.limit import limited
from components.state.scene import Scene, drive_of
from components.tabs import day
from components.tabs.calibrate import comparing, fitting
from components.tabs.calibrate.days import logs
from components.tabs.calibrate.fitting import adopted_fit
from fielddata.export import csv_bytes, log_csv
from fielddata.rigfile import write_rig
from physics.messages import InputError, Message
from physics.rigs import check


def make(what: str, scene: Scene) -> tuple[str, bytes]:
    """A download's name and content."""
    with limited():
        return _made(what, scene)


def _made(what: str, scene: Scene) -> tuple[str, bytes]:
    stem, file = f"troughlab-{scene.own_rig.kind}", scene.state.file
    if what in ("series", "indicators", "workbook", "report"):
        if scene.file_problem:
            raise scene.file_problem
        check(scene.own_rig)  # A file would not say that its run had less water than was set.
    match what:
        case "rig":
            return f"{stem}.toml", write_rig(scene.own_rig)
        case "study":
            return f"{stem}{SUFFIX}", write_study(study_of(scene))
        case "series":
            return f"{stem}-series.csv", csv_bytes(exports.series_table(scene.result))
        case "indicators":
            if scene.validation is None:
                raise InputError(Message("There are no indicators yet. Load a log to compare with."))
            return f"{stem}-indicators.csv", csv_bytes(exports.indicator_table(scene.validation))
        case "workbook":
            return f"{stem}.xlsx", exports.workbook(
                scene.result,
                scene.validation,
                scene.run.log,
                adopted_fit(scene),
                _runs(scene)[1:],
                scene.form("title"),
            )
        case "profile":
            return f"{stem}-profile.csv", exports.profile_csv(scene.rig)
        case "table" if file:
            return "troughlab-table.csv", log_csv(uploads.log_of(scene.owner, file))
        case "report":
            from analysis.reporting.report import report

            return f"{stem}-report.html", report(
                scene.rig,
                _runs(scene),
                scene.state.basis,
                adopted_fit(scene),
                scene.form("title"),
                accuracy_of(scene),
            ).encode()
        case "figure":
            return day.printed(scene, adopted_fit(scene))
        case "fit-figure":
            return fitting.printed(scene)
        case "compare-figure":
            return comparing.printed(scene)
        case "fit":
            return "troughlab-fit.csv", csv_bytes(exports.fit_table(jobs.result(scene, "fit")[1]))
        case "compare":
            return "troughlab-values.csv", csv_bytes(exports.comparison_table(jobs.result(scene, "compare")))
        case "evaluation":
            return f"{stem}-evaluation.csv", csv_bytes(exports.evaluation_table(evaluation_of(scene)))
        case "sweep":
            return "troughlab-sweep.csv", csv_bytes(exports.sweep_table(jobs.result(scene, "sweep")))
        case "year":
            return "troughlab-year.csv", csv_bytes(jobs.result(scene, "year").daily())
    raise not_offered()


def _runs(scene: Scene) -> list[Run]:
    """The run on show, then one for each other loaded log that this rig can be compared with."""
    runs = [scene.run]
    for file in logs(scene):
        try:
            drive = drive_of(scene.owner, file, scene.own_rig)
            if file.id != scene.state.active and drive.trial:
                runs.append(drive.run(scene.own_rig))
        except InputError as error:
            raise InputError(
                Message(
                    "“{name}” cannot be used; correct its settings or remove it. {reason}",
                    name=file.label,
                    reason=error.message,
                )
            ) from None
    return runs


@action("undelivered")
def _undelivered(scene: Scene, name: str, value: str) -> None:
    raise InputError(Message("Nothing was saved. {reason}", reason=value[:1000]))
