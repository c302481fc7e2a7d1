"""The names that `ifcverdict` exports."""

from calc.core import Calculation, CannotCheck, Check, InputError, Note, Origin, Status, Step, Subject, Text, Value
from calc.section import BarPoint, Law, Part, Section
from calc.sp16 import steel, steel_law
from calc.sp63.diagrams import concrete_law, rebar_law
from calc.sp63.materials import Humidity, concrete, rebar
from ifcverdict.api import calc, check, demo, diff, init, inspect, read
from ifcverdict.diff.changes import Change, CheckChange, Diff
from mapping.results import Results

__all__ = [
    "BarPoint",
    "Calculation",
    "CannotCheck",
    "Change",
    "Check",
    "CheckChange",
    "Diff",
    "Humidity",
    "InputError",
    "Law",
    "Note",
    "Origin",
    "Part",
    "Results",
    "Section",
    "Status",
    "Step",
    "Subject",
    "Text",
    "Value",
    "calc",
    "check",
    "concrete",
    "concrete_law",
    "demo",
    "diff",
    "init",
    "inspect",
    "read",
    "rebar",
    "rebar_law",
    "steel",
    "steel_law",
]
