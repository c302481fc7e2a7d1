"""Reads models, and words what could not be read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from calc.core.text import InputError, Text, reason
from calc.core.units import deg, m, mm
from ifc_io.model import Model, Problem, UnusableFile
from ifc_io.read.files import read_model
from ifc_io.read.selection import BadSelector
from mapping.reading.problems import PROBLEMS

READING = Text("Reading the model", "Чтение модели")
UNUSABLE = Text("{file}: {cause}", "{file}: {cause}")
BAD_SELECT = reason(
    "read_bad_select",
    'select = "{query}" is not a valid IfcOpenShell selector: {cause}',
    'select = "{query}" — недопустимый запрос IfcOpenShell: {cause}',
)
NOTHING_READ = reason(
    "read_nothing",
    "{file}: none of its structural elements can be read; the first is {element}: {cause}",
    "{file}: не прочитан ни один конструктивный элемент; первый из них — {element}: {cause}",
)
_STEEL_CLASSES = ("ifcreinforcing", "ifctendon")
_UNITS = {"thickness": mm, "stated": mm, "diameter": mm, "shift": m, "turn": deg}


def word_problem(problem: Problem) -> Text:
    data = {key: _UNITS[key].of(float(value)) if key in _UNITS else value for key, value in problem.data.items()}
    return PROBLEMS[problem.code](**data)


def load_model(paths: Sequence[Path], progress: Callable[[Text, int, int], None] | None = None) -> Model:
    """The files as one model. Raises `InputError` for an unusable file, as its `select` does for a bad query."""
    try:
        model = read_model(paths, (lambda done, total: progress(READING, done, total)) if progress else None)
    except UnusableFile as error:
        cause = word_problem(error.problem)
        raise InputError(replace(UNUSABLE(file=str(error.path), cause=cause), code=cause.code)) from None

    def select(query: str) -> frozenset[str]:
        try:
            return model.select(query)
        except BadSelector as error:
            raise InputError(BAD_SELECT(query=error.query, cause=error.cause)) from None

    return replace(model, select=select)


def require_something_read(model: Model) -> None:
    """Raises `InputError` for a model that has structural elements but no member that could be read."""
    lost = [remark for remark in model.unread if not remark.problem.code.startswith("result_")]
    if model.bars:
        lost = [remark for remark in lost if not remark.ifc_class.lower().startswith(_STEEL_CLASSES)]
    if lost and not model.members:
        files = ", ".join(str(file.path) for file in model.files)
        element = " ".join(filter(None, (lost[0].ifc_class, lost[0].guid)))
        raise InputError(NOTHING_READ(file=files, element=element, cause=word_problem(lost[0].problem)))
