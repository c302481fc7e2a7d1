"""Numbers typed as text: either decimal sign, grouped thousands, and no guess where the two can be confused."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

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


def is_number(text: str) -> bool:
    plain = _plain(text)
    return bool(_SIMPLE.fullmatch(plain) or _GROUPED.fullmatch(plain))


class Notation:
    """How one table writes numbers. "1,234" is read as the table's other numbers show it must be, or not at all."""

    def __init__(self, texts: Iterable[str], semicolons: bool) -> None:
        self._decimal: set[str] = set()
        self._grouping: set[str] = set()
        for text in map(_plain, texts):
            if _EITHER.fullmatch(text):
                continue
            if _SIMPLE.fullmatch(text):
                self._decimal.update(sign for sign in ".," if sign in text)
            elif grouped := _GROUPED.fullmatch(text):
                self._grouping.add(grouped[2])
                self._decimal.update(grouped[3] or "")
        # Spreadsheets separate cells by semicolons just where the comma is the decimal sign.
        self._usual = ".," if semicolons else "."

    def read(self, text: str) -> float:
        """Raises `BadNumber`."""
        plain = _plain(text)
        if either := _EITHER.fullmatch(plain):
            sign = either[1]
            if sign in self._grouping and sign not in self._decimal:
                return float(plain.replace(sign, ""))
            if sign in self._grouping or sign not in (self._decimal or self._usual):
                raise BadNumber(AMBIGUOUS(value=shown(text), whole=plain.replace(sign, ""), fraction=plain + "0"))
        if _SIMPLE.fullmatch(plain):
            value = float(plain.replace(",", "."))
        elif grouped := _GROUPED.fullmatch(plain):
            value = float(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or ''}")
        else:
            value = math.nan
        if not abs(value) < 1e100:
            raise BadNumber(NOT_A_NUMBER(value=shown(text)))
        return value
