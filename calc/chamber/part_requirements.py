"""The requirements of section 4 on one panel or beam, and the anchorage that clamping needs (7.2)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from calc.chamber import document as doc
from calc.chamber import materials as material_data
from calc.chamber.capacity import beam_fix, framed_axes
from calc.chamber.document import SteelArea, clause
from calc.chamber.inputs import Anchorage, Bars, Beam, Chamber, Materials, Panel, Tie
from calc.chamber.requirements import exact, rule
from calc.core import CannotCheck, Check, Note, NoteKind, Origin, Rule, Sheet, Status, Text, formula, reason, worst
from calc.core.units import Length, MPa, Size, cm2, mm, one, percent
from calc.sp63.materials import concrete
from geometry.chamber.room import Edge, Face, Outline
from geometry.tolerances import PLACE_DECIMALS, SIZE_DECIMALS

Parts = Sequence[tuple[Text | None, Materials]]

MOST_STEEL = 0.02
MOST_THICKNESS = 0.2
LEAST_CONCRETE, LEAST_FROST = "B15", 100
_WIDEST_BAND = 2  # thicknesses

THICKNESS = rule("thickness", "4.1.4", "Table 1: thickness to shorter side", "Таблица 1: толщина к меньшей стороне")
OPENING_DISTANCE = rule(
    "opening_distance", "4.1.4", "Table 1: opening to adjoining wall", "Таблица 1: от проёма до примыкающей стены"
)
STEEL_RATIO = rule("steel_ratio", "4.1.9", "Greatest share of main steel", "Наибольший процент армирования")
FRAMING = rule("framing", "4.1.2, 4.1.3", "Framing beam on every free edge", "Обвязка по свободному контуру")
BEAM_SIZES = (
    rule("beam_size_x", "4.1.4", "Table 1: size of the framing beam along X", "Таблица 1: размеры обвязки вдоль X"),
    rule("beam_size_y", "4.1.4", "Table 1: size of the framing beam along Y", "Таблица 1: размеры обвязки вдоль Y"),
)
TIE_SIZE = rule("tie_size", "4.1.4", "Table 1: size of the tie beam", "Таблица 1: размеры ригеля")
CONCRETE = rule("concrete_class", "4.2.2", "Compressive class, at least B15", "Класс по прочности на сжатие от B15")
TENSILE = rule("tensile_class", "4.2.2", "Tensile class", "Класс бетона по прочности на растяжение")
FROST = rule("frost_grade", "4.2.2", "Frost grade, at least F100", "Марка по морозостойкости не ниже F100")
REBAR = rule("rebar_class", "4.2.7", "Class of the bars", "Класс арматуры")
ANCHORAGE = rule("anchorage", "7.2", "Anchorage of the bars in the supports", "Анкеровка арматуры в опорах")
LAPS = rule(
    "laps", "7.2", "Continuity or laps of the bars in the span", "Непрерывность или нахлёстка арматуры в пролёте"
)
EVEN_MESH = rule("even_mesh", "7.1", "Spread of the bars over the panel", "Равномерность армирования")

BARE_BAND = reason(
    "chamber_bare_band",
    "A band {width} wide, over twice the thickness, has no bars in one layer; the formulas spread the steel evenly",
    "В одном из слоёв нет стержней в полосе шириной {width}, больше двух толщин; формулы даны для равномерной сетки",
)
NO_BEAM = reason("chamber_no_beam", "No {beam} runs along the whole free edge", "По свободному краю не найдена {beam}")
BEAM_NOT_GIVEN = reason("chamber_beam_not_given", "The job gives no {beam}", "В задании не указана {beam}")
BEAM_NO_BARS = reason(
    "chamber_beam_no_bars",
    "The {beam} has no bars along its whole length on one of its faces, and adds no resistance",
    "У одной из граней нет стержней по всей длине, поэтому не учтена {beam}",
)
BEAM_LOOSE = reason(
    "chamber_beam_loose",
    "The panel's bars stop short of the {beam}, so the two may not act together",
    "Арматура плиты не заведена в обвязку, совместная работа не обеспечена: {beam}",
)
OTHER_REBAR = reason(
    "chamber_rebar_not_allowed",
    "Bars of class {grade} are used; only A240, A400 and A500 are allowed",
    "Применена арматура класса {grade}; допускаются только A240, A400 и A500",
)
NO_FROST = reason("chamber_no_frost_grade", "The frost grade is not known", "Марка по морозостойкости не известна")
ANCHORAGE_UNKNOWN = reason(
    "chamber_anchorage_unknown",
    "The formulas assume clamped edges, and nothing says that the bars are anchored into the supports",
    "Формулы получены для защемлённых краёв, а сведений об анкеровке арматуры в опорах нет",
)
NOTHING_TO_ANCHOR = reason(
    "chamber_nothing_to_anchor", "The model has no bars along the whole span", "В модели нет стержней по всему пролёту"
)
NOT_CLAMPED = reason(
    "chamber_not_clamped",
    "No bar is anchored here, so the edge is not clamped as the formulas assume",
    "Здесь не заанкерен ни один стержень: край не защемлён, формулы неприменимы",
)
UNDEVELOPED = reason(
    "chamber_bars_undeveloped",
    "The bars develop {developed} of the {counted} that the formulas count here; a bar of {diameter} needs {length}",
    "Заделка стержней обеспечивает {developed} из учтённых в расчёте {counted}; стержню {diameter} требуется {length}",
)
BOTH_FACES = Note(
    NoteKind.INFO,
    Text(
        "Each face is compared with 2 %. Both faces together make {ratio}: {where}.",
        "С пределом 2 % сравнивается каждая грань. Обе грани вместе дают {ratio}: {where}.",
    ),
)
TENSILE_READING = Note(
    NoteKind.READING,
    Text(
        "The least tensile class of 4.2.2 is taken as Bt0.8, and compared with Rbt,n of the compressive class. The "
        "job key least_tensile_class sets another.",
        "Наименьший класс бетона по растяжению (4.2.2) принят Bt0,8 и сравнивается с Rbt,n для класса по сжатию. "
        "Другое значение задаёт ключ least_tensile_class.",
    ),
)
LENGTHS_READING = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "The standard gives no anchorage or lap length. Those of SP 63 10.3.24-10.3.30 for the static resistance are "
        "used; they have not been confirmed against the text of the code. The job keys anchorage_diameters and "
        "lap_factor set others.",
        "Длины анкеровки и нахлёстки в стандарте не даны. Приняты длины по СП 63, 10.3.24-10.3.30, для статического "
        "сопротивления; с текстом норм они не сверены. Другие значения задают ключи anchorage_diameters и lap_factor.",
    ),
)
PART = Text("{part}: {detail}", "{part}: {detail}")
OF_TIE = Text("{title} (tie beam)", "{title} (ригель)")
ALONG = Text("bars along {axis}", "стержни вдоль оси {axis}")
NO_OPENINGS = Text("no openings", "проёмов нет")
STATED = Text("stated in the job", "указано в задании")
DIAMETER = Text("Greatest bar diameter at the section", "Наибольший диаметр стержня в сечении")
LENGTH = Text("Length that develops that bar", "Длина заделки, необходимая этому стержню")
COUNTED = Text("Area counted by the formulas", "Площадь, учтённая в расчёте")
DEVELOPED = Text("Area that the embedded lengths develop", "Площадь, обеспеченная заделкой")


@formula(doc.TABLE_1, Text("Thickness to shorter side", "Отношение толщины к меньшей стороне"), symbol="n")
def slenderness(h: Size, l: Length) -> float:
    return h / l


@formula(doc.TABLE_1, Text("Greatest size of a beam", "Наибольший размер обвязки или ригеля"), symbol="h_max")
def greatest_beam(h: Size) -> Size:
    return 2 * h


@formula(doc.TABLE_1, Text("Least distance to an opening", "Наименьшее расстояние до проёма"), symbol="b_min")
def least_distance(h: Size) -> Size:
    return 0.5 * h


@formula(clause("4.1.9"), Text("Share of steel on one face", "Коэффициент армирования одной грани"), symbol="mu")
def steel_ratio(A_s: SteelArea, b: Length, h: Size, a: Size) -> float:
    return A_s / (b * (h - a))


def panel_checks(chamber: Chamber, face: Face) -> Iterator[Check]:
    """The rules on one panel with its framing beams: anchorage, sizes, steel, then materials."""
    panel, outline = chamber.panels[face], chamber.room.outline(face)
    yield from anchorage_checks(panel.anchorage)
    if panel.bare_band is not None:
        why = BARE_BAND(width=mm.of(panel.bare_band))
        yield EVEN_MESH.review(why) if panel.bare_band > _WIDEST_BAND * panel.h else EVEN_MESH.holds(True, why)
    yield _thickness(outline, panel)
    yield _opening_distance(outline, panel)
    if outline.free:
        yield worst(_framing(chamber, face, axis) for axis in framed_axes(outline))
    for axis, beam in _beams(outline, panel).items():
        yield _size(BEAM_SIZES[axis], beam, panel.h, doc.BEAM_NAMES[axis])
    if ratios := steel_ratios(outline, panel):
        for axis, beam in _beams(outline, panel).items():
            ratios += _ratios(beam.bars, beam.b, beam.h, doc.BEAM_NAMES[axis])
        yield _worst_with_all_notes(ratios)
    made_of = _made_of(outline, panel)
    yield from material_checks(chamber, made_of)
    frost = frost_check(made_of)
    if frost.status is not Status.NOT_CHECKED:
        yield frost


def _thickness(outline: Outline, panel: Panel) -> Check:
    sheet = Sheet()
    return THICKNESS.at_most(exact(sheet.apply(slenderness, panel.h, min(outline.size))), MOST_THICKNESS, one, sheet)


def _worst_with_all_notes(checks: Sequence[Check]) -> Check:
    notes = chain.from_iterable(check.notes for check in checks)
    return replace(worst(checks), notes=tuple(dict.fromkeys(notes)))


def _beams(outline: Outline, panel: Panel) -> dict[int, Beam]:
    """The beams that lie on a free edge, by the axis that they run along."""
    return {axis: beam for axis in framed_axes(outline) if (beam := panel.beams[axis])}


def _made_of(outline: Outline, panel: Panel) -> Parts:
    """The panel's materials, and those of each beam that has its own."""
    beams = [(doc.BEAM_NAMES[axis], beam.materials) for axis, beam in _beams(outline, panel).items() if beam.materials]
    return [(None, panel.materials), *beams]


def chamber_frost_check(chamber: Chamber) -> Check:
    """A frost grade that is not known is asked for once, for the chamber: it does not bear on a panel's strength."""
    parts = [(doc.TIE_NAME, chamber.tie.materials)] if chamber.tie and chamber.two_vents else []
    for face in chamber.room.panels:
        for _, made_of in _made_of(chamber.room.outline(face), chamber.panels[face]):
            parts.append((doc.FACE_NAMES[face], made_of))
    return frost_check(parts)


def frost_check(parts: Parts) -> Check:
    unknown = FROST.not_checked(NO_FROST, fix="[[chamber]]\nfrost_grade = 100")
    return worst(FROST.at_least(each.frost, LEAST_FROST, where=name) if each.frost else unknown for name, each in parts)


def tie_checks(chamber: Chamber, tie: Tie) -> Iterator[Check]:
    yield _size(TIE_SIZE, tie, min(chamber.panels[face].h for face in doc.SIDES), doc.TIE_NAME)
    for check in (*anchorage_checks(tie.anchorage), *material_checks(chamber, [(doc.TIE_NAME, tie.materials)])):
        yield replace(check, title=OF_TIE(title=check.title))


def steel_ratios(outline: Outline, panel: Panel) -> list[Check]:
    """Clause 4.1.9 on each layer of the panel's own bars."""
    along_x = _ratios(panel.x, outline.T, panel.h, ALONG(axis="X"))
    return along_x + _ratios(panel.y, outline.W, panel.h, ALONG(axis="Y"))


def _ratios(bars: Bars, b: float, h: float, part: Text) -> list[Check]:
    """A check for each face that has bars, with a note where the two together exceed the limit."""
    faces = ((doc.OUTER, bars.outer), (doc.INNER, bars.inner))
    layers = [(side, layer) for side, layer in faces if layer.most and layer.a < h]
    both = sum(steel_ratio(layer.most, b, h, layer.a) for _, layer in layers)
    checks = []
    for side, layer in layers:
        sheet = Sheet()
        if both > MOST_STEEL:
            sheet.note(doc.filled(BOTH_FACES, ratio=percent.of(both), where=part))
        ratio = exact(sheet.apply(steel_ratio, layer.most, b, h, layer.a))
        checks.append(STEEL_RATIO.at_most(ratio, MOST_STEEL, percent, sheet, PART(part=part, detail=side)))
    return checks


def _size(each: Rule, beam: Beam | Tie, h: float, name: Text) -> Check:
    sheet = Sheet()
    limit = round(sheet.apply(greatest_beam, h), PLACE_DECIMALS)
    return each.at_most(round(max(beam.b, beam.h), PLACE_DECIMALS), limit, mm, sheet, name)


def _framing(chamber: Chamber, face: Face, axis: int) -> Check:
    beam, name = chamber.panels[face].beams[axis], doc.BEAM_NAMES[axis]
    if beam is None and chamber.origin is not Origin.MODEL:
        return FRAMING.not_checked(BEAM_NOT_GIVEN(beam=name), fix=beam_fix(face, axis))
    if beam and not beam.bars.lighter:
        return FRAMING.not_checked(BEAM_NO_BARS(beam=name))
    if beam and not beam.joined:
        return FRAMING.review(BEAM_LOOSE(beam=name))
    return FRAMING.holds(beam is not None, NO_BEAM(beam=name))


def _opening_distance(outline: Outline, panel: Panel) -> Check:
    """Measured to the adjoining walls only: a door stands on the floor."""
    if not panel.openings:
        return OPENING_DISTANCE.holds(True, NO_OPENINGS, where=NO_OPENINGS)
    walls = [edge for edge in outline.clamped if outline.neighbours[edge] not in (Face.FLOOR, Face.ROOF)]
    gaps = []
    for opening in panel.openings:
        x0, y0, x1, y1 = opening.bounds
        to_edge = {Edge.X0: x0, Edge.X1: outline.W - x1, Edge.Y0: y0, Edge.Y1: outline.T - y1}
        gaps += [to_edge[edge] for edge in walls]
    sheet = Sheet()
    least = round(sheet.apply(least_distance, panel.h), SIZE_DECIMALS)
    return OPENING_DISTANCE.at_least(round(min(gaps), SIZE_DECIMALS), least, mm, sheet)


def anchorage_checks(anchorage: Sequence[Anchorage] | bool | None) -> Iterator[Check]:
    if anchorage is True:
        sheet = Sheet()
        sheet.state(ANCHORAGE.title, STATED, Origin.JOB)
        yield ANCHORAGE.holds(True, ANCHORAGE_UNKNOWN, sheet)
    elif anchorage is None or anchorage is False:
        yield ANCHORAGE.not_checked(ANCHORAGE_UNKNOWN, fix="[[chamber]]\nanchored = true")
    elif not anchorage:
        yield ANCHORAGE.not_checked(NOTHING_TO_ANCHOR)
    else:
        if at_supports := [section for section in anchorage if not section.lap]:
            yield _developed(ANCHORAGE, at_supports)
        if in_span := [section for section in anchorage if section.lap]:
            yield _developed(LAPS, in_span)


def _developed(each: Rule, sections: Sequence[Anchorage]) -> Check:
    """The weakest section. The lengths are unconfirmed, so a shortfall is `review`."""
    section = min(sections, key=lambda section: section.developed / section.counted)
    sheet = Sheet(notes=[LENGTHS_READING])
    sheet.put("d_s", section.diameter, mm, DIAMETER, Origin.MODEL)
    sheet.put("l_l" if section.lap else "l_an", section.length, mm, LENGTH, Origin.FORMULA)
    sheet.put("A_s", section.counted, cm2, COUNTED, Origin.MODEL)
    sheet.put("A_s_an", section.developed, cm2, DEVELOPED, Origin.MODEL)
    if section.developed == 0 and not section.lap:
        return each.not_checked(NOT_CLAMPED, sheet, section.where)
    check = each.at_least(exact(section.developed), exact(section.counted), cm2, sheet, section.where)
    if check.status is Status.PASS:
        return check
    why = UNDEVELOPED(
        developed=cm2.of(section.developed),
        counted=cm2.of(section.counted),
        diameter=mm.of(section.diameter),
        length=mm.of(section.length),
    )
    return replace(check.with_status(Status.REVIEW, why), utilisation=None)


def material_checks(chamber: Chamber, parts: Parts) -> Iterator[Check]:
    """One check for each rule: that of the worst part."""
    least_R_bt_n = chamber.readings.least_tensile_class * MPa
    yield worst(replace(_compressive_class(made_of), where=name) for name, made_of in parts)
    yield worst(replace(_tensile_class(made_of, least_R_bt_n), where=name) for name, made_of in parts)
    yield worst(replace(_rebar_class(made_of), where=name) for name, made_of in parts)


def _compressive_class(made_of: Materials) -> Check:
    sheet = Sheet()
    try:
        R_b = material_data.prism_strength(made_of, sheet)
    except CannotCheck as gap:
        return CONCRETE.not_checked(gap.reason, fix=gap.fix)
    return CONCRETE.at_least(R_b, concrete(LEAST_CONCRETE).R_b, MPa, sheet)


def _tensile_class(made_of: Materials, least_R_bt_n: float) -> Check:
    try:
        R_bt_n = concrete(material_data.concrete_class(made_of)).R_bt_n
    except CannotCheck as gap:
        return TENSILE.not_checked(gap.reason, fix=gap.fix)
    return TENSILE.at_least(R_bt_n, least_R_bt_n, MPa, Sheet(notes=[TENSILE_READING]))


def _rebar_class(made_of: Materials) -> Check:
    if not made_of.rebar:
        return REBAR.not_checked(material_data.NO_REBAR_CLASS, fix=material_data.REBAR_FIX)
    others = tuple(name for name in made_of.rebar if name not in material_data.TABLE_4)
    return REBAR.holds(not others, OTHER_REBAR(grade=others))
