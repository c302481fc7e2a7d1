"""Finds and words what is wrong in one table of a job."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, get_args

from pydantic import BaseModel, TypeAdapter, ValidationError

from calc.core import CannotCheck, InputError, Text
from mapping.tables.spelling import nearest, shown, toml_string

KeyPath = tuple[str | int, ...]

UNKNOWN_KEY = Text(
    "unknown key; the nearest known one is {nearest}", "неизвестный ключ; ближайший известный — {nearest}"
)
MISSING = Text("this key is required", "этот ключ обязателен")
NUMBER = Text("a number without quotes is needed, not {value}", "нужно число без кавычек, а не {value}")
WHOLE = Text("a whole number is needed, not {value}", "нужно целое число, а не {value}")
STRING = Text("text in quotes is needed, not {value}", "нужен текст в кавычках, а не {value}")
FLAG = Text("true or false is needed, not {value}", "нужно true или false, а не {value}")
LIST = Text("a list in square brackets is needed, not {value}", "нужен список в квадратных скобках, а не {value}")
ENTRIES = Text(
    "each entry starts with [[{table}]], in double brackets",
    "каждая запись начинается с [[{table}]], в двойных скобках",
)
TABLE = Text(
    "one table of keys is needed, as [name] or {{ key = value }}, not {value}",
    "нужна одна таблица ключей, [имя] или {{ ключ = значение }}, а не {value}",
)
CHOICE = Text("{value} is not one of {expected}", "{value} не входит в список допустимых значений: {expected}")
BOUND = Text(
    "{value} is out of range: it has to be {sign} {limit}", "{value} вне диапазона: должно быть {sign} {limit}"
)
TOO_FEW = Text("too short: at least {limit} item(s) are needed", "слишком мало элементов: нужно не менее {limit}")
TOO_MANY = Text(
    "too long: at most {limit} item(s) are allowed", "слишком много элементов: допускается не более {limit}"
)
INVALID = Text("{cause}", "недопустимое значение ({cause})")

_BY_TYPE = {"float": NUMBER, "finite": NUMBER, "int": WHOLE, "string": STRING, "bool": FLAG, "list": LIST}
_BY_TYPE |= {"tuple": LIST, "set": LIST, "frozen": LIST, "model": TABLE, "dict": TABLE}
_SIGNS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}


class BadKey(Exception):
    """`path` leads from the top of the job to the key."""

    def __init__(self, path: KeyPath, cause: Text) -> None:
        super().__init__(cause.render())
        self.path = path
        self.cause = cause


def as_typed(value: object) -> str:
    """A value as the job spells it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, dict):
        return "{…}"
    return shown(toml_string(value) if isinstance(value, str) else value)


def validated(key: str, kind: Any, raw: object) -> Any:
    """The table `key` as its declared type. Raises `BadKey`."""
    try:
        table = TypeAdapter(kind).validate_python(raw)
    except ValidationError as failure:
        # A misspelt key is also a missing one; of the branches of a union, the one that got furthest was meant.
        error = min(failure.errors(), key=lambda each: (each["type"] != "extra_forbidden", -len(each["loc"])))
        raise _bad_key(key, kind, raw, error) from None
    except CannotCheck as refusal:
        raise BadKey((key,), refusal.reason) from None
    for bad in _coerced(raw, table, (key,)):
        raise bad
    return table


def bad_keys(key: str, kind: Any, raw: object) -> list[BadKey]:
    """All that is wrong in the table `key`, once for each place."""
    try:
        return list(_coerced(raw, TypeAdapter(kind).validate_python(raw), (key,)))
    except CannotCheck as refusal:
        return [BadKey((key,), refusal.reason)]
    except ValidationError as failure:
        by_place: dict[KeyPath, BadKey] = {}
        for error in failure.errors():
            bad = _bad_key(key, kind, raw, error)
            by_place.setdefault(bad.path, bad)
        return list(by_place.values())


def _bad_key(key: str, kind: Any, raw: Any, error: Mapping[str, Any]) -> BadKey:
    path: list[str | int] = []
    for step in error["loc"]:  # it also names the branches of unions, which the job does not
        with suppress(LookupError, TypeError):
            if not isinstance(raw, str):
                raw = raw[step]
                path.append(step)
    if error["type"] == "extra_forbidden":
        return BadKey((key, *path), UNKNOWN_KEY(nearest=nearest(str(path[-1]), _keys(kind, path[:-1])) or "—"))
    if error["type"] == "missing":
        last = error["loc"][-1]
        return (
            BadKey((key, *path), TOO_FEW(limit=last + 1))
            if isinstance(last, int)
            else BadKey((key, *path, last), MISSING)
        )
    if error["type"] == "list_type" and not path:
        return BadKey((key,), ENTRIES(table=key))
    return BadKey((key, *path), _cause(error))


def _cause(error: Mapping[str, Any]) -> Text:
    kind, context, value = error["type"], error.get("ctx", {}), as_typed(error["input"])
    if isinstance(context.get("error"), InputError):
        return context["error"].text
    if expected := context.get("expected") or context.get("expected_tags"):
        return CHOICE(value=value, expected=expected.replace(" or ", ", ").replace("'", '"'))
    for name, sign in _SIGNS.items():
        if name in context:
            return BOUND(value=value, sign=sign, limit=f"{context[name]:g}")
    if "min_length" in context:
        return TOO_FEW(limit=context["min_length"])
    if "max_length" in context:
        return TOO_MANY(limit=context["max_length"])
    if kind.split("_")[0] in _BY_TYPE and "pattern" not in context:
        return _BY_TYPE[kind.split("_")[0]](value=value)
    return INVALID(cause=" ".join(str(context.get("error", error["msg"])).split()))


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models(argument)


def _keys(kind: Any, path: list[str | int]) -> list[str]:
    """The keys that the table at this path may have."""
    fields = {f.alias or name: f.annotation for model in _models(kind) for name, f in model.model_fields.items()}
    for place, step in enumerate(path):
        if step in fields:
            return _keys(fields[str(step)], path[place + 1 :])
    return list(fields)


def _coerced(raw: object, made: object, path: KeyPath) -> Iterator[BadKey]:
    """The places where validation took true or "12" for a number, or 1 or "yes" for true."""
    if isinstance(made, BaseModel):
        made = {field.alias or name: getattr(made, name) for name, field in type(made).model_fields.items()}
    if isinstance(raw, dict) and isinstance(made, Mapping):
        for key, value in raw.items():
            yield from _coerced(value, made.get(key), (*path, key))
    elif isinstance(raw, list) and isinstance(made, list | tuple):
        for place, (value, result) in enumerate(zip(raw, made, strict=False)):
            yield from _coerced(value, result, (*path, place))
    elif isinstance(made, bool):
        if not isinstance(raw, bool):
            yield BadKey(path, FLAG(value=as_typed(raw)))
    elif isinstance(made, int | float) and isinstance(raw, bool | str):
        with suppress(ValueError):  # other text is a notation that the table itself reads
            float(raw)
            yield BadKey(path, NUMBER(value=as_typed(raw)))
