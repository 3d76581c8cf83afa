"""The figures of the Energy tab."""

from analysis.language import number, tr
from analysis.reporting.charts import BLUE, COLOURS, GREY, ORANGE, SKY, VERMILION, Chart, Panel
from analysis.reporting.day_chart import course, role_label
from analysis.reporting.labels import ENERGY_LABELS
from components.figures.base import Figure, figure, plain, plot, tinted
from physics.messages import Message
from physics.parameters.designs import is_flowing
from physics.results.ledger import HEAT_LOSSES, OPTICAL_LOSSES
from physics.results.result import Result

_NODES = (
    "fluid",
    "absorber",
    "dry_absorber",
    "outlet",
    "inlet",
    "riser",
    "glass",
    "cover",
    "tank_wall",
    "ambient",
)
_OF_A_RATING = {
    "spilled": Message("Shaded"),
    "other": Message("Incidence and diffuse factors"),
    "reflected": Message("Not taken up (1 − η₀)"),
}


def destinations(result: Result) -> tuple[list[tuple[str, float, str]], list[tuple[str, float, str]]]:
    """Where the sunlight ends up, as label, Wh and colour: what is not absorbed, and what is."""
    energy, parts = result.energy_wh, result.breakdown_wh
    fluid = (
        tr("Kept in the fluid")
        if is_flowing(result.rig) or result.rig["fluid"] != "water"
        else tr("Hot water")
    )
    absorbed = [
        (tr(ENERGY_LABELS["steam"]), energy["steam"], SKY),
        (tr(ENERGY_LABELS["delivered"]), energy["delivered"], BLUE),
        (fluid, parts["stored_fluid"], BLUE),
        (tr("Warm metal and glass"), energy["stored"] - parts["stored_fluid"], GREY),
        *((tr(label), parts[key], VERMILION) for key, label in HEAT_LOSSES.items() if key in parts),
    ]
    optical = OPTICAL_LOSSES if result.rig.collector.has_mirror else OPTICAL_LOSSES | _OF_A_RATING
    return [(tr(label), parts[key], GREY) for key, label in optical.items()], absorbed


def energy_unit(result: Result) -> tuple[str, float, str]:
    """The unit that suits a rig's size, how many Wh it is, and the format of a number in it."""
    return ("kWh", 1000.0, ".1f") if result.energy_wh["incident"] > 1e5 else ("Wh", 1.0, ".0f")


def sankey(result: Result, width: int) -> Figure:
    """What is negative, such as heat that the water gives up, enters from the left."""
    energy, (optical, absorbed) = result.energy_wh, destinations(result)
    least = 0.002 * max(energy["incident"], *(abs(wh) for _, wh, _ in absorbed), 1e-9)
    taken_up = energy["incident"] - energy["optical_loss"]
    nodes = [(tr("Sunlight"), energy["incident"], ORANGE), (tr("Absorbed"), taken_up, ORANGE)]
    links = [(0, 1, taken_up, ORANGE)]
    for origin, ends in ((1, absorbed), (0, optical)):
        for label, wh, colour in ends:
            if abs(wh) > least:
                links.append(
                    (origin, len(nodes), wh, colour) if wh > 0 else (len(nodes), origin, -wh, colour)
                )
                nodes.append((label, wh, colour))
    unit, size, spec = energy_unit(result)
    pad = 16 if width > 600 else 24
    x, y = _places([wh for _, wh, _ in nodes], pad / 414)
    gap = " " if width > 600 else "<br>"
    trace = {
        "type": "sankey",
        "arrangement": "fixed",
        "valueformat": spec,
        "valuesuffix": f" {unit}",
        "textfont": {"size": 12 if width > 600 else 10, "shadow": "none"},
        "node": {
            "label": [f"{plain(label)}{gap}{number(wh / size, spec)} {unit}" for label, wh, _ in nodes],
            "color": [colour for *_, colour in nodes],
            "pad": pad,
            "x": x,
            "y": y,
            "thickness": 14,
            "line": {"width": 0},
        },
        "link": {
            "source": [link[0] for link in links],
            "target": [link[1] for link in links],
            "value": [max(round(link[2] / size, 3), 1e-3) for link in links],  # Plotly drops an empty link.
            "color": [tinted(link[3], 0.25) for link in links],
        },
    }
    return figure([trace], 440, margin={"l": 4, "r": 4, "t": 10, "b": 16})


def _places(energies: list[float], pad: float) -> tuple[list[float], list[float]]:
    """The middle of each node, in order from the top so that no flows cross."""
    x = [0.001, 0.4, *(0.999 if wh > 0 else 0.001 for wh in energies[2:])]
    total = sum(wh for wh in energies[2:] if wh > 0) or 1.0
    scale = (1 - pad * (max(x.count(0.999), x.count(0.001)) - 1)) / total
    tops, y = dict.fromkeys(x, 0.001), [0.0] * len(x)
    for place in range(len(x)):
        height = (
            scale * abs(energies[place])
            if place != 1
            else scale * (energies[1] - sum(min(wh, 0) for wh in energies[2:]))
        )
        y[place], tops[x[place]] = tops[x[place]] + height / 2, tops[x[place]] + height + pad
    return x, y


def nodes_figure(result: Result, width: int) -> Figure:
    shown = [
        role
        for role in _NODES
        if f"{role}_c" in result.columns and not (role == "outlet" and is_flowing(result.rig))
    ]
    temperatures = [
        course(
            result,
            f"{role}_c",
            role_label(role, result),
            COLOURS[role],
            "line" if role == "fluid" else "thin",
        )
        for role in shown
    ]
    panels = [Panel(tr("Temperature (°C)"), temperatures, 240)]
    if "flow_kg_s" in result.columns:
        panels.append(Panel(tr("Flow (kg/s)"), [course(result, "flow_kg_s", "", BLUE, "area")], 90))
    if result.rig.can_boil and "steam_kg" in result.columns:
        made = result.summary["steam_kg"]
        panels.append(
            Panel(
                tr("Steam so far (kg)"),
                [course(result, "steam_kg", "", SKY, "area")],
                90,
                None if made else (0, 1),
            )
        )
    return plot(Chart(panels, result.date), width, repr((result.rig.parts, result.date)))
