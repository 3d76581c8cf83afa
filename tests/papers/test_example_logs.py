"""The synthetic logs that ship. They test the tool's plumbing, not its physics."""

import numpy as np
import pytest

from analysis.validation import prepare
from fielddata import read_log
from physics import preset
from sample_data.make_examples import EXAMPLES, LOGS

each_log = pytest.mark.parametrize("name", EXAMPLES)


@each_log
def test_a_log_is_small_marked_inside_and_reads_without_doubt(name):
    content = (LOGS / name).read_bytes()
    log = read_log(content, name="renamed.csv")
    assert len(content) < 40_000
    assert log.synthetic and not log.warnings
    assert all(
        channel.role and not channel.flags.any() and not channel.unit_guessed for channel in log.channels
    )


@each_log
def test_a_log_validates_on_its_preset_and_better_with_its_true_optics(name):
    true, log = EXAMPLES[name].rig, read_log(LOGS / name)
    rig = preset(true.kind)
    trial = prepare(log, rig)
    optics = "reflectance" if "reflectance" in rig else "eta0"
    plain, tuned = trial.compare(rig), trial.compare(rig.replace(**{optics: true[optics]}))
    assert plain.n == log.rows
    assert any("validates nothing" in warning for warning in plain.warnings)
    assert tuned.indicators["rmse"] < min(0.6, 0.5 * plain.indicators["rmse"])


@each_log
def test_the_script_makes_the_shipped_log(name):
    shipped, made = read_log(LOGS / name), read_log(EXAMPLES[name].text().encode())
    for old, new in zip(shipped.channels, made.channels, strict=True):
        np.testing.assert_allclose(
            new.values, old.values, rtol=0.02, atol=1e-3, err_msg="Run sample_data/make_examples.py again"
        )
