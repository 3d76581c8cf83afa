"""One cell of each receiver: how fast its solids warm, and the watts that it hands to the fluid."""

from collections.abc import Callable
from math import log, log10, pi, sqrt

from benchmarks.reference_ode.tables import Fluid
from physics import Rig, optics
from physics.rigs import geometry_of

SIGMA = 5.670374419e-8
G = 9.80665
PR = 0.705
METALS = {
    "copper": (8933 * 385, 401),
    "steel": (7850 * 470, 50),
    "stainless": (7990 * 515, 17),
    "aluminium": (2700 * 900, 205),
}
GLASS = 2230 * 900


def _nucleate(fluid: Fluid) -> float:
    if fluid.pressure_pa is None:
        return 0.0
    reduced = fluid.pressure_pa / 22.064e6
    return (55 * reduced**0.12 / (-log10(reduced)) ** 0.55 / sqrt(18.015)) ** 3


def tube(rig: Rig, fluid: Fluid, cells: int, share: float = 1.0) -> tuple[Callable, float]:
    """The cell's function and the volume of this `share` of the tube. A bare one ignores its glass."""
    outer, envelope = rig["absorber_diameter_m"], rig["envelope"]
    bore = outer - 2 * rig["wall_thickness_m"]
    part = share / cells
    length = (rig["length_m"] + rig.values.get("absorber_overhang_m", 0)) * part
    volume = pi / 4 * bore**2 * length * cells
    metal, metal_k = METALS[rig["absorber_material"]]
    tube_c = metal * pi / 4 * (outer**2 - bore**2) * length
    inside = outer + 2 * rig["glass_gap_m"]
    bare, with_air = envelope == "none", envelope == "air"
    exposed = outer if bare else inside + 2 * rig["glass_thickness_m"]
    glass_c = GLASS * pi / 4 * (exposed**2 - inside**2) * length
    passed, glass_e = 1 if bare else rig["glass_transmittance"], rig["glass_emittance"]
    to_tube, to_glass = passed * rig["absorptance"] * part, min(rig["glass_absorptance"], 1 - passed) * part
    e0, e1, e2 = rig["emittance"], rig["emittance_per_k"], rig["emittance_per_k2"]
    selective, grey = bool(e1 or e2), outer / inside * (1 / glass_e - 1)
    tube_black, exposed_black = SIGMA * pi * outer * length, SIGMA * pi * exposed * length
    supports, wall = rig["support_loss_w_m_k"] * length, bore * log(outer / bore) / (2 * metal_k)
    inner = pi * bore * length
    per_nu, film_area = 1.48e-6 * 287.05 / rig.site.pressure_pa, pi * length * 2.495e-3
    cross = 0.62 * PR ** (1 / 3) / (1 + (0.4 / PR) ** (2 / 3)) ** 0.25
    free, free_ra = 0.387 / (1 + (0.559 / PR) ** (9 / 16)) ** (8 / 27), G * PR * exposed**3
    ratio = log(inside / outer)
    gap_ra = G * PR * (2 * ratio ** (4 / 3) / ((outer / 2) ** -0.6 + (inside / 2) ** -0.6) ** (5 / 3)) ** 3
    gap_area, gap_gain = 2 * pi * length / ratio * 2.495e-3, 0.386 * (PR / (0.861 + PR)) ** 0.25
    per_flow, natural = 4 / (pi * bore), 0.55**3 * bore**2.25
    boils_k, nucleate = fluid.boils_k, _nucleate(fluid)

    def cell(
        glass: float,
        metal: float,
        liquid: tuple,
        flow: float,
        now: tuple,
        wet: float = 1.0,
        conducted: float = 0.0,
    ) -> tuple[float, ...]:
        _, light, air, sky, wind = now
        kelvin, _, k, mu, pr, ra = liquid
        forced, re = 4.36, per_flow * flow / mu
        if re > 2300:
            turbulent = re if re > 4000 else 4000
            f8 = 0.125 / (0.79 * log(turbulent) - 1.64) ** 2
            forced = f8 * (turbulent - 1000) * pr / (1 + 12.7 * sqrt(f8) * (pr ** (2 / 3) - 1))
            if re < 4000:
                forced = 4.36 + (forced - 4.36) * (re - 2300) / 1700
        rise, wetted = metal - kelvin, inner * wet
        h = k / bore * (forced**3 + natural * (ra * abs(rise)) ** 0.75) ** (1 / 3)
        to_fluid = wetted * rise / (1 / h + wall)
        if metal > boils_k and rise > 0:
            superheat = min(metal - boils_k, rise)
            h = nucleate * min(superheat, 25) ** 2
            to_fluid += wetted * superheat * h / (1 + wall * h)

        skin = metal if bare else glass
        film, rise = 0.5 * (skin + air), skin - air
        power = film * sqrt(film)
        nu = per_nu * power * film / (film + 115)
        re = wind * exposed / nu
        windy = 0.3 + cross * sqrt(re) * (1 + (re / 282_000) ** 0.625) ** 0.8
        calm = 0.6 + free * (free_ra * abs(rise) / (film * nu * nu)) ** (1 / 6)
        lost = film_area * power / (film + 194) * (windy**3 + calm**6) ** (1 / 3) * rise
        e = min(max(e0 + (metal - 373.15) * (e1 + e2 * (metal - 373.15)), 0.01), 1) if selective else e0
        kept = to_tube * light + conducted - to_fluid - supports * (metal - air)
        if bare:
            return 0.0, (kept - lost - exposed_black * e * (metal**4 - sky**4)) / tube_c, to_fluid
        glass4 = glass**4
        across = tube_black * (metal**4 - glass4) / (1 / e + grey)
        if with_air:
            film, rise = 0.5 * (metal + glass), metal - glass
            power = film * sqrt(film)
            nu = per_nu * power * film / (film + 115)
            gain = max(gap_gain * (gap_ra * abs(rise) / (film * nu * nu)) ** 0.25, 1)
            across += gap_area * power / (film + 194) * gain * rise
        lost += exposed_black * glass_e * (glass4 - sky**4)
        return (to_glass * light + across - lost) / glass_c, (kept - across) / tube_c, to_fluid

    return cell, volume


def plate(rig: Rig, fluid: Fluid, cells: int) -> tuple[Callable, float]:
    """The cell's function and the vessel's volume. The watts to the fluid are net of the back loss."""
    full, length, gap = rig["model"] == "full", rig["length_m"], rig["glass_gap_m"]
    width, volume = optics.section(geometry_of(rig)).absorber_width_m, rig["vessel_volume_l"] / 1000
    depth, wide = volume / (width * length), width + 2 * gap
    cover_a, glass_a, plate_a = (w * length / cells for w in (rig["aperture_width_m"], wide, width))
    metal, metal_k = METALS[rig["absorber_material"]]
    cover_c, glass_c = (GLASS * rig["glass_thickness_m"] * area for area in (cover_a, glass_a))
    plate_c = metal * rig["wall_thickness_m"] * plate_a
    tau, alpha, glass_e = rig["glass_transmittance"], rig["absorptance"], rig["glass_emittance"]
    taken = min(rig["glass_absorptance"], 1 - tau)
    rho, back = 1 - tau - taken, 0 if full else rig["reflectance"] ** (2 * rig["mean_reflections"])
    to_cover = taken * (1 + tau * rho * back) / cells
    to_glass = tau * taken * (1 + rho * rho * back * min(glass_a / cover_a, 1) + (1 - alpha) * tau) / cells
    to_plate = tau * tau * alpha * (1 + (1 - alpha) * rho * plate_a / glass_a) / cells
    e0, e1, e2 = rig["emittance"], rig["emittance_per_k"], rig["emittance_per_k2"]
    selective, grey = bool(e1 or e2), plate_a / glass_a * (1 / glass_e - 1)
    glass_black = SIGMA * glass_a / (1 / glass_e + glass_a / cover_a * (1 / glass_e - 1))
    cavity = 0.0085 / (4 * wide * (depth + gap) / (wide + depth + gap))
    calm, gust = (2.8, 3.0) if full else (5.7, 3.8)
    behind = plate_a + 2 * depth * (length + width) / cells
    lagging = rig["insulation_thickness_m"] / rig["insulation_conductivity_w_m_k"]
    hydraulic, span = 2 * width * depth / (width + depth), width * length / (2 * (width + length))
    graetz, natural = rig["flow_kg_s"] * hydraulic**2 / volume, 0.27**3 * span**-0.75
    wall = rig["wall_thickness_m"] / metal_k
    per_nu, gap_ra = 1.48e-6 * 287.05 / rig.site.pressure_pa, G * PR * gap**3
    boils_k, nucleate = fluid.boils_k, _nucleate(fluid)

    def cell(cover: float, glass: float, metal: float, liquid: tuple, now: tuple) -> tuple[float, ...]:
        on_aperture, light, air, sky, wind = now
        kelvin, _, k, mu, pr, ra = liquid
        cover4, glass4, rise = cover**4, glass**4, glass - cover
        lost = cover_a * ((calm + gust * wind) * (cover - air) + SIGMA * glass_e * (cover4 - sky**4))
        upper = glass_black * (glass4 - cover4) + glass_a * (3.25 + cavity * abs(rise)) * rise
        e = min(max(e0 + (metal - 373.15) * (e1 + e2 * (metal - 373.15)), 0.01), 1) if selective else e0
        lower = SIGMA * plate_a * (metal**4 - glass4) / (1 / e + grey)
        per_m = 4.9 / hydraulic
        if graetz:
            gz = graetz * pr / mu
            per_m += 0.0606 * gz**1.2 / (1 + 0.0909 * gz**0.7 * pr**0.17) / hydraulic
        if full:
            film, rise = 0.5 * (metal + glass), metal - glass
            power = film * sqrt(film)
            nu = per_nu * power * film / (film + 115)
            layer, nusselt = gap_ra * rise / (film * nu * nu), 1.0
            if layer > 1708:
                nusselt = 1.44 * (1 - 1708 / layer) + max((layer / 5830) ** (1 / 3), 1)
            lower += plate_a / gap * 2.495e-3 * power / (film + 194) * nusselt * rise
            rise = metal - kelvin
            h = k * (per_m**3 + natural * (ra * abs(rise)) ** 0.75) ** (1 / 3)
            to_fluid = plate_a * rise / (1 / h + wall)
            if metal > boils_k and rise > 0:
                superheat = min(metal - boils_k, rise)
                h = nucleate * min(superheat, 25) ** 2
                to_fluid += plate_a * superheat * h / (1 + wall * h)
            net = to_fluid - behind * (kelvin - air) / (lagging + 1 / (5.7 + 3.8 * wind))
        else:
            net = to_fluid = plate_a * k * per_m * (metal - kelvin)
        return (
            (to_cover * on_aperture + upper - lost) / cover_c,
            (to_glass * light + lower - upper) / glass_c,
            (to_plate * light - lower - to_fluid) / plate_c,
            net,
        )

    return cell, volume
