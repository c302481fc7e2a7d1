"""How text and numbers are shown, the same in every format."""

from __future__ import annotations

import re
from functools import lru_cache

from calc.core import Lang, Status
from calc.core.figure import Caption
from calc.core.text import number, word
from calc.core.units import Unit

# Ink and tint of each status.
COLOURS = {
    Status.FAIL: ("B3261E", "FBE9E7"),
    Status.REVIEW: ("9A5B00", "FDF0D5"),
    Status.NOT_CHECKED: ("3F5F8F", "E7EDF6"),
    Status.PASS: ("22703F", "E4F3E8"),
    Status.NOT_APPLICABLE: ("666D75", "EFF0F2"),
}

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_MINUS = re.compile(r"(?:^|(?<== ))-(?=\d)")  # Word breaks lines after a hyphen
_INDEX = "[A-Za-z0-9α-ωа-я]{1,7}"
_INDEXED = re.compile(rf"(?<![\w`.])([ΔΣ]?[A-Za-zΑ-ωЕМНРТ][′″\u0304]?)_({_INDEX}(?:,{_INDEX})*)(?![\w`])")


def legible(text: str) -> str:
    """A character that XML cannot hold becomes U+FFFD."""
    return text if text.isprintable() else _NOT_XML.sub("\ufffd", text)


def escape(text: str) -> str:
    """Text as XML or HTML content."""
    return legible(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")


@lru_cache(maxsize=4096)
def runs(text: str) -> tuple[tuple[str, bool], ...]:
    """A title as (text, is a subscript) runs, so that "R_b" reads as a symbol."""
    text = _MINUS.sub("−", legible(text))
    if "_" not in text:
        return ((text, False),)
    parts = _INDEXED.split(text)
    found = []
    for i in range(0, len(parts) - 1, 3):
        found += [(parts[i] + parts[i + 1], False), (parts[i + 2], True)]
    return (*found, (parts[-1], False)) if parts[-1] else tuple(found)


@lru_cache(maxsize=1 << 14)
def with_subscripts(text: str) -> str:
    """A title as HTML."""
    if "_" not in text:
        return escape(text)
    return "".join(f"<sub>{escape(part)}</sub>" if low else escape(part) for part, low in runs(text))


def figures(value: float, lang: Lang) -> str:
    """A number with a typographic minus."""
    return number(value, lang).replace("-", "−")


def ratio(utilisation: float | None, lang: Lang) -> str:
    """Two decimals, or as many as it takes to show that 1 is exceeded."""
    if utilisation is None:
        return "—"
    if utilisation >= 1000:
        return number(utilisation, lang, 3)
    decimals = 2
    while utilisation > 1 and round(utilisation, decimals) == 1 and decimals < 16:
        decimals += 1
    shown = f"{utilisation:.{decimals}f}"
    return shown.replace(".", ",") if lang == "ru" else shown


def heading(caption: Caption, unit: Unit, lang: Lang) -> str:
    """The name of a column or an axis, with its unit."""
    return ", ".join(part for part in (word(caption, lang), unit.render(lang)) if part)
