import datetime as dt

import pytest

from analysis.describing import places
from analysis.describing.places import Place
from physics.messages import InputError

WRITTEN = {
    (12, 8.5): ["12.0 N, 8.5 E", "12,0°N 8,5°E", "12.0, 8.5", "12,0 8,5", "12,0; 8,5", "12N8.5E", "N12 E8.5",
                "8.5 E 12 N", "(12.0,8.5)", "12°00'00.0\"N 8°30'00.0\"E", "lat 12 lon 8.5", "12,0, 8,5",
                "12 0 N 8 30 E", "https://www.google.com/maps/@12.0,8.5,15z"],
    (-33.925, -18.5): ["-33.925, -18.5", "−33,925 −18,5", "33°55′30″S 18°30′O", "33°55.5' s, 18.5 w"],
}  # fmt: skip


@pytest.mark.parametrize(("text", "meant"), [(text, key) for key, texts in WRITTEN.items() for text in texts])
def test_coordinates_are_read_as_people_write_them(text, meant):
    assert places.read_coordinates(text)[:2] == pytest.approx(meant)


@pytest.mark.parametrize(
    "text",
    ["12,5", "12,5,8", "12 30 8", "95, 8", "12 N 8 N", "-12 S 8 E", "12°70'N 8°E", "lon 8 lat 12", "12"],
)
def test_unclear_coordinates_are_refused(text):
    with pytest.raises(InputError, match="latitude, then longitude"):
        places.read_coordinates(text)


def test_a_town_is_taken_only_where_it_is_the_only_one():
    (town,), sure = places.find_towns("bobo dioulasso")
    assert sure and town[:2] == pytest.approx((11.18, -4.29), abs=0.05)
    towns, sure = places.find_towns("Hyderabad")
    assert not sure and {"India", "Pakistan"} <= {town.country for town in towns}
    assert places.find_towns("Hyderabad, Pakistan")[1]
    for doubtful in ("Ouagadugoo", "Ouagadougou, Mali"):
        towns, sure = places.find_towns(doubtful)
        assert not sure and towns[0].name == "Ouagadougou, Burkina Faso"


def test_the_clock_and_the_altitude_are_those_of_the_atlas():
    july, january = dt.date(2025, 7, 1), dt.date(2025, 1, 1)
    kathmandu, graz = places.zone_at(Place(27.7, 85.32)), places.zone_at(Place(47.07, 15.44))
    assert [places.offset_h(*one) for one in ((kathmandu, july), (graz, july), (graz, january))] == [
        5.75,
        2,
        1,
    ]
    assert places.altitude_at(Place(12, 8.52)) == pytest.approx(480, abs=40)  # Kano
