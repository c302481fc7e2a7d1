"""The method note's five examples through `calc`. Its moments are already halved, so they are typed doubled."""

import pytest

import ifcverdict
from calc.core import InputError, Status

SLAB = """
[[rc]]
name = "S"
kind = "slab"
concrete = "B30"
rebar = "A500"
stirrup_rebar = "A240"
length_m = 6
h_mm = 230
long_share = 0
top_x = { diameter_mm = 12, pitch_mm = 200, a_mm = 34 }
top_y = { diameter_mm = 12, pitch_mm = 200, a_mm = 46 }

[[rc.punching]]
column_mm = [400, 400]
"""
LINKS = "links = { diameter_mm = 8, pitch_mm = 60, rows_mm = [65, 125, 185, 245, 305] }"


def calculated(folder, keys, forces):
    (folder / "job.toml").write_text(f"{SLAB}{keys}\nforces = [{{ {forces} }}]\n")
    (subject,) = ifcverdict.calc(folder / "job.toml").subjects
    return {check.id: check for check in subject.checks}


@pytest.mark.parametrize(
    ("keys", "F", "Mx", "My", "check_id", "expected"),
    [
        ("", 400, 60, 20, "rc.punching", 1.164),
        (LINKS, 700, 60, 20, "rc.punching", 0.876),
        (LINKS, 700, 60, 20, "rc.punching_beyond_links", 0.763),
        ("edge_x_mm = 0", 250, 90, 0, "rc.punching", 1.086),
        ("edge_x_mm = 0\nedge_y_mm = 0", 120, 50, 50, "rc.punching", 0.832),
    ],
)
def test_examples(tmp_path, keys, F, Mx, My, check_id, expected):
    check = calculated(tmp_path, keys, f"F_kN = {F}, Mx_kNm = {Mx}, My_kNm = {My}")[check_id]
    assert check.utilisation == pytest.approx(expected, abs=1e-3)
    assert check.status is (Status.FAIL if expected > 1 else Status.PASS)


@pytest.mark.parametrize(("pitch", "F_sw"), [(150, 0.8 * 170 * 100.53 / 150 * 2.36), (300, 0)])
def test_links_count_from_a_quarter_of_the_concrete(tmp_path, pitch, F_sw):
    keys = f"links = {{ diameter_mm = 8, pitch_mm = {pitch}, rows_mm = [90, 150, 210] }}"
    check = calculated(tmp_path, keys, "F_kN = 400, Mx_kNm = 0, My_kNm = 0")["rc.punching"]
    assert check.utilisation == pytest.approx(400 / (515.66 + F_sw), rel=1e-4)


@pytest.mark.parametrize(("F", "status"), [(340, Status.PASS), (400, Status.REVIEW), (520, Status.FAIL)])
def test_absent_moments_are_tried(tmp_path, F, status):
    assert calculated(tmp_path, "", f"F_kN = {F}")["rc.punching"].status is status


def test_openings_all_round_give_no_pass(tmp_path):
    keys = "edge_x_mm = 0\nopenings_mm = [[-300, 200, 900, 900], [-300, -900, 900, -200], [200, -900, 900, 900]]"
    assert calculated(tmp_path, keys, "F_kN = 10")["rc.punching"].status is Status.NOT_CHECKED


@pytest.mark.parametrize("keys", ["column_diameter_mm = 400", "h0_mm = 230", "openings_mm = [[0, 0, 500, 500]]"])
def test_bad_input(tmp_path, keys):
    with pytest.raises(InputError):
        calculated(tmp_path, keys, "F_kN = 400")
