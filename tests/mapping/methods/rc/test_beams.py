import numpy as np
import pytest
from pytest import approx
from shapely import Polygon

from samples.builder import Builder, Rectangle
from tests.mapping.methods.rc.parts import (
    RB,
    RBT,
    RS,
    RSW,
    along,
    area,
    beam,
    block_moment,
    causes,
    find,
    hoops,
    step,
    verdict,
)

AS = 3 * area(0.02)
M_ULT = block_moment(AS, 0.3, 0.45)
L0 = RS * 0.02 / (4 * 2.5 * RBT)


def test_capacity_agrees_with_the_stress_block(tmp_path):
    assert verdict(tmp_path, beam(top=False)).values["My_ult_kNm"] == approx(M_ULT, rel=0.01)


def test_without_forces_detailing_runs_and_strength_is_not_checked(tmp_path):
    subject = verdict(tmp_path, beam())
    assert subject.status == "not_checked"
    assert causes(subject) == {"rc_no_forces"}
    assert find(subject, "cover").comparison.value.shown == approx(40)
    assert find(subject, "clear_gap").comparison.value.shown == approx(80)
    assert find(subject, "stirrup_pitch").comparison.value.shown == approx(150)
    assert find(subject, "min_steel").comparison.value.si == approx(AS / (0.3 * 0.45))


@pytest.mark.parametrize(("share", "status"), [(0.97, "pass"), (1.03, "fail")])
def test_bending_passes_up_to_the_capacity(tmp_path, share, status):
    subject = verdict(tmp_path, beam(top=False), {"My": share * M_ULT})
    assert subject.status == status
    assert subject.values["load_factor"] == approx(1 / share, rel=0.01)
    assert any("weakest section" in note.text.render() for note in find(subject, "strength").notes)


def test_hogging_meets_the_top_bars(tmp_path):
    assert verdict(tmp_path, beam(), {"My": -0.5 * M_ULT}).status == "fail"


def test_tension_beyond_the_bars_fails(tmp_path):
    assert verdict(tmp_path, beam(), {"N": 1.05 * RS * (AS + 2 * area(0.01)) / 1e3}).status == "fail"


def test_near_its_end_a_bar_carries_what_its_anchorage_develops(tmp_path):
    subject = verdict(tmp_path, beam(top=False), {"My": 50, "x": 0.025 + L0 / 2})
    assert step(find(subject, "strength"), "gamma_s") == approx(0.5, rel=1e-3)
    assert find(subject, "strength").comparison.limit.shown == approx(block_moment(AS / 2, 0.3, 0.45), rel=0.01)
    assert verdict(tmp_path, beam(top=False), {"My": 50, "x": 0.2}).status == "fail"


def test_hooks_neighbours_and_the_job_anchor_a_bar(tmp_path):
    def model(support):
        built = beam(bottom=False)
        built.bars([[(-0.5, y, 0.2), (-0.5, y, -0.2), (5.9, y, -0.2)] for y in (-0.1, 0, 0.1)], 0.02, material="A500")
        if support:
            built.box("IfcWall", (-0.6, -1, -3), (0, 1, 0.25), material=support)
        return built

    row = {"My": 0.9 * M_ULT, "x": 0}
    assert find(verdict(tmp_path, model("B25"), row), "strength").status == "pass"
    assert find(verdict(tmp_path, model("B10"), row), "strength").status == "fail"
    assert find(verdict(tmp_path, model("Кирпич"), row), "strength").status == "fail"
    assert find(verdict(tmp_path, model(None), row), "strength").status == "fail"
    assert verdict(tmp_path, beam(), row, job="[[member]]\nanchored_ends = true").status == "pass"


def test_a_curtailed_bar_shows(tmp_path):
    model = beam(bottom=False, top=False)
    along(model, (0.025, 5.975), (-0.1, 0.1), -0.2, 0.02)
    along(model, (1.8, 4.2), (0,), -0.2, 0.02)
    subject = verdict(tmp_path, model, {"My": 0.9 * M_ULT})
    assert subject.status == "fail"
    assert subject.values["My_ult_kNm"] == approx(M_ULT, rel=0.01)
    assert subject.values["My_ult_weakest_kNm"] == approx(block_moment(AS * 2 / 3, 0.3, 0.45), rel=0.01)
    assert verdict(tmp_path, model, {"My": 0.9 * M_ULT, "x": 3}).status == "pass"


def lapped(length, ys=(-0.1, 0, 0.1), offset=0.02):
    model = beam(bottom=False, top=False)
    along(model, (0.025, 2.6 + length / 2), ys, -0.2, 0.02)
    along(model, (2.6 - length / 2, 5.975), [y - offset * np.sign(y or 1) for y in ys], -0.2, 0.02)
    return model


@pytest.mark.parametrize("offset", [0, 0.02])
def test_a_lap_of_all_the_bars_needs_twice_the_anchorage(tmp_path, offset):
    full = verdict(tmp_path, lapped(2.01 * L0, offset=offset), {"My": 0.95 * M_ULT})
    assert full.status == "pass"
    half = verdict(tmp_path, lapped(L0, offset=offset), {"My": 0.95 * M_ULT})
    assert half.status == "fail"
    assert half.values["My_ult_weakest_kNm"] == approx(block_moment(AS / 2, 0.3, 0.45), rel=0.01)


def test_a_short_lap_shows_without_forces_and_a_gap_carries_nothing(tmp_path):
    assert find(verdict(tmp_path, lapped(0.3)), "lap").status == "fail"
    assert verdict(tmp_path, lapped(-0.01), {"My": 1}).status == "fail"


def shear_capacity(pitch, legs=2, h0=0.45, b=0.3, phi_n=1.0):
    """The least of Qb + Qsw over the crack projections, by brute force."""
    qsw, base = RSW * legs * area(0.008) / pitch, phi_n * RBT * b * h0
    C = np.linspace(0.1, 4, 4000) * h0
    return (np.clip(1.5 * base * h0 / C, 0.5 * base, 2.5 * base) + 0.75 * qsw * np.clip(C, h0, 2 * h0)).min() / 1e3


@pytest.mark.parametrize("pitch", [0.05, 0.1, 0.2])
def test_shear_takes_the_worst_crack(tmp_path, pitch):
    subject = verdict(tmp_path, beam(pitch=pitch), {"Qz": 10})
    assert find(subject, "shear_z").comparison.limit.shown == approx(shear_capacity(pitch), rel=1e-3)


def test_shear_without_stirrups_and_under_tension(tmp_path):
    bare = verdict(tmp_path, beam(pitch=None), {"Qz": 100})
    assert find(bare, "shear_z").comparison.limit.si == approx(0.5 * RBT * 0.3 * 0.45)
    assert bare.status == "fail"
    assert verdict(tmp_path, beam(pitch=None), {"Qz": 10}).status == "not_checked"
    pulled = verdict(tmp_path, beam(), {"Qz": 10, "N": 0.5 * RBT * 0.15 / 1e3})
    transformed = 0.15 + 2e11 * 0.0001 / RBT * pulled.values["As_mm2"] / 1e6
    phi_n = 1 - 0.5 * 0.15 / transformed / 2
    assert find(pulled, "shear_z").comparison.limit.shown == approx(shear_capacity(0.15, phi_n=phi_n), rel=1e-3)


def test_leaning_stirrups_count_for_the_worse_crack(tmp_path):
    model = beam(pitch=None)
    lean = np.radians(20)
    corners = [(-0.118, 0.218), (-0.118, -0.218), (0.118, -0.218), (0.118, 0.218), (-0.118, 0.218)]
    lines = [[(x + z * np.tan(lean), y, z) for y, z in corners] for x in np.arange(0.1, 5.91, 0.1)]
    model.bars(lines, 0.008, material="A240")
    legs = 2 * (np.cos(lean) - np.sin(lean))
    assert verdict(tmp_path, model).values["Qz_ult_kN"] == approx(shear_capacity(0.1, legs), rel=1e-3)


def test_the_strut_caps_heavy_stirrups(tmp_path):
    model = beam(pitch=None)
    hoops(model, np.arange(0.05, 6, 0.05), diameter=0.016, material="A500")
    assert verdict(tmp_path, model).values["Qz_ult_kN"] == approx(0.3 * RB * 0.3 * 0.45 / 1e3)


def test_stirrups_count_where_they_are(tmp_path):
    model = beam(pitch=None)
    hoops(model, [*np.arange(0.05, 1.5, 0.1), *np.arange(1.75, 4.3, 0.3), *np.arange(4.45, 6, 0.1)])
    Q = 0.95 * shear_capacity(0.1)
    assert verdict(tmp_path, model, {"Qz": Q, "x": 0}).status == "pass"
    assert verdict(tmp_path, model, {"Qz": Q, "x": 3}).status == "fail"
    assert verdict(tmp_path, model, {"Qz": Q}).status == "fail"


@pytest.mark.parametrize("column_top", [0.25, -0.25], ids=["through the beam", "under the beam"])
def test_an_end_with_no_stirrups_fails_unless_it_is_a_joint(tmp_path, column_top):
    model = beam(pitch=None)
    hoops(model, np.arange(0.675, 5.95, 0.15))
    row = {"Qz": 0.95 * shear_capacity(0.15)}
    assert verdict(tmp_path, model, row).status == "fail"
    model.box("IfcColumn", (0, -0.3, -3), (0.6, 0.3, column_top), material="B25")
    assert verdict(tmp_path, model, row).status == "pass"


@pytest.mark.parametrize(("nib", "status"), [(0.1, "pass"), (0.3, "fail")])
def test_a_shallow_nib_needs_no_stirrups(tmp_path, nib, status):
    """The last stirrup is 475 mm from the tip, above 0.75 * 450. Below 150 mm of depth 10.3.13 asks for none."""
    model = Builder("test")
    guid = model.prism("IfcBeam", Rectangle(0.3, 0.5), (0, 0, 0), (6.4, 0, 0), name="M", material="B25")
    model.opening(guid, (6, -0.2, nib - 0.25), (6.5, 0.2, 0.3))
    along(model, (0.025, 6.375), (-0.1, 0, 0.1), -0.2, 0.02)
    hoops(model, np.arange(0.075, 5.95, 0.15))
    assert find(verdict(tmp_path, model), "stirrup_pitch").status == status


def test_bars_that_only_cross_are_not_stirrups(tmp_path):
    model = beam(pitch=None)
    model.box("IfcWall", (0, -0.1, 0.25), (6, 0.1, 3), material="B25")
    model.bars([[(x, 0.05, -0.22), (x, 0.05, 2.9)] for x in np.arange(0.1, 6, 0.1)], 0.012, material="A500")
    assert verdict(tmp_path, model).values["Qz_ult_kN"] == approx(0.5 * RBT * 0.3 * 0.45 / 1e3)


def crack_width(M, M_long):
    """SP 63 8.2.7-8.2.18 by hand, for the beam with no top bars."""
    n, b, h, h0 = 200 / 30 - 1, 0.3, 0.5, 0.45
    A_red = b * h + n * AS
    y_t = (b * h * h / 2 + n * AS * 0.05) / A_red
    M_crc = 1.55e6 * 1.3 * (b * h**3 / 12 + b * h * (h / 2 - y_t) ** 2 + n * AS * (y_t - 0.05) ** 2) / y_t
    mu = 200e9 / (18.5e6 / 0.0015) * AS / (b * h0)
    arm = h0 * (1 - (np.sqrt(mu**2 + 2 * mu) - mu) / 3)
    spacing = min(0.5 * b * y_t / AS * 0.02, 0.4)

    def width(phi_1, moment):
        return phi_1 * 0.5 * (1 - 0.8 * M_crc / moment) * moment / (AS * arm) / 200e9 * spacing

    return width(1.4, M_long) + width(1, M) - width(1, M_long), width(1.4, M_long)


def test_crack_widths(tmp_path):
    subject = verdict(tmp_path, beam(top=False), {"My": 130, "My_n": 110, "long": 0.8})
    short, long = crack_width(110e3, 88e3)
    assert find(subject, "crack_short").comparison.value.si == approx(short, rel=0.005)
    assert find(subject, "crack_long").comparison.value.si == approx(long, rel=0.005)


@pytest.mark.parametrize(("limit", "status"), [(1.02, "pass"), (0.9, "review"), (0.5, "fail")])
def test_cracks_with_no_characteristic_forces(tmp_path, limit, status):
    job = f"[[member]]\ncrack_limit_short_mm = {limit * 1000 * crack_width(130e3, 130e3)[1] / 1.4}"
    assert verdict(tmp_path, beam(top=False), {"My": 130}, job=job).status == status


def test_a_long_term_load_meets_reduced_strengths(tmp_path):
    check = find(verdict(tmp_path, beam(top=False), {"My": 100, "long": 1}), "strength")
    assert step(check, "R_b_d") == approx(0.9 * RB)


def test_missing_forces_never_pass(tmp_path):
    partial = verdict(tmp_path, beam(), {"My": 50}, columns={"My": "kN*m"})
    assert (partial.status, find(partial, "strength").status) == ("not_checked", "pass")
    assert verdict(tmp_path, beam(), {"My": 50, "T": 0}).status == "pass"
    assert verdict(tmp_path, beam(), {"My": 50}, {"My": 50, "x": 9}).status == "not_checked"


def test_missing_grades_are_named_with_their_job_lines(tmp_path):
    subject = verdict(tmp_path, beam(concrete="Beton", rebar="Stahl"), {"My": 50})
    assert subject.status == "not_checked"
    assert subject.values["My_ult_kNm"] is None
    assert '"Beton" = ' in find(subject, "strength").fix
    assert find(subject, "cover").status == "pass"
    job = '[[member]]\nconcrete = "В25"\nrebar = "А500С"\nstirrup_rebar = "A240"'
    given = verdict(tmp_path, beam(concrete="Beton", rebar="Stahl"), {"My": 50}, job=job)
    assert given.values == approx(verdict(tmp_path, beam(), {"My": 50}).values)


def test_stirrups_with_no_class_neither_pass_nor_fail(tmp_path):
    model = beam(pitch=None)
    hoops(model, np.arange(0.075, 5.95, 0.15), material=None)
    assert verdict(tmp_path, model, {"Qz": 120}).status == "not_checked"


def test_a_member_with_no_bars_or_of_other_material(tmp_path):
    assert causes(verdict(tmp_path, beam(False, False, None), {"My": 1})) == {"rc_no_main_bars"}
    assert verdict(tmp_path, beam(False, False, None, "Timber")).status == "not_applicable"
    assert verdict(tmp_path, beam(False, False, None, "Timber"), {"My": 1}).status == "not_checked"


@pytest.mark.parametrize(
    ("ys", "z", "diameter", "name", "status"),
    [
        ((-0.1, 0, 0.1), -0.222, 0.02, "cover", "fail"),
        ((-0.1, 0, 0.1), -0.22, 0.02, "cover", "pass"),
        ((-0.1, 0, 0.1), -0.228, 0.012, "cover_exposure", "fail"),
        ((-0.1, -0.06, 0.1), -0.2, 0.02, "clear_gap", "fail"),
        ((-0.1, -0.055, 0.1), -0.2, 0.02, "clear_gap", "pass"),
        ((-0.1, 0.095, 0.1), -0.2, 0.02, "clear_gap", "fail"),
        ((-0.1, 0.1), -0.2, 0.008, "min_steel", "review"),
        ((0,), -0.2, 0.02, "bar_count", "fail"),
        ((-0.1, 0.1, 0.2), -0.2, 0.02, "bars_inside", "fail"),
    ],
)
def test_detailing(tmp_path, ys, z, diameter, name, status):
    model = beam(bottom=False, top=False)
    along(model, (0, 6), ys, z, diameter)
    assert find(verdict(tmp_path, model), name).status == status


def test_stirrup_pitch_depends_on_whether_shear_needs_them(tmp_path):
    assert find(verdict(tmp_path, beam(pitch=0.3), {"Qz": 60}), "stirrup_pitch").status == "pass"
    assert find(verdict(tmp_path, beam(pitch=0.3), {"Qz": 75}), "stirrup_pitch").status == "fail"
    assert find(verdict(tmp_path, beam(pitch=0.35)), "stirrup_pitch").status == "fail"


def test_starter_bars_are_for_the_engineer(tmp_path):
    model = beam(bottom=False)
    along(model, (0.025, 6.8), (-0.1, 0, 0.1), -0.2, 0.02)
    assert find(verdict(tmp_path, model), "bars_inside").status == "review"


def test_an_opening_in_the_web_stops_the_shear_check(tmp_path):
    model = Builder("test")
    guid = model.prism("IfcBeam", Rectangle(0.3, 0.5), (0, 0, 0), (6, 0, 0), name="M", material="B25")
    along(model, (0.025, 5.975), (-0.1, 0, 0.1), -0.2, 0.02)
    hoops(model, np.arange(0.075, 5.95, 0.15))
    model.opening(guid, (2.05, -1, -0.05), (2.15, 1, 0.05))
    assert causes(verdict(tmp_path, model, {"Qz": 50})) == {"rc_web_opening"}


def test_a_notch_is_the_weakest_section(tmp_path):
    model = Builder("test")
    guid = model.prism("IfcBeam", Rectangle(0.3, 0.5), (0, 0, 0), (6, 0, 0), name="M", material="B25")
    along(model, (0.025, 5.975), (-0.1, 0, 0.1), -0.2, 0.02)
    model.opening(guid, (1.5, -1, 0.1), (1.8, 1, 0.3))
    assert verdict(tmp_path, model).values["My_ult_weakest_kNm"] == approx(block_moment(AS, 0.3, 0.3), rel=0.015)


def test_a_tee_uses_its_flange_in_bending_and_its_web_in_shear(tmp_path):
    tee = Polygon(
        [
            (-0.15, -0.25),
            (0.15, -0.25),
            (0.15, 0.15),
            (0.5, 0.15),
            (0.5, 0.25),
            (-0.5, 0.25),
            (-0.5, 0.15),
            (-0.15, 0.15),
        ]
    )
    model = Builder("test")
    model.prism("IfcBeam", tee, (0, 0, 0), (6, 0, 0), name="M", material="B25")
    along(model, (0.025, 5.975), (-0.1, 0, 0.1), -0.2, 0.02)
    hoops(model, np.arange(0.075, 5.95, 0.15))
    values = verdict(tmp_path, model).values
    assert values["My_ult_kNm"] == approx(block_moment(AS, 1.0, 0.45), rel=0.01)
    assert values["Qz_ult_kN"] == approx(shear_capacity(0.15), rel=1e-3)


def test_a_beam_cut_by_its_slab_keeps_its_depth(tmp_path):
    model = Builder("test")
    model.box("IfcBeam", (0, -0.15, -0.25), (6, 0.15, 0.1), name="M", material="B25")
    model.box("IfcSlab", (-1, -2, 0.1), (7, 2, 0.25), material="B30")
    along(model, (0.025, 5.975), (-0.1, 0, 0.1), -0.2, 0.02)
    along(model, (0.025, 5.975), (-0.1, 0.1), 0.2, 0.01)
    hoops(model, np.arange(0.075, 5.95, 0.15))
    row = {"My": -20, "Qz": 100}
    joined = verdict(tmp_path, model, row)
    assert joined.status == "pass"
    assert joined.values == approx(verdict(tmp_path, beam(), row).values, rel=1e-4)


def test_the_job_can_turn_the_axes(tmp_path):
    turned = verdict(tmp_path, beam(), job="[[member]]\nz_axis = [0, 0, -1]\nx_axis = [-1, 0, 0]").values
    assert turned["My_ult_hogging_kNm"] == approx(verdict(tmp_path, beam()).values["My_ult_kNm"])
    assert causes(verdict(tmp_path, beam(), job="[[member]]\nz_axis = [1, 0, 0]")) == {"rc_axis_override"}


def test_the_greatest_of_proportional_cases_governs_and_sections_are_not_mixed_up(tmp_path):
    subject = verdict(tmp_path, beam(top=False), *({"My": My} for My in (60, 130, 90)))
    assert find(subject, "crack_short").comparison.value.si == approx(crack_width(130e3, 130e3)[1] / 1.4, rel=0.005)
    assert subject.values["load_factor"] == approx(M_ULT / 130, rel=0.01)
    mild = verdict(tmp_path, beam(top=False, rebar="A240"), {"My": 130})
    assert mild.values["load_factor"] == approx(block_moment(AS * 210 / 435, 0.3, 0.45) / 130, rel=0.01)
