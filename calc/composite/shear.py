"""Transverse shear. The guide leaves it to SP 16 8.2, so the I takes all of it and the concrete none."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from calc.composite.documents import assumption
from calc.composite.section import Cut, Materials, as_cut
from calc.core import Check, Clause, Origin, Rule, Sheet, Status, Text, formula, reason, worst
from calc.core.units import Area, Force, MPa, Stress, kN, mm2, one
from calc.sp16 import SP16
from calc.sp63.design import Load

_CLAUSE = Clause(SP16, "8.2.3")
WEB_LIMIT, FLANGE_LIMIT, NO_EFFECT = 0.9, 0.5, 0.5  # of R_s; below the last, shear does not lessen the moment

SHEAR = (
    Rule("composite.shear_y", _CLAUSE, Text("Shear Qy in the I", "Срез двутавра от Qy")),
    Rule("composite.shear_z", _CLAUSE, Text("Shear Qz in the I", "Срез двутавра от Qz")),
)
WITH_BENDING = Rule(
    "composite.shear_bending",
    _CLAUSE,
    Text("Effect of shear on bending", "Влияние поперечной силы на изгиб"),
    True,
)
SHEAR_FORCE = Text("Shear force", "Поперечная сила")
SHEAR_AREA = Text("Area of the web, or of the flanges, along the force", "Площадь стенки или полок вдоль силы")
BENDING = Text("Utilisation in bending", "Коэффициент использования при изгибе")
SHARE = Text("Share of the shear strength that may be used", "Допустимая доля сопротивления стали сдвигу")
LOW_SHEAR = assumption(
    "The shear stress is at most 0.5·Rs, so the bending strength is not reduced.",
    "Касательные напряжения не превышают 0,5·Rs, поэтому прочность на изгиб не снижается.",
)
NOT_AN_I = reason(
    "composite_shear_section",
    "The steel is not a whole I at this section, so its shear is not checked",
    "В этом сечении стальная часть — не целый двутавр, поэтому срез не проверен",
)
STEEL_ALONE = assumption(
    "The I takes the whole shear; the concrete and the stirrups are not counted.",
    "Вся поперечная сила передана на двутавр; бетон и хомуты не учтены.",
)


@formula(_CLAUSE, Text("Mean shear stress", "Среднее касательное напряжение"))
def tau(Q: Force, A_w: Area) -> Stress:
    return Q / A_w


@formula(_CLAUSE, Text("Greatest mean shear stress", "Предельное среднее касательное напряжение"))
def tau_ult(k: float, R_y: Stress) -> Stress:
    return k * 0.58 * R_y


@formula(_CLAUSE, Text("Share of the bending strength that is left", "Коэффициент снижения прочности на изгиб"))
def beta(alpha_f: float, tau: Stress, R_y: Stress) -> float:
    return 1 - 0.2 / (alpha_f + 0.25) * (tau / (0.58 * R_y)) ** 4


@dataclass(frozen=True, slots=True)
class Shear:
    """The size of a shear force along y (`axis` 0) or z (1). `bending` is its load's utilisation, if that is known."""

    load: Load
    axis: int
    Q: float
    bending: float | None


@dataclass(frozen=True, slots=True)
class ShearLimits:
    """The job's own factors in place of the recalled ones: on Rs in the web and in the flanges, and on bending."""

    web: float | None = None
    flanges: float | None = None
    bending: float | None = None


def check_shear(materials: Materials, shears: Sequence[Shear], encased: bool, given: ShearLimits) -> list[Check]:
    """With concrete round the I, or below its shear strength, a recalled limit that is broken is only a doubt."""
    checks, high = [], []
    for axis, rule in enumerate(SHEAR):
        cases = [(shear, as_cut(station)) for shear in shears if shear.axis == axis for station in shear.load.stations]
        sound = [(shear, cut, area) for shear, cut in cases if (area := _area(cut, axis))]
        found = [rule.not_checked(NOT_AN_I, where=s.load.where(cut.place)) for s, cut in cases if not cut.shapes.i][:1]
        if sound:
            found.append(_check(rule, materials, *max(sound, key=lambda case: case[0].Q / case[2]), encased, given))
        checks += [worst(found)] if found else []
        high += [case for case in sound if case[0].Q / case[2] > tau_ult(NO_EFFECT, materials.R_y) and case[0].bending]
    if high:
        return [*checks, worst(_with_bending(materials, *case, given.bending) for case in high)]
    if checks and all(check.status is Status.PASS for check in checks) and all(s.bending is not None for s in shears):
        checks.append(WITH_BENDING.holds(True, NOT_AN_I, Sheet(notes=(LOW_SHEAR,))))
    return checks


def _area(cut: Cut, axis: int) -> float:
    i = cut.shapes.i
    return 0.0 if i is None else i.clear * i.web if i.axis == axis else sum(i.flange_areas)


def _stress(materials: Materials, shear: Shear, area: float) -> tuple[Sheet, float]:
    sheet = Sheet(notes=(STEEL_ALONE, *materials.steel.notes))
    Q = sheet.put("Q", shear.Q, kN, SHEAR_FORCE, Origin.FORCES)
    return sheet, sheet.apply(tau, Q, sheet.put("A_w", area, mm2, SHEAR_AREA, Origin.MODEL))


def _check(
    rule: Rule, materials: Materials, shear: Shear, cut: Cut, area: float, encased: bool, given: ShearLimits
) -> Check:
    sheet, stress = _stress(materials, shear, area)
    i = cut.shapes.i
    assert i is not None
    in_web = i.axis == shear.axis
    own, recalled = (given.web, WEB_LIMIT) if in_web else (given.flanges, FLANGE_LIMIT)
    factor = sheet.put("k", own or recalled, one, SHARE, Origin.JOB if own else Origin.DEFAULT, _CLAUSE)
    limit = sheet.apply(tau_ult, factor, materials.R_y)
    yields = not encased and stress > tau_ult(i.depth / i.clear if in_web else 1.0, materials.R_y)
    return replace(rule, unconfirmed=not (yields or own)).at_most(
        stress, limit, MPa, sheet, shear.load.where(cut.place)
    )


def _with_bending(materials: Materials, shear: Shear, cut: Cut, area: float, given: float | None) -> Check:
    """The reduction for a steel beam is applied to the whole composite section."""
    sheet, stress = _stress(materials, shear, area)
    assert cut.shapes.i is not None and shear.bending is not None
    if given:
        left = sheet.put("beta", given, one, beta.title, Origin.JOB)
    else:
        alpha_f = min(cut.shapes.i.flange_areas) / area
        left = sheet.apply(beta, alpha_f, min(stress, tau_ult(1.0, materials.R_y)), materials.R_y)
    usage = sheet.put("u", shear.bending, one, BENDING, Origin.SOLVER)
    return replace(WITH_BENDING, unconfirmed=not given).at_most(usage, left, one, sheet, shear.load.where(cut.place))
