"""Forces in service: what is given is taken, and the cautious guess at the rest opens cracks the most."""

import pytest
from pytest import approx

from calc.core import Origin
from calc.member.service import needs_characteristic, service_forces, service_sheet
from calc.sp63.design import WEAKEST, Load


@pytest.mark.parametrize(
    ("N", "known", "cautious", "favourable"),
    [
        (-140, {}, (-140, 70, 28), (-100, 50, 20)),
        (-140, {"My": 60}, (-100, 60, 28), (-140, 60, 20)),
        (-140, {"Mz": 25}, (-100, 70, 25), (-140, 50, 25)),
        (140, {"My": 60}, (140, 60, 28), (100, 60, 20)),
        (-140, {"N": -120, "My": 60, "Mz": 25}, (-120, 60, 25), (-120, 60, 25)),
    ],
)
def test_the_two_guesses(N, known, cautious, favourable):
    load = Load("1", (), N, 70, 28, characteristic=known)
    assert service_forces(load) == approx(cautious)
    assert service_forces(load, favourable=True) == approx(favourable)


def test_a_force_that_does_not_act_needs_no_characteristic_value():
    known = Load("1", (), My=70, characteristic={"My": 60})
    assert not needs_characteristic([known])
    assert needs_characteristic([known, Load("2", (), N=-1, My=70, characteristic={"My": 60})])


def test_the_sheet_tells_a_guess_from_a_given_force():
    sheet = service_sheet(Load("1", (), -140, 70, characteristic={"My": 60}, located=False), (-100, 60, 0))
    assert [(step.symbol, step.origin) for step in sheet.steps] == [("N", Origin.DEFAULT), ("M_y", Origin.FORCES)]
    assert sheet.notes == [WEAKEST]
