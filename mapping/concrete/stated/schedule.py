"""A schedule of bars by mark: a row for each mark, with its bars as a drawing writes them ("3Ø20", "Ø12/200")."""

from __future__ import annotations

import re
from pathlib import Path

from pydantic import ValidationError

from calc.core import InputError, Text, reason
from calc.core.units import mm
from mapping import tables
from mapping.concrete.stated.keys import Bars, Statement
from mapping.concrete.typed_tables import Layer, PlateBars, Row, Stirrups
from mapping.grades import Family, read_grade
from mapping.tables import Column
from mapping.tables.spelling import fold, shown

_ROWS = ("bottom", "top", "sides", "ring")
_COLUMNS = (
    Column("mark", ("Марка", "Name", "Имя", "Марка элемента"), required=True),
    Column("bottom", ("Нижняя", "Низ", "Нижняя арматура")),
    Column("top", ("Верхняя", "Верх", "Верхняя арматура")),
    Column("a", ("Привязка",), mm),
    Column("stirrups", ("Хомуты", "Поперечная", "Поперечная арматура", "Ties")),
    Column("rebar", ("Класс", "Класс арматуры", "Class")),
    Column("bottom_x", ("Bottom x", "Нижняя x", "Низ x")),
    Column("bottom_y", ("Bottom y", "Нижняя y", "Низ y")),
    Column("top_x", ("Top x", "Верхняя x", "Верх x")),
    Column("top_y", ("Top y", "Верхняя y", "Верх y")),
    Column("sides", ("Боковая", "Боковая арматура")),
    Column("ring", ("По окружности",)),
    Column("a_top", ("a top", "a верх"), mm),
    Column("stirrup_rebar", ("Stirrup class", "Класс хомутов")),
)
_BARS = re.compile(
    r"(?P<count>\d+)?\s*[Ø∅⌀ΦФDД]\s*(?P<size>\d+(?:[.,]\d+)?)\s*(?P<grade>[AАBВ]\s?\d{3}[CС]?)?"
    r"(?:\s*,?\s*(?:/|@|шаг|ш\.?)\s*(?P<pitch>\d+))?\s*(?P<grade_last>[AАBВ]\s?\d{3}[CС]?)?",
    re.IGNORECASE,
)

SOURCE = Text("the schedule ({where})", "ведомость армирования ({where})")
NOT_BARS = reason(
    "schedule_not_bars",
    '{where}: "{value}" cannot be read as {key}; write it as in {example}',
    "{where}: «{value}» не удаётся прочитать как {key}; пример записи: {example}",
)
NO_CENTRE = reason(
    "schedule_no_centre",
    '{where}: give the distance from the face to the centres of the bars, in a column "a [mm]"',
    "{where}: укажите расстояние от грани до центра стержней в столбце «a [мм]»",
)
MARK_TWICE = reason(
    "schedule_mark_twice", '{where}: the mark "{mark}" is given twice', "{where}: марка «{mark}» указана дважды"
)
TWO_CLASSES = reason(
    "schedule_two_classes",
    "{where}: the bars are of several classes ({classes}); give the one to check with",
    "{where}: указано несколько классов арматуры ({classes}); оставьте один расчётный",
)
NOT_READ = Text(
    "{file}: these parts of the schedule were not read: {parts}", "{file}: в ведомости не прочитано: {parts}"
)


def read_schedule(path: Path, warnings: list[Text]) -> dict[str, tuple[str, Statement]]:
    """By the folded mark: the mark as written, and its bars. Raises `InputError`."""
    table = tables.read_whole(path, _COLUMNS)
    found: dict[str, tuple[str, Statement]] = {}
    for row in table.rows:
        mark = row.texts["mark"]
        if fold(mark) in found:
            raise InputError(MARK_TWICE(where=row.where, mark=shown(mark)))
        found[fold(mark)] = mark, _statement(row)
    columns = dict.fromkeys(heading for row in table.rows for heading in row.others if heading)
    if parts := (*columns, *(each.where for each in table.skipped[:5])):
        warnings.append(NOT_READ(file=table.file, parts=parts))
    return found


def _statement(row: tables.Row) -> Statement:
    groups: dict[str, Row | Layer | Stirrups] = {}
    classes = {key: {_class_of(row, key, row.texts[key])} for key in ("rebar", "stirrup_rebar") if key in row.texts}
    for key in (*_ROWS, *PlateBars.model_fields, "stirrups"):  # a layer along x comes before the one that lies on it
        if key not in row.texts:
            continue
        match = _BARS.fullmatch(row.texts[key].strip())
        try:
            group = _group(row, key, match, groups) if match else None
        except ValidationError:
            group = None
        if match is None or group is None:
            example = "3Ø20" if key in _ROWS else "Ø10/200"
            raise InputError(NOT_BARS(where=row.where, value=shown(row.texts[key]), key=key, example=example))
        groups[key] = group
        if grade := match["grade"] or match["grade_last"]:
            classes.setdefault("stirrup_rebar" if key == "stirrups" else "rebar", set()).add(_class_of(row, key, grade))
    for names in classes.values():
        if len(names) > 1:
            raise InputError(TWO_CLASSES(where=row.where, classes=tuple(sorted(names))))
    rebar, stirrup_rebar = (min(classes.get(key, ()), default=None) for key in ("rebar", "stirrup_rebar"))
    return Statement(Bars.model_validate(groups), SOURCE(where=row.where), rebar, stirrup_rebar)


def _group(
    row: tables.Row, key: str, match: re.Match[str], earlier: dict[str, Row | Layer | Stirrups]
) -> Row | Layer | Stirrups | None:
    """None if the cell lacks the count or the pitch that its column needs, or has one that it does not take."""
    count, pitch, size = int(match["count"] or 0), float(match["pitch"] or 0), float(match["size"].replace(",", "."))
    if key == "stirrups":
        return Stirrups(diameter_mm=size, pitch_mm=pitch, legs=count or 2)
    a = row.numbers.get("a_top" if key.startswith("top") else "a", row.numbers.get("a"))
    if a is None:
        raise InputError(NO_CENTRE(where=row.where))
    a_mm = round(a / mm.scale, 1)
    if key in _ROWS:
        return None if pitch else Row(count=count, diameter_mm=size, a_mm=a_mm)
    if key.endswith("_y") and (outer := earlier.get(key.removesuffix("y") + "x")):
        a_mm += (outer.diameter_mm + size) / 2
    return None if count else Layer(diameter_mm=size, pitch_mm=pitch, a_mm=a_mm)


def _class_of(row: tables.Row, key: str, written: str) -> str:
    if name := rebar_class(written):
        return name
    raise InputError(NOT_BARS(where=row.where, value=shown(written), key=key, example="A500"))


def rebar_class(written: str) -> str | None:
    found = read_grade(written)
    return found.grade if found and found.family is Family.REBAR else None
