"""Tables of forces: РСУ and РСН of LIRA-SAPR and SCAD, as arrays."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from calc.core import InputError, Text, reason, units
from calc.core.units import Unit
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array
from mapping.forces.analysis.entry import KINDS
from mapping.forces.analysis.read.blocks import ELEMENT, Block, text_of
from mapping.forces.analysis.read.mesh import Mesh
from mapping.tables.reader import EMPTY
from mapping.tables.spelling import fold, shown
from mapping.tables.units import scale_of

BAR = ("N", "My", "Mz", "Qy", "Qz", "T")
PLATE = ("Nx", "Ny", "Nxy", "Mx", "My", "Mxy", "Qx", "Qy")
"""The order of the components in an array. A bar leaves the last two places empty."""

OTHER_SORT = reason(
    "analysis_other_sort",
    "{where}: these forces do not suit element {element} of the model; the tables are not of one run",
    "{where}: эти усилия не соответствуют типу элемента {element} в схеме; таблицы взяты из разных расчётов",
)
NO_SECTION = reason(
    "analysis_no_section",
    "{where}: element {element} has no section {section} in the model; the tables are not of one run",
    "{where}: у элемента {element} в схеме нет сечения {section}; таблицы взяты из разных расчётов",
)
SOME_SECTIONS = reason(
    "analysis_some_sections",
    "{where}: only some sections were exported ({sections}), so their places are not known; export all",
    "{where}: выгружены не все сечения ({sections}), поэтому их положение неизвестно; выгрузите все",
)
BAD_TYPE = Text('"{value}" is none of C, CL, N and NL', "«{value}» не входит в число типов C, CL, N и NL")

_SPELLINGS = {"T": ("Mk", "Mx", "Mкр"), "Nx": ("sX",), "Ny": ("sY",), "Nxy": ("Txy",)}
_SECTION = ("№ сечен", "Сечение", "Сеч", "№ сечения")
_COMBINATION = ("№ РСН", "Комбинация", "РСН", "Номер комбинации")
_CRITERION = ("Критерий", "Крит")
_LOAD_CASE = ("№ загруж", "Загружение")
_LOADS = ("№№ загруж", "Формула")
_TYPES = {fold(code): kind for kind, code in enumerate(("C", "CL", "N", "NL"))}


@dataclass(frozen=True, slots=True)
class Case:
    """A combination. One of an envelope (РСУ) is not `concurrent`; `loads` then tells it from the others."""

    name: str
    concurrent: bool = True
    loads: str = ""
    criterion: str = ""


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of forces, in SI. NaN stands for a component that the table lacks.

    element: its place in the mesh.
    place: the number of the section, or in our own table the distance from the first node.
    case, source: places in the `Catalogue`. `line` is the row of the sheet.
    kind: its place in `KINDS`.
    """

    element: Index
    place: Array
    case: Index
    kind: Index
    values: Array
    source: Index
    line: Index

    def __len__(self) -> int:
        return len(self.element)

    def taken(self, chosen: Index | Mask) -> Rows:
        return Rows(**{each.name: getattr(self, each.name)[chosen] for each in fields(self)})

    @staticmethod
    def joined(parts: Sequence[Rows]) -> Rows:
        return Rows(**{each.name: _joined(parts, each.name) for each in fields(Rows)})


def _joined(parts: Sequence[Rows], name: str) -> Any:
    return np.concatenate([getattr(part, name) for part in parts])


@dataclass
class Catalogue:
    """What rows refer to by number, and what was met while they were read.

    strangers: by file, the elements that have forces and are no bars or plates of the model.
    no_thickness: plates whose stresses cannot be turned into forces.
    """

    cases: dict[Case, int] = field(default_factory=dict)
    sources: list[tuple[str, str]] = field(default_factory=list)
    strangers: dict[str, set[int]] = field(default_factory=dict)
    no_thickness: set[int] = field(default_factory=set)
    unified: bool = False

    def case_numbers(self, cases: Iterable[Case]) -> Index:
        return np.array([self.cases.setdefault(case, len(self.cases)) for case in cases], dtype=np.intp)

    def rows(self, block: Block, element: Index, place: Array, case: Index, kind: Index, values: Array) -> Rows:
        self.sources.append((block.file, block.sheet))
        source = np.full(len(element), len(self.sources) - 1)
        return Rows(element, place, case, kind, values, source, np.array(block.lines))


def holds_forces(block: Block) -> bool:
    """Those of bars or plates, and not the stresses of solids or the forces in springs."""
    return (
        block.find(*ELEMENT) is not None
        and block.find("sZ", "Nz") is None
        and (is_for_plates(block) or block.find("N", "My") is not None)
    )


def is_for_plates(block: Block) -> bool:
    return block.find("Nx", "sX", "Mxy") is not None


def is_load_cases(block: Block) -> bool:
    return block.find(*_COMBINATION, *_CRITERION) is None and block.find(*_LOAD_CASE) is not None


def is_second_group(block: Block) -> bool:
    """LIRA-SAPR's characteristic РСУ have only the groups A2, B2 and so on."""
    return all(group.endswith("2") for group in set(block.texts("Группа РСУ")))


def read_forces(block: Block, kind: str, mesh: Mesh, catalogue: Catalogue) -> Rows:
    """The rows of a block whose elements are bars or plates of the model."""
    plates = is_for_plates(block)
    numbers = _repeated_down(block, block.column(*ELEMENT))
    element = np.searchsorted(mesh.numbers, numbers).clip(0, len(mesh.numbers) - 1)
    known = mesh.numbers[element] == numbers
    catalogue.strangers.setdefault(block.file, set()).update(numbers[~known].tolist())
    for row in np.flatnonzero(known & (mesh.elements.is_plate[element] != plates))[:1].tolist():
        raise InputError(OTHER_SORT(where=block.where(row), element=int(numbers[row])))

    sections = np.zeros(len(numbers), dtype=np.intp)
    if not plates:
        if fold(stated := block.stated("Список сечений")) not in ("", fold("Все")):
            raise InputError(SOME_SECTIONS(where=block.where(), sections=shown(stated)))
        sections = _repeated_down(block, block.column(*_SECTION))
        last = np.where(mesh.sections[element] > 0, mesh.sections[element], sections)
        for row in np.flatnonzero(known & ((sections < 1) | (sections > last)))[:1].tolist():
            raise InputError(NO_SECTION(where=block.where(row), element=int(numbers[row]), section=int(sections[row])))

    thickness = mesh.sizes[element, 1]
    values, are_stresses = read_components(block, plates, thickness)
    if are_stresses:
        catalogue.no_thickness.update(element[known & np.isnan(thickness)].tolist())
    catalogue.unified |= any(text != "0" for text in set(block.texts("УНГ")) - {""})
    cases = _cases(block, catalogue)
    return catalogue.rows(block, element, sections.astype(float), cases, _kinds(block, kind), values).taken(known)


def _repeated_down(block: Block, column: int) -> Index:
    """An empty cell repeats the one above."""
    numbers = block.whole_numbers(column, blank=-1)
    if numbers[0] < 0:
        raise block.bad_cell(0, column, EMPTY)
    return numbers[np.maximum.accumulate(np.where(numbers < 0, 0, np.arange(len(numbers))))]


def read_components(block: Block, plates: bool, thickness: Array) -> tuple[Array, bool]:
    """The forces, and whether some were given as stresses. Those are multiplied by the `thickness`."""
    values, are_stresses = np.full((len(block.rows), len(PLATE)), math.nan), False
    force, length = block.stated("Силы"), block.stated("длины для силовых")
    stated: dict[Unit, str] = {}
    if force and length:
        stated = {
            units.kN: force,
            units.kNm: f"{force}*{length}",
            units.kN_per_m: f"{force}/{length}",
            units.kNm_per_m: force,
            units.kPa: f"{force}/{length}2",
        }
    for place, name in enumerate(PLATE if plates else BAR):
        column = block.find(name, *_SPELLINGS.get(name, ()))
        if column is None:
            continue
        unit = unit_of(name, plates)
        is_stress = plates and name.startswith("N") and scale_of(block.unit(column), unit) is None
        if is_stress:
            unit, are_stresses = units.kPa, True
        scale = block.scale(column, unit, stated.get(unit, ""))
        values[:, place] = block.numbers(column) * scale * (thickness if is_stress else 1.0)
    return values, are_stresses


def unit_of(name: str, plates: bool) -> Unit:
    if name[0] in "MT":
        return units.kNm_per_m if plates else units.kNm
    return units.kN_per_m if plates else units.kN


def _cases(block: Block, catalogue: Catalogue) -> Index:
    is_envelope = block.find(*_CRITERION) is not None
    if is_envelope:
        columns = [block.texts(*_CRITERION), block.texts(*_LOADS), block.texts("№ столбца"), block.texts("Группа РСУ")]
    else:
        column = block.column(*_COMBINATION)
        columns = [block.texts(*_COMBINATION), block.texts("Составл", "Номер формы")]
        if "" in columns[0]:
            raise block.bad_cell(columns[0].index(""), column, EMPTY)
    keys = list(zip(*columns, strict=True))
    distinct = list(dict.fromkeys(keys))
    cases = [_of_envelope(*key) if is_envelope else Case(" ".join(("РСН", *filter(None, key)))) for key in distinct]
    numbers = dict(zip(distinct, catalogue.case_numbers(cases).tolist(), strict=True))
    return np.array([numbers[key] for key in keys], dtype=np.intp)


def _of_envelope(criterion: str, loads: str, column: str, group: str) -> Case:
    name = f"РСУ {criterion} ({shown(loads)})" if loads else f"РСУ {criterion}"
    return Case(name, False, loads and f"{group}/{column}/{loads}", f"{group}/{column}/{criterion}")


def _kinds(block: Block, kind: str) -> Index:
    """SCAD's РСУ hold all four kinds in one table, and say which row is which."""
    column = block.find("Тип") if block.find(*_CRITERION) is not None else None
    if column is None:
        return np.full(len(block.rows), KINDS.index(kind))
    codes = block.cells(column)
    kinds = {code: _TYPES.get(fold(text_of(code)).replace("h", "n")) for code in set(codes)}
    for code, known in kinds.items():
        if known is None:
            raise block.bad_cell(codes.index(code), column, BAD_TYPE(value=shown(code)))
    return np.array([kinds[code] for code in codes], dtype=np.intp)
