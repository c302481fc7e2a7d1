"""The requirements of section 4 on one panel or beam, and the anchorage that clamping needs (7.2)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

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

Parts = Sequence[tuple[Text | None, Materials]]

MOST_STEEL = 0.02
MOST_THICKNESS = 0.2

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
    NoteKind.MISPRINT,
    Text(
        'The tensile class printed as "B10,8" is read as Bt0.8, and compared with Rbt,n of the compressive class. '
        "The job key least_tensile_class sets another.",
        "Класс «В10,8» прочитан как Bt0,8 и сравнивается с Rbt,n для класса по сжатию. Другое значение задаёт ключ "
        "least_tensile_class.",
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
    panel, outline = chamber.panels[face], chamber.room.outline(face)
    yield from anchorage_checks(panel.anchorage)
    if panel.bare_band is not None:
        why = BARE_BAND(width=mm.of(panel.bare_band))
        yield EVEN_MESH.review(why) if panel.bare_band > 2 * panel.h else EVEN_MESH.holds(True, why)
    sheet = Sheet()
    yield THICKNESS.at_most(exact(sheet.apply(slenderness, panel.h, min(outline.size))), MOST_THICKNESS, one, sheet)
    yield _opening_distance(outline, panel)
    beams = {axis: beam for axis in framed_axes(outline) if (beam := panel.beams[axis])}
    if outline.free:
        yield worst(_framing(chamber, face, axis) for axis in framed_axes(outline))
    for axis, beam in beams.items():
        yield _size(BEAM_SIZES[axis], beam, panel.h, doc.BEAM_NAMES[axis])
    if ratios := steel_ratios(outline, panel):
        ratios += [each for axis, beam in beams.items() for each in _ratios(beam.bars, beam.b, beam.h, axis, True)]
        yield replace(worst(ratios), notes=tuple(dict.fromkeys(note for each in ratios for note in each.notes)))
    made_of = _made_of(outline, panel)
    yield from material_checks(chamber, made_of)
    if (frost := frost_check(made_of)).status is not Status.NOT_CHECKED:
        yield frost


def _made_of(outline: Outline, panel: Panel) -> Parts:
    beams = ((axis, panel.beams[axis]) for axis in framed_axes(outline))
    own = [(doc.BEAM_NAMES[axis], beam.materials) for axis, beam in beams if beam and beam.materials]
    return [(None, panel.materials), *own]


def chamber_frost_check(chamber: Chamber) -> Check:
    """A frost grade that is not known is asked for once, for the chamber: it does not bear on a panel's strength."""
    parts = [(doc.TIE_NAME, chamber.tie.materials)] if chamber.tie and chamber.two_vents else []
    for face in chamber.room.panels:
        parts += [
            (doc.FACE_NAMES[face], each) for _, each in _made_of(chamber.room.outline(face), chamber.panels[face])
        ]
    return frost_check(parts)


def frost_check(parts: Parts) -> Check:
    unknown = FROST.not_checked(NO_FROST, fix="[[chamber]]\nfrost_grade = 100")
    return worst(FROST.at_least(each.frost, 100, where=name) if each.frost else unknown for name, each in parts)


def tie_checks(chamber: Chamber, tie: Tie) -> Iterator[Check]:
    yield _size(TIE_SIZE, tie, min(chamber.panels[face].h for face in doc.SIDES), doc.TIE_NAME)
    for check in (*anchorage_checks(tie.anchorage), *material_checks(chamber, [(doc.TIE_NAME, tie.materials)])):
        yield replace(check, title=OF_TIE(title=check.title))


def steel_ratios(outline: Outline, panel: Panel) -> list[Check]:
    return [each for axis in (0, 1) for each in _ratios(panel.bars[axis], outline.size[1 - axis], panel.h, axis, False)]


def _ratios(bars: Bars, b: float, h: float, axis: int, in_beam: bool) -> list[Check]:
    part = doc.BEAM_NAMES[axis] if in_beam else ALONG(axis=doc.AXIS_NAMES[axis])
    layers = [(side, layer) for side, layer in ((doc.OUTER, bars.outer), (doc.INNER, bars.inner)) if layer.most]
    layers = [(side, layer) for side, layer in layers if layer.a < h]
    both = sum(steel_ratio(layer.most, b, h, layer.a) for _, layer in layers)
    checks = []
    for side, layer in layers:
        sheet = Sheet(notes=[doc.filled(BOTH_FACES, ratio=percent.of(both), where=part)] if both > MOST_STEEL else [])
        ratio = exact(sheet.apply(steel_ratio, layer.most, b, h, layer.a))
        checks.append(STEEL_RATIO.at_most(ratio, MOST_STEEL, percent, sheet, PART(part=part, detail=side)))
    return checks


def _size(each: Rule, beam: Beam | Tie, h: float, name: Text) -> Check:
    sheet = Sheet()
    limit = sheet.apply(greatest_beam, h)
    return each.at_most(round(max(beam.b, beam.h), 3), round(limit, 3), mm, sheet, name)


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
    return OPENING_DISTANCE.at_least(round(min(gaps), 4), round(sheet.apply(least_distance, panel.h), 4), mm, sheet)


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
        for each in (ANCHORAGE, LAPS):
            if sections := [section for section in anchorage if section.lap == (each is LAPS)]:
                yield _developed(each, min(sections, key=lambda section: section.developed / section.counted))


def _developed(each: Rule, section: Anchorage) -> Check:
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
    areas = {"developed": cm2.of(section.developed), "counted": cm2.of(section.counted)}
    why = UNDEVELOPED(**areas, diameter=mm.of(section.diameter), length=mm.of(section.length))
    return replace(check.with_status(Status.REVIEW, why), utilisation=None)


def material_checks(chamber: Chamber, parts: Parts) -> Iterator[Check]:
    """One check for each rule: that of the worst part."""
    by_part = [[replace(check, where=name) for check in _materials(chamber, made_of)] for name, made_of in parts]
    yield from map(worst, zip(*by_part, strict=True))


def _materials(chamber: Chamber, made_of: Materials) -> Iterator[Check]:
    try:
        sheet = Sheet()
        yield CONCRETE.at_least(material_data.prism_strength(made_of, sheet), concrete("B15").R_b, MPa, sheet)
    except CannotCheck as gap:
        yield CONCRETE.not_checked(gap.reason, fix=gap.fix)
    try:
        R_bt_n = concrete(material_data.concrete_class(made_of)).R_bt_n
        yield TENSILE.at_least(R_bt_n, chamber.readings.least_tensile_class * MPa, MPa, Sheet(notes=[TENSILE_READING]))
    except CannotCheck as gap:
        yield TENSILE.not_checked(gap.reason, fix=gap.fix)
    if made_of.rebar:
        others = tuple(name for name in made_of.rebar if name not in material_data.TABLE_4)
        yield REBAR.holds(not others, OTHER_REBAR(grade=others))
    else:
        yield REBAR.not_checked(material_data.NO_REBAR_CLASS, fix=material_data.REBAR_FIX)
