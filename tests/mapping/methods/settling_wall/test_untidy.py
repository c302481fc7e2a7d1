"""A wall on a mountain river, drawn among a road, a stair and a bridge pier, with names that tell nothing."""

import re

import numpy as np
import pytest
import shapely
from pytest import approx

import ifcverdict
from samples.builder import Builder
from tests.calc.settling_wall.examples import check, step
from tests.mapping.methods.settling_wall.walls import (
    BLOCK,
    JOB,
    LOAD,
    WALL,
    add,
    add_blocks,
    checked,
    course,
    is_example_2,
    loft,
)


def chamfered(outline):
    return outline.buffer(-0.02, join_style="mitre").buffer(0.02, join_style="bevel")


def river_bank(grade=0.03, body="brep"):
    """The model, and the GlobalIds of its wall, blocks and counterweights."""
    model = Builder("bank", body=body)

    def raked(name, outline, start, end, ifc_class="IfcBuildingElementProxy", material="B25"):
        ends = (start, 0, grade * start), (end, 0, grade * end)
        return model.prism(ifc_class, outline, *ends, name=name, material=material)

    own = [raked("Элемент 1", chamfered(WALL), 0, 8, "IfcWall")]
    for x in range(0, 8, 2):
        own += [raked("М-1", chamfered(BLOCK), x, x + 1.98), raked("П-1", LOAD, x, x + 1.98)]
    raked("Дорога", shapely.box(6.6, 8.8, 14, 9), -5, 15, "IfcSlab")
    raked("Ограждение", shapely.box(6.8, 9, 6.85, 10.1), 0, 8, "IfcMember", "S245")
    raked("Лестница", shapely.Polygon([(-4, 0), (-3.5, 0), (11, 9), (10.5, 9)]), -3, -1.5, "IfcSlab")
    model.box("IfcColumn", (12, -3, -2), (13.5, -1, 9), name="Опора", material="B30")
    return model, own


@pytest.mark.parametrize("body", ["brep", "extrusion"])
def test_the_wall_is_hinted_at_and_init_selects_it(tmp_path, body):
    model, own = river_bank(body=body)
    path = model.write(tmp_path / "bank.ifc")
    assert any("[[settling_wall]]" in str(each) for each in ifcverdict.check(path).warnings)

    ifcverdict.init(path, tmp_path / "start")
    [written] = (tmp_path / "start").glob("*.toml")
    entry = written.read_text("utf-8").partition("# [[settling_wall]]")[2].partition("\n\n")[0]
    selectors = re.findall(r"^# ((?:select|wall|blocks|counterweights) = .*)", entry, re.MULTILINE)
    site = re.sub(r"(?m)^(wall|blocks|counterweights) = .*", "", JOB)
    [subject] = checked(
        tmp_path, model, site.replace("[[settling_wall]]", "\n".join(["[[settling_wall]]", *selectors]))
    )
    assert set(subject.guids) == set(own) and is_example_2(subject, 0.01)
    assert [each.id for each in subject.checks if each.status != "pass"] == ["settling_wall.overturning_F.settled"]


def test_a_refusal_gives_the_lines_that_settle_it(tmp_path):
    model, _ = river_bank()
    [refused] = checked(tmp_path, model)
    site = re.sub(r"(?m)^(wall|blocks|counterweights) = .*", "", JOB)
    [subject] = checked(
        tmp_path, model, site.replace("[[settling_wall]]", f"[[settling_wall]]\n{refused.checks[0].fix}")
    )
    assert refused.status == "not_checked" and is_example_2(subject, 0.01)


@pytest.mark.parametrize("grade", [0.004, -0.012, 0.06])
@pytest.mark.parametrize("blocks", ["turned", "sheared", "level"])
def test_the_grade_of_a_river(tmp_path, grade, blocks):
    model = Builder("wall")
    for name, start, end in [("Wall", 0, 6)] + [(n, x, x + 2) for x in (0, 2, 4) for n in ("Block", "Counterweight")]:
        if blocks == "turned":
            add(model, name, (start, 0, grade * start), (end, 0, grade * end))
        elif blocks == "sheared" or name == "Wall":
            loft(model, name, [lambda y, z, x=x: (x, y, z + grade * x) for x in (start, end)])
        else:
            level = grade * (start + 1)
            add(model, name, (start, 0, level), (end, 0, level))
    subjects = checked(tmp_path, model)
    assert [is_example_2(each, 0.02) for each in subjects] == [True] * len(subjects)
    assert "not_checked" not in {each.status for subject in subjects for each in subject.checks}


def test_chamfered_courses_are_one_block_whose_lowest_course_meets_the_ice(tmp_path):
    model = Builder("wall")
    add(model, "Wall", 0, 6)
    add_blocks(model, 3, names=["Counterweight"])
    for x in (0, 2, 4):
        for bottom, top in ((0, 3), (3, 6), (6, 9)):
            add(model, "Block", x, x + 2, chamfered(course(BLOCK, bottom, top)))
    [subject] = checked(tmp_path, model, JOB.replace("thickness_m = 0", "thickness_m = 1.2"))
    flooded = check(subject, "ice.submerged")
    assert is_example_2(subject)
    assert step(flooded, "G_e") == approx(course(BLOCK, 0, 3).area * 2 * 25e3, rel=0.005)
    assert (flooded.status, flooded.fix) == ("review", "ice.during_erection = false")


@pytest.mark.parametrize(("cover", "status"), [(0.06, "pass"), (0.005, "fail")])
def test_a_reinforced_wall_keeps_the_detailing_rules(tmp_path, cover, status):
    """Ø16 at 200 both ways under the back face. Table 10.1 of SP 63 asks for 20 mm at the least."""
    model = Builder("wall")
    guid = add(model, "Wall", 0, 4, ifc_class="IfcWall")
    add_blocks(model, 2)
    up, inward = np.array([0, 0.5, 0.75**0.5]), np.array([0, -(0.75**0.5), 0.5])
    foot = np.array([0, 1 / 0.75**0.5, 0]) + (cover + 0.008) * inward
    along = [[foot + s * up + (x, 0, 0) for x in (0.05, 3.95)] for s in np.arange(0.3, 10, 0.2)]
    upward = [[foot + 0.016 * inward + s * up + (x, 0, 0) for s in (0.2, 10.1)] for x in np.arange(0.1, 4, 0.2)]
    model.bars(along + upward, 0.016, material="A500")
    (tmp_path / "job.toml").write_text(JOB, "utf-8")
    subjects = ifcverdict.check(model.write(tmp_path / "wall.ifc"), tmp_path / "job.toml").subjects
    (own,) = [each for each in subjects if each.method == "rc"]
    assert own.guids == (guid,)
    assert all(check.detailing for check in own.checks)
    assert {check.status for check in own.checks if check.id == "rc.cover"} == {status}
    assert any(is_example_2(each) for each in subjects if each.method == "settling_wall")
