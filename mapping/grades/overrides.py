"""The job's `[materials]` table."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from calc.core import InputError, reason
from mapping.grades import words
from mapping.grades.names import Designation, Family, read_grade
from mapping.tables.spelling import fold, shown

NO_SUCH_GRADE = reason(
    "grade_not_known",
    '"{value}" is not a grade; write one such as "B25", "A500" or "C255", or "other" to leave the material out',
    '"{value}" — не класс и не марка; напишите, например, "B25", "A500", "C255" или "other", чтобы не проверять',
)

_FAMILIES = {fold(word): Family.OTHER for word in ("other", "прочее")}
_FAMILIES |= {fold(word): Family.STEEL for word in ("steel", "сталь")}


@dataclass(frozen=True, slots=True)
class Override:
    """`heavy` is the job's word that the concrete is heavy, whatever its name suggests."""

    key: str
    designation: Designation
    heavy: bool = False


def read_override(key: str, value: str) -> Override:
    text = fold(value)
    if text in _FAMILIES:
        return Override(key, Designation(_FAMILIES[text], None))
    heavy = bool(words.HEAVY.match(text))
    designation = read_grade(text.partition(" ")[2] if heavy else text)
    if designation is None or (heavy and designation.family is not Family.CONCRETE):
        raise InputError(NO_SUCH_GRADE(value=shown(value)))
    return Override(key, designation, heavy)


class Overrides:
    """Found by the exact key, else by the only key that differs in case, spacing or alphabet."""

    def __init__(self, materials: Mapping[str, str]) -> None:
        self.exact = {key: read_override(key, value) for key, value in materials.items()}
        self._alike = defaultdict(list)
        for key, override in self.exact.items():
            self._alike[_squeezed(key)].append(override)

    def get(self, name: str) -> Override | None:
        if not self.exact or name in self.exact:
            return self.exact.get(name)
        alike = self._alike.get(_squeezed(name), [])
        return alike[0] if len({override.designation for override in alike}) == 1 else None


def _squeezed(name: str) -> str:
    return fold(name).replace(" ", "")
