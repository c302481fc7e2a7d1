"""Contacts, supports and spans. Every expected place is read off the sizes that the test draws."""

import pytest
import shapely

from calc.core import Origin
from ifc_io.model import Kind
from mapping.concrete.settings import MemberSettings
from mapping.structure.framing import Side
from tests.mapping.structure.frames import Frames, placed

STEEL = "Steel C255"


@pytest.fixture(params=["plain", "turned", "meshes"])
def frames(request):
    """One structure drawn at the origin, turned on a far site, and there as triangles."""
    return Frames(None if request.param == "plain" else placed(27), meshes=request.param == "meshes")


def carriers(framing, member):
    return [each.by for each in framing.supports(member)]


def spans(framing, member):
    return [(round(each.length, 3), each.cantilever) for each in framing.spans(member)]


def test_sides_of_contacts(frames):
    column = frames.column(0, 0, 0, 6)
    footing = frames.box("footing", (-1, -1, -0.5), (1, 1, 0))
    floor = frames.box("slab", (-3, -3, 2.8), (3, 3, 3))
    beam = frames.box("beam", (0.2, -0.15, 4), (5, 0.15, 4.5))
    roof = frames.box("slab", (-3, -3, 6.02), (3, 3, 6.2))
    frames.box("beam", (-5, -0.15, 4), (-0.3, 0.15, 4.5))  # 100 mm short
    framing = frames.framing()
    found = {each.other: (each.side, round(each.gap, 3)) for each in framing.contacts(column)}
    assert found == {
        footing: (Side.BELOW, 0),
        floor: (Side.THROUGH, 0),
        beam: (Side.BESIDE, 0),
        roof: (Side.ABOVE, 0.02),
    }
    assert [each.side for each in framing.contacts(roof)] == [Side.BELOW]
    assert framing.contacts(floor)[0].box[:, 2] - column.solid.bounds[0, 2] == pytest.approx([2.8, 3])


@pytest.mark.parametrize("round_column", [False, True])
@pytest.mark.parametrize("clearance", [0.0, 0.005, 0.03, 0.08])
def test_the_gap_round_a_column_in_an_opening(frames, round_column, clearance):
    section = shapely.Point(0, 0).buffer(0.3) if round_column else shapely.box(-0.2, -0.2, 0.2, 0.2)
    column = frames.plan("column", section, 0, 6)
    frames.plan("slab", shapely.box(-3, -3, 3, 3) - section.buffer(clearance, join_style="mitre"), 2.8, 3)
    gaps = [each.gap for each in frames.framing().contacts(column)]
    assert gaps == pytest.approx([clearance] if clearance < 0.05 else [], abs=0.0015)


@pytest.mark.parametrize("start", [-0.2, 0.0, 0.2, 0.21], ids=["through", "to the axis", "to the face", "gap"])
def test_a_span_runs_between_the_axes_however_the_beam_ends(frames, start):
    columns = [frames.column(x, 0, 0, 3) for x in (0, 6)]
    uppers = [frames.column(x, 0, 3, 6) for x in (0, 6)]
    beam = frames.box("beam", (start, -0.15, 2.5), (6 - start, 0.15, 3))
    framing = frames.framing()
    assert carriers(framing, beam) == columns
    assert spans(framing, beam) == [(6, False)]
    assert columns[0] in carriers(framing, uppers[0])
    assert beam in [each.by for each in framing.carried(columns[0])]


def test_a_seated_beam_with_a_cantilever(frames):
    for x in (0.2, 5.2):
        frames.column(x, 0, 0, 2.98)
    beam = frames.box("beam", (0, -0.15, 3), (7, 0.15, 3.5))
    framing = frames.framing()
    assert [(each.x, each.gap) for each in framing.supports(beam)] == [((0, 0.4), 0.02), ((5, 5.4), 0.02)]
    assert spans(framing, beam) == [(5, False), (1.8, True)]


@pytest.mark.parametrize("top", [3.0, 3.4], ids=["under", "flush"])
def test_a_girder_is_a_support(frames, top):
    girders = [frames.box("beam", (x - 0.1, -3, top - 0.7), (x + 0.1, 3, top), STEEL) for x in (0, 6, 12)]
    joist = frames.box("beam", (-0.1, -0.1, 3), (12.1, 0.1, 3.4), STEEL)
    framing = frames.framing()
    assert carriers(framing, joist) == girders
    assert spans(framing, joist) == [(6, False), (6, False)]
    assert carriers(framing, girders[1]) == []
    assert [(each.by, each.x) for each in framing.carried(girders[1])] == [(joist, (2.9, 3.1))]


def test_cantilevers_carry_the_edge_beam_at_their_tips(frames):
    cantilevers = []
    for y in (0, 4):
        frames.column(0, y, 0, 3)
        cantilevers.append(frames.box("beam", (0.2, y - 0.15, 2.5), (2, y + 0.15, 3)))
    edge = frames.box("beam", (2, -1, 2.5), (2.3, 5, 3))
    framing = frames.framing()
    assert set(carriers(framing, edge)) == set(cantilevers)
    assert spans(framing, cantilevers[0]) == [(2, True)]


def test_beams_that_meet_at_a_column_do_not_carry_each_other(frames):
    columns = [frames.column(x, y, 0, 3) for x, y in ((0, 0), (6, 0), (0, 6))]
    along = frames.box("beam", (0, -0.15, 2.5), (6, 0.15, 3))
    frames.box("beam", (-0.15, 0, 2.3), (0.15, 6, 3))
    assert carriers(frames.framing(), along) == columns[:2]


def test_a_beam_on_both_legs_of_one_wall_has_two_supports(frames):
    frames.plan("wall", shapely.box(0, 0, 6, 4) - shapely.box(0.2, 0.2, 5.8, 5), 0, 3)
    beam = frames.box("beam", (0, 2, 3), (6, 2.3, 3.5))
    assert [each.x for each in frames.framing().supports(beam)] == [(0, 0.2), (5.8, 6)]


def test_a_slab_on_a_wall_that_turns_bears_on_the_wall_alone(frames):
    frames.plan("wall", shapely.box(0, 0, 6, 4) - shapely.box(0.2, 0.2, 5.8, 5), 0, 3)
    slab = frames.box("slab", (0, 0, 3), (6, 4, 3.2))
    (bearing,) = frames.framing().supports(slab)
    assert bearing.footprint.area == pytest.approx(6 * 4 - 5.6 * 3.8, rel=0.03)


def test_a_flat_slab_on_columns(frames):
    below = [frames.column(x, y, 0, 2.8) for x in (1, 7) for y in (1, 5)]
    above = frames.column(1, 1, 3, 6)
    slab = frames.box("slab", (0, 0, 2.8), (8, 6, 3))
    framing = frames.framing()
    assert carriers(framing, slab) == below
    assert [(each.by, each.x, each.y) for each in framing.carried(slab)] == [(above, (0.8, 1.2), (0.8, 1.2))]
    assert framing.spans(slab) == ()


@pytest.mark.parametrize(("length", "axes"), [(12, ["y"]), (5, [])])
def test_a_slab_on_four_walls_spans_one_way_only_if_it_is_long(frames, length, axes):
    for y in (0, 4):
        frames.box("wall", (0, y, 0), (length, y + 0.2, 3))
    for x in (0, length - 0.2):
        frames.box("wall", (x, 0.2, 0), (x + 0.2, 4, 3))
    slab = frames.box("slab", (0, 0, 3), (length, 4.2, 3.2))
    assert [(each.axis, round(each.length, 3)) for each in frames.framing().spans(slab)] == [(axis, 4) for axis in axes]


def test_an_upstand_beam_carries_its_slab_and_a_kerb_does_not(frames):
    for x in (0.2, 5.8):
        frames.column(x, 0.2, 0, 2.8)
    slab = frames.box("slab", (0, 0, 2.8), (6, 4, 3))
    upstand = frames.box("beam", (0, 0, 3), (6, 0.3, 3.6))
    kerb = frames.box("beam", (0, 3.7, 3), (6, 4, 3.3))
    framing = frames.framing()
    assert upstand in carriers(framing, slab)
    assert kerb not in carriers(framing, slab)
    assert carriers(framing, kerb) == [slab]
    assert [each.kind for each in framing.supports(upstand)] == [Kind.COLUMN] * 2
    assert spans(framing, upstand) == [(5.6, False)]


def test_masonry_is_a_doubtful_support_and_a_partition_is_none(frames):
    for x in (0, 12):
        frames.column(x, 0, 0, 3)
    frames.box("wall", (3.9, -2, 0), (4.28, 2, 2.5), "Кладка кирпичная")
    frames.box("wall", (8, -2, 0), (8.12, 2, 2.5), "Кладка кирпичная")
    beam = frames.box("beam", (0.2, -0.15, 2.5), (11.8, 0.15, 3))
    framing = frames.framing()
    assert [each.doubtful for each in framing.supports(beam)] == [False, True, False]
    assert [(round(each.length, 3), each.doubtful) for each in framing.spans(beam)] == [(12, True)]


def test_an_encased_core_is_no_second_support(frames):
    column = frames.column(0, 0, 0, 3, size=0.6)
    frames.box("column", (-0.1, -0.1, 0), (0.1, 0.1, 3), STEEL)
    slab = frames.box("slab", (-3, -3, 3), (3, 3, 3.2))
    assert carriers(frames.framing(), slab) == [column]


def test_the_job_replaces_the_supports_in_its_own_axes():
    frames = Frames()
    frames.column(3, 0, 0, 3)
    beam = frames.box("beam", (0, -0.15, 3), (10, 0.15, 3.5))
    framing = frames.framing({beam: MemberSettings(supports_m=(0, 8, 30), x_axis=(-1, 0, 0))})
    assert [(each.by, each.x, each.origin) for each in framing.supports(beam)] == [
        (None, (2, 2), Origin.JOB),
        (None, (10, 10), Origin.JOB),
    ]
    assert spans(framing, beam) == [(2, True), (8, False)]


def test_the_job_gives_a_slab_lines_of_support():
    frames = Frames(placed(27))
    slab = frames.box("slab", (0, 0, 3), (9, 4, 3.2))
    framing = frames.framing({slab: MemberSettings(supports_y_m=(0.1, 3.9))})
    assert [(each.axis, each.start, each.end) for each in framing.spans(slab)] == [("y", 0.1, 3.9)]
