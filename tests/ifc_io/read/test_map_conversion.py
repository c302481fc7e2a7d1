"""Files are brought together by their map conversions. Expected places are worked by hand."""

import numpy as np
import pytest

from ifc_io.bcf.scene import Request, views
from tests.ifc_io.read.step import Raw, Step, codes, enum, read


def block(number, east=None, north=6_100_000.0, x=(1.0, 0.0), unit="file", system="EPSG:32637", bar_at=0):
    """A beam along X from the origin, with one bar. `east` and `north` are in metres."""
    step = Step()
    step.count = 100 * number
    step.element("IfcBeam", [step.box((0, -150, 0), (6000, 150, 500))])
    step.element(
        "IfcReinforcingBar", [step.disk(step.polyline((bar_at + 30, number, 50), (bar_at + 5970, number, 50)))]
    )
    if east is not None:
        metre = step("IfcSIUnit", Raw("*"), enum("LENGTHUNIT"), None, enum("METRE")) if unit == "map" else None
        crs = step("IfcProjectedCRS", system, *[None] * 5, metre)
        size = 1000 if unit == "file" else 1
        step(
            "IfcMapConversion", step.context, crs, east * size, north * size, 0.0, *x, 0.001 if unit == "scale" else 1.0
        )
    return step


@pytest.mark.parametrize("unit", ["file", "map", "scale"])
def test_the_second_file_is_moved_into_the_first(tmp_path, unit):
    """The first file's X points north, so what lies 100 m to the east is at Y = -100."""
    model = read(tmp_path, block(1, 400_000.0, x=(0.0, 1.0)), block(2, 400_100.0, x=(0.0, -1.0), unit=unit))
    first, second = model.members
    assert first.frame.origin == pytest.approx([0, 0, 0.25])
    assert second.frame.origin == pytest.approx([0, -100, 0.25], abs=1e-6)
    assert second.frame.axes[0] == pytest.approx([-1, 0, 0])  # still along its own file's X
    assert [[each.bar.source for each in model.embedded[member]] for member in model.members] == [[0], [1]]
    assert codes(model.warnings) == ["file_moved"]


def test_bars_of_one_file_reach_the_concrete_of_another(tmp_path):
    model = read(tmp_path, block(1, 400_000.0), block(2, 400_020.0, bar_at=-20_000))
    assert [len(model.embedded[member]) for member in model.members] == [2, 0]


@pytest.mark.parametrize(
    ("other", "warnings"),
    [
        ({}, []),
        ({"east": 400_000.0, "unit": "map"}, []),
        ({"east": 0.0, "north": 0.0}, ["file_other_origin"]),
        ({"east": 400_100.0, "system": "EPSG:32638"}, ["file_other_origin"]),
    ],
)
def test_files_that_stay_where_they_are(tmp_path, other, warnings):
    model = read(tmp_path, block(1, 400_000.0), block(2, **other))
    assert model.members[1].frame.origin == pytest.approx([0, 0, 0.25])
    assert codes(model.warnings) == warnings


def test_a_viewpoint_is_in_the_coordinates_of_its_own_file(tmp_path):
    model = read(tmp_path, block(1, 400_000.0), block(2, 400_100.0, x=(0.6, 0.8)))
    for view in views(model, [Request((member.guid,), "FF0000") for member in model.members]):
        right, up, depth = view.camera.to_view(np.array([3, 0, 0.25]))
        assert np.hypot(right, up) < 1 < depth < 15
