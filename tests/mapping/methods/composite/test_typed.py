"""Members from typed sizes, and the rules that do not depend on where the sizes came from."""

import math
import re
from pathlib import Path

import pytest
from pytest import approx

from calc.core import InputError, Status
from calc.sp63.materials import CONCRETE_CLASSES
from mapping.methods.composite.tables import SpanLoad
from tests.mapping.methods.composite.models import calc, named, reasons, steps

BEAM = """[[composite]]
kind = "beam"
length_m = 6
concrete = "B30"
rebar = "A500"
Ry_MPa = 235
Rsc_MPa = 435
i_section = { h_mm = 305, b_mm = 151, tf_mm = 11.5, tw_mm = 8 }
b_mm = 250
h_mm = 405
bottom = { count = 2, diameter_mm = 10, a_mm = 30 }
top = { count = 2, diameter_mm = 10, a_mm = 30 }
stirrups = { diameter_mm = 6, pitch_mm = 200 }
"""
COLUMN = """[[composite]]
kind = "column"
length_m = 3
concrete = "B30"
rebar = "A500"
Ry_MPa = 310
gamma_b3 = 1.0
i_section = { h_mm = 438, b_mm = 370, tf_mm = 40, tw_mm = 25 }
b_mm = 700
h_mm = 700
bottom = { count = 3, diameter_mm = 40, a_mm = 60 }
top = { count = 3, diameter_mm = 40, a_mm = 60 }
bars = [{ diameter_mm = 40, y_mm = -290, z_mm = 0 }, { diameter_mm = 40, y_mm = 290, z_mm = 0 }]
stirrups = { diameter_mm = 10, pitch_mm = 300 }
"""
SLAB = """[[composite]]
kind = "beam"
length_m = 12.15
concrete = "B25"
rebar = "A500"
steel = "С345Б"
i_section = { h_mm = 390, b_mm = 300, tf_mm = 16, tw_mm = 10 }
slab = { thickness_mm = 80, spacing_m = 3, top = { count = 15, diameter_mm = 16, a_mm = 24 } }
deck = { height_mm = 75, rib_width_mm = 72.75 }
"""
EXAMPLE_4 = "loads = [{ q_kN_per_m = 35.86, M_end_kNm = -567.19 }]\nslab_continues = [false, true]\n"
FRAME = "effective_length_factor = 0.7\ndeterminate = false\n"


def forces(*rows, **one):
    whole = [{"N_kN": 0, "My_kNm": 0, "Mz_kNm": 0, "Qy_kN": 0, "Qz_kN": 0} | row for row in rows or [one]]
    tables = (", ".join(f"{key} = {value}" for key, value in row.items() if value is not None) for row in whole)
    return f"forces = [{', '.join(f'{{ {table} }}' for table in tables)}]\n"


def studs(pitch, per_row=2):
    group = f"diameter_mm = 19, height_mm = 120, pitch_mm = {pitch}, per_row = {per_row}"
    return f"rib_factor = 1.0\nconnectors = [{{ {group} }}]\n"


def test_example_1(tmp_path):
    beam = calc(tmp_path, BEAM + "loads = [{ q_kN_per_m = 43.6 }]")
    assert beam.status is Status.PASS
    assert beam.values["load_factor"] == approx(218.5 / 196.2, rel=0.001)
    assert beam.values["EIy_long_cracked_MNm2"] == approx(
        (2 / 3 * 32.5 / 3.3 * (1384.0 - 89.76 - 9.35) + 206 * 89.76 + 200 * 9.35) / 1e3, rel=0.001
    )


def test_example_1_holds_under_a_long_term_load_too(tmp_path):
    assert calc(tmp_path, BEAM + forces(My_kNm=196.2, long_share=1, load_safety_factor=1.15)).status is Status.PASS


def test_example_2_with_a_flange(tmp_path):
    job = BEAM.replace("B30", "B25").replace("10, a_mm = 30 }\nstirrups", "11.31, a_mm = 25 }\nstirrups")
    beam = calc(
        tmp_path, job.replace("diameter_mm = 10", "diameter_mm = 20") + "slab = { thickness_mm = 50, width_mm = 300 }"
    )
    assert (beam.values["My_ult_kNm"], beam.values["My_plastic_kNm"]) == approx((272.5, 275.1), rel=0.001)


def test_what_would_pass_does_pass_and_the_next_smaller_does_not(tmp_path):
    job = BEAM + forces(My_kNm=232)
    advice = str(named(calc(tmp_path, job), "strength").advice)
    size, grade = int(re.search(r"Ø(\d+)", advice)[1]), CONCRETE_CLASSES.index(re.search(r"B\d+", advice)[0])
    for change, status in ((0, Status.PASS), (1, Status.FAIL)):
        bars = job.replace("diameter_mm = 10", f"diameter_mm = {size - 2 * change}")
        assert named(calc(tmp_path, bars), "strength").status is status
        assert named(calc(tmp_path, job.replace("B30", CONCRETE_CLASSES[grade - change])), "strength").status is status
    assert "enlarge" in str(named(calc(tmp_path, BEAM + forces(My_kNm=900)), "strength").advice)


def test_bond_under_shear(tmp_path):
    found = named(calc(tmp_path, BEAM + forces(My_kNm=100, Qz_kN=100)), "bond")
    n_st, n_s = 206 / 27.625, 200 / 27.625
    F = n_st * 5729 + n_s * 314.16
    x = -F / 250 + math.sqrt((F / 250) ** 2 + 2 * F * 202.5 / 250)  # (3.16)
    inertia = 250 * x**3 / 3 + n_st * 89.76e6 + n_s * 314.16 * 172.5**2 + F * (202.5 - x) ** 2
    assert found.comparison.value.shown == approx(100e3 * n_st * 5729 * (202.5 - x) / inertia, rel=0.001)
    assert found.comparison.limit.shown == approx(0.3 * 2 * (305 + 2 * 151 - 8))


@pytest.mark.parametrize(
    ("M", "N", "status", "bond"),
    [
        (130, 0, Status.PASS, Status.NOT_APPLICABLE),
        (130, -10, Status.REVIEW, Status.REVIEW),
        (150, 0, Status.REVIEW, Status.REVIEW),
        (165, 0, Status.FAIL, Status.FAIL),
    ],
)
def test_the_bond_fails_only_where_the_bare_i_does_not_carry_the_load(tmp_path, M, N, status, bond):
    """At 235 MPa, W = 588.6 cm3 gives 138.3 kN*m, and the plastic modulus of 668.7 cm3 gives 157.1."""
    beam = calc(tmp_path, BEAM + "painted = true\n" + forces(N_kN=N, My_kNm=M, Qz_kN=100))
    assert (beam.status, named(beam, "bond").status) == (status, bond)
    assert status is not Status.PASS or beam.utilisation == approx(130 / 138.3, rel=0.001)


@pytest.mark.parametrize(
    ("Q", "status", "high"),
    [(200, Status.PASS, False), (500, Status.PASS, True), (620, Status.REVIEW, True), (720, Status.FAIL, True)],
)
def test_the_web_takes_the_shear(tmp_path, Q, status, high):
    beam = calc(tmp_path, SLAB + forces(My_kNm=300, Qz_kN=Q))
    assert (named(beam, "shear_z").status, named(beam, "shear_z").utilisation) == (
        status,
        approx(Q / (0.9 * 0.58 * 315 * 3.58)),
    )
    assert (named(beam, "shear_bending").comparison is not None) == high


def test_the_job_replaces_the_recalled_limits_of_shear(tmp_path):
    loads = forces(My_kNm=300, Qz_kN=620, Qy_kN=100)
    given = "web_shear_factor = 1.0\nflange_shear_factor = 0.05\nshear_bending_factor = 0.2\n"
    beam = calc(tmp_path, SLAB + given + loads)
    assert named(beam, "shear_z").utilisation == approx(620 / (0.58 * 315 * 3.58))
    assert named(beam, "shear_y").utilisation == approx(100 / (0.05 * 0.58 * 315 * 9.6))
    assert [named(beam, name).status for name in ("shear_z", "shear_y", "shear_bending")] == ["pass", "fail", "fail"]


def test_example_4_reactions_and_moments():
    rows = SpanLoad(q_kN_per_m=32.6 * 1.1, M_end_kNm=-567.19).rows(12.15)
    found = rows[0].design["Qz"], -rows[-1].design["Qz"], max(row.design["My"] for row in rows)
    assert found == approx((171.17e3, 264.53e3, 408.51e3), rel=0.001)


def test_example_4_holds_for_pairs_with_no_reduction_and_the_advised_pitch_passes(tmp_path):
    beam = calc(tmp_path, SLAB + EXAMPLE_4 + studs(209))
    assert (beam.status, beam.values["slab_width_mm"]) == (Status.PASS, approx(3000))
    assert beam.values["seam_force_kN"] == approx(927.3, rel=0.005)
    assert named(beam, "connector_flow").comparison.limit.shown == approx(416.0, rel=0.001)
    a_e = 0.36 * 3.545
    S_e = 927.3 / 408.51 * (171.17 * a_e - 35.86 * a_e**2 / 2)
    assert steps(named(beam, "connectors_at_ends"), "S_e") == approx([S_e], rel=0.005)
    assert beam.values["uplift_kN"] == approx(5.6 * S_e * 115 / 3545, rel=0.005)
    single = named(calc(tmp_path, SLAB + EXAMPLE_4 + studs(209, 1)), "connector_flow")
    assert single.status is Status.FAIL
    pitch = int(re.search(r"pitch of (\d+) mm", str(single.advice))[1])
    assert calc(tmp_path, SLAB + EXAMPLE_4 + studs(pitch, 1)).status is Status.PASS


def test_example_5_would_need_a_pair_of_angles_every_75_mm(tmp_path):
    angles = 'connectors = [{ type = "nailed_angle", height_mm = 125, resistance_kN = 30, '
    angles += 'lies = "along_rib", pitch_mm = 187.5, per_row = 2 }]\n'
    beam = calc(tmp_path, SLAB + "loads = [{ q_kN_per_m = 28.176 }]\n" + angles)  # the reaction of example 4
    assert beam.values["P_rd_kN"] == approx(28.81 / 2, rel=0.005)
    assert beam.values["pitch_required_mm"] == approx(75, rel=0.02)


@pytest.mark.parametrize("Q", [None, 0])
def test_three_moments_with_no_shears_give_the_triangle(tmp_path, Q):
    rows = [{"x_m": x, "My_kNm": M, "Qz_kN": Q} for x, M in ((0, 0), (6.075, 408.51), (12.15, 0))]
    beam = calc(tmp_path, SLAB + studs(200) + forces(*rows))
    assert beam.values["shear_flow_kN_per_m"] == approx(2 * 927.3 / 6.075, rel=0.005)


def test_point_loads_are_design_sections(tmp_path):
    beam = calc(
        tmp_path, SLAB + studs(200) + "loads = [{ points = [{ F_kN = 100, x_m = 3 }, { F_kN = 20, x_m = 9 }] }]"
    )
    (table,) = [each for each in beam.calculation.figures() if "Segments" in str(each.title)]
    assert [row[1] for row in table.rows] == approx([3, 9, 12.15])
    assert beam.values["shear_flow_kN_per_m"] == approx(927.3 / 408.51 * (100 * 9.15 + 20 * 3.15) / 12.15, rel=0.005)


def test_temperature_adds_to_the_end_zones(tmp_path):
    plain, heated = (
        named(calc(tmp_path, SLAB + EXAMPLE_4 + studs(209) + more), "connectors_at_ends")
        for more in ("", "S_N_kN = 200")
    )
    assert heated.comparison.value.si - plain.comparison.value.si == approx(200e3)
    assert heated.status is Status.FAIL


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ([(0, 0), (6, 400)], "composite_no_moment_diagram"),
        ([(0, 0), (6, 400), (6, 100), (12.15, 0)], "composite_moment_jump"),
        ([(0, 0), (6, 4000), (12.15, 0)], "composite_seam_overload"),
        ([(0, 0), (6, 400), (14, 0)], "composite_force_beyond_end"),
    ],
)
def test_forces_that_are_not_one_diagram_give_no_pass(tmp_path, rows, code):
    beam = calc(tmp_path, SLAB + studs(200) + forces(*({"x_m": x, "My_kNm": M} for x, M in rows)))
    assert code in reasons(beam) and beam.status is not Status.PASS


def test_two_end_rows_in_equilibrium_give_the_seam_force(tmp_path):
    """The control has a row at mid-span too: 20 * 12.15² / 8."""

    def beam(*places):
        rows = ({"x_m": x, "My_kNm": 10 * x * (12.15 - x), "Qz_kN": 20 * (6.075 - x)} for x in places)
        return calc(tmp_path, SLAB + studs(200) + forces(*rows))

    assert beam(0, 12.15).values["seam_force_kN"] == approx(beam(0, 6.075, 12.15).values["seam_force_kN"], rel=1e-3)


def test_example_6(tmp_path):
    column = calc(tmp_path, COLUMN + FRAME + forces(N_kN=-7700, My_kNm=490.5, Mz_kNm=196.2, long_share=1))
    assert column.status is Status.PASS
    assert (column.values["load_factor"], column.values["N_ult_hand_kN"]) == approx((2.27, 8615), rel=0.01)
    assert column.utilisation == approx(1 / 2.27, rel=0.01)


def test_the_nonlinear_model_gives_the_verdict_where_the_hand_method_fails(tmp_path):
    column = calc(tmp_path, COLUMN + FRAME + forces(N_kN=-12000, My_kNm=760, Mz_kNm=310, long_share=1))
    assert column.status is Status.PASS and column.values["utilisation_hand"] > 1


def test_deflection_of_a_slender_column(tmp_path):
    job = COLUMN + "effective_length_m = 12\ndeterminate = true\n"
    found = named(calc(tmp_path, job + forces(N_kN=-7700, Mz_kNm=600, long_share=1)), "strength")
    I_st, I_s = (2 * 40 * 370**3 + 358 * 25**3) / 12, 6 * 1256.64 * 290**2 + 8 * math.pi * 40**4 / 64
    D = 0.15 / (2 * 0.45) * 32_500 * (700**4 / 12 - I_st - I_s) + 0.7 * (200e3 * I_s + 206e3 * I_st)
    eta = 1 / (1 - 7.7e6 / (math.pi**2 * D / 12_000**2))
    assert steps(found, "M_z")[-1] == approx((600 + 7700 * 0.7 / 30) * eta, rel=1e-4)
    assert "composite_buckles" in reasons(calc(tmp_path, job + forces(N_kN=-17000, long_share=1)))


@pytest.mark.parametrize(("N", "status"), [(7700, Status.PASS), (17000, Status.REVIEW), (24000, Status.FAIL)])
def test_with_no_effective_length_the_cautious_one_is_tried_first(tmp_path, N, status):
    job = COLUMN.replace("length_m = 3", "length_m = 6")  # at 2L the critical force is 15 000 kN
    assert named(calc(tmp_path, job + forces(N_kN=-N, long_share=1)), "strength").status is status


def test_the_axial_limit_is_refused_beyond_its_table(tmp_path):
    job = COLUMN + "effective_length_m = 15\n" + forces(N_kN=-1000)
    assert named(calc(tmp_path, job), "axial").status is Status.NOT_CHECKED
    assert named(calc(tmp_path, job + "phi = 0.6"), "axial").status is Status.PASS


def test_friction_on_the_flanges_adds_to_studs_on_the_web(tmp_path):
    web = 'connectors = [{ diameter_mm = 20, height_mm = 100, pitch_mm = 250, per_row = 4, on = "web", from_m = 2 }]\n'
    found = named(calc(tmp_path, COLUMN + web + "introduced_kN = 3000"), "load_introduction")
    stud = 4 * math.sqrt(170)
    assert steps(found, "V_rd") == approx([0.3 * 2306 + 16 * stud + 4 * 0.5 * stud])


def test_recalled_limits_ask_for_review_until_the_job_states_them(tmp_path):
    job = COLUMN.replace("b_mm = 700\nh_mm = 700", "b_mm = 700\nh_mm = 528")
    assert named(calc(tmp_path, job), "column_cover").status is Status.REVIEW
    assert named(calc(tmp_path, job + "min_core_cover_mm = 50"), "column_cover").status is Status.FAIL
    assert named(calc(tmp_path, job), "bars_clear").status is Status.FAIL


def test_partial_encasement_has_to_be_declared(tmp_path):
    job = re.sub(r"(bottom|top|stirrups) = .*\n", "", BEAM).replace("b_mm = 250\nh_mm = 405", "b_mm = 151\nh_mm = 305")
    assert "composite_core_sticks_out" in reasons(calc(tmp_path, job + forces(My_kNm=50)))
    beam = calc(tmp_path, job + "partly_encased = true\n" + forces(My_kNm=50, Qz_kN=10))
    assert (beam.values["arrangement"], named(beam, "strength").status) == ("partly_encased", Status.PASS)
    assert steps(named(beam, "bond"), "tau_Rd") == [0.2]


def test_progressive_collapse_takes_characteristic_strengths_and_no_cracks(tmp_path):
    job = BEAM.replace("Rsc_MPa = 435\n", "") + forces(My_kNm=200)
    collapse, given = (
        calc(tmp_path, job + "progressive_collapse = true"),
        calc(tmp_path, job + "Rb_MPa = 22\nRs_MPa = 500\nRsc_MPa = 500"),
    )
    assert collapse.values["load_factor"] == given.values["load_factor"]
    assert not [check for check in collapse.checks if "crack" in check.id]


@pytest.mark.parametrize(
    ("job", "word"),
    [
        (BEAM.replace("length_m = 6\n", ""), "length_m"),
        (BEAM.replace("Ry_MPa = 235\n", ""), "Ry_MPa"),
        (BEAM.replace("tf_mm = 11.5", "tf_mm = 160"), "do not fit"),
        (BEAM + "connectors = [{ pitch_mm = 200, diameter_mm = 19 }]", "height_mm"),
        (BEAM + 'steel = "B25"', "C255"),
        ("[[composite]]\nb_mm = 300", "i_section"),
    ],
)
def test_an_unusable_entry_names_its_key(tmp_path, job, word):
    with pytest.raises(InputError, match=word):
        calc(tmp_path, job)


def test_the_manual_s_typed_member_passes(tmp_path):
    page = (Path(__file__).parents[4] / "docs/calc.md").read_text(encoding="utf-8")
    assert calc(tmp_path, re.search(r"```toml\n(\[\[composite.*?)```", page, re.S)[1]).status is Status.PASS


def test_an_encased_beam_may_not_rely_on_compression_bars_that_nothing_holds(tmp_path):
    """Bars of 10 count with stirrups up to 150 apart."""

    def status(beam):
        ultimate = calc(tmp_path, beam).values["My_ult_kNm"]
        return named(calc(tmp_path, beam + forces(My_kNm=0.995 * ultimate, long_share=0)), "rc.compression_bars").status

    assert status(BEAM) is Status.FAIL
    assert status(BEAM.replace("pitch_mm = 200", "pitch_mm = 150")) is Status.PASS
