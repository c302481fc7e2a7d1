"""Both sides of each limit of the detailing rules, with the figures of the ODM's clauses."""

from dataclasses import replace

import pytest

from calc.core.units import MPa, kPa, mm
from calc.sheet_pile import AsBuilt, Cap, Details, Elasticity, Filling, Infill, Pair, Pipe, Reading, Role, Soil
from calc.sheet_pile.rules import check_pipes
from calc.sheet_pile.soil_rules import check_ground
from calc.sheet_pile.survey import check_survey
from calc.sheet_pile.works import LIMITS, check_works
from tests.calc.sheet_pile.examples import ABUTMENT, ROAD, with_layer, with_site, with_wall
from tests.calc.sheet_pile.test_rules import PILE, high, status, surveyed

BOTH_SIDES = ["pass", "fail"]


def check_of(name, design=ROAD, **details):
    given = Details(**details)
    checks = [*check_ground(design, given), *check_pipes(design, given), *check_works(design, given, ())]
    return next((check for check in checks if check.id == f"sheet_pile.{name}"), None)


@pytest.mark.parametrize(
    ("length", "most"), [(11.99, 1), (12, 2), (24, 2), (24.01, 4), (42, 4), (42.01, 5), (48, 5), (48.01, None)]
)
def test_splices_allowed_by_6_6(length, most):
    check = check_of("splice_count", piles=(replace(PILE, top=1.0, toe=1.0 - length, splices=(-5.0,)),))
    assert (check.comparison and check.comparison.limit.si) == most


@pytest.mark.parametrize(
    ("name", "good", "bad", "broken"),
    [
        ("splice_end", [(5.7, 0)], [(5.71, 0)], "fail"),
        ("splice_end", [(0, -15.3)], [(0, -15.31)], "fail"),
        ("splice_end", [(0,)], [(6.7,)], "not_checked"),
        ("splice_end", [(0,)], [(-16.3,)], "not_checked"),
        ("splice_spacing", [(-2, -5)], [(-2, -4.99)], "fail"),
        ("splice_stagger", [(-3,), (-5,)], [(-3,), (-4.99,)], "fail"),
        ("splice_repeat", [(1,), (-5,), (1.101,)], [(1,), (-5,), (1.099,)], "fail"),
    ],
)
def test_places_of_splices(name, good, bad, broken):
    rows = [tuple(replace(PILE, splices=levels) for levels in row) for row in (good, bad)]
    assert [status(name, piles=row) for row in rows] == ["pass", broken]


def test_splices_are_compared_with_the_next_part_of_the_wall():
    spliced = replace(PILE, splices=(0.0,))
    assert status("splice_stagger", piles=(spliced,), beyond=(spliced,)) == "fail"
    assert (check_of("splice_count"), status("splice_count", splices_stated=True)) == (None, "pass")


def designated(D, delta):
    return {"piles": (replace(PILE, designated=Pipe(D * mm, delta * mm)),)}


def short(*toes, **more):
    return {"piles": (PILE, *(replace(PILE, toe=toe, bearing=False) for toe in toes)), **more}


def lock_free(*lengths, ground=1.0):
    piles = tuple(replace(PILE, lock_free=length) for length in lengths)
    return {"design": with_site(ROAD, ground=ground), "piles": piles}


def filled(*parts, design=ROAD):
    return {"design": with_wall(design, infill=tuple(Infill(Filling(kind), *levels) for kind, *levels in parts))}


def core_up_to(level, design):
    return filled(("sand_cement", 7, level), ("soil_core", level, -20), design=design)


def wet(behind, sealed=None, water=-3.8):
    return {"design": with_site(ROAD, ground=1.0, water=water, water_behind=behind), "sealed": sealed}


def caged(*rings):
    return {"design": with_wall(ABUTMENT, cages=tuple(replace(ABUTMENT.wall.cages[0], rings=each) for each in rings))}


def of_sizes(*diameters):
    return {"piles": tuple(replace(PILE, pipe=Pipe(D * mm, 0.012)) for D in diameters)}


INSPECTED = {"used_pipe": True, "stated": (("used_pipe_inspected", True),)}
PART_CUTTING = with_layer(ABUTMENT, 0, top=2.0)


@pytest.mark.parametrize(
    ("name", "good", "bad", "broken"),
    [
        ("diameter", of_sizes(530, 1420), of_sizes(529, 820), "fail"),
        ("diameter", of_sizes(530, 1420), of_sizes(820, 1421), "fail"),
        ("corrosion", {}, {"design": with_wall(ROAD, corrosion=0.99 * mm)}, "review"),
        ("interlocked", {"widest_gap": 0.4}, {"widest_gap": 0.401}, "review"),
        ("corner", {"corners": (0.05,)}, {"corners": (0.051,)}, "fail"),
        ("cage_rings", caged(True, None), caged(True, False), "review"),
        ("designation", designated(824.9, 13.49), designated(825.1, 13), "review"),
        ("designation", designated(815.1, 12.51), designated(820, 13.51), "review"),
        ("pipe_kind", {"seam": "straight", "design": ABUTMENT}, INSPECTED | {"design": ABUTMENT}, "fail"),
        ("pipe_kind", INSPECTED, {"used_pipe": True}, "not_checked"),
        ("cap", {"cap": Cap(20, 20)}, {"cap": Cap(20.01, 20.01)}, "fail"),
        ("cap", {"cap": Cap(20, 10)}, {"cap": Cap(20.01, 10)}, "review"),
        ("cap_joint", {"cap": Cap(15, 15, split=())}, {"cap": Cap(15, 15, split=("1",))}, "fail"),
        ("short_piles", short(-3, -1.5, frost_depth=1), short(-3, -1.49, frost_depth=1), "fail"),
        ("short_piles", short(frost_depth=1), short(-1.79, frost_depth=1.8), "fail"),
        ("lock_free_length", lock_free(1, 4.7), lock_free(1, 4.71), "fail"),
        ("lock_free_length", lock_free(-1, 0, ground=6), lock_free(0, 0.01, ground=6), "fail"),
        ("infill", core_up_to(0.019, ABUTMENT), core_up_to(0.021, ABUTMENT), "fail"),
        ("infill", core_up_to(2.0, PART_CUTTING), core_up_to(2.1, PART_CUTTING), "fail"),
        ("infill", core_up_to(3.0, with_site(ROAD, retained=3)), core_up_to(4.0, with_site(ROAD, retained=3)), "fail"),
        ("infill", filled(("soil_core", 9, -20)), filled(("void", 9, -20)), "fail"),
        ("infill", filled(("concrete", 6.681, -16.281)), filled(("concrete", 6.679, -16.3)), "not_checked"),
        ("infill", filled(("concrete", 7, -17), ("concrete", 0, -1)), filled(("concrete", 7, -16.279)), "not_checked"),
        (
            "infill",
            filled(("void", 8, 6.7), ("concrete", 6.7, -16.3), ("void", -16.3, -20)),
            filled(("concrete", 6.7, -16.3), ("void", -16.2, -20)),
            "fail",
        ),
        ("drain", {"drain": "pipe"}, {"drain": "none"}, "fail"),
        ("sealing", wet(1.5), wet(1.501), "fail"),
        ("sealing", wet(2.5, water=2.0), wet(2.501, water=2.0), "fail"),
        ("sealing", wet(2, (0.75, 2.25)), wet(2, (0.751, 2.25), water=None), "fail"),
        ("sealing", wet(2, (0, 3)), wet(2, (0.75, 2.249)), "fail"),
    ],
)
def test_details_on_both_sides(name, good, bad, broken):
    assert [status(name, **details) for details in (good, bad)] == ["pass", broken]


def test_an_open_length_is_named_with_its_likely_infill():
    above, below = (
        check_of("infill", **filled(("concrete", *levels), design=ABUTMENT)) for levels in ((0, -12), (4, 0))
    )
    assert 'kind = "sand_cement"\ntop_m = 3.800\nbottom_m = 0.000' in above.fix
    assert 'kind = "soil_core"\ntop_m = 0.000\nbottom_m = -11.800' in below.fix


def test_height_by_7_1():
    assert [status("height", with_wall(high(7), top=top)) for top in (8, 8.01)] == BOTH_SIDES
    assert [status("height", high(h, c=90)) for h in (12, 12.01)] == BOTH_SIDES
    cutting = high(9, c=90)
    assert [status("height", with_layer(cutting, 0, soil=soil)) for soil in (Soil.LOAM, Soil.FINE_SAND)] == BOTH_SIDES
    assert status("height", with_layer(cutting, 0, soil=None)) == "review"
    assert [status("height", replace(cutting, role=role)) for role in (Role.ROAD, Role.SEPARATE)] == BOTH_SIDES
    assert status("height", with_layer(cutting, 1, soil=Soil.FINE_SAND)) == "pass"
    assert check_of("height", high(9)).comparison.limit.si == 8


def test_the_weakest_layer_of_a_cutting_sets_its_height():
    """With φ = 0, h_c = 2c/γ = 4.5 m. Layers that only touch the cutting do not count."""
    first = replace(ROAD.site.layers[0], phi=Pair(0, 0), c=Pair(45e3, 45e3))
    sand = replace(first, soil=Soil.FINE_SAND)
    strong = replace(first, top=5, bottom=0, c=Pair(9e4, 9e4))
    layers = replace(sand, top=12, bottom=10), replace(first, top=10, bottom=5), strong, replace(sand, top=0)
    assert check_of("height", with_site(high(10), layers=layers)).comparison.limit.si == pytest.approx(9)


@pytest.mark.parametrize(
    ("index", "good", "bad"),
    [
        (2, {"I_L": 1.0}, {"I_L": 1.01}),
        (2, {}, {"soil": Soil.MUD}),
        (2, {}, {"soil": Soil.MADE_GROUND}),
        (1, {"I_L": 0.75}, {"I_L": 0.76}),
        (1, {"soil": Soil.SANDY_LOAM, "I_L": 0.5}, {"soil": Soil.SANDY_LOAM, "I_L": 0.51}),
        (1, {"shear_strength": 75 * kPa}, {"shear_strength": 74.9 * kPa}),
        (1, {"elasticity": Elasticity(5 * MPa, 0.3)}, {"elasticity": Elasticity(4.99 * MPa, 0.3)}),
        (1, {"soil": Soil.SILTY_SAND, "e": 0.8}, {"soil": Soil.SILTY_SAND, "e": 0.81}),
        (1, {"soil": Soil.FINE_SAND, "e": 0.9, "I_L": 0.9}, {"I_L": 0.9}),
        (2, {"I_L": 0.9, "bottom": -9.3}, {"I_L": 0.9, "bottom": -9.31}),
        (0, {"I_L": 0.9, "bottom": -1.5}, {"I_L": 0.9, "bottom": -1.51}),
        (0, {"soil": Soil.PEAT, "bottom": 0.0}, {"soil": Soil.PEAT, "bottom": -0.01}),
    ],
)
def test_foundation_by_9_7(index, good, bad):
    assert [status("ground", with_layer(ROAD, index, **changes)) for changes in (good, bad)] == BOTH_SIDES


def test_thin_weak_layers_on_each_other_are_one_bed():
    design = with_layer(with_layer(ROAD, 2, I_L=0.9), 3, I_L=0.9, bottom=-9.5)
    assert status("ground", design) == "fail"


@pytest.mark.parametrize(
    ("soil", "state", "least", "most"),
    [
        ("loam", {"I_L": 0.51}, 2000, 4000),
        ("loam", {"I_L": 0.5}, 2000, 6000),
        ("clay", {"I_L": 0.49}, 4000, 6000),
        ("clay", {"I_L": 0.01}, 4000, 6000),
        ("clay", {"I_L": 0}, 4000, 10000),
        ("clay", {"I_L": -0.01}, 6000, 10000),
        ("sandy_loam", {"I_L": 0.01}, 2000, 4000),
        ("sandy_loam", {"I_L": 0}, 2000, 10000),
        ("loam", {"I_L": None}, 2000, 20000),
        ("rock", {}, 2000, 20000),
        ("silty_sand", {}, 2000, 4000),
        ("fine_sand", {"e": 0.75}, 4000, 6000),
        ("fine_sand", {"e": 0.76}, 2000, 4000),
        ("medium_sand", {"e": 0.7}, 4000, 6000),
        ("medium_sand", {"e": 0.71}, 2000, 4000),
        ("coarse_sand", {}, 6000, 10000),
        ("gravelly_sand", {}, 10000, 20000),
        ("gravel", {}, 10000, 20000),
    ],
)
def test_table_v3(soil, state, least, most):
    factors = (least - 0.5, least, most, most + 0.5)
    found = [status("subgrade", with_layer(ROAD, 1, soil=Soil(soil), K=K * 1e3, **state)) for K in factors]
    assert found == ["review", "pass", "pass", "review"]


def test_k_under_the_toe_does_not_matter():
    assert status("subgrade", with_wall(with_layer(ROAD, 3, K=1e3), toe=-9.0)) == "pass"


def stated(name, value, design, **more):
    unit = next(limit.unit for limit in LIMITS if limit.name == name)
    return status(name, design, stated=((name, value * unit), *({"guide_height": 4.0} | more).items()))


@pytest.mark.parametrize(
    ("name", "design", "least", "most"),
    [
        ("reinforced_soil_gap", ROAD, 100, 150),
        ("reinforced_soil_bed", ROAD, 0.2, None),
        ("backfill_permeability", ROAD, 0.5, None),
        ("backfill_permeability", ABUTMENT, 2, None),
        ("backfill_compaction", ROAD, 0.95, None),
        ("backfill_compaction", ABUTMENT, 0.98, None),
        ("backfill_top_length", ROAD, 0, None),
        ("backfill_top_length", ABUTMENT, 8, None),
        ("backfill_base_length", ROAD, 0, None),
        ("backfill_base_length", ABUTMENT, 2, None),
        ("drain_pipe_diameter", ROAD, 200, 300),
        ("drain_pipe_run", ROAD, None, 50),
        ("drain_pipe_fall", ROAD, 0.002, 0.003),
        ("drain_prism_fall", ROAD, 0.04, None),
        ("weep_diameter", ROAD, 40, None),
        ("weep_spacing", ROAD, 2, 3),
        ("weep_height", ROAD, 0.5, None),
        ("coating_life", ROAD, 15, None),
        ("lock_gauge", ROAD, 2, None),
        ("replaced_lock_length", ROAD, None, 0.5),
        ("stack_rows", with_wall(ROAD, pipe=Pipe(0.63, 0.01)), None, 3),
        ("stack_rows", with_wall(ROAD, pipe=Pipe(0.64, 0.01)), None, 2),
        ("driving_stress", ROAD, None, 206.5),
        ("driving_set", ROAD, 5, None),
        ("guide_width", ROAD, 830, 850),
        ("guide_tiers", with_wall(ROAD, top=1.0, toe=-7.0), 1, None),
        ("guide_tiers", with_wall(ROAD, top=1.0, toe=-7.01), 2, None),
        ("guide_tier_spacing", ROAD, 3, None),
        ("helmet_plate", ROAD, 119.1, None),
        ("helmet_lug_height", ROAD, 50, None),
        ("helmet_lead_in", ROAD, 150, None),
        ("pre_bore", ROAD, None, 738),
        ("grab_size", ROAD, None, 0.494),
        ("concrete_fall", ROAD, None, 6),
        ("compactor_distance", ROAD, 3, None),
    ],
)
def test_limits_of_site_work(name, design, least, most):
    if least is not None:
        assert [stated(name, value, design) for value in (least, least - 1e-5)] == BOTH_SIDES
    if most is not None:
        assert [stated(name, value, design) for value in (most, most + 1e-5)] == BOTH_SIDES


def test_limits_that_depend_on_other_data():
    assert [stated("driving_set", value, ROAD, hammer_least_set=0.008) for value in (8, 7.9)] == BOTH_SIDES
    assert stated("driving_stress", 100, with_wall(ROAD, R_y=None)) == "not_checked"
    assert status("guide_tiers", stated=(("guide_tiers", 2),)) == "not_checked"
    codes = [check_of("seismic_intensity", stated=(("seismic_intensity", n),)).reason.code for n in (9, 10)]
    assert codes == ["sheet_pile_earthquake", "sheet_pile_out_of_scope"]


@pytest.mark.parametrize(
    ("role", "name", "limit"),
    [
        (Role.COMBINED, "offset", 0.1),
        (Role.ROAD, "offset", 0.15),
        (Role.SEPARATE, "offset", 0.15),
        (Role.ROAD, "lean", 0.02),
        (Role.ROAD, "fan", 0.01),
        (Role.ROAD, "under_driving", 0.25),
    ],
)
def test_tolerances_of_table_1(role, name, limit):
    assert (surveyed(role, **{name: limit}), surveyed(role, **{name: limit + 1e-5})) == ({}, {name: "fail"})
    assert surveyed(role, options={f"{name}_limit": 2 * limit}, **{name: 2 * limit}) == {}


@pytest.mark.parametrize(
    ("name", "of_100"), [("offset", 20), ("lean", 20), ("fan", 10), ("under_driving", 100), ("declutching", 100)]
)
def test_shares_of_table_1(name, of_100):
    def found(count):
        readings = tuple(Reading(str(n), 0, 0, 0, 0, declutched=False, here=False) for n in range(count))
        checks = check_survey(Role.ROAD, AsBuilt(readings, 100))
        return next(check.status for check in checks if check.id.endswith(name))

    assert (found(of_100), found(of_100 - 1)) == ("pass", "not_checked")


def test_sets_guides_and_other_parts_of_the_wall():
    vibrated = {"design_amplitude": 0.004}
    assert surveyed(options=vibrated, final_set=None, amplitude=0.004) == {}
    assert surveyed(options=vibrated, final_set=None, amplitude=0.0041) == {"set": "fail"}
    assert surveyed(options=vibrated, final_set=None) == surveyed(final_set=None, amplitude=0) == {"set": "not_checked"}
    assert surveyed(options={"design_set": None}) == {"set": "not_checked"}
    assert surveyed(Role.ROAD, under_driving=-0.3, final_set=0.1) == surveyed(here=False, declutched=True) == {}
    assert surveyed(here=False, final_set=0.1) == {}
    assert surveyed(declutched=None) == {"declutching": "not_checked"}
    assert surveyed(options={"guide_frame": True}, offset=0.2) == {"offset": "fail"}
    assert surveyed(Role.ROAD, options={"guide_frame": True}) == {}
    assert surveyed(options={"guide_frame": True, "offset_limit": 0.09}) == {}


def test_rules_look_at_every_pile_and_every_layer():
    assert status("splice_end", piles=(PILE, replace(PILE, splices=(6.0,)))) == "fail"
    assert status("infill", **core_up_to(2.0, with_layer(ABUTMENT, 0, top=2.0))) == "pass"
    loam = high(9, c=90).site.layers[0]
    layers = replace(loam, bottom=4), replace(loam, top=4, soil=Soil.FINE_SAND)
    assert status("height", with_site(high(9), layers=layers)) == "fail"
