"""The receiver and the loop against measurements; tests/reference/README.md says whose."""

import numpy as np
import pytest

from benchmarks import measured


def test_ls2_efficiencies_of_dudley_et_al():
    model, found = measured.ls2_efficiencies()
    assert len(found) == 18
    assert np.sqrt(np.mean((model - found) ** 2)) <= 1.2


@pytest.mark.parametrize(("annulus", "within"), [("vacuum", 0.25), ("air", 0.1)])
def test_ls2_off_sun_losses_of_dudley_et_al(annulus, within):
    """A comparison, and no target: the rig file has no loss through supports, and reads low when hot.

    The loss was measured as a drop in temperature, in which 0.15 K is about 6 W/m².
    """
    model, found = measured.ls2_losses(annulus)
    assert model == pytest.approx(found, abs=6, rel=within)


def test_ptr70_losses_of_burkholder_and_kutscher():
    model, found = measured.ptr70_losses()
    assert model == pytest.approx(found, abs=10, rel=0.05)


def test_ciet_circulation_of_zweibaum():
    model, found = measured.circulation_flows()
    assert len(found) == 9
    assert model == pytest.approx(found, rel=0.1)
