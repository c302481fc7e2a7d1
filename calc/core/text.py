"""Wording: every message exists in both languages and is filled in only when it is shown."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

Lang = Literal["en", "ru"]


@dataclass(frozen=True, slots=True)
class Text:
    """A sentence with `{placeholders}`. Calling it attaches the data: `TOO_THIN(value=mm.of(h))`.

    Attributes:
        en: The sentence in English.
        ru: The same in Russian.
        code: A stable name that programs may rely on, if the text is the reason for a status.
        data: Each placeholder with its value: a string, a number, a quantity, another text, or a tuple of those.
    """

    en: str
    ru: str
    code: str = ""
    data: tuple[tuple[str, object], ...] = ()

    def __call__(self, **data: object) -> Text:
        return Text(self.en, self.ru, self.code, tuple(data.items()))

    def render(self, lang: Lang = "en") -> str:
        """The sentence with its data filled in; `lang` is "en" or "ru"."""
        template = self.ru if lang == "ru" else self.en
        return template.format_map({key: word(value, lang) for key, value in self.data}) if self.data else template

    def __str__(self) -> str:
        return self.render()


@dataclass(frozen=True, slots=True)
class Document(Text):
    """A design document: its designation, as clauses cite it, and its `title` for the list of documents used."""

    title: Text | None = None


def reason(code: str, en: str, ru: str) -> Text:
    """A text with a stable code."""
    return Text(en, ru, code)


def word(value: object, lang: Lang = "en") -> str:
    """Any piece of message data as it is shown."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return number(value, lang)
    if render := getattr(value, "render", None):
        return render(lang)
    if isinstance(value, Iterable):
        return ", ".join(word(item, lang) for item in value)
    return str(value)


_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@lru_cache(maxsize=1 << 14)
def number(value: float, lang: Lang = "en", digits: int = 4) -> str:
    """A number to `digits` significant figures, whole numbers below a million unrounded."""
    if math.isnan(value):
        return "—"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    size = abs(value)
    if size == 0:
        return "0"
    if 1e-4 <= size < min(10**digits - 1, 1e6):
        shown = f"{value:.{digits}g}"
    elif 1e-4 <= size < 1e6:
        shown = f"{value:.0f}"
    else:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        shown = f"{float(mantissa):.{digits}g}·10{str(int(exponent)).translate(_SUPERSCRIPT)}"
    return shown.replace(".", ",") if lang == "ru" else shown


class InputError(ValueError):
    """Input that cannot be used at all. The command prints the text on one line and exits 2.

    Attributes:
        text: Names the file and the cause. `str(error)` is its English.
    """

    def __init__(self, text: Text) -> None:
        super().__init__(text.render())
        self.text = text

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.text,), vars(self)


class CannotCheck(Exception):
    """Data is missing or outside a method's range. Whoever catches it reports `not_checked` with the reason.

    Attributes:
        reason: What is missing or out of range. `str(error)` is its English.
        fix: The job lines that would supply it, if there are any.
    """

    def __init__(self, reason: Text, fix: str = "") -> None:
        super().__init__(reason.render())
        self.reason = reason
        self.fix = fix

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.reason, self.fix), vars(self)
