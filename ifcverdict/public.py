"""The names that `ifcverdict` exports."""

from calc.core import Calculation, CannotCheck, Check, InputError, Note, Origin, Status, Step, Subject, Text, Value
from ifcverdict.api import calc, check, demo, diff, init, inspect
from mapping.results import Results

__all__ = [
    "Calculation",
    "CannotCheck",
    "Check",
    "InputError",
    "Note",
    "Origin",
    "Results",
    "Status",
    "Step",
    "Subject",
    "Text",
    "Value",
    "calc",
    "check",
    "demo",
    "diff",
    "init",
    "inspect",
]
