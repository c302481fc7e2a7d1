"""The same chamber must be found however it is modelled, and a shape that is no chamber must not pass."""

import math

import numpy as np
import pytest
from shapely import Polygon, box

from samples.builder import Builder
from tests.mapping.methods.chamber.models import (
    AX,
    AY,
    BEAM_A,
    CONCRETE,
    NX,
    NY,
    ONE_BAR,
    ONE_BEAM_BAR,
    SITE,
    Box,
    Monolith,
    checked,
    entry,
    inputs,
    open_checks,
    run,
)


def assert_as_built(subjects, chamber, status="pass"):
    """Sizes and steel are those that the model was built with."""
    whole = subjects[""].values
    assert (whole["L_m"], whole["B_m"], whole["H_m"]) == pytest.approx((chamber.L, chamber.B, chamber.H), abs=1e-3)
    assert set(subjects) - {""} == set(chamber.panels()) - {"floor"}
    for face, (_, _, _, free) in chamber.panels().items():
        if face == "floor":
            continue
        found = inputs(subjects[face])
        expected = {"h": chamber.h, "a_x": AX, "a_y_prime": AY, "A_sx": NX * ONE_BAR, "A_sy_prime": NY * ONE_BAR}
        for axis in "x" * free[1] + "y" * free[0]:
            depth = chamber.h * (1 if chamber.beams == "hidden" else 2)
            expected |= {f"h_{axis}_ob": depth, f"b_{axis}_ob": chamber.b, f"a_{axis}_ob": BEAM_A}
            expected |= dict.fromkeys((f"A_s{axis}_ob", f"A_s{axis}_ob_prime"), 4 * ONE_BEAM_BAR)
        assert {key: found.get(key) for key in expected} == pytest.approx(expected, rel=2e-3)
    assert subjects[""].status == status, {key: open_checks(subject) for key, subject in subjects.items()}


@pytest.mark.parametrize(
    "way",
    [
        {"walls": "through", "beams": "flush"},
        {"walls": "overlap", "beams": "strip", "floor": "strip"},
        {"walls": "centre", "beams": "hidden"},
        {"walls": "mitre", "haunch": 0.3},
        {"walls": "pieces", "door": (1.0, 2.0, 0, 2.1)},
        {"walls": "solid", "haunch": 0.3, "door": (1.0, 2.0, 0, 2.1)},
        {"open_roof": False, "walls": "solid", "haunch": 0.2},
        {"window": False, "walls": "pieces", "H": 3.4, "L": 4.6},
        {"door": (2.5, 3.4, 2.9, 3.6)},
        {"L": 6.2, "B": 5.0, "H": 6.5, "h": 0.5},
    ],
    ids=str,
)
def test_ways_of_modelling(tmp_path, way):
    chamber = Box(**way)
    assert_as_built(checked(tmp_path, chamber, mass=6), chamber)


@pytest.mark.parametrize("open_roof", [True, False])
def test_everything_as_one_slightly_uneven_mesh(tmp_path, open_roof):
    chamber = Monolith(open_roof=open_roof)
    chamber.noise = 5e-5
    assert_as_built(checked(tmp_path, chamber), chamber)


def turned(degrees, move=(0, 0, 0), mirror=False):
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    matrix = np.eye(4)
    matrix[:3, :3] = np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]]) @ np.diag([1, -1 if mirror else 1, 1])
    matrix[:3, 3] = move
    return matrix


@pytest.mark.parametrize("shape", [{"door": (1.0, 2.0, 0, 2.1)}, {"open_roof": False}], ids=["two vents", "one vent"])
def test_results_do_not_change_when_turned_mirrored_or_moved(tmp_path, shape):
    chamber = Box(haunch=0.2, **shape)
    mass, at = chamber.charge()
    plain = checked(tmp_path, chamber)
    for matrix, options in (
        (turned(59.9, (312_345.6, -2_456_789.1, 143.2)), {"schema": "IFC2X3", "body": "brep", "bars": "separate"}),
        (turned(-135, (7, 3, -2), mirror=True), {"body": "mesh", "bars": "mapped", "unit": "ft"}),
    ):
        job = entry(mass, (matrix @ (*at, 1))[:3], True, chamber.open_roof, SITE)
        moved, _ = run(tmp_path, chamber.build(transform=matrix, **options), job)
        swap = {"left": "right", "right": "left"} if np.linalg.det(matrix) < 0 else {}
        for face, expected in plain.items():
            found = moved[f"K-1:{swap.get(face, face)}".rstrip(":")]
            assert found.status == expected.status == "pass"
            for key, value in expected.values.items():
                same = pytest.approx(value, rel=1e-5) if isinstance(value, float) else value
                assert found.values[key] == same, key
            here = np.array([point for overlay in expected.overlays for point in overlay.points])
            there = np.array([point for overlay in found.overlays for point in overlay.points])
            placed = here @ matrix[:3, :3].T + matrix[:3, 3]
            assert np.linalg.norm(placed[:, None] - there, axis=2).min(axis=1).max() < 1e-3


def yard(chamber, thickness, height, gap=0.0):
    L, B = chamber.L + gap, chamber.B
    outline = box(L, -thickness, L + 3, B + thickness).difference(box(L - 1, 0, L + 3 - thickness, B))
    chamber.plan("IfcWall", outline, 0, height, "yard")


def building(chamber):
    """A tall wall behind, a roof high above, a floor slab against one side, a column, and a block under the charge."""
    L, B, H = chamber.L, chamber.B, chamber.H
    chamber.box("IfcWall", (-3.3, -9, 0), (-3, 12, 9), "hall wall")
    chamber.box("IfcSlab", (-3.3, -9, 9), (12, 12, 9.2), "hall roof")
    chamber.box("IfcSlab", (-3, -9, H - 0.3), (L, -0.6, H - 0.1), "gallery")
    chamber.box("IfcWall", (1.5, B + 0.4, 0), (1.8, B + 6, H), "partition")
    chamber.box("IfcColumn", (L + 2, 1, 0), (L + 2.5, 1.5, 9), "column")
    chamber.box("IfcBuildingElementProxy", (1.4, 1, 0), (2.6, 2.2, 1.0), "pedestal")


def back_to_back(chamber):
    chamber.box("IfcWall", (-0.4, -0.8, 0), (chamber.L, -0.4, chamber.H - 0.4), "neighbour's wall")


def light_vents(chamber):
    L, B, H = chamber.L, chamber.B, chamber.H
    chamber.box("IfcWall", (L - 0.1, 0, 0), (L, B, H), "window", "Sandwich panel, mineral wool")
    chamber.box("IfcSlab", (-0.4, -0.4, H), (L, B + 0.4, H + 0.04), "thin roof")


def unnamed_vents(chamber):
    L, B, H = chamber.L, chamber.B, chamber.H
    chamber.box("IfcWall", (L, 0, 0), (L + 0.1, B, H), "window", "Default")
    chamber.box("IfcSlab", (-0.4, -0.4, H), (L, B + 0.4, H + 0.2), "roof", "Default")


@pytest.mark.parametrize(
    "surroundings",
    [
        lambda c: yard(c, 0.2, 4.2),
        lambda c: yard(c, 0.4, 3.0),
        lambda c: yard(c, 0.4, 4.2, gap=0.05),
        building,
        back_to_back,
        light_vents,
        unnamed_vents,
    ],
    ids=["thin yard", "low yard", "separate yard", "building", "back to back", "light vents", "unnamed vents"],
)
def test_neighbours_in_the_selection_change_nothing(tmp_path, surroundings):
    chamber = Box()
    model = chamber.build()
    own = 3 + 5 + 1  # walls, framing beams and the tie beam
    surroundings(chamber)
    subjects = checked(tmp_path, chamber, model=model)
    assert_as_built(subjects, chamber)
    assert len({guid for subject in subjects.values() for guid in subject.guids}) == own


def test_several_chambers_each_get_their_own_subjects(tmp_path):
    first, second = Box(), Box(L=3.8, H=3.4, open_roof=False, at=(0, 7, 0), name="K-2")
    model = second.build(first.build())
    job = entry(*first.charge(), more=SITE) + entry(*second.charge(6), True, False, SITE, "K-2")
    subjects, context = run(tmp_path, model, job + entry(5, (50, 0, 1), name="K-3"))
    for chamber in (first, second):
        assert_as_built({k[4:]: each for k, each in subjects.items() if k.startswith(chamber.name)}, chamber)
    assert open_checks(subjects["K-3"]) == {"form": ("not_checked", "chamber_nothing_near")}
    assert {member.name for member in context.model.members if member not in context.claimed} == {"K-1 floor"}


def test_a_row_of_chambers_shares_its_walls(tmp_path):
    chamber = Box()
    model = chamber.build()
    L, B, H, h = chamber.L, chamber.B, chamber.H, chamber.h
    chamber.box("IfcWall", (-h, B + h, 0), (0, 2 * (B + h), H), "next rear")
    chamber.box("IfcWall", (0, 2 * B + h, 0), (L, 2 * (B + h), H), "next side")
    chamber.box("IfcBeam", (L - 0.6, B + h / 2, H - 0.6), (L, 2 * (B + h), H), "next tie")
    assert_as_built(checked(tmp_path, chamber, model=model), chamber)


def test_beams_cast_in_one_body_with_the_wall(tmp_path):
    """The rear wall's own section widens into its top beam through a splay."""
    chamber = Box(beams=None, bars=None)
    model = Builder("integral")
    section = Polygon([(0, 0), (0, 3.6), (0.2, 3.8), (0.2, 4.2), (-0.6, 4.2), (-0.6, 3.8), (-0.4, 3.6), (-0.4, 0)])
    model.prism("IfcWall", section, (0, 4, 0), (0, -0.4, 0), material=CONCRETE)
    for y in (-0.4, 3.6):
        model.box("IfcWall", (0, y, 0), (4, y + 0.4, 4.2), material=CONCRETE)
    found = inputs(checked(tmp_path, chamber, model=model)["rear"])
    assert (found["h"], found["h_x_ob"], found["b_x_ob"]) == (0.4, 0.8, 0.4)


def test_select_limits_the_walls_but_not_the_beams_or_the_footing(tmp_path):
    chamber = Box(floor="strip")
    model = chamber.build()
    chamber.name = "Other"
    yard(chamber, 0.4, 4.2)
    select = 'select = "IfcWall, IfcSlab, IfcBeam, Name=/K-1.*/"\n'
    assert_as_built(checked(tmp_path, chamber, SITE + select, model), chamber)


def bare_walls(*boxes):
    model = Builder("shape")
    for low, high in boxes:
        model.box("IfcWall", low, high, material=CONCRETE)
    return model


REAR, RIGHT, LEFT = ((-0.4, -0.4, 0), (0, 4, 4)), ((0, -0.4, 0), (4, 0, 4)), ((0, 3.6, 0), (4, 4, 4))


@pytest.mark.parametrize(
    ("boxes", "code", "shown"),
    [
        ((REAR, RIGHT), "chamber_not_found", "2 m, 1.8 m, 1.5 m"),
        ((RIGHT, LEFT), "chamber_not_found", "4.1.2"),
        ((REAR, RIGHT, ((0.5, 3.6, 0), (4, 4, 4))), "chamber_not_found", ""),
        ((REAR, RIGHT, ((0, 3.6, 0), (4, 4, 3))), "chamber_heights_differ", "from 3 m to 4 m"),
        ((REAR, RIGHT, ((0, 3.6, 0), (6, 4, 4))), "chamber_lengths_differ", "4 m and 6 m"),
        ((REAR, RIGHT, LEFT, ((3.7, 0, 0), (4, 3.6, 1.6))), "chamber_vent_blocked", "40 %"),
        ((REAR, RIGHT, LEFT, ((0, -0.4, 4), (0.9, 4, 4.3))), "chamber_vent_blocked", "22.5 %"),
        ((REAR, RIGHT, LEFT, ((4, -0.4, 0), (4.4, 4, 4)), ((-0.4, -0.4, 4), (4.4, 4, 4.4))), "chamber_closed", ""),
    ],
)
def test_shapes_that_are_no_chamber(tmp_path, boxes, code, shown):
    (subject,) = run(tmp_path, bare_walls(*boxes), entry(8, (2, 1.8, 1.5)))[0].values()
    assert open_checks(subject) == {"form": ("not_checked", code)}
    assert shown in subject.checks[0].reason.render()
    assert "{" not in subject.checks[0].reason.render("ru")


def test_a_skew_wall_or_a_sloping_roof_is_no_chamber(tmp_path):
    skew, sloping = bare_walls(REAR, RIGHT), bare_walls(REAR, RIGHT, LEFT)
    skew.plan("IfcWall", Polygon([(0, 3.6), (4, 4.2), (4, 4.6), (0, 4)]), 0, 4, material=CONCRETE)
    sloping.prism("IfcSlab", box(-2.2, 0, 2.2, 0.3), (-0.4, 1.8, 4), (4, 1.8, 4.3), material=CONCRETE)
    for model, code in ((skew, "chamber_not_found"), (sloping, "chamber_vent_blocked")):
        (subject,) = run(tmp_path, model, entry(8, (2, 1.8, 1.5)))[0].values()
        assert open_checks(subject) == {"form": ("not_checked", code)}


@pytest.mark.parametrize("at", [(4.5, 1.8, 1.5), (2, -0.2, 1.5), (2000, 1800, 1500)], ids=["yard", "wall", "mm"])
def test_a_charge_outside_leaves_each_panel_not_checked(tmp_path, at):
    subjects, _ = run(tmp_path, Box().build(), entry(8, at, more=SITE + 'select = "IfcWall"'))
    assert [subject.values["role"] for subject in subjects.values()] == ["side", "side", "rear", None]
    assert {(subject.status, subject.values["stage"]) for subject in subjects.values()} == {("not_checked", None)}
    assert open_checks(subjects["K-1:rear"]) == {"impulse": ("not_checked", "chamber_charge_outside")}


@pytest.mark.parametrize(
    ("chamber", "at"),
    [
        (Box(L=3, B=3, H=3.2, h=0.5, b=1.0, bars=None), (1.5, 1.5, 1.6)),
        (Box(L=3, B=2.8, H=3.2, h=0.5, beams="inward", bars=None), (1.2, 1.4, 1.6)),
    ],
    ids=["their sides are no walls", "their soffits are no roof"],
)
def test_beams_that_take_much_of_a_small_room(tmp_path, chamber, at):
    subjects, _ = run(tmp_path, chamber.build(), entry(3, at))
    assert [subjects["K-1"].values[key] for key in ("L_m", "B_m", "H_m")] == [chamber.L, chamber.B, chamber.H]
    assert [inputs(subjects["K-1:left"])[key] for key in ("h", "h_x_ob", "b_x_ob")] == [0.5, 1.0, chamber.b]


def test_the_job_and_the_model_must_agree_on_the_vents(tmp_path):
    mass, at = Box().charge()
    subjects = run(tmp_path, Box(bars=None).build(), entry(mass, at, open_roof=False))[0].values()
    assert [subject.values["role"] for subject in subjects] == ["side", "side", "rear", None]
    for subject in subjects:
        assert open_checks(subject) == {"form": ("not_checked", "chamber_no_vent_mass")}
        assert "roof_kg_m2" in subject.checks[0].fix
    subjects, _ = run(tmp_path, Box(open_roof=False, bars=None).build(), entry(mass, at, more=SITE))
    assert all(open_checks(each)["vents"] == ("review", "chamber_vent_closed") for each in subjects.values())


@pytest.mark.parametrize(
    ("material", "thickness", "select"),
    [
        ("Кирпич", 0.12, ""),
        ("Газобетон D500", 0.1, ""),
        ("С245", 0.01, ""),
        (CONCRETE, 0.38, 'select = "IfcElement, Name=/K-1.*/"'),
    ],
)
def test_a_heavy_wall_in_the_window_is_no_light_vent(tmp_path, material, thickness, select):
    chamber = Box(bars=None)
    model = chamber.build()
    model.box("IfcWall", (4, 0, 0), (4 + thickness, 3.6, 4.2), name="Infill", material=material)
    subjects = checked(tmp_path, chamber, SITE + select, model)
    assert all(
        open_checks(each)["window_cover"] == ("review", "chamber_vent_looks_heavier") for each in subjects.values()
    )


def test_a_roof_that_runs_on_into_the_building_is_left_to_the_engineer(tmp_path):
    chamber = Box(open_roof=False)
    model = chamber.build()
    chamber.box("IfcSlab", (-6, -0.4, 4.2), (-0.4, 4, 4.6), "hall roof")
    assert open_checks(checked(tmp_path, chamber, model=model)[""]) == {
        "roof_separate": ("review", "chamber_roof_runs_on")
    }


def test_missing_beams_tie_and_footing(tmp_path):
    subjects = checked(tmp_path, Box(beams=None, tie=False, floor=None))
    assert open_checks(subjects["rear"])["framing"] == ("fail", "chamber_no_beam")
    assert open_checks(subjects["rear"])["anchorage"] == ("not_checked", "chamber_not_clamped")
    assert open_checks(subjects["left"])["corner"] == ("not_checked", "chamber_no_tie")
    assert open_checks(subjects[""])["tie_present"] == ("fail", "chamber_no_tie")
    assert open_checks(subjects[""])["footing"] == ("not_checked", "chamber_no_footing")


def test_a_tie_beam_with_no_bars_does_not_hold_the_side_walls(tmp_path):
    chamber = Box(tie=False)
    model = chamber.build()
    chamber.box("IfcBeam", (3.5, -0.6, 4.2), (4, 4.2, 4.7), "tie on top")
    subjects = checked(tmp_path, chamber, model=model)
    assert open_checks(subjects[""])["anchorage"] == ("not_checked", "chamber_nothing_to_anchor")
    assert open_checks(subjects["left"]) == {"corner": ("not_checked", "chamber_tie_loose")}


def test_a_recess_is_not_taken_for_the_full_thickness(tmp_path):
    chamber = Box()
    model = chamber.build()
    wall = next(each.guid for each in run(tmp_path, model, "")[1].model.members if each.name == "K-1 rear")
    model.opening(wall, (-0.5, 1, 1), (-0.3, 2.5, 2.5))
    assert open_checks(checked(tmp_path, chamber, model=model)["rear"])["impulse"][1] == "chamber_uneven_thickness"
