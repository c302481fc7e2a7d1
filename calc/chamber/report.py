"""The inputs, the headline values and the tables of a chamber's calculations."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from calc.chamber import document as doc
from calc.chamber.advice import Advice
from calc.chamber.capacity import Capacity, framed_axes
from calc.chamber.drawings import sector_drawing, yield_drawing
from calc.chamber.inputs import FAILS, Bars, Chamber, Stage
from calc.chamber.load import Load
from calc.chamber.materials import density
from calc.chamber.part_requirements import PART
from calc.chamber.rating import Rating
from calc.chamber.section_drawing import section_drawing
from calc.chamber.strength import NO_STAGE, STAGE, Strength, stage_text
from calc.core import Origin, Sheet, Step, Text, Value
from calc.core.figure import Caption, Figure, Table
from calc.core.units import Pa_s, cm2, count, deg, kg, kg_m2, kN, m, m3, mm, one, percent
from geometry.chamber.room import Face

Ratings = Mapping[Stage, Rating]

SIZES = {
    "L": Text("Clear length, rear wall to front", "Длина в свету от задней стены"),
    "B": Text("Clear width between the side walls", "Ширина в свету между боковыми стенами"),
    "H": Text("Clear height", "Высота в свету"),
}
VOLUME = Text("Inside volume", "Внутренний объём")
VENT_MASS = Text("Mass per area: {vent}", "Масса единицы площади: {vent}")
REQUIRED = Text("Required stage", "Требуемая стадия")
CHARGE_MASS = Text("Mass of charge {number}", "Масса заряда {number}")
TNT_FACTOR = Text("TNT factor of charge {number}", "Тротиловый эквивалент заряда {number}")
CHARGE_AT = Text("Centre of charge {number}: x, y, z in the plan's axes", "Центр заряда {number}: x, y, z в осях плана")
POSITION = Text("{at}", "{at}")
THICKNESS = Text("Thickness", "Толщина")
SPANS = (
    Text("Clear size along X", "Размер в свету вдоль оси X"),
    Text("Clear size along Y", "Размер в свету вдоль оси Y"),
)
STEEL = Text("Steel along {axis}", "Арматура вдоль оси {axis}")
DEPTH = Text("From the face to the centre of these bars", "Расстояние от грани до центра этих стержней")
BEAM_H = Text("Size normal to the panel: {beam}", "Размер по нормали к плите: {beam}")
BEAM_B = Text("Size in the panel's plane: {beam}", "Размер в плоскости плиты: {beam}")
BEAM_STEEL = Text("Steel of the {beam}", "Арматура ({beam})")
CORROSION = Text("Bar area lost to corrosion", "Потеря площади арматуры от коррозии")
ROLE, PANEL = Text("Role of the panel", "Назначение плиты"), Text("Panel", "Плита")
ROLE_NAMES = {
    "side": Text("side wall", "боковая стена"),
    "rear": doc.FACE_NAMES[Face.REAR],
    "roof": doc.FACE_NAMES[Face.ROOF],
}
ACTING = Text("Mean impulse", "Действующий импульс")
ALLOWABLE = Text("Allowable impulse, stage {stage}", "Допустимый импульс, стадия {stage}")
VIRTUAL = Text("Cross-check impulse, stage {stage}", "Импульс по контрольному расчёту, стадия {stage}")
FOUND = Text("Stage by the printed formulas", "Стадия по формулам стандарта")
FOUND_VIRTUAL = Text("Stage by the cross-check", "Стадия по контрольному расчёту")
FIGURE, ANGLE = Text("Figure of the scheme", "Рисунок схемы излома"), Text("Angle ψ", "Угол ψ")
ROTATION = Text("Support rotation at stage III", "Угол поворота на опоре в III стадии")
DEMAND, SHEAR = Text("Shear demand P1", "Поперечная сила P1"), Text("Shear resistance Q", "Допустимая сила Q")
OPENINGS = Text("Share of openings", "Доля проёмов")
RATED = Text("Rated charge, stage {stage}", "Допустимая загрузка, стадия {stage}")
RATED_VIRTUAL = Text("Rated charge with the cross-check, stage {stage}", "Загрузка с учётом контроля, стадия {stage}")
ALONE = Text(
    "Charge that this panel alone would hold, stage {stage}",
    "Заряд, который выдержала бы одна эта плита, стадия {stage}",
)
ALONE_VIRTUAL = Text("{what}, with the cross-check", "{what}, с учётом контрольного расчёта")
NEEDED = Text("{what} that would pass", "{what}: требуемое значение")
SECTOR_TABLE = Text("Sectors", "Секторы")
STAGE_TABLE = Text("Allowable impulses", "Допустимые импульсы")
PANEL_TABLE = Text("Acting and allowable impulses", "Действующие и допустимые импульсы")
RATING_TABLE = Text("Rated load at the given position (11.5)", "Допустимая загрузка при заданном положении (11.5)")
SECTOR, STAGE_HEAD = Text("Sector", "Сектор"), Text("Stage", "Стадия")
AS_PRINTED, BY_WORK = Text("As printed", "По стандарту"), Text("Cross-check", "Контрольный расчёт")
FROM = Text("Least charge in range", "Наименьший заряд в области применения")
GREATEST, IN_TNT = Text("Greatest charge", "Наибольший заряд"), Text("As TNT", "По тротилу")
WITH_WORK, LIMITED = Text("With the cross-check", "С учётом контрольного расчёта"), Text("Limited by", "Ограничение")
BY_RANGE, BY_STRENGTH = Text("range of the formulas", "область применения формул"), Text("strength", "прочность")
NO_CHARGE = Text("no charge in range keeps it", "не обеспечена ни при каком заряде из области применения")


def chamber_inputs(chamber: Chamber) -> Sheet:
    sheet = Sheet()
    for (symbol, title), size in zip(SIZES.items(), chamber.room.size, strict=True):
        sheet.put(symbol, size, m, title, chamber.origin)
    for vent, mass in chamber.vents.items():
        sheet.put("G_1" if vent is Face.ROOF else "G_2", mass, kg_m2, VENT_MASS(vent=doc.VENT_NAMES[vent]), Origin.JOB)
    for number, charge in enumerate(chamber.charges, 1):
        sheet.put("C", charge.mass, kg, CHARGE_MASS(number=number), Origin.JOB)
        sheet.put("alpha", charge.tnt_factor, one, TNT_FACTOR(number=number), Origin.JOB)
        sheet.state(CHARGE_AT(number=number), POSITION(at=tuple(map(m.of, charge.at))), Origin.JOB)
    sheet.state(REQUIRED, chamber.stage.value, Origin.JOB)
    density(chamber, sheet)
    return sheet


def panel_inputs(chamber: Chamber, face: Face) -> tuple[Step, ...]:
    sheet, panel, origin = chamber_inputs(chamber), chamber.panels[face], chamber.origin

    def put(bars: Bars, mark: str, title: Text) -> None:
        for side, layer, prime in ((doc.OUTER, bars.outer, ""), (doc.INNER, bars.inner, "_prime")):
            sheet.put(f"A_s{mark}{prime}", layer.area, cm2, PART(part=title, detail=side), origin)
            sheet.put(f"a_{mark}{prime}", layer.a, mm, DEPTH, origin)

    for symbol, size, title in zip("WT", chamber.room.outline(face).size, SPANS, strict=True):
        sheet.put(symbol, size, m, title, origin)
    sheet.put("h", panel.h, mm, THICKNESS, origin)
    for axis, bars in zip("xy", panel.bars, strict=True):
        put(bars, axis, STEEL(axis=axis.upper()))
    for index in framed_axes(chamber.room.outline(face)):
        axis, name = "xy"[index], doc.BEAM_NAMES[index]
        if beam := panel.beams[index]:
            sheet.put(f"h_{axis}_ob", beam.h, mm, BEAM_H(beam=name), origin)
            sheet.put(f"b_{axis}_ob", beam.b, mm, BEAM_B(beam=name), origin)
            put(beam.bars, f"{axis}_ob", BEAM_STEEL(beam=name))
    if panel.materials.corrosion:
        sheet.put("delta", panel.materials.corrosion, percent, CORROSION, Origin.JOB)
    return tuple(sheet.steps)


def size_values(chamber: Chamber) -> Iterator[Value]:
    for (name, title), size in zip(SIZES.items(), chamber.room.size, strict=True):
        yield Value(name, size, m, title)
    yield Value("V", chamber.L * chamber.B * chamber.H, m3, VOLUME)


def rating_values(printed: Ratings, both: Ratings) -> Iterator[Value]:
    for stage in Stage:
        yield Value(f"rated_{stage}", printed[stage].mass, kg, RATED(stage=stage.value))
    for stage in Stage:
        yield Value(f"cross_check_rated_{stage}", both[stage].mass, kg, RATED_VIRTUAL(stage=stage.value))


def alone_values(printed: Ratings, both: Ratings) -> Iterator[Value]:
    for stage in Stage:
        yield Value(f"panel_alone_{stage}", printed[stage].mass, kg, ALONE(stage=stage.value))
    for stage in Stage:
        title = ALONE_VIRTUAL(what=ALONE(stage=stage.value))
        yield Value(f"cross_check_panel_alone_{stage}", both[stage].mass, kg, title)


def stage_value(name: str, stage: str | None, title: Text) -> Value:
    return Value(name, stage, one, title, NO_STAGE if stage == FAILS else None)


def headline_values(
    face: Face | None, stage: str | None = None, load: Load | None = None, printed: Capacity | None = None
) -> Iterator[Value]:
    """The values that every subject of the method has. Those of a panel are empty for the chamber as a whole."""
    role = doc.ROLES[face] if face else None
    yield Value("role", role, one, ROLE, ROLE_NAMES[role] if role else None)
    yield stage_value("stage", stage, FOUND)
    yield Value("impulse", load.i if load else None, Pa_s, ACTING)
    yield from _allowable_values("allowable", ALLOWABLE, printed)


def _allowable_values(name: str, title: Text, capacity: Capacity | None) -> Iterator[Value]:
    for stage in Stage:
        yield Value(f"{name}_{stage}", capacity.allowable[stage] if capacity else None, Pa_s, title(stage=stage.value))


def panel_values(strength: Strength, advice: Advice | None) -> Iterator[Value]:
    load, printed, virtual, panel = strength.load, strength.printed, strength.virtual, strength.panel
    yield from headline_values(strength.face, strength.stage(printed), load, printed)
    yield from _allowable_values("cross_check", VIRTUAL, virtual)
    yield stage_value("cross_check_stage", strength.stage(virtual), FOUND_VIRTUAL)
    yield Value("figure", printed.scheme.figure if printed else None, count, FIGURE)
    yield Value("psi", printed.values["psi"] if printed else None, deg, ANGLE)
    yield Value("support_rotation", strength.rotation, deg, ROTATION)
    yield Value("shear_demand", printed.P_1 if printed else None, kN, DEMAND)
    yield Value("shear_resistance", printed.Q if printed else None, kN, SHEAR)
    yield Value("thickness", panel.h, mm, THICKNESS)
    for axis, bars in zip("xy", panel.bars, strict=True):
        yield Value(f"As{axis}", bars.lighter, cm2, STEEL(axis=axis.upper()))
    yield Value("openings", strength.share, percent, OPENINGS)
    if advice:
        yield Value("needed_thickness", advice.thickness, mm, NEEDED(what=THICKNESS))
        for index, axis in enumerate("xy"):
            area = advice.steel.bars[index].lighter if advice.steel else None
            yield Value(f"needed_As{axis}", area, cm2, NEEDED(what=STEEL(axis=axis.upper())))


def panel_figures(strength: Strength, printed: Ratings, both: Ratings) -> Iterator[Figure]:
    yield section_drawing(strength.chamber, strength.face)
    if strength.load:
        yield sector_drawing(strength)
        yield _sector_table(strength.load, len(strength.chamber.charges))
    if strength.mechanism:
        yield yield_drawing(strength)
    if strength.printed:
        yield _stage_table(strength.printed, strength.virtual)
        yield rating_table(strength.chamber, printed, both)


def _sector_table(load: Load, charges: int) -> Table:
    """R and η have a column for each charge."""
    marks = [f" ({number})" for number in range(1, charges + 1)] if charges > 1 else [""]
    distances, etas = [(f"R{mark}", m) for mark in marks], [(f"η{mark}", one) for mark in marks]
    rows = [[number, *each.R, *each.eta, each.k, each.i_1] for number, each in enumerate(load.sectors, 1)]
    return Table(SECTOR_TABLE, [(SECTOR, count), *distances, *etas, ("k", one), ("i₁", Pa_s)], rows)


def _stage_table(printed: Capacity, virtual: Capacity | None) -> Table:
    rows: list[list[float | Caption | None]] = []
    for stage in Stage:
        rows.append([stage.value, printed.allowable[stage], virtual.allowable[stage] if virtual else None])
    return Table(STAGE_TABLE, [(STAGE_HEAD, one), (AS_PRINTED, Pa_s), (BY_WORK, Pa_s)], rows)


def panel_table(strengths: Mapping[Face, Strength]) -> Table:
    rows: list[list[float | Caption | None]] = []
    for face, each in strengths.items():
        stages = [each.stage(each.printed), each.stage(each.virtual)]
        allowable = [each.printed.allowable[stage] if each.printed else None for stage in Stage]
        words = [stage_text(stage) if stage else None for stage in stages]
        rows.append([doc.FACE_NAMES[face], each.load.i if each.load else None, *allowable, *words])
    columns = [(PANEL, one), (ACTING, Pa_s), *((STAGE(stage=stage.value), Pa_s) for stage in Stage)]
    return Table(PANEL_TABLE, [*columns, (AS_PRINTED, one), (BY_WORK, one)], rows)


def rating_table(chamber: Chamber, printed: Ratings, both: Ratings) -> Table:
    charges = chamber.charges
    tnt_factor = sum(charge.mass * charge.tnt_factor for charge in charges) / sum(charge.mass for charge in charges)
    rows: list[list[float | Caption | None]] = []
    for stage, rating in printed.items():
        as_tnt = rating.mass * tnt_factor if rating.mass else None
        rows.append([stage.value, rating.least, rating.mass, as_tnt, _limited_by(rating), both[stage].mass])
    columns = [(STAGE_HEAD, one), (FROM, kg), (GREATEST, kg), (IN_TNT, kg), (LIMITED, one), (WITH_WORK, kg)]
    return Table(RATING_TABLE, columns, rows)


def _limited_by(rating: Rating) -> Text | None:
    if rating.mass:
        return BY_RANGE if rating.by_range else BY_STRENGTH
    return NO_CHARGE if rating.least else None
