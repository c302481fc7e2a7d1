"""What the river does: run-up, scour and the riprap that resists it.

The scour sets the settlement for which stability is checked. The other two are checks of their own, with no load
factors. Where the angle of the current or the radius of the bend is not given, its worst value is tried first, and a
wall that holds only with a better one goes to review.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Annotated

from calc.core import CannotCheck, Check, Note, NoteKind, Origin, Rule, Sheet, Status, Text, formula, reason
from calc.core.maths import cos, maximum, sin, sqrt
from calc.core.units import Angle, Length, UnitWeight, deg, kN_m3, m, m_s, one, percent
from calc.settling_wall import document
from calc.settling_wall.data import Riprap, Site
from calc.settling_wall.design import (
    HIGH_WATER,
    NO_WATER,
    WATER_FIX,
    job_or_default,
    require_range,
    table_factor,
)
from calc.settling_wall.document import GRAVITY, WATER, clause

Velocity = Annotated[float, m_s]


@formula(clause("(2)"), Text("Run-up on the bank", "Набег воды на откос"), notes=(document.RUN_UP_READING,))
def h_run(V_p: Velocity, a: Angle, c: float, g: float) -> Length:
    return V_p**2 * sin(a) / (c * g)


@formula(clause("(1)"), Text("Required freeboard", "Требуемое возвышение над водой"), symbol="ΔH")
def freeboard(h_run: Length) -> Length:
    return h_run + 0.5 * m


@formula(
    clause("(3)"), Text("Required stone", "Расчётный диаметр камня"), symbol="d_k", notes=(document.STONE_READING,)
)
def stone_size(V: Velocity, A: float, c: float, g: float, gamma_k: UnitWeight, gamma_w: UnitWeight, s: Angle) -> Length:
    return V**2 / (A**c * 2 * g * (gamma_k - gamma_w) / gamma_w * cos(s))


@formula(
    clause("(62)"),
    Text("Scour depth", "Глубина размыва"),
    symbol="h_r",
    notes=(document.SCOUR_READING,),
    empirical=True,
)
def scour_depth(V_p: Velocity, h: Length, g: float, d: Length, c: float) -> Length:
    return maximum(0, 0.93 * (V_p * h / (sqrt(g) * d**c)) ** 0.77 - h)


FREEBOARD = Rule(
    "settling_wall.freeboard", clause("1.5"), Text("Block top above high water", "Возвышение верха массивов над водой")
)
SETTLEMENT = Rule(
    "settling_wall.settlement",
    clause("1.8, 3.23"),
    Text("Settlement covers the scour", "Расчётная осадка не меньше глубины размыва"),
    detailing=True,
)
STONE = Rule("settling_wall.riprap_stone", clause("1.11"), Text("Size of the riprap stone", "Крупность камня наброски"))
STONE_SHARE = Rule(
    "settling_wall.riprap_share",
    clause("1.11"),
    Text("Share of stone of that size", "Доля камня расчётной крупности"),
    detailing=True,
)

NO_VELOCITY = reason(
    "settling_wall_no_velocity", "The job does not give the design velocity", "В задании нет расчётной скорости течения"
)
NO_ANGLE = reason(
    "settling_wall_no_angle",
    "The freeboard is enough only for some angles between the current and the bank, and the job gives none",
    "Возвышения достаточно не при любом угле между течением и берегом, а этот угол не задан",
)
NO_DEPTH = reason(
    "settling_wall_no_depth",
    "The job gives neither the flow depth at the toe nor a high water above the block's lowest point",
    "В задании нет ни глубины потока у подошвы, ни уровня воды выше нижней точки массива",
)
DRY_BED = reason(
    "settling_wall_dry_bed",
    "The design high water is {depth} below the lowest point of the block; its level may be from another datum",
    "Расчётный уровень воды на {depth} ниже нижней точки массива; возможно, он задан в другой системе отметок",
)
NO_STONE = reason(
    "settling_wall_no_stone",
    "The job does not give the size of the stone; it must be at least {size}",
    "В задании нет крупности камня; она должна быть не менее {size}",
)
NO_SHARE = reason(
    "settling_wall_no_stone_share",
    "The job does not give the share of the riprap that has the design size",
    "В задании нет доли камня расчётной крупности в наброске",
)
NO_BEND = reason(
    "settling_wall_no_bend",
    "The stone is large enough only away from sharp bends, and the job gives no radius",
    "Крупности камня достаточно только вне крутых поворотов, а радиус поворота не задан",
)
NO_FORECAST = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The job gives no settlement and no data for a forecast of scour (river.velocity_m_s and river.bed_grain_m), "
        "so the settlement is the 2 m that 1.8 allows when no forecast is possible. A deeper scour is tried too.",
        "В задании нет ни осадки, ни данных для прогноза размыва (river.velocity_m_s и river.bed_grain_m), поэтому "
        "осадка принята равной 2 м, как допускает п. 1.8 при невозможности прогноза. Проверен и больший размыв.",
    ),
)

VELOCITY = Text("Design velocity at the toe", "Расчётная скорость течения у подошвы")
ANGLE = Text("Angle between the current and the bank", "Угол между течением и берегом")
DEPTH = Text("Flow depth at the toe", "Глубина потока у подошвы")
GRAIN_SIZE = Text("Mean grain of the bed", "Средний диаметр частиц грунта русла")
DESIGN_SETTLEMENT = Text("Design settlement", "Расчётная осадка массивов")
BLOCK_TOP = Text("Block top above the wall's base", "Верх массива над подошвой стены")
ERECTION_VELOCITY = Text("Velocity during erection", "Скорость течения в период монтажа")
STONE_WEIGHT = Text("Unit weight of the stone", "Удельный вес камня")
RIPRAP_SLOPE = Text("Slope of the riprap", "Угол откоса наброски")
BEND_FACTOR = Text("Factor for bends", "Коэффициент устойчивости камня на откосе")
FACE = Text("Outer face of the block, to the horizontal", "Наклон внешней грани массива к горизонту")

UNFORECAST_SETTLEMENT = 2.0 * m
SHARP_BEND_RADIUS = 300 * m
A_ON_SHARP_BEND = 1.0
A_ELSEWHERE = 1.15
LEAST_STONE_SHARE = 50 * percent
VELOCITY_FIX = "river.velocity_m_s = 5.0"


@dataclass(frozen=True, slots=True)
class Settlement:
    """`scour` is None where no forecast could be made. It is `by_default` if the job gives no settlement either."""

    depth: float
    scour: float | None
    by_default: bool = False

    @property
    def expected_scour(self) -> float:
        """The forecast, or with none the settlement that stands in for it."""
        return self.depth if self.scour is None else self.scour


def _velocity(sheet: Sheet, site: Site) -> float:
    if site.river.velocity is None:
        raise CannotCheck(NO_VELOCITY, VELOCITY_FIX)
    velocity = sheet.put("V_p", site.river.velocity, m_s, VELOCITY, Origin.JOB)
    require_range(VELOCITY, velocity, 0, 20, m_s)
    return velocity


def settlement_of(sheet: Sheet, site: Site, heel: float) -> Settlement:
    """The job's settlement, else the scour, else 2 m. `heel` is the block's lowest level, above the wall's base."""
    scour = _scour(sheet, site, heel)
    if site.settlement is None and scour is not None:
        sheet.put("s", scour, m, DESIGN_SETTLEMENT, Origin.FORMULA, clause("3.23"))
        return Settlement(depth=scour, scour=scour)
    depth = job_or_default(sheet, "s", site.settlement, UNFORECAST_SETTLEMENT, m, DESIGN_SETTLEMENT, NO_FORECAST)
    require_range(DESIGN_SETTLEMENT, depth, 0, math.inf, m)
    return Settlement(depth=depth, scour=scour, by_default=site.settlement is None)


def _scour(sheet: Sheet, site: Site, heel: float) -> float | None:
    """The job's forecast, else that of (62); None without the grain of the bed."""
    river = site.river
    if river.scour is not None:
        scour = sheet.put("h_r", river.scour, m, scour_depth.title, Origin.JOB)
        require_range(scour_depth.title, scour, 0, math.inf, m)
        return scour
    if river.grain is None:
        return None
    velocity = _velocity(sheet, site)
    water_over_heel = 0.0 if river.high_water is None else river.high_water - heel
    depth = job_or_default(sheet, "h", river.depth, water_over_heel, m, DEPTH)
    if depth <= 0:
        raise CannotCheck(NO_DEPTH, "river.flow_depth_m = 9.0")
    grain = sheet.put("d", river.grain, m, GRAIN_SIZE, Origin.JOB)
    require_range(GRAIN_SIZE, grain, 1e-5, 3, m)
    exponent = site.readings.grain_exponent or 0.25
    return sheet.apply(scour_depth, V_p=velocity, h=depth, g=GRAVITY, d=grain, c=exponent)


def check_freeboard(site: Site, heel: float, top: float, origin: Origin) -> Check:
    """Clause 1.5 for a block that, as built, runs from the level `heel` to `top` above the wall's base."""
    river, sheet = site.river, Sheet()
    if river.high_water is None:
        raise CannotCheck(NO_WATER, WATER_FIX)
    if river.high_water <= heel:
        raise CannotCheck(DRY_BED(depth=m.of(heel - river.high_water)), WATER_FIX)
    sheet.put("z_t", top, m, BLOCK_TOP, origin)
    sheet.put("h_w", river.high_water, m, HIGH_WATER, Origin.JOB)
    above_water = top - river.high_water
    velocity = _velocity(sheet, site)

    # A block that is too low even with no run-up fails at any angle, and is shown at the most favourable one.
    depends_on_angle = above_water >= freeboard(h_run=0.0)
    angle = job_or_default(sheet, "a", river.angle, 90 * deg if depends_on_angle else 0.0, deg, ANGLE)
    require_range(ANGLE, angle, 0, 90 * deg, deg)
    run_up = sheet.apply(h_run, V_p=velocity, a=angle, c=site.readings.run_up_divisor or 1.0, g=GRAVITY)
    required = sheet.apply(freeboard, run_up)
    check = FREEBOARD.at_least(above_water, required, m, sheet)
    if check.status is Status.FAIL and river.angle is None and depends_on_angle:
        return check.with_status(Status.REVIEW, NO_ANGLE, "river.current_angle_deg = 30")
    return check


def check_riprap(riprap: Riprap, site: Site) -> list[Check]:
    """Clause 1.11: the size of the stone, and the share of the riprap that has it."""
    return [_check_stone(riprap, site), _check_stone_share(riprap)]


def _check_stone(riprap: Riprap, site: Site) -> Check:
    sheet = Sheet()
    velocity = sheet.put("V", riprap.velocity, m_s, ERECTION_VELOCITY, Origin.JOB)
    gamma = sheet.put("gamma_k", riprap.unit_weight, kN_m3, STONE_WEIGHT, Origin.JOB)
    slope = sheet.put("s", riprap.slope, deg, RIPRAP_SLOPE, Origin.JOB)
    require_range(ERECTION_VELOCITY, velocity, 0.1, 20, m_s)
    require_range(STONE_WEIGHT, gamma, 15 * kN_m3, 40 * kN_m3, kN_m3)
    require_range(RIPRAP_SLOPE, slope, 0, 60 * deg, deg)

    radius = site.river.bend_radius
    if radius is None:
        A = sheet.put("A", A_ON_SHARP_BEND, one, BEND_FACTOR, Origin.DEFAULT)
    else:
        A = table_factor(
            sheet, "A", A_ON_SHARP_BEND if radius < SHARP_BEND_RADIUS else A_ELSEWHERE, BEND_FACTOR, "1.11"
        )
    exponent = site.readings.stone_exponent or 1.0
    required = sheet.apply(stone_size, velocity, A, exponent, GRAVITY, gamma, WATER, slope)
    if riprap.stone is None:
        rounded_up = math.ceil(required * 20) / 20  # to 0.05 m
        return STONE.not_checked(NO_STONE(size=m.of(required)), sheet, fix=f"riprap.stone_m = {rounded_up}")

    check = STONE.at_least(riprap.stone, required, m, sheet)
    away_from_bends = stone_size(velocity, A_ELSEWHERE, exponent, GRAVITY, gamma, WATER, slope)
    if radius is None and away_from_bends <= riprap.stone < required:
        return check.with_status(Status.REVIEW, NO_BEND, "river.bend_radius_m = 1000")
    return check


def _check_stone_share(riprap: Riprap) -> Check:
    if riprap.share is None:
        return STONE_SHARE.not_checked(NO_SHARE, fix="riprap.share_percent = 50")
    return STONE_SHARE.at_least(riprap.share, LEAST_STONE_SHARE, percent)
