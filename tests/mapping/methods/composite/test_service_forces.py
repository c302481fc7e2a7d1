"""An encased column whose cracks depend on the compression in service."""

import numpy as np
import pytest
from pytest import approx

from calc.core import Status
from samples.builder import Builder, IShape, Rectangle
from tests.mapping.methods.composite.models import check, composite, named, steps

JOB = "[[member]]\neffective_length_factor = 0.7\ndeterminate = false\n"
HEADER = "Name,Case,N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN],Long share,My_n [kN*m]"
ROW = "C,1,-1500,670,0,0,0,0.95,582.6"


def column():
    model, ends = Builder("column"), ((0, 0, 0), (0, 0, 3))
    model.prism("IfcColumn", Rectangle(0.5, 0.6), *ends, name="C", material="B30")
    model.prism("IfcColumn", IShape(width=0.15, depth=0.194, web=0.006, flange=0.009), *ends, name="I", material="С255")
    for x in (-0.245, 0.245):
        model.bars([[(x, y, 0.02), (x, y, 2.98)] for y in (-0.195, 0, 0.195)], 0.028, material="A500")
    hoop = [(-0.268, -0.218), (0.268, -0.218), (0.268, 0.218), (-0.268, 0.218), (-0.268, -0.218)]
    model.bars([[(x, y, z) for x, y in hoop] for z in np.arange(0.05, 3, 0.2)], 0.008, material="A240")
    return model


def test_the_design_compression_cannot_close_the_cracks(tmp_path):
    found = composite(check(tmp_path, column(), JOB, [ROW], HEADER))
    cracks = named(found, "crack_long")
    assert (found.status, cracks.status, cracks.reason.code) == (Status.REVIEW, Status.REVIEW, "depends_on_default")
    assert steps(cracks, "N") == approx([-1500 / 1.4])


@pytest.mark.parametrize(("N_n", "status"), [(-1500 / 1.15, Status.FAIL), (-1500, Status.PASS)])
def test_the_characteristic_compression_decides(tmp_path, N_n, status):
    found = composite(check(tmp_path, column(), JOB, [f"{ROW},{N_n}"], HEADER + ",N_n [kN]"))
    assert found.status is named(found, "crack_long").status is status
