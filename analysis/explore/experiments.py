"""Short guided experiments for a class."""

from dataclasses import dataclass

from physics.messages import Message
from physics.parameters import Value
from physics.parameters.rig import Rig, preset


@dataclass(frozen=True)
class Experiment:
    """It opens with `rig`. The class moves `parameter` through `values`, the first of which is the rig's own.

    Attributes:
        metric: The key of `METRICS` to watch.
    """

    key: str
    title: Message
    rig: Rig
    parameter: str
    values: tuple[Value, ...]
    metric: str
    task: Message
    question: Message
    answer: Message


# fmt: off
_ALL = (
    Experiment(
        "mirror", Message("A better mirror"), preset("thermosiphon", reflectance=0.45),
        "reflectance", (0.45, 0.9), "steam_kg",
        Message("Pin the scenario, then double the mirror's reflectance from 0.45 to 0.90."),
        Message("Does the water get hotter? Does the steam double?"),
        Message("The peak does not move, because boiling holds the water at its boiling point. The steam "
                "more than doubles: warming the water and covering the losses take about the same heat as "
                "before, so nearly all the extra light makes steam.")),
    Experiment(
        "water", Message("Half the water"), preset("cpc", water_volume_l=10),
        "water_volume_l", (10.0, 5.0), "time_to_boil_min",
        Message("Note the time to boil, then halve the water from 10 L to 5 L."),
        Message("Does half the water boil in half the time?"),
        Message("No. It boils sooner, but takes well over half the time. The metal and the glass must still "
                "be warmed, and the early sun is weak and strikes the fixed aperture at a slant.")),
    Experiment(
        "wind", Message("Wind on a bare pipe"), preset("elastica", wind_m_s=0),
        "wind_m_s", (0.0, 5.0), "peak_fluid_c",
        Message("Raise the wind from 0 to 5 m/s. Then give the pipe an evacuated glass envelope."),
        Message("The glass takes a tenth of the light. Is it worth it?"),
        Message("Yes. In still air the bare pipe boils, but at 5 m/s it stays more than 20 K short. In its "
                "envelope it boils in that wind too, as the vacuum keeps the moving air off the hot metal.")),
    Experiment(
        "aiming", Message("How often to aim"),
        preset("elastica", envelope="air", water_volume_l=4.5, tracking_interval_min=10),
        "tracking_interval_min", (10.0, 60.0), "steam_kg",
        Message("Lengthen the time between re-aimings from 10 to 60 minutes, and watch the curve."),
        Message("The sun moves 15° in an hour. Can you leave the trough alone for that long?"),
        Message("No. The focus slides off the pipe long before the hour is over, so the curve becomes a saw "
                "and the trough makes less than a third of the steam.")),
    Experiment(
        "flow", Message("Hot water, or much heat"), preset("pumped", flow_kg_s=0.03),
        "flow_kg_s", (0.03, 0.003), "efficiency",
        Message("Slow the flow from 0.030 to 0.003 kg/s."),
        Message("The outlet gets much hotter. Does the trough collect more heat?"),
        Message("No, it collects less. The outlet is over 30 K hotter only because less water shares the "
                "heat, and a hotter tube loses more, so the efficiency falls.")),
)
# fmt: on
EXPERIMENTS = {experiment.key: experiment for experiment in _ALL}
