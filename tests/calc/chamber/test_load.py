import math

import pytest

from calc.chamber import Charge, Face, check_chamber
from calc.chamber.load import panel_load
from calc.core import CannotCheck, Sheet
from tests.calc.chamber.cases import BOTH, ROOF, WINDOW, charged, check, sound

K12, K13 = 1.7363, 1.5907


def load(face, **changes):
    return panel_load(sound(**changes), face, Sheet())


@pytest.mark.parametrize(
    ("vents", "face", "expected"),
    [
        (BOTH, Face.LEFT, {1: K13, 2: K13, 3: K12, 6: K12, 9: K12}),
        (BOTH, Face.REAR, dict.fromkeys((1, 2, 3), K13)),
        ({Face.FRONT: 10, Face.ROOF: 10}, Face.RIGHT, dict.fromkeys((1, 2, 3, 6, 9), K12)),
        (WINDOW, Face.RIGHT, dict.fromkeys((3, 6, 9), K12)),
        (WINDOW, Face.ROOF, dict.fromkeys((1, 2, 3), K12)),
        (WINDOW, Face.REAR, {}),
        (ROOF, Face.FRONT, dict.fromkeys((1, 2, 3), K12)),
    ],
)
def test_only_sectors_beside_a_vent_are_reduced(vents, face, expected):
    found = {number: sector.k for number, sector in enumerate(load(face, vents=vents).sectors, 1) if sector.k != 1}
    assert found == pytest.approx(expected, rel=1e-4)


def test_an_off_centre_charge_loads_the_side_walls_differently():
    at = (2.0, 1.8, 2.5)
    right, left, roof = (load(face, charges=charged(20, at, 1), vents=WINDOW) for face in ("right", "left", "roof"))
    assert pytest.approx((math.dist(at, (5.5 / 6, 0, 1)),)) == right.sectors[6].R
    assert pytest.approx((math.dist(at, (5.5 * 5 / 6, 4.5, 5)),)) == left.sectors[2].R
    assert pytest.approx((math.dist(at, (5.5 * 5 / 6, 0.75, 6)),)) == roof.sectors[0].R
    eta = right.sectors[6].R[0] / (0.062 * 20 ** (1 / 3))
    assert right.sectors[6].i_1 == pytest.approx(3.81e5 * 20 ** (1 / 3) / eta**1.71)
    assert right.i > left.i


def test_several_charges_add_their_primary_impulses_and_share_the_rest():
    first, second = Charge(12, 1.0, (2, 2, 2)), Charge(10, 1.3, (3.5, 2.5, 3))
    both = load(Face.REAR, charges=(first, second))
    alone = [load(Face.REAR, charges=(each,)) for each in (first, second)]
    k = 1.862 - 0.0731 * 148.5 / 25
    for index, sector in enumerate(both.sectors):
        assert sector.i_1 * (k if index < 3 else 1) == pytest.approx(sum(each.sectors[index].i_1 for each in alone))
    assert both.i_2 == pytest.approx(3.75e3 * 25**1.14 / 148.5**0.81)


def test_a_small_charge_takes_formulas_11_and_15_and_no_reduction():
    found = load(Face.REAR, charges=charged(8, tnt_factor=1))
    assert found.sectors[4].i_1 == pytest.approx(2.25e4 * 2 / (2.75 / 0.124) ** 1.29)
    assert found.i_2 == pytest.approx(2.23e3 * 8**0.9 / 148.5**0.57)
    assert {sector.k for sector in found.sectors} == {1}


@pytest.mark.parametrize(
    ("changes", "code", "shown"),
    [
        ({"charges": charged(50, tnt_factor=1)}, "chamber_volume_out_of_range", "2.97 m³/kg"),
        ({"charges": charged(2.9, tnt_factor=1)}, "chamber_volume_out_of_range", "51.21 m³/kg"),
        ({"charges": charged(27, (2.75, 1.2, 3), 1)}, "chamber_charge_too_close", "1.014 m"),
        ({"charges": charged(27, (2.75, 1.25, 1), 1)}, "chamber_distance_out_of_range", "sector 8, η = 6.72"),
        ({"charges": (*charged(20), *charged(0.05))}, "chamber_distance_out_of_range", "charge 2"),
        ({"charges": charged(20, (6, 2, 2))}, "chamber_charge_outside", "6 m"),
        ({"vents": {Face.FRONT: 10, Face.ROOF: 151}}, "chamber_vent_out_of_range", "151 kg/m²"),
    ],
)
def test_nothing_is_extrapolated(changes, code, shown):
    with pytest.raises(CannotCheck):
        load(Face.RIGHT, **changes)
    found = check_chamber(sound(**changes))
    impulse = check(found.panels[Face.RIGHT], "impulse")
    assert (impulse.status, impulse.reason.code) == ("not_checked", code)
    assert shown in impulse.reason.render()
    assert found.panels[Face.RIGHT].values["stage"] is found.whole.values["stage"] is None
    assert found.whole.status != "pass"


def test_the_floor_and_the_jump_in_sector_5_only_warn():
    rear = check_chamber(sound(charges=charged(25, (2.75, 2.25, 3), 1))).panels[Face.REAR]
    assert any("13.4 and 17" in note.text.render() for note in check(rear, "impulse").notes)
    rear = check_chamber(sound(charges=charged(25, (2.75, 2.25, 0.5), 1))).panels[Face.REAR]
    assert rear.status == "pass"
    assert any("nearer to the floor" in note.text.render() for note in check(rear, "impulse").notes)
