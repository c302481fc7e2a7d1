"""Reads back what a comparison needs of a results.json."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from calc.core import InputError, Status, reason
from mapping.issues.matching import Identity, Mark
from mapping.issues.record import loading_from, shape_from
from mapping.results import Loading, Reviewed
from mapping.tables.system_errors import system_cause

UNREADABLE = reason("diff_unreadable", "{file}: cannot be read: {cause}", "{file}: не удаётся прочитать: {cause}")
NOT_JSON = reason(
    "diff_not_json",
    "{file}: not a results.json: it is not valid JSON (line {line})",
    "{file}: это не results.json: ошибка JSON (строка {line})",
)
NOT_RESULTS = reason(
    "diff_not_results",
    "{file}: not a results.json: {part} is missing or wrong",
    "{file}: это не results.json: нет или неверно задано {part}",
)
OTHER_FORMAT = reason(
    "diff_format",
    "{file}: has format {format}, and this version reads formats 1 and 2",
    "{file}: формат {format}, а эта версия читает форматы 1 и 2",
)


@dataclass(frozen=True, slots=True)
class Outcome:
    """One check. `title` is in the language of its file."""

    id: str
    title: str
    status: Status
    utilisation: float | None
    reason: str


@dataclass(frozen=True, slots=True, eq=False)
class Verdict:
    """One subject. `unmatched` says that some forces of its run fit no member."""

    identity: Identity
    status: Status
    utilisation: float | None
    checks: tuple[Outcome, ...]
    loading: Loading
    unmatched: bool


@dataclass(frozen=True, slots=True, eq=False)
class Run:
    """`reviewed` is what its coordination review covered, and `unread` the GlobalIds that this could not see."""

    verdicts: list[Verdict]
    unread: frozenset[str]
    reviewed: Reviewed | None


def read_run(path: Path) -> Run:
    """Raises `InputError` for a file that is not a results.json."""
    try:
        document = json.loads(path.read_bytes(), object_hook=_without_steps)
    except OSError as error:
        raise InputError(UNREADABLE(file=str(path), cause=system_cause(error))) from None
    except (RecursionError, ValueError) as error:
        raise InputError(NOT_JSON(file=str(path), line=getattr(error, "lineno", 1))) from None
    if not isinstance(document, dict) or not isinstance(document.get("subjects"), list):
        raise InputError(NOT_RESULTS(file=str(path), part="subjects"))
    if document.get("format", 1) not in (1, 2):
        raise InputError(OTHER_FORMAT(file=str(path), format=ascii(document["format"])[:20]))
    verdicts = []
    for index, subject in enumerate(document["subjects"]):
        try:
            verdicts.append(_verdict(_with_calculation(subject, document), bool(document.get("unmatched"))))
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
            raise InputError(NOT_RESULTS(file=str(path), part=f"subjects[{index}]")) from None
    if not (given := document.get("coordination")):
        return Run(verdicts, frozenset(), None)
    try:
        reviewed = Reviewed(tuple(map(str, given["rules"])), tuple(map(str, given["service_files"])))
        return Run(verdicts, frozenset(str(each["guid"]) for each in document["unread"]), reviewed)
    except (KeyError, TypeError):
        raise InputError(NOT_RESULTS(file=str(path), part="coordination")) from None


def _without_steps(item: dict[str, Any]) -> dict[str, Any]:
    """Steps are most of a file, and are let go as soon as they are parsed."""
    item.pop("steps", None)
    item.pop("inputs", None)
    return item


def _with_calculation(subject: Any, document: dict[str, Any]) -> Any:
    """In format 2 a subject gives only the index of its calculation."""
    if document.get("format") != 2:
        return subject
    if subject["calculation"] < 0:
        raise IndexError(subject["calculation"])
    return subject | document["calculations"][subject["calculation"]]


def _verdict(subject: Any, unmatched: bool) -> Verdict:
    members = {str(member["guid"]): member for member in subject.get("members") or ()}
    marks = tuple(_mark(str(guid), members.get(guid, {})) for guid in subject.get("guids") or ())
    method, name = str(subject.get("method") or ""), str(subject.get("name") or "")
    identity = Identity(str(subject["id"]), method, name, marks, tuple(map(str, subject.get("service_file") or ())))
    checks = tuple(
        Outcome(
            str(check["id"]),
            str(check.get("title") or check["id"]),
            Status(check["status"]),
            _number(check.get("utilisation")),
            str(check.get("reason") or ""),
        )
        for check in subject.get("checks") or ()
    )
    loading = loading_from(subject.get("force_rows") or {})
    return Verdict(identity, Status(subject["status"]), _number(subject.get("utilisation")), checks, loading, unmatched)


def _mark(guid: str, member: Any) -> Mark:
    try:
        shape = shape_from(member["centre_m"], member["size_m"], member["volume_m3"], member.get("axis"))
    except (KeyError, TypeError, ValueError):
        shape = None
    return Mark(guid, str(member.get("name") or ""), str(member.get("kind") or ""), shape)


def _number(value: Any) -> float | None:
    return None if value is None or not math.isfinite(value) else float(value)
