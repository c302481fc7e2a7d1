"""The locks: table Б1 and their tear strength (6.3, 6.4)."""

from __future__ import annotations

import re
from typing import NamedTuple

from calc.core import CannotCheck, Check, Note, NoteKind, Origin, Rule, Sheet, Text, formula, reason
from calc.core.units import LineForce, Size, Stress, kN_per_m
from calc.sheet_pile.data import Lock
from calc.sheet_pile.document import odm

LEAST_TEAR = 1500 * kN_per_m


class Profile(NamedTuple):
    """A row of table Б1. The mass is that of both halves."""

    mass_kg_m: float
    tear_kN_per_m: float


TABLE_B1 = {
    "2400/2401": Profile(16.2 + 22.6, 3670),
    "2415/2416": Profile(14.3 + 20.8, 3670),
    "2417/2418": Profile(12.2 + 18.7, 3670),
    "2420/2421": Profile(7.8 + 15.9, 3670),
    "2453/2454": Profile(8.8 + 17.1, 1960),
    "2424/2425": Profile(5.6 + 10.2, 1630),
    "2443/2444": Profile(8.5 + 12.1, 1540),
    "ЗСГ1ог": Profile(13.6 + 21.6, 4598),
    "ЗСГ1*": Profile(21.5 + 13.0, 4650),
    "ЗСГ1**": Profile(23.3 + 17.5, 4650),
}
_ZSG = re.compile(r"(?:[з3][сc][гr]|zsg)[ -]?1(?!\d)\s?([оo][гrg])?(\*{0,2})")

TEAR = Rule(
    "sheet_pile.lock", odm("6.3"), Text("Tear strength of the lock", "Прочность замка на разрыв"), detailing=True
)
STRENGTH = Text("Tear strength", "Разрывное усилие")
NO_LOCK = reason(
    "sheet_pile_no_lock",
    "Neither the pipes' designation nor the job names the lock",
    "Марка замка не указана ни в обозначении шпунта, ни в задании",
)
UNKNOWN_LOCK = reason(
    "sheet_pile_unknown_lock",
    "Lock “{name}” is not in table Б1 ({known}); give its tested tear strength",
    "Замка «{name}» нет в таблице Б1 ({known}); задайте разрывное усилие по испытаниям",
)
FAMILY = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The name does not say which of the three ЗСГ1 locks is meant; the weakest and the heaviest are taken.",
        "Исполнение замка ЗСГ1 не указано; приняты наименьшая прочность и наибольшая масса из трёх.",
    ),
)
LOST_ARM = Note(
    NoteKind.READING,
    Text(
        "Formula (1) is taken with the lever arm s in its divisor, as the bending of the lock's head requires.",
        "Формула (1) принята с плечом s в знаменателе, как следует из условия отгиба головки замка.",
    ),
)


@formula(odm("(1)"), STRENGTH, notes=(LOST_ARM,))
def P_tear(R_y: Stress, h: Size, s: Size) -> LineForce:
    return R_y * h**2 / (3 * s)


def profiles(name: str) -> tuple[str, ...]:
    """The rows of table Б1 that a name may stand for."""
    if found := _ZSG.search(name.lower()):
        letters, stars = found.groups()
        exact = "ЗСГ1ог" if letters else f"ЗСГ1{stars}"
        if exact in TABLE_B1:
            return (exact,)
        return tuple(key for key in TABLE_B1 if key.startswith("ЗСГ1"))
    numbers = set(re.findall(r"(?<!\d)24\d\d(?!\d)", name))
    return tuple(key for key in TABLE_B1 if numbers and numbers <= set(key.split("/")))


def lock_mass(lock: Lock | None) -> float:
    """Per metre of pile. An unknown lock weighs as much as the heaviest of the table."""
    if lock and lock.mass is not None:
        return lock.mass
    rows = profiles(lock.name) if lock else ()
    return max(TABLE_B1[key].mass_kg_m for key in rows or TABLE_B1)


def tear_strength(lock: Lock | None) -> float:
    """A test comes before the table, and the table before formula (1). Raises `CannotCheck` if there is none."""
    if lock is None:
        raise CannotCheck(NO_LOCK, '[[sheet_pile]]\nlock = "ЗСГ1ог"')
    if lock.tear is not None:
        return lock.tear
    if rows := profiles(lock.name):
        return min(TABLE_B1[key].tear_kN_per_m for key in rows) * kN_per_m
    if lock.head is None:
        raise CannotCheck(
            UNKNOWN_LOCK(name=lock.name, known=tuple(TABLE_B1)), "[[sheet_pile]]\nlock_tear_kN_per_m = 1500"
        )
    return P_tear(*lock.head)


def _source_of(strength: float, lock: Lock) -> Sheet:
    """The line that says where the tear strength came from."""
    sheet, rows = Sheet(), profiles(lock.name)
    if lock.tear is not None:
        sheet.put("P_tear", strength, kN_per_m, STRENGTH, Origin.JOB)
    elif rows:
        notes = (FAMILY,) if len(rows) > 1 else ()
        sheet.put("P_tear", strength, kN_per_m, STRENGTH, Origin.TABLE, odm("Б1"), notes)
    elif lock.head:
        sheet.apply(P_tear, *lock.head)
    return sheet


def check_lock(lock: Lock | None) -> Check:
    try:
        strength = tear_strength(lock)
    except CannotCheck as refusal:
        return TEAR.not_checked(refusal.reason, fix=refusal.fix)
    assert lock is not None
    return TEAR.at_least(strength, LEAST_TEAR, kN_per_m, _source_of(strength, lock))
