"""The samples, typed sizes, and what the job file refuses."""

import json
import re
import tomllib

import numpy as np
import pytest
from pytest import approx

import ifcverdict
from calc.core import InputError, Status
from mapping.methods.settling_wall import METHOD
from mapping.methods.settling_wall.entry import WallEntry
from samples import catalog
from tests.calc.settling_wall.examples import check
from tests.mapping.methods.settling_wall.walls import JOB, is_example_2

SIZES = """section = { height_m = 9, face_angle_deg = 60, wall_thickness_m = 1, block_thickness_m = 1.3, \
tip_thickness_m = 0.6, nose_length_m = 2.3, block_width_m = 2, \
counterweight_height_m = 2.5, counterweight_bottom_m = 1.5, counterweight_top_m = 3 }"""
OUTLINES = """section.block_m = [[0, 0], [5.196, 9], [3.695, 9], [0.024, 2.642], [-0.52, 0.3]]
section.wall_m = [[0, 0], [1.155, 0], [6.351, 9], [5.196, 9]]
section.counterweight_m = [[3.696, 9], [5.196, 9], [5.946, 11.5], [2.946, 11.5]]"""


def calculated(folder, lines, job=JOB):
    (folder / "job.toml").write_text(job.replace("[[settling_wall]]", f"[[settling_wall]]\n{lines}"), "utf-8")
    [subject] = ifcverdict.calc(folder / "job.toml").subjects
    return subject


def test_the_sample_is_example_2_and_fails_only_by_overturning(tmp_path):
    files = catalog.write("settling-wall", tmp_path)
    [subject] = ifcverdict.check(files.model, files.job, out=tmp_path / "out").subjects
    assert is_example_2(subject) and len(subject.guids) == 13
    assert [each.id for each in subject.checks if each.status != "pass"] == ["settling_wall.overturning_F.settled"]
    [written] = json.loads((tmp_path / "out" / "results.json").read_text("utf-8"))["subjects"]
    assert (written["method"], written["status"], written["values"]["scour_m"]) == ("settling_wall", "fail", 3)
    assert "rounds 1.195 up to 1.20" in (tmp_path / "out" / "report.html").read_text("utf-8")
    lowest = min(np.array(overlay.points)[:, 2].min() for overlay in subject.overlays)
    assert lowest == approx(-3)


def test_the_second_sample_passes(tmp_path):
    files = catalog.write("settling-wall-road", tmp_path)
    results = ifcverdict.check(files.model, files.job)
    assert [each.status for each in results.subjects] == [Status.PASS] * 2
    assert results.exit_code(strict=True) == 0


@pytest.mark.parametrize("section", [SIZES, OUTLINES])
def test_typed_sections(tmp_path, section):
    subject = calculated(tmp_path, section)
    assert is_example_2(subject) and subject.status is Status.FAIL


def test_scour_needs_no_section(tmp_path):
    subject = calculated(
        tmp_path, "river = { velocity_m_s = 5, flow_depth_m = 9, bed_grain_m = 0.1 }", "[[settling_wall]]"
    )
    assert subject.values["scour_m"] == approx(2.281, rel=0.005)
    assert subject.status is Status.NOT_CHECKED


def test_following_the_fixes_completes_a_job(tmp_path):
    lines = []
    for _ in range(8):
        subject = calculated(tmp_path, "\n".join(lines), "[[settling_wall]]")
        lines += dict.fromkeys(each.fix for each in subject.checks if each.status is Status.NOT_CHECKED)
    assert Status.NOT_CHECKED not in {each.status for each in subject.checks}
    assert check(subject, "overturning_F.settled").comparison


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("ground = { slope_deg = 10, line_m = [[1, 0]] }", "not both"),
        ("ground.line_m = [[3, 1], [2, 1]]", "increase"),
        ("ground.line_m = [[0, 1], [2, 1]]", "increase"),
        ('surcharges = [{ pressure_kPa = 9, kind = "railway", from_m = 2 }]', "together"),
        ('surcharges = [{ pressure_kPa = 9, kind = "railway", from_m = 2, to_m = 1 }]', "increase"),
        ('surcharges = [{ pressure_kPa = 9, kind = "tram" }]', "railway"),
        ("section.height_m = 9", "nose_length_m"),
        ("setlement_m = 2", "settlement_m"),
        ("settlement_m = -1", "settlement_m"),
    ],
)
def test_unusable_entries(tmp_path, lines, said):
    with pytest.raises(InputError, match=said):
        calculated(tmp_path, lines)


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_the_template_is_a_valid_entry(lang):
    [entry] = tomllib.loads(re.sub(r"(?m)^# ", "", METHOD.template.render(lang)))["settling_wall"]
    assert WallEntry(**entry).soil.friction_deg == 30
