"""The reference of job keys as a page, from the schemas and the words of `mapping/job/glossary.toml`.

Each table of the job gets a heading and a row for each key. What repeats is said once: a table with the keys of an
earlier one points to it, and so do the keys that other entries share with `[[member]]`.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from calc.core import Lang, Text
from mapping.job.reference import Key, reference

ORDER = ("member", "sp63", "bar_size", "analysis", "rc", "composite", "chamber", "sheet_pile", "settling_wall")
TAKE_MEMBER_KEYS = ("rc", "composite")

OPENING = Text(
    """# Job keys

[По-русски](keys.ru.md). Every key of [the job](job.md), other than `format` and `[materials]`. Keys in **bold** are
always required. A check that needs some other key says so, and shows the line to add. `[[name]]` may be repeated, and
`[name]` is written once. A default that depends on the member is given with the meaning.
""",
    """# Ключи задания

[In English](keys.md). Все ключи [задания](job.ru.md), кроме `format` и `[materials]`. Ключи, выделенные **полужирным**,
обязательны всегда. Если проверке нужен другой ключ, она сообщит об этом и покажет, какую строку добавить. Раздел
`[[имя]]` можно повторять, раздел `[имя]` пишется один раз. Значение по умолчанию, зависящее от элемента,
указано в описании.
""",
)
MADE_BY = "<!-- Made by `python -m docs.generate`. The words are in mapping/job/glossary.toml. -->\n"
CONTENTS = Text("| Table | Holds |", "| Раздел | Содержание |")
COLUMNS = Text("| Key | Meaning | Unit | Values | Default |", "| Ключ | Описание | Единица | Значения | По умолчанию |")
SAME_KEYS = Text("the keys of {table}", "ключи раздела {table}")
SHARED_KEYS = Text("It also takes these keys of {table}: {names}.", "Допустимы также ключи раздела {table}: {names}.")
ONLY_CALC = Text("Only for `calc`.", "Только для `calc`.")
LIST = Text("a list{length}; each: {item}", "список{length}; элемент: {item}")
LENGTH = Text(" (length {limits})", " (длина {limits})")
ALIKE = Text("a list of {count}; each: {item}", "список из {count}; элемент: {item}")
MAP = Text("names, each with: {item}", "имена, для каждого: {item}")
OR = Text("; or ", "; или ")
KINDS = {
    "number": Text("number", "число"),
    "integer": Text("whole number", "целое"),
    "text": Text("text", "текст"),
    "flag": Text("`true`, `false`", "`true`, `false`"),
}


def page(lang: Lang) -> str:
    tops = sorted(reference(), key=lambda top: ORDER.index(top.name) if top.name in ORDER else len(ORDER))
    writer = _Writer(lang, member=tops[0])
    lines = [MADE_BY, OPENING.render(lang), CONTENTS.render(lang), "|---|---|"]
    lines += [f"| {_link(top)} | {top.label.render(lang)} |" for top in tops]
    for top in tops:
        lines += writer.section(top)
    return "\n".join(lines) + "\n"


class _Writer:
    def __init__(self, lang: Lang, member: Key) -> None:
        self.lang = lang
        self.member = member
        self.first_with: dict[tuple[object, ...], Key] = {}

    def section(self, table: Key) -> Iterator[str]:
        yield f"\n{'##' if len(table.path) == 1 else '###'} `{_heading(table)}`\n"
        yield self._meaning(table).removesuffix(".") + ".\n"
        own = _keys_of(table)
        if table.path in [(name,) for name in TAKE_MEMBER_KEYS]:
            of_member = {self._facts(key) for key in _keys_of(self.member)}
            shared = [key for key in own if self._facts(key) in of_member]
            own = tuple(key for key in own if key not in shared)
            names = ", ".join(f"`{key.name}`" for key in shared)
            yield SHARED_KEYS(table=_link(self.member), names=names).render(self.lang) + "\n"
        yield COLUMNS.render(self.lang)
        yield "|---|---|---|---|---|"
        yield from (self._row(key) for key in own)
        for key in own:
            if _keys_of(key) and self._described_at(key) is key:
                yield from self.section(key)

    def _row(self, key: Key) -> str:
        name = f"**`{key.name}`**" if key.required else f"`{key.name}`"
        unit = key.unit.render(self.lang) if key.unit else ""
        default = "" if key.default in (None, "", [], {}) or _keys_of(key) else _literal(key.default)
        return f"| {name} | {self._meaning(key)} | {unit} | {self._values(key)} | {default} |"

    def _meaning(self, key: Key) -> str:
        meaning = key.meaning.render(self.lang).replace("|", "\\|")
        return f"{meaning}. {ONLY_CALC.render(self.lang)}" if key.typed else meaning

    def _facts(self, key: Key) -> tuple[object, ...]:
        """All that the page would say of a key and of the keys below it."""
        inner = tuple(self._facts(each) for each in _keys_of(key))
        return key.name, key.meaning.render("en"), key.required, repr(key.default), inner or self._values(key)

    def _described_at(self, table: Key) -> Key:
        return self.first_with.setdefault(tuple(self._facts(key) for key in _keys_of(table)), table)

    def _values(self, key: Key) -> str:
        limits = ", ".join(f"{sign} {bound:.12g}" for sign, bound in key.limits)
        length = LENGTH(limits=limits).render(self.lang) if limits else ""
        if _keys_of(key):
            first = self._described_at(key)
            table = _link(key) if first is key else SAME_KEYS(table=_link(first)).render(self.lang)
            if key.kind == "list" and first is not key:
                return LIST(length=length, item=table).render(self.lang)
            return table + length
        items = [self._values(item) for item in key.items]
        if key.kind == "list":
            return LIST(length=length, item=items[0]).render(self.lang)
        if key.kind == "map":
            return MAP(item=items[0]).render(self.lang)
        if key.kind == "tuple":
            return ALIKE(count=str(len(items)), item=" / ".join(dict.fromkeys(items))).render(self.lang)
        choices = ", ".join(self._choice(value, label) for value, label in key.choices)
        if key.kind == "choice":
            return choices
        plain = f"{KINDS[key.kind].render(self.lang)} {limits}".strip()
        return plain + OR.render(self.lang) + choices if choices else plain

    def _choice(self, value: object, label: Text) -> str:
        words = label.render(self.lang)
        says_more = words.lower() != str(value).replace("_", " ").lower()
        return f"{_literal(value)} ({words})" if says_more else _literal(value)


def _keys_of(key: Key) -> tuple[Key, ...]:
    """Those of a table, or of each table in a list."""
    return key.items[0].keys if key.kind == "list" else key.keys


def _heading(table: Key) -> str:
    path = ".".join(table.path)
    return f"[[{path}]]" if table.kind == "list" else f"[{path}]"


def _link(table: Key) -> str:
    anchor = re.sub(r"\W", "", _heading(table)).lower()
    return f"[`{'.'.join(table.path)}`](#{anchor})"


def _literal(value: object) -> str:
    return f"`{json.dumps(value, ensure_ascii=False)}`"
