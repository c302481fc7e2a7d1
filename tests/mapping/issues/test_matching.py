import numpy as np
import pytest

from mapping.issues.matching import Identity, Mark, Shape, SubjectFinder, match_members


def beam(guid, y=0.0, b=0.3, h=0.5, length=6.0, degrees=0.0, top=3.0, name="", kind="beam", axis=True):
    """The box of a beam whose top face is at `top`, with the whole site turned."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    size = (abs(c) * length + abs(s) * b, abs(s) * length + abs(c) * b, h)
    centre = (c * length / 2 - s * y, s * length / 2 + c * y, top - h / 2)
    return Mark(guid, name, kind, Shape(centre, size, b * h * length, (c, s, 0.0) if axis else None))


@pytest.mark.parametrize("degrees", [0, 30, 45])
@pytest.mark.parametrize(
    ("change", "found"),
    [
        ({}, True),
        ({"kind": "other"}, True),
        ({"h": 0.9}, True),
        ({"b": 0.5, "h": 0.7}, True),
        ({"length": 5.8}, True),
        ({"y": 0.05}, True),
        ({"y": 0.3}, False),
        ({"top": 3.5}, False),
        ({"top": 6.0}, False),
        ({"length": 3.0}, False),
        ({"h": 3.0}, False),
        ({"h": 0.6, "kind": "wall"}, False),
    ],
    ids=str,
)
def test_a_member_resized_in_place_is_found_and_its_neighbour_is_not(change, found, degrees):
    matches = match_members([beam("old", degrees=degrees)], [beam("new", degrees=degrees, **change)])
    assert matches == ({"old": "new"} if found else {})


def test_the_global_id_comes_first():
    assert match_members([beam("a"), beam("b", y=5)], [beam("a", y=5), beam("c")]) == {"a": "a"}


def test_a_member_is_not_taken_from_the_one_that_it_fits_better():
    assert match_members([beam("a"), beam("b", y=0.1)], [beam("c", y=0.1)]) == {"b": "c"}


def test_crossed_braces_have_one_box():
    def brace(guid, sign, name=""):
        return Mark(guid, name, "beam", Shape((0, 0, 0), (3, 0.2, 3), 0.17, sign and (0.707, 0, sign * 0.707)))

    assert match_members([brace("a", 1)], [brace("b", -1), brace("c", 1)]) == {"a": "c"}
    assert match_members([brace("a", 1)], [brace("b", -1)]) == {}
    assert match_members([brace("a", None)], [brace("b", None), brace("c", None)]) == {}
    assert match_members([brace("a", None, "X1")], [brace("b", None, "X2"), brace("c", None, "X1")]) == {"a": "c"}


def test_a_shuffled_building_is_matched_whole():
    places = [(y * 0.3, z * 3.0) for y in range(40) for z in range(10)]
    old = [beam(f"old{i}", y, top=top, degrees=60) for i, (y, top) in enumerate(places)]
    new = [beam(f"new{i}", y, h=0.5 + i % 3 / 10, top=top, degrees=60) for i, (y, top) in enumerate(places)]
    shuffled = [new[i] for i in np.random.default_rng(1).permutation(len(new))]
    assert match_members(old, shuffled) == {f"old{i}": f"new{i}" for i in range(len(places))}


def test_subjects_follow_their_members_and_their_method():
    old, new = beam("A" * 22), beam("B" * 22)
    subjects = [Identity(f"{method}:{new.guid}", method, "renamed", (new,)) for method in ("composite", "rc")]
    finder = SubjectFinder(subjects, match_members([old], [new]))
    assert finder.find(Identity(f"rc:{old.guid}", "rc", "B1", (old,))) == 1
    assert finder.find(Identity(f"chamber:{old.guid}", "chamber", "B1", (old,))) is None


@pytest.mark.parametrize(("y", "found"), [(0.6, 0), (9, None)])
def test_a_named_structure_may_move_a_little_but_its_id_may_not_pass_to_another(y, found):
    finder = SubjectFinder([Identity("wall:1", "wall", "1", (beam("c", y=y), beam("d", y=y + 1)))], {})
    assert finder.find(Identity("wall:1", "wall", "1", (beam("a"), beam("b", y=1)))) == found
