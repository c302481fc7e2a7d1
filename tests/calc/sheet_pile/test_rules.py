from dataclasses import replace

import pytest

from calc.core.units import MPa, deg, kPa, mm
from calc.sheet_pile import (
    AsBuilt,
    Cap,
    Details,
    Elasticity,
    Fill,
    Filling,
    Infill,
    Pair,
    Pile,
    Pipe,
    Reading,
    Role,
    Soil,
)
from calc.sheet_pile.rules import check_pipes
from calc.sheet_pile.soil_rules import check_ground
from calc.sheet_pile.survey import check_survey
from calc.sheet_pile.works import FACTS, LIMITS, check_works
from tests.calc.sheet_pile.examples import ABUTMENT, ROAD, checks_of, with_layer, with_site, with_wall

PILE = Pile("1", ROAD.wall.pipe, 6.7, -16.3, infill=ROAD.wall.infill)


def status(name, design=ROAD, **details):
    given = Details(**details)
    checks = [*check_ground(design, given), *check_pipes(design, given), *check_works(design, given, ())]
    (found,) = (check.status for check in checks if check.id == f"sheet_pile.{name}")
    return found


def high(height, c=17.5, **changes):
    design = with_layer(with_wall(ROAD, top=height), 0, top=20.0, c=Pair(c * kPa, c * kPa))
    return with_site(design, retained=height, **changes)


def test_height():
    assert [status("height", high(h)) for h in (8.0, 8.1)] == ["pass", "fail"]
    # h_c = 2c / (20·tan 34.9°) is 5.02 m for c = 35 kPa.
    assert [status("height", high(h, c=35)) for h in (10.0, 10.1)] == ["pass", "fail"]
    assert [status("height", high(h, c=90)) for h in (12.0, 12.1)] == ["pass", "fail"]
    assert status("height", high(9.0, c=90, fill=Fill(phi=30 * deg))) == "fail"
    assert [status("height", high(h), stated=(("reinforced_soil_gap", 0.12),)) for h in (10, 10.1)] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("index", "changes", "expected"),
    [
        (1, {}, "pass"),
        (2, {"soil": Soil.PEAT}, "fail"),
        (2, {"I_L": 1.1}, "fail"),
        (2, {"I_L": 0.9}, "pass"),
        (1, {"I_L": 0.9}, "fail"),
        (1, {"soil": Soil.SANDY_LOAM}, "fail"),
        (1, {"shear_strength": 60 * kPa}, "fail"),
        (1, {"elasticity": Elasticity(4 * MPa, 0.3)}, "fail"),
        (1, {"soil": Soil.SILTY_SAND, "e": 0.85}, "fail"),
        (1, {"soil": Soil.SILTY_SAND}, "not_checked"),
        (1, {"I_L": None}, "not_checked"),
        (3, {"soil": None}, "not_checked"),
    ],
)
def test_foundation_soils(index, changes, expected):
    assert status("ground", with_layer(ROAD, index, **changes)) == expected


def test_subgrade_outside_its_row():
    assert (status("subgrade"), status("subgrade", with_layer(ROAD, 1, K=5e6))) == ("pass", "review")


@pytest.mark.parametrize(("D", "expected"), [(529, "fail"), (530, "pass"), (1420, "pass"), (1421, "fail")])
def test_diameter(D, expected):
    assert status("diameter", with_wall(ROAD, pipe=Pipe(D * mm, 0.012))) == expected


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([("sand_cement", 6.7, -16.3)], "pass"),
        ([("sand_cement", 6.7, 0), ("soil_core", -1, -16.3)], "not_checked"),
        ([], "not_checked"),
        ([("sand_cement", 6.7, 0), ("loose_soil", 0, -16.3)], "fail"),
        ([("void", 6.7, 0), ("soil_core", 0, -16.3)], "fail"),
    ],
)
def test_infill(parts, expected):
    infill = tuple(Infill(Filling(kind), top, bottom) for kind, top, bottom in parts)
    assert status("infill", with_wall(ROAD, infill=infill)) == expected


def test_a_soil_core_cannot_stand_above_the_ground():
    assert status("infill", with_wall(ABUTMENT, infill=(Infill(Filling.SOIL_CORE, 3.8, -11.8),))) == "fail"


@pytest.mark.parametrize(
    ("name", "levels", "expected"),
    [
        ("splice_count", [(0, -5)], "pass"),
        ("splice_count", [(0, -5, -10)], "fail"),
        ("splice_end", [(5.7,)], "pass"),
        ("splice_end", [(-15.5,)], "fail"),
        ("splice_spacing", [(0, -2.9)], "fail"),
        ("splice_stagger", [(0,), (-2,)], "pass"),
        ("splice_stagger", [(0,), (-1.9,)], "fail"),
        ("splice_repeat", [(0,), (-2,), (0,)], "fail"),
        ("splice_repeat", [(0,), (-2,), (-4,), (0,)], "pass"),
    ],
)
def test_splices(name, levels, expected):
    assert status(name, piles=tuple(replace(PILE, splices=each) for each in levels)) == expected


@pytest.mark.parametrize(
    ("toe", "frost", "expected"),
    [(-1.5, 1.0, "pass"), (-1.4, 1.0, "fail"), (-1.6, 1.8, "fail"), (-3, None, "not_checked"), (-1, None, "fail")],
)
def test_short_piles(toe, frost, expected):
    assert status("short_piles", piles=(PILE, replace(PILE, toe=toe, bearing=False)), frost_depth=frost) == expected


@pytest.mark.parametrize(
    ("name", "details", "expected"),
    [
        ("cap", {}, "not_checked"),
        ("cap", {"cap": Cap(20, 20)}, "pass"),
        ("cap", {"cap": Cap(21, 21)}, "fail"),
        ("cap", {"cap": Cap(30, 15)}, "review"),
        ("cap", {"cap": Cap(15, 15, ("7",))}, "review"),
        ("cap_joint", {"cap": Cap(15, 15, (), ("7",))}, "fail"),
        ("corner", {"corners": (0.0, 0.2)}, "fail"),
        ("interlocked", {"widest_gap": 1.16}, "review"),
        ("lock_free_length", {"piles": (replace(PILE, lock_free=5.7),)}, "pass"),
        ("lock_free_length", {"piles": (replace(PILE, lock_free=5.8),)}, "fail"),
        ("designation", {"piles": (replace(PILE, designated=Pipe(0.82, 0.01)),)}, "review"),
        ("pipe_kind", {"seam": "spiral"}, "pass"),
        ("pipe_kind", {"seam": "spiral", "design": ABUTMENT}, "fail"),
        ("pipe_kind", {"used_pipe": True}, "not_checked"),
        ("drain", {"drain": "none"}, "fail"),
        ("sealing", {"design": with_site(ROAD, water_behind=1.0)}, "fail"),
        ("sealing", {"design": with_site(ROAD, water_behind=1.0), "sealed": (-0.25, 1.25)}, "pass"),
    ],
)
def test_details(name, details, expected):
    assert status(name, **details) == expected


# For the abutment, in the unit of each key: a figure on the limit, and one beyond it.
FIGURES = """consequence_class 2 3; geotechnical_category 2 3; seismic_intensity 6 7; lock_weld 4598 4500;
reinforced_soil_gap 150 90; reinforced_soil_bed 0.2 0.15; backfill_permeability 2 1; backfill_compaction 0.98 0.97;
backfill_top_length 8 7.9; backfill_base_length 2 1.9; drain_pipe_diameter 300 150; drain_pipe_run 50 51;
drain_pipe_fall 0.002 0.004; drain_prism_fall 0.04 0.03; weep_diameter 40 30; weep_spacing 3 3.1; weep_height 0.5 0.4;
coating_life 15 14; stack_rows 2 3; lock_gauge 2 1.5; replaced_lock_pieces 1 2; replaced_lock_length 0.5 0.6;
driving_stress 206.5 207; driving_set 5 4; guide_width 1250 1225; guide_tiers 2 1; guide_tier_spacing 3 2.5;
plumb_check_every 2 3; helmet_plate 179.4 179; helmet_lugs 4 3; helmet_lug_height 50 45; helmet_lead_in 150 140;
pre_bore 1098 1100; splice_cover_plates 4 3; grab_size 0.896 0.9; concrete_fall 6 7; compactor_distance 3 2"""
FIGURES = {name: (float(good), float(bad)) for name, good, bad in map(str.split, FIGURES.split(";"))}


@pytest.mark.parametrize("limit", LIMITS, ids=lambda limit: limit.name)
def test_stated_figures(limit):
    stated = [((limit.name, value * limit.unit), ("guide_height", 4.0)) for value in FIGURES[limit.name]]
    broken = "not_checked" if limit.clause == "5.2" else "review" if limit.name == "splice_cover_plates" else "fail"
    assert [status(limit.name, ABUTMENT, stated=each) for each in stated] == ["pass", broken]


@pytest.mark.parametrize("name", FACTS)
def test_stated_facts(name):
    forbidden = name in ("jetting", "backfill_organic")
    assert [status(name, stated=((name, answer),)) for answer in (not forbidden, forbidden)] == ["pass", "fail"]


def test_a_site_splice_may_use_half_the_capacity():
    assert [checks_of(ROAD, Details(site_splices=(z,)))["site_splice"].status for z in (2.0, -6.0)] == ["pass", "fail"]


GOOD = Reading("", offset=0.09, lean=0.02, fan=0.01, under_driving=0.0, final_set=0.008, declutched=False)


def surveyed(role=Role.COMBINED, piles=10, options=None, **changes):
    readings = tuple(replace(GOOD, pile=str(number), **(changes if number == 3 else {})) for number in range(10))
    survey = AsBuilt(readings, piles, **{"design_set": 0.008} | (options or {}))
    found = {check.id.removeprefix("sheet_pile.survey_"): check.status for check in check_survey(role, survey)}
    return {name: each for name, each in found.items() if each != "pass"}


def test_survey():
    assert surveyed() == {}
    assert (surveyed(offset=0.12), surveyed(Role.ROAD, offset=0.12)) == ({"offset": "fail"}, {})
    assert surveyed(offset=0.12, here=False) == surveyed(offset=0.12, options={"offset_limit": 0.13}) == {}
    assert surveyed(lean=-0.021, fan=0.011) == {"lean": "fail", "fan": "fail"}
    assert surveyed(under_driving=0.26, declutched=True) == {"under_driving": "fail", "declutching": "fail"}
    assert (surveyed(final_set=0.01), surveyed(Role.ROAD, final_set=0.01)) == ({"set": "fail"}, {})
    assert surveyed(Role.ROAD, under_driving=0.1, final_set=None) == {"set": "not_checked"}
    assert surveyed(options={"guide_frame": True, "unmatched": ("x",)}) == {
        "offset": "not_checked",
        "rows": "not_checked",
    }


def test_a_survey_of_too_few_piles():
    assert surveyed(piles=50) == dict.fromkeys(("under_driving", "declutching", "set"), "not_checked")
    assert set(surveyed(piles=51)) == {"offset", "lean", "under_driving", "declutching", "set"}
