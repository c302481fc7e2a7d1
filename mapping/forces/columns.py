"""The columns of a forces table."""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from calc.core import units
from ifc_io.model import Member
from mapping.tables import Column
from mapping.tables.header import has_force_unit, splits
from mapping.tables.spelling import fold

LINEAR = {"N": units.kN, "My": units.kNm, "Mz": units.kNm, "Qy": units.kN, "Qz": units.kN, "T": units.kNm}
PLATE = {
    name: units.kNm_per_m if name[0] == "M" else units.kN_per_m
    for name in ("Nx", "Ny", "Nxy", "Mx", "My", "Mxy", "Qx", "Qy")
}

_SYNONYMS = {"T": ("Mk", "Mx", "Mt", "Mкр"), "Qx": ("Vx",), "Qy": ("Vy",), "Qz": ("Vz",), "Nxy": ("Txy",)}
_CHARACTERISTIC = ("_n", "_н", "_ser", "_char", "_characteristic", "_norm", "_норм", "_нормативные", "_нормативное")
_LONG = ("_l", "_long", "_long-term", "_дл", "_длит", "_длительные", "_длительное")
_BOTH = (*(a + b for a, b in product(_CHARACTERISTIC, _LONG)), *(b + a for a, b in product(_CHARACTERISTIC, _LONG)))
_ENDINGS = {"design": ("",), "characteristic": _CHARACTERISTIC, "long": _LONG, "characteristic_long": (*_BOTH, "_нд")}
_LONG_SHARE = ("Long share", "Long-term share", "Доля длительной", "Доля длительной нагрузки", "Длительная доля")


class Component(NamedTuple):
    """`vector` is the field of `ForceRow` that it belongs to."""

    for_plates: bool
    name: str
    vector: str


def _force_columns() -> dict[Column, Component]:
    columns = {}
    for (vector, endings), plate in product(_ENDINGS.items(), (False, True)):
        for name, unit in (PLATE if plate else LINEAR).items():
            aliases = tuple(each + ending for each, ending in product((name, *_SYNONYMS.get(name, ())), endings))
            columns[Column(f"{aliases[0]} of {unit.measure}", aliases, unit)] = Component(plate, name, vector)
    return columns


_FORCES = _force_columns()

COMPONENTS = {column.key: meaning for column, meaning in _FORCES.items()}
"""By column key."""

COLUMNS = (
    Column("GlobalId", ("GUID", "IfcGUID", "Глобальный идентификатор")),
    Column("Name", ("Имя", "Наименование", "Название")),
    Column("Tag", ("Тег", "Метка")),
    Column("Case", ("Load case", "Combination", "Сочетание", "Загружение", "Комбинация", "Случай", "РСН")),
    *_FORCES,
    Column("Member", ("Element", "Mark", "Элемент", "Конструкция", "Марка")),
    Column("Envelope", ("РСУ",)),
    Column("x", ("Station",), units.m),
    Column("y", (), units.m),
    Column("Long share", _LONG_SHARE, units.one),
)

_SYMBOL = re.compile(r"(?:[nmqvf][xyz123k]{0,2}|[pt]|[ptr][xyz]{1,2})(?:[_ ]?(?:max|min|ed|long|l|дл))?")
_WORD = re.compile(fold("force|moment|shear|axial|torsion|torque|усили|момент|сила|кручен|long.?term|sustained|длител"))


def is_plate(member: Member) -> bool:
    return member.area is None and member.thickness is not None


@lru_cache(maxsize=1024)
def looks_like_force(header: str) -> bool:
    """Whether an undeclared column may hold a force, by its unit or its name."""
    text = fold(header)
    if re.search("п/?п", text):  # "N п/п" numbers the rows
        return False
    return bool(_WORD.search(text)) or has_force_unit(text) or any(_SYMBOL.fullmatch(name) for name, _ in splits(text))
