"""Torsion and in-plane shear, from a model and from typed sizes. The figures are worked by hand."""

import math

import numpy as np
import pytest

import ifcverdict
from tests.mapping.methods.rc.parts import PLATE, beam, column, find, pile, slab, step, verdict

# Ø8 A240 at 150: qsw1 = 56.97. The bars are in excess at every face, so T0 = 1.8*qsw1*Z1*Z2*sqrt(2*delta).
BOTTOM = 1.8 * 56.97 * 0.15 * math.sqrt(2 * 3 / 13)  # 10.45 kN*m
SIDE = 1.8 * 56.97 * 0.15 * math.sqrt(2 * 5 / 11)  # 14.67
TYPED_BEAM = """kind = "beam"\nlength_m = 6\nb_mm = 300\nh_mm = 500\nstirrup_rebar = "A240"
bottom = { count = 3, diameter_mm = 20, a_mm = 50 }\ntop = { count = 2, diameter_mm = 10, a_mm = 50 }
stirrups = { diameter_mm = 8, pitch_mm = 150 }\n"""
NO_FORCE = {"N_kN": 0, "My_kNm": 0, "Mz_kNm": 0, "Qy_kN": 0, "Qz_kN": 0}
NO_PLATE_FORCE = dict.fromkeys(
    ["Nx_kN_per_m", "Ny_kN_per_m", "Mx_kNm_per_m", "My_kNm_per_m", "Mxy_kNm_per_m", "Qx_kN_per_m", "Qy_kN_per_m"], 0
)
MESH = "".join(
    f"{face}_{axis} = {{ diameter_mm = 12, pitch_mm = 200, a_mm = {a} }}\n"
    for face in ("bottom", "top")
    for axis, a in (("x", 30), ("y", 42))
)
TYPED_WALL = f'kind = "wall"\nlength_m = 3\nh_mm = 200\neffective_length_factor = 1\n{MESH}'


def typed(folder, entry, *rows, concrete="B25"):
    text = f'[[rc]]\nconcrete = "{concrete}"\nrebar = "A500"\n{entry}'
    for row in rows:
        text += "[[rc.forces]]\n" + "".join(f"{key} = {value}\n" for key, value in ({"long_share": 0} | row).items())
    (folder / "typed.toml").write_text(text, encoding="utf-8")
    return ifcverdict.calc(folder / "typed.toml").subjects[0]


def test_an_absent_torque_is_zero_and_the_result_says_so(tmp_path):
    def says_so(row):
        subject = verdict(tmp_path, beam(), row)
        assert subject.status == "pass"
        return any("no torque" in note.text.en for note in subject.calculation.notes)

    assert says_so({"My": 50})
    assert not says_so({"My": 50, "T": 0})


def test_a_negligible_torque_uses_no_strength(tmp_path):
    check = find(verdict(tmp_path, beam(pitch=None), {"My": 50, "T": 2.8}), "torsion")
    assert (check.status, check.utilisation) == ("pass", None)
    assert step(check, "T_min") == pytest.approx(1.05e6 * 0.236 * 0.3**2 * 0.5 / 4, rel=0.05)  # Saint-Venant


@pytest.mark.parametrize(("T", "status"), [(8, "pass"), (-11, "fail")])
def test_a_torque_alone_from_a_model_and_typed(tmp_path, T, status):
    for subject in (verdict(tmp_path, beam(), {"T": T}), typed(tmp_path, TYPED_BEAM, NO_FORCE | {"T_kNm": T})):
        check = find(subject, "torsion")
        assert (check.status, check.utilisation) == (status, pytest.approx(abs(T) / BOTTOM, rel=0.005))


def test_bending_joins_at_the_stretched_face_and_shear_at_the_sides(tmp_path):
    subject = verdict(tmp_path, beam(), {"T": 8, "My": 120, "x": 3})
    bending = find(subject, "strength").utilisation
    assert find(subject, "torsion").utilisation == pytest.approx(math.hypot(8 / BOTTOM, bending), rel=0.005)
    assert find(subject, "torsion").status == "fail"
    subject = verdict(tmp_path, beam(), {"T": 5, "Qz": 70, "x": 0})
    in_shear = find(subject, "shear_z").utilisation
    assert find(subject, "torsion").utilisation == pytest.approx(5 / SIDE + in_shear, rel=0.005)


def test_open_stirrups_are_a_doubt_and_none_are_a_failure(tmp_path):
    model = beam(pitch=None)
    assert find(verdict(tmp_path, model, {"T": 8}), "torsion").reason.code == "rc_torsion_no_steel"
    model = beam(pitch=None)
    corners = [(-0.118, 0.218), (-0.118, -0.218), (0.118, -0.218), (0.118, 0.218)]
    model.bars([[(x, y, z) for y, z in corners] for x in np.arange(0.075, 5.95, 0.15)], 0.008, 0.014, material="A240")
    assert find(verdict(tmp_path, model, {"T": 8}), "torsion").status == "review"


def test_inner_legs_carry_no_torque(tmp_path):
    entry = TYPED_BEAM.replace("pitch_mm = 150", "pitch_mm = 150, legs = 4")
    check = find(typed(tmp_path, entry, NO_FORCE | {"T_kNm": 8}), "torsion")
    assert check.utilisation == pytest.approx(8 / BOTTOM, rel=0.005)


def test_a_tee_is_checked_as_its_web(tmp_path):
    outline = [[-150, -250], [150, -250], [150, 50], [900, 50], [900, 250], [-900, 250], [-900, 50], [-150, 50]]
    entry = TYPED_BEAM.replace("b_mm = 300\nh_mm = 500", f"outline_mm = {outline}").replace(
        "top = { count = 2, diameter_mm = 10, a_mm = 50 }",
        "bars = [{ diameter_mm = 10, y_mm = -100, z_mm = 200 }, { diameter_mm = 10, y_mm = 100, z_mm = 200 }]",
    )
    check = find(typed(tmp_path, entry, NO_FORCE | {"T_kNm": 9}), "torsion")
    assert check.utilisation == pytest.approx(9 / BOTTOM, rel=0.005)


@pytest.mark.parametrize("spiral", [True, False])
def test_a_circle_is_checked_as_its_inscribed_square(tmp_path, spiral):
    check = find(verdict(tmp_path, pile(spiral), {"T": 15}), "torsion")
    q_sw, side = 170 * 78.54 / 150, 0.6 / math.sqrt(2)
    assert check.utilisation == pytest.approx(15 / (1.8 * q_sw * side**2 * math.sqrt(2 / 3)), rel=0.02)


def test_a_column_takes_its_bending_capacity_under_the_acting_force(tmp_path):
    job = "[[member]]\neffective_length_factor = 1\n"
    check = find(verdict(tmp_path, column(), {"N": -800, "My": 60, "T": 6}, job=job), "torsion")
    # By limit forces at N = 800: x = 165 mm and M0 = 800*(0.2 - 0.082) + 400*982*0.3/1e3 = 212; M is about 74.
    assert step(check, "k_M") == pytest.approx(74 / 212, rel=0.1)
    assert check.status == "pass"


def test_plain_concrete_takes_only_a_negligible_torque(tmp_path):
    entry = 'kind = "column"\nlength_m = 2\nb_mm = 400\nh_mm = 400\nplain = true\n'
    assert find(typed(tmp_path, entry, NO_FORCE | {"N_kN": -100, "T_kNm": 1}), "torsion").status == "pass"
    assert find(typed(tmp_path, entry, NO_FORCE | {"N_kN": -100, "T_kNm": 9}), "torsion").status == "not_checked"


def test_in_plane_shear_of_a_typed_wall(tmp_path):
    """The bars allow 435*1131 = 492 kN/m, the concrete 739.5, and the two directions sqrt(392*1092) = 654."""
    row = NO_PLATE_FORCE | {"Nx_kN_per_m": 100, "Ny_kN_per_m": -600, "Nxy_kN_per_m": 400}
    check = find(typed(tmp_path, TYPED_WALL, row), "in_plane_shear")
    assert (check.status, check.utilisation) == ("pass", pytest.approx(0.813, abs=0.001))


@pytest.mark.parametrize(
    ("row", "status", "code"),
    [
        ({"Nxy": 0.01, "Mx": 30}, "pass", None),
        ({"Nxy": 300}, "pass", None),
        ({"Nxy": 300, "Nx": 350}, "fail", "above_limit"),  # 142*492 < 300^2
        ({"Nxy": 300, "Mx": 30, "My": 28}, "review", "rc_in_plane_with_bending"),
    ],
)
def test_in_plane_shear_of_a_modelled_slab(tmp_path, row, status, code):
    check = find(verdict(tmp_path, slab(top=(0.012, 0.2)), row, columns=PLATE), "in_plane_shear")
    assert (check.status, check.reason and check.reason.code) == (status, code)


def test_a_plain_wall_carries_in_plane_shear_by_its_principal_stresses(tmp_path):
    entry = 'kind = "wall"\nlength_m = 3\nh_mm = 200\nplain = true\n'
    check = find(typed(tmp_path, entry, NO_PLATE_FORCE | {"Ny_kN_per_m": -600, "Nxy_kN_per_m": 400}), "in_plane_shear")
    assert check.utilisation == pytest.approx(1 / 1.05 + 4 / (0.9 * 0.85 * 14.5))  # -1.5 ± 2.5 MPa


def test_what_is_left_out_is_the_subjects_own(tmp_path):
    def left_out(model, **more):
        return {text.en for text in verdict(tmp_path, model, **more).calculation.left_out}

    assert {"deflection", "local bearing"} <= left_out(beam())
    assert not {"punching", "corbels", "the soil under footings and piles"} & left_out(beam())
    assert not {"deflection", "punching"} & left_out(column())
    assert "the soil under footings and piles" in left_out(pile())


def test_a_modest_in_plane_shear_holds_at_the_corner_of_a_plate(tmp_path):
    for place in (0.0, 0.25, 1.0):
        row = {"Nxy": 60, "x": place, "y": place}
        assert find(verdict(tmp_path, slab(top=(0.012, 0.2)), row, columns=PLATE), "in_plane_shear").status == "pass"


@pytest.mark.parametrize("top", [None, (0.012, 0.2)])
def test_a_trace_of_in_plane_shear_changes_no_verdict(tmp_path, top):
    for Nxy in (0.01, 5):
        assert verdict(tmp_path, slab(top=top), {"Mx": 30, "My": 25, "Nxy": Nxy}, columns=PLATE).status == "pass"
