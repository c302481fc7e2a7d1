"""Equal data has one fingerprint, and a change to any field that counts gives another."""

from dataclasses import dataclass, field, fields, replace

import numpy as np
import pytest
import shapely

from calc.core import Origin
from calc.sp63.design import WEAKEST
from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from ifc_io.model import Kind
from mapping.concrete.body import Body, Surroundings, typed_grade
from mapping.concrete.settings import MemberSettings
from mapping.concrete.typed_parts import whole_bar
from mapping.forces import ForceRow
from mapping.runner.fingerprint import fingerprint

LEVEL = Frame(np.zeros(3), np.eye(3))


def bar(z=-0.2, diameter=0.02):
    return whole_bar(np.array([(0, 0, z), (6, 0, z)]), diameter)


def beam(frame=LEVEL, depth=0.5):
    return Body(
        kind=Kind.BEAM,
        plate=False,
        solid=Solid.extruded(shapely.box(-0.15, -depth / 2, 0.15, depth / 2), frame, 6.0),
        frame=frame,
        length=6.0,
        width=0.0,
        traces=(bar(), bar(0.2)),
        rebars=(typed_grade("A500", 2018), typed_grade("A400", 2018)),
        concrete=typed_grade("B25"),
        settings=MemberSettings(exposure="soil"),
    )


def of(body):
    return fingerprint(body, body.frame)


def test_a_member_built_anew_far_away_and_turned_in_plan_is_the_same():
    elsewhere = Frame.along((3e5, -2e6, 120), (0.6, 0.8, 0), (0, 0, 1))
    assert of(replace(beam(elsewhere), surroundings=Surroundings(list))) == of(beam())


CHANGES = {
    "kind": Kind.COLUMN,
    "plate": True,
    "solid": beam(depth=0.5001).solid,
    "frame": Frame.along((0, 0, 0), (1, 0, 0), (0, 0, -1)),
    "length": 6.0001,
    "width": 1.0,
    "traces": (bar(), bar(0.2001)),
    "rebars": beam().rebars[::-1],
    "concrete": typed_grade("B30"),
    "settings": MemberSettings(exposure="dry"),
    "origin": Origin.JOB,
    "strays": (bar(),),
    "notes": (WEAKEST,),
}


@pytest.mark.parametrize("name", [each.name for each in fields(Body) if each.name in CHANGES])
def test_each_field_of_a_body_counts(name):
    assert of(replace(beam(), **{name: CHANGES[name]})) != of(beam())


def test_a_wall_whose_height_is_its_other_axis_is_another_design():
    y_up, y_level = Frame.along((0, 0, 0), (1, 0, 0), (0, -1, 0)), LEVEL
    assert of(beam(y_up)) != of(beam(y_level))


@dataclass
class Later:
    """A type that the fingerprint has never heard of."""

    value: object
    label: str = field(default="", compare=False)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (((1.0, 2.0), (3.0,)), ((1.0,), (2.0, 3.0))),
        ((None, 1.0), (1.0, None)),
        (("a", 1.0, "b"), ("b", 1.0, "a")),
        (np.zeros((2, 3)), np.zeros((3, 2))),
        ({"N": 1.0}, {"My": 1.0}),
        ({"N": 0.0}, {}),
        (Later(1.0), (1.0,)),
        (Later(Later(1.0)), Later(Later(1.0001))),
        (object(), object()),
        (MemberSettings(), MemberSettings(precast=False)),
        (ForceRow("1", {"N": 1.0}), ForceRow("1", {}, characteristic={"N": 1.0})),
        (ForceRow("1", {}, x=0.0), ForceRow("1", {}, y=0.0)),
    ],
)
def test_different_data(one, other):
    assert fingerprint(Later(one)) != fingerprint(Later(other))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (0.1 + 0.2, 0.3),
        (-1e-12, 0.0),
        (0.000125 + 1e-12, 0.000125 - 1e-12),  # just where rounding turns
        ((np.float64(2), 3.0), (2.0, 3.0)),
        (Later(1, "a"), Later(1, "b")),
        (ForceRow("1", {"N": 1.0}, source="row 2"), ForceRow("1", {"N": 1.0}, source="row 9")),
    ],
)
def test_equal_data(one, other):
    assert fingerprint(one) == fingerprint(other)
