"""The buckled-sheet trough: its design, and the six tests of the prototype as it was probably built."""

from collections.abc import Iterator, Mapping

import numpy as np

from analysis.papers import tables
from analysis.papers.records import (
    Curves,
    Experiment,
    Paper,
    Row,
    Series,
    concentration_row,
    hours,
    line,
    misfit_rows,
    published_table,
    stated,
)
from fielddata.rigfile import SAMPLES, find_rig
from physics import Result, preset, simulate
from physics.messages import Message
from physics.parameters import Origin
from physics.results.dimensions import optical_figures

AS_BUILT = find_rig(SAMPLES / "rigs" / "elastica-as-built.toml")
LEFT_OUT = "T3"
"""The test that the wind was not fitted to."""
MEASURED_FOCUS_M = 0.409
_TESTS = {row["test"]: row for row in published_table("elastica-tests")}


def _experiment(key: str, row: Mapping[str, str]) -> Experiment:
    values = {name: row[name] for name in ("water_volume_l", "start", "end")}
    rig = stated(AS_BUILT, Origin("published", Message("The paper's test {test}", test=key)), **values)
    label = Message(
        "{test}: {volume:g} L, {start}–{end}",
        test=key,
        volume=rig["water_volume_l"],
        start=row["start"],
        end=row["end"],
    )
    return Experiment(key, label, rig)


PAPER = Paper(
    "elastica",
    Message("A buckled-sheet trough under a steel pipe"),
    "Morka, J. C., Esiekpe, L. and Okoye, O. V. (2025). Development and evaluation of an economical "
    "cylindrical solar collector for steam production. Transactions of the Nigerian Association of "
    "Mathematical Physics 21, 175–182. doi:10.60787/tnamp.v21.510",
    Message(
        "A steel sheet covered in foil was pushed into a curve under a bare black pipe, and re-aimed by hand "
        "every half hour. In six tests with 3 L or 1.5 L the water reached 74.5 to 85 °C, and never boiled."
    ),
    (
        Message(
            "The measured focus does not fit the paper's 40° design. It fits the same sheet bent along its "
            "shorter side, so the tests run on that shape."
        ),
        Message(
            "One value, the wind at the pipe, is fitted to five of the six peaks, and a constant still "
            "matches them better than the model. The fit asks for nearly still air, so it probably makes up "
            "for other assumed values."
        ),
        Message(
            "The water never boils because the wide bare pipe loses all that it gains well below 100 °C. "
            "Less water gets hotter, but by less than was measured."
        ),
    ),
    tuple(_experiment(key, row) for key, row in _TESTS.items()),
    tables=tables.ELASTICA,
)


def compare() -> list[Row]:
    runs = {one.key: simulate(one.rig) for one in PAPER.experiments}
    tests = list(_tests(runs))
    fitted = [row for row in tests if row.key.startswith("peak-") and row.calibrated]
    return [*_shape(), *tests, *misfit_rows(fitted, "K")]


def curves() -> Curves:
    return Curves(
        Message("The water in the six tests, and the measured peaks"),
        Message("Water temperature (°C)"),
        [line(one.label, one.key, simulate(one.rig), "fluid_c") for one in PAPER.experiments],
        [
            Series(
                Message("{test}, measured peak", test=key), key, [hours(row["end"])], [float(row["peak_c"])]
            )
            for key, row in _TESTS.items()
        ],
    )


def _shape() -> Iterator[Row]:
    design, built = (
        {name: value for name, value in optical_figures(rig).items() if value is not None}
        for rig in (preset("elastica"), AS_BUILT)
    )
    yield Row(
        "sheet-length",
        Message("Sheet length of the 40° design"),
        "m",
        design["sheet_length_m"],
        Message("The paper rounds the elliptic integrals to two decimals."),
        1.14,
        "calculated",
    )
    yield Row(
        "depth",
        Message("Depth of the 40° design"),
        "m",
        design["depth_m"],
        Message("The paper's eq. 2 gives half the depth that its own eq. 4 does."),
        0.12,
        "calculated",
    )
    yield concentration_row(
        AS_BUILT,
        13.0,
        Message("The paper's own definition. Over the pipe's whole surface it is π times less."),
    )
    yield Row(
        "focus-design",
        Message("Height of the focus, 40° design"),
        "m",
        design["focal_length_m"],
        Message("The prototype cannot have had this shape."),
        MEASURED_FOCUS_M,
        "measured",
    )
    yield Row(
        "focus-built",
        Message("Height of the focus, sheet bent along its 1.04 m side"),
        "m",
        built["focal_length_m"],
        Message("This reading of the paper was chosen because it fits the measured focus."),
        MEASURED_FOCUS_M,
        "measured",
        calibrated=True,
    )


def _tests(runs: Mapping[str, Result]) -> Iterator[Row]:
    yield Row(
        "ghi",
        Message("Global irradiance, mean of the six tests"),
        "W/m²",
        float(np.mean([run.columns["ghi_w_m2"].mean() for run in runs.values()])),
        Message(
            "One turbidity was chosen to match. The beam was not measured, and comes from the sky model."
        ),
        1000 * float(np.mean([float(row["mean_ghi_kw_m2"]) for row in _TESTS.values()])),
        "measured",
        calibrated=True,
    )
    peaks = {key: (run.summary["peak_fluid_c"], float(_TESTS[key]["peak_c"])) for key, run in runs.items()}
    for one in PAPER.experiments:
        why = Message(
            "One wind speed was fitted to five tests. Their dates, clouds and first temperatures are unknown."
        )
        if one.key == LEFT_OUT:
            why = Message(
                "Left out of the fit. It passed in 40 minutes what the other 3 L tests reached in hours, so "
                "it probably started warm; ours starts at {start:g} °C.",
                start=one.rig["initial_temp_c"],
            )
        yield Row(
            f"peak-{one.key}",
            Message("Peak water temperature, {test}", test=one.label),
            "°C",
            peaks[one.key][0],
            why,
            peaks[one.key][1],
            "measured",
            calibrated=one.key != LEFT_OUT,
        )
    yield Row(
        "less-water",
        Message("Gain from 1.5 L in place of 3 L in the same hours (T5 − T2)"),
        "K",
        peaks["T5"][0] - peaks["T2"][0],
        Message(
            "The model's pipe is near its steady temperature, which does not depend on the volume. "
            "The two tests ran on different days, perhaps in different winds."
        ),
        peaks["T5"][1] - peaks["T2"][1],
        "measured",
    )
    yield Row(
        "steam",
        Message("Steam in all six tests"),
        "kg",
        sum(run.summary["steam_kg"] for run in runs.values()),
        Message("Follows from the fit to peaks below boiling."),
        0.0,
        "measured",
        calibrated=True,
    )
