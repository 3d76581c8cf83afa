"""The page's evaluation of a log."""

from pathlib import Path

COOKER = Path(__file__).parents[1] / "calibration" / "cooker_meter_facing_sun.csv"


def test_the_meter_basis_and_the_labels(visitor):
    visitor.act("rig", "pick", "elastica")
    visitor.upload(COOKER.name, COOKER.read_bytes())
    visitor.act("choose", "tab", "calibrate")
    page = visitor.act("form", "calibrate", "evaluate")
    assert "Not comparable with ASAE S580" in page
    assert "; r = " not in page and "A straight line through the same points" in page
    assert "On the meter's own reading" in visitor.act("divide", "basis", "meter")
    assert b"the meter's own reading" in visitor.download("evaluation").data
    assert "On global irradiance" in visitor.act("divide", "basis", "global")
