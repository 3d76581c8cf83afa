"""The model at each point of the measured tables in tests/reference. Each gives (model, measured)."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from fielddata.rigfile import find_rig
from physics import Result, Rig, preset, simulate
from physics.heat.fluids import GRAVITY, ZERO_C, liquid
from physics.parameters.designs import Designs
from physics.rigs.assembly import receiver_of
from physics.rigs.loop import Loop, Segment
from physics.solver.network import Network, Surroundings

ROOT = Path(__file__).parent.parent
Pair = tuple[np.ndarray, np.ndarray]


def table(name: str) -> pd.DataFrame:
    return pd.read_csv(ROOT / "tests" / "reference" / f"{name}.csv")


def ls2_efficiencies() -> Pair:
    """In per cent."""
    points = table("ls2-efficiency")
    model = [_ls2(point, point.dni_W_m2).columns["efficiency"][-1] for point in points.itertuples()]
    return 100 * np.array(model), points.eff_pct.to_numpy()


def ls2_losses(annulus: str) -> Pair:
    """Off-sun, in W per m² of aperture."""
    points = table("ls2-heat-loss").query("annulus == @annulus")
    model = [_ls2(point, 0).columns["heat_loss_w"][-1] / 39.2 for point in points.itertuples()]
    return np.array(model), points.loss_W_m2_aperture.to_numpy()


def _ls2(point: tuple, dni: float) -> Result:
    oil = liquid("syltherm800")
    return simulate(
        find_rig(ROOT / "sample_data" / "rigs" / "ls2-cermet.toml").replace(
            envelope=point.annulus,
            dni_w_m2=dni,
            wind_m_s=point.wind_m_s,
            ambient_min_c=point.t_amb_C,
            ambient_max_c=point.t_amb_C,
            inlet_temp_c=point.t_in_C,
            flow_kg_s=point.flow_L_min / 60_000 * float(oil.density(oil.level(ZERO_C + point.t_in_C))),
        )
    )


def ptr70_losses() -> Pair:
    """In W/m. The emittance, 0.062 + 2e-7 T² in °C, is expanded about 100 °C."""
    rig = preset(
        "pumped", length_m=1, aperture_width_m=5, absorber_diameter_m=0.07, wall_thickness_m=0.002,
        absorber_material="stainless", glass_gap_m=0.022, glass_thickness_m=0.003, glass_emittance=0.89,
        emittance=0.064, emittance_per_k=4e-5, emittance_per_k2=2e-7, altitude_m=1800,
    )  # fmt: skip
    points = table("ptr70-heat-loss")
    return np.array([_steady_loss(rig, t) for t in points.t_abs_C]), points.loss_W_m.to_numpy(float)


def _steady_loss(rig: Rig, absorber_c: float) -> float:
    """Finds the glass temperature that balances, in a room whose walls are as warm as its air."""
    receiver = receiver_of(Designs([rig]), 1)
    network = Network(receiver.nodes, receiver.links, receiver.losses)
    room, zero = np.array([ZERO_C + 23]), np.zeros(1)

    def net(glass_k: float) -> np.ndarray:
        state = np.array([[glass_k], [ZERO_C + absorber_c]])
        return network.balance(state, Surroundings(room, room, zero, zero, zero, zero)).net[:, 0]

    return -net(brentq(lambda glass_k: net(glass_k)[0], room[0], ZERO_C + absorber_c))[1]


def circulation_flows() -> Pair:
    """In g/s. The measured temperatures give the drive, changing evenly along the heater and the cooler."""
    parts, points = table("natural-circulation-loop").fillna(0), table("natural-circulation-measured")
    segments = [
        Segment(p.length_m, p.d_h_m, p.K, p.area_m2, p.K_re_coeff, p.K_re_power) for p in parts.itertuples()
    ]
    rise = (parts.length_m * np.sin(np.radians(parts.incline_deg))).to_numpy()
    length = parts.length_m.to_numpy()
    ends = np.cumsum(length)
    corners = [0.0, ends[2], ends[7], ends[9], ends[-1]]
    flows = []
    for p in points.itertuples():
        around = [p.t_heater_in_C, p.t_heater_out_C, p.t_cooler_in_C, p.t_cooler_out_C, p.t_heater_in_C]
        celsius = np.interp(ends - length / 2, corners, around)
        density, mean = 1078 - 0.85 * celsius, np.average(celsius, weights=length)
        drive = -GRAVITY * (density - density.mean()) @ rise
        flow, _ = Loop([tuple(segments)]).flow(np.array([drive]), 1078 - 0.85 * mean, 0.130 / mean**1.072)
        flows.append(flow[0])
    return 1000 * np.array(flows), 1000 * points.mass_flow_kg_s.to_numpy()
