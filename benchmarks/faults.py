"""Would the tests notice? `python benchmarks/faults.py [WORD]`. Exits with 1 if a fault goes unseen.

Each fault is made in a temporary copy of the source. Its test, whose expected value does not come from the
code, must pass without it and fail an assertion with it. WORD picks the faults whose name holds it.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.timing import report

ROOT = Path(__file__).parent.parent
_RAYS = "tests/optics/test_optics_monte_carlo.py::test_"
_TERMS = "tests/physics/test_each_term.py::test_"
_PARTS = "tests/physics/test_parts.py::test_"


class Fault(NamedTuple):
    """In this module of `physics`, the text `right` becomes `wrong`."""

    name: str
    module: str
    right: str
    wrong: str
    test: str


# fmt: off
FAULTS = (
    Fault("CPC's diffuse light doubled", "rigs/reflector", "diffuse * (focused * share)",
          "2 * diffuse * (focused * share)", _RAYS + "a_cpc_under_an_even_sky"),
    Fault("No back loss", "rigs/plate", "lambda wind: behind /", "lambda wind: 0 * behind /",
          _TERMS + "a_cpc_loses_heat_through_the_lagging_of_its_bottom_and_sides"),
    Fault("No air layer", "rigs/plate", "under_glass if full else None", "None",
          _TERMS + "what_leaves_a_cpcs_cover_has_crossed_the_air_over_its_plate"),
    Fault("Pipes' loss halved", "rigs/vessels", "w_k = length * outside", "w_k = 0.5 * length * outside",
          _TERMS + "pipes_lose_heat_as_cylinders"),
    Fault("Whole pipe wetted", "rigs/tube", "area: Number = inside * share", "area: Number = inside",
          _TERMS + "the_wetted_wall_shrinks_with_the_water"),
    Fault("Aiming error reversed", "rigs/reflector", "transverse + np.radians(", "transverse - np.radians(",
          _TERMS + "a_positive_tracking_error_aims_to_the_west"),
    Fault("No direct sky light on a tube", "rigs/reflector", "tube_m2 * seen.direct_sky",
          "0 * seen.direct_sky", _RAYS + "sky_light_on_an_endless_level_tube"),
    Fault("No mirrored sky light on a tube", "rigs/reflector", "seen.mirrored * (", "0 * seen.mirrored * (",
          _RAYS + "sky_light_on_an_endless_level_tube"),
    Fault("No ground light on a tube", "rigs/reflector", "tube_m2 * seen.direct_ground",
          "0 * seen.direct_ground", _RAYS + "sky_and_ground_light_on_a_tube"),
    Fault("No ground light in a CPC", "rigs/reflector", "area - sky_m2", "0 * sky_m2",
          _RAYS + "a_cpc_under_an_even_sky"),
    Fault("No end walls for the beam", "rigs/reflector", "longitudinal, mount.length_m, ends)",
          "longitudinal, mount.length_m)",
          _TERMS + "the_day_of_a_short_deep_cpc_against_a_separate_ray_trace"),
    Fault("No end walls for diffuse light", "rigs/reflector", "(geometry, mount.length_m, ends)",
          "(geometry)", _RAYS + "a_cpc_under_an_even_sky"),
    Fault("End mirrors opaque to the beam", "optics/tracer", 'values[_ROWS:], ends == "mirror")',
          "values[_ROWS:], False)", _RAYS + "the_beam_between_end_walls"),
    Fault("A flat plate's convection on cylinders", "rigs/vessels",
          "laws.round_cylinder(self._outer_m, rise, now, self._pressure_pa)[0]", "5.7 + 3.8 * now.wind",
          _TERMS + "pipes_lose_heat_as_cylinders"),
    Fault("No radiation from cylinders", "rigs/vessels", "radiation = self._grey",
    "radiation = 0 * self._grey",
          _TERMS + "pipes_lose_heat_as_cylinders"),
    Fault("No dry wall", "rigs/waterline", "min(rig.axis_slope_deg, 89.9)", "0",
          _TERMS + "a_sloping_pipe_against_a_model_in_slices"),
    Fault("Wetted area fixed", "rigs/waterline", "if left.min() >= 1:", "if True:",
          _TERMS + "the_wetted_wall_shrinks_with_the_water"),
    Fault("Wind left at the mast's height", "weather/exposure", "wind = wind * sky.wind_at(",
          "_ = sky.wind_at(", _TERMS + "wind_from_a_mast_is_brought_down_to_the_rig"),
    Fault("No aiming lead", "rigs/mounting", " + aiming.tracking_lead", "",
          _TERMS + "aiming_by_hand_can_lead_the_sun"),
    Fault("No evaporation", "rigs/vessels", "area * carrier_evaporation", "0 * carrier_evaporation",
          _PARTS + "evaporation_is_carriers"),
    Fault("No cap at space", "weather/sky", "space = extraterrestrial(day_of_year)", "space = 1e9",
          _TERMS + "no_sky_is_brighter_than_space"),
)
# fmt: on


def _pytest(folder: Path, *tests: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "pytest", "-xq", "--tb=short", *tests]
    return subprocess.run(
        command, cwd=folder, env=os.environ | {"PYTHONPATH": str(folder)}, capture_output=True, text=True
    )


def noticed(faults: list[Fault]) -> bool:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        copy = Path(name)
        for part in ("physics", "benchmarks", "tests/physics", "tests/optics", "tests/reference"):
            shutil.copytree(ROOT / part, copy / part, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        if (sound := _pytest(copy, *sorted({fault.test for fault in faults}))).returncode:
            sys.exit(f"A test fails without any fault:\n{sound.stdout}{sound.stderr}")
        for fault in faults:
            path = copy / "physics" / f"{fault.module}.py"
            source = path.read_text(encoding="utf-8")
            if source.count(fault.right) != 1:
                sys.exit(
                    f"{fault.name}: physics/{fault.module}.py no longer holds {fault.right!r} just once."
                )
            path.write_text(source.replace(fault.right, fault.wrong), encoding="utf-8")
            run = _pytest(copy, fault.test)
            path.write_text(source, encoding="utf-8")
            failed = run.returncode == 1 and any(
                line.split()[:2] in (["E", "assert"], ["E", "AssertionError:"])
                for line in run.stdout.splitlines()
            )
            rows.append([fault.name, fault.test.partition("::")[2], "fails", failed])
    return report(["Fault", "Test", "Target"], rows)


if __name__ == "__main__":
    picked = [fault for fault in FAULTS if " ".join(sys.argv[1:]).lower() in fault.name.lower()]
    sys.exit(not noticed(picked) if picked else "No fault has that word in its name.")
