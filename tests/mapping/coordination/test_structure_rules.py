"""Supports, seats, overlaps and openings, each with the ordinary case that must raise nothing."""

import numpy as np
import pytest
from shapely import Polygon

from samples.builder import Builder, Circle, IShape, Rectangle
from tests.mapping.coordination.parts import PRECAST, codes, column, findings, review, table

TURNED = np.array([[0.8, -0.6, 0, 41000], [0.6, 0.8, 0, 308000], [0, 0, 1, 150], [0, 0, 0, 1]])
ANY_FORM = pytest.mark.parametrize("form", [{}, {"body": "mesh", "transform": TURNED}], ids=["plain", "turned mesh"])
I_BEAM = IShape(0.2, 0.3, 0.008, 0.012)


def test_one_storey_with_no_foundations_stands_on_the_ground(tmp_path):
    assert codes(review(tmp_path, table(footings=False)[0])) == []


def test_a_column_with_no_footing_among_others_that_have_one(tmp_path):
    model, _ = table()
    bare = column(model, 3, 3)
    (found,) = findings(review(tmp_path, model))
    assert (found.guids[0], found.values["gap_mm"]) == (bare, None)


@ANY_FORM
def test_a_floating_column_is_one_finding_with_all_that_it_carries(tmp_path, form):
    model, slab = table(**form)
    post = column(model, 0, 0, 3.4, 6.0)
    roof = model.box("IfcSlab", (-1, -1, 6.0), (1, 1, 6.2), material="B25")
    upper = column(model, 0, 0, 6.2, 9.0)
    (found,) = findings(review(tmp_path, model))
    assert set(found.guids) == {post, roof, upper, slab}
    assert found.values["gap_mm"] == pytest.approx(200, abs=0.1)


def test_a_column_just_off_the_edge_of_its_floor(tmp_path):
    model, _ = table()
    column(model, 8.2, 0, 3.2, 6.0)
    assert codes(review(tmp_path, model)) == ["nothing_under"]


def test_a_storey_that_floats_is_one_finding(tmp_path):
    model, _ = table()
    for x, y in ((0, 0), (6, 0), (0, 6), (6, 6)):
        column(model, x, y, 3.3, 6.0)
    assert codes(review(tmp_path, model)) == ["many_unsupported"]


@pytest.mark.parametrize(("foot", "expected"), [(3.2, []), (3.35, ["nothing_under"]), (5.0, [])])
def test_a_wall_between_columns_stands_falls_short_or_spans(tmp_path, foot, expected):
    model, _ = table()
    for x in (0, 6):
        column(model, x, 0, 3.2, 6.2)
    model.box("IfcWall", (0.2, -0.1, foot), (5.8, 0.1, 6.2), material="B25")
    assert codes(review(tmp_path, model)) == expected


def test_a_beam_that_reaches_neither_column(tmp_path):
    model, _ = table()
    model.prism("IfcBeam", Rectangle(0.3, 0.4), (0.4, 0, 2), (5.6, 0, 2), material="B25")
    assert codes(review(tmp_path, model)) == ["no_path"]


def test_loose_precast_pieces_give_one_warning(tmp_path):
    model = Builder("pieces")
    for number in range(30):
        y, z = 2 * (number % 3), 3 * (number // 3)
        model.prism("IfcBeam", Rectangle(0.3, 0.4), (0, y, z), (6, y, z), material="B25")
    results = review(tmp_path, model)
    assert not findings(results)
    assert sum("loose pieces" in str(each) for each in results.warnings) == 1


@ANY_FORM
@pytest.mark.parametrize(
    ("x", "size", "offset"), [(0.03, 0.4, None), (0.075, 0.25, None), (0.2, 0.4, 200), (2, 0.4, 2000)]
)
def test_a_column_over_the_one_below(tmp_path, form, x, size, offset):
    model, slab = table(**form)
    column(model, x, 0, 3.2, 6.0, size)
    found = findings(review(tmp_path, model))
    assert [each.values["offset_mm"] for each in found] == pytest.approx([offset] if offset else [], abs=0.1)
    assert all(slab in each.guids and "carried by S" in str(each.checks[0].reason) for each in found)


@pytest.mark.parametrize(("y", "expected"), [(3.0, []), (3.15, [150])])
def test_a_wall_over_the_one_below(tmp_path, y, expected):
    model, _ = table(footings=False)
    model.box("IfcWall", (1, 2.9, 0), (5, 3.1, 3), material="B25")
    model.box("IfcWall", (1, y - 0.1, 3.2), (5, y + 0.1, 6), material="B25")
    assert [each.values["offset_mm"] for each in findings(review(tmp_path, model))] == pytest.approx(expected)


def test_a_column_between_the_piles_of_its_cap_misses_nothing(tmp_path):
    model = Builder("cap")
    model.prism("IfcBeam", Rectangle(0.8, 0.8), (-1, 0, -0.4), (1, 0, -0.4), material="B25")
    for x in (-0.7, 0.7):
        column(model, x, 0, -8, -0.8, 0.3)
    column(model, 0)
    assert codes(review(tmp_path, model)) == []


@ANY_FORM
@pytest.mark.parametrize("properties", [PRECAST, {}], ids=["called precast", "not called so"])
@pytest.mark.parametrize(("start", "expected"), [(0.22, []), (0.4, [50])])
def test_a_beam_on_a_corbel(tmp_path, form, properties, start, expected):
    model = Builder("corbel", **form)
    side = Polygon([(-0.2, 0), (0.2, 0), (0.2, 2.4), (0.45, 2.7), (0.45, 3), (0.2, 3), (0.2, 5), (-0.2, 5)])
    model.prism("IfcColumn", side, (0, 0.2, 0), (0, -0.2, 0), material="B25", properties=properties)
    column(model, 6, properties=properties)
    model.prism("IfcBeam", Rectangle(0.3, 0.5), (start, 0, 3.26), (6.2, 0, 3.26), material="B25", properties=properties)
    found = findings(review(tmp_path, model))
    assert [each.values["bearing_mm"] for each in found] == pytest.approx(expected, abs=0.1)


def test_planks_along_a_wall_are_one_finding_and_a_side_lap_is_none(tmp_path):
    model = Builder("planks")
    for low, high in (((-0.2, 0, 0), (0, 4.8, 3)), ((6, 0, 0), (6.2, 4.8, 3)), ((0, -0.17, 0), (6, 0.03, 3))):
        model.box("IfcWall", low, high, material="B25", properties=PRECAST)
    for y in (0, 1.2, 2.4, 3.6):
        model.box("IfcSlab", (-0.12, y, 3), (6.045, y + 1.19, 3.22), material="B25", properties=PRECAST)
    (found,) = findings(review(tmp_path, model), "short_bearing")
    assert (len(found.guids), found.values["bearing_mm"]) == (5, pytest.approx(45))


@pytest.mark.parametrize("is_framed", [False, True])
def test_a_steel_beam_needs_its_seat_unless_it_is_framed_into_steel(tmp_path, is_framed):
    model = Builder("steel")
    for x in (0, 6):
        column(model, x)
    model.prism("IfcBeam", I_BEAM, (0.17, 0, 3.15), (6.2, 0, 3.15), material="C255")
    if is_framed:
        model.prism("IfcBeam", I_BEAM, (0.06, -2, 3.15), (0.06, 2, 3.15), material="C255")
    found = findings(review(tmp_path, model))
    assert [each.values["bearing_mm"] for each in found] == pytest.approx([] if is_framed else [30])


@ANY_FORM
def test_ordinary_joints_are_no_overlap(tmp_path, form):
    model, _ = table(**form)
    for start, end in (((0, 0), (6, 0)), ((0, 0), (0, 6)), ((5.8, 0), (8, 0))):
        model.prism("IfcBeam", Rectangle(0.3, 0.6), (*start, 2.9), (*end, 2.9), material="B25")
    column(model, 0, 0, 3.0, 6.0)
    model.prism("IfcColumn", I_BEAM, (6, 6, 0), (6, 6, 3), material="C255")
    assert codes(review(tmp_path, model)) == []


@ANY_FORM
def test_slabs_that_overlap_and_a_column_drawn_three_times(tmp_path, form):
    model, _ = table(**form)
    model.box("IfcSlab", (7, 0, 3.0), (9, 4, 3.2), material="B25")
    column(model, 0)
    column(model, 0)
    results = review(tmp_path, model)
    assert codes(results) == ["duplicate", "overlap"]
    assert [each.values["volume_m3"] for each in findings(results)] == pytest.approx([2 * 0.48, 1 * 4 * 0.2], rel=1e-3)


def test_round_piles_are_secant_or_overlap_by_their_lens(tmp_path):
    model = Builder("piles")
    for x in (0, 0.8, 5, 5.2):
        model.prism("IfcPile", Circle(1.0), (x, 0, -10), (x, 0, 0), material="B25")
    (found,) = findings(review(tmp_path, model))
    lens = 2 * 0.5**2 * np.arccos(0.2) - 0.1 * np.sqrt(1 - 0.2**2)
    assert found.values["volume_m3"] == pytest.approx(10 * lens, rel=0.01)


def test_one_frame_in_two_files_is_one_finding(tmp_path):
    models = [Builder("first"), Builder("second")]
    for model in models:
        for x in range(12):
            column(model, 3 * x)
    assert codes(review(tmp_path, *models)) == ["duplicate_files"]


@pytest.mark.parametrize(("diameter", "expected"), [(0.06, []), (0.12, [30])])
def test_a_hole_through_a_column_unless_it_is_for_lifting(tmp_path, diameter, expected):
    model = Builder("column")
    model.prism_opening(column(model, 0), Circle(diameter), (-1, 0, 2), (1, 0, 2))
    found = findings(review(tmp_path, model))
    assert [each.values["section_lost_percent"] for each in found] == pytest.approx(expected, rel=0.01)


def test_a_column_that_is_cut_for_its_beam_has_no_opening(tmp_path):
    model = Builder("cut")
    model.opening(column(model, 0, head=6), (-1, -0.1, 2.5), (1, 0.1, 3))
    model.box("IfcBeam", (-2, -0.1, 2.5), (2, 0.1, 3), material="B25")
    assert codes(review(tmp_path, model)) == []


@pytest.mark.parametrize(("depth", "count"), [(0.15, 0), (0.3, 1)])
def test_a_blind_pocket_counts_only_if_it_is_large(tmp_path, depth, count):
    model = Builder("pocket")
    model.opening(column(model, 0), (0.2 - depth, -0.075, 1), (1, 0.075, 1.2))  # 14 % and 28 % of the section
    assert len(findings(review(tmp_path, model))) == count


@pytest.mark.parametrize(("x", "count"), [(0.5, 1), (2.9, 0)])
def test_a_web_opening_in_a_steel_beam(tmp_path, x, count):
    model = Builder("web")
    for at in (0, 6):
        column(model, at)
    beam = model.prism("IfcBeam", I_BEAM, (-0.2, 0, 3.15), (6.2, 0, 3.15), material="C255")
    model.opening(beam, (x, -1, 3.075), (x + 0.2, 1, 3.225))
    found = findings(review(tmp_path, model))
    share = 100 * 150 * 8 / (2 * 200 * 12 + 276 * 8)
    assert [each.values["section_lost_percent"] for each in found] == pytest.approx([share] * count, rel=1e-3)


@pytest.mark.parametrize(("x", "has_beam", "count"), [(0.4, False, 1), (1.5, False, 0), (0.4, True, 0)])
def test_an_opening_beside_a_column_within_six_thicknesses_of_a_flat_slab(tmp_path, x, has_beam, count):
    model, slab = table(transform=TURNED)
    model.opening(slab, (x, -0.4, 2), (x + 0.5, 0.4, 4))
    if has_beam:
        model.prism("IfcBeam", Rectangle(0.3, 0.4), (0, 0.2, 2.8), (0, 5.8, 2.8), material="B25")
    found = findings(review(tmp_path, model))
    assert [each.values["contour_lost_percent"] for each in found] == pytest.approx([25] * count, rel=1e-3)


def test_a_rule_that_does_not_exist_is_refused(tmp_path):
    with pytest.raises(ValueError, match="off"):
        review(tmp_path, table()[0], job={"coordination": {"off": ["clash"]}})
