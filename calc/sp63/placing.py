"""Where bars may lie (10.3.1-10.3.5, 10.3.25-10.3.33): cover, clear gaps, laps and bends, as measured."""

from __future__ import annotations

from dataclasses import replace

from calc.core import Check, Clause, Note, NoteKind, Origin, Rule, Sheet, Text, formula, reason
from calc.core.maths import maximum
from calc.core.units import Size, count, mm
from calc.sp63.anchorage import l_l_min
from calc.sp63.detailing import LIMIT, MEASURED, Exposure
from calc.sp63.materials import SP63
from geometry.tolerances import ROUND_OFF_DECIMALS, SIZE_DECIMALS

TABLE_10_1 = {Exposure.DRY: 20 * mm, Exposure.HUMID: 25 * mm, Exposure.OUTDOORS: 30 * mm, Exposure.SOIL: 40 * mm}
COVER_RELIEF = 5 * mm  # for precast members, and for stirrups
END_COVER = 10 * mm
NO_BLINDING = 70 * mm  # under the bottom bars of a footing that is cast on the soil
THICKEST_LAPPED = 40 * mm
GAP_BOTTOM, GAP_TOP, GAP_VERTICAL = 25 * mm, 30 * mm, 50 * mm


def _rule(name: str, clause: str, en: str, ru: str, unconfirmed: bool = False) -> Rule:
    return Rule(f"rc.{name}", Clause(SP63, clause), Text(en, ru), unconfirmed, detailing=True)


INSIDE = _rule("bars_inside", "10.3.1", "Bars lie inside the concrete", "Стержни расположены в бетоне")
COVER = _rule("cover", "10.3.2", "Cover against bar size", "Защитный слой по диаметру стержня")
COVER_EXPOSURE = _rule("cover_exposure", "10.3.2", "Cover for the exposure", "Защитный слой по условиям среды")
CLEAR_GAP = _rule("clear_gap", "10.3.5", "Clear gap between bars", "Расстояние в свету между стержнями")
LAP = _rule("lap", "10.3.30", "Least lap length", "Минимальная длина нахлёстки")
COVER_END = _rule(
    "cover_end", "10.3.2", "Cover to cut ends of bars", "Защитный слой у торцов стержней", unconfirmed=True
)
COVER_SOIL = _rule("cover_underside", "10.3.2", "Cover under a footing", "Защитный слой у подошвы фундамента")
LAP_SIZE = _rule("lap_diameter", "10.3.30", "Greatest size of lapped bars", "Наибольший диаметр стержней внахлёстку")
MANDREL = _rule("mandrel", "10.3.33", "Least mandrel of a bend", "Минимальный диаметр оправки")
HOOKS = _rule("plain_bar_hooks", "10.3.25", "Hooks on plain bars in tension", "Крюки на растянутых гладких стержнях")

STRAIGHT_PLAIN = reason(
    "rc_plain_bars_straight",
    "{count} plain bar(s) in tension end with no hook or loop, so the anchorage rule does not cover them. They need "
    "hooks, welded cross bars or anchors",
    "Растянутых гладких стержней без крюка или петли на конце: {count}; правило анкеровки на них не распространяется. "
    "Нужны крюки, приваренные поперечные стержни или анкеры",
)
IF_NO_BLINDING = reason(
    "rc_blinding_unknown",
    "{broken}, if the footing is cast with no blinding. The model shows none",
    "{broken}, если фундамент бетонируют без подготовки. В модели её нет",
)
IF_BENT_AS_DRAWN = reason(
    "rc_bends_as_drawn",
    "{broken}, if the bars are bent as they are drawn. The radius may be the modelling program's default",
    "{broken}, если стержни гнут так, как они смоделированы. Радиус мог быть принят программой по умолчанию",
)
BENDS_BY_SCHEDULE = reason(
    "rc_bends_by_schedule",
    "By the job, the bars are not bent to the radii drawn",
    "По заданию радиусы загиба в модели условные",
)
AT_A_CUT_END = reason(
    "rc_cut_end_cover",
    "Concrete beyond the cut end of a bar: {broken}",
    "Слой бетона за торцом стержня: {broken}",
)
IF_IN_SOIL = reason(
    "rc_exposure_unknown",
    "{broken}, if the member is in soil. The job gives no exposure",
    "{broken}, если элемент находится в грунте. Условия эксплуатации не заданы",
)
OVERDRAWN = reason(
    "rc_cover_overdrawn",
    "{broken}, but only because the bar is drawn {drawn} thick",
    "{broken}, но только потому, что стержень смоделирован диаметром {drawn}",
)
BUNDLE = reason(
    "rc_bundle",
    "Bars touch all along. As a bundle they count as one bar of {size} for the clear gap and for anchorage, a rule "
    "that has not been confirmed against the text of the code",
    "Стержни соприкасаются по всей длине. Как пучок они считаются одним стержнем диаметром {size} при проверке "
    "расстояния в свету и анкеровки; это правило не сверено с текстом норм",
)
LAP_IF_STRETCHED = reason(
    "rc_lap_factor_open",
    "{broken}. It is long enough at the least lap factor that may apply, {factor}",
    "{broken}. При наименьшем возможном коэффициенте нахлёстки ({factor}) длина достаточна",
)
LAP_IF_MEANT = reason(
    "rc_lap_apart",
    "{broken}, if these bars are meant to lap: they lie more than four diameters apart",
    "{broken}, если это стык внахлёстку: расстояние между стержнями больше четырёх диаметров",
)
STIRRUP_RELIEF = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "Stirrups are allowed 5 mm less than table 10.1, which has not been confirmed against the text of the code.",
        "Для хомутов принято на 5 мм меньше, чем по таблице 10.1; это не сверено с текстом норм.",
    ),
)

LAPS_FOUND = Text("Laps found", "Найдено стыков внахлёстку")


@formula(COVER.clause, Text("Least cover", "Минимальный защитный слой"))
def c_min(d_s: Size) -> Size:
    return maximum(d_s, 10 * mm)


@formula(CLEAR_GAP.clause, Text("Least clear gap", "Минимальное расстояние в свету"))
def a_min(d_s: Size, a_0: Size) -> Size:
    return maximum(d_s, a_0)


def _at_least(rule: Rule, sheet: Sheet, symbol: str, size: float, least: float, where: Text) -> Check:
    """A model is measured to 0.1 mm, so that a size drawn at its limit is not failed by the file's rounding."""
    measured = sheet.put(symbol, round(size, SIZE_DECIMALS) + 0.0, mm, MEASURED, Origin.MODEL)
    return rule.at_least(measured, round(least, ROUND_OFF_DECIMALS), mm, sheet, where)


def check_cover(cover: float, diameter: float, where: Text) -> Check:
    sheet = Sheet()
    return _at_least(COVER, sheet, "c", cover, sheet.apply(c_min, diameter), where)


def exposure_cover(exposure: Exposure, precast: bool, stirrup: bool, given: float | None) -> float:
    """The least cover of table 10.1. The job's own value holds for every bar."""
    if given is not None:
        return given
    if precast or stirrup:
        return TABLE_10_1[exposure] - COVER_RELIEF
    return TABLE_10_1[exposure]


def check_exposure_cover(cover: float, least: float, given: float | None, where: Text) -> Check:
    """`least` comes from `exposure_cover`."""
    sheet = Sheet()
    if given is None:
        sheet.put("c_min", least, mm, LIMIT, Origin.TABLE, COVER_EXPOSURE.clause)
    else:
        sheet.put("c_min", least, mm, LIMIT, Origin.JOB)
    return _at_least(COVER_EXPOSURE, sheet, "c", cover, least, where)


def _end_limit(least: float, given: bool) -> tuple[Rule, Sheet]:
    """A limit from the job is the engineer's own, so breaking it is a failure."""
    sheet = Sheet()
    sheet.put("c_min", least, mm, LIMIT, Origin.JOB if given else Origin.DEFAULT)
    return replace(COVER_END, unconfirmed=not given), sheet


def check_end_cover(cover: float, least: float, given: bool, where: Text) -> Check:
    rule, sheet = _end_limit(least, given)
    return _at_least(rule, sheet, "c", cover, least, where)


def ends_covered(least: float, given: bool) -> Check:
    rule, sheet = _end_limit(least, given)
    return rule.holds(True, LIMIT, sheet)


def check_soil_cover(cover: float, where: Text) -> Check:
    sheet = Sheet()
    sheet.put("c_min", NO_BLINDING, mm, LIMIT, Origin.TABLE, COVER_SOIL.clause)
    return _at_least(COVER_SOIL, sheet, "c", cover, NO_BLINDING, where)


def on_blinding() -> Check:
    """On blinding the underside needs no more cover than the other faces."""
    return COVER_SOIL.holds(True, LIMIT)


def mandrel_diameters(diameter: float, plain: bool) -> float:
    """The least mandrel, in diameters of the bar."""
    thin, thick = (2.5, 4.0) if plain else (5.0, 8.0)
    return thin if round(diameter, SIZE_DECIMALS) < 20 * mm else thick


@formula(MANDREL.clause, Text("Least mandrel", "Минимальный диаметр оправки"))
def d_m_min(k: float, d_s: Size) -> Size:
    return k * d_s


def check_mandrel(mandrel: float, diameter: float, plain: bool, where: Text) -> Check:
    sheet = Sheet()
    least = sheet.apply(d_m_min, mandrel_diameters(diameter, plain), diameter)
    return _at_least(MANDREL, sheet, "d_m", mandrel, round(least, SIZE_DECIMALS), where)


def check_lapped_size(diameter: float, where: Text) -> Check:
    return LAP_SIZE.at_most(round(diameter, SIZE_DECIMALS), THICKEST_LAPPED, mm, where=where)


def check_gap(gap: float, diameter: float, least: float, where: Text) -> Check:
    """`least` is the gap that the bar's place in the section needs, whatever its size."""
    sheet = Sheet()
    return _at_least(CLEAR_GAP, sheet, "a", gap, sheet.apply(a_min, diameter, least), where)


def check_lap(length: float, factor: float, basic: float, diameter: float, where: Text) -> Check:
    """`factor` is alpha of 10.3.30, and `basic` the basic anchorage length."""
    sheet = Sheet()
    return _at_least(LAP, sheet, "l_l", length, sheet.apply(l_l_min, factor, basic, diameter), where)


def no_laps() -> Check:
    """The rule is met, so that an earlier issue about a short lap can close."""
    sheet = Sheet()
    sheet.put("n", 0, count, LAPS_FOUND, Origin.MODEL)
    return LAP.holds(True, LAPS_FOUND, sheet)
