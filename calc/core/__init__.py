"""The types that every method shares: text, units, formula, step, check and subject."""

from calc.core.check import NOT_CONVERGED, Check, Rule, Status, worst
from calc.core.formula import Clause, Formula, Note, NoteKind, formula
from calc.core.notation import Notation
from calc.core.sheet import Origin, Scratch, Sheet, Step
from calc.core.subject import Calculation, Subject, Value
from calc.core.text import CannotCheck, Document, InputError, Lang, Text, reason

__all__ = [
    "NOT_CONVERGED",
    "Calculation",
    "CannotCheck",
    "Check",
    "Clause",
    "Document",
    "Formula",
    "InputError",
    "Lang",
    "Notation",
    "Note",
    "NoteKind",
    "Origin",
    "Rule",
    "Scratch",
    "Sheet",
    "Status",
    "Step",
    "Subject",
    "Text",
    "Value",
    "formula",
    "reason",
    "worst",
]
