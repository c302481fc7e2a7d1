"""Encased beams and columns, found in a model by their geometry."""

import numpy as np
import pytest
import shapely
from pytest import approx

from calc.core import Status
from samples.builder import Builder, IShape, Pipe, Rectangle
from tests.mapping.methods.composite.models import (
    CORE,
    EXAMPLE_1,
    HEADER,
    cage,
    check,
    composite,
    encased_beam,
    named,
    reasons,
    steps,
)

MIDDLE = ["B,1,3,0,196.2,0,0,0"]
TURNED = np.array([[0.8, -0.6, 0, 3000], [0.6, 0.8, 0, -2000], [0, 0, 1, 50], [0, 0, 0, 1]])
COLUMN_CORE = IShape(width=0.37, depth=0.438, web=0.025, flange=0.04)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"cut": True},
        {"cut": True, "body": "mesh", "unit": "m", "transform": TURNED},
        {"body": "brep", "schema": "IFC2X3", "bars": "mapped", "transform": TURNED},
    ],
)
def test_example_1_however_it_is_modelled(tmp_path, options):
    results = check(tmp_path, encased_beam(**options), EXAMPLE_1, MIDDLE)
    (beam,) = results.subjects
    assert (beam.method, beam.status, len(beam.guids)) == ("composite", Status.PASS, 2)
    assert (beam.values["My_ult_kNm"], beam.values["My_plastic_kNm"]) == approx((218.5, 220.1), rel=0.001)
    assert beam.values["load_factor"] == approx(218.5 / 196.2, rel=0.001)


def test_table_strengths_follow_grade_and_thickness(tmp_path):
    beam = composite(check(tmp_path, encased_beam(), "[[composite]]\nRy_MPa = 235"))
    assert beam.values["My_plastic_kNm"] == approx(219.7, rel=0.001)  # Rsc = 400
    inputs = {step.symbol: step for step in composite(check(tmp_path, encased_beam())).calculation.inputs}
    assert (inputs["R_y"].value, inputs["R_y"].origin) == (240e6, "table")


def test_with_no_forces_there_are_capacities_and_no_pass(tmp_path):
    beam = composite(check(tmp_path, encased_beam()))
    assert beam.status is named(beam, "strength").status is Status.NOT_CHECKED
    assert beam.values["My_ult_kNm"] > 0 and named(beam, "core_cover").status is Status.PASS
    assert len(beam.calculation.figures()) == 5


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"shift": (0, 0.07)}, "composite_core_sticks_out"),
        ({"shift": (0.08, 0)}, "composite_core_sticks_out"),
        ({"shift": (0, 0.05)}, "composite_core_sticks_out"),
        ({"ends": (0, 6.6)}, "composite_core_runs_on"),
        ({"ends": (0, 3.5)}, "composite_core_part_length"),
        ({"steel": None}, "grade_no_material"),
        ({"steel": "Steel"}, "grade_missing"),
        ({"core": Pipe(0.12, 0.008)}, "composite_not_an_i"),
        ({"core": Pipe(0.12, 0.008), "steel": None}, "composite_not_an_i"),
        ({"ties": False}, "rc_no_stirrups"),
        ({"bars": False}, "composite_bond_without_cage"),
    ],
)
def test_what_the_guide_does_not_cover_gets_a_reason_and_no_pass(tmp_path, options, code):
    (beam,) = check(tmp_path, encased_beam(**options), forces=["B,1,3,0,20,0,0,0"]).subjects
    assert beam.method == "composite" and beam.status is not Status.PASS
    assert code in reasons(beam)


def test_a_core_in_a_duct_does_not_act_with_the_concrete(tmp_path):
    model = Builder("duct")
    hollow = Rectangle(0.25, 0.405).polygon - CORE.polygon.envelope
    model.prism("IfcBeam", hollow, (0, 0, 0), (6, 0, 0), name="B", material="B30")
    model.prism("IfcBeam", CORE, (0, 0, 0), (6, 0, 0), material="С255")
    assert reasons(composite(check(tmp_path, model, forces=MIDDLE))) & {"composite_core_in_void"}


def test_a_core_welded_from_three_plates(tmp_path):
    model = Builder("welded")
    model.prism("IfcBeam", Rectangle(0.25, 0.405), (0, 0, 0), (6, 0, 0), name="B", material="B30")
    for y, z0, z1 in ((0.0755, -0.1525, -0.141), (0.004, -0.141, 0.141), (0.0755, 0.141, 0.1525)):
        model.box("IfcPlate", (0, -y, z0), (6, y, z1), material="С255")
    cage(model)
    (beam,) = check(tmp_path, model, EXAMPLE_1, MIDDLE).subjects
    assert (len(beam.guids), beam.values["My_ult_kNm"]) == (4, approx(218.5, rel=0.001))


def test_a_steel_column_in_a_wall_keeps_the_wall_from_passing(tmp_path):
    model = Builder("wall")
    wall = model.box("IfcWall", (0, -0.2, 0), (5, 0.2, 3), material="B30")
    core = model.prism("IfcColumn", CORE, (1, 0, 0), (1, 0, 3), material="С255")
    found = composite(check(tmp_path, model))
    assert (found.status, set(found.guids)) == (Status.NOT_CHECKED, {wall, core})


def test_a_short_stub_leaves_reinforced_concrete_with_a_warning(tmp_path):
    results = check(tmp_path, encased_beam(ends=(0, 0.8)))
    assert {each.method for each in results.subjects} == {"rc"}
    assert "too short" in str(results.warnings[0])


def tee(separate):
    model = Builder("tee")
    flange = shapely.box(-0.6, 0.1525, 0.6, 0.2025)
    rib = shapely.box(-0.125, -0.2025, 0.125, 0.1525)
    model.prism("IfcBeam", rib if separate else rib | flange, (0, 0, 0), (6, 0, 0), name="B", material="B25")
    if separate:
        model.box("IfcSlab", (0, -2, 0.1525), (6, 2, 0.2025), name="S", material="B25")
    model.prism("IfcBeam", CORE, (0, 0, 0), (6, 0, 0), material="С255")
    cage(model, bottom=0.02, top=(0.01131, 0.1775))
    return model


@pytest.mark.parametrize("separate", [False, True])
def test_example_2_as_a_tee_or_with_its_slab(tmp_path, separate):
    assert composite(check(tmp_path, tee(separate), EXAMPLE_1)).values["slab_width_mm"] == approx(250 + 12 * 50)
    beam = composite(check(tmp_path, tee(separate), EXAMPLE_1 + "slab_width_m = 0.3"))
    assert (beam.values["My_ult_kNm"], beam.values["My_plastic_kNm"]) == approx((272.5, 275.1), rel=0.002)
    assert len(beam.guids) == 2 + separate


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        (["I,1,3,0,196.2,0,0,0"], None),
        (["I,1,3,0,196.2,0,0,0", *MIDDLE], None),
        (["I,1,3,0,120,0,0,0", "B,1,3,0,76.2,0,0,0"], "composite_forces_twice"),
    ],
)
def test_forces_may_name_the_steel_or_the_concrete(tmp_path, rows, code):
    (beam,) = check(tmp_path, encased_beam(), EXAMPLE_1, rows).subjects
    assert reasons(beam) == ({code} if code else set())
    assert code or beam.values["load_factor"] == approx(218.5 / 196.2, rel=0.001)


@pytest.mark.parametrize(
    ("header", "row", "code"),
    [
        ("Name,Case,My [kN*m]", "B,1,100", "rc_forces_absent"),
        (HEADER + ",T [kN*m]", "B,1,3,0,100,0,0,0,5", "rc_torque_not_covered"),
    ],
)
def test_an_absent_force_or_a_torque_gives_no_pass(tmp_path, header, row, code):
    beam = composite(check(tmp_path, encased_beam(), forces=[row], header=header))
    assert (beam.status, named(beam, "strength").status) == (Status.NOT_CHECKED, Status.PASS)
    assert code in reasons(beam)


@pytest.mark.parametrize(("T", "status"), [(1.7, Status.PASS), (1.8, Status.NOT_CHECKED)])
def test_a_negligible_torque_does_not_stop_a_pass(tmp_path, T, status):
    """A quarter of 1.15 MPa on 250**2*405/(3 + 1.8*250/405) is 1.77 kN*m."""
    beam = composite(check(tmp_path, encased_beam(), forces=[f"B,1,3,0,100,0,0,0,{T}"], header=HEADER + ",T [kN*m]"))
    assert beam.status is named(beam, "torsion").status is status


def test_an_entry_that_finds_nothing_says_so(tmp_path):
    results = check(tmp_path, encased_beam(), '[[composite]]\nname = "lost"\nselect = "IfcColumn"')
    assert reasons(composite(results, "lost")) == {"composite_not_found"}


def storeys(up):
    """One core through two storeys and the slab between them."""
    model = Builder("storeys")
    model.prism("IfcColumn", COLUMN_CORE, (0, 0, 0), (0, 0, 6.2), up, name="I", material="С345")
    model.box("IfcSlab", (-2, -2, 3), (2, 2, 3.2), name="S", material="B30")
    for name, z in (("C1", 0), ("C2", 3.2)):
        model.prism("IfcColumn", Rectangle(0.7, 0.7), (0, 0, z), (0, 0, z + 3), name=name, material="B30")
    model.bars(
        [[(x, y, 0), (x, y, 6.2)] for x in (-0.29, 0, 0.29) for y in (-0.29, 0, 0.29) if x or y], 0.04, material="A500"
    )
    hoop = 0.315 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
    model.bars([[(x, y, z) for x, y in hoop] for z in np.arange(0.1, 6.2, 0.3)], 0.01, material="A240")
    return model


@pytest.mark.parametrize("up", [(1, 0, 0), (0, 1, 0)])
def test_a_core_through_two_storeys_and_z_along_its_web(tmp_path, up):
    job = "[[member]]\neffective_length_factor = 0.7\ndeterminate = false\nanchored_ends = true\ngamma_b3 = 1.0\n"
    rows = ["I,1,1.5,-7700,490.5,196.2,0,0,1", "I,1,4.7,-3850,245.25,98.1,0,0,1"]
    results = check(tmp_path, storeys(up), job + "[[composite]]\nRy_MPa = 310", rows, HEADER + ",Long share")
    lower, upper = composite(results, "C1"), composite(results, "C2")
    assert lower.status is upper.status is Status.PASS
    assert (lower.values["load_factor"], upper.values["load_factor"]) == approx((2.27, 4.54), rel=0.02)
    assert lower.values["N_ult_hand_kN"] == approx(8615, rel=0.01)


def test_studs_on_the_web_introduce_a_load_and_bolts_do_not(tmp_path):
    model = storeys((1, 0, 0))
    for z in (2.3, 2.5, 2.7):
        for side in (-1, 1):
            model.fastener((0, side * 0.0125, z), (0, side * 0.1125, z), 0.02)
        model.fastener((0.1, -0.04, z), (0.1, 0.04, z), 0.02)
    job = '[[composite]]\nselect = "Name=C1"\ngamma_b3 = 1.0\nintroduced_kN = 1500\nintroduced_into = "steel"\n'
    found = named(composite(check(tmp_path, model, job), "C1"), "load_introduction")
    stud, perimeter = 4 * 170**0.5, 2 * (438 + 2 * 370 - 25)
    assert steps(found, "P_sum") == approx([6 * stud])
    assert not steps(found, "P_f")  # the flanges are 358 mm apart, too far for friction on single studs
    assert steps(found, "V_rd") == approx([0.3 * perimeter + 6 * stud], rel=1e-4)
    steel, bars = 38_550, 8 * 1256.64
    assert steps(found, "V") == approx(
        [1500 * (1 - 300 * steel / (300 * steel + 400 * bars + 17 * (490e3 - steel - bars)))], rel=1e-4
    )


@pytest.mark.parametrize(("welded", "status"), [(None, "review"), ("true", "pass"), ("false", "fail")])
def test_bars_that_butt_are_tried_as_welded(tmp_path, welded, status):
    """Example 1 carries 196 kN*m with 2Ø10 below. 2Ø25 add about 0.35 MN on a lever of 0.25 m."""
    model = encased_beam(bars=False)
    for ends in ((0.02, 2.999), (3.001, 5.98)):
        model.bars([[(x, y, -0.1675) for x in ends] for y in (-0.09, 0.09)], 0.025, material="A500")
    model.bars([[(x, y, 0.1725) for x in (0.02, 5.98)] for y in (-0.095, 0.095)], 0.01, material="A500")
    job = EXAMPLE_1 + (f"welded_butts = {welded}" if welded else "")
    assert named(composite(check(tmp_path, model, job, ["B,1,3,0,215,0,0,0"])), "strength").status == status
