"""Each type of connector, worked by hand with Rb = 14.4 MPa, so that sqrt(10*Rb) = 12."""

import math

import pytest

from calc.composite import Block, Deck, Inclined, NailedAngle, Profile, Seat, Stud, resistance
from calc.core import CannotCheck

SOLID, SLOPE = Seat(14.4e6), math.asin(0.6)
ACROSS, ALONG = (Seat(14.4e6, deck=Deck(0.06, 0.09, across)) for across in (True, False))
BAR = math.pi * 1.6**2 / 4


@pytest.mark.parametrize(
    ("connector", "seat", "per_rib", "kN"),
    [
        (Profile(0.015, 0.006, 0.1), SOLID, 1, 0.55 * 1.8 * 10 * 12),
        (Stud(0.02, 0.07, 350e6), SOLID, 1, 0.24 * 7 * 2 * 12),
        (Stud(0.02, 0.084, 350e6), SOLID, 1, 0.24 * 8.4 * 2 * 12),
        (Stud(0.02, 0.1, 350e6), SOLID, 1, 4 * 12),
        (Stud(0.02, 0.1, 150e6), SOLID, 1, 0.063 * 4 * 150),
        (Inclined(0.016, 350e6, SLOPE), SOLID, 1, 35 * BAR * 0.8 + 2.56 * 12 * 0.6),
        (Inclined(0.016, 150e6, SLOPE), SOLID, 1, 15 * BAR * (0.8 + 0.48)),
        (Inclined(0.016, 350e6, SLOPE, math.pi / 3), SOLID, 1, 35 * BAR * 0.4 + 2.56 * 12 * 0.6),
        (Inclined(0.01, 240e6, SLOPE, width=0.04), SOLID, 1, 24 * 4 * 0.8 + 1 * 2 * 12 * 0.6),
        (Block(0.1, 0.05), SOLID, 1, 144),
        (Block(0.1, 0.05), Seat(14.4e6, rib_width=0.15), 1, 0.9 * 144),
        (Block(0.1, 0.05), Seat(14.4e6, rib_width=0.13), 1, 0.7 * 144),
        (NailedAngle(0.11, 30e3), SOLID, 1, 30),
        (NailedAngle(0.11, 30e3), ACROSS, 3, 0.66 * 1.25 / math.sqrt(2) * 30),
        (NailedAngle(0.11, 30e3, "along_rib"), ACROSS, 1, 0.89 * 30),
        (NailedAngle(0.11, 30e3), ALONG, 2, 0.6 * 1.25 * 30),
        (NailedAngle(0.2, 30e3), ACROSS, 2, 0.66 * 1.875 / math.sqrt(2) * 30),
        (Stud(0.02, 0.11, 350e6), ACROSS, 1, 0.7 * 1.25 * 48),
        (Stud(0.02, 0.11, 350e6), Seat(14.4e6, deck=ACROSS.deck, rib_factor=0.5), 1, 24),
    ],
)
def test_resistance(connector, seat, per_rib, kN):
    assert resistance(connector, seat, per_rib) == pytest.approx(kN * 1e3)


@pytest.mark.parametrize(
    ("connector", "seat", "code"),
    [
        (Stud(0.02, 0.05, 350e6), SOLID, "stud_out_of_range"),
        (Inclined(0.006, 240e6, SLOPE, width=0.04), SOLID, "strip_out_of_range"),
        (Stud(0.016, 0.06, 350e6), ACROSS, "connector_below_deck"),
        (Block(0.1, 0.1), ACROSS, "connector_on_deck"),
    ],
)
def test_what_the_formulas_do_not_cover_is_refused(connector, seat, code):
    with pytest.raises(CannotCheck) as caught:
        resistance(connector, seat)
    assert caught.value.reason.code == f"composite_{code}"


def test_just_beyond_each_threshold():
    assert resistance(Stud(0.02, 0.0502, 350e6), SOLID) == pytest.approx(0.24 * 5.02 * 2 * 12e3)
    assert resistance(Stud(0.02, 0.0842, 350e6), SOLID) == pytest.approx(48e3)
    assert resistance(Block(0.1, 0.05), Seat(14.4e6, rib_width=0.151)) == pytest.approx(144e3)
    assert resistance(Block(0.1, 0.05), Seat(14.4e6, rib_width=0.131)) == pytest.approx(0.9 * 144e3)


def test_the_range_of_a_strip():
    def strip(t, b):
        return resistance(Inclined(t / 1e3, 240e6, 0.0, width=b / 1e3), SOLID)

    assert [strip(8, 20), strip(20, 80)] == pytest.approx([240 * 160, 240 * 1600])
    for t, b in [(7.9, 40), (20.1, 40), (10, 19.9), (10, 80.1)]:
        with pytest.raises(CannotCheck):
            strip(t, b)
