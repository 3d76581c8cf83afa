"""The optics against reference tables, closed forms and its own promises."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from physics.messages import InputError
from physics.optics import (
    Geometry,
    beam_by_reflections,
    diffuse_by_reflections,
    flux_profile,
    intercept,
    ray_paths,
    section,
)

REFERENCE = Path(__file__).parents[1] / "reference"


def make(shape, aperture, degrees, mrad, *rest, **more):
    return Geometry(shape, aperture, np.radians(degrees), mrad / 1000, *rest, **more)


def test_parabola_matches_soltrace():
    table = pd.read_csv(REFERENCE / "parabola-intercept.csv")
    ours = [
        intercept(make("parabola", width, rim, slope, tube), np.radians(error))
        for width, rim, tube, slope, error, _ in table.to_numpy()
    ]
    assert ours == pytest.approx(list(table.intercept), abs=0.003)


@pytest.mark.parametrize("row", pd.read_csv(REFERENCE / "elastica-intercept.csv").to_numpy())
def test_elastica_matches_the_reference(row):
    angle, width, tube, height, slope, *dimensions, expected = row
    g = make("elastica", width, angle, slope, tube, tube_height_m=height)
    built = section(g)
    assert [built.sheet_length_m, built.depth_m, built.focal_length_m] == pytest.approx(dimensions, abs=1e-3)
    assert intercept(g) == pytest.approx(expected, abs=0.005)


def test_dimensions_of_a_right_angled_parabola():
    built = section(make("parabola", 4, 90, 0, 0.1))
    assert [built.focal_length_m, built.depth_m, built.absorber_height_m] == pytest.approx([1, 1, 1])
    assert built.sheet_length_m == pytest.approx(2 * 2.295587)  # the universal parabolic constant
    assert built.concentration == pytest.approx(40 / np.pi)


@pytest.mark.parametrize("degrees", [5, 12, 30, 55, 75])
def test_a_perfect_cpc_is_ideal(degrees):
    g, edge = make("cpc", 1.3, degrees, 0), np.radians(degrees)
    built = section(g)
    assert intercept(g, np.linspace(0, edge - 0.005, 60)).min() >= 0.99
    assert intercept(g, np.linspace(edge + 0.005, 2, 60)).max() <= 0.01
    assert built.concentration == pytest.approx(1 / np.sin(edge))
    assert built.depth_m == pytest.approx((1.3 + built.absorber_width_m) / 2 / np.tan(edge))
    wall = np.hypot(np.diff(built.x_m), np.diff(built.y_m)).sum() - built.absorber_width_m
    assert built.sheet_length_m == pytest.approx(wall, rel=1e-3)


@pytest.mark.parametrize("fraction", [0.1, 0.5, 1])
def test_diffuse_light_conserves_etendue(fraction):
    g = make("cpc", 1, 20, 0, height_fraction=fraction)
    assert diffuse_by_reflections(g).sum() == pytest.approx(1 / section(g).concentration, rel=0.005)


@pytest.mark.parametrize(("degrees", "mrad", "tube"), [(15, 0, 0.01), (40, 10, 0.076), (70, 2, 0.03)])
def test_no_other_height_beats_the_best(degrees, mrad, tube):
    others = [intercept(make("elastica", 1, degrees, mrad, tube, 0, h)) for h in np.geomspace(0.05, 1, 150)]
    assert intercept(make("elastica", 1, degrees, mrad, tube)) >= max(others) - 1e-4


def test_shadow_and_end_loss_by_hand():
    """The mean path to the focus over x from 0.03 to 0.5 is f + (0.5³ − 0.03³) / (12 f × 0.47) = 0.3387."""
    g = make("parabola", 1, 90, 0, 0.03, 0.06)
    shares = beam_by_reflections(g, np.zeros((2, 1)), np.array([[0], [np.pi / 4]]), 2.0)[..., 0]
    assert shares[:, 0] == pytest.approx([0.03, 0.94, 0, 0, 0, 0], abs=1e-4)
    assert shares[:2, 1] == pytest.approx([0.03, 0.94 * (1 - (0.3387 - 0.015) / 2)], abs=0.003)


def test_shares_are_physical_over_the_whole_range():
    rng = np.random.default_rng(3)
    transverse, longitudinal = rng.uniform(-np.pi, np.pi, (2, 100, 3))
    transverse[:, 0] *= 0.02
    behind = np.maximum(np.abs(transverse), np.abs(longitudinal)) >= np.pi / 2
    for shape, low, high in [("parabola", 10, 120), ("elastica", 10, 80), ("cpc", 5, 75)]:
        for degrees in [low, high, *rng.uniform(low, high, 20)]:
            width = 10 ** rng.uniform(-0.69, 1)
            tube = rng.uniform(0.008, min(0.2, width / 5))
            g = make(shape, width, degrees, rng.choice([0, 3, 50]), tube, height_fraction=rng.uniform(0.1, 1))
            shares = beam_by_reflections(g, transverse, longitudinal, rng.uniform(0.2, 10))
            assert shares.shape == (6, 100, 3)
            assert shares.min() >= -1e-12
            assert shares.sum(axis=0).max() <= 1 + 1e-9
            assert not shares[:, behind].any()


@pytest.mark.parametrize("shape", ["parabola", "elastica", "cpc"])
def test_finite_differences_do_not_depend_on_their_step(shape):
    def absorbed(degrees):
        g = make(shape, 1, degrees, 4, 0.02, height_fraction=0.6)
        shares = beam_by_reflections(g, np.array([0.012]), np.array([0.3]), 2.0)[:, 0]
        return shares @ 0.7 ** np.arange(6)

    for degrees in (24.3, 37.7):
        slopes = [(absorbed(degrees + h) - absorbed(degrees - h)) / (2 * h) for h in (1e-5, 1e-3, 0.1)]
        assert slopes == pytest.approx([slopes[-1]] * 3, rel=0.05)


@pytest.mark.parametrize("g", [make("parabola", 1, 80, 8, 0.03, 0.06), make("cpc", 1, 20, 20)])
def test_drawn_rays_end_on_the_absorber_as_often_as_traced(g):
    built = section(g)
    paths = ray_paths(g, 0.03, 2000)
    shares = beam_by_reflections(g, np.array([0.03]), np.zeros(1), 1.0)
    assert np.mean([path.absorbed for path in paths]) == pytest.approx(shares.sum(), abs=0.01)
    x, y = np.array([(p.x_m[-1], p.y_m[-1] - built.absorber_height_m) for p in paths if p.absorbed]).T
    assert (y if g.shape == "cpc" else np.hypot(x, y) - 0.015) == pytest.approx(0, abs=1e-9)
    assert all(path.y_m[0] > built.depth_m for path in paths)


def test_no_flux_from_behind_or_beyond_the_acceptance_angle():
    g = make("cpc", 1, 20, 0)
    assert ray_paths(g, 2.0, 10) == []
    assert not flux_profile(g, 2.0, 0.9).suns.any()
    assert not flux_profile(g, 0.6, 0.9).suns.any()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("dish", 1, 40, 0, 0.03), "parabola, elastica or cpc"),
        (("elastica", 1, 100, 0, 0.03), "10° to 80°"),
        (("parabola", 1, float("nan"), 0, 0.03), "10° to 120°"),
        (("parabola", 1, 80, 0), "no diameter"),
        (("parabola", 1, 80, 0, 0.05, 0.04), "glass is narrower"),
        (("parabola", 0.2, 20, 0, 0.2), "shade the whole"),
        (("parabola", 0.2, 120, 0, 0.03, 0.08), "focus is only 29 mm"),
        (("elastica", 1, 40, 0, 0.076, 0, 0.02), "at least 0.038 m"),
        (("cpc", 1, 30, 0, 0, 0, None, 0.0), "0.1 to 1"),
    ],
)
def test_impossible_geometries_are_explained(arguments, words):
    with pytest.raises(InputError, match=words):
        section(make(*arguments))


def test_a_result_does_not_depend_on_the_other_angles_asked_for():
    g = make("parabola", 1, 70, 2, 0.012)
    alone = beam_by_reflections(g, np.array([0.011, 0.02]), np.zeros(2), 1.0)
    among = beam_by_reflections(g, np.array([0.011, 0.02, 1.0]), np.zeros(3), 1.0)
    assert alone == pytest.approx(among[:, :2], abs=1e-14)
