"""The evaluation of the chosen log, which the Day tab draws and the Calibrate tab explains."""

from analysis.evaluation import ACCURACIES, Accuracy, Basis, Evaluation, evaluate, read_accuracy
from analysis.reporting.charts import Series
from analysis.reporting.from_log import evaluated_series
from analysis.validation import trial_key
from components.state import uploads
from components.state.scene import Scene
from physics.messages import InputError, Message

_MODEL_ONLY = (
    "reflectance",
    "optical_factor",
    "slope_error_mrad",
    "rim_angle_deg",
    "linke_turbidity",
    "cloud_fraction",
    "eta0",
    "a1_w_m2_k",
)
"""Sliders that no figure from measurements depends on."""


def basis_of(scene: Scene) -> Basis:
    """The model has no efficiency on the meter's reading, so the Day tab keeps its own basis."""
    return "meter" if scene.form("basis") == "meter" else scene.state.basis


def evaluation_key(scene: Scene, basis: Basis | None = None) -> tuple[object, ...]:
    """All that the evaluation depends on."""
    rig = tuple((name, value) for name, value in scene.own_rig.values.items() if name not in _MODEL_ONLY)
    forms = tuple(
        (name, text) for name, text in scene.state.forms.items() if name.startswith(("accuracy-", "trend"))
    )
    return trial_key(scene.own_rig), rig, forms, basis or basis_of(scene), repr(scene.state.file)


def accuracy_of(scene: Scene) -> Accuracy:
    return read_accuracy({name: text for name in ACCURACIES if (text := scene.form(f"accuracy-{name}"))})


def evaluation_of(scene: Scene, basis: Basis | None = None) -> Evaluation:
    trial = scene.trial
    if trial is None:
        raise InputError(
            Message("Choose a log that has the water's temperature, on the Day or the Data tab.")
        )

    def build() -> Evaluation | InputError:
        try:
            degree = int(scene.form("trend")) if scene.form("trend") in tuple("123456") else None
            return evaluate(
                scene.rig, trial.log, trial.selection, accuracy_of(scene), basis or basis_of(scene), degree
            )
        except InputError as error:
            return error

    found = uploads.remembered((trial.log, evaluation_key(scene, basis)), build)
    if isinstance(found, InputError):
        raise InputError(found.message)
    return found


def is_put_off(scene: Scene) -> bool:
    """While a slider moves, a new evaluation waits. It takes longer than the run itself."""
    if not (scene.moved and scene.trial and _is_wanted(scene)):
        return False
    return not uploads.is_remembered((scene.trial.log, evaluation_key(scene, scene.state.basis)))


def _is_wanted(scene: Scene) -> bool:
    return scene.form("evaluated", "true") == "true"


def evaluated_points(scene: Scene) -> tuple[list[Series], list[Series], list[Series]]:
    """What goes over the curves of temperature, efficiency and heat loss."""
    if scene.trial is None or not _is_wanted(scene) or is_put_off(scene):
        return [], [], []
    try:
        found = evaluation_of(scene, scene.state.basis)
    except InputError:
        return [], [], []
    return evaluated_series(found)
