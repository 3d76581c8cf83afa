"""Works out every part of an evaluation that a log allows."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from analysis.evaluation.accuracy import Accuracy
from analysis.evaluation.boiling import boiling_point
from analysis.evaluation.cooking import cooking_power
from analysis.evaluation.curves import efficiency_curve
from analysis.evaluation.efficiency import (
    INTERVAL_S,
    Heating,
    batch_heating,
    circulating_l,
    efficiency_of,
    flow_heating,
)
from analysis.evaluation.heat_loss import losses_of
from analysis.evaluation.light import Light, light_of, meter_light, steady_light
from analysis.evaluation.paths import paths_of
from analysis.evaluation.readings import Record, Sample, needs
from analysis.evaluation.regression import trend_line
from analysis.evaluation.results import Basis, Cooking, Curve, Efficiency, Evaluation, Losses, Polynomial
from analysis.inputs.conditions import rig_at_site, timeline_for
from analysis.inputs.selection import Selection
from analysis.inputs.signals import Inputs
from analysis.inputs.timeline import logged_span
from analysis.inputs.water_changes import water_changes
from fielddata.log import Log
from physics.heat.fluids import ZERO_C
from physics.messages import InputError, Message
from physics.parameters.designs import is_flowing
from physics.parameters.rig import Rig
from physics.rigs import check
from physics.weather.sky import wind_at

_WHOLE_LOG, _CHEAP_SENSORS = Selection(), Accuracy()
_SURE_B0 = 0.1


def evaluate(
    rig: Rig,
    log: Log,
    selection: Selection = _WHOLE_LOG,
    accuracy: Accuracy = _CHEAP_SENSORS,
    basis: Basis | None = None,
    trend: int | None = None,
) -> Evaluation:
    """Efficiency and losses from the log and the rig's dimensions. The thermal model is not run.

    Args:
        basis: By default the beam where it was measured, and otherwise the global irradiance. For a rated
            collector `beam` stands for all the light in its plane. `meter` is the meter's own reading,
            whichever way it faced.
        trend: The degree of a trend line through the fluid's temperature.

    Raises:
        Question: The day has to be chosen.
    """
    if basis not in (None, "beam", "global", "meter"):
        raise InputError(Message("The basis must be beam, global or meter."))
    check(rig)
    notes: list[Message] = []
    line, start_s, end_s = logged_span(timeline_for(log, rig, selection, notes), selection, notes)
    rig = rig_at_site(rig, log)
    inputs = Inputs(line, start_s, end_s, [])
    inputs.gather(rig, selection, withheld=("wind", "inlet", "flow"))
    changes = water_changes(inputs, rig, selection)
    inputs.signals |= steady_light(rig, inputs)
    beam, level = inputs.signals.get("dni"), inputs.signals.get("ghi")
    basis = basis or ("global" if beam and beam.estimated and level and not level.estimated else "beam")
    light = light_of(rig, inputs, basis)
    # How the beam was estimated does not matter to what is divided by a measured irradiance.
    notes += [note for note in inputs.notes if "method" not in note.values or (light and light.estimated)]
    if light and len(light.signals) > 1:
        notes.append(
            Message("A CPC also collects diffuse light, so that on its aperture is added to the beam.")
        )

    wind_share, focus = _wind_share(rig, inputs, notes), inputs.signals.get("focus")
    work = _Work(Record(line, rig, start_s, end_s, light, accuracy, wind_share, focus, changes), basis, notes)
    batch, flow = work.batch(), work.flow()
    interval, instantaneous = (efficiency_of(own, notes) if own else None for own in (batch, flow))
    curve = work.curve(flow if is_flowing(rig) else batch, flow)
    faces_sun = selection.meter == "sun" and len(line.samples("ghi", start_s, end_s)[0]) > 1
    cooking, losses = work.cooking(batch, meter_light(inputs) if faces_sun else None), work.losses()
    work.check_balance(interval or instantaneous, losses)
    return Evaluation(
        log.name, log.sha256, log.synthetic, line.date, basis, bool(light and light.estimated),
        light.source if light else None, accuracy, interval, instantaneous, curve, cooking, losses,
        None if trend is None else work.trend(trend), work.missing, tuple(dict.fromkeys(notes)),
        bool(light and light.plane),
    )  # fmt: skip


def _wind_share(rig: Rig, inputs: Inputs, notes: list[Message]) -> float:
    if inputs.wind_height_m is None or not inputs.line.log.channel("wind"):
        return 1.0
    share = float(wind_at(rig["rig_height_m"], inputs.wind_height_m))
    notes.append(
        Message(
            "The wind is brought from {mast:g} m to the rig's {height:g} m (× {share:.2f}).",
            mast=inputs.wind_height_m,
            height=rig["rig_height_m"],
            share=share,
        )
    )
    return share


@dataclass(eq=False)
class _Work:
    record: Record
    basis: Basis
    notes: list[Message]
    missing: dict[str, Message] = field(default_factory=dict)

    @cached_property
    def water(self) -> str | None:
        """The role that stands for the fluid's temperature."""
        roles = self.record.rig.circuit.main
        return next((role for role in (*roles, "absorber") if role in self.record.signals), None)

    @cached_property
    def intervals(self) -> Sample:
        return self.record.over_intervals(self.water or "ambient", INTERVAL_S)

    @cached_property
    def boiling_k(self) -> float:
        return boiling_point(self.record, self.notes)

    def lacks(self, part: str, *roles: str, light: bool = True) -> bool:
        lacking = self.record.lacking(*roles)
        if light and self.record.light is None:
            lacking.append("ghi" if self.basis == "global" else "dni / ghi")
        if lacking:
            self.missing[part] = needs(lacking)
        return bool(lacking)

    def batch(self) -> Heating | None:
        if is_flowing(self.record.rig) or self.lacks("interval", "fluid"):
            return None
        if self.record.tank_is_inlet:
            self.notes.append(Message("The tank's temperature was not logged, so the inlet's stands for it."))
        if litres := circulating_l(self.record.rig):
            self.notes.append(
                Message(
                    "The heat gained is that of the tank's {tank:.3g} L and of {loop:.2g} L more in the "
                    "collector "
                    "and the pipes, as worked out from the rig. It leaves out what warms the tank's wall.",
                    tank=self.record.rig["water_volume_l"],
                    loop=litres,
                )
            )
        return batch_heating(self.record, self.intervals, self.boiling_k)

    def flow(self) -> Heating | None:
        if not self.record.rig.circuit.has_flow or self.lacks("instantaneous", "inlet", "outlet", "flow"):
            return None
        heating = flow_heating(self.record, self.boiling_k)
        if not heating.running.any():
            self.missing["instantaneous"] = Message("Nothing flows in these hours.")
            return None
        return heating

    def curve(self, own: Heating | None, flow: Heating | None) -> Curve | None:
        """It comes from a tank if it can, as that rise is surer than a flow's."""
        heating = own or flow
        if heating is None:
            self.missing["curve"] = self.missing.get("interval") or self.missing["instantaneous"]
        elif not self.lacks("curve", "ambient"):
            if isinstance(found := self._curve(heating), Curve):
                return found
            self.missing["curve"] = found
        return None

    def _curve(self, heating: Heating) -> Curve | Message:
        """A rated collector keeps its own incidence modifier, unless the log tells a better one."""
        notes: list[Message] = []
        found, light = efficiency_curve(heating, notes), self.record.light
        b0 = found.b0 if isinstance(found, Curve) else None
        if light and light.plane and not (b0 and 0 <= b0.value <= 1 and b0.error < _SURE_B0):
            notes = []
            found = efficiency_curve(heating, notes, self.record.rig["iam_b0"])
        self.notes += notes
        if isinstance(found, Curve) and heating.is_batch and self.record.rig.circuit.has_tank:
            self.notes.append(
                Message("This curve is the whole rig's: its losses include those of the tank and the pipes.")
            )
        return found

    def cooking(self, batch: Heating | None, facing: Light | None) -> Cooking | None:
        """On the reading of a meter `facing` the sun if there was one, whatever the basis."""
        if is_flowing(self.record.rig) or self.lacks("cooking", "fluid", "ambient") or batch is None:
            return None
        record = replace(self.record, light=facing) if facing else self.record
        if facing:
            batch = batch_heating(record, record.over_intervals("fluid", INTERVAL_S), self.boiling_k)
        found = cooking_power(record, batch, self.boiling_k, facing is not None, self.notes)
        if isinstance(found, Cooking):
            return found
        self.missing["cooking"] = found
        return None

    def losses(self) -> Losses | None:
        if self.lacks("losses", "ambient", light=False):
            return None
        paths = paths_of(self.record, self.notes)
        self.missing |= {key: path for key, path in paths.items() if isinstance(path, Message)}
        known = {key: path for key, path in paths.items() if not isinstance(path, Message)}
        if not known or self.water is None:
            return None
        found = losses_of(self.intervals, known, self.water, len(known) == len(paths))
        if found is None:
            self.missing["losses"] = Message("No interval has all the temperatures that the losses need.")
        elif not found.complete:
            self.notes.append(
                Message(
                    "The heat losses leave out a part of the rig, so their sum is too low and has no shares."
                )
            )
        return found

    def trend(self, degree: int) -> Polynomial | None:
        signal = self.record.signals.get(self.water or "")
        found = trend_line(signal.time_s, signal.values - ZERO_C, degree) if signal else None
        if found is None:
            self.notes.append(Message("There are too few temperatures for a trend line of that degree."))
        return found

    def check_balance(self, efficiency: Efficiency | None, losses: Losses | None) -> None:
        """Flags more energy out than in, over the intervals of the overall efficiency."""
        if efficiency is None:
            return
        out_wh = efficiency.useful_wh.value
        if losses is not None:
            # What a flow carries off already holds what the pipes and the tank lose later.
            after = efficiency.time_s is not self.intervals.best.time_s
            lost = losses.parts["receiver"].value if after and "receiver" in losses.parts else losses.value
            counted = efficiency.counted
            watts = np.interp(efficiency.time_s, losses.time_s, np.nan_to_num(lost))
            out_wh += float(watts[counted] @ efficiency.duration_s[counted]) / 3600
        if out_wh > efficiency.incident_wh.value:
            self.notes.append(
                Message(
                    "More energy comes out than goes in: {out:.0f} Wh of useful heat and losses, from "
                    "{light:.0f} Wh of light. Check the rig's dimensions, the water volume or flow, and the "
                    "columns' units.",
                    out=out_wh,
                    light=efficiency.incident_wh.value,
                )
            )
