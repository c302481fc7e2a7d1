"""Slabs from IFC. Figures are the method note's five examples, or worked by hand from Fb = 1.15 * u * 190."""

import pickle

import pytest
import shapely

from calc.core import Status
from calc.core.figure import Drawing
from calc.sp63.punching import covers_every_column
from tests.mapping.methods.composite.authored import Authored
from tests.mapping.methods.rc.punching.floors import (
    CORNER,
    EDGE,
    INNER,
    column,
    floor,
    left_out,
    links,
    mat,
    plate,
    punching,
    row,
    run,
)
from tests.mapping.structure.drawn import FAR

F_B = 515.66  # kN, on the closed contour of 2360
TWO_STOREYS = (("C1", 0, 3000), ("C2", 3230, 6000))
WALLS = "Member,Case,x [m],y [m],Nx [kN/m],Ny [kN/m],Mx [kN*m/m],My [kN*m/m],Long share"


def near(value):
    return pytest.approx(value, abs=1e-3)


@pytest.mark.parametrize(
    ("corner", "N", "My", "Mz", "expected"),
    [(INNER, 400, 60, 20, 1.164), (EDGE, 250, 90, 0, 1.086), (CORNER, 120, 50, -50, 0.832)],
)
def test_the_examples_of_the_note(tmp_path, corner, N, My, Mz, expected):
    slab = run(tmp_path, floor(corner), row("C1", N, 3, My, Mz))
    assert punching(slab).utilisation == near(expected)
    assert punching(slab).status is (Status.FAIL if expected > 1 else Status.PASS)
    assert slab.values["punching_h0_mm"] == pytest.approx(190)
    assert not left_out(slab) and covers_every_column(slab.calculation)


def test_links_and_the_contour_beyond_them(tmp_path):
    model = floor()
    links(model)
    slab = run(tmp_path, model, row("C1", 700, 3, 60, 20))
    assert punching(slab).utilisation == near(0.876)
    assert punching(slab, "rc.punching_beyond_links").utilisation == near(0.763)
    assert punching(slab, "rc.link_layout").status is Status.PASS
    figures = pickle.loads(pickle.dumps(slab.calculation)).figures()
    assert any(isinstance(each, Drawing) and "Punching contour" in each.title.en for each in figures)


def test_links_on_one_side_do_not_pass_a_column(tmp_path):
    model = floor()
    links(model, pitch=30, sides=[0])
    check = punching(run(tmp_path, model, row("C1", 600, 3)))
    assert check.status is Status.REVIEW and check.utilisation == near(600 / F_B)


def test_rows_of_links_too_far_apart(tmp_path):
    model = floor()
    links(model, rows=(80, 180, 300))
    assert punching(run(tmp_path, model, row("C1", 700, 3)), "rc.link_layout").status is Status.FAIL


@pytest.mark.parametrize(("My", "expected"), [(70, 0.5793), (-70, 0.8690)])
def test_the_sign_of_the_moment_at_an_edge(tmp_path, My, expected):
    """F*e = 200 * 0.1399 = 28.0 against 35 inwards leaves 7.0, so m = 0.255; outwards, m is capped at f/2."""
    check = punching(run(tmp_path, floor(EDGE), row("C1", 200, 3, My)))
    assert check.utilisation == near(expected + 0.255 * (My > 0))


@pytest.mark.parametrize(
    ("columns", "rows"),
    [
        (TWO_STOREYS, [row("C1", 1420, 0, -20), row("C1", 1400, 3, 35), row("C2", 1000, 0, -25), row("C2", 980, 2.77)]),
        ((("C1", 0, 3230), ("C2", 3230, 6000)), [row("C1", 1400, 3.23, 35), row("C2", 1000, 0, -25)]),
        ((("C", 0, 6000),), [row("C", 1420, 0), row("C", 1000, 3.1, -25), row("C", 1400, 3.1, 35), row("C", 980, 6)]),
        ((("C", 0, 6000),), [row("C", 1400, 3, 35), row("C", 1000, 3.23, -25)]),
    ],
)
def test_the_same_joint_however_its_columns_are_drawn(tmp_path, columns, rows):
    """F = 400 and M = 60: 0.776 + 30/101.4."""
    assert punching(run(tmp_path, floor(columns=columns), *rows)).utilisation == near(1.0715)


def test_a_slab_that_the_column_cuts_has_no_opening_there(tmp_path):
    model = floor(holes=[(-200, -200, 200, 200)], columns=[("C1", 0, 3230)])
    assert punching(run(tmp_path, model, row("C1", 400, 3.1))).utilisation == near(400 / F_B)


def test_turned_and_far_from_the_origin(tmp_path):
    assert punching(run(tmp_path, floor(EDGE, world=FAR), row("C1", 200, 3))).utilisation == near(0.869)


def test_a_joint_between_two_pours_is_no_edge(tmp_path):
    model = Authored()
    for name, plan in (("S", shapely.box(0, -3000, 3000, 3000)), ("S2", shapely.box(-3000, -3000, 0, 3000))):
        plate(model, plan, 3000, 3230, name=name)
        mat(model, plan, 3196, -1)
    column(model, "C1", 0, 3000)
    assert punching(run(tmp_path, model, row("C1", 400, 3))).utilisation == near(400 / F_B)


def test_each_case_meets_its_own_case_above(tmp_path):
    rows = [row("C1", 1400, 3), row("C2", 1000, 0), row("C1", 900, 3, case="2"), row("C2", 450, 0, case="2")]
    check = punching(run(tmp_path, floor(columns=TWO_STOREYS), *rows))
    assert check.utilisation == near(450 / F_B) and "case 2" in check.where.render()


@pytest.mark.parametrize(("start", "status"), [(1000, Status.FAIL), (1400, Status.REVIEW), (1700, Status.PASS)])
def test_an_opening(tmp_path, start, status):
    """6*h0 reaches to x = 1340, and 6*h to 1580."""
    slab = run(tmp_path, floor(holes=[(start, -300, start + 400, 300)]), row("C1", 500, 3))
    assert punching(slab).status is status
    assert slab.values["punching_u_mm"] == pytest.approx(2360 - 295 * 600 / start * (start < 1580))


@pytest.mark.parametrize(
    ("columns", "given", "code"),
    [
        (TWO_STOREYS[:1], row("C1", 490, 3, share=""), "absent_long_share"),
        (TWO_STOREYS[:1], row("C1", 490, 0), "absent_joint_moment"),
        (TWO_STOREYS, row("C1", 1400, 3), "absent_column_beyond"),
    ],
)
def test_what_is_absent_is_tried(tmp_path, columns, given, code):
    check = punching(run(tmp_path, floor(columns=columns), given))
    assert check.status is Status.REVIEW and check.reason.code == code


def test_a_long_term_load_meets_a_lower_strength(tmp_path):
    check = punching(run(tmp_path, floor(), row("C1", 490, 3, share=1)))
    assert check.status is Status.FAIL and check.utilisation == near(490 / F_B / 0.9)


def test_a_column_with_no_forces_leaves_punching_out(tmp_path):
    model = floor()
    column(model, "C9", 0, 3000, at=(2000, 2000))
    slab = run(tmp_path, model, row("C1", 400, 3))
    assert punching(slab).status is Status.PASS
    assert left_out(slab) and not covers_every_column(slab.calculation)


def test_one_row_for_a_column_of_two_storeys_tells_nothing(tmp_path):
    slab = run(tmp_path, floor(columns=[("C", 0, 6000)]), row("C", 1400))
    assert punching(slab) is None and left_out(slab)


def test_it_does_not_apply_where_beams_carry_the_slab(tmp_path):
    model = floor()
    for start, end in ((200, 3000), (-3000, -200)):
        model.box("IfcBeam", (start, -150, 2600), (end, 150, 3000), material="B30")
    assert punching(run(tmp_path, model, row("C1", 900, 3))).status is Status.NOT_APPLICABLE


def test_a_slab_with_no_bars_cannot_fail(tmp_path):
    """h0 = 180 is assumed: Fb = 1.15 * 2320 * 180."""
    check = punching(run(tmp_path, floor(bars=False), row("C1", 600, 3)))
    assert check.status is Status.REVIEW and check.utilisation == near(600 / 480.24)


@pytest.mark.parametrize(("size", "F_b"), [(2400, 1.15 * 3160 * 390), (1000, 1.15 * 4760 * 190)])
def test_a_drop_panel(tmp_path, size, F_b):
    """200 deep. A wide one is punched itself, and a narrow one punches the slab."""
    model = floor(columns=[("C1", 0, 2800)])
    plate(model, shapely.box(-size / 2, -size / 2, size / 2, size / 2), 2800, 3000, name="D")
    assert punching(run(tmp_path, model, row("C1", 900, 2.8))).utilisation == near(900e3 / F_b)


def test_twin_columns_punch_together(tmp_path):
    """Round both, u = 2 * (1040 + 590)."""
    model = floor(columns=[("C1", 0, 3000, (-225, 0)), ("C2", 0, 3000, (225, 0))])
    check = punching(run(tmp_path, model, row("C1", 400, 3), row("C2", 400, 3)))
    assert check.status is Status.FAIL and check.utilisation == near(800e3 / (1.15 * 3260 * 190))


@pytest.mark.parametrize(("Ny", "status"), [(600, Status.PASS), (1000, Status.REVIEW)])
def test_the_end_of_a_wall(tmp_path, Ny, status):
    """The end is 200 + 115 long, and u = 390 + 2 * (315 + 95)."""
    model = floor(columns=())
    model.box("IfcWall", (0, -100, 0), (3000, 100, 3000), name="W", material="B30")
    check = punching(run(tmp_path, model, f"W,1,,,0,{-Ny},0,0,0", header=WALLS))
    assert check.status is status and check.utilisation == near(Ny * 315 / (1.15 * 1210 * 190))


def test_a_pylon_drawn_as_a_wall(tmp_path):
    """800 x 200, so u = 2760 and W = 990 * (390 + 330). Its halves carry 240 and 160 kN, 200 from the centre."""
    model = floor(columns=())
    model.box("IfcWall", (-400, -100, 0), (400, 100, 3000), name="W", material="B30")
    rows = ["W,1,0.2,2.8,0,-600,0,0,0", "W,1,0.6,2.8,0,-400,0,0,0", "W,1,0.2,0.2,0,-900,0,0,0"]
    expected = (400e3 / 2760 + 8e6 / (990 * 720)) / (1.15 * 190)
    assert punching(run(tmp_path, model, *rows, header=WALLS)).utilisation == near(expected)


def test_a_row_of_the_column_that_cannot_be_used_is_a_doubt(tmp_path):
    check = punching(run(tmp_path, floor(), row("C1", 300, 3), row("C1", 900, 30, case="2")))
    assert check.status is Status.REVIEW and check.reason.code == "rc_punching_rows_unused"
