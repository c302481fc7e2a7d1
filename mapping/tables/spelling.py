"""Comparing and quoting what people type: any case, any spacing, Cyrillic letters for Latin ones."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

_LOOK_ALIKES = str.maketrans("авекмнорстухіё–—−‑‐", "abekmhopctyxie-----", "\u200b\u200e\u200f\ufeff\u00ad")
_ESCAPES = {'"': '\\"', "\\": "\\\\"}
_SHOWN = 80


def fold(text: str) -> str:
    """One spelling for all texts that look the same. Each letter maps to one letter."""
    return " ".join(unicodedata.normalize("NFKC", text).lower().translate(_LOOK_ALIKES).split())


def nearest(typed: str, known: Iterable[str], cutoff: float = 0.0) -> str | None:
    """The known text most like the typed one. `cutoff` is the least likeness, from 0 to 1."""
    by_fold = {fold(text): text for text in known}
    found = get_close_matches(fold(typed)[:200], by_fold, 1, cutoff)
    return by_fold[found[0]] if found else None


def shown(value: object) -> str:
    """A value from a file as a message quotes it: short, and on one line."""
    text = " ".join("".join(letter if letter.isprintable() else " " for letter in str(value)[: 4 * _SHOWN]).split())
    return text if len(text) <= _SHOWN else text[: _SHOWN - 1] + "…"


def toml_string(text: str) -> str:
    """A TOML key or value that reads back as this text."""
    whole = re.sub("[\ud800-\udfff]", "\ufffd", text)
    return '"' + "".join(_ESCAPES.get(c, c) if c.isprintable() else f"\\U{ord(c):08X}" for c in whole) + '"'
