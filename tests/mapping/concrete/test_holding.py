"""Restraints in a whole run. The control is always the same member with its effective length typed in the job."""

import numpy as np
import pytest

import ifcverdict
from geometry.solids.frame import Frame
from samples.builder import Builder
from samples.rc_frame.cages import mat, spaced, stirrups, straight

HEADER = "Name,Case,x [m],N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN]\n"
PLATE_HEADER = "Name,x [m],y [m],Nx [kN/m],Ny [kN/m],Mx [kN*m/m],My [kN*m/m],Mxy [kN*m/m],Qx [kN/m],Qy [kN/m]\n"
FACTOR = {"effective_length_factor": 1.0}


def column(folder, floors, height=9.0, core=False):
    """`floors` gives the material of each by its top level."""
    model = Builder("test")
    model.box("IfcColumn", (-0.15, -0.15, 0), (0.15, 0.15, height), name="C", material="B25")
    frame, corners = Frame.along((0, 0, 0), (0, 0, 1), (1, 0, 0)), [(y, z) for y in (-0.1, 0.1) for z in (-0.1, 0.1)]
    straight(model, frame, (0.03, height - 0.03), corners, 0.02, "main")
    stirrups(model, frame, spaced(0.05, height - 0.05, 0.2), 0.115, 0.115, 0.008, "ties")
    if core:
        for low, high in (
            ((-0.06, -0.06), (0.06, -0.05)),
            ((-0.004, -0.05), (0.004, 0.05)),
            ((-0.06, 0.05), (0.06, 0.06)),
        ):
            model.box("IfcColumn", (*low, 0), (*high, height), name="core", material="C255")
    for top, material in floors.items():
        model.box("IfcSlab", (-2, -2, top - 0.2), (2, 2, top), name=f"S{top}", material=material)
    return model.write(folder / "column.ifc")


def run(path, rows, keys, header=HEADER, name="C"):
    path.with_suffix(".csv").write_text(header + rows, encoding="utf-8")
    job = {"member": [{"select": f"Name={name}", "determinate": False, "long_share": 0.0, **keys}]}
    results = ifcverdict.check(path, job, path.with_suffix(".csv"))
    (subject,) = [each for each in results.subjects if each.name == name]
    return results, subject.calculation


def check_of(calculation, ending=".strength"):
    return next(check for check in calculation.checks if check.id.endswith(ending))


def usage(path, rows, keys, ending=".strength", **more):
    return check_of(run(path, rows, keys, **more)[1], ending).utilisation


@pytest.mark.parametrize("core", [False, True])
@pytest.mark.parametrize(("x", "length"), [(2.5, 5.0), (5.0, 5.0), (6.5, 3.0), ("", 5.0)])
def test_a_row_meets_the_length_of_its_own_storey(tmp_path, x, length, core):
    path = column(tmp_path, {5: "B25", 8: "B25", 11: "B25"}, height=11, core=core)
    rows = f"C,1,{x},-700,20,0,0,0"
    for ending in (".strength", ".axial") if core else (".strength",):
        found = usage(path, rows, FACTOR, ending)
        assert found == pytest.approx(usage(path, rows, {"effective_length_m": length}, ending))
        assert found != pytest.approx(usage(path, rows, {"effective_length_m": 4.0}, ending))


def test_the_report_and_a_warning_give_both_lengths(tmp_path):
    results, calculation = run(column(tmp_path, {3: "B25", 6: "B25", 9: "B25"}), "C,1,4,-700,20,0,0,0", FACTOR)
    stated = {step.title.en: step.result("ru") for step in calculation.inputs}
    assert stated["Lengths between restraints"] == "3 м; 3 м; 3 м"
    (warning,) = [str(each) for each in results.warnings if each.code == "factor_on_other_length"]
    assert "3 m" in warning
    assert "9 m" in warning


def test_a_column_of_one_storey_gets_no_warning(tmp_path):
    results, _ = run(column(tmp_path, {3: "B25"}, height=3), "C,1,1.5,-700,20,0,0,0", FACTOR)
    assert not [each for each in results.warnings if each.code == "factor_on_other_length"]


@pytest.mark.parametrize(("material", "status"), [("B25", "pass"), ("Undefined", "review"), ("Screed", "fail")])
def test_only_a_sure_restraint_gives_a_pass(tmp_path, material, status):
    path = column(tmp_path, {3: material, 6: material, 9: "B25"})
    check = check_of(run(path, "C,1,4,-900,20,0,0,0", FACTOR)[1])
    assert check.status == status
    if status == "review":
        assert "restraints_y_m = [0.0, 3.0, 6.0, 9.0]" in check.fix
        assert check_of(run(path, "C,1,4,-900,20,0,0,0", FACTOR | {"restraints_m": [3, 6, 9]})[1]).status == "pass"


def test_a_free_top_is_a_cantilever(tmp_path):
    path, rows = column(tmp_path, {3: "B25"}, height=6), "C,1,4,-500,20,0,0,0"
    assert usage(path, rows, FACTOR) == pytest.approx(usage(path, rows, {"effective_length_m": 6.0}))


def test_the_job_can_remove_restraints_and_is_told_of_one_off_the_member(tmp_path):
    path = column(tmp_path, {3: "B25", 6: "B25", 9: "B25"})
    results, calculation = run(path, "C,1,4,-900,20,0,0,0", FACTOR | {"restraints_m": [9, 12]})
    assert check_of(calculation).status == "fail"
    assert ["12 m" in str(each) for each in results.warnings if each.code == "stated_place_off_member"] == [True]


def test_places_follow_an_axis_that_the_job_reverses(tmp_path):
    path, keys = column(tmp_path, {5: "B25", 8: "B25"}, height=8), {"x_axis": [0, 0, -1]}
    rows = "C,1,1.5,-700,20,0,0,0"
    assert usage(path, rows, FACTOR | keys) == pytest.approx(usage(path, rows, {"effective_length_m": 3.0} | keys))


def test_a_wall_through_two_floors(tmp_path):
    model = Builder("test")
    model.box("IfcWall", (0, -0.1, 0), (3, 0.1, 7), name="W", material="B25")
    frame = Frame(np.zeros(3), np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]]))
    for z in (-0.065, 0.065):
        mat(model, frame, (3, 7), z, 0.012, 0.2, "mat")
    for top in (4, 7):
        model.box("IfcSlab", (0, 0.1, top - 0.2), (3, 4, top), name="S", material="B25")
    path = model.write(tmp_path / "wall.ifc")
    more = {"ending": "strength_y", "header": PLATE_HEADER, "name": "W"}
    for y, length in ((2, 4.0), (5.5, 3.0)):
        rows = f"W,1.5,{y},0,-1000,0,10,0,0,0"
        assert usage(path, rows, FACTOR, **more) == pytest.approx(
            usage(path, rows, {"effective_length_m": length}, **more)
        )


def test_a_girder_ends_a_composite_span(shared):
    """The figures are those that come with the case."""
    case = shared / "cases" / "structure" / "on-girders.ifc"
    results = ifcverdict.check(case, None, case.with_suffix(".csv"))
    (joist,) = [each for each in results.subjects if each.name == "J1"]
    values = {each.name: each.si for each in joist.calculation.results}
    assert values["slab_width"] == pytest.approx(1.75)
    assert values["My_ult_hogging"] == pytest.approx(463e3, abs=500)
    assert joist.status == "fail"
