"""Transverse shear. The guide leaves it to SP 16 8.2, so the I takes all of it and the concrete none.

A force along the web is spread over the web, and one across it over both flanges. In each direction the greatest mean
stress is checked. Where a stress is above half the shear strength, the bending strength is reduced as well.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from calc.composite.documents import assumption
from calc.composite.section import Materials, Shapes, as_cut
from calc.core import Check, Clause, Origin, Rule, Sheet, Status, Text, formula, reason, worst
from calc.core.units import Area, Force, MPa, Stress, kN, mm2, one
from calc.sp16 import SP16
from calc.sp63.design import Load
from geometry.members.i_section import ISection, web_left
from geometry.tolerances import NO_AREA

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
    unconfirmed=True,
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
    """The size of a shear force along y (`axis` 0) or z (1).

    `bending` is its load's utilisation, if that is known, and `number` that load's place among the member's.
    """

    load: Load
    axis: int
    Q: float
    bending: float | None
    number: int = 0


@dataclass(frozen=True, slots=True)
class ShearLimits:
    """The job's own factors in place of the recalled ones: on Rs in the web and in the flanges, and on bending."""

    web: float | None = None
    flanges: float | None = None
    bending: float | None = None


@dataclass(frozen=True, slots=True)
class _OnSteel:
    """A shear force on the steel of one section.

    `area` takes it. `gross` is that with the web's run through the flanges, and `flange` the lesser flange's area.
    """

    shear: Shear
    where: Text
    in_web: bool
    area: float
    gross: float
    flange: float

    @property
    def stress(self) -> float:
        return tau(self.shear.Q, self.area)


def check_shear(
    materials: Materials, shears: Sequence[Shear], encased: bool, given: ShearLimits, whole: ISection | None = None
) -> list[Check]:
    """With concrete round the I, or below its shear strength, a recalled limit that is broken is only a doubt.

    At a cope or an opening, the force goes to what is left of the `whole` I.
    """
    checks: list[Check] = []
    with_bending: list[Check] = []
    harmless = tau_ult(NO_EFFECT, materials.R_y)
    for axis, rule in enumerate(SHEAR):
        cases, not_an_i = _on_steel([shear for shear in shears if shear.axis == axis], whole)
        found = []
        if not_an_i:
            found.append(rule.not_checked(NOT_AN_I, where=not_an_i[0]))
        if cases:
            found.append(_check_stress(rule, materials, max(cases, key=lambda case: case.stress), encased, given))
        if found:
            checks.append(worst(found))
        for case in cases:
            if case.shear.bending and case.stress > harmless:
                with_bending.append(_check_bending(materials, case, case.shear.bending, given.bending))

    if with_bending:
        return [*checks, worst(with_bending)]
    all_pass = all(check.status is Status.PASS for check in checks)
    if checks and all_pass and all(shear.bending is not None for shear in shears):
        checks.append(WITH_BENDING.holds(True, NOT_AN_I, Sheet(notes=(LOW_SHEAR,))))
    return checks


def _on_steel(shears: Sequence[Shear], whole: ISection | None) -> tuple[list[_OnSteel], list[Text]]:
    """Each force on each section that it meets, and the places where no steel lies along it."""
    cases, not_an_i = [], []
    known: dict[Shapes, tuple[bool, float, float, float] | None] = {}
    for shear in shears:
        for station in shear.load.stations:
            shapes, where = as_cut(station).shapes, shear.load.where(station.place)
            if shapes not in known:
                known[shapes] = _areas(shapes, shear.axis, whole)
            if areas := known[shapes]:
                cases.append(_OnSteel(shear, where, *areas))
            else:
                not_an_i.append(where)
    return cases, not_an_i


def _areas(shapes: Shapes, axis: int, whole: ISection | None) -> tuple[bool, float, float, float] | None:
    """The last four fields of `_OnSteel`."""
    if i := shapes.i:
        web, gross, flanges = i.clear * i.web, i.depth * i.web, sum(i.flange_areas)
    elif i := whole:
        clear, depth, _ = web_left(shapes.steel, i)
        web, gross = clear * i.web, depth * i.web
        flanges = min(shapes.steel.area - web, sum(i.flange_areas))
    else:
        return None
    lesser_flange = max(flanges - max(i.flange_areas), 0.0)
    if i.axis == axis:
        return (True, web, gross, lesser_flange) if web > NO_AREA else None
    return (False, flanges, flanges, lesser_flange) if flanges > NO_AREA else None


def _explain_stress(materials: Materials, case: _OnSteel) -> tuple[Sheet, float]:
    sheet = Sheet(notes=(STEEL_ALONE, *materials.steel.notes))
    Q = sheet.put("Q", case.shear.Q, kN, SHEAR_FORCE, Origin.FORCES)
    A_w = sheet.put("A_w", case.area, mm2, SHEAR_AREA, Origin.MODEL)
    return sheet, sheet.apply(tau, Q, A_w)


def _check_stress(rule: Rule, materials: Materials, case: _OnSteel, encased: bool, given: ShearLimits) -> Check:
    sheet, stress = _explain_stress(materials, case)
    if case.in_web:
        from_job, recalled = given.web, WEB_LIMIT
    else:
        from_job, recalled = given.flanges, FLANGE_LIMIT
    factor = sheet.put("k", from_job or recalled, one, SHARE, Origin.JOB if from_job else Origin.DEFAULT, _CLAUSE)
    limit = sheet.apply(tau_ult, factor, materials.R_y)
    yields = not encased and stress > tau_ult(case.gross / case.area, materials.R_y)
    return replace(rule, unconfirmed=not (yields or from_job)).at_most(stress, limit, MPa, sheet, case.where)


def _check_bending(materials: Materials, case: _OnSteel, bending: float, given: float | None) -> Check:
    """The reduction for a steel beam is applied to the whole composite section."""
    sheet, stress = _explain_stress(materials, case)
    if given:
        left = sheet.put("beta", given, one, beta.title, Origin.JOB)
    else:
        alpha_f = case.flange / case.area
        left = sheet.apply(beta, alpha_f, min(stress, tau_ult(1.0, materials.R_y)), materials.R_y)
    usage = sheet.put("u", bending, one, BENDING, Origin.SOLVER)
    return replace(WITH_BENDING, unconfirmed=not given).at_most(usage, left, one, sheet, case.where)
