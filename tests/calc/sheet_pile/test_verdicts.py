"""The steps between the formulas and a verdict, each against a value worked by hand."""

from dataclasses import replace
from math import pi

import numpy as np
import pytest
from shapely import Polygon

from calc.core import CannotCheck
from calc.core.units import MPa, mm
from calc.sheet_pile import (
    Bearing,
    CapForces,
    CapLoad,
    Combination,
    Details,
    Filling,
    Infill,
    Pads,
    Pair,
    Pipe,
    Role,
    Span,
    advice,
    check_wall,
    combine,
)
from calc.sheet_pile.advice import with_embedment, with_pipe
from calc.sheet_pile.analysis import DISPLACEMENT, Analysis, check_diagrams, verify
from calc.sheet_pile.bearing import BEARING, UPLIFT, check_bearing
from calc.sheet_pile.data import State
from calc.sheet_pile.filled import _circle, _polygon, ultimate_moment, working_zones
from calc.sheet_pile.ground import Ground
from calc.sheet_pile.loads import check_cap_loads
from calc.sheet_pile.movements import check_movements
from calc.sheet_pile.pipes import zones
from calc.sheet_pile.springs import Diagram, SpringModel
from calc.sheet_pile.strength import Strength, worst_angle
from calc.sheet_pile.works import check_works
from tests.calc.sheet_pile.examples import (
    ABUTMENT,
    BRAKING,
    ROAD,
    cap,
    checks_of,
    layer,
    with_layer,
    with_site,
    with_wall,
)
from tests.calc.sheet_pile.test_sections import uniform


def steps(check):
    return {step.symbol: step.value for step in check.steps}


def bearing(design):
    return check_bearing(design, zones(design.wall, lock_mass=35.2)).check


def diagram(wall=ROAD.wall, M=(0, 0), Q=(0, 0), N=(0, 0), y=0.0, rotation=0.0):
    """Straight from the top to the toe, in kN and m."""
    forces = (1e3 * np.array(each, dtype=float) for each in (M, Q, N))
    return Diagram("1", np.array([wall.top, wall.toe]), *forces, np.array([y, 0.0]), rotation)


def raised(design, by=100.0):
    """The same design on another datum."""

    def moved(part, *names):
        return replace(part, **{name: getattr(part, name) + by for name in names})

    def all_moved(parts):
        return tuple(moved(part, "top", "bottom") for part in parts)

    wall = replace(
        moved(design.wall, "top", "toe"), infill=all_moved(design.wall.infill), cages=all_moved(design.wall.cages)
    )
    site = replace(moved(design.site, "ground", "retained", "water"), layers=all_moved(design.site.layers))
    return replace(design, wall=wall, site=site)


@pytest.mark.parametrize("design", [ROAD, ABUTMENT])
def test_the_datum_changes_nothing(design):
    def utilisations(each):
        return [
            check.utilisation for check in (*Analysis(each).checks(), bearing(replace(each, combinations=(BRAKING,))))
        ]

    assert utilisations(raised(design)) == pytest.approx(utilisations(design))
    assert with_embedment(raised(design), 10).wall.toe == 90


STEEL_AREA, BORE = pi * (1.22**2 - 1.196**2) / 4, pi * 1.196**2 / 4


@pytest.mark.parametrize(
    ("changes", "unit_weight"),
    [({}, 24.5), ({"cages": ()}, 23.6), ({"infill": (Infill(Filling.SAND_CEMENT, 4, -12),)}, 19)],
)
@pytest.mark.parametrize(
    ("water", "toe", "submerged"), [(0.0, -11.8, 9), (-6.0, -11.8, 3), (None, -11.8, 0), (0.0, -5.0, 5)]
)
def test_the_weight_of_a_pile_by_v1_4(changes, unit_weight, water, toe, submerged):
    design = with_layer(with_site(with_wall(ABUTMENT, toe=toe, **changes), water=water), 0, R=1e6)
    found, length = steps(bearing(design)), 3.8 - toe
    in_air = (78.5e3 * STEEL_AREA + unit_weight * 1e3 * BORE + 9.81 * 35.2) * length
    assert found["G_1"] == pytest.approx(in_air - 9.8e3 * (STEEL_AREA + BORE) * submerged)
    assert found["G_2"] == pytest.approx(unit_weight * 1e3 * (STEEL_AREA + BORE) * length)


def in_uniform_soil(toe, **more):
    soil = layer("sand", 0, -30, (18, 18), (30, 30), (0, 0), 5000, (10, 10), f=10e3, R=1e6)
    return with_site(replace(ABUTMENT, bearing=toe, **more), layers=(soil,))


@pytest.mark.parametrize(
    ("toe", "F_in"),
    [
        (Bearing("rings", 0.012, 2.5), 10e3 * 2.5 * pi * 1.172),
        (Bearing("open", 0.012, 2.5, lock_perimeter=0.3, lock_bottom=-4.5), 10e3 * 4.5 * 0.3),
        (Bearing("closed", 0.012, 2.5, lock_perimeter=0.3), 0),
    ],
)
def test_friction_on_rings_and_locks(toe, F_in):
    found = steps(bearing(in_uniform_soil(toe)))
    assert (found["fh"], found.get("F_in", 0)) == pytest.approx((118e3, F_in))


def test_a_toe_on_a_boundary_bears_on_the_layer_beneath():
    design = with_layer(with_layer(ABUTMENT, 2, R=2e6), 3, R=3e6)
    assert [steps(bearing(with_wall(design, toe=toe)))["R"] for toe in (-10.09, -10.1, -25.0)] == [2e6, 3e6, 3e6]


def test_uplift_begins_where_it_lifts_nine_tenths_of_the_pile():
    weight = steps(bearing(ABUTMENT))["G_1"]

    def status(share, *others):
        lifted = replace(BRAKING, design=CapForces(-share * weight / 2.8))
        found = checks_of(replace(ABUTMENT, combinations=(lifted, *others)))
        return found["bearing"].status, found["uplift"].status

    overload = replace(BRAKING, design=cap(900, 0, 0))
    assert [status(0.899), status(0.901)] == [("pass", "pass"), ("pass", "not_checked")]
    assert status(2, overload) == ("fail", "not_checked")


@pytest.mark.parametrize(("piles", "factor"), [(5, 1.75), (6, 1.65), (10, 1.65), (11, 1.55), (20, 1.55), (21, 1.4)])
def test_gamma_cg_goes_by_the_number_of_piles(piles, factor):
    assert steps(bearing(replace(ABUTMENT, bearing=Bearing(piles=piles))))["gamma_cg"] == factor


FACTORS = {"gamma_c": 0.8, "gamma_R": 1.0, "gamma_Rf": 0.7}


@pytest.mark.parametrize(("P", "status"), [(390, "pass"), (410, "review"), (530, "review"), (550, "fail")])
def test_an_unknown_number_of_piles_is_tried(P, status):
    """The example has F_d = 2810 kN and 493 kN of weight, so P may be 397 kN/m at 1.75 and 541 at 1.4."""
    loaded = replace(BRAKING, design=cap(P, 0, 0))
    assert bearing(replace(ABUTMENT, bearing=Bearing(**FACTORS), combinations=(loaded,))).status == status


@pytest.mark.parametrize(("P", "given", "status"), [(650, {}, "review"), (650, FACTORS, "fail"), (790, {}, "fail")])
def test_bearing_does_not_fail_on_default_factors(P, given, status):
    """Unreduced, the example's F_d is 1525·1.17 + 3.83·644.8 = 4254 kN, so P may be 745 kN/m at 1.65."""
    loaded, toe = replace(BRAKING, design=cap(P, 0, 0)), Bearing(gamma_cg=1.65, **given)
    assert bearing(replace(ABUTMENT, bearing=toe, combinations=(loaded,))).status == status


def test_the_resistance_to_driving():
    """10.6 on the example's own R = 1525 kPa and Σf·h = 644.8 kN/m: the ring, both faces and 15.6 m of lock."""
    by_hand = 1525 * 0.04554 + 644.8 * np.pi * (1.22 + 1.196) + 25 * 15.6
    assert check_wall(ABUTMENT).values["driving_resistance_kN"] == pytest.approx(by_hand, rel=0.005)
    uniform_soil = replace(ROAD.site.layers[0], bottom=-30.0, aquitard=True, f=30e3, R=1e6)
    values = check_wall(replace(with_site(ROAD, layers=(uniform_soil,)), bearing=Bearing("closed"))).values
    found = values["driving_resistance_kN"], values["driving_resistance_before_digging_kN"]
    assert found == pytest.approx([528.1 + 30 * np.pi * 0.82 * depth + 25 * 23 for depth in (16.3, 23)], rel=1e-4)


def test_bearing_is_checked_only_under_a_vertical_load():
    unknown = with_layer(ROAD, 3, I_L=None)
    assert bearing(ROAD) is bearing(unknown) is None
    assert bearing(replace(unknown, bearing=Bearing(extra_weight=1e3))).status == "not_checked"


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        (with_wall(ROAD, top=0.011), with_wall(ROAD, top=0.009)),
        (with_wall(ROAD, toe=-0.011), with_wall(ROAD, toe=-0.009)),
        (with_wall(ROAD, pitch=0.82), with_wall(ROAD, pitch=0.819)),
        (with_site(ROAD, retained=0.01), with_site(ROAD, retained=0.0)),
        (with_site(ROAD, slab=4.0), with_site(ROAD, slab=3.99)),
        (with_site(ROAD, slab=8.0), with_site(ROAD, slab=8.01)),
        (with_site(ROAD, water=0.0), with_site(ROAD, water=0.002)),
        (with_site(ROAD, water_behind=-3.8), with_site(ROAD, water_behind=-3.79)),
        (with_site(ROAD, water=None, water_behind=-16.3), with_site(ROAD, water=None, water_behind=-16.2)),
        (with_wall(ROAD, toe=-30.0), with_wall(ROAD, toe=-30.002)),
        (with_layer(ROAD, 0, top=6.7), with_layer(ROAD, 0, top=6.698)),
        (with_layer(ABUTMENT, 0, top=5.99), with_layer(ABUTMENT, 0, top=6.0)),
        (with_layer(with_site(ABUTMENT, slope_height=1), 0, top=6.9), with_layer(ABUTMENT, 0, top=-0.002)),
        (with_layer(with_wall(ROAD, toe=-5), 3, bottom=-9.01), with_layer(with_wall(ROAD, toe=-5), 3, bottom=-9.0)),
    ],
)
def test_where_the_method_ends(good, bad):
    verify(good)
    with pytest.raises(CannotCheck):
        verify(bad)


def test_layers_on_another_datum_are_refused():
    def first_ending_at(bottom):
        first, second = ROAD.site.layers[:2]
        return with_site(ROAD, layers=(replace(first, bottom=bottom), replace(second, top=bottom, bottom=-200)))

    verify(first_ending_at(-66.2))
    verify(with_site(ROAD, layers=(replace(ROAD.site.layers[0], bottom=-200),)))
    with pytest.raises(CannotCheck, match="far under"):
        verify(first_ending_at(-66.4))


SAND = layer("sand", 0, -30, (18, 18), (30, 30), (0, 0), 5000)


def test_limiting_loads_in_sand():
    """Kp = 3 and Ka = 1/3. At 2 m there is 36 kPa of sand and 6 m of fill, which resists without its factor."""
    forward, backward = Ground(replace(ABUTMENT.site, layers=(SAND,), water=None), State.ULS).limits(np.array([-2.0]))
    assert [*forward, *backward] == pytest.approx([108e3 - (36e3 + 1.1 * 106.2e3) / 3, 3 * 142.2e3 - 12e3])


def test_fill_on_natural_soil_behind_the_wall():
    ground = Ground(replace(ABUTMENT.site, layers=(replace(SAND, top=2.0),), water=None), State.ULS)
    above, fill, sand = ground.active(np.array([6.5, 3.0, 1.0]))
    assert (above, fill, sand) == pytest.approx((0, 1.4 * 53.1e3 * 0.27099, (1.4 * 70.8e3 + 18e3) / 3), rel=1e-5)


@pytest.mark.parametrize("design", [ROAD, with_site(ABUTMENT, slab=4.0, surcharge=Pair(10e3, 12e3))])
def test_the_printed_pressures_are_those_that_were_used(design):
    analysis = Analysis(design)
    check, model = next(analysis.checks()), analysis.models[State.ULS]
    above, _ = (step.value for step in check.steps if step.symbol == "p_a")
    node = np.flatnonzero(~max(analysis.runs[State.ULS], key=lambda run: run.boundary).released)[0]
    assert (above, steps(check)["P_lim"]) == pytest.approx((model.p_a[-1], model.P_lim[node]))


def test_the_cautious_model():
    """Five times the segments, and γd = 2220/2800 on resistance but not on a driving load."""
    cautious = Analysis(ABUTMENT, cautious=True).models[State.ULS]
    full, _ = cautious.ground.limits(cautious.buried)
    assert (len(cautious.exposed), len(cautious.buried)) == (50, 100)
    assert cautious.P_lim[[0, -1]] == pytest.approx([full[0], full[-1] * 2220 / 2800])


@pytest.mark.parametrize(("state", "factor"), [(State.ULS, 1.1), (State.SLS, 1.0)])
def test_the_diagram_is_in_equilibrium(state, factor):
    parts = zones(ABUTMENT.wall)
    model = SpringModel(ABUTMENT, parts, state)
    found = model.run("", cap(100, 20, -50)).diagram
    assert found.N[[0, -1]] == pytest.approx([100e3, 100e3 + factor * 15.6 * parts[0].weight / 2.8])
    assert [*found.M[[0, 1, -1]], found.Q[0]] == pytest.approx([-50e3, -50e3 + 20e3 * 0.19, 0, 20e3], abs=1e-3)
    assert found.Q[10] == pytest.approx(20e3 + model.earth.sum())


def test_pressure_towards_the_back_is_checked_at_the_worst_node():
    analysis = Analysis(ROAD)
    *_, back = analysis.checks()
    shares = -analysis.runs[State.ULS][0].steps[-1][10:] / analysis.models[State.ULS].P_back[10:]
    assert (back.status, back.utilisation) == ("pass", pytest.approx(shares.max()))


def test_the_displacement_that_governs_may_be_towards_the_fill():
    checks = check_diagrams(ROAD, [], [diagram(y=0.05), diagram(y=-0.09)])
    assert [(check.id, check.status) for check in checks] == [
        ("sheet_pile.bending", "not_checked"),
        ("sheet_pile.displacement", "fail"),
    ]
    assert [check.id for check in check_diagrams(ABUTMENT, [], [])] == ["sheet_pile.filled", "sheet_pile.displacement"]


SPAN = Span(10, 30, 40, 0.0, (Pads(1, 1e6, 1, 1),), 0.8, 2.0, 0.03, 0.05, 0.05, shrinkage=2e-4)


def test_the_joint_opens_as_the_back_wall_leans_into_the_fill():
    _, opening, _ = check_movements(SPAN, [diagram(), diagram(y=-0.01, rotation=-0.002)])
    assert opening.comparison.value.shown == pytest.approx(4 + 2 + 2 + 14)


@pytest.mark.parametrize(
    ("role", "span", "expected"),
    [(Role.ROAD, None, []), (Role.SEPARATE, SPAN, ["pass"]), (Role.COMBINED, None, ["not_checked"])],
)
def test_which_walls_have_their_pads_checked(role, span, expected):
    checks = check_diagrams(replace(ROAD, role=role, span=span), [diagram()], [])
    assert [check.status for check in checks if check.id == "sheet_pile.pads"] == expected


def test_a_weight_is_lightened_only_if_it_holds_the_wall_back():
    def made(M):
        return len(combine([CapLoad("span", 1, CapForces(100, 10, M))], {}, lever=4))

    assert (made(-41), made(-39)) == (2, 1)


def test_doubtful_cap_loads():
    """The 2.2 m of fill above the pipes push with 17.7·2.2²/2·tan² 27.5° = 11.608 kN/m, and 0.8 of that is 9.286."""

    def status(*cases, design=ABUTMENT):
        return check_cap_loads(replace(design, combinations=cases)).status

    def case(H=20, P=110, movement=False):
        return Combination("1", cap(100, H, 0), cap(P, H, 0), movement)

    assert [status(case(H=0), case(H=9.29)), status(case(H=9.28))] == ["pass", "review"]
    assert status(case(H=20), case(H=0, movement=True)) == "review"
    assert status(case(H=0), design=ROAD) == status(case(H=-5), design=with_site(ABUTMENT, retained=3.8)) == "pass"
    assert [status(case(P=P)) for P in (90, 89.99, 0, -1)] == ["pass", "review", "review", "pass"]


def test_each_rule_takes_its_own_worst_place():
    """The road wall's printed capacities are 1798 kN·m/m and, by (В25), 2626 kN/m."""
    found = Strength(ROAD.wall).checks([diagram(), diagram(M=(0, -899), Q=(-1575.6, 0))])
    assert [check.utilisation for check in found] == pytest.approx([0.5, 0.6, 0.6 * 0.58 * 3**0.5], rel=1e-3)


@pytest.mark.parametrize(
    ("forces", "status"), [({"M": (0, -1795)}, "pass"), ({"M": (0, -1800)}, "fail"), ({"Q": (0, 2630)}, "fail")]
)
def test_a_site_splice_at_mid_height_has_half_of_the_toes_forces(forces, status):
    (check,) = check_works(ROAD, Details(site_splices=(-4.8,)), [diagram(**forces)])
    assert check.status == status


def test_a_site_splice_that_cannot_be_checked():
    def code(level, diagrams, design=ROAD):
        (check,) = check_works(design, Details(site_splices=(level,)), diagrams)
        return check.reason.code.removeprefix("sheet_pile_")

    assert code(6.7, [diagram()]) == code(-16.3, [diagram()]) == "splice_off_pile"
    assert (code(0, []), code(0, [diagram()], with_wall(ROAD, R_y=None))) == ("no_equilibrium", "no_steel")


PLAIN = replace(ABUTMENT.wall, cages=())


def capacity(N):
    return ultimate_moment(Strength(PLAIN).parts[0].ring, 295 * MPa, "B25", (), (N, N)) / 2.8


def test_a_filled_pipe_near_its_capacity():
    M = capacity(0.0) / 1e3
    by_formula = Strength(PLAIN).round_section_moment() / 1e3
    assert [
        uniform(PLAIN, M=-each)["filled"].status for each in (0.999 * by_formula, 1.001 * by_formula, 1.001 * M)
    ] == [
        "pass",
        "review",
        "fail",
    ]
    Q = Strength(PLAIN).parts[0].Q_lim / 1e3
    assert [uniform(PLAIN, M=0.6 * M, Q=share * Q)["filled"].status for share in (0.799, 0.801)] == ["pass", "review"]
    assert Strength(PLAIN).usage_at([diagram(PLAIN, M=(-M / 2, -M / 2))], 0.0) == pytest.approx(0.5)


def test_a_filled_pipe_takes_the_worse_of_its_axial_forces():
    for N in ((0, 1000), (0, 6000)):
        *_, check = Strength(PLAIN).checks([diagram(PLAIN, N=N)])
        assert check.comparison.limit.si == pytest.approx(min(capacity(2.8e3 * each) for each in N))


def test_a_filled_pipe_crushes_under_its_squash_load():
    squash = 295e6 * pi * (1.218**2 - 1.196**2) / 4 + 0.9 * 0.85 * 14.5e6 * pi * 1.196**2 / 4
    assert capacity(1.005 * squash) == 0 < capacity(0.995 * squash)


def test_only_free_ends_of_concrete_are_left_out():
    def grades(*parts):
        infill = tuple(Infill(Filling.CONCRETE, *part) for part in parts)
        return [(round(zone.bottom, 2), zone.grade) for zone in working_zones(replace(PLAIN, infill=infill))]

    assert grades((3.8, -2, "B25"), (-2, -11.8, "B30")) == [(-2, "B25"), (-11.8, "B30")]
    assert grades((0, -11.8, "B25")) == [(2.44, None), (0, None), (-2.44, None), (-11.8, "B25")]


def test_bars_are_anchored_at_both_ends_in_the_weakest_concrete():
    infill = Infill(Filling.CONCRETE, 3.8, -9, "B30"), Infill(Filling.CONCRETE, -9, -11.8, "B25")
    cages = tuple(replace(ABUTMENT.wall.cages[0], top=top, bottom=bottom) for top, bottom in ((2, -3), (-5, -6)))
    (zone,) = (zone for zone in working_zones(replace(PLAIN, infill=infill, cages=cages)) if zone.cages)
    anchorage = 340 * 0.022 / (4 * 2.5 * 1.05)
    assert (zone.top, zone.bottom) == pytest.approx((2 - anchorage, -3 + anchorage))


def test_another_pipe_keeps_the_locks_and_the_cover():
    wall = with_pipe(ABUTMENT, Pipe(1420 * mm, 12 * mm)).wall
    assert (wall.pitch, wall.cages[0].radius) == pytest.approx((3.2, 0.64))


def test_infill_follows_the_toe_down():
    assert [part.bottom for part in with_embedment(ROAD, 20).wall.infill] == [0, -20]


def test_the_default_factor_of_the_ground_and_slices_of_two_metres():
    check = bearing(in_uniform_soil(Bearing()))
    assert (steps(check)["gamma_cg"], [step.symbol for step in check.steps].count("f")) == (1.75, 6)


def test_a_pile_concreted_in_part_bears_on_its_steel_alone():
    infill = Infill(Filling.CONCRETE, 3.8, -6, "B25"), Infill(Filling.SOIL_CORE, -6, -11.8)
    assert steps(bearing(with_wall(ABUTMENT, infill=infill)))["A"] == pytest.approx(417e-4, rel=1e-3)  # table А1


def test_the_height_is_a_difference_of_levels():
    assert raised(ROAD).site.height == pytest.approx(6.7)


def test_the_worst_combination_sets_the_fixity_and_the_headline_values():
    held = Combination("held", cap(0, -20, 0), cap(0, -60, 0))
    idle = Combination("idle", CapForces(), CapForces())
    both = check_wall(replace(ROAD, combinations=(held, idle)))
    assert both.values == check_wall(ROAD).values
    assert steps(both.checks[0])["z_b"] == pytest.approx(8.15)  # as printed for the road wall
    assert both.values["Q_max_kN_per_m"] == pytest.approx(295, rel=0.02)  # by statics; the document prints none


def test_a_pile_on_two_springs_is_a_beam_with_an_overhang():
    """With rigid springs at depths of 1.5 and 5.5 m and no others, the top moves by H·a²·(a + l)/3EI."""
    rock = layer("rock", 2, -30, (20, 20), (0, 0), (1e4, 1e4), 5000)
    site = replace(ABUTMENT.site, retained=2.0, layers=(rock,), water=None, fill=None)
    design = replace(with_wall(ROAD, top=2.0, toe=-8.0), site=site, segments=(1, 1))
    model = SpringModel(design, zones(design.wall), State.SLS)
    assert len(model.B) == 8
    model.B = np.where(np.isin(np.arange(8), (1, 5)), 1e15, 1e-3)
    overhang, span, EI = 3.5, 4.0, 206e9 * 246798e-8 / 0.99
    moved = model.run("", CapForces(H=1e3)).diagram.top_displacement
    assert moved == pytest.approx(1e3 * overhang**2 * (overhang + span) / (3 * EI), rel=1e-5)


def test_the_worst_point_of_the_ring():
    """The derivative of (В26) is zero at cos α = σ_N·σ_M/(3τ² − σ_M²)."""
    assert worst_angle(np.array([1.0, 1.0]), np.array([1.0, 2.0]), np.ones(2)) == pytest.approx([pi / 3, 0])


def test_a_site_splice_and_a_filled_pipe_take_the_worst_combination():
    strength, M = Strength(ROAD.wall), capacity(0.0) / 1e3
    for loaded in (diagram(M=(899, 899)), diagram(Q=(1313, 1313))):
        assert strength.usage_at([diagram(), loaded], 0.0) == pytest.approx(0.5, rel=1e-3)
    Q = Strength(PLAIN).parts[0].Q_lim / 1e3
    assert Strength(PLAIN).checks([diagram(PLAIN, M=(0, 0.6 * M), Q=(0, 0.81 * Q))])[-1].status == "review"
    assert uniform(PLAIN, N=1000)["filled"].comparison.limit.si == pytest.approx(capacity(2.8e6))


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (ROAD, {"negative"}),
        (with_layer(with_site(ROAD, slab=4.0), 0, c=Pair(9e4, 9e4)), {"20 m"}),
        (with_site(raised(ABUTMENT), slab=4.0), {"negative", "1 m apart", "load 7", "recommends"}),
        (with_layer(replace(ABUTMENT, role=Role.SEPARATE), 0, top=1.0), {"negative", "1 m apart", "natural soil"}),
    ],
)
def test_notes_appear_only_where_they_apply(monkeypatch, design, words):
    monkeypatch.setattr("calc.sheet_pile.wall.advise", lambda *_: advice.Advice(None, None, False, advice.NEITHER))
    notes = " ".join(note.text.en for note in check_wall(design).notes)
    every = ("negative", "20 m", "1 m apart", "load 7", "recommends", "natural soil")
    assert {word for word in every if word in notes} == words


@pytest.mark.parametrize(
    ("needed", "bottom", "advised"),
    [
        (3, -30, 5),
        (12.05, -30, 12.1),
        (12.85, -30, 12.9),
        (20.25, -20.3, 20.3),
        (20.35, -20.3, None),
        (41.35, -60, None),
    ],
)
def test_the_advised_embedment_stays_within_the_layers_and_48_m_of_pile(monkeypatch, needed, bottom, advised):
    monkeypatch.setattr(advice, "structural_checks", lambda design: [DISPLACEMENT.at_least(design.embedment, needed)])
    design = with_layer(with_wall(ROAD, toe=-2.0, R_y=None), 3, bottom=bottom)
    assert advice.advise(design, []).embedment == advised


@pytest.mark.parametrize(
    ("before", "trial", "advised"),
    [(BEARING, BEARING, 5), (DISPLACEMENT, BEARING, None), (BEARING, DISPLACEMENT, None)],
)
def test_advice_excuses_only_a_bearing_that_was_unknown_before(monkeypatch, before, trial, advised):
    monkeypatch.setattr(advice, "structural_checks", lambda design: [trial.not_checked(UPLIFT)])
    checks = [before.not_checked(UPLIFT), DISPLACEMENT.at_most(2, 1)]
    assert advice.advise(with_wall(ROAD, R_y=None), checks).embedment == advised


def test_the_plastic_factor_is_at_most_that_of_sp35():
    with_wall(ROAD, plastic_factor=1.15).validate()
    with pytest.raises(ValueError, match="plastic_factor"):
        with_wall(ROAD, plastic_factor=1.16).validate()


@pytest.mark.parametrize(("springs", "stands"), [(2, True), (1, False)])
def test_a_wall_stands_on_two_springs_but_not_on_one(springs, stands):
    model = SpringModel(ROAD, zones(ROAD.wall), State.ULS)
    model.P_lim = np.where(np.arange(20) < 20 - springs, -1e6, np.inf)
    assert (model.run("", CapForces()).diagram is not None) == stands


def test_the_pipe_keeps_its_area_and_the_bars_go_once_round():
    assert Polygon(_polygon(2.0)).area == pytest.approx(pi, rel=1e-9)
    assert _circle(2**0.5, 4).ravel() == pytest.approx([1, 1, -1, 1, -1, -1, 1, -1])


def test_a_filled_pipe_comes_close_to_its_rigid_plastic_moment():
    """By strips: steel at ±R_y, and concrete at 0.9·0.85·14.5 MPa above the neutral axis."""
    z, dz = np.linspace(-0.609, 0.609, 20001, retstep=True)
    outer, core = (2 * np.sqrt(np.maximum(radius**2 - z**2, 0)) * dz for radius in (0.609, 0.598))
    steel, concrete = 295e6 * (outer - core), 0.9 * 0.85 * 14.5e6 * core
    above = np.cumsum(2 * steel + concrete) > steel.sum() + concrete.sum()
    plastic = np.where(above, steel + concrete, -steel) @ z
    assert 0.95 * plastic < 2.8 * capacity(0.0) < plastic
