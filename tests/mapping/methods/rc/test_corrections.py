"""Rules of SP 63 on typed members. Expected values are worked by hand, in N and mm."""

import math

import pytest
from pytest import approx

import ifcverdict
from calc.sp63.design import Load
from mapping.forces import ForceRow
from mapping.issues.topics import findings
from mapping.methods.rc.design import MemberDesign
from mapping.methods.rc.entry import TypedMember
from mapping.methods.rc.shears import shears_beyond
from mapping.methods.rc.typed import typed_body
from samples.builder import Builder
from tests.mapping.methods.rc.parts import PLATE, beam, find, step, verdict

BAR_KEYS = ("N_kN", "My_kNm", "Mz_kNm", "Qy_kN", "Qz_kN")
PLATE_KEYS = (
    *(f"{name}_kN_per_m" for name in ("Nx", "Ny", "Qx", "Qy")),
    *(f"{name}_kNm_per_m" for name in ("Mx", "My", "Mxy")),
)


def row(count, diameter, a=45):
    return {"count": count, "diameter_mm": diameter, "a_mm": a}


def ties(diameter, pitch, legs=2):
    return {"diameter_mm": diameter, "pitch_mm": pitch, "legs": legs}


def mats(diameter, pitch, a=30, faces=("bottom", "top")):
    return {
        f"{face}_{axis}": {"diameter_mm": diameter, "pitch_mm": pitch, "a_mm": a} for face in faces for axis in "xy"
    }


COMMON = {"concrete": "B25", "rebar": "A500", "length_m": 6, "long_share": 0.7, "load_safety_factor": 1.2}
BEAM = {**COMMON, "kind": "beam", "b_mm": 300, "h_mm": 500, "bottom": row(3, 20, 50), "stirrups": ties(8, 150)}
COLUMN = {**COMMON, "kind": "column", "b_mm": 300, "h_mm": 300, "bottom": row(2, 16), "top": row(2, 16)}
COLUMN |= {"stirrups": ties(6, 200), "effective_length_m": 6, "determinate": False}
SLAB = {**COMMON, "kind": "slab", "h_mm": 200}
WALL = {**COMMON, "kind": "wall", "length_m": 3, "h_mm": 300, "effective_length_m": 3, "determinate": False}
SIX_32 = [{"diameter_mm": 32, "y_mm": y, "z_mm": z} for y in (-95, 0, 95) for z in (55, 125)]


def entry(base, **keys):
    return TypedMember.model_validate({key: value for key, value in (base | keys).items() if value is not None})


def member(base, forces=None, **keys):
    own = entry(base, **keys)
    zeros = dict.fromkeys(PLATE_KEYS if own.is_plate else BAR_KEYS, 0)
    own = entry(base, **keys, forces=[zeros | forces] if forces else [])
    return MemberDesign(typed_body(own, 2018)).calculate([case.row() for case in own.forces])


def outcome(calculation, name):
    check = find(calculation, name)
    return check.status.value, check.reason.code if check.reason else ""


def test_an_absent_share_is_tried():
    forces = {"N_kN": -1060, "My_kNm": 5}
    tried, short, long = (member(COLUMN, forces, long_share=share) for share in (None, 0, 1))
    assert (short.status, long.status) == ("pass", "fail")
    assert outcome(tried, "strength") == ("review", "absent_long_share")
    assert tried.values["load_factor"] == short.values["load_factor"]
    assert tried.values["load_factor_long_term"] == approx(long.values["load_factor"], rel=1e-4)
    assert member(COLUMN, {"N_kN": -500}, long_share=None).status == "pass"
    assert member(COLUMN, {"N_kN": -1500}, long_share=None).status == "fail"


def test_cracks_that_overload_the_section_only_under_design_forces_are_a_doubt():
    # The bars yield at 500*942*415 = 195 kN*m, between 230/1.4 and 230.
    found = member(BEAM, {"My_kNm": 230}, long_share=0, load_safety_factor=None)
    assert outcome(found, "crack_short") == ("review", "depends_on_default")
    assert find(found, "crack_short").utilisation is None


def test_a_row_outranks_the_job():
    assert member(COLUMN, {"N_kN": -1060, "long_share": 0}, long_share=1).status == "pass"


def test_an_absent_share_is_one_topic_for_the_model(tmp_path):
    subject = verdict(tmp_path, beam(), {"My": 160}, job="[[member]]\nload_safety_factor = 1", otherwise="")
    assert outcome(subject, "crack_long") == ("review", "absent_long_share")
    results = ifcverdict.check(tmp_path / "model.ifc", tmp_path / "job.toml", tmp_path / "forces.csv")
    (topic,) = findings(results, "en")
    assert (topic.kind, topic.status) == ("cause", "review")
    assert "long_share = " in topic.description


def test_long_term_forces_of_their_own():
    def calculate(**long):
        design = {"N": -500e3, "My": 30e3, "Mz": 0.0, "Qy": 0.0, "Qz": 0.0}
        return MemberDesign(typed_body(entry(COLUMN), 2018)).calculate([ForceRow("1", design, **long)])

    # About the far bars, 105 from the axis: (0 + 200*0.105)/(30 + 500*0.105).
    steps = find(calculate(long={"N": -200e3, "My": 0.0}), "strength").steps
    assert [each.value for each in steps if each.symbol == "phi_l"] == approx([1 + 21 / 82.5, 1 + 200 / 500])
    in_proportion = calculate(long={"N": -250e3, "My": 15e3})
    assert in_proportion.values["load_factor"] == approx(calculate(long_share=0.5).values["load_factor"])
    assert calculate(long={"N": -400e3, "My": -150e3}).status == "fail"  # the short-term load relieves it


def test_long_term_forces_in_proportion_are_one_share():
    load = Load("1", (), N=-10.0, My=4.0).with_long_part((-5.0, 2.0, 0.0))
    assert (load.long, load.long_share) == (None, 0.5)


@pytest.mark.parametrize("N", [100, 300, 600, 2000])
def test_a_slender_column_carries_its_printed_limit_and_no_more(N):
    slender = {"effective_length_m": 9, "determinate": True}
    limit = N * member(COLUMN, {"N_kN": -N}, **slender).values["load_factor"]
    assert find(member(COLUMN, {"N_kN": -0.999 * limit}, **slender), "strength").status == "pass"
    assert find(member(COLUMN, {"N_kN": -1.001 * limit}, **slender), "strength").status != "pass"


def test_limit_forces_give_a_doubt_or_the_verdict():
    # 8.1.16, short-term at l0/h = 20: 0.85*(12.325*90 000 + 400*804) = 1216 kN.
    doubt = member(COLUMN, {"N_kN": -1060})
    assert outcome(doubt, "strength") == ("review", "rc_only_limit_forces")
    assert doubt.values["load_factor_limit_forces"] == approx(1216.3 / 1060, rel=1e-3)
    assert member(COLUMN, {"N_kN": -1060}, strength_method="limit_forces").status == "pass"
    assert member(COLUMN, {"N_kN": -1220}).status == "fail"


def test_a_thin_flange_counts_three_thicknesses():
    def tee(half):
        right = [[150, 0], [150, 455], [half, 455], [half, 500]]
        outline = [*right, *([-y, z] for y, z in reversed(right))]
        return {**BEAM, "b_mm": None, "h_mm": None, "bottom": None, "outline_mm": outline, "bars": SIX_32}

    wide, cut = member(tee(1000), {"My_kNm": 650}), member(tee(150 + 3 * 45), {"My_kNm": 650})
    assert wide.values["My_ult_kNm"] == approx(cut.values["My_ult_kNm"])
    assert (outcome(wide, "strength"), cut.status) == (("review", "rc_effective_flange"), "fail")
    assert member(tee(1000), {"My_kNm": 650}, flange_overhang_mm=135).status == "fail"


@pytest.mark.parametrize(("pitch", "status"), [(300, "pass"), (310, "fail")])
def test_needed_compression_bars_want_stirrups_at_15_diameters(pitch, status):
    bars = [bar | {"z_mm": bar["z_mm"] - 350} for bar in SIX_32]
    found = member(BEAM, {"My_kNm": 880}, h_mm=700, bottom=None, bars=bars, top=row(4, 20), stirrups=ties(8, pitch))
    assert (find(found, "strength").status, find(found, "compression_bars").status) == ("pass", status)


@pytest.mark.parametrize(("M", "status"), [(31, "pass"), (32.5, "fail")])
def test_a_section_that_fails_as_it_cracks_needs_15_percent_more(M, status):
    # M_ult = 435*314*267 = 36.4, under M_crc = 1.3*2.1*15 = 41.
    found = member(SLAB, {"Mx_kNm_per_m": M}, concrete="B40", h_mm=300, **mats(10, 250, faces=["bottom"]))
    assert find(found, "reserve_x").status == status


@pytest.mark.parametrize(
    ("base", "keys", "name", "status"),
    [
        (BEAM, {"concrete": "B12.5"}, "concrete_class", "fail"),
        (BEAM, {"concrete": "B15"}, "concrete_class", "pass"),
        (COLUMN, {"effective_length_m": 10.3}, "slenderness", "pass"),  # 120*300/sqrt(12) = 10 392
        (COLUMN, {"effective_length_m": 10.5}, "slenderness", "fail"),
        (COLUMN, {"effective_length_m": None}, "slenderness", "review"),
        (COLUMN, {"stirrups": ties(6, 250)}, "tie_pitch", "fail"),
        (COLUMN, {"stirrups": ties(4, 200)}, "tie_diameter", "fail"),
        (COLUMN, {"concrete": "B70"}, "tie_diameter", "review"),
        (COLUMN, {"b_mm": 400, "bottom": row(4, 16)}, "tie_bends", "pass"),
        (COLUMN, {"b_mm": 400, "bottom": row(5, 16)}, "tie_bends", "fail"),
        (COLUMN, {"b_mm": 450, "bottom": row(3, 16)}, "tie_bends", "pass"),
        (COLUMN, {"b_mm": 500, "bottom": row(3, 16)}, "tie_bends", "fail"),  # the corners are 410 apart
        (
            COLUMN,
            {"b_mm": 700, "bottom": row(5, 16), "top": row(5, 16), "stirrups": ties(6, 200, 3)},
            "tie_bends",
            "pass",
        ),
        (WALL, {"h_mm": 150, **mats(10, 250)}, "bar_pitch", "pass"),
        (WALL, {"h_mm": 150, **mats(10, 330)}, "bar_pitch", "review"),
        (SLAB, {"h_mm": 150, **mats(10, 250)}, "bar_pitch", "fail"),
    ],
)
def test_rules_that_need_no_forces(base, keys, name, status):
    assert find(member(base, **keys), name).status == status


def test_a_heavy_face_counts_only_its_own_row():
    sides = [{"diameter_mm": 28, "y_mm": y, "z_mm": z} for y in (-200, 200) for z in (-67, 67)]
    keys = {"b_mm": 500, "h_mm": 500, "bottom": row(4, 28, 50), "top": row(4, 28, 50), "bars": sides}
    assert find(member(COLUMN, **keys, stirrups=ties(8, 400, 4)), "tie_pitch").status == "pass"  # 1.09 %


def test_a600_stirrups_take_300():
    # 2*sqrt(1.5*1.15*300*450^2*0.75*314.2) exceeds the crack of 3*h0: 77.6 + 212.1.
    found = member(BEAM, concrete="B30", stirrup_rebar="A600", stirrups=ties(10, 150))
    assert found.values["Qz_ult_kN"] == approx(289.7, rel=1e-3)


def test_a_twist_is_shared_by_the_capacities_under_the_axial_forces():
    keys = {"h_mm": 200, **mats(12, 200, 35), "effective_length_m": 0.1, "gamma_b3": 1, "long_share": 0}
    axial = {"Nx_kN_per_m": -76.2, "Ny_kN_per_m": -1052.9}
    found = member(WALL, axial | {"Mx_kNm_per_m": 29.32, "My_kNm_per_m": 47.62, "Mxy_kNm_per_m": 15.81}, **keys)
    by_hand = member(WALL, axial | {"Mx_kNm_per_m": 29.32 + 0.6 * 15.81, "My_kNm_per_m": 47.62 + 15.81 / 0.6}, **keys)
    assert found.values["load_factor"] >= by_hand.values["load_factor"] > 1


def test_a_width_that_needs_the_twist_to_fail_is_a_doubt():
    found = member(SLAB, {"Mx_kNm_per_m": 25, "My_kNm_per_m": 25, "Mxy_kNm_per_m": 30}, long_share=1, **mats(16, 200))
    assert outcome(found, "crack_long_x") == ("review", "rc_cracks_with_twist")


def plain_capacity(h, R_b, N_cr):
    """The N, per metre, at which N = Rb*(h - 2*10*eta)."""
    b = R_b * h + N_cr
    return (b - math.sqrt(b**2 - 4 * N_cr * R_b * (h - 20))) / 2


def test_under_the_minimum_steel_a_wall_is_plain_concrete():
    found = member(WALL, {"Ny_kN_per_m": -800}, **mats(8, 300))
    assert (found.status, outcome(found, "min_steel_y")) == ("review", ("review", "rc_below_min_steel"))
    assert find(found, "strength_y").comparison.limit.shown == approx(plain_capacity(300, 11.0925, 14_514), rel=1e-3)
    assert member(WALL, {"Ny_kN_per_m": -3100}, **mats(8, 300)).status == "fail"


def test_a_declared_plain_panel_is_example_1_of_the_guide():
    keys = {"concrete": "B15", "rebar": None, "h_mm": 150, "length_m": 2.7, "effective_length_m": 2.7, "gamma_b3": 1}
    found = member(WALL, {"Ny_kN_per_m": -700}, **keys, plain=True, long_share=0.93)
    check = find(found, "strength_y")
    assert found.status == "pass"
    assert step(check, "N_cr") == approx(1578e3, rel=0.04)  # the long-term part governs, with phi_l = 2 for 1.93
    assert 0.93 * 700 / check.utilisation == approx(plain_capacity(150, 0.9 * 7.65, 1578 * 1.93 / 2), rel=2e-3)


@pytest.mark.parametrize(("M", "status"), [(13, "review"), (13.2, "fail")])
def test_plain_concrete_in_bending_never_passes(M, status):
    found = member(BEAM, {"My_kNm": M}, plain=True, long_share=0)  # Rbt*W = 1.05*12.5e6
    assert found.status == status


def test_a_model_with_no_bars_is_plain_only_if_the_job_says_so(tmp_path):
    def wall(job):
        model = Builder("test")
        model.box("IfcWall", (0, 0, 0), (5, 0.3, 3), name="M", material="B25")
        return verdict(tmp_path, model, {"Ny": -800, "Qx": 50}, job=job, columns=PLATE)

    assert wall("").status == "not_checked"
    found = wall("[[member]]\nplain = true\neffective_length_m = 3\ndeterminate = false")
    assert found.status == "pass"
    assert find(found, "shear_x").utilisation == approx(0.25 / 1.05 + 0.25 / 11.0925)  # tau = 1.5*50/300


def test_a_shear_is_lowered_only_where_the_rows_show_it_to_fall():
    def beyond(*points, **keys):
        return shears_beyond([ForceRow("1", {"Qz": Q, "My": M}, x, **keys) for x, M, Q in points], 6.0, 0.5)

    even = (0, 0, 60.0), (3, 90, 0.0), (6, 0, -60.0)
    assert beyond(*even) == {0: ((0, 1), (3, 0)), 2: ((0, 1), (3, 0))}
    assert not beyond(*even, concurrent=False)
    assert not beyond((0, 0, 60.0), (3, 180, 0.0), (6, 0, -60.0))  # a point load at mid-span
    assert not beyond((0, 0, 60.0), (6, 0, -60.0))
