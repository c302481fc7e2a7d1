"""The requirements of section 4 on the chamber as a whole. Their findings stand beside the stage."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Annotated

from calc.chamber import document as doc
from calc.chamber.document import TABLE_1, clause
from calc.chamber.inputs import Chamber, Cover, Fibres
from calc.chamber.load import HEAVY_VENT, LIGHT_VENT, equivalent
from calc.chamber.materials import density
from calc.core import Check, Origin, Rule, Sheet, Status, Step, Text, formula, reason, worst
from calc.core.maths import maximum, minimum
from calc.core.units import Length, kg, kg_m2, kg_m3, m, m2, mm, one, percent
from geometry.chamber.edges import EAVES
from geometry.chamber.room import Face
from geometry.tolerances import NEGLIGIBLE_DECIMALS, NO_AREA

SEPARATE_ROOF_FROM = 3.0  # kg of TNT
LEAST_SHARE_OF_TWO_VENTS, LEAST_SHARE_OF_ONE_VENT = 0.30, 0.15
MOST_PROPORTION = 2
LEAST_DENSITY, MOST_DENSITY = 2200, 2500
LEAST_LINING = 3 * mm
MOST_FIBRES, LEAST_WIRE = 0.05, 0.01  # shares of the total mass
WIRE_FIBRE_LENGTH, MOST_WIRE_DIAMETER = 0.1, 1 * mm
_SAME = 0.95  # a base slab with this share of the roof's thickness and steel is built like it


def rule(name: str, number: str, en: str, ru: str) -> Rule:
    return Rule(f"chamber.{name}", clause(number), Text(en, ru), detailing=True)


FORM = rule("form", "1, 4.1", "Form that the standard covers", "Форма кабины по области применения")
VENT_MASS = {
    Face.FRONT: rule("window_mass", "4.1.2, 4.1.3", "Mass of the blow-out window", "Масса вышибного окна"),
    Face.ROOF: rule("roof_mass", "4.1.2, 4.1.3", "Mass of the blow-out roof", "Масса вышибного покрытия"),
}
VENT_COVER = {
    Face.FRONT: rule("window_cover", "3.2", "The window as modelled", "Конструкция вышибного окна в модели"),
    Face.ROOF: rule("roof_cover", "3.2", "The roof vent as modelled", "Конструкция вышибного покрытия в модели"),
}
VENTS_AGREE = rule("vents", "3.2", "Vents of the job and of the model", "Вышибные поверхности в задании и в модели")
VENT_SHARE = rule("vent_share", "4.1.4", "Table 1: share of the vents", "Таблица 1: доля вышибных поверхностей")
PROPORTIONS = rule("proportions", "4.1.4", "Table 1: greatest to least size", "Таблица 1: отношение габаритов")
DENSITY = rule("density", "4.2.2", "Density of the concrete", "Плотность бетона")
FOOTING = rule("footing", "4.1.2", "Footing under the walls", "Фундамент под стенами")
BASE_SLAB = rule(
    "base_slab", "4.1.3", "Likeness of the base slab to the roof", "Фундаментная плита, аналогичная покрытию"
)
YARD = rule("yard", "4.1.6", "Protective yard before the window", "Защитный дворик перед вышибным окном")
SEPARATE_ROOF = rule(
    "roof_separate", "4.1.8", "Separation of the roof from the building's", "Отделение покрытия от здания"
)
LINING = rule("lining", "4.1.11", "Thickness of the steel lining", "Толщина стальной облицовки")
FIBRES = rule("fibres", "4.2.3", "Fibres in the concrete", "Фибра в бетоне")
EMBEDDED = rule("embedded_parts", "4.2.11", "Steel of the embedded parts", "Сталь закладных деталей")

NOT_STATED = reason(
    "chamber_not_stated", "The job does not say whether this is so: {key}", "В задании это не указано: {key}"
)
STATED_OTHERWISE = reason(
    "chamber_stated_otherwise", "The job says that this is not so: {key}", "По заданию требование не выполнено: {key}"
)
NO_FOOTING = reason(
    "chamber_no_footing",
    "The model has no concrete under the whole length of the walls. If the footing is in another file, check both",
    "В модели нет бетона под стенами по всей их длине. Если фундамент в другом файле, проверьте оба файла вместе",
)
NO_BASE_SLAB = reason(
    "chamber_no_base_slab",
    "No base slab with bars on both faces is given under the whole floor",
    "Не задана фундаментная плита под всем полом с армированием обеих граней",
)
BASE_SLAB_LIGHTER = reason(
    "chamber_base_slab_lighter",
    "The base slab has {thickness} of the roof's thickness and {steel} of its steel",
    "Толщина фундаментной плиты составляет {thickness} толщины покрытия, армирование — {steel}",
)
COVER_HEAVIER = reason(
    "chamber_vent_looks_heavier",
    "The job gives {mass} for this vent, but the model closes it with {name}, {thickness} thick: {least} or more",
    "В задании для вышибной поверхности указано {mass}, но в модели её закрывает {name} толщиной {thickness} и массой "
    "не менее {least}",
)
VENT_CLOSED = reason(
    "chamber_vent_closed",
    "The job gives {key}, but the model has concrete there, and is checked as modelled. Remove the key, or leave that "
    "element out of select if it is the vent",
    "В задании указан ключ {key}, но в модели на этом месте бетон; расчёт выполнен по модели. Уберите ключ или, если "
    "это вышибная конструкция, исключите её в select",
)
ROOF_RUNS_ON = reason(
    "chamber_roof_runs_on",
    "In the model the roof slab runs on {length} beyond the room with no joint, so it may be the building's roof",
    "В модели плита покрытия продолжается без шва на {length} за пределы кабины и может быть покрытием здания",
)
WIRE_SIZES = reason(
    "chamber_no_wire_sizes", "The wire's length or diameter is not given", "Не указана длина или диаметр проволоки"
)
WIRE_LENGTH = reason(
    "chamber_wire_length", "The wire is {length} long, not 100 mm", "Длина проволоки {length}, а не 100 мм"
)
SMALL_CHARGE = Text("not required up to 3 kg of TNT", "не требуется при заряде до 3 кг тротила")
_SHARE = Text("Vents as a share of the whole surface", "Доля вышибных поверхностей во всей поверхности кабины")
_BLOCKED = Text(
    "Area of the vents that concrete other than the beams closes",
    "Площадь вышибных поверхностей, закрытая бетоном, кроме обвязки и ригеля",
)
_TNT = Text("Equivalent mass of TNT", "Масса эквивалентного заряда тротила")


@formula(TABLE_1, _SHARE, symbol="p")
def share_of_both(L: Length, B: Length, H: Length) -> float:
    return (B * H + L * B) / (2 * (L * B + B * H + L * H))


@formula(TABLE_1, _SHARE, symbol="p")
def share_of_window(L: Length, B: Length, H: Length) -> float:
    return B * H / (2 * (L * B + B * H + L * H))


@formula(TABLE_1, _SHARE, symbol="p")
def share_of_roof(L: Length, B: Length, H: Length) -> float:
    return L * B / (2 * (L * B + B * H + L * H))


@formula(TABLE_1, Text("The share that is left open", "Доля, оставшаяся открытой"), symbol="p_0")
def open_share(p: float, A_c: Annotated[float, m2], L: Length, B: Length, H: Length) -> float:
    return p - A_c / (2 * (L * B + B * H + L * H))


@formula(TABLE_1, Text("Greatest to least size", "Отношение наибольшего размера к наименьшему"), symbol="n")
def proportion(L: Length, B: Length, H: Length) -> float:
    return maximum(L, B, H) / minimum(L, B, H)


def exact(ratio: float) -> float:
    """A ratio of sizes without the noise of binary fractions, so that 0.7 / 3.5 is 0.2."""
    return round(ratio, NEGLIGIBLE_DECIMALS)


def form_checks(chamber: Chamber) -> Iterator[Check]:
    """The rules that make a structure the chamber for which the formulas were found. They bear on every panel."""
    modelled = chamber.origin is Origin.MODEL
    if modelled:
        why = VENT_CLOSED(key=tuple(doc.VENT_KEYS[vent] for vent in chamber.closed_vents))
        yield VENTS_AGREE.review(why) if chamber.closed_vents else VENTS_AGREE.holds(True, why)
    for vent, mass in chamber.vents.items():
        may_be_heavy = chamber.two_vents and vent is Face.ROOF
        yield VENT_MASS[vent].at_most(mass, HEAVY_VENT if may_be_heavy else LIGHT_VENT, kg_m2)
        if modelled:
            yield _cover(VENT_COVER[vent], chamber.covers.get(vent, ()), mass)
    yield _vent_share(chamber)
    yield _proportions(chamber)
    yield _density(chamber)


def _vent_share(chamber: Chamber) -> Check:
    if chamber.two_vents:
        share, least = share_of_both, LEAST_SHARE_OF_TWO_VENTS
    elif Face.ROOF in chamber.vents:
        share, least = share_of_roof, LEAST_SHARE_OF_ONE_VENT
    else:
        share, least = share_of_window, LEAST_SHARE_OF_ONE_VENT
    sheet = Sheet()
    found = sheet.apply(share, *chamber.room.size)
    if chamber.blocked:
        A_c = sheet.put("A_c", chamber.blocked, m2, _BLOCKED, chamber.origin)
        found = sheet.apply(open_share, found, A_c, *chamber.room.size)
    return VENT_SHARE.at_least(exact(found), least, percent, sheet)


def _proportions(chamber: Chamber) -> Check:
    sheet = Sheet()
    return PROPORTIONS.at_most(exact(sheet.apply(proportion, *chamber.room.size)), MOST_PROPORTION, one, sheet)


def _density(chamber: Chamber) -> Check:
    sheet = Sheet()
    rho = density(chamber, sheet)
    return worst([DENSITY.at_most(rho, MOST_DENSITY, kg_m3, sheet), DENSITY.at_least(rho, LEAST_DENSITY, kg_m3, sheet)])


def _cover(each: Rule, covers: Iterable[Cover], mass: float) -> Check:
    for cover in covers:
        if exact(cover.mass) > mass:
            given, least = kg_m2.of(mass), kg_m2.of(cover.mass)
            return each.review(
                COVER_HEAVIER(mass=given, least=least, name=cover.name, thickness=mm.of(cover.thickness))
            )
    return each.holds(True, COVER_HEAVIER)


def site_checks(chamber: Chamber) -> Iterator[Check]:
    """The rules on what surrounds the panels, most of which only the job can answer."""
    facts = chamber.facts
    if Face.ROOF not in chamber.vents:
        yield _base_slab(chamber)
    elif chamber.origin is Origin.MODEL and not facts.footing:
        yield FOOTING.not_checked(NO_FOOTING)
    else:
        yield _stated(FOOTING, "footing", facts.footing, chamber.origin)
    if Face.FRONT in chamber.vents:
        yield _stated(YARD, "yard", facts.yard)
    yield _separate_roof(chamber)
    if facts.lining is not None:
        yield LINING.at_least(facts.lining, LEAST_LINING, mm)
    if facts.fibres:
        yield _fibres(facts.fibres)
    if facts.embedded_carbon_steel is not None:
        yield _stated(EMBEDDED, "embedded_carbon_steel", facts.embedded_carbon_steel)


_YES, _NO = Text("yes", "да"), Text("no", "нет")


def _stated(each: Rule, key: str, fact: bool | None, origin: Origin = Origin.JOB, steps: Iterable[Step] = ()) -> Check:
    """A rule that the job answers with yes or no under `key`. `steps` show why it applies."""
    sheet = Sheet(steps)
    if fact is None:
        return each.not_checked(NOT_STATED(key=key), sheet, fix=f"[[chamber]]\n{key} = true")
    sheet.state(each.title, _YES if fact else _NO, origin)
    return each.holds(fact, STATED_OTHERWISE(key=key), sheet)


def _separate_roof(chamber: Chamber) -> Check:
    """The job's word is taken, unless the modelled roof runs on into the building."""
    C_e = sum(equivalent(charge.tnt_factor, charge.mass) for charge in chamber.charges)
    sheet = Sheet()
    sheet.put("C_e", C_e, kg, _TNT, Origin.FORMULA, equivalent.clause)
    if C_e <= SEPARATE_ROOF_FROM:
        return SEPARATE_ROOF.holds(True, SMALL_CHARGE, sheet, SMALL_CHARGE)
    check = _stated(SEPARATE_ROOF, "roof_separate", chamber.facts.roof_separate, steps=sheet.steps)
    if chamber.roof_overhang > EAVES and check.status is not Status.FAIL:
        return check.with_status(Status.REVIEW, ROOF_RUNS_ON(length=m.of(chamber.roof_overhang)))
    return check


def _base_slab(chamber: Chamber) -> Check:
    """The clause sets no figure, so a slab that is clearly lighter than the roof is left to the engineer."""
    floor, roof = chamber.panels.get(Face.FLOOR), chamber.panels[Face.ROOF]
    if floor is None or not all(bars.lighter for bars in floor.bars):
        typed = "[chamber.floor]\nh_mm = 500\na_mm = 40\nAsx_cm2 = 200\nAsy_cm2 = 160"
        return BASE_SLAB.not_checked(NO_BASE_SLAB, fix="" if chamber.origin is Origin.MODEL else typed)
    thickness = floor.h / roof.h
    steel = min(own.lighter / max(its.lighter, NO_AREA) for own, its in zip(floor.bars, roof.bars, strict=True))
    why = BASE_SLAB_LIGHTER(thickness=percent.of(thickness), steel=percent.of(min(steel, 99.0)))
    return BASE_SLAB.holds(True, why) if min(thickness, steel) >= _SAME else BASE_SLAB.review(why)


def _fibres(fibres: Fibres) -> Check:
    checks = [FIBRES.at_most(fibres.share, MOST_FIBRES, percent)]
    if fibres.kind == "steel":
        checks.append(FIBRES.at_least(fibres.share, LEAST_WIRE, percent))
        if fibres.length is None or fibres.diameter is None:
            checks.append(FIBRES.not_checked(WIRE_SIZES, fix="[chamber.fibres]\nlength_mm = 100\ndiameter_mm = 1"))
        else:
            checks.append(FIBRES.at_most(fibres.diameter, MOST_WIRE_DIAMETER, mm))
            as_required = exact(fibres.length) == WIRE_FIBRE_LENGTH
            checks.append(FIBRES.holds(as_required, WIRE_LENGTH(length=mm.of(fibres.length))))
    return worst(checks)
