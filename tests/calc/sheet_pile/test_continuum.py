from dataclasses import replace

import numpy as np
import pytest

from calc.core import NoteKind
from calc.core.figure import Drawing, Line
from calc.core.units import MPa, kN
from calc.sheet_pile import CapForces, Continuum, Elasticity, Role, check_wall
from calc.sheet_pile.advice import with_embedment
from calc.sheet_pile.continuum import solver
from calc.sheet_pile.continuum.checks import check_continuum
from calc.sheet_pile.continuum.solver import Outcome
from calc.sheet_pile.continuum.stages import StagedWall
from calc.sheet_pile.data import NOTHING, State
from calc.sheet_pile.pipes import zones
from tests.calc.sheet_pile.classics import exact_N_c, griffiths_lane, prandtl
from tests.calc.sheet_pile.examples import ABUTMENT, BRAKING, ROAD, by_name, layer, with_layer, with_site, with_wall

COARSE = Continuum(refinement=0.5, lifts=2)


@pytest.mark.parametrize(("phi", "N_c"), [(0, 5.142), (20, 14.83), (30, 30.14)])
def test_prandtl(phi, N_c):
    assert exact_N_c(phi) == pytest.approx(N_c, abs=0.005)
    assert prandtl(phi)[0] == pytest.approx(N_c, rel=0.05)


def test_the_elements_do_not_lock_when_the_soil_is_nearly_incompressible():
    assert prandtl(0, nu=0.49)[0] == pytest.approx(5.142, rel=0.05)


def test_griffiths_and_lane():
    assert 1.34 <= griffiths_lane()[0] <= 1.42


def staged(design, shaft=0.0):
    return StagedWall(design, zones(design.wall), COARSE, State.SLS, lambda levels: 0 * levels + shaft)


def test_natural_ground_with_water_and_aquitards_is_at_rest():
    model = staged(ABUTMENT)
    levels = model.body.points[:, 1]
    stress = solver.Condition.at_rest(model.body, model.ground.p_zg(levels)).stress
    forces = model.system.gather @ stress.ravel()
    sideways = np.intersect1d(model.system.free, model.body.x_unknowns)
    assert np.abs(forces[sideways]).max() < 1e-9 * np.abs(forces).max()


@pytest.mark.parametrize("shaft", [0.0, 5e3])
def test_the_beam_carries_the_cap_and_sheds_no_more_than_the_shaft_resistance(shaft):
    model = staged(ABUTMENT, shaft)
    *_, (outcome, built) = model.build()
    loaded = model.system.load(built, *model.loads(CapForces(150 * kN, 20 * kN, -100 * kN)))
    diagram = model.diagram("", loaded[1])
    assert (outcome, loaded[0]) == (Outcome.SETTLED, Outcome.SETTLED)
    assert diagram.M[0] == pytest.approx(-100 * kN, rel=0.01)
    weight = model.zones[0].weight / 2.8
    at_ground, at_toe = np.interp([-1, 11.8], -diagram.levels, diagram.N)
    assert at_ground == pytest.approx(150 * kN + 2.8 * weight, rel=0.03)
    assert abs(at_toe - 150 * kN - 15.6 * weight) <= 2 * shaft * 11.8 + 0.5 * weight


def test_the_fill_presses_on_a_yielding_wall_with_about_the_active_pressure():
    design = with_site(replace(ABUTMENT, role=Role.SEPARATE, combinations=()), retained=3.8)
    model = staged(with_wall(design, infill=(), cages=()))
    *_, (_, built) = model.build()
    diagram = model.diagram("", built)
    rankine = 17.7 * kN * 3.8**3 / 6 * np.tan(np.radians(27.5)) ** 2
    assert 0.95 * rankine < np.interp(0, -diagram.levels, diagram.M) < 1.3 * rankine


def findings(design, settings=COARSE):
    return check_continuum(design, zones(design.wall), settings, lambda *_: None)


def test_a_short_wall_in_sand_tips_over_near_blums_factor():
    """A smooth rigid cantilever in dry sand turns about its toe when (1 + h/d)³ = Kp², which overrates it a little."""
    sand = layer("sand", 4, -30, (18, 18), (35, 35), (0, 0), 5000, E=30, f=0.0)
    design = with_site(with_wall(ROAD, top=4.0, toe=-6.0), retained=4.0, slope_height=0.0, surcharge=NOTHING)
    found = findings(with_site(design, layers=(sand,), water=None), Continuum(0.7, lifts=2))
    K_p = (1 + 4 / 6) ** 1.5
    blum = np.tan(np.radians(35)) / np.tan(np.arcsin((K_p - 1) / (K_p + 1)))
    assert 0.8 * blum < found.factor < 1.05 * blum


@pytest.fixture(scope="module")
def abutment():
    seen = []
    design = replace(ABUTMENT, combinations=(BRAKING,), continuum=COARSE)
    return check_wall(design, progress=lambda task, done, total: seen.append((done, total))), seen


def test_the_abutment_with_progress_notes_and_drawings(abutment):
    calculation, seen = abutment
    checks = by_name(calculation)
    assert (checks["stability"].status, checks["stability"].comparison.limit.si) == ("pass", 1.25)
    assert calculation.values["stability_factor"] == checks["stability"].comparison.value.si
    assert any(note.kind is NoteKind.ASSUMPTION and "assumed" in note.text.en for note in checks["stability"].notes)
    assert checks["continuum.filled"].status == checks["continuum.displacement"].status == "pass"
    assert set(checks["stability"].notes) & set(calculation.notes)
    assert len(seen) > 10 and seen[-1][0] == seen[-1][1]
    *_, plastic, slip = (figure for figure in calculation.figures() if isinstance(figure, Drawing))
    assert any(getattr(shape, "shade", None) for shape in plastic.shapes)
    assert sum(isinstance(shape, Line) for shape in slip.shapes) > 10


def test_a_wall_that_collapses_fails():
    found = findings(with_embedment(ROAD, 5))
    assert [check.status for check in found.checks] == ["fail"]
    assert found.factor < 1


def test_a_breakdown_is_not_checked(monkeypatch):
    monkeypatch.setattr(solver, "ITERATIONS", 2)
    found = findings(ROAD)
    assert [(check.status, check.reason.code) for check in found.checks] == [
        ("not_checked", "sheet_pile_continuum_breakdown")
    ]
    assert found.factor is None


def test_numbers_that_overflow_are_not_checked():
    (check,) = findings(with_layer(ROAD, 1, elasticity=Elasticity(float("nan") * MPa, 0.3))).checks
    assert check.status == "not_checked"


@pytest.mark.parametrize(
    ("design", "code"),
    [(with_layer(ROAD, 2, elasticity=None), "no_modulus"), (with_layer(ROAD, 3, bottom=-20.0), "layers_too_shallow")],
)
def test_missing_soil(design, code):
    (check,) = findings(design).checks
    assert (check.status, check.reason.code) == ("not_checked", f"sheet_pile_{code}")


def test_soft_clay_deep_under_the_toe_is_found(abutment):
    soft = layer("soft", -18, -40, (17, 17), (0, 0), (3, 3), 2000, E=8, aquitard=True)
    upper = with_layer(ABUTMENT, 3, bottom=-18.0).site.layers
    design = with_site(replace(ABUTMENT, combinations=(BRAKING,)), layers=(*upper, soft))
    assert staged(design).domain.base < -25
    assert findings(design).factor < 0.95 * abutment[0].values["stability_factor"]
