"""The headings of the papers' own tables, whose figures are in `sample_data/papers`."""

from analysis.papers.records import Table
from physics.messages import Message

_DATE = {"date": Message("Date")}

CPC = (
    Table(
        "cpc-peaks",
        Message("Peaks of irradiance and of modelled water temperature (sections 5.1 and 5.2)"),
        _DATE
        | {
            "modelled_ghi_w_m2": Message("Modelled GHI (W/m²)"),
            "measured_ghi_w_m2": Message("Measured GHI (W/m²)"),
        }
        | {
            f"peak_c_at_{one}": Message("Water at reflectance {reflectance:g} (°C)", reflectance=one)
            for one in (0.68, 0.85, 0.95)
        },
    ),
    Table(
        "cpc-indicators",
        Message("Indicators of the paper's model against its logs (Tables 1–3)"),
        _DATE
        | {"reflectance": Message("Reflectance"), "r2": "R²"}
        | {name: name.upper() for name in ("mse", "rmse", "mpe", "mape", "me", "mae")},
    ),
)
ELASTICA = (
    Table(
        "elastica-tests",
        Message("The six tests (Table 1)"),
        {
            "test": Message("Test"),
            "water_volume_l": Message("Water (L)"),
            "mean_ghi_kw_m2": Message("Mean GHI (kW/m²)"),
            "peak_c": Message("Peak (°C)"),
            "start": Message("Start"),
            "end": Message("End"),
            "printed_duration_min": Message("Printed duration (min)"),
            "sky": Message("Sky"),
        },
    ),
)
THERMOSIPHON = (
    Table(
        "thermosiphon-days",
        Message("Flow and efficiency (sections 3.1 and 3.2)"),
        _DATE
        | {
            "flow_start": Message("Flow began"),
            "flow_start_c": Message("Riser then (°C)"),
            "flow_end": Message("Flow ended"),
            "flow_end_c": Message("Riser then (°C)"),
            "peak_flow_kg_s": Message("Peak flow (kg/s)"),
            "peak_flow_time": Message("Time of the peak"),
            "peak_efficiency_percent": Message("Peak efficiency (%)"),
        },
    ),
    Table(
        "thermosiphon-days",
        Message("Daily losses, printed as kWh, which they cannot be (section 3.3)"),
        _DATE
        | {
            "receiver_loss_kwh": Message("Receiver"),
            "tank_loss_kwh": Message("Tank"),
            "pipe_loss_kwh": Message("Pipes"),
            "total_loss_kwh": Message("Total"),
        },
    ),
    Table(
        "thermosiphon-convection",
        Message("Natural convection (Table 2)"),
        _DATE | {"part": Message("Part"), "nusselt": "Nu", "h_w_m2_k": "h (W/m² K)"},
    ),
    Table(
        "thermosiphon-days",
        Message("Water in °C as a x² + b x + c, with x the loss in W (Table 3)"),
        _DATE | {"fit_x2": "a", "fit_x1": "b", "fit_x0": "c", "fit_r2": "r²"},
    ),
)
