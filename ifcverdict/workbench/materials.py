"""The model's materials, each with the keys of `[materials]` that would give it a grade."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from calc.sp16 import STEEL_GRADES
from calc.sp63.materials import CONCRETE_CLASSES, REBAR_CLASSES
from ifc_io.model import Bar, Element, Kind, Model
from mapping.grades import EXAMPLES, Family, Grades, Grading

GRADES = {"concrete": CONCRETE_CLASSES, "rebar": REBAR_CLASSES, "steel": STEEL_GRADES}


@dataclass
class _Row:
    """`members` are those of the material, or those that hold its bars. `waiting` cannot be checked without it."""

    name: str
    of_bars: bool
    family: Family
    light: bool
    keys: set[str] = field(default_factory=set)
    count: int = 0
    members: set[str] = field(default_factory=set)
    waiting: set[str] = field(default_factory=set)
    modelled: Counter[str] = field(default_factory=Counter)
    now: Counter[str] = field(default_factory=Counter)


def material_rows(model: Model, grades: Grades) -> list[dict[str, Any]]:
    """The rows and their order do not depend on the job: those that the model leaves open come first."""
    rows: dict[tuple[str, bool], _Row] = {}
    as_modelled = Grades({})
    for element in (*model.members, *model.bars):
        is_bar = isinstance(element, Bar)
        members = (
            [host.guid for host, _ in model.hosts.get(element, ())] if isinstance(element, Bar) else [element.guid]
        )
        for key, modelled, now in _materials_of(element, as_modelled, grades):
            name = (modelled.written.strip() or element.ifc_class) if key == element.guid else key
            row = rows.setdefault((name, is_bar), _Row(name, is_bar, modelled.family, modelled.light))
            row.keys.add(key)
            row.count += 1
            row.members.update(members)
            row.modelled[_told(modelled)] += 1
            row.now[_told(now)] += 1
            if not _told(now) and not _told(grades.of(element)) and _matters(element, now):
                row.waiting.update(members)
    ordered = sorted(rows.values(), key=lambda row: (not row.modelled[""], -len(row.members), row.name))
    return [_document(row) for row in ordered]


def _materials_of(element: Element, as_modelled: Grades, grades: Grades) -> Iterator[tuple[str, Grading, Grading]]:
    """For each material of an element: its key, its grading by the model alone, and that with the job."""
    if len(element.materials) > 1:
        for modelled, now in zip(as_modelled.of_each_material(element), grades.of_each_material(element), strict=True):
            if modelled.written.strip():
                yield modelled.written, modelled, now
    else:
        modelled = as_modelled.of(element)
        family = modelled.family if modelled.family in EXAMPLES else Family.CONCRETE
        yield as_modelled.key_for(element, family), modelled, grades.of(element)


def _told(grading: Grading) -> str:
    """Its grade, or "other" for what is not checked; empty if that is still open."""
    return grading.grade or ("other" if grading.family is Family.OTHER or grading.light else "")


def _matters(element: Element, grading: Grading) -> bool:
    """Bare steel and things with no structural role get no check, so they do not wait for a grade."""
    if grading.family is Family.STEEL:
        return False
    return getattr(element, "kind", None) is not Kind.OTHER or grading.family is Family.CONCRETE


def _document(row: _Row) -> dict[str, Any]:
    return {
        **vars(row),
        "family": row.family.name.lower(),
        "keys": sorted(row.keys),
        "members": sorted(row.members),
        "waiting": sorted(row.waiting),
        "modelled": sorted(filter(None, row.modelled)),
        "now": sorted(row.now),
    }
