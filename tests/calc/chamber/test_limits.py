"""Both sides of each limit of GOST R 56297-2014 that no formula holds, on the rule alone."""

import math
from dataclasses import replace

import pytest
from shapely import box

from calc.chamber import Bars, Beam, Charge, Face, Fibres, Layer, Materials, Readings, Stage, Tie, materials, schemes
from calc.chamber.capacity import Capacity, panel_capacity
from calc.chamber.inputs import Anchorage, Cover
from calc.chamber.load import panel_load, scale_limits
from calc.chamber.part_requirements import anchorage_checks, chamber_frost_check, panel_checks, tie_checks
from calc.chamber.rating import Rater
from calc.chamber.requirements import form_checks, site_checks
from calc.chamber.strength import Strength
from calc.chamber.tie import tie_response
from calc.core import CannotCheck, Origin, Sheet, Text
from tests.calc.chamber.cases import B15, BOTH, POST, ROOF, SITE, WINDOW, charged, panel, sound, uniform

SIDE = panel(0.0223, 0.0141)
MODEL = {"origin": Origin.MODEL}
HERE = Text("here", "здесь")


def status(checks, name):
    found = [each.status for each in checks if each.id == f"chamber.{name}"]
    return found[0] if found else None


def covered(mass):
    return {"covers": {Face.FRONT: (Cover("sheet", 0.01, mass),)}, **MODEL}


@pytest.mark.parametrize(
    ("name", "met", "broken", "then"),
    [
        ("window_mass", {"vents": BOTH}, {"vents": BOTH | {Face.FRONT: 10.1}}, "fail"),
        ("roof_mass", {"vents": BOTH | {Face.ROOF: 150}}, {"vents": BOTH | {Face.ROOF: 150.1}}, "fail"),
        ("roof_mass", {"vents": ROOF}, {"vents": {Face.ROOF: 10.1}}, "fail"),
        ("vent_share", {"L": 4, "B": 3, "H": 4}, {"L": 4, "B": 2.99, "H": 4}, "fail"),  # 24 / 80
        ("vent_share", {"vents": WINDOW, "L": 7, "B": 6, "H": 6}, {"vents": WINDOW, "L": 7.02, "B": 6, "H": 6}, "fail"),
        ("vent_share", {"vents": ROOF, "L": 6, "B": 6, "H": 7}, {"vents": ROOF, "L": 6, "B": 6, "H": 7.02}, "fail"),
        ("proportions", {"L": 9}, {"L": 9.01}, "fail"),
        ("density", {"density": 2200}, {"density": 2199.5}, "fail"),
        ("density", {"density": 2500}, {"density": 2500.5}, "fail"),
        ("window_cover", covered(10), covered(10.1), "review"),
        ("vents", MODEL, {"closed_vents": (Face.ROOF,), **MODEL}, "review"),
    ],
)
def test_the_form(name, met, broken, then):
    assert status(form_checks(sound(**met)), name) == "pass"
    assert status(form_checks(sound(**broken)), name) == then


def facts(**given):
    return {"facts": replace(SITE, **given)}


def wire(share=0.02, length=0.1, diameter=0.001):
    return facts(fibres=Fibres("steel", share, length, diameter))


def floor(h=0.5, share=1.0):
    panels = sound().panels | {Face.FLOOR: panel(0.0223, 0.0141 * share, h=h)}
    return {"vents": WINDOW, "panels": panels}


LINKED = facts(roof_separate=False)


@pytest.mark.parametrize(
    ("name", "met", "broken", "then"),
    [
        ("lining", facts(lining=0.003), facts(lining=0.00299), "fail"),
        ("fibres", facts(fibres=Fibres("synthetic", 0.05)), facts(fibres=Fibres("synthetic", 0.0501)), "fail"),
        ("fibres", facts(fibres=Fibres("synthetic", 0.001)), wire(share=0.001), "fail"),
        ("fibres", wire(share=0.01), wire(share=0.00999), "fail"),
        ("fibres", wire(), wire(diameter=0.00101), "fail"),
        ("fibres", wire(), wire(length=0.101), "fail"),
        ("fibres", wire(), wire(length=None), "not_checked"),
        ("fibres", wire(), wire(diameter=None), "not_checked"),
        ("embedded_parts", facts(embedded_carbon_steel=True), facts(embedded_carbon_steel=False), "fail"),
        ("footing", MODEL, facts(footing=False) | MODEL, "not_checked"),
        (
            "roof_separate",
            {"charges": charged(2, tnt_factor=1.5), **LINKED},
            {"charges": charged(2.01, tnt_factor=1.5), **LINKED},
            "fail",
        ),
        ("roof_separate", {"roof_overhang": 2.0}, {"roof_overhang": 2.01}, "review"),
        ("roof_separate", {}, {"roof_overhang": 2.01, **LINKED}, "fail"),
        ("base_slab", floor(h=0.475), floor(h=0.474), "review"),
        ("base_slab", floor(share=0.951), floor(share=0.949), "review"),
        ("base_slab", floor(), floor(share=0), "not_checked"),
    ],
)
def test_the_site(name, met, broken, then):
    assert status(site_checks(sound(**met)), name) == "pass"
    assert status(site_checks(sound(**broken)), name) == then


def opening(x0, x1):
    return {"openings": (box(x0, 0, x1, 2),)}


def made_of(**given):
    return {"materials": replace(B15, **given)}


def inner(area, greatest=None):
    return Bars(Layer(area, 0.04, greatest), Layer(0.02, 0.04))


def beam(**given):
    return {"beam_y": replace(POST, **given)}


@pytest.mark.parametrize(
    ("face", "name", "met", "broken", "then"),
    [
        ("left", "thickness", {"h": 1.1}, {"h": 1.101}, "fail"),
        ("left", "even_mesh", {"bare_band": 1.0}, {"bare_band": 1.01}, "review"),
        ("left", "opening_distance", opening(0.25, 5.5), opening(0.249, 1), "fail"),  # the free edge does not count
        ("rear", "opening_distance", opening(3, 4.25), opening(3, 4.251), "fail"),
        ("left", "beam_size_y", beam(h=1.0), beam(h=1.001), "fail"),
        ("left", "framing", {}, beam(joined=False), "review"),
        ("left", "framing", {}, beam(bars=inner(0)), "not_checked"),
        ("left", "steel_ratio", {"x": inner(0.0552)}, {"x": inner(0.0553)}, "fail"),  # 2 % of 6 by 0.46
        ("left", "steel_ratio", {"y": inner(0.01, 0.0506)}, {"y": inner(0.01, 0.0507)}, "fail"),  # of 5.5 by 0.46
        ("left", "concrete_class", made_of(R_b=8.5e6), made_of(R_b=8.49e6), "fail"),
        ("left", "concrete_class", {}, beam(**made_of(concrete="B12.5")), "fail"),
        ("left", "concrete_class", {}, made_of(concrete=None), "not_checked"),
        ("left", "tensile_class", {}, made_of(concrete=None), "not_checked"),
        ("left", "frost_grade", made_of(frost=100), made_of(frost=99.5), "fail"),
        ("left", "rebar_class", made_of(rebar=("A240", "A500")), made_of(rebar=("A400", "A600")), "fail"),
        ("left", "rebar_class", {}, made_of(rebar=()), "not_checked"),
        ("left", "anchorage", {}, {"anchorage": False}, "not_checked"),
        ("left", "anchorage", {}, {"anchorage": ()}, "not_checked"),
    ],
)
def test_a_panel(face, name, met, broken, then):
    assert status(panel_checks(uniform(replace(SIDE, **met)), Face(face)), name) == "pass"
    assert status(panel_checks(uniform(replace(SIDE, **broken)), Face(face)), name) == then


@pytest.mark.parametrize(("y0", "y1", "expected"), [(0.25, 5.5, "pass"), (0.249, 1, "fail")])
def test_an_opening_in_the_roof_keeps_its_distance_from_the_rear_wall(y0, y1, expected):
    chamber = uniform(replace(SIDE, openings=(box(1, y0, 2, y1),)), WINDOW)
    assert status(panel_checks(chamber, Face.ROOF), "opening_distance") == expected


@pytest.mark.parametrize(("least", "expected"), [(1.1, "pass"), (1.11, "fail")])
def test_the_tensile_class_is_compared_with_rbt_n(least, expected):
    """Rbt,n of B15 is 1.1 MPa (SP 63, table 6.7)."""
    assert Readings().least_tensile_class == 0.8
    chamber = sound(readings=Readings(least_tensile_class=least))
    assert status(panel_checks(chamber, Face.LEFT), "tensile_class") == expected


def test_a_beam_that_a_model_lacks_fails_and_adds_nothing():
    chamber = sound(panels=dict.fromkeys(Face, SIDE), **MODEL)
    assert status(panel_checks(chamber, Face.REAR), "framing") == "fail"
    assert panel_capacity(chamber, Face.REAR, SIDE, Sheet()).values["P_ob"] == 0


def test_a_beam_takes_its_own_steel():
    """Formulas (31) and (42) with A240, a fifth of it lost."""
    own = Beam(1.0, 0.6, Bars.equal(0.006, 0.04), Materials("B15", ("A240",), corrosion=0.2))
    found = panel_capacity(sound(), Face.REAR, replace(SIDE, beam_x=own), Sheet())
    assert found.values["P_ob"] == pytest.approx(8 * 1.3 * 210e6 * 0.0048 * 0.92 / 4.5)


def test_shear_takes_the_least_depth_and_the_clamped_edges_less_a_door():
    each = replace(SIDE, y=Bars(Layer(0.0141, 0.07), Layer(0.0141, 0.05)), beam_x=POST, **opening(1, 2))
    found = panel_capacity(sound(), Face.REAR, each, Sheet())
    assert pytest.approx(0.35 * 10.2e6 * (6 + 6 + 4.5 - 1) * 0.43, rel=1e-3) == found.Q


def test_a_capacity_is_kept_up_to_equality():
    allowable = {Stage.I: 100.0, Stage.II: 200.0, Stage.III: 300.0}
    capacity = Capacity(scheme=None, values={}, allowable=allowable, P_1=5.0, Q=5.0)
    assert [capacity.stage(i) for i in (100, 100.1, 200, 300, 300.1)] == ["I", "II", "II", "III", "fails"]
    assert replace(capacity, P_1=5.01).stage(0.1) == "fails"


@pytest.mark.parametrize(("R_b", "expected"), [(8.5e6, None), (2e6, "fails")])
def test_shear_fails_a_panel_whose_load_is_not_known(R_b, expected):
    strength = Strength.of(uniform(replace(SIDE, **made_of(R_b=R_b)), charges=charged(1)), Face.REAR)
    assert (strength.load, strength.stage(strength.printed)) == (None, expected)


@pytest.mark.parametrize(
    ("developed", "lap", "expected"),
    [(1, False, "pass"), (0.999, False, "review"), (0, False, "not_checked"), (1, True, "pass"), (0, True, "review")],
)
def test_the_section_with_the_least_share_developed_governs(developed, lap, expected):
    sections = [
        Anchorage(HERE, 0.001, 0.002, 0.016, 0.5, lap),
        Anchorage(HERE, 0.01, 0.01 * developed, 0.016, 0.5, lap),
    ]
    (check,) = anchorage_checks(sections)
    assert (check.id, check.status) == ("chamber.laps" if lap else "chamber.anchorage", expected)


def test_the_tie_beam_is_limited_by_the_thinner_wall_and_has_its_own_materials():
    chamber = sound(panels=sound().panels | {Face.LEFT: replace(SIDE, h=0.4)})
    sizes = [status(tie_checks(chamber, Tie(b, 0.6, B15)), "tie_size") for b in (0.8, 0.801)]
    assert sizes == ["pass", "fail"]
    frozen = Tie(0.6, 0.6, replace(B15, frost=50))
    assert [chamber_frost_check(sound(tie=frozen, vents=each)).status for each in (BOTH, WINDOW)] == ["fail", "pass"]


def test_the_tie_beam_is_no_longer_than_the_side_walls_span():
    chamber = uniform(replace(SIDE, h=0.75))
    assert pytest.approx(2500 * 0.3 * 7.5) == tie_response(chamber, Tie(0.5, 0.6, B15, length=7.5), Sheet()).M
    with pytest.raises(CannotCheck):
        tie_response(chamber, Tie(0.5, 0.6, B15, length=7.51), Sheet())


@pytest.mark.parametrize(("names", "MPa"), [(("A240", "A500"), 210), (("A500", "A400"), 350), (("A500",), 435)])
def test_table_4(names, MPa):
    assert materials.resistance(Materials("B15", names), Sheet()) == pytest.approx(MPa * 1e6)


@pytest.mark.parametrize(
    ("given", "GPa"),
    [
        ({"concrete": "B25"}, 30),
        ({"concrete": "B25", "R_b": 11.5e6}, 27.5),
        ({"concrete": "B25", "R_b": 11.4e6}, 24),
        ({"concrete": "B15", "R_b": 14.5e6}, 24),
        ({"concrete": None, "R_b": 14.5e6}, 30),
        ({"E_b": 26e9}, 26),
    ],
)
def test_the_modulus_of_4_2_6_is_that_of_the_class_which_a_survey_still_meets(given, GPa):
    assert materials.modulus(replace(B15, **given), Sheet()) == pytest.approx(GPa * 1e9)


@pytest.mark.parametrize(
    ("degrees", "figure"), [(14.9, None), (15, 5), (29.9, 5), (30, 6), (60, 6), (60.1, 7), (75, 7), (75.1, None)]
)
def test_the_angles_of_8_1(degrees, figure):
    if figure:
        assert schemes.choose(sound(), Face.LEFT, math.radians(degrees)).figure == figure
    else:
        with pytest.raises(CannotCheck):
            schemes.choose(sound(), Face.LEFT, math.radians(degrees))


def load_steps(chamber, face=Face.RIGHT):
    """The clause of each step by its symbol, or the code of the limit that is broken."""
    sheet = Sheet()
    try:
        panel_load(chamber, face, sheet)
    except CannotCheck as gap:
        return gap.reason.code
    return {step.symbol: step.clause.number for step in sheet.steps}


def room_of(ratio, **changes):
    """16 kg of TNT in the middle of a room 4 by 4 m with this V/Ce, or a smaller charge in a 4 m cube."""
    if ratio > 10:
        return sound(L=4, B=4, H=4, charges=charged(64 / ratio, (2, 2, 2), 1), **changes)
    return sound(L=4, B=4, H=ratio, charges=charged(16, (2, 2, ratio / 2), 1), **changes)


def test_the_limits_of_the_volume_ratio():
    assert load_steps(room_of(2.99)) == load_steps(room_of(50.1)) == "chamber_volume_out_of_range"
    assert [load_steps(room_of(ratio))["i_2"] for ratio in (3, 8.3, 8.31, 50)] == ["(14)", "(14)", "(15)", "(15)"]
    assert ["k_12" in load_steps(room_of(ratio)) for ratio in (8, 8.01)] == [True, False]


def test_the_limits_of_a_vents_mass():
    def roof_of(mass):
        return load_steps(room_of(4, vents={Face.ROOF: mass}))

    assert "k_12" in roof_of(10) and "k_13" in roof_of(10.1) and "k_13" in roof_of(150)
    assert roof_of(150.1) == "chamber_vent_out_of_range"


def facing(x, z, eta):
    """8 kg, of radius 0.124 m, at η before a point of the right wall of a 4.5 m cube."""
    return sound(L=4.5, B=4.5, H=4.5, charges=charged(8, (x, 0.124 * eta, z), 1))


def test_the_limits_of_the_distance():
    assert [load_steps(facing(2.25, 2.25, eta))["i_1_5"] for eta in (6.49, 16.99, 17.01)] == ["(10)", "(10)", "(11)"]
    assert load_steps(facing(2.25, 2.25, 6.48)) == "chamber_charge_too_close"  # (6): 1 + 0.34 / 0.062 = 6.484
    assert load_steps(facing(0.75, 0.75, 7.01))["i_1_7"] == "(8)"
    assert load_steps(facing(0.75, 0.75, 6.99)) == "chamber_distance_out_of_range"


@pytest.mark.parametrize(("eta", "within"), [(89.9, True), (90.1, False)])
def test_the_greatest_distance(eta, within):
    """A small second charge; the corner sectors of appendix A's side wall are 3.525 m from it."""
    mass = (math.hypot(5.5 / 3, 2, 2.25) / eta / 0.062) ** 3
    found = load_steps(sound(charges=charged(20) + charged(mass, tnt_factor=1)))
    assert (found != "chamber_distance_out_of_range") == within


@pytest.mark.parametrize(
    "charges",
    [
        charged(20),  # V/Ce sets both ends
        charged(10, (2.75, 1.0, 3)),  # (6) sets the greatest
        charged(10, (5.5 / 6, 1.0, 1)),  # η = 7 does
        (Charge(20, 1, (2, 2, 2)), Charge(0.5, 1, (3, 2, 3))),  # η = 90 sets the least
    ],
)
def test_the_charges_that_are_rated_are_those_in_range(charges):
    chamber = sound(charges=charges)
    least, greatest, _ = scale_limits(chamber, Face.RIGHT)
    for inside, outside in ((least * 1.001, least * 0.999), (greatest * 0.999, greatest * 1.001)):
        assert panel_load(chamber, Face.RIGHT, Sheet(), inside).i > 0
        with pytest.raises(CannotCheck):
            panel_load(chamber, Face.RIGHT, Sheet(), outside)


def test_the_jumps_of_the_load():
    """At V/Ce of 8.3 and 8, and where η = 17 in sector 5, 2.25 m away."""
    jumps = scale_limits(sound(charges=charged(10, tnt_factor=1)), Face.RIGHT).jumps
    assert jumps == pytest.approx([14.85 / 8.3, 14.85 / 8, (2.25 / 17 / 0.062) ** 3 / 10])


def test_the_rated_load_inverts_the_load_and_stays_within_range():
    """The range of appendix A's room is 148.5 / 50 = 2.97 kg to 148.5 / 3 = 49.5 kg."""
    chamber = sound(charges=charged(10, tnt_factor=1))
    rater = Rater(chamber)
    for mass, printed in ((5.4327, 5.432), (34.569, 34.56)):
        rating = rater.rate({Face.RIGHT: panel_load(chamber, Face.RIGHT, Sheet(), mass / 10).i})
        assert (rating.mass, rating.by_range, rating.least) == (printed, False, pytest.approx(2.97))
    strong, weak = rater.rate({Face.RIGHT: 1e6}), rater.rate({Face.RIGHT: 1.0})
    assert (strong.mass, strong.by_range, weak.mass, weak.by_range) == (49.49, True, None, False)


def test_the_rated_load_of_two_panels_keeps_both_and_the_range_of_both():
    """Condition (6) at the right wall, 1 m from the charge, allows (1 / 0.402)³ = 15.39 kg."""
    rater = Rater(sound(charges=charged(10, (2.75, 1.0, 3), 1)))
    assert rater.rate({Face.RIGHT: 1e6, Face.LEFT: 1e6}).mass == 15.39
    assert rater.rate({Face.RIGHT: 1e6, Face.LEFT: 1.0}).mass is None
    chamber = sound(charges=(Charge(20, 1, (2.75, 1.9, 3)), Charge(0.5, 1, (2.75, 1.9, 3))))
    furthest = math.hypot(5.5 / 3, 2, 2.6)  # a corner sector of the left wall, where η reaches 90 first
    least = Rater(chamber).rate({Face.RIGHT: 1e6, Face.LEFT: 1e6}).least
    assert least == pytest.approx(41 * (furthest / 90 / 0.062) ** 3)


@pytest.mark.parametrize("bad", [{"area": -1}, {"area": math.inf}, {"a": math.nan}])
def test_a_layer_may_be_empty_but_not_negative(bad):
    assert Layer(0, 0).most == 0
    with pytest.raises(ValueError, match=next(iter(bad))):
        Layer(**{"area": 1, "a": 0.04} | bad)
