"""Pads, rafts and caps from IFC, 500 thick with h0 = 440. Figures are worked by hand."""

import pytest
import shapely

from calc.core import Status
from tests.mapping.methods.composite.authored import Authored
from tests.mapping.methods.rc.punching.floors import column, mat, plate, punching, row, run

F_B = 1.15 * 3360 * 440 / 1000  # kN, round a column of 400


def footing(half, top=0, foot=0, ifc_class="IfcFooting"):
    model, plan = Authored(), shapely.box(-half, -half, half, half)
    plate(model, plan, -500, top, ifc_class)
    mat(model, plan, -446, 1)
    column(model, "C1", foot, 3000)
    return model


@pytest.mark.parametrize("ifc_class", ["IfcFooting", "IfcSlab"])
def test_a_pad_deducts_the_soil_under_the_pyramid(tmp_path, ifc_class):
    model = footing(1500, ifc_class=ifc_class)
    plate(model, shapely.box(-1600, -1600, 1600, 1600), -600, -500, name="blinding")
    check = punching(run(tmp_path, model, row("C1", 2200, 0)))
    assert check.status is Status.FAIL
    assert check.utilisation == pytest.approx(2200 * (1 - 1.28**2 / 9) / F_B)


def test_a_stepped_pad_is_punched_round_its_step(tmp_path):
    """The step is 900 square, so u = 5360 and the base is 1780 square."""
    model = footing(1500, foot=600)
    plate(model, shapely.box(-450, -450, 450, 450), 0, 600, "IfcFooting", "step")
    check = punching(run(tmp_path, model, row("C1", 2200, 0)))
    assert check.utilisation == pytest.approx(2200e3 * (1 - 1.78**2 / 9) / (1.15 * 5360 * 440))


def test_a_pad_within_the_pyramid_carries_no_force(tmp_path):
    check = punching(run(tmp_path, footing(600), row("C1", 2200, 0)))
    assert check.status is Status.PASS and check.utilisation == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("job", "status", "F"), [("", Status.REVIEW, 1800), ("soil_pressure_kPa = 100", Status.PASS, 1800 - 163.84)]
)
def test_a_raft_needs_its_soil_pressure(tmp_path, job, status, F):
    model = footing(4000)
    column(model, "C2", 0, 3000, at=(2000, 2000))
    check = punching(run(tmp_path, model, row("C1", 1800, 0), row("C2", 900, 0), job=f"[[member]]\n{job}"))
    assert check.status is status and check.utilisation == pytest.approx(F / F_B)


def cap(head):
    model = footing(1300)
    for number, at in enumerate([(-1000, -1000), (1000, -1000), (1000, 1000), (-1000, 1000)]):
        column(model, f"P{number}", -5000, head, at, 300, "IfcPile")
    return model


def test_a_column_on_a_cap_has_no_relief(tmp_path):
    assert punching(run(tmp_path, cap(-500), row("C1", 1500, 0))).utilisation == pytest.approx(1500 / F_B)


@pytest.mark.parametrize(("head", "h_0"), [(-500, 440), (-400, 400)])
def test_a_corner_pile(tmp_path, head, h_0):
    """The contour runs to both edges, and the pile's offset from its centroid gives the full share of moments."""
    check = punching(run(tmp_path, cap(head), row("P0", 400)))
    assert check.utilisation == pytest.approx(1.5 * 400e3 / (1.15 * (900 + h_0) * h_0))


def test_a_floor_that_lies_on_a_pad_is_not_punched(tmp_path):
    model, plan = footing(1500, foot=150), shapely.box(-4000, -4000, 4000, 4000)
    plate(model, plan, 0, 150, name="floor")
    mat(model, plan, 40, 1)
    assert punching(run(tmp_path, model, row("C1", 2200, 0), name="floor")).status is Status.NOT_APPLICABLE
