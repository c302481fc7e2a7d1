"""Deflection, inclined sections, bars at supports, and links in slabs. The figures are worked by hand."""

import numpy as np
import pytest

from samples.builder import Builder, Polygon, Rectangle
from tests.mapping.methods.rc.parts import PLATE, along, beam, find, hoops, slab, step, verdict
from tests.mapping.methods.rc.test_torsion import NO_FORCE, NO_PLATE_FORCE, TYPED_BEAM, typed

SERVICE = "[[member]]\nload_safety_factor = 1\nlong_share = 0.727272\n"  # 80 of 110
SINGLY = TYPED_BEAM.replace("top = { count = 2, diameter_mm = 10, a_mm = 50 }\n", "")


def left_out(subject):
    return {text.en for text in subject.calculation.left_out}


def ids(subject):
    return {check.id for check in subject.checks}


def one_case(folder, model, rows, job="", names=("My", "Qz"), columns=None):
    """`rows` are (x, M, Q) of one combination."""
    rows = [{"x": x, names[0]: M, names[1]: Q, "case": 1} for x, M, Q in rows]
    return verdict(folder, model, *rows, job=job, **({"columns": columns} if columns else {}))


def uniform(M, start=0.0, end=6.0):
    Q = 4 * M / (end - start)
    return [(start, 0, Q), (end, 0, -Q)]


def by_hand(M, M_long, span=6.0):
    """The unit-load integral for 300 x 500 with 942.5 mm2 at h0 = 450 in B25, by the closed form for a rectangle."""

    def kappa(moment, strain):
        E = 18.5 / strain
        n = 2e5 / E / (1 - 0.8 * min(28.03 / moment, 1)) * 942.5
        x = (np.sqrt(n**2 + 2 * 300 * n * 450) - n) / 300
        return moment * 1e6 / (E * (100 * x**3 + n * (450 - x) ** 2))

    total = 0.0
    for x in (np.arange(300) + 0.5) / 600:
        whole, long = 4 * x * (1 - x) * np.array([M, M_long])
        own = (whole - long) * 1e6 / (25500 * 3.406e9) + long * 1e6 / (8571 * 3.892e9)
        if whole > 28.03:
            own = kappa(whole, 0.0015) - kappa(long, 0.0015) + kappa(long, 0.0028)
        total += own * x * (span * 1e3) ** 2 / 600
    return total


def on_walls(bearing=0.25, bars=(-0.1, 0, 0.1), short=(), model=None):
    """The beam of 6 m on two concrete walls. The `short` bars stop 1 m from its ends."""
    if model is None:
        model = Builder("test")
        model.prism("IfcBeam", Rectangle(0.3, 0.5), (0, 0, 0), (6, 0, 0), name="M", material="B25")
        along(model, (0.025, 5.975), bars, -0.2, 0.02)
        along(model, (1, 5), short, -0.2, 0.02)
        along(model, (0.025, 5.975), (-0.1, 0.1), 0.2, 0.01)
        hoops(model, np.arange(0.075, 5.95, 0.15))
    for start in (0, 6 - bearing):
        model.box("IfcWall", (start, -1, -3), (start + bearing, 1, -0.25), name="W", material="B25")
    return model


def test_deflection_of_a_typed_beam(tmp_path):
    loads = {"long_share": 80 / 110, "load_safety_factor": 1}
    rows = [NO_FORCE | loads | {"x_m": x, "Qz_kN": Q} for x, _, Q in uniform(110)]
    subject = typed(tmp_path, SINGLY, *rows)
    assert subject.values["deflection_mm"] == pytest.approx(by_hand(110, 80), rel=0.01)
    assert 0.93 * 19.9 < subject.values["deflection_mm"] < 19.9  # 5/48 of the greatest curvature is cautious
    assert 0.93 * 14.5 < subject.values["deflection_long_mm"] < 14.5
    assert [step(find(subject, name), "f_ult") for name in ("deflection", "deflection_long")] == [0.04, 0.03]
    assert subject.status == "pass"
    assert not {"deflection", "anchorage at simple supports", "moment on inclined sections"} & left_out(subject)


def test_deflection_of_a_modelled_beam_is_over_the_span_found(tmp_path):
    subject = one_case(tmp_path, on_walls(model=beam(top=False)), uniform(110, 0.125, 5.875), SERVICE)
    assert subject.values["deflection_mm"] == pytest.approx(by_hand(110, 80, 5.75), rel=0.01)
    assert step(find(subject, "deflection"), "L") == pytest.approx(5.75)


def test_deflection_stays_left_out_where_the_forces_do_not_give_it(tmp_path):
    subject = verdict(tmp_path, on_walls(), {"My": 100, "x": 3})
    assert "rc.deflection" not in ids(subject)
    assert "deflection" in left_out(subject)
    rows = [{"x": x, "Qz": Q, "case": 1} for x, _, Q in uniform(50)]
    subject = verdict(tmp_path, on_walls(), *rows, {"My": 100, "x": 3, "case": 2})
    assert find(subject, "deflection").status == "pass"
    assert "deflection" in left_out(subject)


@pytest.mark.parametrize("flipped", [False, True])
def test_a_typed_cantilever_is_told_by_its_moments(tmp_path, flipped):
    entry = TYPED_BEAM.replace("length_m = 6", "length_m = 3")
    ends = [(3, -20, -20 / 3), (0, 0, -20 / 3)] if flipped else [(0, -20, 20 / 3), (3, 0, 20 / 3)]
    rows = [NO_FORCE | {"x_m": x, "My_kNm": M, "Qz_kN": Q, "load_safety_factor": 1} for x, M, Q in ends]
    check = find(typed(tmp_path, entry, *rows), "deflection")
    assert step(check, "f") == pytest.approx(20e3 * 9 / (3 * 25.5e9 * 3.46e-3), rel=0.02)  # uncracked, P*L^3/(3*EI)
    assert step(check, "f_ult") == pytest.approx(3 / 75)


def test_a_thin_slab_fails_and_absent_characteristic_forces_are_tried(tmp_path):
    entry = 'kind = "slab"\nlength_m = 6\nh_mm = 140\nbottom_x = { diameter_mm = 14, pitch_mm = 100, a_mm = 30 }\n'
    entry += "bottom_y = { diameter_mm = 8, pitch_mm = 200, a_mm = 42 }\n"

    def status(M, more=""):
        rows = [NO_PLATE_FORCE | {"x_m": x, "Qx_kN_per_m": Q, "long_share": 1} for x, _, Q in uniform(M)]
        subject = typed(tmp_path, entry + more, *rows)
        return find(subject, "deflection").status, find(subject, "deflection_long").status

    assert status(40) == ("fail", "review")
    assert status(40, "deflection_ratio = 200\n") == ("fail", "fail")
    assert status(23)[0] == "review"
    assert status(8) == ("pass", "pass")


def slab_on_walls(model, bearing=0.2):
    for start in (0, 5 - bearing):
        model.box("IfcWall", (start, 0, -3), (start + bearing, 4, -0.1), name="W", material="B25")
    return model


def test_a_one_way_slab_from_a_model(tmp_path):
    job = "[[member]]\nload_safety_factor = 1\n"
    subject = one_case(tmp_path, slab_on_walls(slab()), uniform(10, 0.1, 4.9), job, ("Mx", "Qx"), PLATE)
    assert subject.values["deflection_mm"] == pytest.approx(5 / 48 * 4.8**2 * 10e6 / (25.5e9 * 6.875e-4), rel=0.01)
    assert find(subject, "support_anchorage").status == "pass"
    assert not {"deflection", "anchorage at simple supports", "moment on inclined sections"} & left_out(subject)


@pytest.mark.parametrize(("bearing", "status"), [(0.4, "pass"), (0.25, "review"), (0.12, "fail")])
def test_the_moment_on_the_inclined_section_at_a_support(tmp_path, bearing, status):
    axis, M = bearing / 2, 165
    check = find(one_case(tmp_path, on_walls(bearing), uniform(M, axis, 6 - axis)), "inclined_moment")
    N_s = 2.625e6 * 3 * np.pi * 0.02 * (bearing - 0.025)  # Rbond*us*ls
    C = np.linspace(0.45, 0.9, 200)
    share = (axis + C) / (6 - bearing)
    used = 4 * M * 1e3 * share * (1 - share) / (0.9 * 0.45 * N_s + 0.5 * 113.9e3 * C**2)
    assert step(check, "N_s") == pytest.approx(N_s, rel=1e-3)
    assert (check.status, check.utilisation) == (status, pytest.approx(used.max(), rel=0.01))


def test_too_few_bars_reach_the_support(tmp_path):
    rows = uniform(40, 0.125, 5.875)
    assert find(one_case(tmp_path, on_walls(bars=(-0.1, 0.1), short=(0,)), rows), "support_anchorage").status == "pass"
    for model in (on_walls(bars=(0,), short=(-0.1, 0.1)), on_walls(bearing=0.1)):
        assert find(one_case(tmp_path, model, rows), "support_anchorage").reason.code == "rc_few_bars_at_support"


def test_a_fixed_end_is_no_simple_support(tmp_path):
    subject = one_case(tmp_path, on_walls(0.1), [(0.05, -20, 30), (5.95, -20, -30)])
    assert find(subject, "support_anchorage").status == "not_applicable"


def test_a_bar_that_stops_too_soon_for_the_inclined_section(tmp_path):
    """Beyond the tip, 0.9*0.45*435*314 + 0.5*113.9*C^2 is 67 kN*m at C = h0, against a moment of 95.5."""
    model = on_walls(0.5, bars=(0,), short=(-0.1, 0.1))
    check = find(one_case(tmp_path, model, uniform(140, 0.25, 5.75), "anchored_ends = true"), "inclined_moment")
    assert (check.status, "end of a bar" in check.where.render()) == ("review", True)
    assert check.utilisation == pytest.approx(95.5 / 67, rel=0.03)


def with_links(until=5.0):
    model = slab(top=(0.012, 0.2))
    spots = [(x, y) for x in np.arange(0.04, until, 0.075) for y in np.arange(0.1, 4, 0.2)]
    model.bars([[(x, y, -0.075), (x, y, 0.075)] for x, y in spots], 0.008, material="A240")
    return model


def test_links_carry_shear_in_a_slab(tmp_path):
    """qsw = 170*50.27*5/75 = 569.7 kN/m. Over 3*h0, 0.5*1.05*170 + 1.5*569.7*0.17 = 234.5, against 89.3 without."""
    for row in ({"Qx": 200}, {"Qx": 200, "x": 1, "y": 2}):
        check = find(verdict(tmp_path, with_links(), row, columns=PLATE), "shear_x")
        assert (check.status, check.utilisation) == ("pass", pytest.approx(200 / 234.5, rel=0.01))


@pytest.mark.parametrize(
    ("place", "status"), [({"x": 0.5, "y": 2}, "pass"), ({}, "review"), ({"x": 3, "y": 2}, "fail")]
)
def test_links_count_only_where_they_stand(tmp_path, place, status):
    assert find(verdict(tmp_path, with_links(1.2), {"Qx": 200} | place, columns=PLATE), "shear_x").status == status


def test_a_load_on_top_of_a_slab_is_deducted(tmp_path):
    """The concrete carries 89.3 kN/m over 3*h0, at whose far end the shear is 1 - 0.51/2.5 of that at the support."""
    rows = [(0, 0, 100), (2.5, 125, 0)]
    for job, used in (("", 100 / 89.25), ("load_on_top = true\n", 79.6 / 89.25)):
        subject = one_case(tmp_path, slab(), rows, job, ("Mx", "Qx"), PLATE)
        assert find(subject, "shear_x").utilisation == pytest.approx(used, rel=0.01)


def test_a_flange_counts_up_to_a_sixth_of_the_span_found(tmp_path):
    def capacity(job):
        model = Builder("test")
        tee = [(-0.15, -0.25), (0.15, -0.25), (0.15, 0.1), (1.5, 0.1), (1.5, 0.25), (-1.5, 0.25), (-1.5, 0.1)]
        model.prism("IfcBeam", Polygon([*tee, (-0.15, 0.1)]), (0, 0, 0), (6, 0, 0), name="M", material="B25")
        along(model, (0.025, 5.975), (-0.1, -0.03, 0.03, 0.1), -0.2, 0.032)
        return verdict(tmp_path, model, job=job).values["My_ult_weakest_kNm"]

    assert capacity("supports_m = [0, 3, 6]") == pytest.approx(capacity("flange_overhang_mm = 500"))
    assert capacity("supports_m = [0, 3, 6]") < 0.98 * capacity("supports_m = [0, 6]")


def test_plain_concrete_may_hold_by_the_short_rule(tmp_path):
    """l0/h = 20 and e0 = h/30: 0.85*0.9*0.85*33*300 = 6437 kN/m."""
    entry = 'kind = "wall"\nlength_m = 3\nh_mm = 300\nplain = true\neffective_length_m = 6\n'
    check = find(typed(tmp_path, entry, NO_PLATE_FORCE | {"Ny_kN_per_m": -6300}, concrete="B60"), "strength_y")
    assert (check.status, check.utilisation) == ("pass", pytest.approx(6300 / 6437, rel=1e-3))


@pytest.mark.parametrize("flipped", [False, True])
def test_a_cantilever_turns_with_the_span_behind_it(tmp_path, flipped):
    """Uncracked, a tip load P gives P*a^2*(L + a)/(3*EI); shear strain adds 2 %."""
    rows, supports = [(0, 0, -5), (4, -20, -5), (4, -20, 10), (6, 0, 10)], [0, 4]
    if flipped:
        rows, supports = [(6 - x, M, -Q) for x, M, Q in reversed(rows)], [2, 6]
    subject = one_case(tmp_path, beam(), rows, f"load_safety_factor = 1\nsupports_m = {supports}\n")
    assert subject.values["deflection_mm"] == pytest.approx(1.02 * 10e6 * 4 * 6 / (3 * 25.5e9 * 3.46e-3), rel=0.02)
    assert "deflection" not in left_out(subject)


def test_two_continuous_spans(tmp_path):
    """Uncracked, q*L^4/(185*EI); shear strain adds 1.2*M/(G*b*h0) with M = 11.0 kN*m above the chord."""
    rows = [(0, 0, 11.25), (3, -11.25, -18.75), (3, -11.25, 18.75), (6, 0, -11.25)]
    subject = one_case(tmp_path, beam(), rows, "load_safety_factor = 1\nsupports_m = [0, 3, 6]\n")
    by_bending, by_shear = 10e6 * 81 / (185 * 25.5e9 * 3.46e-3), 1.2 * 11e6 / (12e9 * 0.135)
    assert subject.values["deflection_mm"] == pytest.approx(by_bending + by_shear, rel=0.03)


def test_a_slab_that_spans_along_y(tmp_path):
    model = slab()
    for start in (0, 3.8):
        model.box("IfcWall", (0, start, -3), (5, start + 0.2, -0.1), name="W", material="B25")
    rows = [{"x": 2.5, "y": y, "Qy": Q, "case": 1} for y, _, Q in uniform(10, 0.1, 3.9)]
    subject = verdict(tmp_path, model, *rows, job="load_safety_factor = 1\n", columns=PLATE)
    assert subject.values["deflection_mm"] == pytest.approx(5 / 48 * 3.8**2 * 10e6 / (25.5e9 * 6.81e-4), rel=0.01)
    assert subject.status == "pass"
    assert not {"deflection", "anchorage at simple supports"} & left_out(subject)


def test_a_slab_whose_bars_stop_short_of_its_support_fails(tmp_path):
    model = Builder("test")
    model.box("IfcSlab", (0, 0, -0.1), (5, 4, 0.1), name="M", material="B25")
    along(model, (0.3, 4.98), np.arange(0.1, 4, 0.2), -0.07, 0.012)
    model.bars([[(x, 0.02, -0.058), (x, 3.98, -0.058)] for x in np.arange(0.1, 5, 0.2)], 0.012, material="A500")
    subject = one_case(tmp_path, slab_on_walls(model), uniform(10, 0.1, 4.9), "", ("Mx", "Qx"), PLATE)
    assert find(subject, "support_anchorage").status == "fail"


def test_a_sound_beam_with_a_torque_has_no_review(tmp_path):
    rows = [{"x": x, "Qz": Q, "T": 3.5, "case": 1} for x, _, Q in uniform(110, 0.15, 5.85)]
    subject = verdict(tmp_path, on_walls(0.3), *rows, job=SERVICE)
    assert {"rc.torsion", "rc.deflection", "rc.inclined_moment", "rc.support_anchorage"} <= ids(subject)
    assert subject.status == "pass"


def test_links_along_y_and_beside_a_support(tmp_path):
    """The links start at the wall's face. Along y their pitch of 200 is too wide to count for 200 kN/m."""
    model = slab_on_walls(slab(top=(0.012, 0.2)), 0.4)
    spots = [(x, y) for x in np.arange(0.44, 1.5, 0.075) for y in np.arange(0.1, 4, 0.2)]
    model.bars([[(x, y, -0.075), (x, y, 0.075)] for x, y in spots], 0.008, material="A240")
    subject = verdict(tmp_path, model, {"Qx": 200, "x": 0.4, "y": 2}, {"Qy": 200, "x": 1, "y": 2}, columns=PLATE)
    assert find(subject, "shear_x").status == "pass"
    assert find(subject, "shear_y").utilisation == pytest.approx(200 / (1.05 * 158**2 / 200), rel=0.01)
