"""What names say: the designation of a pipe, what it is filled with, and the kind of a soil."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from calc.core.units import mm
from calc.sheet_pile.data import Filling, Pipe, Soil
from calc.sheet_pile.locks import profiles

_SIZE = re.compile(
    r"(?<![\d.,])(\d{3,4}(?:[.,]\d)?)\s*[xх×*]\s*(\d{1,2}(?:[.,]\d+)?)(?![\d.,]*\s*[xх×*]\s*\d|\d)", re.I
)
_MARK = re.compile(r"шт[сc]|shts|sts", re.I)
_NAMED_LOCK = re.compile(r"\s*[-–—]\s*([^\s:;,]+)")
_FILLINGS = {
    Filling.SAND_CEMENT: r"пес\w*[- ]*цемент|цемент\w*[- ]*пес|\bцпс\b|\bпцс\b|раствор"
    r"|sand[\W_]*cement|cement[\W_]*sand|mortar|grout",
    Filling.CONCRETE: r"бетон|concrete|beton",
    Filling.LOOSE_SOIL: r"насып|засып|loose|backfill",
    Filling.SOIL_CORE: r"ядро|пробка|грунт|soil|\bcore\b|\bplug\b",
}
_SAND = r"пес[ок]|sand(?!y)"
_ADMIXTURE = re.compile(r"\s(?:с|со|with)\s")
_SOILS = {
    Soil.MADE_GROUND: r"насыпн|техноген|made.ground",
    Soil.PEAT: r"торф|peat",
    Soil.MUD: r"\bилы?\b|\bmud\b",
    Soil.SANDY_LOAM: r"супес|sandy.loam",
    Soil.LOAM: r"суглин|loam",
    Soil.CLAY: r"\bглин[аы]\b|\bclay\b",
    Soil.GRAVELLY_SAND: rf"(?=.*({_SAND})).*(гравелист|gravelly)",
    Soil.SILTY_SAND: rf"(?=.*({_SAND})).*(пылеват|silty)",
    Soil.FINE_SAND: rf"(?=.*({_SAND})).*(мелк|fine)",
    Soil.MEDIUM_SAND: rf"(?=.*({_SAND})).*(средней крупн|средни[йе]|medium(?!.dens))",
    Soil.COARSE_SAND: rf"(?=.*({_SAND})).*(крупн|coarse)",
    Soil.GRAVEL: r"грави|галь?[ек]|gravel|pebble",
    Soil.ROCK: r"скал[аь]|\brock\b",
}


@dataclass(frozen=True, slots=True)
class Designation:
    pipe: Pipe | None = None
    lock: str = ""


def read_designation(labels: Iterable[str]) -> Designation:
    """From texts such as "ШТС-820x13-ЗСГ1" or "Труба 820х13". Those that carry the mark ШТС come first."""
    pipe, lock = None, ""
    for label in sorted(labels, key=lambda each: not _MARK.search(each)):
        pipe = pipe or _pipe_in(label)
        lock = lock or _lock_in(label)
    return Designation(pipe, lock)


def _pipe_in(label: str) -> Pipe | None:
    size = _SIZE.search(label)
    if size is None:
        return None
    D, delta = (float(part.replace(",", ".")) * mm for part in size.groups())
    return Pipe(D, delta) if 3 * mm <= delta < D / 10 else None


def _lock_in(label: str) -> str:
    """In a full designation the lock follows the size. Elsewhere only a name of table Б1 is taken, and no number."""
    size = _SIZE.search(label)
    after_size = _NAMED_LOCK.match(label, size.end()) if size and _MARK.search(label) else None
    rows = profiles(after_size[1] if after_size else re.sub(r"\d{4,}", "", label))
    if rows:
        return rows[0] if len(rows) == 1 else "ЗСГ1"
    if after_size and not after_size[1].isdigit():
        return after_size[1]
    return ""


def read_filling(labels: Iterable[str]) -> Filling | None:
    """The first label that says anything decides. Sand with no cement is loose soil."""
    for label in map(str.lower, labels):
        for filling, pattern in (*_FILLINGS.items(), (Filling.LOOSE_SOIL, _SAND)):
            if re.search(pattern, label):
                return filling
    return None


def read_soil(text: str) -> Soil | None:
    """A key such as "fine_sand", or a description such as "Песок мелкий". Of its admixtures only peat decides."""
    plain = text.lower().replace("_", " ")
    main = plain if re.search(_SOILS[Soil.PEAT], plain) else _ADMIXTURE.split(plain)[0]
    return next((soil for soil, pattern in _SOILS.items() if re.search(pattern, main)), None)
