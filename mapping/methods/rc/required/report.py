"""The required steel as values, notes, figures and advice."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from calc.core import Calculation, Check, Note, NoteKind, Origin, Sheet, Status, Text, Value, reason
from calc.core.figure import Caption, Drawing, Figure, Legend, Table
from calc.core.units import Unit, m, mm, mm2, mm2_per_m, one, percent
from calc.member.strength import STRENGTH
from calc.sp63 import drawings
from mapping.concrete.layout import Layout
from mapping.concrete.linear import COMPONENTS, LENGTH
from mapping.concrete.loads import check_columns
from mapping.concrete.plate_map import Spot, plate_map
from mapping.concrete.stated.keys import NAMES, mark_of
from mapping.forces import ForceRow
from mapping.methods.rc import plate
from mapping.methods.rc.linear import DEPTH, WIDTH
from mapping.methods.rc.required.areas import MOST_ON_A_FACE
from mapping.methods.rc.required.choice import ALL_ROUND
from mapping.methods.rc.required.proposal import ByPlace, Required, greatest, needs_steel

_GROUPS = NAMES | {ALL_ROUND: Text("in all", "всего")}

FOR_STRENGTH = Text("Steel required for strength: {group}", "Требуемая арматура по прочности: {group}")
WITH_CRACKS = Text(
    "Steel required with cracks, in Ø{size} bars: {group}", "Требуемая арматура с учётом трещин при Ø{size}: {group}"
)
FOR_SHEAR = Text("Stirrups required for {name}, all legs", "Требуемая поперечная арматура на {name}, все ветви")
LINKS = Text(
    "Links required for {name}, in a 1 m strip", "Требуемая поперечная арматура на {name} в полосе шириной 1 м"
)
PROPOSED = Text("Bars that would pass, as job lines", "Подобранная арматура (строки задания)")
PROPOSED_IN = Text("Bars that would pass: {group}", "Подобранная арматура: {group}")
CENTRE = Text("From the face to the bars' centres: {group}", "Расстояние от грани до центра стержней: {group}")
MAIN_CLASS = Text("Class of the required bars", "Класс требуемой арматуры")
TIE_CLASS = Text("Class of the required stirrups", "Класс требуемой поперечной арматуры")
MAIN_BARS = Text("{bars}; class {grade}", "{bars}; класс {grade}")
BOTH_CLASSES = Text("{bars}; class {grade}, stirrups {ties}", "{bars}; класс {grade}, хомуты {ties}")
WOULD_PASS = Text(
    "Bars over the whole member, fully anchored: {bars}", "Арматура по всему элементу, с полной анкеровкой: {bars}"
)
WOULD_LEAVE = Text("{advice}. With them, this is still not met: {checks}", "{advice}. При ней не выполняется: {checks}")
NO_CHOICE = Text(
    "No single row or layer of bars up to Ø40 was found to pass. Enlarge the section, raise the classes, or give what "
    "the job leaves out",
    "Подобрать арматуру в один ряд диаметром до 40 мм не удалось. Увеличьте сечение, повысьте классы материалов или "
    "уточните исходные данные в задании",
)
MORE_CONCRETE = Text("A larger section or a higher class of concrete", "Увеличить сечение или повысить класс бетона")
NO_STEEL_WILL_DO = reason(
    "rc_no_steel_will_do",
    "No reinforcement would do. With {ratio} of the section as steel at each face: {broken}",
    "Прочность не обеспечивается ни при каком армировании. При {ratio} площади сечения у каждой грани: {broken}",
)
_AREAS = Text(
    "The required areas are those of the forces alone, with no minimum steel. The proposed bars meet that too.",
    "Требуемые площади найдены только по усилиям, без минимального армирования. В подобранной арматуре оно учтено.",
)
_SHARE = Text(
    "For the required steel, forces with no long-term share are taken as wholly long-term.",
    "При подборе арматуры усилия без заданной длительной доли приняты полностью длительными.",
)
_SERVICE = Text(
    "For the required steel, the design forces stand for characteristic ones that are not given.",
    "При подборе арматуры вместо незаданных нормативных усилий приняты расчётные.",
)
_LENGTH = Text(
    "For the required steel, an effective length that is not given is taken as twice the free length.",
    "При подборе арматуры незаданная расчётная длина принята равной двум свободным длинам.",
)
_TORQUE = Text(
    "The required areas leave out the torque. The proposed bars are checked with it.",
    "В требуемых площадях кручение не учтено. Подобранная арматура проверена с его учётом.",
)
_SKEW = Text(
    "For the required steel, |Mxy| is added to the moments of both faces, and |Nxy| to the axial forces.",
    "При подборе арматуры |Mxy| добавлен к моментам у обеих граней, а |Nxy| — к продольным силам.",
)
_LEAST_SECTION = Text(
    "The section varies, and the required steel is for the least one.",
    "Сечение переменное; требуемая арматура найдена для наименьшего.",
)
BY_PLACE = Text("Required steel by place", "Требуемая арматура по сечениям")
PLACE, ANYWHERE = Text("x", "x"), Text("anywhere", "любое сечение")
STRENGTH_OF = Text("Strength: {group}", "По прочности: {group}")
CRACKS_OF = Text("With cracks: {group}", "С учётом трещин: {group}")
SHEAR_OF = Text("Stirrups for {name}", "Хомуты на {name}")
MAP = Text(
    "Required steel with cracks: {group}. Red: no steel would do. Grey: no forces",
    "Требуемая арматура с учётом трещин: {group}. Красное — арматура не подобрана, серое — усилия не заданы",
)
AREA = Text("Area", "Площадь")
PROPOSED_SECTION = Text("The section with the proposed bars", "Сечение с подобранной арматурой")


def with_required_steel(bare: Calculation, found: Required, rows: Sequence[ForceRow]) -> Calculation:
    """For a member with no bars. The first check of `bare` says that it has none."""
    body, (no_bars, *others) = found.formwork.body, bare.checks
    failures = [_beyond_steel(check) for check in found.hopeless]
    if not any(check.id == STRENGTH.id for check in failures):
        failures.append(no_bars if failures else replace(no_bars, advice=_advice(found)))
    columns = check_columns(rows, *((plate.COMPONENTS, ["Nxy"]) if body.plate else (COMPONENTS, ["T"])))
    inputs = _inputs(found)
    return Calculation(
        (*failures, *columns, *others),
        tuple(_values(found)),
        tuple(inputs.steps),
        (*inputs.all_notes(), *_notes(found)),
        partial(_figures, found, tuple),
        kind=body.kind.value,
    )


def with_advice(failed: Calculation, found: Required) -> Calculation:
    """For a member whose own bars fail."""
    advice, checks = MORE_CONCRETE if found.hopeless else _advice(found), []
    for check in failed.checks:
        is_due = check.status is Status.FAIL and needs_steel(check) and check.advice is None
        checks.append(replace(check, advice=advice) if is_due else check)
    return replace(
        failed,
        checks=tuple(checks),
        results=(*failed.results, *_values(found)),
        notes=(*failed.notes, *_notes(found)),
        figures=partial(_figures, found, failed.figures),
    )


def _beyond_steel(check: Check) -> Check:
    why = NO_STEEL_WILL_DO(ratio=percent.of(MOST_ON_A_FACE), broken=check.reason)
    return replace(check, reason=why, advice=MORE_CONCRETE, fix="")


def _bars_in_words(found: Required) -> Text:
    assert found.bars
    if found.tie_class == found.main_class or not found.bars.stirrups:
        return MAIN_BARS(bars=found.bars.in_words(), grade=found.main_class)
    return BOTH_CLASSES(bars=found.bars.in_words(), grade=found.main_class, ties=found.tie_class)


def _advice(found: Required) -> Text:
    if found.bars is None:
        return NO_CHOICE
    advice = WOULD_PASS(bars=_bars_in_words(found))
    titles = tuple(dict.fromkeys(check.title for check in found.remaining))
    return WOULD_LEAVE(advice=advice, checks=titles) if titles else advice


def _key(stem: str, group: str) -> str:
    """Such as `As_required_x_bottom` for the group `bottom_x`."""
    return "_".join([stem, *reversed(group.split("_"))]).removesuffix(f"_{ALL_ROUND}")


def _unit(found: Required) -> Unit:
    return mm2_per_m if found.formwork.body.plate else mm2


def _finite(area: float) -> float | None:
    return area if math.isfinite(area) else None


def _values(found: Required) -> list[Value]:
    values, unit = [], _unit(found)
    for group, areas in found.strength.items():
        values.append(
            Value(_key("As_required", group), _finite(greatest(areas)), unit, FOR_STRENGTH(group=_GROUPS[group]))
        )
    for group, areas in found.cracks.items():
        title = WITH_CRACKS(group=_GROUPS[group], size=round(found.sizes[group] / mm.scale))
        values.append(Value(_key("As_with_cracks", group), _finite(greatest(areas)), unit, title))
    for name, areas in found.shear.items():
        title = (LINKS if found.formwork.body.plate else FOR_SHEAR)(name=name)
        values.append(Value(f"Asw_required_{name[1]}", _finite(greatest(areas)), mm2_per_m, title))
    if found.bars and not found.remaining:
        lines = [*found.bars.job_lines(), f'rebar = "{found.main_class}"']
        if found.tie_class != found.main_class and found.bars.stirrups:
            lines.append(f'stirrup_rebar = "{found.tie_class}"')
        for group, bars in found.bars.groups().items():
            values.append(Value(_key("bars", group), mark_of(bars), one, PROPOSED_IN(group=NAMES[group])))
        values.append(Value("bars_proposed", "\n".join(lines), one, PROPOSED, _bars_in_words(found)))
    return values


def _inputs(found: Required) -> Sheet:
    body, sheet = found.formwork.body, Sheet()
    width, depth = found.formwork.outline.size.tolist()
    if body.plate:
        sheet.put("h", depth, mm, plate.THICKNESS, body.origin)
    else:
        sheet.put("L", body.length, m, LENGTH, body.origin)
        sheet.put("b", width, mm, WIDTH, body.origin)
        sheet.put("h", depth, mm, DEPTH, body.origin)
    body.record_materials(sheet)
    origin = Origin.DEFAULT if found.class_assumed else Origin.JOB if body.settings.rebar else Origin.MODEL
    sheet.state(MAIN_CLASS, found.main_class, origin)
    if not body.plate:
        sheet.state(TIE_CLASS, found.tie_class, Origin.JOB if body.settings.stirrup_rebar else origin)
    for group, a in found.centres.items():
        sheet.put(
            "a", a, mm, CENTRE(group=_GROUPS[group]), Origin.JOB if body.settings.bar_centre_mm else Origin.DEFAULT
        )
    return sheet


def _notes(found: Required) -> list[Note]:
    settings, rows = found.formwork.body.settings, found.demands.rows
    is_compressed = any(row.design.get(name, 0.0) < 0 for row in rows for name in ("N", "Nx", "Ny"))
    has_length = any(key.startswith("effective_length") and getattr(settings, key) for key in settings.model_fields_set)
    applies = {
        _AREAS: True,
        _SHARE: found.demands.tries_share,
        _SERVICE: not all(row.characteristic for row in rows),
        _LENGTH: is_compressed and not has_length,
        _TORQUE: any(row.design.get("T") for row in rows),
        _SKEW: any(row.design.get("Mxy") or row.design.get("Nxy") for row in rows),
        _LEAST_SECTION: found.formwork.varies,
    }
    return [Note(NoteKind.ASSUMPTION, text) for text, does in applies.items() if does]


def _figures(found: Required, earlier: Callable[[], Sequence[Figure]]) -> list[Figure]:
    figures = list(earlier())
    if found.formwork.body.plate:
        return figures + [_map(found, group, areas) for group, areas in found.cracks.items() if _is_mapped(areas)]
    if found.placed and not figures:
        figures.append(replace(drawings.section(Layout(found.placed).middle.station), title=PROPOSED_SECTION))
    return [*figures, _table(found)]


def _table(found: Required) -> Table:
    columns: list[tuple[Caption, Unit]] = [(PLACE, m)]
    columns += [(STRENGTH_OF(group=_GROUPS[group]), mm2) for group in found.strength]
    columns += [(CRACKS_OF(group=_GROUPS[group]), mm2) for group in found.cracks]
    columns += [(SHEAR_OF(name=name), mm2_per_m) for name in found.shear]
    by_column = [*found.strength.values(), *found.cracks.values(), *found.shear.values()]
    rows: list[list[float | Caption | None]] = []
    for place in sorted(by_column[0], key=lambda place: -math.inf if place[0] is None else place[0]):
        x, _ = place
        rows.append([ANYWHERE if x is None else x, *(_finite(areas.get(place, 0.0)) for areas in by_column)])
    return Table(BY_PLACE, columns, rows)


def _is_mapped(areas: ByPlace) -> bool:
    return any(None not in place and 0 < area < math.inf for place, area in areas.items())


def _map(found: Required, group: str, areas: ByPlace) -> Drawing:
    spots = [Spot(x, y, area) for (x, y), area in areas.items()]
    legend = Legend(AREA, mm2_per_m, 0.0, max(filter(math.isfinite, areas.values())))
    return plate_map(MAP(group=_GROUPS[group]), found.formwork.plan, spots, legend)
