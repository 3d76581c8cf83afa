"""Each loss equation against a case worked out by hand."""

import numpy as np
import pytest

from analysis.evaluation import loss_equations as losses


def test_eq_2_gives_the_grey_cylinder_exchange():
    # A 28.4 mm tube at 100 °C in a 52.4 mm glass at 30 °C, 1.5 m long:
    # 0.13383 × 5.6704e-8 × (1.93880e10 − 8.44560e9) ÷ (1/0.9 + 0.12/0.88 × 28.4/52.4) = 70.07 W
    tube, glass = np.pi * 1.5 * 0.0284, np.pi * 1.5 * 0.0524
    assert losses.receiver_radiation(373.15, 303.15, tube, glass, 0.9, 0.88) == pytest.approx(70.07, rel=1e-3)


def test_eq_3_for_the_papers_tank():
    # Lagging ln(0.3/0.234) ÷ (2π × 0.045 × 0.32) = 2.7461 K/W.
    # Film 1 ÷ (5.4610 × π × 0.3 × 0.32) = 0.6072 K/W.
    tank = ((0.234, 0.3), (0.045,), 0.32)
    assert losses.tank_loss(373.0, 303.0, *tank) == pytest.approx(70 / 3.3533, rel=1e-3)
    # A surface 16 K above the air: h = 1.42 × 50^¼ = 3.7760, and the film is 0.8781 K/W.
    assert losses.tank_loss(373.0, 303.0, *tank, 319.0) == pytest.approx(70 / 3.6242, rel=1e-3)
    assert losses.tank_loss(303.0, 303.0, *tank) == 0
    assert losses.tank_loss(293.0, 303.0, *tank) < 0


def test_eqs_4_and_5():
    # Per metre: 1/(100 π 0.02) + ln 2.5/(2π 0.04) + 1/(5 π 0.05) = 0.1592 + 3.6458 + 1.2732 K/W
    found = losses.pipe_loss(360.0, 300.0, (0.02, 0.05), (0.04,), 2.0, outside=5.0, inside=100.0)
    assert found == pytest.approx(2 * 60 / 5.0782, rel=1e-4)
    assert losses.end_loss(360.0, 300.0, 0.1, 0.04, 0.05, 5.0) == pytest.approx(6 / (0.8 + 0.2))


def test_eqs_6_and_7():
    # Air at 350 K from tables: k = 0.0300, ν = 20.92e-6, α = 29.9e-6, Pr = 0.700. For 0.1 m and 100 K,
    # Ra = 4.479e6, and Nu = (0.6 + 0.387 × 12.839 ÷ 1.2059)² = 22.28.
    found = losses.cylinder_convection(400.0, 300.0, 0.1)
    assert found.nusselt == pytest.approx(22.28, rel=0.02)
    assert found.coefficient == pytest.approx(6.68, rel=0.02)


def test_the_surface_passes_on_what_reaches_it():
    # With 16 K at the surface, 0.5 × 16^¼ × 16 = 16 W leave, and 3 K/W × 16 W + 16 K = 64 K.
    found = losses.surface_temperature(364.0, 300.0, 3.0, lambda surface: 0.5 * (surface - 300) ** 0.25)
    assert found == pytest.approx(316.0, abs=1e-3)
