"""Lengths between restraints. Every expected length is read off the levels that the test draws."""

from dataclasses import replace

import pytest
import shapely

from ifc_io.model import Kind
from mapping.concrete.settings import MemberSettings
from tests.mapping.structure.frames import B25, Frames, placed


@pytest.fixture(params=["plain", "turned", "meshes"])
def frames(request):
    return Frames(None if request.param == "plain" else placed(27), meshes=request.param == "meshes")


def lengths(frames, member, plane="y", **more):
    return [round(each.length, 3) for each in frames.framing().free_lengths(member, plane, **more)]


def floor(frames, top, hole=None, material=B25, thickness=0.2):
    plan = shapely.box(-3, -3, 9, 3)
    if hole is not None:
        plan -= shapely.box(-0.2, -0.2, 0.2, 0.2).buffer(hole, join_style="mitre")
    return frames.plan("slab", plan, top - thickness, top, material)


@pytest.mark.parametrize("hole", [None, 0.0, 0.005])
def test_a_column_through_three_floors_has_three_lengths(frames, hole):
    column = frames.column(0, 0, 0, 10)
    for top in (4, 7, 10):
        floor(frames, top, hole)
    assert lengths(frames, column, "y") == lengths(frames, column, "z") == [4, 3, 3]


@pytest.mark.parametrize(
    ("middle", "possible"),
    [
        ({"hole": 0.03}, [3, 3]),
        ({"material": ""}, [3, 3]),
        ({"thickness": 0.08}, [3, 3]),
        ({"hole": 0.2}, [6]),
        ({"material": "Стяжка цементная"}, [6]),
        ({"material": "Утеплитель"}, [6]),
        ({"thickness": 0.04}, [6]),
    ],
    ids=["movement joint", "no material", "thin", "atrium", "screed", "insulation", "topping"],
)
def test_what_is_no_sure_restraint(frames, middle, possible):
    column = frames.column(0, 0, 0, 6)
    floor(frames, 3, **middle)
    floor(frames, 6)
    assert lengths(frames, column) == [6]
    assert lengths(frames, column, doubtful=True) == possible


def test_a_beam_holds_along_itself_and_a_second_one_across(frames):
    column = frames.column(0, 0, 0, 9)
    frames.column(6, 0, 0, 9)
    frames.column(0, 6, 0, 9)
    for top in (3, 6, 9):
        frames.box("beam", (0.2, -0.15, top - 0.5), (5.8, 0.15, top))
    for top in (6, 9):
        frames.box("beam", (-0.15, 0.2, top - 0.5), (0.15, 5.8, top))
    # The column's z is the side nearest to world X, and bending about y moves it along z.
    assert lengths(frames, column, "y") == [3, 3, 3]
    assert lengths(frames, column, "z") == [6, 3]


def test_a_bracket_is_no_restraint_and_a_canopy_is_doubtful(frames):
    column = frames.column(0, 0, 0, 9)
    frames.column(6, 0, 0, 9)
    floor(frames, 9)
    frames.box("beam", (0.2, -0.15, 5.7), (1.2, 0.15, 6))
    frames.box("slab", (-3, -1.5, 2.8), (0.2, 1.5, 3))
    assert lengths(frames, column) == [9]
    assert lengths(frames, column, doubtful=True) == [3, 6]


def test_a_length_runs_on_through_a_joint_that_nothing_holds(frames):
    lower, upper = frames.column(0, 0, 0, 3, size=0.5), frames.column(0, 0, 3, 7)
    floor(frames, 7)
    framing = frames.framing()
    assert [(each.start, each.end, each.held_end) for each in framing.free_lengths(lower, "y")] == [(0, 7, True)]
    assert [(each.start, each.end) for each in framing.free_lengths(upper, "z")] == [(-3, 4)]


@pytest.mark.parametrize("role", ["column", "wall"])
@pytest.mark.parametrize(
    "pieces",
    [[(0, 7)], [(0, 6.8)], [(0, 4), (4, 7)], [(0, 3.8), (3.8, 6.8)], [(0, 3.8), (4, 6.8)], [(0, 4.2), (4.2, 7)]],
    ids=["through", "to the soffit", "split at the top", "split at the soffit", "cut by the floor", "split above"],
)
def test_storeys_are_as_long_however_they_are_drawn(frames, pieces, role):
    length = 4 if role == "wall" else 0.2
    members = [frames.box(role, (-0.2, -0.2, bottom), (length, 0.2, top)) for bottom, top in pieces]
    for top in (4, 7):
        floor(frames, top)
    assert [each for member in members for each in lengths(frames, member)] == [4, 3]


@pytest.mark.parametrize("top", [2.8, 3])
def test_a_column_of_one_storey_keeps_its_own_length(frames, top):
    column = frames.column(0, 0, 0, top)
    floor(frames, 3)
    assert lengths(frames, column) == [top]


def test_a_beam_that_cuts_a_column_holds_it_only_along_the_beam(frames):
    lower, upper = frames.column(0, 0, 0, 2.5), frames.column(0, 0, 3, 6)
    frames.column(6, 0, 0, 6)
    frames.box("beam", (-0.2, -0.2, 2.5), (5.8, 0.2, 3))
    floor(frames, 6)
    assert lengths(frames, lower, "y") == lengths(frames, upper, "y") == [3]
    assert lengths(frames, lower, "z") == lengths(frames, upper, "z") == [6]


@pytest.mark.parametrize(("thickness", "possible"), [(0.2, [3, 3]), (0.08, [6])])
def test_a_floor_that_is_marked_as_not_load_bearing(frames, thickness, possible):
    column = frames.column(0, 0, 0, 6)
    frames.box("slab", (-3, -3, 3 - thickness), (3, 3, 3), load_bearing=False)
    floor(frames, 6)
    assert lengths(frames, column) == [6]
    assert lengths(frames, column, doubtful=True) == possible


def test_a_wall_is_held_by_floors_and_only_doubtfully_by_a_landing(frames):
    wall = frames.box("wall", (0, 0, 0), (6, 0.2, 9))
    for top in (6, 9):
        frames.box("slab", (0, 0.2, top - 0.2), (6, 5, top))
    frames.box("slab", (0, 0.2, 2.8), (2.5, 3, 3))
    assert lengths(frames, wall) == [6, 3]
    assert lengths(frames, wall, doubtful=True) == [3, 3, 3]


def test_a_wall_on_a_wall_with_no_floor_is_one_length(frames):
    lower = frames.box("wall", (0, 0, 0), (6, 0.25, 3))
    frames.box("wall", (0, 0, 3), (6, 0.2, 6))
    assert lengths(frames, lower) == [6]


def test_a_wall_beside_a_column_is_doubtful_and_only_in_its_own_plane(frames):
    column = frames.column(0, 0, 0, 6)
    frames.box("wall", (0.2, -0.1, 0), (5, 0.1, 4))
    assert lengths(frames, column, "y") == lengths(frames, column, "z", doubtful=True) == [6]
    assert lengths(frames, column, "y", doubtful=True) == [2]


def test_the_job_replaces_the_restraints_of_one_plane(frames):
    column = frames.column(0, 0, 0, 9)
    floor(frames, 3)
    framing = frames.framing({column: MemberSettings(restraints_z_m=(4.5, 9))})
    assert [(each.length, each.held_end) for each in framing.free_lengths(column, "y")] == [(3, True), (6, False)]
    assert [(each.length, each.held_end) for each in framing.free_lengths(column, "z")] == [(4.5, True), (4.5, True)]


def test_a_pile_with_no_cap_holds_its_column_only_doubtfully(frames):
    column, pile = frames.column(0, 0, 0, 5), frames.column(0, 0, -8, 0)
    frames.members[1] = replace(pile, kind=Kind.PILE)
    floor(frames, 5.2)
    assert (lengths(frames, column), lengths(frames, column, doubtful=True)) == ([13.2], [5.2])
    frames.box("footing", (-0.6, -0.6, -0.5), (0.6, 0.6, 0))
    assert lengths(frames, column) == [5]


@pytest.mark.parametrize(("gap", "sure"), [(0.1, 10), (0.2, 5)])
def test_a_gap_too_thin_for_a_floor_may_not_be_held(frames, gap, sure):
    lower = frames.column(0, 0, 0, 5)
    frames.column(0, 0, 5 + gap, 10)
    assert (lengths(frames, lower), lengths(frames, lower, doubtful=True)) == ([sure], [5])


def test_the_arms_of_a_free_standing_column_hold_nothing(frames):
    column = frames.column(0, 0, 0, 10)
    frames.column(20, 0, 0, 10)
    frames.box("beam", (-2, -0.15, 4.6), (2, 0.15, 5))
    frames.box("beam", (-0.15, -2, 4.6), (0.15, 2, 5))
    assert lengths(frames, column, "y") == lengths(frames, column, "z") == [10]
