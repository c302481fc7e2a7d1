"""A chamber as one room of a building: with a yard, under a hall's walls, with finishes, a door and neighbours."""

import re

import pytest
from pytest import approx
from shapely import box

import ifcverdict
from samples.builder import Builder
from tests.mapping.methods.chamber.models import CONCRETE, SITE, Box, checked, entry, open_checks, run
from tests.mapping.methods.chamber.test_recognition import LEFT, REAR, RIGHT, assert_as_built, bare_walls, turned, yard


def open_yard(c):
    for y in (-c.h, c.B):
        c.box("IfcWall", (c.L, y, 0), (c.L + 3, y + c.h, c.H), "yard")


def closed_yard(c):
    yard(c, c.h, c.H)


def gable(c):
    """One side wall is the end wall of the hall: it runs on past the window, and rises above the chamber."""
    c.box("IfcWall", (c.L, -c.h, 0), (c.L + 9, 0, 8), "gable")
    c.box("IfcWall", (-c.h, -c.h, c.H + (0 if c.open_roof else c.h)), (c.L, 0, 8), "gable")


def facade(c):
    """The window is an opening in the building's outer wall."""
    c.box("IfcWall", (c.L - c.h, -9, 0), (c.L, -1.5 * c.h, 8), "facade")
    c.box("IfcWall", (c.L - c.h, c.B + 1.5 * c.h, 0), (c.L, 9, 8), "facade")
    c.box("IfcWall", (c.L - c.h, -1.5 * c.h, c.H + 1.5 * c.h), (c.L, c.B + 1.5 * c.h, 8), "facade")


def hall_on_the_rear_wall(c):
    c.box("IfcWall", (-c.h, -6, c.H + (0 if c.open_roof else c.h)), (0, 9, 8), "hall wall")
    c.box("IfcSlab", (-12, -6, 8), (c.L, 9, 8.2), "hall roof")


def hall_on_every_wall(c):
    outline = box(-c.h, -c.h, c.L, c.B + c.h).difference(box(0, 0, c.L + 1, c.B))
    c.plan("IfcWall", outline, c.H + (0 if c.open_roof else c.h), 7, "hall wall")


def finishes(c):
    c.box("IfcSlab", (0, 0, 0), (c.L, c.B, 0.06), "insulation", "Пенополистирол")
    c.box("IfcSlab", (0, 0, 0.06), (c.L, c.B, 0.16), "floor finish")
    c.box("IfcWall", (0, 0, 0.16), (0.08, c.B, c.H - c.b), "lining")


def leaf(c, material="Default"):
    start, end, sill, head = c.door
    c.box("IfcBuildingElementProxy", (start, c.B, sill), (end, c.B + 0.12, head), "door", material)


@pytest.mark.parametrize("open_roof", [True, False], ids=["two vents", "one vent"])
@pytest.mark.parametrize("around", [open_yard, closed_yard, gable, facade, hall_on_the_rear_wall, hall_on_every_wall])
def test_the_room_ends_at_its_roof_and_beams(tmp_path, around, open_roof):
    chamber = Box(open_roof=open_roof, bars=None)
    model = chamber.build()
    around(chamber)
    subjects = checked(tmp_path, chamber, model=model)
    assert [subjects[""].values[key] for key in ("L_m", "B_m", "H_m")] == approx([chamber.L, chamber.B, chamber.H])
    assert set(subjects) - {""} == set(chamber.panels()) - {"floor"}
    assert not any("fail" in {check.status for check in each.checks} for each in subjects.values())


def test_walls_that_are_one_element_with_the_yard_and_the_hall(tmp_path):
    chamber = Box(bars=None)
    chamber._walls = lambda: chamber.plan("IfcWall", box(-0.4, -0.4, 7.4, 4) - box(0, 0, 7, 3.6), 0, 6, "walls")
    subjects = checked(tmp_path, chamber, model=chamber.build())
    assert [subjects[""].values[key] for key in ("L_m", "B_m", "H_m")] == approx([4, 3.6, 4.2])


def test_pilasters_do_not_shorten_a_room(tmp_path):
    chamber = Box(bars=None)
    model = chamber.build()
    for y in (-0.8, 4.0):
        chamber.box("IfcColumn", (2.4, y, 0), (2.8, y + 0.4, chamber.H), "pilaster")
    assert checked(tmp_path, chamber, model=model)[""].values["L_m"] == 4


@pytest.mark.parametrize("select", ["", 'select = "IfcWall, IfcSlab, Name=/K-1.*/"'])
def test_a_sill_takes_its_area_from_the_vent(tmp_path, select):
    chamber = Box(open_roof=False, beams="flush", bars=None)
    model = chamber.build()
    model.box("IfcWall", (3.7, 0, 0), (4, 3.6, 0.6), name="Sill", material=CONCRETE)
    whole = checked(tmp_path, chamber, SITE + select, model)[""]
    [share] = (check for check in whole.checks if check.id == "chamber.vent_share")
    assert share.comparison.value.si == approx(3.6 * 3.6 / (2 * (4 * 3.6 + 3.6 * 4.2 + 4 * 4.2)))
    assert share.status == "fail"


@pytest.mark.parametrize(("hall", "status"), [(False, "pass"), (True, "review")])
def test_a_row_of_chambers_may_share_its_own_roof(tmp_path, hall, status):
    model = Builder("row")
    row = [Box(open_roof=False, bars=None, beams="hidden", at=(0, 4 * n, 0), name=f"K-{n}") for n in range(3)]
    for chamber in row:
        chamber.build(model)
    if hall:
        model.box("IfcSlab", (-0.4, 12, 4.2), (4, 20, 4.6), name="Hall roof", material=CONCRETE)
    [separate] = (each for each in checked(tmp_path, row[0], model=model)[""].checks if "roof_separate" in each.id)
    assert separate.status == status


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    """A turned workshop with one chamber in it, and the job that `init` writes for it, its entry uncommented."""
    folder = tmp_path_factory.mktemp("plant")
    chamber = Box(open_roof=False, door=(1.0, 2.0, 0, 2.1))
    model = chamber.build(transform=turned(31, (410, -80, 150)))
    for around in (closed_yard, gable, finishes, leaf):
        around(chamber)
    chamber.box("IfcWall", (-0.4, 4, 0), (0, 12, 4.2), "hall wall")
    path = model.write(folder / "plant.ifc")
    ifcverdict.init(path, folder)
    [job] = folder.glob("*.toml")
    lines = job.read_text("utf-8").partition("# [[chamber]]")[2].partition("\n\n")[0]
    job.write_text("[[chamber]]" + re.sub(r"(?m)^# ", "", lines), "utf-8")
    return chamber, ifcverdict.check(path), ifcverdict.check(path, job)


def test_a_chamber_is_hinted_at_and_the_entry_of_init_checks_it(plant):
    chamber, without_job, results = plant
    [hint] = (str(each) for each in without_job.warnings if "[[chamber]]" in str(each))
    assert "4 m × 3.6 m × 4.2 m" in hint
    own = {
        each.id.removeprefix("chamber:K-1").lstrip(":"): each for each in results.subjects if each.method == "chamber"
    }
    assert_as_built(own, chamber)
    assert own["left"].values["openings_percent"] == approx(100 * 2.1 / (4 * 4.2))


def test_the_chamber_hides_no_finding_of_plain_concrete(plant):
    def findings(results):
        found = set()
        for subject in results.subjects:
            found |= {(subject.id, each.id) for each in subject.checks if each.status in ("fail", "review")}
        return found

    _, without_job, results = plant
    assert findings(without_job) and findings(results) == findings(without_job)


def test_finishes_and_door_leaves_need_no_check(plant):
    statuses = {each.name.removeprefix("K-1 "): each.status for each in plant[2].subjects}
    assert {statuses[name] for name in ("door", "lining", "floor finish", "insulation")} == {"not_applicable"}
    assert statuses["hall wall"] != "not_applicable"


def test_an_ordinary_lift_shaft_is_no_chamber(tmp_path):
    model = bare_walls(REAR, RIGHT, LEFT)
    model.box("IfcSlab", (-9, -9, 4), (9, 9, 4.2), material=CONCRETE)
    model.box("IfcColumn", (-0.8, -0.8, 0), (-0.4, -0.4, 4), material=CONCRETE)
    assert not any("[[chamber]]" in str(each) for each in ifcverdict.check(model.write(tmp_path / "a.ifc")).warnings)


def test_a_charge_in_the_wrong_place_is_told_where_the_chamber_is(tmp_path):
    model = Box(bars=None).build()
    [refused] = run(tmp_path, model, entry(8, (2000, 1800, 1500)))[0].values()
    assert "4 m × 3.6 m × 4.2 m" in refused.checks[0].reason.render()
    job = f'{refused.checks[0].fix}\nstage = "II"\nwindow_kg_m2 = 10\nroof_kg_m2 = 120'
    assert run(tmp_path, model, job)[0]["K-1"].values["L_m"] == 4


def test_a_closed_room_names_its_walls_and_the_select_that_opens_it(tmp_path):
    model = bare_walls(REAR, RIGHT, LEFT, ((-0.4, -0.4, 4), (4.4, 4, 4.4)))
    model.box("IfcWall", (4, -0.4, 0), (4.15, 4, 4), name="Blow-out panel", material=CONCRETE)
    job = entry(8, (2, 1.8, 1.5), open_roof=False)
    [refused] = run(tmp_path, model, job)[0].values()
    assert open_checks(refused) == {"form": ("not_checked", "chamber_closed")}
    assert "Blow-out panel" in refused.checks[0].reason.render("ru")
    assert run(tmp_path, model, job + refused.checks[0].fix.removeprefix("[[chamber]]"))[0]["K-1"].values["L_m"] == 4
