"""The tracer against a brute-force three-dimensional Monte Carlo that shares no code with it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

from physics import preset, simulate
from physics.messages import Message
from physics.optics import (
    Geometry,
    beam_by_reflections,
    diffuse_by_reflections,
    flux_profile,
    intercept,
    section,
)
from physics.rigs import geometry_of
from physics.weather.conditions import Conditions, Signal

RAYS = 40_000
NOISE = 3 * 0.5 / np.sqrt(RAYS)  # three standard errors, at worst


def right_half(g):
    """Dense points of the mirror, from the textbook polar equations or the pendulum equation."""
    if g.shape == "parabola":
        phi = np.linspace(0, g.angle_rad, 4000)
        x, y = np.sin(phi) / (1 + np.cos(phi)), 0.5 - np.cos(phi) / (1 + np.cos(phi))
    elif g.shape == "elastica":

        def edge(s, u):
            return u[1]

        def bend(s, u):
            return [u[1], -np.sin(u[0]), np.cos(u[0]), np.sin(u[0])]

        edge.terminal = True
        start = [0, 2 * np.sin(g.angle_rad / 2), 0, 0]
        sheet = solve_ivp(bend, (0, 5), start, events=edge, dense_output=True, rtol=1e-10, atol=1e-12)
        x, y = sheet.sol(np.linspace(0, sheet.t[-1], 4000))[2:]
    else:
        phi = np.geomspace(np.pi / 2 + g.angle_rad, 2 * g.angle_rad, 20_000)
        r = 2 * (1 + np.sin(g.angle_rad)) / (1 - np.cos(phi))
        x, y = r * np.sin(phi - g.angle_rad) - 1, r * np.cos(phi - g.angle_rad)
        x, y = (v[y <= g.height_fraction * y[-1]] for v in (x, y))
    return x * g.aperture_m / 2 / x[-1], y * g.aperture_m / 2 / x[-1]


def to_mirror(xs, ys, p, u):
    """How far in the cross-section each ray goes to the mirror or the plate, and whether it leaves."""
    far = np.minimum((xs[-1] - p[0] * np.sign(u[0])) / np.abs(u[0]), 3 * (ys[-1] + xs[-1]))
    leaves = p[1] + far * u[1] > np.interp(np.abs(p[0] + far * u[0]), xs, ys)
    near = np.zeros_like(far)
    for _ in range(22):
        mid = (near + far) / 2
        above = p[1] + mid * u[1] > np.interp(np.abs(p[0] + mid * u[0]), xs, ys)
        near, far = np.where(above, mid, near), np.where(above, far, mid)
    return near, leaves


def reflect(g, slope, d, rng):
    ideal = np.array([-np.sin(slope), np.cos(slope), 0 * slope])
    a, b = g.slope_error_rad * rng.standard_normal((2, slope.size))
    normal = np.array([-np.sin(slope + a) * np.cos(b), np.cos(slope + a) * np.cos(b), np.sin(b)])
    d = d - 2 * (d * normal).sum(axis=0) * normal
    return d - 2 * np.minimum((d * ideal).sum(axis=0), 0) * ideal


def cosine_law(rng, rays=RAYS):
    """Directions from a matt surface: across it, along its normal, and along the trough."""
    radius, turn = np.sqrt(0.9999 * rng.random(rays)), 2 * np.pi * rng.random(rays)
    return radius * np.cos(turn), np.sqrt(1 - radius**2), radius * np.sin(turn)


def seen_from_the_tube(g, up, reflectance, length, overhang, rays=RAYS):
    """The shares of sky and of ground that the tube's surface sees, by rays sent backwards from it."""
    rng, (xs, ys) = np.random.default_rng(3), right_half(g)
    slopes = np.arctan2(np.gradient(ys, edge_order=2), np.gradient(xs, edge_order=2))
    height, radius = section(g).absorber_height_m, g.tube_diameter_m / 2
    place, (across, out, along) = 2 * np.pi * (np.arange(rays) + 0.5) / rays, cosine_law(rng, rays)
    sin, cos = np.sin(place), np.cos(place)
    p = np.array([radius * cos, height + radius * sin, (rng.random(rays) - 0.5) * (length + overhang)])
    d, seen = np.array([out * cos - across * sin, out * sin + across * cos, along]), np.zeros(2)
    for k in range(12):
        u = d / np.hypot(d[0], d[1])
        near, leaves = to_mirror(xs, ys, p, u)
        ahead = -p[0] * u[0] + (height - p[1]) * u[1]
        inside = radius**2 - p[0] ** 2 - (height - p[1]) ** 2 + ahead**2
        at = p[2] + (ahead - np.sqrt(np.abs(inside))) * u[2]
        free = ~((k > 0) & (ahead > 0) & (inside > 0) & (np.abs(at) < (length + overhang) / 2))
        q = p + near * u
        leaves |= np.abs(q[2]) > length / 2
        seen += reflectance**k * np.bincount((up @ d < 0)[leaves & free], minlength=2) / rays
        p, d = q[:, free & ~leaves], d[:, free & ~leaves]
        d = reflect(g, np.sign(p[0]) * np.interp(np.abs(p[0]), xs, slopes), d, rng)
    return seen


def monte_carlo(g, transverse, longitudinal=0.0, length=np.inf, shadow=True, rays=RAYS, ends="open"):
    """Reflections made by each absorbed ray, and the x and y at which it was absorbed."""
    rng = np.random.default_rng(1)
    xs, ys = right_half(g)
    slopes = np.arctan2(np.gradient(ys, edge_order=2), np.gradient(xs, edge_order=2))
    height = section(g).absorber_height_m
    t, lo = np.broadcast_to(transverse, rays), np.full(rays, longitudinal)
    off, turn = 4.65e-3 * np.sqrt(rng.random(rays)), 2 * np.pi * rng.random(rays)
    t, lo = t + off * np.cos(turn) / np.cos(lo), lo + off * np.sin(turn)
    d = -np.array([np.sin(t) * np.cos(lo), np.cos(t) * np.cos(lo), np.sin(lo)])
    x = xs[-1] * (2 * (np.arange(rays) + rng.random(rays)) / rays - 1)
    p = np.array([x, np.full(rays, ys[-1]), np.zeros(rays)])
    found, walls = [], np.zeros(rays)
    if ends != "open":
        p[2] = (rng.random(rays) - 0.5) * length
    for k in range(60):
        speed = np.hypot(d[0], d[1])
        u = d / speed
        near, leaves = to_mirror(xs, ys, p, u)
        q = p + near * u
        if g.shape == "cpc":
            hit = ~leaves & (np.abs(q[0]) < xs[0])
        else:
            ahead = -p[0] * u[0] + (height - p[1]) * u[1]
            miss2 = p[0] ** 2 + (height - p[1]) ** 2 - ahead**2
            hit = (miss2 < g.tube_diameter_m**2 / 4) & ((ahead > 0) if k else shadow)
            if k == 0 and shadow:
                leaves |= miss2 < g.shadow_diameter_m**2 / 4
            q = np.where(hit, p + (ahead - np.sqrt(np.abs(g.tube_diameter_m**2 / 4 - miss2))) * u, q)
        if ends == "mirror":
            met = np.round(q[2] / length)
            q[2], d[2], walls = (q[2] - met * length) * (-1) ** met, d[2] * (-1) ** met, walls + np.abs(met)
        elif k == 0 and ends == "open":  # so the whole length is lit
            q[2] = (rng.random(rays) - 0.5) * min(length, 1e9)
        inside = np.abs(q[2]) < length / 2
        found.append(np.array([k + walls, q[0], q[1]])[:, hit & inside])
        on = ~hit & ~leaves & inside
        p, d, walls = q[:, on], d[:, on], walls[on]
        if not on.any():
            break
        d = reflect(g, np.sign(p[0]) * np.interp(np.abs(p[0]), xs, slopes), d, rng)
    return np.concatenate(found, axis=1)


def by_reflections(found, rays=RAYS):
    return np.bincount(np.minimum(found[0], 5).astype(int), minlength=6) / rays


def make(shape, aperture, degrees, mrad, *rest, **more):
    return Geometry(shape, aperture, np.radians(degrees), mrad / 1000, *rest, **more)


def beam(g, transverse, longitudinal=0.0, length=1.0):
    return beam_by_reflections(g, np.array([[transverse]]), np.array([[longitudinal]]), length)[:, 0, 0]


@pytest.mark.parametrize(
    ("g", "error"),
    [
        (make("parabola", 10, 120, 2, 0.03), 0.003),
        (make("parabola", 0.2, 10, 20, 0.02), 0.01),
        (make("parabola", 5.76, 80, 0, 0.07), 0.02),
        (make("elastica", 2.5, 30, 4, 0.05), 0.0),
        (make("elastica", 0.4, 55, 0, 0.03), 0.05),
        (make("elastica", 1, 80, 50, 0.1), 0.2),
    ],
)
def test_intercept(g, error):
    expected = by_reflections(monte_carlo(g, error, shadow=False))[1]
    assert intercept(g, error) == pytest.approx(expected, abs=NOISE)


@pytest.mark.parametrize(
    ("g", "transverse", "longitudinal", "length"),
    [
        (make("parabola", 1, 78.68, 3, 0.028, 0.058), 0.01, 0.6, 1.5),
        (make("parabola", 1, 120, 5, 0.1, 0.12), -0.7, 0.0, 2),
        (make("elastica", 1, 40, 10, 0.076), 0.06, 0.4, 1.26),
        (make("elastica", 1, 75, 5, 0.12), 0.3, 0.3, 2),
        (make("elastica", 1, 80, 10, 0.08, tube_height_m=0.5), 0.8, 0.2, 3),
        (make("cpc", 1, 30, 0), 0.1, 0.4, 2),
        (make("cpc", 1, 30, 10, height_fraction=0.5), -0.51, 0.0, 2),
        (make("cpc", 1, 45, 5, height_fraction=0.3), 0.9, 0.7, 2),
        (make("cpc", 0.5, 10, 30), 0.1, 0.0, 100),
    ],
)
def test_beam_by_reflections(g, transverse, longitudinal, length):
    expected = by_reflections(monte_carlo(g, transverse, longitudinal, length))
    assert beam(g, transverse, longitudinal, length) == pytest.approx(expected, abs=NOISE + 0.003)


def test_diffuse_light_in_a_truncated_cpc():
    g = make("cpc", 1, 25, 8, height_fraction=0.4)
    isotropic = np.arcsin(np.random.default_rng(2).uniform(-0.9999, 0.9999, RAYS))
    assert diffuse_by_reflections(g) == pytest.approx(by_reflections(monte_carlo(g, isotropic)), abs=NOISE)


@pytest.mark.parametrize("g", [make("elastica", 1, 40, 5, 0.076), make("cpc", 1, 30, 5, height_fraction=0.6)])
def test_flux_profile(g):
    built = section(g)
    k, x, y = monte_carlo(g, 0.05)
    place = x if g.shape == "cpc" else np.arctan2(x, built.absorber_height_m - y) * g.tube_diameter_m / 2
    flux = flux_profile(g, 0.05, 0.8)
    width = built.absorber_perimeter_m / flux.suns.size
    expected = [np.sum(0.8 ** k[place < end]) / RAYS * np.cos(0.05) for end in flux.position_m + width / 2]
    assert np.cumsum(flux.suns) * width == pytest.approx(expected, abs=NOISE)


def after_mirror(rows, reflectance):
    return rows @ reflectance ** np.arange(len(rows))


@pytest.mark.parametrize("ends", ["opaque", "mirror"])
@pytest.mark.parametrize(
    ("g", "transverse", "longitudinal", "length"),
    [
        (make("cpc", 1, 20, 10, height_fraction=0.5), 0.1, 0.5, 1.5),
        (make("cpc", 1, 20, 10, height_fraction=0.5), 0.1, 0.85, 1.5),
        (make("cpc", 1, 45, 5, height_fraction=0.3), 0.6, 1.0, 1),
        (make("cpc", 0.5, 30, 0), -0.3, 0.6, 0.6),
    ],
)
def test_the_beam_between_end_walls(g, transverse, longitudinal, length, ends):
    expected = np.sum(0.7 ** monte_carlo(g, transverse, longitudinal, length, ends=ends)[0]) / RAYS
    rows = beam_by_reflections(g, np.array([[transverse]]), np.array([[longitudinal]]), length, ends)
    assert after_mirror(rows[:, 0, 0], 0.7) == pytest.approx(expected, abs=NOISE + 0.003)


def absorbed_under_cloud(rig):
    """The watts that reach the receiver in a whole run, for each W/m² of an even sky with no beam."""
    light = {"dni": 0.0, "dhi": 300.0, "ghi": 300.0}
    signals = {
        role: Signal(np.array([0.0, 86_400.0]), np.full(2, w), Message("test")) for role, w in light.items()
    }
    result = simulate(rig.replace(start="11:00", end="12:00", absorptance=1), Conditions(signals))
    return (result.energy_wh["incident"] - result.energy_wh["optical_loss"]) / 300


@pytest.mark.parametrize("ends", ["open", "opaque", "mirror"])
@pytest.mark.parametrize(("length", "tilt"), [(1.5, 0), (0.6, 40)])
def test_a_cpc_under_an_even_sky(length, tilt, ends):
    """The aperture gets (1 + cos β) / 2 of the sky and the rest of the ground. Open ends count as endless."""
    rig = preset("cpc", length_m=length, tilt_deg=tilt, end_walls=ends, reflectance=0.7, ground_albedo=0.3)
    across, out, along = cosine_law(np.random.default_rng(2))
    angles = np.arctan2(across, out), np.arcsin(along)
    found = monte_carlo(geometry_of(rig), *angles, np.inf if ends == "open" else length, ends=ends)
    sky = (1 + np.cos(np.radians(tilt))) / 2
    expected = length * (sky + 0.3 * (1 - sky)) * np.sum(0.7 ** found[0]) / RAYS
    clear = rig.replace(glass_transmittance=1, glass_absorptance=0)
    assert absorbed_under_cloud(clear) == pytest.approx(expected, rel=0.03)


def on_the_tube(rig):
    """The mean irradiance on its whole surface ÷ DHI."""
    surface = np.pi * rig["absorber_diameter_m"] * (rig["length_m"] + rig["absorber_overhang_m"])
    return absorbed_under_cloud(rig) / surface


BARE = {"circuit": "once-through", "flow_kg_s": 0.02, "envelope": "none", "tracking": "fixed"}


@pytest.mark.parametrize(
    "row", pd.read_csv(Path(__file__).parents[1] / "reference" / "sky-on-tube.csv").to_dict("records")
)
def test_sky_light_on_an_endless_level_tube(row):
    sizes = {name: value for name, value in row.items() if name != "share"}
    rig = preset("elastica", **BARE, **sizes, length_m=200, tilt_deg=0, ground_albedo=0)
    assert on_the_tube(rig) == pytest.approx(row["share"], rel=0.03)


@pytest.mark.parametrize("albedo", [0, 0.6])
@pytest.mark.parametrize(
    ("collector", "rim", "tube", "length", "overhang", "axis", "tilt"),
    [
        ("parabola", 115, 0.03, 3, 0, "ew", 0),
        ("parabola", 25, 0.03, 1.5, 0, "ew", 0),
        ("parabola", 90, 0.022, 1.2, 0, "ew", 50),
        ("parabola", 80, 0.05, 1.5, 0, "ew", 85),
        ("parabola", 80, 0.05, 1.5, 0, "ns", 45),
        ("parabola", 110, 0.1, 0.4, 0, "ns", 20),
        ("elastica", 40, 0.076, 1.04, 0.22, "ns", 12.5),
        ("elastica", 40, 0.076, 1.04, 0.22, "ew", 60),
        ("elastica", 70, 0.03, 0.6, 0.5, "ew", 35),
        ("elastica", 80, 0.1, 1, 0, "ns", 30),
    ],
)
def test_sky_and_ground_light_on_a_tube(collector, rim, tube, length, overhang, axis, tilt, albedo):
    sizes = {
        "rim_angle_deg": rim,
        "absorber_diameter_m": tube,
        "length_m": length,
        "absorber_overhang_m": overhang,
    }
    rig = preset("elastica", **BARE, **sizes, collector=collector, axis=axis, tilt_deg=tilt, reflectance=0.8)
    sin, cos = np.sin(np.radians(tilt)), np.cos(np.radians(tilt))
    up = np.array([0, cos, sin] if axis == "ns" else [sin, cos, 0])
    sky, ground = seen_from_the_tube(geometry_of(rig), up, 0.8, length, overhang)
    assert on_the_tube(rig.replace(ground_albedo=albedo)) == pytest.approx(sky + albedo * ground, rel=0.03)
