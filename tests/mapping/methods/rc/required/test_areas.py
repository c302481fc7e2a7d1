"""Required areas against the hand formulas of SP 63, 8.1.8-8.1.19 and 8.1.33, for B25 and A500."""

import math

import pytest
import shapely
from pytest import approx

from calc.core.figure import Drawing, Table
from tests.mapping.methods.rc.parts import RB, RBT, RS, RSC, find
from tests.mapping.methods.rc.required.bare import Model, notes, typed, unmet

BEAM = {"kind": "beam", "b_mm": 300, "h_mm": 500, "bar_centre_mm": 50}
COLUMN = {"kind": "column", "b_mm": 400, "h_mm": 400, "length_m": 1.5, "effective_length_m": 1, "determinate": False}


def singly(M, b, h0, R_b=RB):
    """In mm², for kN*m."""
    alpha = M * 1e3 / (R_b * b * h0**2)
    return 1e6 * R_b * b * h0 * (1 - math.sqrt(1 - 2 * alpha)) / RS


@pytest.mark.parametrize("M", [40, 120, 250, -120])
def test_a_beam_needs_steel_at_the_stretched_face(M):
    subject = typed({"My_kNm": M}, **BEAM)
    stretched, other = ("bottom", "top") if M > 0 else ("top", "bottom")
    assert subject.values[f"As_required_{stretched}_mm2"] == approx(singly(abs(M), 0.3, 0.45), rel=0.02)
    assert subject.values[f"As_required_{other}_mm2"] == 0
    assert unmet(subject) == {"rc.strength": "not_checked"}


def test_a_heavy_moment_needs_compressed_bars():
    xi = 0.8 / (1 + RS / 2e11 / 0.0035)
    compressed = (450e3 - xi * (1 - xi / 2) * RB * 0.3 * 0.45**2) / (RSC * 0.4)
    stretched = (xi * RB * 0.3 * 0.45 + RSC * compressed) / RS
    values = typed({"My_kNm": 450}, **BEAM).values
    assert values["As_required_bottom_mm2"] == approx(1e6 * stretched, rel=0.03)
    assert values["As_required_bottom_mm2"] + values["As_required_top_mm2"] == approx(
        1e6 * (stretched + compressed), rel=0.03
    )


def test_a_tension_is_shared_by_the_lever_rule():
    values = typed({"N_kN": 600, "My_kNm": 40}, **BEAM).values  # 400 kN below and 200 above
    assert values["As_required_bottom_mm2"] == approx(400e9 / RS, rel=0.05)
    assert values["As_required_top_mm2"] == approx(200e9 / RS, rel=0.05)


def test_an_unknown_long_term_share_takes_the_cautious_strength():
    subject = typed({"My_kNm": 250}, **BEAM, long_share=None)
    long_term = typed({"My_kNm": 250}, **BEAM | {"long_share": 1}).values["As_required_bottom_mm2"]
    assert subject.values["As_required_bottom_mm2"] == approx(long_term, rel=0.002)
    assert long_term > singly(250, 0.3, 0.45, 0.9 * RB)
    assert "wholly long-term" in notes(subject)


def test_stirrups_by_the_longest_crack():
    """Q = 0.5*Rbt*b*h0 + 0.75*q_sw*2*h0, for a crack of 3*h0."""
    q_sw = (200e3 - 0.5 * RBT * 0.3 * 0.45) / (1.5 * 0.45)
    values = typed({"Qz_kN": 200}, **BEAM, stirrup_rebar="A240").values
    assert values["Asw_required_z_mm2_per_m"] == approx(1e6 * q_sw / 170e6, rel=0.01)
    assert typed({"Qz_kN": 70}, **BEAM).values["Asw_required_z_mm2_per_m"] == 0  # the concrete carries 70.9 kN


def test_a_stocky_column_with_symmetrical_bars():
    """Four corner bars of the required area carry just the load. No steel is needed for the force alone."""
    forces = {"N_kN": -800, "My_kNm": 250}
    needed = typed(forces, **COLUMN).values["As_required_mm2"]
    row = {"count": 2, "diameter_mm": math.sqrt(needed / math.pi), "a_mm": 50}
    assert 0.995 < find(typed(forces, **COLUMN, bottom=row, top=row, rebar="A500"), "strength").utilisation <= 1
    assert typed({"N_kN": -800}, **COLUMN).values["As_required_mm2"] == 0


def test_a_slab_by_face_and_direction():
    forces = {"Mx_kNm_per_m": 30, "My_kNm_per_m": -20, "Mxy_kNm_per_m": 5}
    values = typed(forces, kind="slab", h_mm=200, bar_centre_mm=35).values
    expected = {"x_bottom": singly(35, 1, 0.165), "x_top": 0, "y_bottom": 0, "y_top": singly(25, 1, 0.165)}
    assert {key: values[f"As_required_{key}_mm2_per_m"] for key in expected} == approx(expected, rel=0.02)


def test_the_area_with_cracks_just_meets_the_limit():
    conditions = BEAM | {"long_share": 1, "crack_limit_long_mm": 0.2, "rebar": "A500"}
    subject = typed({"My_kNm": 150}, **conditions)
    needed = subject.values["As_with_cracks_bottom_mm2"]
    assert needed > 1.2 * subject.values["As_required_bottom_mm2"]
    title = next(each.title for each in subject.calculation.results if each.name == "As_with_cracks_bottom")
    size = dict(title.data)["size"]
    count = needed / (math.pi * size**2 / 4)
    for bars, status in ((math.floor(count), "fail"), (math.ceil(count), "pass")):
        stated = typed({"My_kNm": 150}, **conditions, bottom={"count": bars, "diameter_mm": size, "a_mm": 50})
        assert find(stated, "crack_long").status == status


@pytest.mark.parametrize(
    ("keys", "forces", "check"),
    [
        (BEAM, {"My_kNm": 2000}, "strength"),
        (BEAM, {"Qz_kN": 620}, "shear_z"),  # the strut carries 0.3*14.5*300*450 = 587 kN
        (COLUMN, {"N_kN": -10000}, "strength"),  # 2320 kN of concrete, and 6400 kN of steel at 10 %
        ({"kind": "slab", "h_mm": 200}, {"Qx_kN_per_m": 1000}, "shear_x"),
    ],
)
def test_it_fails_if_no_steel_would_do(keys, forces, check):
    subject = typed(forces, **keys)
    assert subject.status == "fail"
    assert find(subject, check).reason.code == "rc_no_steel_will_do"
    assert "bars_proposed" not in subject.values


def test_what_only_a_default_or_absent_links_break_is_no_failure():
    slender = typed({"N_kN": -2500}, kind="column", b_mm=400, h_mm=400)  # it buckles at l0 = 12 m
    assert slender.status != "fail"
    slab = typed({"Mx_kNm_per_m": 20, "Qx_kN_per_m": 150}, kind="slab", h_mm=200)
    assert slab.status == "not_checked"
    assert slab.values["Asw_required_x_mm2_per_m"] > 0
    assert "bars_proposed" not in slab.values


def test_a_modelled_beam_gets_the_peak_between_its_rows(tmp_path):
    model = Model()
    model.beam()
    rows = [{"x": 0, "My": -60, "Qz": 120}, {"x": 6, "My": -60, "Qz": -120}]  # 40 kN/m: 120 kN*m at mid-span
    (subject,) = model.check(tmp_path, {"bar_centre_mm": 50}, rows=rows, out=tmp_path / "out").subjects
    assert subject.values["As_required_bottom_mm2"] == approx(singly(120, 0.3, 0.45), rel=0.02)
    assert subject.values["As_required_top_mm2"] == approx(singly(60, 0.3, 0.45), rel=0.02)
    (table,) = [each for each in subject.calculation.figures() if isinstance(each, Table)]
    assert [(row[0], row[1] > 0, row[2] > 0) for row in table.rows] == [
        (0, False, True),
        (3, True, False),
        (6, False, True),
    ]

    import ifcopenshell.util.element
    import openpyxl

    (written,) = (tmp_path / "out").glob("*.ifc")
    annotated = ifcopenshell.open(str(written))
    properties = ifcopenshell.util.element.get_pset(annotated.by_type("IfcBeam")[0], "Verdict_RC")
    assert properties["bars_bottom"] == subject.values["bars_bottom"]
    assert any(name.startswith("As_required_bottom") for name in properties)
    headings, cells = openpyxl.load_workbook(tmp_path / "out" / "results.xlsx").worksheets[1].values
    assert cells[headings.index("As_required_top_mm2")] == approx(subject.values["As_required_top_mm2"])


def test_a_modelled_slab_gets_a_map(tmp_path):
    model = Model()
    model.add("IfcSlab", "M", (6, 4), 0.2)
    rows = []
    for x in range(12):
        for y in range(8):
            shape = math.sin(math.pi * (x + 0.5) / 12) * math.sin(math.pi * (y + 0.5) / 8)
            rows.append({"x": 0.25 + x / 2, "y": 0.25 + y / 2, "Mx": round(20 * shape, 3), "My": round(40 * shape, 3)})
    (subject,) = model.check(tmp_path, {"bar_centre_mm": 40}, rows=rows, plate=True).subjects
    needed = singly(max(row["My"] for row in rows), 1, 0.16)
    assert subject.values["As_required_y_bottom_mm2_per_m"] == approx(needed, rel=0.02)
    maps = [each for each in subject.calculation.figures() if isinstance(each, Drawing)]
    assert len(maps) == 2
    assert maps[1].legend.high == approx(subject.values["As_with_cracks_y_bottom_mm2_per_m"] / 1e6)
    (darkest,) = [shape for shape in maps[1].shapes if getattr(shape, "shade", None) == 1]
    assert shapely.Polygon(darkest.rings[0]).centroid.coords[0] == approx((3, 2), abs=0.05)


def test_a_beam_drawn_up_to_its_slab_may_be_deeper(tmp_path):
    """The strut carries 587 kN at h0 = 450, and 848 kN with the slab's 200 mm."""
    model = Model()
    model.beam()
    assert model.check(tmp_path, rows=[{"Qz": 700}]).subjects[0].status == "fail"
    model.add("IfcSlab", "S", (6, 4), 0.2, at=(0, -2, 0.5))
    assert {each.status for each in model.check(tmp_path, rows=[{"Qz": 700}]).subjects} == {"not_checked"}
