"""Ry by grade, product and thickness, in pascals, and the steel's diagram.

Ry is looked for in the table of the product, then in those of the other products, then in the edition of 2011. A value
from anywhere but the first place carries a note.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from calc.core import CannotCheck, Clause, Document, Note, NoteKind, Text, reason
from calc.core.units import MPa, mm
from calc.section import Law

SP16 = Document("SP 16.13330", "СП 16.13330", title=Text("Steel structures", "Стальные конструкции"))
STEEL_TABLES = Clause(SP16, "6.1")

UNKNOWN_GRADE = reason(
    "steel_grade_out_of_range",
    "Steel {grade} is outside the tables of SP 16 that are built in: {known}",
    "Стали {grade} нет во встроенных таблицах СП 16: {known}",
)
UNLISTED_THICKNESS = reason(
    "steel_thickness_out_of_range",
    "SP 16 gives no Ry for steel {grade} at a thickness of {thickness}",
    "В СП 16 нет Ry для стали {grade} при толщине {thickness}",
)
_OTHER_PRODUCT = Text(
    "SP 16 does not list {grade} at {thickness} for this product; Ry is the least that it gives for the others.",
    "В СП 16 нет стали {grade} толщиной {thickness} для этого вида проката; принято наименьшее Ry из других видов.",
)
_THINNER = Text(
    "{thickness} is thinner than SP 16 lists for {grade}; Ry is that of the thinnest range.",
    "Толщина {thickness} меньше указанных в СП 16 для стали {grade}; Ry принято по первому интервалу толщин.",
)
_OLD_EDITION = Text(
    "Ry of {grade} comes from the 2011 edition of SP 16.", "Ry стали {grade} принято по СП 16 редакции 2011 года."
)
_BY_COMPOSITION = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "09G2S names a composition, not a strength class. Ry is the yield stress of class 345 of GOST 19281 over 1.05, "
        "which has not been confirmed against the text. Prefer a declared class.",
        "09Г2С — марка по химическому составу, а не класс прочности. Ry принято как предел текучести класса 345 по "
        "ГОСТ 19281, делённый на 1,05; с текстом норм не сверено. Лучше указать класс стали.",
    ),
)


class Product(StrEnum):
    """Tables V.3, V.5 and V.4. The last is for the grades that end in "B"."""

    PLATE = "plate"
    SHAPE = "shape"
    PARALLEL_FLANGE = "parallel_flange"


# The least thickness, then Ry in MPa up to each thickness in mm. The material factor is 1.025.
_Ranges = tuple[float, dict[float, float]]
_TABLES: dict[Product, dict[str, _Ranges]] = {
    Product.PLATE: {
        "C235": (2, {4: 230}),
        "C245": (2, {20: 240}),
        "C255": (2, {4: 250, 20: 240, 40: 230}),
        "C345": (2, {10: 340, 20: 320, 40: 300, 60: 280, 80: 270, 160: 260}),
        "C355": (8, {16: 350, 40: 340, 60: 330, 80: 320, 100: 310, 160: 285}),
        "C390": (8, {50: 380}),
        "C440": (8, {50: 430}),
    },
    Product.SHAPE: {
        "C245": (4, {20: 240, 40: 230}),
        "C255": (4, {10: 250, 20: 240, 40: 230}),
        "C345": (4, {10: 340, 20: 320, 40: 300}),
        "C355": (8, {16: 350, 40: 340}),
        "C390": (8, {10: 380, 20: 370, 40: 360}),
        "C440": (5, {20: 430, 40: 420, 60: 410}),
    },
    Product.PARALLEL_FLANGE: {
        "C255": (0, {10: 250, 20: 240, 60: 230, 80: 220, 100: 210}),
        "C345": (0, {10: 335, 20: 315, 40: 300, 60: 280}),
        "C355": (0, {20: 345, 40: 335, 60: 325, 80: 315, 100: 305}),
        "C390": (0, {30: 380, 60: 360, 80: 350, 100: 340}),
        "C440": (0, {20: 430, 30: 420, 80: 410, 100: 390}),
    },
}
_EDITION_2011: dict[str, _Ranges] = {
    "C235": (2, {8: 230}),
    "C285": (2, {10: 270, 20: 260}),
    "C375": (2, {20: 345, 40: 325}),
}
_YIELD_09G2S: _Ranges = (0, {10: 345, 20: 325, 32: 305, 60: 285, 80: 275, 160: 265})
STEEL_GRADES = (*sorted({*_TABLES[Product.PLATE], *_EDITION_2011}), "09G2S")


@dataclass(frozen=True, slots=True)
class Steel:
    """Structural steel of the grade `name`, with its design strength `R_y` and modulus `E` in pascals.

    `notes` say what the value of `R_y` rests on; they belong in every result that uses it.
    """

    name: str
    R_y: float
    notes: tuple[Note, ...] = ()
    E: float = 206_000 * MPa

    @property
    def R_s(self) -> float:
        """The shear strength."""
        return 0.58 * self.R_y


def steel(grade: str, thickness: float, product: Product | str = Product.SHAPE) -> Steel:
    """The design strength of structural steel in SP 16, in pascals.

    Args:
        grade: In Latin letters, such as "C255", "C345B" or "09G2S".
        thickness: In metres. For a shape, that of the flange.
        product: "plate", "shape" or "parallel_flange". A grade that ends in "B" is always the last.

    Raises:
        CannotCheck: The tables lack the grade, or lack it at this thickness.
        ValueError: The thickness is not positive, or the product is none of the three.
    """
    if not thickness > 0:
        raise ValueError(f"thickness={thickness} is not positive")
    name = grade.removesuffix("B")
    if name not in STEEL_GRADES:
        raise CannotCheck(UNKNOWN_GRADE(grade=grade, known=STEEL_GRADES))
    thickness_mm = round(thickness / mm.scale, 2)  # a measured 20.000001 mm is 20
    facts = {"grade": grade, "thickness": mm.of(thickness)}
    if name == "09G2S" and (yield_stress := _in_ranges(_YIELD_09G2S, thickness_mm)):
        return Steel(grade, yield_stress.in_MPa / 1.05 * MPa, (_BY_COMPOSITION,))

    own_table = _TABLES[Product.PARALLEL_FLANGE if grade.endswith("B") else Product(product)]
    sources: list[tuple[Iterable[dict[str, _Ranges]], list[Text]]] = [
        ([own_table], []),
        (_TABLES.values(), [_OTHER_PRODUCT]),
        ([_EDITION_2011], [_OLD_EDITION]),
    ]
    for tables, remarks in sources:
        strength = _least_in(tables, name, thickness_mm)
        if strength is None:
            continue
        if strength.too_thin:
            remarks.append(_THINNER)
        notes = tuple(Note(NoteKind.ASSUMPTION, remark(**facts)) for remark in remarks)
        return Steel(grade, strength.in_MPa * MPa, notes)
    raise CannotCheck(UNLISTED_THICKNESS(**facts))


class _Strength(NamedTuple):
    in_MPa: float
    too_thin: bool  # the table starts above the thickness that was asked for


def _in_ranges(ranges: _Ranges, thickness_mm: float) -> _Strength | None:
    """The value of the first range that reaches this thickness."""
    thinnest, by_thickness = ranges
    for up_to, value in by_thickness.items():
        if thickness_mm <= up_to:
            return _Strength(value, too_thin=thickness_mm < thinnest)
    return None


def _least_in(tables: Iterable[dict[str, _Ranges]], name: str, thickness_mm: float) -> _Strength | None:
    found = [_in_ranges(table[name], thickness_mm) for table in tables if name in table]
    return min(filter(None, found), default=None)


def steel_law(steel: Steel, *, yielding: bool = True, gamma_c: float = 1.0) -> Law:
    """The elastic-plastic diagram of structural steel, in pascals.

    Args:
        steel: The grade, from `steel()`.
        yielding: Allow 10 yield strains, which is within the plateau of table V.9. Otherwise first yield is the limit.
        gamma_c: The working factor on `R_y`.
    """
    R = gamma_c * steel.R_y
    ultimate_strain = (10 * steel.R_y if yielding else R) / steel.E
    return Law.elastic_plastic(steel.E, R, R, ultimate_strain)
