import json

import pandas as pd
import pytest
from click.testing import CliRunner
from pvlib.irradiance import dirint

from cli import main
from cli.common import table
from cli.spelling import spell_on_output

EXAMPLE = "sample_data/logs/synthetic-cpc.csv"


@pytest.mark.parametrize(
    ("encoding", "text", "printed"),
    [
        ("cp1252", "η₀ −3 °C, W/m² K⁴", "eta0 -3 °C, W/m² K^4"),
        ("cp850", "“Δθ” – é", '"Deltatheta" - é'),
        ("cp1252", "水", "\\u6c34"),
        ("utf-8", "η₀ −3 水", "η₀ −3 水"),
    ],
)
def test_signs_that_a_pipe_lacks_are_spelled_and_columns_stay_aligned(encoding, text, printed):
    with CliRunner(charset=encoding).isolation() as (output, *_):
        spell_on_output()
        print(text, table([(text, 1), ("a", 2)]), sep="\n", flush=True)
        lines = output.getvalue().decode(encoding).splitlines()
    assert lines == [printed, f"{printed}  1", f"{'a':{len(printed)}}  2"]


def test_the_efficiency_curve_is_readable_in_a_windows_pipe():
    arguments = ["evaluate", "pumped", "sample_data/logs/synthetic-pumped.csv"]
    printed = CliRunner(charset="cp1252").invoke(main, arguments).stdout
    assert "eta0" in printed and "?" not in printed


def test_an_example_is_found_from_any_folder_but_a_file_of_that_name_comes_first(tmp_path, monkeypatch):
    def read(path):
        return CliRunner().invoke(main, ["read", path, "--json"])

    monkeypatch.chdir(tmp_path)
    assert json.loads(read(EXAMPLE).stdout)["rows"] > 2
    assert read("mine/synthetic-cpc.csv").exit_code == 2
    (tmp_path / EXAMPLE).parent.mkdir(parents=True)
    (tmp_path / EXAMPLE).write_text("time,water (C)\n08:00,20\n08:15,25\n")
    assert json.loads(read(EXAMPLE).stdout)["rows"] == 2


def test_pvlib_treats_a_reading_beside_a_gap_as_one_at_the_edge():
    """Perez et al. (1992), eq. 3, holds for both. Before pvlib 0.16 it did not, and the figures differed."""
    times = pd.date_range("2024-06-01 11:00", periods=3, freq="15min")
    ghi, zenith = pd.Series([float("nan"), 800, 600], times), pd.Series(30.0, times)
    assert dirint(ghi, zenith, times).iloc[1] == dirint(ghi[1:], zenith[1:], times[1:]).iloc[0]
