"""Numbers typed as text: either decimal sign, grouped thousands, and no guess where the two can be confused."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from typing import cast

from calc.core import Text
from mapping.tables.spelling import fold, shown

NOT_A_NUMBER = Text('"{value}" is not a number', "«{value}» — не число")
AMBIGUOUS = Text(
    '"{value}" may have a decimal sign or a thousands separator; write {whole} or {fraction}',
    "в «{value}» знак может отделять и дробную часть, и тысячи; напишите {whole} или {fraction}",
)

_SIMPLE = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[-+]?[0-9]+)?")
_GROUPED = re.compile(r"([-+]?[1-9][0-9]{0,2}([ ,.'’])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)([.,])([0-9]*))?")
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_LARGEST = 1e100

# These search all of a table's numbers at once, one to a line.
_SHOWS_DECIMAL = {
    sign: re.compile(rf"^(?![-+]?[1-9][0-9]{{0,2}}[.,][0-9]{{3}}$)[-+]?[0-9]*[{sign}][0-9]*(?:e[-+]?[0-9]+)?$", re.M)
    for sign in ".,"
}
_NOT_SIMPLE = re.compile(rf"^(?!(?:{_SIMPLE.pattern})$).+", re.M)
_TWO_SIGNS = re.compile(r"[.,][0-9]*[.,]")


class BadNumber(Exception):
    def __init__(self, cause: Text) -> None:
        super().__init__(cause.render())
        self.cause = cause


def _plain(text: str) -> str:
    if text.isascii() and " " not in text:
        return text.lower().lstrip("'")
    if re.search("[²³¹⁰-⁹₀-₉]", text):  # folding would turn 10² into 102
        return text
    return re.sub(r"^([-+]) ", r"\1", fold(text).lstrip("'"))


def _is_plain(lines: str) -> bool:
    """Whether they hold only what `float` reads as we do."""
    return lines.isascii() and not lines.encode().translate(None, b"0123456789+-.,e\n")


def is_number(text: str) -> bool:
    plain = _plain(text)
    return bool(_SIMPLE.fullmatch(plain) or _GROUPED.fullmatch(plain))


class Notation:
    """How one table writes numbers. "1,234" is read as the table's other numbers show it must be, or not at all."""

    def __init__(self, texts: Iterable[str], semicolons: bool) -> None:
        self._decimal: set[str] = set()
        self._grouping: set[str] = set()
        lines = "\n".join(texts)
        self._decimal.update(sign for sign in ".," if sign in lines and _SHOWS_DECIMAL[sign].search(lines))
        unusual = [] if _is_plain(lines) and not _TWO_SIGNS.search(lines) else set(_NOT_SIMPLE.findall(lines))
        for text in (_plain(each.rstrip("% ")) for each in unusual):
            if _EITHER.fullmatch(text):
                continue
            if _SIMPLE.fullmatch(text):
                self._decimal.update(sign for sign in ".," if sign in text)
            elif grouped := _GROUPED.fullmatch(text):
                self._grouping.add(grouped[2])
                self._decimal.update(grouped[3] or "")
        # Spreadsheets separate cells by semicolons just where the comma is the decimal sign.
        self._usual = ".," if semicolons else "."

    def read_all(self, cells: Sequence[object], scale: float) -> list[float | None] | None:
        """A whole column of plain numbers and empty cells, times `scale`. None if any needs a closer look."""
        if set(map(type, cells)) != {str}:
            return None
        lines = "\n".join(cast("Sequence[str]", cells))
        if not _is_plain(lines) or any(sign in lines and not self._is_decimal(sign) for sign in ".,"):
            return None
        try:
            values = [float(text) * scale if text else None for text in lines.replace(",", ".").split("\n")]
        except ValueError:
            return None
        is_sound = len(values) == len(cells) and max(map(abs, filter(None, values)), default=0.0) < _LARGEST
        return values if is_sound else None

    def _is_decimal(self, sign: str) -> bool:
        return sign not in self._grouping and sign in (self._decimal or self._usual)

    def read(self, text: str) -> float:
        """Raises `BadNumber`."""
        plain = _plain(text)
        if either := _EITHER.fullmatch(plain):
            sign = either[1]
            if sign in self._grouping and sign not in self._decimal:
                return float(plain.replace(sign, ""))
            if not self._is_decimal(sign):
                raise BadNumber(AMBIGUOUS(value=shown(text), whole=plain.replace(sign, ""), fraction=plain + "0"))
        if _SIMPLE.fullmatch(plain):
            value = float(plain.replace(",", "."))
        elif grouped := _GROUPED.fullmatch(plain):
            value = float(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or ''}")
        else:
            value = math.nan
        if not abs(value) < _LARGEST:
            raise BadNumber(NOT_A_NUMBER(value=shown(text)))
        return value
