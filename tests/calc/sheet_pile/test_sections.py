import math
from dataclasses import replace

import numpy as np
import pytest

from calc.core import CannotCheck, Sheet, Status
from calc.core.units import MPa, kN, mm
from calc.sheet_pile import Filling, Infill, Lock, Pipe
from calc.sheet_pile.data import LockHead
from calc.sheet_pile.filled import ultimate_moment, working_zones
from calc.sheet_pile.locks import check_lock, lock_mass
from calc.sheet_pile.pipes import E_S, TABLE_A1, ring, zones
from calc.sheet_pile.round_section import compressed_share
from calc.sheet_pile.springs import Diagram
from calc.sheet_pile.strength import Strength
from tests.calc.sheet_pile.examples import ABUTMENT, ROAD

# Table А1: D and wall in mm, A in cm², I in cm⁴, W in cm³, inner plus outer perimeter in cm.
PRINTED = """
630 10 175 83843 2670 390;    630 11 194 92713 2953 389;    630 12 213 101495 3232 388;
720 10 200 125983 3509 446;   720 11 222 139395 3883 445;   720 12 244 152692 4253 445;   720 13 266 165875 4620 444;
820 10 229 187155 4576 509;   820 11 254 207186 5066 508;   820 12 279 227067 5552 508;   820 13 304 246798 6034 507;
920 10 257 265483 5784 572;   920 11 285 294015 6406 571;   920 12 313 322358 7023 571;   920 13 342 350511 7636 570;
920 14 370 378476 8246 569;   1020 10 285 363087 7133 635;  1020 11 317 402239 7903 634;  1020 12 348 441157 8667 633;
1020 13 379 479840 9427 633;  1020 14 410 518291 10183 632; 1120 11 348 534213 9557 697;  1120 12 383 586055 10484 696;
1120 13 417 637614 11406 696; 1120 14 451 688890 12324 695; 1220 12 417 759645 12474 759; 1220 13 455 826658 13574 758;
1220 14 492 893336 14669 758; 1220 16 567 1025689 16842 756; 1420 12 486 1203265 16971 885;
1420 13 530 1309872 18475 884; 1420 14 574 1416020 19972 883; 1420 16 661 1626948 22947 882
"""
ROWS = [tuple(map(int, row.split())) for row in PRINTED.split(";")]


def test_the_assortment_is_table_a1():
    assert tuple(Pipe(row[0] * mm, row[1] * mm) for row in ROWS) == TABLE_A1
    assert len(TABLE_A1) == 33


@pytest.mark.parametrize(("D", "wall", "A", "I", "W", "perimeter"), ROWS)
def test_table_a1_to_the_last_digit(D, wall, A, I, W, perimeter):
    found = ring(Pipe(D * mm, wall * mm), 1 * mm, Sheet())
    assert (round(found.A * 1e4), round(found.I * 1e8), round(found.W * 1e6)) == (A, I, W)
    assert math.pi * (found.outer + found.inner) * 100 == pytest.approx(perimeter, abs=1.2)


def test_road_wall_per_metre():
    zone, strength = zones(ROAD.wall)[0], Strength(ROAD.wall).parts[0]
    assert pytest.approx((307, 2.5e5, 6095), rel=0.005) == (zone.A * 1e4, zone.I * 1e8, strength.W * 1e6)
    assert E_S * zone.I / kN.scale == pytest.approx(514_000, rel=0.005)
    assert (strength.W * 295 * MPa, strength.Q_lim) == pytest.approx((1798 * kN, 2626 * kN), rel=0.005)


def test_abutment_per_metre():
    (zone,) = zones(ABUTMENT.wall)
    assert pytest.approx((2144, 2.35e6), rel=0.005) == (zone.A * 2.8e4, zone.I * 2.8e8)
    assert pytest.approx((15_777_000, 1_732_000), rel=0.005) == (E_S * zone.A / 1e3, E_S * zone.I / 1e3)


def test_a_filled_pipe_lies_between_the_bare_pipe_and_the_rigid_plastic_bound():
    steel = ring(ABUTMENT.wall.pipe, 1 * mm, Sheet())
    plastic = 295 * MPa * (steel.outer**3 - steel.inner**3) / 6
    plain, caged = (ultimate_moment(steel, 295 * MPa, "B25", each, (0.0, 0.0)) for each in ((), ABUTMENT.wall.cages))
    assert plastic < plain < caged < 2471 * kN * 2.8


def test_the_ends_of_a_concrete_plug_and_of_its_bars_do_not_count():
    infill = Infill(Filling.CONCRETE, 3.8, -6, "B25"), Infill(Filling.SOIL_CORE, -6, -11.8)
    parts = working_zones(replace(ABUTMENT.wall, infill=infill))
    anchorage = 340 * 0.022 / (4 * 2.5 * 1.05)
    assert [(zone.grade, len(zone.cages)) for zone in parts[:3]] == [("B25", 0), ("B25", 1), (None, 0)]
    assert (parts[0].bottom, parts[1].bottom) == pytest.approx((3.8 - anchorage, -6 + 2 * 1.22))


def uniform(wall, M=0.0, Q=0.0, N=0.0):
    ones = np.ones(2)
    diagram = Diagram("1", np.array([wall.top, wall.toe]), M * kN * ones, Q * kN * ones, N * kN * ones, 0 * ones, 0.0)
    return {check.id.split(".")[1]: check for check in Strength(wall).checks([diagram])}


def test_bending_with_compression_and_the_plastic_factor():
    assert uniform(ROAD.wall, M=-899, N=905.4)["bending"].utilisation == pytest.approx(0.5 + 0.1, rel=1e-3)
    plastic = replace(ROAD.wall, plastic_factor=1.15)
    assert uniform(plastic, M=1798)["bending"].utilisation == pytest.approx(1 / 1.15, rel=1e-3)


def test_combined_stress_is_the_greatest_round_the_ring():
    checks = uniform(ROAD.wall, M=700, Q=2550, N=2700)
    turn = np.linspace(0, np.pi, 2001)
    normal, shear = 2700 / 30.69 + 700 / 6.095 * np.cos(turn), 0.58 * 295 * 2550 / 2626 * np.sin(turn)
    assert checks["combined"].utilisation == pytest.approx(np.sqrt(normal**2 + 3 * shear**2).max() / 295, rel=1e-3)
    assert [checks[name].status for name in ("bending", "shear", "combined")] == ["pass", "pass", "fail"]


@pytest.mark.parametrize(
    ("forces", "status"),
    [
        ({"M": 1900}, "pass"),
        ({"M": 2170}, "pass"),
        ({"M": 2196}, "review"),
        ({"M": 1900, "Q": 1000}, "review"),
        ({"M": 2500}, "fail"),
        ({"N": 2e4}, "fail"),
    ],
)
def test_a_filled_pipe(forces, status):
    wall = replace(ABUTMENT.wall, cages=(replace(ABUTMENT.wall.cages[0], top=5, bottom=-13),))
    assert uniform(wall, **forces)["filled"].status == status


def test_the_round_section_formula_gives_the_printed_capacity():
    """The abutment prints 2196 kN·m/m. By hand ξ = 0.318, φ = 0.258, and (1298 + 4809) / 2.8 = 2181."""
    assert Strength(ABUTMENT.wall).round_section_moment() / kN.scale == pytest.approx(2181, abs=2)
    assert Strength(ROAD.wall).round_section_moment() is None


@pytest.mark.parametrize(("N", "xi"), [(0.5 * 10 + 0.275 * 4, 0.5), (10 * (0.9 + 0.0935489) + 4 * 0.9, 0.9), (99, 1)])
def test_the_compressed_share_balances_the_axial_force(N, xi):
    """SP 63, Д.2, with R_b·A = 10 and R_s·A_s = 4: one case on each side of its limit of 10.28, and a crushed one."""
    assert compressed_share(N, 10, 4) == pytest.approx(xi, abs=1e-6)


def test_corrosion_cannot_take_the_whole_wall():
    with pytest.raises(CannotCheck, match="leaves nothing"):
        ring(Pipe(0.82, 0.01), 0.01, Sheet())


@pytest.mark.parametrize(
    ("lock", "tear", "status"),
    [
        (Lock("ЗСГ1"), 4598, Status.PASS),
        (Lock("3CГ1**"), 4650, Status.PASS),
        (Lock("№2443, №2444"), 1540, Status.PASS),
        (Lock("ЗСГ1", tear=1400 * kN), 1400, Status.FAIL),
        (Lock(head=LockHead(295 * MPa, 12 * mm, 8 * mm)), 295 * 144 / 24, Status.PASS),
        (Lock("C9"), None, Status.NOT_CHECKED),
        (Lock("2400/2444"), None, Status.NOT_CHECKED),
        (None, None, Status.NOT_CHECKED),
    ],
)
def test_lock_strength(lock, tear, status):
    check = check_lock(lock)
    assert check.status is status
    assert check.comparison.value.shown == pytest.approx(tear) if tear else check.fix


def test_an_unknown_lock_is_as_heavy_as_any():
    assert (lock_mass(Lock("2424")), lock_mass(None)) == pytest.approx((15.8, 40.8))
