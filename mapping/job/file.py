"""Reads a job file. An error names the file, the line and the key."""

from __future__ import annotations

import re
import tomllib
from bisect import bisect_left
from collections import ChainMap
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from calc.core import InputError, Text, reason
from mapping import coordination
from mapping.coordination.settings import Settings
from mapping.forces.analysis import entry as analysis
from mapping.grades.overrides import read_override
from mapping.job import Job, names
from mapping.job.errors import STRING, TABLE, UNKNOWN_KEY, BadKey, KeyPath, as_typed, validated
from mapping.methods import methods
from mapping.tables.spelling import nearest, shown, toml_string
from mapping.tables.text_file import decode, read_bytes

FORMAT = 1
MAX_MB = 2

BAD_KEY = reason("job_bad_key", "{file}, line {line}: {key}: {cause}", "{file}, строка {line}: {key}: {cause}")
BAD_ENTRY = reason("job_bad_entry", "job: {key}: {cause}", "задание: {key}: {cause}")
BAD_SYNTAX = reason(
    "job_bad_syntax",
    "{file}, line {line}: cannot read `{text}`: {cause}",
    "{file}, строка {line}: не удаётся прочитать `{text}`: {cause}",
)
OTHER_FORMAT = Text(
    "this version reads format {known}, not {value}", "эта версия программы читает формат {known}, а не {value}"
)
DOTTED_NAME = Text("a name with a dot in it has to be in quotes", "имя с точкой нужно взять в кавычки")
TWICE = Text("this key or table is given twice", "этот ключ или раздел задан дважды")
TOO_DEEP = Text("a key has more than 100 parts", "в ключе больше 100 частей")
NOT_TOML = Text("not valid TOML ({cause})", "нарушен синтаксис TOML ({cause})")
# The parser's time and memory grow with the square of the parts of a dotted key.
_DEEP_KEY = re.compile(r"""(?:\.[ \t]*(?:[\w-]+|"[^"\n]*"|'[^'\n]*')[ \t]*){100}""")
_HINTS = {
    r"^[^\"'#]*[\u00a0\u2007\u202f]": Text(
        "it has a no-break space; retype it", "в ней неразрывный пробел; наберите её заново"
    ),
    r"[«»“”„‘’]": Text('only straight quotes (") are allowed', 'допустимы только прямые кавычки (")'),
    r"=\s*[-+]?\d+,\d+\s*(#|$)": Text("write numbers with a decimal point", "дробную часть отделяют точкой"),
    r'"[^"]*\\': Text("write paths with / or in single quotes", "пишите пути через / или в одинарных кавычках"),
    r"=\s*(?!true|false)[^\W\d]": Text("text has to be in quotes", "текст нужно взять в кавычки"),
    r"""^[^"'=]*([^\0-~]|\w \w)[^"'=]*=""": Text(
        "a key with spaces or non-Latin letters has to be in quotes", "ключ с пробелами или кириллицей берут в кавычки"
    ),
}


def load_job(path: Path | None) -> Job:
    """The validated job; an empty one for no path. Raises `InputError`."""
    if path is None:
        return Job()
    text = decode(read_bytes(path, MAX_MB), path)
    try:
        return _job(path, parsed(text, path))
    except BadKey as bad:
        line = _line_of(text.split("\n"), bad.path)
        raise InputError(BAD_KEY(file=str(path), line=line, key=_spelt(bad.path), cause=bad.cause)) from None


def job_from(document: Mapping[str, Any]) -> Job:
    """The same from the tables of a job as Python data. Files that it names are relative to the working folder."""
    try:
        return _job(None, dict(document))
    except BadKey as bad:
        raise InputError(BAD_ENTRY(key=_spelt(bad.path), cause=bad.cause)) from None


def table_types() -> Mapping[str, Any]:
    """The type of each table at the top of a job. A method may load its own only when it is asked for."""
    owners: list[Any] = [{analysis.KEY: list[analysis.Analysis]}]
    owners.append({names.KEY: list[names.RussianName]})
    owners.append({coordination.KEY: Settings})
    owners += [method.tables for method in methods().values()]
    return ChainMap(*owners)


def parsed(text: str, path: Path) -> dict[str, Any]:
    """The tables as they are typed. Raises `InputError` for text that is not TOML."""
    if deep := _DEEP_KEY.search(text):
        line = text.count("\n", 0, deep.start()) + 1
        raise InputError(BAD_SYNTAX(file=str(path), line=line, text=shown(deep[0]), cause=TOO_DEEP))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        message, lines = str(error), text.rstrip().split("\n")
        place = re.search(r"at line (\d+)", message)
        line = min(int(place[1]), len(lines)) if place else _first_unreadable(lines)
        hints = (hint for pattern, hint in _HINTS.items() if re.search(pattern, lines[line - 1][:500]))
        cause = next(hints, NOT_TOML(cause=shown(message.split(" (at ")[0])))
        if re.match("Cannot (overwrite|declare|redefine|mutate)|Duplicate", message):
            cause = TWICE
        raise InputError(BAD_SYNTAX(file=str(path), line=line, text=shown(lines[line - 1]), cause=cause)) from None


def _job(path: Path | None, document: dict[str, Any]) -> Job:
    version = document.pop("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        raise BadKey(("format",), OTHER_FORMAT(known=FORMAT, value=as_typed(version)))
    materials = _materials(document.pop("materials", {}))
    tables = table_types()
    for key in document:
        if key not in tables:
            raise BadKey((key,), UNKNOWN_KEY(nearest=nearest(key, ["format", "materials", *tables])))
    return Job(path, materials, {key: validated(key, tables[key], raw) for key, raw in document.items()})


def _materials(table: object) -> dict[str, str]:
    if not isinstance(table, dict):
        raise BadKey(("materials",), TABLE(value=as_typed(table)))
    for name, value in table.items():
        if not isinstance(value, str):
            raise BadKey(("materials", name), DOTTED_NAME if isinstance(value, dict) else STRING(value=as_typed(value)))
        try:
            read_override(name, value)
        except InputError as error:
            raise BadKey(("materials", name), error.text) from None
    return table


def _spelt(path: KeyPath) -> str:
    """As in `chamber[2].stage`, counting from 1."""
    spelt = ""
    for step in path:
        if isinstance(step, int):
            spelt += f"[{step + 1}]"
        elif re.fullmatch(r"[\w-]+", step):
            spelt += f".{step}"
        else:
            spelt += f".{toml_string(step)}"
    return shown(spelt.removeprefix("."))


def _top(lines: list[str], count: int) -> dict[str, Any] | None:
    """What the first lines hold, with any lists that they leave open closed."""
    for closing in ("", "]", "]]", "]}", "]}]"):
        with suppress(ValueError, RecursionError):
            return tomllib.loads("\n".join([*lines[:count], closing]))
    return None


def _first_unreadable(lines: list[str]) -> int:
    return min(bisect_left(range(len(lines)), True, key=lambda count: _top(lines, count + 1) is None) + 1, len(lines))


def _line_of(lines: list[str], path: KeyPath) -> int:
    """The parser keeps no line numbers, so this finds the shortest top of the file that has as much of the path."""

    def depth(count: int) -> int:
        tops = (_top(lines, longer) for longer in range(count, min(count + 20, len(lines)) + 1))
        node: Any = next((top for top in tops if top is not None), {})
        for reached, step in enumerate(path):
            try:
                node = node[step]
            except (LookupError, TypeError):
                return reached
        return len(path)

    return max(1, bisect_left(range(len(lines) + 1), depth(len(lines)), key=depth))
