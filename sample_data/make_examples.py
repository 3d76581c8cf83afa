"""Makes the synthetic logs in `logs/`: run `python sample_data/make_examples.py`.

Each is Troughlab's own model under made-up weather, plus noise. They validate nothing.
"""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from analysis.inputs.beam import beam_from_global
from physics import Rig, preset, simulate
from physics.arrays import Array
from physics.heat.fluids import ZERO_C
from physics.messages import Message
from physics.weather.conditions import Conditions, Signal
from physics.weather.sun import sun_at

LOGS = Path(__file__).parent / "logs"
MARK = "SYNTHETIC example made by make_examples.py. Not a measurement."
Columns = Mapping[str, Array]

# Standard deviation, and the seconds over which the noise forgets its past.
_NOISE = {
    "fluid_c": (0.25, 600),
    "inlet_c": (0.05, 120),
    "outlet_c": (0.07, 120),
    "absorber_c": (0.5, 300),
    "glass_c": (0.4, 400),
    "cover_c": (0.4, 400),
    "tank_wall_c": (0.15, 400),
    "ambient_c": (0.1, 120),
    "ghi_w_m2": (3.0, 300),
    "dni_w_m2": (3.0, 300),
    "flow_kg_s": (0.00015, 120),
}


@dataclass(frozen=True)
class Example:
    """One log.

    Attributes:
        rig: The true values, with the log's date and hours.
        clouds: For each, the hour of its middle, its minutes and the share of the light that it takes.
        inlet_steps: For a pumped test, the inlet temperatures in °C, held for equal times.
        gusts: Whether the wind varies.
    """

    rig: Rig
    step_s: int
    seed: int
    clouds: Sequence[tuple[float, float, float]]
    write: Callable[[Sequence[dt.datetime], Columns], Iterable[str]]
    inlet_steps: Sequence[float] = ()
    gusts: bool = False

    def text(self) -> str:
        """The file's content."""
        random = np.random.default_rng(self.seed)
        time_s = np.arange(self.rig.start_s, self.rig.end_s + 1, self.step_s)
        result = simulate(self.rig, Conditions(self._weather(time_s, random)))
        columns = {name: np.interp(time_s, result.time_s, values) for name, values in result.columns.items()}
        for name, (deviation, memory_s) in _NOISE.items():
            noise = deviation * _wander(random, len(time_s), self.step_s / memory_s)
            if name in columns:
                columns[name] = np.maximum(columns[name] + noise, 0.0)
        midnight = dt.datetime.combine(self.rig["date"], dt.time())
        times = [midnight + dt.timedelta(seconds=float(second)) for second in time_s]
        return "".join(f"{line}\n" for line in self.write(times, columns))

    def _weather(self, time_s: Array, random: np.random.Generator) -> dict[str, Signal]:
        rig, clear = self.rig, simulate(self.rig)

        def modelled(name: str) -> Array:
            return np.interp(time_s, clear.time_s, clear.columns[name])

        def wander(memory_s: float) -> Array:
            return _wander(random, len(time_s), self.step_s / memory_s)

        passed, ragged = 1 + 0.006 * wander(1200), 1 + 0.15 * np.tanh(wander(180))
        for hour, minutes, share in self.clouds:
            passed *= 1 - share * ragged * np.exp(-(((time_s / 60 - 60 * hour) / (0.5 * minutes)) ** 4))
        ghi, up = modelled("ghi_w_m2") * passed, sun_at(rig.site, rig["date"], time_s).up
        values = {
            "ghi": ghi,
            "dni": beam_from_global(ghi, up, time_s, rig.site, rig["date"]),
            "ambient": ZERO_C + modelled("ambient_c") + 0.3 * wander(1500),
        }
        if self.gusts:
            values["wind"] = rig["wind_m_s"] * np.exp(0.25 * wander(600))
        if self.inlet_steps:
            wanted = np.array(self.inlet_steps)[np.arange(len(time_s)) * len(self.inlet_steps) // len(time_s)]
            kept = np.exp(-self.step_s / 90)  # The supply takes a few minutes to follow its thermostat.
            values["inlet"] = ZERO_C + wanted[0] + lfilter([1 - kept], [1, -kept], wanted - wanted[0])
        return {role: Signal(time_s, series, Message("synthetic")) for role, series in values.items()}


def _wander(random: np.random.Generator, count: int, step_to_memory: float) -> Array:
    """First-order autoregressive noise with a standard deviation of 1."""
    kept, shocks = np.exp(-step_to_memory), random.standard_normal(count)
    shocks[1:] *= np.sqrt(1 - kept**2)
    return np.asarray(lfilter([1.0], [1.0, -kept], shocks))


def _arduino(
    channels: Mapping[str, tuple[str, int]],
) -> Callable[[Sequence[dt.datetime], Columns], Iterable[str]]:
    """A sketch's file on an SD card. `channels` gives each heading its column and its decimals."""

    def write(times: Sequence[dt.datetime], columns: Columns) -> Iterable[str]:
        yield f"# {MARK}"
        yield ",".join(["timestamp", *channels])
        for row, time in enumerate(times):
            cells = (f"{columns[name][row]:.{decimals}f}" for name, decimals in channels.values())
            yield ",".join([f"{time:%Y-%m-%d %H:%M}", *cells])

    return write


def _graphtec(times: Sequence[dt.datetime], columns: Columns) -> Iterable[str]:
    names = {"Water": "fluid_c", "Absorber": "absorber_c", "Glass": "glass_c", "Cover": "cover_c"}
    names["Ambient"] = "ambient_c"
    yield 'Model,"GL200A"'
    yield f'Title,"{MARK}"'
    yield "Sampling interval,5min"
    yield f"Total data points,{len(times)}"
    yield f"Start time,{times[0]:%Y-%m-%d,%H:%M:%S}"
    yield f"End time,{times[-1]:%Y-%m-%d,%H:%M:%S}"
    yield "AMP settings"
    yield "CH,Signal name,Input,Range,Filter,Span"
    for number, name in enumerate(names, 1):
        yield f'CH{number},"{name}",TEMP,TC_J,Off,+200.0,+0.0,[degC]'
    yield 'CH6,"Global",DC,20mV,Off,+1500.0,+0.0,[W/m2]'
    yield "Data"
    yield "Number,Date&Time,ms,CH1,CH2,CH3,CH4,CH5,CH6,Alarm1-10,AlarmOut"
    yield "NO.,Time,ms," + '"degC",' * len(names) + '"W/m2","A1234567890","AO1234"'
    for row, time in enumerate(times):
        cells = ",".join(f"{columns[name][row]:+.1f}" for name in (*names.values(), "ghi_w_m2"))
        yield f"{row + 1},{time:%Y/%m/%d %H:%M:%S},0,{cells},LLLLLLLLLL,LLLL"


def _notebook(times: Sequence[dt.datetime], columns: Columns) -> Iterable[str]:
    """Typed from a notebook, with a thermometer read to half a degree."""
    yield f"{MARK},,,,"
    yield "Buckled-sheet trough with 3 litres of water,,,,"
    yield ",,,,"
    yield "Time,Water temp (°C),Air temp (°C),Global radiation (W/m²),Remarks"
    for row, time in enumerate(times):
        water, air = (round(2 * columns[name][row]) / 2 for name in ("fluid_c", "ambient_c"))
        clock = f"{(time.hour - 1) % 12 + 1}:{time.minute:02} {'am' if time.hour < 12 else 'pm'}"
        remark = "filled" if row == 0 else "" if time.minute % 30 else "re-aimed"
        yield f"{clock},{water:g},{air:g},{columns['ghi_w_m2'][row]:.0f},{remark}"


_CPC = preset("cpc", reflectance=0.6, linke_turbidity=5.5, ambient_max_c=41, initial_temp_c=31)
EXAMPLES = {
    "synthetic-thermosiphon.csv": Example(
        preset("thermosiphon", reflectance=0.6, start="09:00", end="17:00", initial_temp_c=29),
        step_s=60,
        seed=1,
        gusts=True,
        clouds=[(9.0, 16, 0.55), (10.6, 22, 0.5), (13.4, 12, 0.4), (15.7, 45, 0.6)],
        write=_arduino(
            {
                "T_water (C)": ("fluid_c", 2),
                "T_in (C)": ("inlet_c", 2),
                "T_out (C)": ("outlet_c", 2),
                "T_receiver (C)": ("absorber_c", 1),
                "T_glass (C)": ("glass_c", 1),
                "T_tank_wall (C)": ("tank_wall_c", 1),
                "T_amb (C)": ("ambient_c", 1),
                "flow (kg/s)": ("flow_kg_s", 4),
                "wind (m/s)": ("wind_m_s", 1),
                "GHI (W/m2)": ("ghi_w_m2", 0),
            }
        ),
    ),
    "synthetic-cpc.csv": Example(_CPC, 300, 2, [(10.3, 25, 0.4), (13.6, 30, 0.55)], _graphtec),
    "synthetic-cpc-day2.csv": Example(
        _CPC.replace(date="2021-04-06", linke_turbidity=7, ambient_max_c=42.5),
        step_s=300,
        seed=3,
        clouds=[(9.4, 30, 0.35), (11.2, 40, 0.55), (14.5, 25, 0.5)],
        write=_graphtec,
    ),
    "synthetic-elastica.csv": Example(
        preset("elastica", reflectance=0.66, start="09:00", end="16:00", linke_turbidity=7),
        step_s=600,
        seed=4,
        clouds=[(10.2, 35, 0.45), (13.2, 45, 0.55)],
        write=_notebook,
    ),
    "synthetic-pumped.csv": Example(
        preset("pumped", reflectance=0.6, start="09:30", end="15:30"),
        step_s=60,
        seed=5,
        clouds=[(10.55, 8, 0.45), (13.55, 6, 0.35)],
        write=_arduino(
            {
                "T_in (C)": ("inlet_c", 2),
                "T_out (C)": ("outlet_c", 2),
                "T_amb (C)": ("ambient_c", 1),
                "flow (kg/s)": ("flow_kg_s", 4),
                "DNI (W/m2)": ("dni_w_m2", 0),
                "GHI (W/m2)": ("ghi_w_m2", 0),
            }
        ),
        inlet_steps=(30, 42, 54, 66, 78, 88),
    ),
    "synthetic-recirculating.csv": Example(
        preset("recirculating", reflectance=0.62, start="09:00", end="15:00", initial_temp_c=26),
        step_s=300,
        seed=6,
        clouds=[(10.7, 25, 0.45), (13.3, 35, 0.5)],
        write=_arduino(
            {"T_tank (C)": ("fluid_c", 1), "T_amb (C)": ("ambient_c", 1), "GHI (W/m2)": ("ghi_w_m2", 0)}
        ),
    ),
    "synthetic-rated.csv": Example(
        preset("rated", eta0=0.64, start="08:00", end="17:00", initial_temp_c=25),
        step_s=300,
        seed=7,
        clouds=[(10.4, 30, 0.5), (14.1, 40, 0.45)],
        write=_arduino(
            {
                "T_tank (C)": ("fluid_c", 1),
                "T_in (C)": ("inlet_c", 1),
                "T_out (C)": ("outlet_c", 1),
                "T_amb (C)": ("ambient_c", 1),
                "DNI (W/m2)": ("dni_w_m2", 0),
                "GHI (W/m2)": ("ghi_w_m2", 0),
            }
        ),
    ),
}

if __name__ == "__main__":
    for file_name, example in EXAMPLES.items():
        (LOGS / file_name).write_bytes(example.text().encode())
