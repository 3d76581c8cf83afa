"""Every parameter of every rig. Which part has which, and its usual value, is in `parts`."""

from collections.abc import Mapping
from typing import Any

from physics.messages import Message
from physics.parameters.definition import Kind, Parameter, Values

GROUPS = {
    "parts": Message("Parts"),
    "rating": Message("Rating"),
    "mirror": Message("Mirror"),
    "aiming": Message("Aiming"),
    "receiver": Message("Receiver"),
    "circuit": Message("Circuit"),
    "site": Message("Site and day"),
    "weather": Message("Weather"),
}
PARAMETERS: dict[str, Parameter] = {}


class _Group:
    def __init__(self, key: str) -> None:
        self.key = key

    def add(self, name: str, label: str, help: str, kind: Kind, auto: str | None = None, **more: Any) -> None:
        automatic = Message(auto) if auto else None
        PARAMETERS[name] = Parameter(
            name, self.key, Message(label), Message(help), kind, automatic=automatic, **more
        )

    def number(
        self, name: str, label: str, unit: str, low: float, high: float, help: str, **more: Any
    ) -> None:
        self.add(name, label, help, "number", unit=unit, low=low, high=high, **more)

    def choice(self, name: str, label: str, choices: Mapping[str, str], help: str, **more: Any) -> None:
        self.add(
            name, label, help, "choice", choices={key: Message(text) for key, text in choices.items()}, **more
        )


_FULL = {"model": ("full",)}
_GLAZED = {"envelope": ("air", "vacuum")}
_WATER = {"fluid": ("water",), **_FULL}
_AIMED_BY_HAND = {"tracking": ("fixed", "manual"), **_FULL}

_OTHER = {"fluid": ("other",)}
_HOLDS_WATER = {"circuit": ("batch", "thermosiphon", "recirculating")}
_LIKE = "as a watery mixture if its heat capacity is 3,000 or more, else as a cooking oil"


def _is_open(values: Values) -> bool:
    return bool(values.get("open_area_m2")) and values["circuit"] != "once-through"


def _has_pipes(values: Values) -> bool:
    return bool(values["pipe_length_m"])


def _faces_one_way(values: Values) -> bool:
    return bool(values["tracking"] == "fixed" or values["axis"] in ("ns", "ew"))


# fmt: off
parts = _Group("parts")
parts.choice("collector", "Collector",
    {"parabola": "Parabolic trough", "elastica": "Buckled sheet", "cpc": "Glazed CPC",
    "rated": "Rated collector"},
    "What takes the sunlight. A rated collector is any dish, box cooker, flat plate or evacuated tube, given "
    "by its efficiency curve.")
parts.choice("circuit", "Circuit",
    {"batch": "Still batch", "thermosiphon": "Thermosiphon", "once-through": "Once through",
     "recirculating": "Pump and tank"},
    "Where the liquid is, and how it moves.")

rating = _Group("rating")
rating.number("area_m2", "Collector area", "m²", 0.0025, 10_000,
    "The area that the efficiency curve refers to: gross or aperture, as on the certificate.")
rating.number("eta0", "Peak efficiency η₀", "", 0, 1,
    "Share of a square beam that is taken up while the liquid is as warm as the air.", slider=(0.1, 0.9,
    0.005))
rating.number("a1_w_m2_k", "Heat loss a₁", "W/m² K", 0, 50,
    "Loss per kelvin above the air: about 1 for evacuated tubes, 4 for a flat plate, 15 without glass.",
    slider=(0, 15, 0.05))
rating.number("a2_w_m2_k2", "Heat loss a₂", "W/m² K²", 0, 0.5, "Further loss per kelvin squared.")
rating.number("capacity_j_m2_k", "Heat capacity", "J/m² K", 0, 200_000,
    "With the collector's own liquid where that flows. In a still batch, without the water that is poured "
    "in.")
rating.number("diffuse_factor", "Diffuse factor", "", 0, 1.5,
    "What sky and ground light are worth beside a square beam: about 0.9 for a flat plate, 0 for a dish.")
rating.number("iam_b0", "Incidence modifier b₀", "", 0, 1,
    "The beam counts by 1 − b₀ (1/cos θ − 1). From a certificate's factor K at 50°, b₀ = 1.8 (1 − K).")

mirror = _Group("mirror")
mirror.choice("model", "Model", {"full": "Full, with boiling", "published": "As published"},
    "The paper's model never boils and takes the beam straight on the aperture. The full one adds "
    "traced optics, "
    "back losses and boiling.")
mirror.number("reflectance", "Mirror reflectance", "", 0, 1,
    "Share of the light that the mirror reflects as a beam, at each reflection.", slider=(0.3, 1, 0.01))
mirror.number("rim_angle_deg", "Rim angle", "°", 10, 120,
    "Angle between the axis and the mirror's edge, seen from the focus. Larger is deeper.",
    slider=(30, 120, 0.5))
mirror.number("depth_m", "Depth", "m", 0.001, 5,
    "From a straight edge laid across the mirror down to its lowest point. It sets the rim angle.",
    auto="follows from the rim angle")
mirror.number("focal_length_m", "Focal length", "m", 0.005, 30,
    "From the mirror's lowest point to its focus. It sets the rim angle.", auto="follows from the rim angle")
mirror.number("acceptance_half_angle_deg", "Acceptance half-angle", "°", 5, 75,
    "Light within this angle of the aperture's normal reaches the plate. Narrower concentrates more.",
    slider=(10, 60, 0.5))
mirror.number("height_fraction", "Height kept", "", 0.1, 1,
    "Share of the full CPC's height left after truncation. 1 is untruncated.")
mirror.choice("end_walls", "End walls", {"open": "Open", "opaque": "Opaque", "mirror": "Mirrored"},
    "What closes the two ends of the box. Mirrored walls reflect as the mirror does.", needs=_FULL)
mirror.number("aperture_width_m", "Aperture width", "m", 0.05, 10, "Distance between the mirror's edges.")
mirror.number("length_m", "Length", "m", 0.05, 200, "Length of the mirror along its axis.")
mirror.number("slope_error_mrad", "Slope error", "mrad", 0, 50,
    "Standard deviation of the mirror's surface normal. About 3 for glass, 10 or more for foil on sheet.",
    needs=_FULL)
mirror.number("optical_factor", "Optical factor", "", 0, 1,
    "One factor on the light reaching the receiver, for dirt and whatever else is not modelled. 1 "
    "changes nothing.")
mirror.number("iam_per_deg", "Incidence modifier, linear", "1/°", -0.01, 0.002,
    "a in the incidence factor cos θ + a θ + b θ², for glass and coating that do worse at a slant.",
    needs=_FULL)
mirror.number("iam_per_deg2", "Incidence modifier, quadratic", "1/°²", -0.0005, 0,
    "b in the incidence factor cos θ + a θ + b θ².", needs=_FULL)
mirror.number("mean_reflections", "Mean number of reflections", "", 0, 5,
    "The published model raises reflectance to this power.", needs={"model": ("published",)})

aiming = _Group("aiming")
aiming.choice("tracking", "Tracking",
    {"fixed": "Fixed", "manual": "Re-aimed by hand", "ns": "Level north–south axis",
     "ew": "Level east–west axis",
     "two-axis": "Two axes"},
    "How the mirror follows the sun.", needs=_FULL)
aiming.number("tracking_interval_min", "Time between re-aimings", "min", 1, 720,
    "The mirror is aimed at the sun at the start and after each such interval.",
    needs={"tracking": ("manual",), **_FULL})
aiming.number("tracking_lead", "Aim ahead of the sun", "", 0, 1,
    "Share of the time between re-aimings by which the mirror is aimed ahead. At 0.5 the sun crosses the aim "
    "halfway.", needs={"tracking": ("manual",), **_FULL})
aiming.choice("axis", "Axis",
    {"ns": "North–south, up the slope", "ew": "East–west, level",
    "vertical": "Upright: swung round on the ground",
     "both": "Swung round and tilted"},
    "The trough's long axis, about which it is turned by hand. With the last two the long axis is level.",
    needs=_AIMED_BY_HAND)
aiming.number("tilt_deg", "Tilt", "°", -90, 90,
    "Tilt from level, towards the equator or the azimuth: of the aperture, or of a north–south axis aimed "
    "by hand.",
    needs=_AIMED_BY_HAND, acts=lambda values: values["tracking"] == "fixed" or values["axis"] != "both")
aiming.number("azimuth_deg", "Azimuth", "°", 0, 360,
    "Where the aperture faces, clockwise from north: 90 is east, 180 south. The axis turns with it.",
    auto="the equator", needs=_AIMED_BY_HAND, acts=_faces_one_way)
aiming.number("tracking_error_deg", "Tracking error", "°", -90, 90,

    "Constant error across the trough. Positive aims west of the sun, or with an east–west axis south of it.",
    needs=_FULL)
aiming.number("focus_delay_s", "Delay of the logged focus", "s", 0, 600,
    "How much later than logged or marked the collector leaves the sun and returns to it. Without a focus "
    "column or shaded hours it changes nothing.")

receiver = _Group("receiver")
receiver.number("absorber_diameter_m", "Tube diameter", "m", 0.003, 0.2,
    "Outer diameter of the absorber tube.")
receiver.number("absorber_height_m", "Tube height", "m", 0.002, 30,
    "Height of the tube's centre above the mirror's lowest point.", auto="best focus")
receiver.number("absorber_overhang_m", "Tube overhang", "m", 0, 2,
    "How much longer the tube is than the mirror, both ends together.")
receiver.number("wall_thickness_m", "Wall thickness", "m", 0.0002, 0.01, "Of the absorber's metal.")
receiver.choice("absorber_material", "Absorber metal",
    {"copper": "Copper", "steel": "Steel", "stainless": "Stainless steel", "aluminium": "Aluminium"},
    "Sets the absorber's heat capacity and the conductivity of its wall.")
receiver.number("absorptance", "Absorptance", "", 0, 1, "Share of the sunlight that the coating absorbs.")
receiver.number("emittance", "Emittance at 100 °C", "", 0.01, 1,
    "Thermal emittance of the coating: about 0.9 for paint, 0.1 for a selective coating.")
receiver.number("emittance_per_k", "Emittance slope", "1/K", -0.001, 0.002,
    "Rise in emittance per kelvin above 100 °C. The result is kept between 0.01 and 1.")
receiver.number("emittance_per_k2", "Emittance curvature", "1/K²", 0, 2e-6,
    "Coefficient of the square of the temperature above 100 °C.")
receiver.choice("envelope", "Glass envelope", {"none": "None", "air": "Filled with air",
    "vacuum": "Evacuated"},
    "What surrounds the absorber tube.")
receiver.number("glass_gap_m", "Gap under the glass", "m", 0.002, 0.05,
    "From the absorber's surface to the inside of its glass.", needs=_GLAZED)
receiver.number("glass_thickness_m", "Glass thickness", "m", 0.001, 0.01, "Sets the glass's heat capacity.",
    needs=_GLAZED)
receiver.number("glass_transmittance", "Glass transmittance", "", 0.3, 1,
    "Share of the sunlight that passes each glass.", needs=_GLAZED)
receiver.number("glass_absorptance", "Glass absorptance", "", 0, 0.2,
    "Share of the sunlight that each glass absorbs, at most what it does not pass.", needs=_GLAZED)
receiver.number("glass_emittance", "Glass emittance", "", 0.1, 1, "Thermal emittance of the glass.",
    needs=_GLAZED)
receiver.number("support_loss_w_m_k", "Loss through supports", "W/m K", 0, 5,
    "Heat lost by brackets and bare ends, per metre of tube and per kelvin above the air.")
receiver.number("back_insulation_m", "Insulation behind the plate", "m", 0, 0.5,
    "Thickness behind the CPC's vessel, where the rig has a tank besides.")
receiver.add("cells", "Cells along the receiver",
    "Flowing fluid is followed through this many well-mixed cells.", "integer", low=1, high=60,
    needs={"circuit": ("thermosiphon", "once-through", "recirculating")})

circuit = _Group("circuit")
circuit.number("water_volume_l", "Water volume", "L", 0.01, 2000,
    "Liquid poured into the vessel or tank at the start, at most what it holds.", slider=(0.5, 2000, 0.1),
    needs=_HOLDS_WATER)
circuit.number("vessel_volume_l", "Vessel capacity", "L", 0.1, 2000,
    "What the flat vessel under the plate holds. Its depth follows from this.")
circuit.choice("fluid", "Fluid", {"water": "Water", "syltherm800": "Syltherm 800", "other": "Another liquid"},
    "What is heated. Only water boils, freezes and evaporates.")
circuit.number("fluid_density_kg_m3", "Liquid's density", "kg/m³", 500, 2500,
    "About 910 for cooking oil, 1,030 for water with glycol.", needs=_OTHER)
circuit.number("fluid_cp_j_kg_k", "Liquid's heat capacity", "J/kg K", 500, 5000,
    "About 2,000 for cooking oil, 3,700 for water with glycol.", needs=_OTHER)
circuit.number("fluid_viscosity_pa_s", "Liquid's viscosity", "Pa s", 0.0001, 1,
    "When hot. It sets a thermosiphon's flow, and how much hotter than the liquid a tube is.", auto=_LIKE,
    needs=_OTHER)
circuit.number("flow_kg_s", "Flow", "kg/s", 0, 20, "Mass flow through the receiver.",
    slider=(0.002, 0.1, 0.001))
circuit.number("inlet_temp_c", "Inlet temperature", "°C", -30, 400,
    "Temperature of the fluid that flows in.", slider=(5, 95, 1), needs={"circuit": ("once-through",)})
circuit.number("initial_temp_c", "Starting temperature", "°C", -30, 400,
    "Temperature of the fluid at the start. A log's first reading replaces it.",
    auto="inlet, or air if no inlet")
circuit.number("relief_pressure_kpa", "Relief pressure", "kPa", 20, 10_000,
    "Absolute pressure at which steam leaves. It sets the boiling point.", auto="open to the air",
    needs=_WATER, acts=lambda values: not _is_open(values))
circuit.number("open_area_m2", "Open surface", "m²", 0, 3,
    "Water surface that is open to the air, and evaporates. 0 with a lid.", needs=_WATER | _HOLDS_WATER)
circuit.add("top_up", "Top up", "Replace the water as it boils away, so that the rig never runs dry.", "flag",
    needs=_WATER | _HOLDS_WATER)
circuit.number("top_up_temp_c", "Top-up temperature", "°C", 0, 100, "Temperature of the water that is added.",
    needs={"top_up": (True,)})
circuit.number("insulation_thickness_m", "Insulation thickness", "m", 0, 0.5,
    "All round the tank, or behind the CPC's vessel. 0 for a bare bucket.", needs=_FULL,
    acts=lambda values: values.get("tank_loss_w_k") is None)
circuit.number("insulation_conductivity_w_m_k", "Insulation conductivity", "W/m K", 0.01, 0.5,
    "About 0.045 for glass fibre.", needs=_FULL)
circuit.number("tank_diameter_m", "Tank diameter", "m", 0.03, 2, "Inside the tank.")
circuit.number("tank_height_m", "Tank height", "m", 0.03, 3, "Inside the tank.")
circuit.number("tank_wall_m", "Tank wall thickness", "m", 0.0002, 0.01,
    "Of the steel tank inside the insulation. Plastic of twice the thickness holds as much heat.")
circuit.number("tank_loss_w_k", "Tank's loss", "W/K", 0, 500,
    "Heat that the closed tank loses per kelvin above the air, as from a cooling test.",
    auto="worked out from its size")
circuit.number("tank_capacity_j_k", "Tank's heat capacity", "J/K", 0, 900_000, "Of the empty tank.",
    auto="worked out from its size")
circuit.number("tank_elevation_m", "Tank elevation", "m", 0.05, 10,
    "Height of the tank's bottom above the receiver.")
circuit.number("riser_diameter_m", "Riser bore", "m", 0.002, 0.1,
    "Inner diameter of the pipe from the receiver up to the tank.", acts=_has_pipes)
circuit.number("return_diameter_m", "Return bore", "m", 0.002, 0.1,
    "Inner diameter of the pipe from the tank down to the receiver.", acts=_has_pipes)
circuit.number("pipe_length_m", "Pipe length", "m", 0.1, 30,
    "Of each of the two pipes: the riser to the tank, and the return.")
circuit.number("pipe_insulation_m", "Pipe insulation", "m", 0, 0.1,
    "Thickness round the riser and the return.", acts=_has_pipes)
circuit.number("surface_emittance", "Emittance of tank and pipes", "", 0.01, 1,
    "Of their outermost surface: about 0.9 for plastic, paint or cloth, 0.1 for bright metal or foil.")
circuit.number("fittings_k", "Loss in fittings", "", 0, 500,
    "Sum of the loss coefficients of bends, entry, exit and flow meter, in each of the two pipes.")

site = _Group("site")
site.number("latitude_deg", "Latitude", "°", -90, 90, "North is positive.")
site.number("longitude_deg", "Longitude", "°", -180, 180, "East is positive.")
site.number("altitude_m", "Altitude", "m", -430, 5500,
    "Sets the air pressure, and so the boiling point if open.")
site.number("utc_offset_h", "Time zone", "h", -12, 14, "Hours by which the clock is ahead of UTC.")
site.add("date", "Date", "The day of the run, as year-month-day or day/month/year.", "date")
site.add("start", "Start", "Clock time at which the run starts. Elapsed times in a log count from it.",
    "time")
site.add("end", "End", "Clock time at which the run ends.", "time")
site.number("step_s", "Time step", "s", 1, 900, "The solver's step. The error falls with its square.")

weather = _Group("weather")
weather.choice("sky", "Sky model",
    {"ineichen": "Ineichen", "eufrat": "EUFRAT", "capderou": "Capderou", "constant": "Constant beam",
     "lamp": "Lamp, indoors"},
    "The clear sky, where no irradiance was logged. A lamp is a constant beam at any hour, square to the "
    "aperture, in a room whose walls are as warm as its air.")
weather.number("linke_turbidity", "Haze (Linke turbidity)", "", 1, 15,
    "About 3 in clean air, 5 in humid air, 8 to 10 in harmattan dust.", slider=(2, 12, 0.1),
    needs={"sky": ("ineichen", "eufrat")})
weather.number("dni_w_m2", "Beam irradiance", "W/m²", 0, 1400,
    "Direct normal irradiance while the sun is up, or the lamp's on the aperture.", slider=(0, 1100, 10),
    needs={"sky": ("constant", "lamp")})
weather.number("cloud_fraction", "Cloud cover", "", 0, 1,
    "Share of the time that clouds hide the sun, spread evenly over the day.", slider=(0, 1, 0.01),
    acts=lambda values: values["sky"] != "lamp")
weather.number("ambient_max_c", "Warmest air", "°C", -40, 60, "Reached at 14:00 solar time.",
    slider=(0, 50, 0.5))
weather.number("ambient_min_c", "Coolest air", "°C", -40, 60, "Reached at 02:00 solar time.",
    slider=(0, 50, 0.5))
weather.number("wind_m_s", "Wind", "m/s", 0, 40, "Wind speed at the receiver.", slider=(0, 12, 0.1))
weather.number("rig_height_m", "Height above the ground", "m", 0.5, 50,
    "Of the receiver. Wind that was measured on a mast is brought to this height.")
weather.number("relative_humidity", "Relative humidity", "", 0, 1,
    "Of the air over an open surface: about 0.2 in the dry season, 0.7 in the rains.", needs=_WATER,
    acts=_is_open)
weather.number("ground_albedo", "Ground albedo", "", 0, 1,
    "Share of the light that the ground reflects: about 0.2 for grass or soil, 0.35 for sand or concrete.",
    needs=_FULL, acts=lambda values: values["sky"] != "lamp")
# fmt: on
