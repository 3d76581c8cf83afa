"""The fast solver against the first paper's own method, which shares no heat-transfer code with it."""

import numpy as np
import pytest

from analysis.papers.gauss_seidel import march
from physics import InputError, preset, simulate

OTHER_BUILD = {
    "reflectance": 0.9,
    "mean_reflections": 1,
    "aperture_width_m": 0.6,
    "acceptance_half_angle_deg": 30,
    "water_volume_l": 4,
    "emittance": 0.4,
    "emittance_per_k": 0.001,
    "glass_gap_m": 0.05,
    "wind_m_s": 5,
    "initial_temp_c": 20,
    "optical_factor": 0.8,
}


def gaps(rig):
    """The largest difference in each node, after the abrupt first ten minutes."""
    slow, fast = march(rig), simulate(rig)
    later = fast.time_s > fast.time_s[0] + 600
    return {
        node: np.abs(getattr(slow, node) - 273.15 - fast.columns[f"{node}_c"])[later].max()
        for node in ("cover", "glass", "absorber", "fluid")
    }


@pytest.mark.parametrize("flow", [0, 0.002], ids=["still", "flowing"])
@pytest.mark.parametrize("build", [{}, OTHER_BUILD], ids=["preset", "other"])
def test_every_node_agrees(build, flow):
    assert max(gaps(preset("cpc", model="published", flow_kg_s=flow, step_s=30, **build)).values()) < 0.2


def test_the_gap_is_the_first_order_error_of_the_papers_method():
    coarse, fine = (gaps(preset("cpc", model="published", step_s=step))["cover"] for step in (60, 15))
    assert coarse / fine == pytest.approx(4, rel=0.3)


@pytest.mark.parametrize("kind", ["cpc", "thermosiphon"])
def test_other_models_are_refused(kind):
    with pytest.raises(InputError, match="model=published"):
        march(preset(kind))
