"""Takes job keys and commands out of the text that an engineer signs.

A message states its fact first, and then tells the user of the program what to type. So a later sentence or clause that
names a key or a command is dropped, and so are keys in brackets. The first clause always stays. Only the template is
cut, never a name that is filled into it.
"""

from __future__ import annotations

import re
from functools import lru_cache

from calc.core import Lang, Text

_FOR_THE_USER = re.compile(
    r"`|--[a-z]|\[\[?[a-z_.]+\]|\bselect\b|\b[a-z]{4,} = (?:true|false|\")"
    r"|\b[a-z]{3,}[_.](?!ser\b)[a-z]\w+|\b[A-Za-z]\w*_(?:m|mm|kN|kNm|MPa|kPa|deg)\b"
    r"|\b[Tt]he job can\b|\b[Вв] задании можно\b|\bState them in the job\b|\bОпишите её в задании\b|\bстроки задания\b"
)
_PLACEHOLDER = re.compile(r"\{\w+\}")
_BRACKETS = re.compile(r" \([^()]*\)")
_BETWEEN_CLAUSES = re.compile(r"(?<=[;.]) (?=[^\d(])")


def signed(text: Text, lang: Lang) -> str:
    return cut(text).render(lang)


def cut(text: Text) -> Text:
    data = tuple((key, cut(value) if isinstance(value, Text) else value) for key, value in text.data)
    return Text(_cut(text.en), _cut(text.ru), text.code, data)


def is_for_the_user(words: str) -> bool:
    return bool(_FOR_THE_USER.search(_PLACEHOLDER.sub("", words)))


@lru_cache(maxsize=4096)
def _cut(template: str) -> str:
    if not is_for_the_user(template):
        return template
    bare = _BRACKETS.sub(lambda found: "" if is_for_the_user(found[0]) else found[0], template)
    kept, *clauses = _BETWEEN_CLAUSES.split(bare)
    for clause in clauses:
        if not is_for_the_user(clause):
            kept += f" {clause}"
        elif clause.endswith("."):
            kept = kept.rstrip(";.") + "."
    return kept.rstrip(";") if template.endswith(".") else kept.rstrip(";.")
