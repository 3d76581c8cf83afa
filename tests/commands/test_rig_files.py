import pytest

from fielddata import find_rig, read_rig, write_rig
from physics import InputError, preset, simulate

TEXT = 'format = 1\nrig = "cpc"\nreflectance = 0.85  # réflectance\nstart = "8h30"\n'


@pytest.mark.parametrize("name", ["eurotrough", "ls2-cermet.toml", "sample_data/rigs/elastica-as-built.toml"])
def test_a_saved_rig_has_the_same_values_and_origins(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rig = find_rig(name).replace(initial_temp_c=None, cloud_fraction=1 / 3)
    again = read_rig(write_rig(rig))
    assert (again, again.origins) == (rig, rig.origins)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_rig_file_may_be_saved_as_notepad_saves_it(encoding):
    rig = read_rig(TEXT.replace("\n", "\r\n").encode(encoding))
    assert (
        simulate(rig).summary
        == simulate(preset("cpc", reflectance=0.85, start="08:30", end_walls="open")).summary
    )


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("format = 1", "", "format = 1"),
        ("format = 1", "format = 3", "newer Troughlab"),
        ('rig = "cpc"', "", "one of: thermosiphon"),
        ('"cpc"', '"dish"', "no rig “dish”"),
        ("0.85", "0.85.1", "not valid TOML"),
        ("0.85", "85", "from 0 to 1"),
        ("0.85", "nan", "from 0 to 1"),
        ("0.85", "[0.85]", "from 0 to 1"),
        ("reflectance =", "reflectence =", "nearest is reflectance"),
        ('start = "8h30"', '[origins]\nreflectance = "guessed"', "must start with one of"),
    ],
)
def test_a_damaged_rig_file_names_itself_and_the_cause(old, new, says):
    with pytest.raises(InputError, match=f"mine.toml.*{says}"):
        read_rig(TEXT.replace(old, new).encode(), "mine.toml")


def test_a_decimal_comma_is_understood():
    assert read_rig(b'format = 1\nrig = "cpc"\nreflectance = 0,68 # mine\n')["reflectance"] == 0.68
