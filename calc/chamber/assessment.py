"""A chamber's verdicts: one calculation for each wall and the roof, and one for the chamber as a whole.

A panel has its strength checks, the rules of section 4 on itself, and the rules on the chamber's form, without which
the formulas do not hold. A side wall of a two-vent chamber also needs its corner held by the tie beam. The whole takes
the worst stage of the panels and the tie beam, the worst status of the panels, and the rules on the site.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from calc.chamber import document as doc
from calc.chamber import report
from calc.chamber.advice import advise
from calc.chamber.conclusion import conclusion
from calc.chamber.document import clause
from calc.chamber.drawings import charge_overlays, panel_overlays, plan_drawing
from calc.chamber.inputs import FAILS, Chamber, Stage
from calc.chamber.part_requirements import ANCHORAGE, LAPS, chamber_frost_check, panel_checks, tie_checks
from calc.chamber.rating import Rater, Rating
from calc.chamber.requirements import FORM, form_checks, rule, site_checks
from calc.chamber.strength import CROSS_CHECK, IMPULSE, SHEAR, STAGE_ORDER, Strength, is_worse, stage_text
from calc.chamber.tie import TieResponse, displacement, tie_response
from calc.core import Calculation, CannotCheck, Check, Note, NoteKind, Origin, Rule, Sheet, Status, Text, reason
from calc.core.figure import Overlay
from calc.core.units import m2, mm
from geometry.chamber.room import Face
from geometry.solids.frame import Frame

TIE = Rule("chamber.tie", clause("(48)"), Text("Displacement of the tie beam", "Перемещение ригеля"))
TIE_PRESENT = rule("tie_present", "4.1.2", "Tie beam between the side walls", "Ригель между боковыми стенами")
CORNER = rule("corner", "7.2.4", "Restraint of the free corner by the tie beam", "Закрепление свободного угла ригелем")
STAGE = Rule("chamber.stage", clause("6.1, 11"), Text("Stage of the chamber", "Предельная стадия кабины"))
PANELS = Rule("chamber.panels", clause("11"), Text("Walls and roof", "Стены и покрытие кабины"))

TIE_NOT_GIVEN = reason(
    "chamber_tie_not_given", "Tie beam not checked: its section is not given", "Ригель не проверен: не задано сечение"
)
NO_TIE = reason(
    "chamber_no_tie",
    "No tie beam joins the free corners of the side walls, which figures 5-7 assume to be held",
    "Свободные углы боковых стен не соединены ригелем, а схемы на рисунках 5-7 считают их закреплёнными",
)
TIE_LOOSE = reason(
    "chamber_tie_loose",
    "The tie beam keeps no stage or its bars are not anchored, and figures 5-7 assume that it holds the corner",
    "Ригель не обеспечивает ни одной стадии или его арматура не заанкерена, а по рисункам 5-7 он закрепляет угол стены",
)
NO_SIDE_LOAD = reason(
    "chamber_no_side_load", "The impulse on a side wall is not known", "Импульс на боковую стену не определён"
)
STAGE_MISSED = reason(
    "chamber_stage_missed",
    "Stage {required} is required, but for the {part} the result is: {found}",
    "Требуется стадия {required}, но {part} даёт результат: {found}",
)
STAGE_UNKNOWN = reason(
    "chamber_stage_unknown", "The {part} has no stage: {cause}", "Стадия не определена, {part}: {cause}"
)
PANELS_OPEN = reason("chamber_panels_open", "See the verdicts of: {panels}", "См. результаты проверки: {panels}")
WITHOUT_TIE = Note(
    NoteKind.INFO,
    Text(
        "The stage and the rated load are those of the walls alone: the tie beam is not checked.",
        "Стадия и допустимая загрузка определены только по стенам: ригель не проверен.",
    ),
)
RATED_ALONE = Note(
    NoteKind.INFO,
    Text(
        "The rated load follows from the impulse, shear and tie checks alone, with all the charges scaled together. "
        "It holds only once every other check is met.",
        "Допустимая загрузка найдена только по импульсу, поперечной силе и ригелю при пропорциональном изменении всех "
        "зарядов. Она действительна, только если выполнены все остальные проверки.",
    ),
)
WIDER_TIE = Text(
    "Stage {stage} would hold with a tie beam of {area}.", "Стадия {stage} обеспечена при сечении ригеля {area}."
)
TIE_STAGE = Text("Stage of the tie beam", "Стадия по ригелю")
TIE_FIX = "[[chamber]]\ntie = { b_mm = 600, h_mm = 600 }"


@dataclass(frozen=True)
class Assessment:
    """`whole` holds the chamber's stage and rated load, the tie beam, and the rules of section 4 on no one panel."""

    chamber: Chamber
    panels: Mapping[Face, Calculation]
    whole: Calculation
    strengths: Mapping[Face, Strength]

    def overlays(self, face: Face | None, room: Frame) -> tuple[Overlay, ...]:
        """Those of a panel, or with None of the whole, where `room` places the room in the model."""
        return tuple(panel_overlays(self.strengths[face], room) if face else charge_overlays(self.chamber, room))


@dataclass(frozen=True)
class _TieResult:
    """`corner` is what the tie beam means for each side wall."""

    checks: tuple[Check, ...] = ()
    response: TieResponse | None = None
    stage: str | None = None
    corner: tuple[Check, ...] = ()


def check_chamber(chamber: Chamber) -> Assessment:
    """Checks a protective chamber to GOST R 56297-2014.

    Args:
        chamber: its sizes, vents, charges, panels and required stage, in SI.

    Returns:
        A calculation for each wall and the roof, and one for the whole. What lacks data, or lies outside the range
        of a formula, is `not_checked` there; nothing is raised.
    """
    strengths = {face: Strength.of(chamber, face) for face in chamber.room.panels}
    form, rater = list(form_checks(chamber)), Rater(chamber)
    tie = _tie(chamber, strengths) if chamber.two_vents else _TieResult()
    ratings = _ratings(rater, list(strengths.values()), tie.response)
    panels = {}
    for face, strength in strengths.items():
        corner = tie.corner if face in doc.SIDES else ()
        panels[face] = _panel(strength, [*corner, *form], rater, ratings)
    whole = _whole(chamber, strengths, panels, form, tie, ratings)
    return Assessment(chamber=chamber, panels=panels, whole=whole, strengths=strengths)


def _ratings(
    rater: Rater, strengths: Sequence[Strength], tie: TieResponse | None = None
) -> tuple[report.Ratings, report.Ratings]:
    """By the print, and by the print and the cross-check together."""

    def rate(stage: Stage, cross_checked: bool) -> Rating:
        allowed = {}
        for strength in strengths:
            limit = strength.greatest_impulse(stage, cross_checked)
            if limit is None:
                return Rating()
            if tie and strength.face in doc.SIDES:
                limit = min(limit, tie.limit(stage))
            allowed[strength.face] = limit
        return rater.rate(allowed)

    printed = {stage: rate(stage, cross_checked=False) for stage in Stage}
    return printed, {stage: rate(stage, cross_checked=True) for stage in Stage}


def _capped(own: report.Ratings, limit: report.Ratings) -> report.Ratings:
    """No mass is less than any."""
    return {stage: min(limit[stage], own[stage], key=lambda each: each.mass or 0.0) for stage in Stage}


def _panel(
    strength: Strength, shared: list[Check], rater: Rater, of_chamber: tuple[report.Ratings, report.Ratings]
) -> Calculation:
    """`shared` are the checks of the chamber that bear on this panel too. Its rated load is at most the chamber's."""
    chamber, face = strength.chamber, strength.face
    checks, advice = list(strength.checks()), None
    if strength.load and strength.printed and not strength.keeps_both_ways:
        advice = advise(strength)
        for index, check in enumerate(checks):
            if check.id in (IMPULSE.id, SHEAR.id, CROSS_CHECK.id) and check.status is not Status.PASS:
                checks[index] = replace(check, advice=advice.text)
    alone = _ratings(rater, [strength])
    ratings = [_capped(own, limit) for own, limit in zip(alone, of_chamber, strict=True)]
    return Calculation(
        (*checks, *panel_checks(chamber, face), *shared),
        (*report.panel_values(strength, advice), *report.rating_values(*ratings), *report.alone_values(*alone)),
        report.panel_inputs(chamber, face),
        (*strength.panel.notes, RATED_ALONE),
        lambda: list(report.panel_figures(strength, *ratings)),
        kind="panel",
        notation=doc.NOTATION,
    )


def _whole(
    chamber: Chamber,
    strengths: Mapping[Face, Strength],
    panels: Mapping[Face, Calculation],
    form: list[Check],
    tie: _TieResult,
    ratings: tuple[report.Ratings, report.Ratings],
) -> Calculation:
    stages = {doc.FACE_NAMES[face]: each.stage(each.printed) for face, each in strengths.items()}
    if tie.stage:
        stages[doc.TIE_NAME] = tie.stage
    stage = _worst_stage(stages.values())
    virtual = _worst_stage([stage, *(each.stage(each.virtual) for each in strengths.values())])
    values = [
        *report.headline_values(None, stage),
        report.stage_value("cross_check_stage", virtual, report.FOUND_VIRTUAL),
    ]
    if chamber.two_vents:
        values.append(report.stage_value("tie_stage", tie.stage, TIE_STAGE))
    values += [*report.rating_values(*ratings), *report.size_values(chamber)]

    # What the panels have reported already is marked as a repeat, and raises no second topic.
    utilisations = [check.utilisation for check in _on_panels(panels, IMPULSE.id, SHEAR.id) if check.utilisation]
    frost = chamber_frost_check(chamber)
    frost_fails_a_panel = any(check.status is Status.FAIL for check in _on_panels(panels, frost.id))
    checks = (
        replace(_stage_check(chamber, strengths, stages), utilisation=max(utilisations, default=None), repeats=True),
        replace(_panels_met(panels), repeats=True),
        *tie.checks,
        FORM.holds(True, FORM.title),  # a `Chamber` is one that has the form
        *(replace(check, repeats=True) for check in form),
        replace(frost, repeats=frost_fails_a_panel),
        *site_checks(chamber),
    )
    return Calculation(
        checks,
        tuple(values),
        tuple(report.chamber_inputs(chamber).steps),
        (RATED_ALONE, WITHOUT_TIE) if chamber.two_vents and not tie.response else (RATED_ALONE,),
        lambda: [plan_drawing(chamber), report.panel_table(strengths), report.rating_table(chamber, *ratings)],
        conclusion=conclusion(chamber, stage, *ratings),
        notation=doc.NOTATION,
    )


def _on_panels(panels: Mapping[Face, Calculation], *ids: str) -> Iterator[Check]:
    for calculation in panels.values():
        yield from (check for check in calculation.checks if check.id in ids)


def _worst_stage(stages: Iterable[str | None]) -> str | None:
    return max(stages, key=STAGE_ORDER.index)


def _stage_check(chamber: Chamber, strengths: Mapping[Face, Strength], stages: Mapping[Text, str | None]) -> Check:
    """A part that misses the required stage outranks one that has none."""
    known = [(part, stage) for part, stage in stages.items() if stage]
    part, found = max(known, key=lambda each: STAGE_ORDER.index(each[1]), default=(None, chamber.stage))
    missed = STAGE_MISSED(required=chamber.stage.value, part=part, found=stage_text(found))
    if is_worse(found, than=chamber.stage):
        return STAGE.fail(missed)
    for face, each in strengths.items():
        if each.gaps:
            why = STAGE_UNKNOWN(part=doc.FACE_NAMES[face], cause=each.gaps[0].reason)
            return STAGE.not_checked(why, fix=each.gaps[0].fix)
    return STAGE.holds(True, missed)


def _panels_met(panels: Mapping[Face, Calculation]) -> Check:
    """The chamber is no better than its worst panel."""
    status = min((calculation.status for calculation in panels.values()), key=lambda each: each.rank)
    why = PANELS_OPEN(panels=tuple(doc.FACE_NAMES[face] for face, each in panels.items() if each.status is status))
    utilisation = max((each.utilisation for each in panels.values() if each.utilisation), default=None)
    check = replace(PANELS.holds(status is Status.PASS, why), utilisation=utilisation)
    return check if status is Status.PASS else check.with_status(status, why)


def _tie(chamber: Chamber, strengths: Mapping[Face, Strength]) -> _TieResult:
    """The tie beam under the greater impulse of the two side walls, and whether it holds their free corners."""
    modelled = chamber.origin is Origin.MODEL
    if chamber.tie is None and modelled:
        return _TieResult(checks=(TIE_PRESENT.fail(NO_TIE),), corner=(CORNER.not_checked(NO_TIE),))
    if chamber.tie is None:
        return _TieResult(
            checks=(TIE.not_checked(TIE_NOT_GIVEN, fix=TIE_FIX),),
            corner=(CORNER.not_checked(TIE_NOT_GIVEN, fix=TIE_FIX),),
        )
    rules = (TIE_PRESENT.holds(True, NO_TIE), *tie_checks(chamber, chamber.tie))
    sheet = Sheet()
    try:
        response = tie_response(chamber, chamber.tie, sheet)
    except CannotCheck as gap:
        unchecked = TIE.not_checked(gap.reason, sheet, fix=gap.fix)
        return _TieResult(checks=(unchecked, *rules), corner=(CORNER.not_checked(gap.reason, fix=gap.fix),))
    left, right = (strengths[face].load for face in doc.SIDES)
    if left and right:
        i = max(left.i, right.i)
        check, stage = _displacement(chamber.stage, response, i, sheet), response.stage(i)
    else:
        check, stage = TIE.not_checked(NO_SIDE_LOAD, sheet), None
    unanchored = any(each.id in (ANCHORAGE.id, LAPS.id) and each.status is not Status.PASS for each in rules)
    loose = stage == FAILS or (unanchored and modelled)
    corner = CORNER.not_checked(TIE_LOOSE) if loose else CORNER.holds(True, TIE_LOOSE)
    return _TieResult(checks=(check, *rules), response=response, stage=stage, corner=(corner,))


def _displacement(stage: Stage, tie: TieResponse, i: float, sheet: Sheet) -> Check:
    """The displacement is inverse to the section, so the section that would do follows at once, to 0.001 m²."""
    moved, allowed = sheet.apply(displacement, i, tie.F, tie.M, tie.omega), tie.allowed[stage]
    check = TIE.at_most(moved, allowed, mm, sheet, stage_text(stage.value))
    if moved <= allowed:
        return check
    area = math.ceil(tie.F_p * moved / allowed * 1000) / 1000
    return replace(check, advice=WIDER_TIE(stage=stage.value, area=m2.of(area)))
