"""The tracer against a brute-force three-dimensional Monte Carlo that shares no code with it."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from physics.optics import (
    Geometry,
    beam_by_reflections,
    diffuse_by_reflections,
    flux_profile,
    intercept,
    section,
)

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


def monte_carlo(g, transverse, longitudinal=0.0, length=np.inf, shadow=True, rays=RAYS):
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
    found = []
    for k in range(60):
        speed = np.hypot(d[0], d[1])
        u = d / speed
        far = np.minimum((xs[-1] - p[0] * np.sign(u[0])) / np.abs(u[0]), 3 * (ys[-1] + xs[-1]))
        leaves = p[1] + far * u[1] > np.interp(np.abs(p[0] + far * u[0]), xs, ys)
        near = np.zeros_like(far)
        for _ in range(22):
            mid = (near + far) / 2
            above = p[1] + mid * u[1] > np.interp(np.abs(p[0] + mid * u[0]), xs, ys)
            near, far = np.where(above, mid, near), np.where(above, far, mid)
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
        if k == 0:  # the ends are open, so the whole length is lit
            q[2] = (rng.random(rays) - 0.5) * min(length, 1e9)
        inside = np.abs(q[2]) < length / 2
        found.append(np.array([np.full(hit.size, k), q[0], q[1]])[:, hit & inside])
        on = ~hit & ~leaves & inside
        p, d = q[:, on], d[:, on]
        if not on.any():
            break
        slope = np.sign(p[0]) * np.interp(np.abs(p[0]), xs, slopes)
        ideal = np.array([-np.sin(slope), np.cos(slope), 0 * slope])
        a, b = g.slope_error_rad * rng.standard_normal((2, slope.size))
        normal = np.array([-np.sin(slope + a) * np.cos(b), np.cos(slope + a) * np.cos(b), np.sin(b)])
        d = d - 2 * (d * normal).sum(axis=0) * normal
        d = d - 2 * np.minimum((d * ideal).sum(axis=0), 0) * ideal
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
