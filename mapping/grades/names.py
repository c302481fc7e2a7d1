"""What one text, such as a material's name, says about family and grade.

The text is folded to one letter case and one alphabet. Patterns then find each class of concrete, class of bars and
grade of steel in it. The family comes from its words, such as "бетон", and else from the grades found.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from calc.core import Note, NoteKind, Text
from mapping.grades import words
from mapping.tables.spelling import fold


class Family(StrEnum):
    """`OTHER` is known not to be this product's subject. `UNKNOWN` may be anything."""

    CONCRETE = "concrete"
    STEEL = "steel"
    REBAR = "rebar"
    OTHER = "other"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Designation:
    """A grade found in a text. `grade` is None for one that has no Russian equivalent here, such as S235."""

    family: Family
    grade: str | None
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, slots=True)
class Reading:
    """`light` marks concrete that is not heavy concrete."""

    family: Family
    found: tuple[Designation, ...] = ()
    light: bool = False


COMPOSITION = "09G2S"

BY_CUBE_STRENGTH = Text(
    "{written} is taken as {grade}, the largest class not above its cube strength.",
    "Класс {written} принят как {grade} — наибольший класс не выше его кубиковой прочности.",
)
EUROPEAN_BAR = Text(
    "{written} is given the design values of class B500 of SP 63.",
    "Для {written} приняты расчётные характеристики класса В500 по СП 63.",
)

_B_CLASSES = (0.5, 0.75, 1, 1.5, 2, 2.5, 3.5, 5, 7.5, 10, 12.5, 15, 20, 22.5, 25, 27.5, 30, 35, 40, 45, 50, 55, 60)
_B_CLASSES_HIGH = (70, 80, 90, 100, 110, 120)
_CONFIRMED_PAIRS = {"8/10": 10, "12/15": 15, "16/20": 20, "20/25": 25, "25/30": 30, "90/105": 100}
_OTHER_PAIRS = {"28/35": 35, "30/37": 35, "32/40": 40, "35/45": 45, "40/50": 50, "45/55": 55, "50/60": 60}
_OTHER_PAIRS |= {"55/67": 60, "60/75": 70, "70/85": 80, "80/95": 90, "100/115": 110}
_ROMAN = {"i": 240, "ii": 300, "iii": 400, "ш": 400, "iv": 600, "v": 800, "vi": 1000}
_LONGEST_NAME = 1000  # a longer text is no name, and gives no grade
_LEAST_STRUCTURAL = 15  # a block of a lower class, or of none, is masonry
_LEAST_ALONE = 7.5  # with no word for concrete beside it, "B1" or "B2" is a mark or a fire class
_WORDS = {Family.REBAR: words.REBAR, Family.CONCRETE: words.CONCRETE, Family.STEEL: words.STEEL}
_WORDS |= {Family.OTHER: words.OTHER}

# Folded text spells Cyrillic look-alikes in Latin. A number followed by a unit or another size is a size.
_START = r"(?:(?<![^\W_])|(?<=бetoh)|(?<=beton)|(?<=concrete))"
_END = r"(?![^\W_]|[.,]\d| ?(?:mm|cm|m|%)(?![^\W_]| ?-?\d)| ?[x×*] ?\d)"
_MARKS = r"(?: ?,? ?[fwп]\d)"
_B = re.compile(rf"{_START}b[ -]?(\d{{1,3}}(?:[.,]\d\d?)?)(?:(?={_MARKS})|{_END}(?![/-]\d\d(?!\d)))")
_PAIR = re.compile(rf"{_START}c ?(\d{{1,3}}) ?[/_-] ?(\d{{2,3}}){_END}")
_A = re.compile(rf"{_START}at?[ -]?(240|300|400|500|600|800|1000)(?:[cekhyпs]{{1,3}}|sp)?{_END}")
_A_ROMAN = re.compile(rf"{_START}a(?: ?- ?| ?(?=ii|i$))(iii|ii|iv|vi|i|v|ш){_END}")
_B500 = re.compile(rf"{_START}b[ -]?500([abc]|sp)?{_END}")
_WIRE = re.compile(rf"{_START}bp[ -]?(?:500|i|1){_END}")
_C = re.compile(rf"{_START}c[ -]?(235|245|255|275|285|345|355|375|390|440|550|590|690)([бb]1?|k|п)?{_END}")
_09G2S = re.compile(
    rf"(?:(\d{{3}})-(?:\d{{1,2}}-)?|{_START})[0o]9 ?[гg] ?2 ?[cs](?![^\W_])(?:[ -]+(?:k[лп]\.? ?)?(\d{{3}})\b)?"
)
_FOREIGN = {
    Family.CONCRETE: re.compile(rf"{_START}\d{{4}} ?psi"),
    Family.REBAR: re.compile(rf"{_START}(?:b ?(?:4[0-5]0|550|600)[abc]?|bst ?\d+|a ?615|a ?706|25г2c|35гc)(?!\d)"),
    Family.STEEL: re.compile(rf"{_START}(?:s ?(?:235|275|355|420|460)|astm|a ?(?:36|572|992)|b?ct ?3|1[05]xchд)(?!\d)"),
}
_LIGHT_CLASS = re.compile(rf"{_START}lc ?\d{{1,2}} ?[/_-] ?\d\d")
_DENSITY = re.compile(rf"{_START}[dд] ?([2-9]|1\d|20)[05]0{_END}")
_TEKLA = re.compile(r"(concrete|steel|timber|reinforcement|miscellaneous|undefined)/(.*)")
_ANNOUNCED = re.compile(fold(r"(?:бетона?|beton|concrete|тяжелый|жб|ж/б|класса?|кл|class|grade|сталь|steel)[ .:_(]*$"))


@lru_cache(maxsize=4096)
def read_material(name: str, category: str = "") -> Reading:
    """A text that is there to name a material. The category decides only where the name says nothing."""
    text, kind = fold(name), fold(category)
    if prefixed := _TEKLA.fullmatch(text):
        kind, text = prefixed.groups()
    found = tuple(designation for _, designation in _designations(text))
    family = _family(text, found)
    if family is Family.UNKNOWN or (family is Family.CONCRETE and words.CELLULAR.search(kind)):
        family = _family(kind, ())
    light = _is_light(text) or _is_light(kind) or bool(_DENSITY.search(text) and not words.HEAVY.search(text))
    return Reading(family, found, light)


@lru_cache(maxsize=4096)
def read_label(label: str) -> Reading:
    """An element's or a type's name, where B25 or C255 may be only a mark: a grade counts if it is announced as one."""
    text = fold(label)
    found = tuple(designation for match, designation in _designations(text) if _is_announced(match, designation))
    family = _family(text, found)
    certain = family is Family.CONCRETE or (family is Family.STEEL and found)
    return Reading(family if certain else Family.UNKNOWN, found, _is_light(text))


def read_grade(value: str) -> Designation | None:
    """The grade that a text consists of, perhaps with marks for frost and water: "B25 F200 W6"."""
    text = re.sub(rf"{_MARKS}\d*", "", fold(value))
    whole = (designation for match, designation in _designations(text) if match[0] == text and designation.grade)
    return next(whole, None)


def _is_light(text: str) -> bool:
    return bool(words.LIGHT.search(text) or words.CELLULAR.search(text) or _LIGHT_CLASS.search(text))


def _is_announced(match: re.Match[str], designation: Designation) -> bool:
    if designation.grade is None:
        return False
    if match.re in (_B, _C):
        return bool(_ANNOUNCED.search(match.string[: match.start()]) or re.match(_MARKS, match.string[match.end() :]))
    return match.re is not _PAIR or "/" in match[0]


def _designations(text: str) -> Iterator[tuple[re.Match[str], Designation]]:
    if len(text) > _LONGEST_NAME:
        return
    if re.search(r"\d|a ?-? ?[ivш]|bp", text):
        yield from _concrete_classes(text)
        if "astm" not in text:  # ASTM A500 is a steel for tubes
            yield from _rebar_classes(text)
        yield from _steel_grades(text)
    for family, pattern in _FOREIGN.items():
        if match := pattern.search(text):
            yield match, Designation(family, None)


def _concrete_classes(text: str) -> Iterator[tuple[re.Match[str], Designation]]:
    for match in _B.finditer(text):
        number = float(match[1].replace(",", "."))
        if number in _B_CLASSES + _B_CLASSES_HIGH and not re.match(r"0\d", match[1]):
            yield match, Designation(Family.CONCRETE, f"B{number:g}")
    for match in _PAIR.finditer(text):
        pair = f"{match[1]}/{match[2]}"
        if number := _CONFIRMED_PAIRS.get(pair) or _OTHER_PAIRS.get(pair, 0):
            kind = NoteKind.INFO if pair in _CONFIRMED_PAIRS else NoteKind.UNCONFIRMED
            note = Note(kind, BY_CUBE_STRENGTH(written=f"C{pair}", grade=f"B{number}"))
            yield match, Designation(Family.CONCRETE, f"B{number}", (note,))


def _rebar_classes(text: str) -> Iterator[tuple[re.Match[str], Designation]]:
    for match in _A.finditer(text):
        yield match, Designation(Family.REBAR, f"A{match[1]}")
    for match in _A_ROMAN.finditer(text):
        yield match, Designation(Family.REBAR, f"A{_ROMAN[match[1]]}")
    for match in _B500.finditer(text):
        note = Note(NoteKind.ASSUMPTION, EUROPEAN_BAR(written=match[0].upper()))
        yield match, Designation(Family.REBAR, "B500", () if match[1] in (None, "c") else (note,))
    for match in _WIRE.finditer(text):
        yield match, Designation(Family.REBAR, "Bp500")


def _steel_grades(text: str) -> Iterator[tuple[re.Match[str], Designation]]:
    for match in _C.finditer(text):
        strength, ending = match.groups("")
        yield match, Designation(Family.STEEL, f"C{strength}B" if ending.startswith(("б", "b")) else f"C{strength}")
    for match in _09G2S.finditer(text):
        strength_class = match[1] or match[2] or "345"
        yield match, Designation(Family.STEEL, COMPOSITION if strength_class == "345" else None)


def _family(text: str, found: tuple[Designation, ...]) -> Family:
    text = words.AGGREGATE.sub("", text[:_LONGEST_NAME])
    classes = [float(each.grade[1:]) for each in found if each.family is Family.CONCRETE and each.grade]
    structural = min(classes, default=0) >= _LEAST_STRUCTURAL or words.REINFORCED.search(text)
    families = [each.family for each in found]
    if classes and max(classes) < _LEAST_ALONE:
        families = [family for family in families if family is not Family.CONCRETE]
    for part in (words.ASIDE.split(text)[0], text):
        if words.CELLULAR.search(part) or words.PRODUCT.search(part) or (words.BLOCK.search(part) and not structural):
            return Family.OTHER
        if named := _named_families(part):
            if named[0] is Family.OTHER:  # "epoxy-coated rebar A500", "granite-aggregate concrete B30"
                return next((family for family in named if family in families), Family.OTHER)
            if named[0] is Family.STEEL and Family.STEEL not in families:  # "steel A500", "steel fibre concrete"
                others = (Family.REBAR, Family.CONCRETE)
                return next((family for family in others if family in (*named, *families)), Family.STEEL)
            return named[0]
    if families:
        return families[0]
    return Family.CONCRETE if _LIGHT_CLASS.search(text) else Family.UNKNOWN


def _named_families(text: str) -> list[Family]:
    """In the order of the words that name them."""
    places = {}
    for family, pattern in _WORDS.items():
        if word := pattern.search(text):
            places[family] = word.start()
    return sorted(places, key=places.__getitem__)
