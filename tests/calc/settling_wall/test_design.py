"""The factors of 3.3 to 3.5 and 3.21 as the document gives them, and both sides of each limit on the input."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from calc.core import CannotCheck, Origin, Sheet
from calc.core.units import deg
from calc.settling_wall import Ground, Readings, Soil, UnitWeights
from calc.settling_wall.design import design_values
from tests.calc.settling_wall.examples import EXAMPLE_2, LAYOUT, site

HOLLOW_WALL = replace(EXAMPLE_2, wall=replace(EXAMPLE_2.wall, solid=0.6, hollow=0.4))


def design(**changes):
    return design_values(Sheet(), HOLLOW_WALL, site(**changes), LAYOUT)


def soil(gamma=18e3, phi=30 * deg, gamma_submerged=11e3, **others):
    return {"soil": Soil(gamma, phi, gamma_submerged, **others)}


@pytest.mark.parametrize(
    ("name", "cases"),
    [
        ("K_n", [({"structure_class": name}, K) for name, K in {"I": 1.25, "II": 1.2, "III": 1.15, "IV": 1.1}.items()]),
        ("K_c", [({"seismic_intensity": i}, K) for i, K in {None: 0, 6: 0, 7: 0.025, 8: 0.05, 9: 0.1}.items()]),
        ("seismic_cases", [({"seismic_intensity": 6}, (False,)), ({"seismic_intensity": 7}, (False, True))]),
        (
            "m",
            [({}, 1.0), ({"river": {"slip_on_rock": True}}, 0.95), ({"readings": Readings(working_factor=0.9)}, 0.9)],
        ),
        ("earth_factor", [(soil(), 1.2), (soil(design_values=True), 1.0)]),
        ("delta", [(soil(phi=36 * deg), 18 * deg)]),
        ("drop", [({}, 0.5), ({"river": {"drop": 0.25}}, 0.25)]),
        ("ground", [({}, 9.0), ({"ground": Ground(8.5)}, 8.5), ({"ground": Ground(9.005)}, 9.0)]),
        ("weights", [({}, {"block": 25e3, "wall": 25e3, "counterweight": 25e3, "fill": 0})]),
    ],
)
def test_factors_and_defaults(name, cases):
    for changes, expected in cases:
        assert getattr(design(**changes), name) == approx(expected)


@pytest.mark.parametrize(
    ("changes", "inside", "outside"),
    [
        (lambda x: soil(x, gamma_submerged=x / 2), (5e3, 30e3), (4.9e3, 30.1e3)),
        (lambda x: soil(gamma_submerged=x), (6e3, 18e3), (5.9e3, 18.1e3)),
        (lambda x: soil(phi=x * deg), (5, 50), (4.9, 50.1)),
        (lambda x: soil(delta=x * deg), (0, 30), (-0.1, 30.1)),
        (lambda x: {"river": {"bed_friction": x * deg}}, (5, 50), (4.9, 50.1)),
        (lambda x: {"high_water": x}, (-1000, 9.0), (-1001, 9.01)),
        (lambda x: {"river": {"drop": x}}, (0,), (-0.01,)),
        (lambda x: {"unit_weights": UnitWeights(block=x)}, (10e3, 80e3), (9.9e3, 80.1e3)),
        (lambda x: {"unit_weights": UnitWeights(fill=x)}, (0, 30e3), (-1, 30.1e3)),
        (lambda x: {"seismic_intensity": x}, (0, 9), (-1, 10)),
        (lambda x: {"ground": Ground(x)}, (8.0, 9.009), (7.99, 9.011)),
        (lambda x: {"ground": Ground(slope=x * deg), "high_water": 5.0}, (-30, 30), (-30.1, 30.1)),
        (lambda x: {"ground": Ground(line=((2, 1), (3, 1 + math.tan(x * deg))))}, (-29.9, 29.9), (-30.1, 30.1)),
        (lambda x: {"ground": Ground(line=((4, x), (9, 0)))}, (-1.0,), (-1.01,)),
    ],
)
def test_range_of_the_input(changes, inside, outside):
    for value in inside:
        assert design(**changes(value)).K_n == 1.2
    for value in outside:
        with pytest.raises(CannotCheck):
            design(**changes(value))


def test_a_block_of_another_material_needs_its_unit_weight():
    layout = replace(LAYOUT, concrete=(("block", False),))
    with pytest.raises(CannotCheck, match="unit weight"):
        design_values(Sheet(), EXAMPLE_2, site(), layout)
    sheet = Sheet()
    design_values(sheet, EXAMPLE_2, site(unit_weights=UnitWeights(block=22e3)), layout)
    assert [(step.value, step.origin) for step in sheet.steps if step.symbol == "gamma_block"] == [(22e3, Origin.JOB)]
