"""The parts of appendix Г one at a time, with no slow search: the soil law, the beam, the loads and the verdict."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse

from calc.core import NOT_CONVERGED, CannotCheck
from calc.sheet_pile import CapForces, Continuum, Filling, Infill, Pair, Role
from calc.sheet_pile.analysis import DISPLACEMENT, NO_FORCES
from calc.sheet_pile.bearing import face_resistance
from calc.sheet_pile.continuum import checks
from calc.sheet_pile.continuum.body import Body, graded, grid
from calc.sheet_pile.continuum.layout import Domain, _greater_side, domain_of, mesh_of
from calc.sheet_pile.continuum.soil import MohrCoulomb
from calc.sheet_pile.continuum.solver import Condition, Contacts, Limit, Outcome, System, find_limit
from calc.sheet_pile.continuum.stages import StagedWall
from calc.sheet_pile.data import State
from calc.sheet_pile.ground import Ground
from calc.sheet_pile.pipes import zones
from calc.sheet_pile.springs import Diagram
from calc.sheet_pile.strength import BENDING
from tests.calc.sheet_pile.examples import ABUTMENT, BRAKING, ROAD, cap, with_layer, with_site, with_wall


def soil(phi=30.0, c=10.0, psi=0.0, points=1):
    """G = 1000, and the in-plane bulk modulus is 2000."""
    return MohrCoulomb(*(np.full(points, value) for value in (2500, 0.25, np.radians(phi), c, np.radians(psi))))


def column(*values):
    return np.array(values, dtype=float)[:, None]


def test_hookes_law_in_plane_strain():
    stress, flow = soil().respond(column(-50, -60, 2), column(0.001, -0.002, 0.003))
    assert [*stress[:, 0], *flow] == pytest.approx([-50 + 3 - 2, -60 + 1 - 6, 2 + 3, 0])


@pytest.mark.parametrize("psi", [0, 30])
def test_shear_returns_to_the_yield_condition(psi):
    """The trial circle has centre −100 and radius 100, which is 50 − c·cos φ beyond (Г1)."""
    stress, flow = soil(psi=psi).respond(column(-40, -160, 0), column(0, 0, 0.08))
    dilation = 2000 * np.sin(np.radians(psi))
    plastic = (50 - 8.660254) / (1000 + dilation / 2)
    centre, radius = -100 - dilation * plastic, 100 - 1000 * plastic
    assert [*stress[:, 0], *flow] == pytest.approx(
        [centre + 0.6 * radius, centre - 0.6 * radius, 0.8 * radius, plastic]
    )


def test_tension_stops_at_the_apex_and_clay_has_none():
    pulled = column(0, 0, 0), column(0.1, 0.1, 0.001)
    assert soil().respond(*pulled)[0][:, 0] == pytest.approx([17.320508, 17.320508, 0])
    assert soil(phi=0).respond(*pulled)[0][:, 0] == pytest.approx([400, 400, 1])


def test_yielding_points():
    radii = 58.660254 * np.array([0.991, 0.989])
    assert soil().yielding(np.array([-100 + 0.6 * radii, -100 - 0.6 * radii, 0.8 * radii])).tolist() == [1, 0]


def test_strength_reduction_divides_tan_phi_and_c():
    weaker = soil(phi=45, psi=40).reduced(np.sqrt(3))
    assert [*np.degrees(weaker.phi), *weaker.c, *np.degrees(weaker.psi)] == pytest.approx([30, 5.773503, 30])


def test_davis_equivalent_soil():
    """With no dilatancy, Davis (1968) has tan φ* = sin φ and c* = c·cos φ. An associated soil stays as it is."""
    equivalent = soil(phi=30).associated()
    assert [*np.tan(equivalent.phi), *equivalent.c, *np.tan(equivalent.psi)] == pytest.approx([0.5, 8.660254, 0.5])
    same = soil(phi=30, psi=30).associated()
    assert [*np.degrees(same.phi), *same.c] == pytest.approx([30, 10])


def test_grid_lines():
    assert graded([0, 4.1, 5.4], 1, (0, 6), 0.5) == pytest.approx([0, 1.025, 2.05, 3.075, 4.1, 4.75, 5.4])
    # Cells of 1 + |x| make ln(1 + |x|) grow by one a cell.
    far = np.e**2 - 1
    assert graded([-far, 0, far], 1, (0, 0), 1) == pytest.approx([-far, 1 - np.e, 0, np.e - 1, far], abs=0.01)


@pytest.mark.parametrize(
    ("pressure", "factor", "outcome"), [(19, 1, "SETTLED"), (22, 1, "COLLAPSED"), (19, 1.2, "COLLAPSED")]
)
def test_a_block_of_clay_carries_twice_its_cohesion(pressure, factor, outcome):
    body = Body(grid(*np.meshgrid([0.0, 1.0], [0.0, 1.0])))
    x, z = body.nodes.T
    held = np.concatenate([2 * np.flatnonzero(x == 0), 2 * np.flatnonzero(z == 0) + 1])
    forces = pressure * body.pressure(1.0, 0, 1)
    found, state = System(body, soil(phi=0, points=4), held).load(Condition.at_rest(body), forces, forces, factor, 2)
    assert found is Outcome[outcome]
    if found is Outcome.SETTLED:
        assert state.stress[1] == pytest.approx(-pressure)
        assert state.u[1::2].min() == pytest.approx(-pressure * (1 - 0.25**2) / 2500)


def reaching(factor):
    return SimpleNamespace(u=np.array([factor]), factor=factor)


def holds_to(strength, collapses_from=None):
    def attempt(start, factor):
        if factor <= strength:
            return Outcome.SETTLED, reaching(factor)
        return (Outcome.COLLAPSED if factor > (collapses_from or strength) else Outcome.UNDECIDED), reaching(factor)

    return attempt


def test_the_search_brackets_the_limit():
    limit = find_limit(holds_to(1.33), reaching(1), 1, 0.2)
    assert (limit.factor, limit.collapse) == pytest.approx((1.325, 1.33125))
    assert (limit.last.factor, limit.mechanism.factor) == (limit.factor, limit.collapse)
    unsure = find_limit(holds_to(1.33, collapses_from=1.39), reaching(1), 1, 0.2)
    assert (unsure.factor, unsure.collapse, unsure.mechanism.factor) == pytest.approx((1.325, 1.4, 1.4))
    strong = find_limit(holds_to(9), reaching(1), 1, 0.3)
    assert (strong.factor, strong.collapse, strong.mechanism.factor) == (5, None, 5)


def stand_in(role=Role.ROAD, refinement=1.0, at_edges=0.0, **more):
    """A wall with no mesh, for the logic round the solver."""
    return SimpleNamespace(
        design=replace(ROAD, role=role),
        settings=Continuum(refinement),
        body=SimpleNamespace(elements=()),
        domain=Domain(-10, 10, -20, 5, 5),
        share_at_edges=lambda mechanism: at_edges,
        **more,
    )


@pytest.mark.parametrize(
    ("factor", "collapse", "wall", "status"),
    [
        (1.199, 1.2, {}, "fail"),
        (1.199, 1.201, {}, "not_checked"),
        (1.0, None, {}, "not_checked"),
        (1.2, 1.21, {}, "review"),
        (1.259, 1.27, {}, "review"),
        (1.261, None, {}, "pass"),
        (1.229, 1.24, {"refinement": 4}, "review"),
        (1.231, 1.24, {"refinement": 4}, "pass"),
        (1.249, 1.25, {"role": Role.SEPARATE}, "fail"),
        (1.25, 1.26, {"role": Role.SEPARATE}, "review"),
        (1.249, 1.25, {"role": Role.COMBINED}, "fail"),
        (1.25, 1.26, {"role": Role.COMBINED}, "review"),
        (2, 2.1, {"at_edges": 0.15}, "pass"),
        (2, 2.1, {"at_edges": 0.151}, "review"),
        (5, None, {"at_edges": 1}, "pass"),
    ],
)
def test_the_verdict_on_stability(factor, collapse, wall, status):
    """Г.5 asks for 1.20 of a road wall and 1.25 of an abutment."""
    limit = Limit(factor, collapse, None, None, ())
    assert checks._stability(stand_in(**wall), limit, BRAKING).status == status


def no_progress(*_):
    pass


@pytest.mark.parametrize(("strengths", "weakest"), [((1.5, 1.3), 1), ((1.3, 1.5), 0), ((1.27, 1.25), 1), ((2, 1.9), 1)])
def test_the_weakest_combination_is_found(strengths, weakest):
    """Here each combination's P is the factor that the wall holds under it, and the first moves the wall most."""

    def settle(start, strength, scale, factor, patience=1, associated=False):
        return holds_to(strength)(start, factor)

    model = stand_in(
        loads=lambda forces: (forces.P, None),
        system=SimpleNamespace(settle=settle),
        diagram=lambda name, state: SimpleNamespace(top_displacement=state.factor),
    )
    model.design = replace(ROAD, combinations=tuple(replace(BRAKING, design=CapForces(each)) for each in strengths))
    index, limit = checks._weakest(model, [reaching(-2), reaching(1)], 1.0, no_progress)
    assert (index, limit.factor) == (weakest, pytest.approx(min(strengths), rel=0.005))


@pytest.mark.parametrize(
    ("longer_try", "status"), [("SETTLED", "review"), ("COLLAPSED", "fail"), ("UNDECIDED", "not_checked")]
)
def test_an_undecided_required_factor_gets_a_longer_try(longer_try, status):
    def settle(start, forces, scale, factor, patience=1, associated=False):
        return (Outcome[longer_try], reaching(factor)) if patience > 1 else holds_to(1.1, 9)(start, factor)

    model = stand_in(loads=lambda forces: (None, None), system=SimpleNamespace(settle=settle))
    limit = checks._search(model, BRAKING, reaching(1), 1.0, no_progress)
    assert checks._stability(model, limit, BRAKING).status == status


@pytest.mark.parametrize(
    ("first", "stronger", "status", "factor"),
    [
        ("COLLAPSED", "SETTLED", "fail", 0.8),
        ("COLLAPSED", "COLLAPSED", "fail", None),
        ("UNDECIDED", "COLLAPSED", "not_checked", None),
    ],
)
def test_a_wall_that_is_lost_while_it_is_built(monkeypatch, first, stronger, status, factor):
    monkeypatch.setattr(checks, "_in_service", lambda *_: (Outcome[stronger], []))
    monkeypatch.setattr(checks, "_weakest", lambda *_: (0, Limit(0.8, 0.81, None, None, ())))
    result = checks._fallen(stand_in(), Outcome[first], None, no_progress)
    assert (result.checks[0].status, result.factor) == (status, factor)


@pytest.mark.parametrize(
    ("as_given", "status"), [("COLLAPSED", "fail"), ("SETTLED", "review"), ("UNDECIDED", "review")]
)
def test_a_failure_of_the_equivalent_soil_is_tried_on_the_soil_as_given(as_given, status):
    system = SimpleNamespace(settle=lambda *_, patience: (Outcome[as_given], None))
    model, limit = stand_in(loads=lambda forces: (None, None), system=system), Limit(1.15, 1.16, None, None, ())
    assert checks._confirmed(checks._stability(model, limit, BRAKING), model, limit, BRAKING, None).status == status


@pytest.mark.parametrize(
    ("used", "refinement", "status"),
    [(0.82, 1, "pass"), (0.85, 1, "review"), (1.19, 1, "review"), (1.21, 1, "fail"), (0.9, 4, "pass")],
)
def test_the_error_of_the_mesh_is_a_band_on_both_sides_of_a_limit(used, refinement, status):
    """The road wall's printed limits are 1798 kN·m/m and 6.7 m / 75. The band is 20 % over the root of refinement."""
    ends = np.ones(2)
    diagram = Diagram("", np.array([6.7, -16.3]), used * 1798e3 * ends, 0 * ends, 0 * ends, used * 6.7 / 75 * ends, 0.0)
    found = {check.id: check.status for check in checks._on_beam(ROAD, Continuum(refinement), [diagram], [diagram])}
    assert (found[BENDING.id], found[DISPLACEMENT.id]) == (status, status)


@pytest.mark.parametrize("refinement", [0.5, 1.3])
def test_the_toe_and_the_lifts_are_the_same_on_any_mesh(refinement):
    """Under an even pressure on a strip of width D, the mean of x² is D²/12."""
    model = StagedWall(ABUTMENT, zones(ABUTMENT.wall), Continuum(refinement), State.ULS, lambda levels: 0 * levels)
    x = model.body.nodes[:, 0]
    shares = -model.beam.toe_gap[1 : 2 * len(x) : 2]
    assert [shares.sum(), shares @ x, shares @ x**2] == pytest.approx([1, 0, 1.22**2 / 12], abs=1e-9)
    tops = [model.body.nodes[model.body.elements[stage], 1].max() for stage in model.stages()]
    assert tops == pytest.approx([0, 0.95, 1.9, 2.85, 3.8])


def test_only_displacement_is_softened_to_review():
    made = [
        DISPLACEMENT.at_most(2, 1),
        DISPLACEMENT.at_most(1, 2),
        BENDING.at_most(2, 1),
        BENDING.not_checked(NO_FORCES),
    ]
    found = [checks._by_elements(check) for check in made]
    assert [check.status for check in found] == ["review", "pass", "fail", "not_checked"]
    assert (found[-1].id, found[-1].reason) == ("sheet_pile.continuum.bending", NOT_CONVERGED)


def test_the_domain():
    assert vars_of(domain_of(ROAD, Continuum())) == pytest.approx((-34.5, 34.5 + 4.95, -16.3 - 8.15, 6.7, 10))
    assert vars_of(domain_of(ABUTMENT, Continuum(extent=2))) == pytest.approx((-53.4, 53.4, -23.8, 3.8, 3.8))
    assert domain_of(with_wall(ROAD, toe=-1.0), Continuum()).front == pytest.approx(-13.4)
    assert domain_of(with_layer(ROAD, 3, bottom=-23.0), Continuum()).base == -23
    with pytest.raises(CannotCheck, match="one wall height"):
        domain_of(with_layer(ROAD, 3, bottom=-22.99), Continuum())


def vars_of(domain):
    return domain.front, domain.back, domain.base, domain.shelf, domain.crest


@pytest.mark.parametrize(("top", "phi", "base"), [(-30, 0, -39.3), (-39.4, 0, -24.45), (-30, 1, -24.45)])
def test_the_domain_takes_in_a_weaker_layer_within_reach(top, phi, base):
    upper = with_layer(ROAD, 3, bottom=top).site.layers
    lower = replace(upper[-1], top=top, bottom=-60, phi=Pair(phi, phi))
    assert domain_of(with_site(ROAD, layers=(*upper, lower)), Continuum()).base == pytest.approx(base)


def test_the_shaft_resistance_of_a_face():
    """Table 7.3 gives 56 kPa at 5 m. A face has half the perimeter, but no more than its own width."""
    faces = [
        face_resistance(each, Ground(each.site, State.ULS), np.array([-5.0]))
        for each in (ABUTMENT, with_wall(ABUTMENT, pitch=1.4))
    ]
    assert np.concatenate(faces) == pytest.approx([0.7 * 56e3 * 1.91637 / 2.8, 0.7 * 56e3], rel=1e-5)


def staged(design, state=State.ULS):
    return StagedWall(design, zones(design.wall), Continuum(0.5, lifts=2), state, lambda levels: 0 * levels + 5e3)


@pytest.fixture(scope="module")
def abutment():
    return staged(with_site(ABUTMENT, slab=6.0, surcharge=Pair(10e3, 12e3)))


@pytest.fixture(scope="module")
def road():
    return staged(ROAD)


def test_the_beam_is_a_cantilever_of_the_textbook(abutment):
    beam, length = abutment.beam, 15.6
    free = np.concatenate([beam.across[1:], beam.turn[1:], beam.along[1:]])
    forces, u = np.zeros(beam.size), np.zeros(beam.size)
    forces[[beam.across[-1], beam.along[-1]]] = -1e3, -2e3
    u[free] = np.linalg.solve(beam.stiffness()[free][:, free].toarray(), forces[free])
    diagram = abutment.diagram("", SimpleNamespace(u=u))
    EI, EA = 1732.8e6, 15777e6  # as printed for the abutment
    assert diagram.top_displacement == pytest.approx(1e3 * length**3 / (3 * EI), rel=1e-3)
    assert diagram.rotation == pytest.approx(1e3 * length**2 / (2 * EI), rel=1e-3)
    assert u[beam.along[-1]] == pytest.approx(-2e3 * length / EA, rel=1e-3)
    assert np.allclose(diagram.M, 1e3 * (3.8 - diagram.levels), atol=1e-3)
    assert np.allclose(diagram.Q, 1e3) and np.allclose(diagram.N, 2e3)


def test_the_loads_add_up(abutment):
    """The fill and the wall take 1.1, the slab's load acts on its far half, and the cap's loads act at the top."""
    beam, back = abutment.beam, abutment.domain.back
    _, unloaded = abutment.loads(CapForces())
    _, loaded = abutment.loads(cap(100, 20, 30))
    wall = 1.1 * 15.6 * abutment.zones[0].weight / 2.8
    assert -unloaded.sum() == pytest.approx((1.1 * 17.7e3 * 6 + 12e3) * back + 1.1 * 75.6e3 * 3 + wall)
    assert (unloaded - loaded)[[beam.along[-1], beam.across[-1], beam.turn[-1]]] == pytest.approx(cap(100, 20, 30))
    assert abutment.scale == pytest.approx(unloaded, abs=1e-6)


def test_the_contacts_hold_the_shaft_resistance_on_both_faces(abutment):
    assert abutment.contacts.limit.sum() == pytest.approx(2 * 5e3 * 11.8)


def test_a_cutting_is_dug_from_the_top_and_fill_is_placed_from_the_bottom(abutment, road):
    levels, (driven, half, done) = road.body.centres[:, 1], road.stages()
    assert driven.all() and 0 < levels[half & ~done].max() < levels[~half].min()
    assert road.body.volumes[np.repeat(~done, 4)].sum() == pytest.approx(34.5 * 6.7)
    behind = road.body.points[:, 0] > 0
    assert road.body.volumes[behind].sum() == pytest.approx(39.45 * 34.45 - 4.95 * 3.3 / 2)
    levels, (driven, half, done) = abutment.body.centres[:, 1], abutment.stages()
    assert done.all() and levels[driven].max() < 0 < levels[half].max() < levels[~half].min()


@pytest.mark.parametrize(("x", "z", "share"), [(-34.5, -10, 1), (39.45, -10, 1), (0, -24.45, 1), (0, -10, 0)])
def test_movement_at_the_edges_is_noticed(road, x, z, share):
    moved = np.zeros(road.body.size)
    moved[2 * np.hypot(*(road.body.nodes - (x, z)).T).argmin()] = 0.5
    assert road.share_at_edges(SimpleNamespace(moved=moved)) == share


def square():
    return Body(grid(*np.meshgrid([0.0, 1.0], [0.0, 1.0])))


def test_strains_and_supports_of_a_square():
    body = square()
    x, z = body.nodes.T
    u = np.column_stack([1 * x + 2 * z, 3 * x + 4 * z]).ravel()
    assert body.strain_operator() @ u == pytest.approx(np.repeat([1, 4, 2 + 3], 4))
    held = np.column_stack([(z == 0) | (x == 0) | (x == 1), z == 0]).ravel()
    assert body.supports((0.0, 1.0)).tolist() == np.flatnonzero(held).tolist()
    assert Condition.at_rest(body, 7.0).stress[:, 0].tolist() == [-7, -7, 0]


@pytest.mark.parametrize(("force", "factor", "moved"), [(8, 1, 8 / 400), (20, 1, 10 / 100), (20, 2, 15 / 100)])
def test_a_contact_sticks_and_then_slips_at_its_reduced_limit(force, factor, moved):
    """One unknown on a spring of 100, tied to fixed soil by a contact of 300 that holds 10."""
    body = square()
    fixed, free = np.arange(body.size), body.add_unknowns(1)
    contacts = Contacts(free, np.array([0]), np.array([300.0]), np.array([10.0]))
    unit = np.append(np.zeros(len(fixed)), 1)
    system = System(body, soil(points=4), fixed, beam=sparse.diags_array(100 * unit), contacts=contacts)
    outcome, state = system.load(Condition.at_rest(body, contacts=contacts), force * unit, force * unit, factor, 2)
    assert (outcome, state.u[-1]) == (Outcome.SETTLED, pytest.approx(moved, rel=5e-3))
    assert system.elastic(unit)[-1] == pytest.approx(1 / 400)


def test_each_face_of_the_wall_has_its_own_vertical_unknowns(abutment):
    body, beam = abutment.body, abutment.beam
    behind, in_front = beam.faces
    assert behind[0] == in_front[0] == beam.across[0] + 1
    front_side = body.centres[:, 0] < 0
    assert np.isin(behind, body.z_unknowns[~front_side]).all()
    assert not np.isin(behind[1:], body.z_unknowns[front_side]).any()
    assert np.isin(in_front[beam.levels <= 0], body.z_unknowns[front_side]).all()


def test_each_soil_gets_its_own_modulus():
    fill = replace(ABUTMENT.site.fill, elasticity=replace(ABUTMENT.site.fill.elasticity, E=7e6))
    model = staged(with_site(ABUTMENT, fill=fill))
    levels = np.repeat(model.body.centres[:, 1], 4)
    assert (set(model.soil.E[levels > 0]), set(model.soil.E[(levels < -5.6) & (levels > -9)])) == ({7e6}, {40e6})


def test_pipes_above_the_mesh_go_on_straight():
    model = staged(with_site(replace(ABUTMENT, role=Role.SEPARATE), retained=2.3), State.SLS)
    beam, u = model.beam, np.zeros(model.beam.size)
    u[beam.across], u[beam.turn] = -0.01, -0.002
    diagram = model.diagram("", SimpleNamespace(u=u))
    assert (diagram.levels[0], diagram.top_displacement) == pytest.approx((3.8, 0.01 + 0.002 * 1.5))
    _, loaded = model.loads(CapForces(H=1e3))
    assert loaded[beam.turn[-1]] == pytest.approx(-1.5e3)
    assert -loaded[beam.along[1:]].sum() == pytest.approx((14.1 - beam.lengths[0] / 2) * model.zones[0].weight / 2.8)


def test_building_starts_from_the_natural_stress_and_ends_under_the_permanent_loads(monkeypatch):
    """The cutting's layer 1 weighs 20 kN/m³ and reaches level 10."""
    calls = []

    def load(system, start, forces, scale, factor, steps):
        calls.append((system, start, forces))
        return Outcome.SETTLED, start

    monkeypatch.setattr(System, "load", load)
    model = staged(ROAD)
    list(model.build())
    levels, (first, start, _), (_, _, last_forces) = model.body.points[:, 1], calls[0], calls[-2]
    assert -start.stress[1][levels > -3.8] == pytest.approx(20e3 * (10 - levels[levels > -3.8]))
    assert first.exists.all() and last_forces == pytest.approx(model.permanent)


def test_a_contact_resists_only_the_slip_between_its_ends():
    body = square()
    fixed, (first, second) = np.arange(body.size), body.add_unknowns(2)
    contacts = Contacts(np.array([first]), np.array([second]), np.array([300.0]), np.array([10.0]))
    both = np.append(np.zeros(len(fixed)), [1, 1])
    system = System(body, soil(points=4), fixed, beam=sparse.diags_array(100 * both), contacts=contacts)
    assert system.elastic(both)[[first, second]] == pytest.approx([0.01, 0.01])


def test_refinement_divides_the_elements_and_the_mesh_follows_the_layers():
    domain = domain_of(ROAD, Continuum())
    coarse, fine = (mesh_of(ROAD, domain, Continuum(refinement), natural=10.0) for refinement in (0.5, 1))
    assert 2.5 < len(fine.elements) / len(coarse.elements) < 4.5
    assert {-3.8, -7.8, -9.0} <= set(coarse.nodes[:, 1].round(6))


def test_each_length_of_the_beam_has_its_own_section():
    infill = Infill(Filling.CONCRETE, 3.8, 0, "B25"), Infill(Filling.SOIL_CORE, 0, -11.8)
    beam = staged(with_wall(ABUTMENT, infill=infill)).beam
    expected = np.where(beam.levels[:-1] < 0, 206e9 * 759645e-8 / 2.8, 1732.8e6)  # table А1, and the abutment
    assert pytest.approx(expected, rel=1e-3) == beam.EI


def test_a_node_takes_the_greater_force_of_its_two_sides():
    assert _greater_side(np.array([1.0, -3.0, 2.0])).tolist() == [1, -3, -3, 2]


def test_only_a_combined_abutment_has_its_mesh_cut_off_at_the_pipes():
    assert domain_of(replace(ABUTMENT, role=Role.SEPARATE), Continuum()).shelf == 6


def test_natural_soil_above_the_mesh_loads_it_from_the_start(monkeypatch):
    """Layer 1 stands 2.2 m above the pipes, so nothing is left to add once the cutting is dug."""
    calls = []

    def load(system, start, forces, scale, factor, steps):
        calls.append((start, forces))
        return Outcome.SETTLED, start

    monkeypatch.setattr(System, "load", load)
    model = staged(with_site(with_layer(ABUTMENT, 0, top=6.0), fill=None))
    list(model.build())
    _, dug = calls[-2]
    assert dug == pytest.approx(model.permanent)
