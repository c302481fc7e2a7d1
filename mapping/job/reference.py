"""Every key of the job with its label, meaning, unit, default and limits: for forms and for the manual.

The keys are found by walking the JSON schema of each table, so a new key appears with no work here. Its unit comes from
its ending. Its words come from `glossary.toml`; a key that has none there is labelled with its own name.
"""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal

from pydantic import TypeAdapter

from calc.core import Text, units
from calc.core.units import Unit
from mapping.job.file import table_types
from mapping.methods.sheet_pile.entry import WORKS_TITLES

Kind = Literal["number", "integer", "text", "flag", "choice", "table", "list", "tuple", "map"]
Names = tuple[str, ...]
Schema = Mapping[str, Any]

_KINDS: dict[str, Kind] = {"number": "number", "integer": "integer", "string": "text", "boolean": "flag"}
_RARE_UNITS = {
    "kg_m": Text("kg/m", "кг/м"),
    "m_per_day": Text("m/day", "м/сут"),
    "K": Text("°C", "°C"),
    "years": Text("years", "лет"),
}
_SIGNS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}


@dataclass(frozen=True)
class Key:
    """One key, or what a list holds.

    path: the names from the top of the job; what a list holds has the list's own.
    described: whether the glossary knows it. If not, `label` and `meaning` are its name.
    default: None where there is none, or where it depends on the member.
    limits: each as (sign, bound). For a list they bound its length.
    choices: each allowed value with its label. A number may have some too, as "none" for a water level.
    holds: what it stands for: "selector", "file", "point", "layers", or a family of grades.
    typed: it gives a size that a model would, and so serves only `calc`.
    usual: most jobs need it, so a form shows it first.
    keys: those of a table. `items`: the parts of a tuple, or the one thing that a list or a map holds.
    """

    path: Names
    kind: Kind
    label: Text
    meaning: Text
    described: bool
    unit: Text | None = None
    required: bool = False
    default: object = None
    limits: tuple[tuple[str, float], ...] = ()
    choices: tuple[tuple[object, Text], ...] = ()
    holds: str = ""
    typed: bool = False
    usual: bool = False
    keys: tuple[Key, ...] = field(default=(), repr=False)
    items: tuple[Key, ...] = field(default=(), repr=False)

    @property
    def name(self) -> str:
        return self.path[-1]

    def within(self) -> Iterator[Key]:
        """Every named key below this one, each before its own."""
        for key in self.keys:
            yield key
            yield from key.within()
        for item in self.items:
            yield from item.within()


@cache
def reference() -> tuple[Key, ...]:
    """The tables at the top of the job, other than `[materials]`, whose keys are the model's own names."""
    return tuple(describe(name, kind) for name, kind in table_types().items())


def describe(name: str, kind: Any) -> Key:
    """The table `name` of this type: a `JobTable`, or a list of them."""
    schema = TypeAdapter(kind).json_schema()
    return _key((name,), schema, schema.get("$defs", {}))


def unit_of(name: str) -> Text | None:
    return _units().get(_ending(name))


def _ending(name: str) -> str:
    """The longest that names a unit: `P_kN_per_m` is in kN/m, not in m."""
    return max((ending for ending in _units() if name.endswith(f"_{ending}")), key=len, default="")


def _key(path: Names, schema: Schema, definitions: Schema, required: bool = False) -> Key:
    forms = [_resolved(form, definitions) for form in schema.get("anyOf") or schema.get("oneOf") or [schema]]
    forms = [form for form in forms if form.get("type") != "null"]
    choices = []
    for form in forms:
        choices += [(value, _choice_label(path, value)) for value in _choices(form)]
    form = next((form for form in forms if not _choices(form)), forms[0])
    words = _words(path)
    label, meaning = words or (_bare_name(path[-1]),) * 2
    key = Key(
        path=path,
        kind="choice" if _choices(form) else _KINDS.get(form.get("type", ""), "text"),
        label=label,
        meaning=meaning,
        described=words is not None,
        unit=unit_of(path[-1]),
        required=required,
        default=schema.get("default"),
        limits=tuple((sign, form[word]) for word, sign in _SIGNS.items() if word in form),
        choices=tuple(choices),
        holds=_look_up(_glossary()["holds"], path) or "",
        typed=".".join(path) in _glossary()["typed"],
        usual=bool(_look_up(dict.fromkeys(_glossary()["usual"], True), path)),
    )
    return _with_contents(key, form, definitions)


def _with_contents(key: Key, form: Schema, definitions: Schema) -> Key:
    if "properties" in form:
        needed = form.get("required", ())
        keys = [_key((*key.path, name), own, definitions, name in needed) for name, own in form["properties"].items()]
        return replace(key, kind="table", keys=tuple(keys))
    if "prefixItems" in form:
        parts = [_key(key.path, part, definitions, required=True) for part in form["prefixItems"]]
        return replace(key, kind="tuple", items=tuple(parts))
    if form.get("type") == "array":
        lengths = [(sign, form[word]) for word, sign in (("minItems", "≥"), ("maxItems", "≤")) if word in form]
        item = _key(key.path, form.get("items", {}), definitions, required=True)
        return replace(key, kind="list", items=(item,), limits=tuple(lengths))
    if isinstance(form.get("additionalProperties"), dict):
        return replace(key, kind="map", items=(_key(key.path, form["additionalProperties"], definitions, True),))
    return key


def _resolved(schema: Schema, definitions: Schema) -> Schema:
    return definitions[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def _choices(form: Schema) -> list[object]:
    return [form["const"]] if "const" in form else form.get("enum", [])


@cache
def _units() -> dict[str, Text]:
    """By the ending of a key."""
    common = [unit for unit in vars(units).values() if isinstance(unit, Unit) and unit.key]
    return {unit.key: Text(unit.en, unit.ru) for unit in common} | _RARE_UNITS


@cache
def _glossary() -> dict[str, Any]:
    glossary = tomllib.loads(Path(__file__).with_name("glossary.toml").read_text(encoding="utf-8"))
    for name, title in WORKS_TITLES.items():  # the rules of site work already have their titles
        glossary["keys"].setdefault(f"works.{name}", title)
    return glossary


def _look_up(entries: Mapping[str, Any], path: Names) -> Any:
    """By the longest end of the path that is listed, then by its first and last names, then by its last."""
    ends = [path[start:] for start in range(len(path) - 1)]
    for names in (*ends, (path[0], path[-1]), path[-1:]):
        if ".".join(names) in entries:
            return entries[".".join(names)]
    return None


def _words(path: Names) -> tuple[Text, Text] | None:
    """The label and the meaning. A label that needs no more words is its own meaning."""
    pair = _look_up(_glossary()["keys"], path)
    if pair is None:
        return None
    en, ru = pair
    return Text(en.partition(": ")[0], ru.partition(": ")[0]), Text(en, ru)


def _bare_name(name: str) -> Text:
    words = name.removesuffix(f"_{_ending(name)}").replace("_", " ")
    return Text(words, words)


def _choice_label(path: Names, value: object) -> Text:
    choices = _glossary()["choices"]
    pair = choices.get(f"{path[-1]}.{value}") or choices.get(str(value))
    return Text(*pair) if pair else Text(str(value), str(value))
