"""What a printed calculation is made of, in no file format."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from calc.core import Lang, Notation, Status, Step
from calc.core.expression import split_symbol
from calc.core.figure import Chart, Drawing
from ifcverdict.report.shown import COLOURS, runs

WARNING = "9A5B00"


class Span(NamedTuple):
    """A run of text. A `low` one is a subscript."""

    text: str
    style: Literal["", "Aside", "Code", "Letter", "Verdict"] = ""
    bold: bool = False
    colour: str = ""
    low: bool = False


Spans = Sequence[Span]


class Heading(NamedTuple):
    """Level 0 is the title."""

    level: int
    text: str


class Paragraph(NamedTuple):
    """`keep` holds it on the page of what follows."""

    spans: Spans
    style: Literal["", "Note", "Caption"] = ""
    keep: bool = False


class Panel(NamedTuple):
    """Lines on the tint of a status."""

    lines: Sequence[Spans]
    status: Status


class Grid(NamedTuple):
    """A table. `shares` are the columns' parts of the width, and the columns in `right` hold numbers."""

    shares: Sequence[float]
    rows: Sequence[Sequence[Spans]]
    head: Sequence[str] = ()
    right: Sequence[int] = ()


class Equation(NamedTuple):
    """A step with a formula: its title and source on one line, then symbols, numbers and result."""

    title: Spans
    source: Spans
    step: Step
    notation: Notation


class Pictures(NamedTuple):
    """Figures with their captions, set side by side as far as they fit."""

    figures: Sequence[tuple[Drawing | Chart, Spans]]


Block = Heading | Paragraph | Panel | Grid | Equation | Pictures


def faint(text: str) -> Span:
    return Span(text, "Aside")


def bold(text: str) -> Span:
    return Span(text, bold=True)


def titled(text: str, style: Literal["", "Aside"] = "") -> list[Span]:
    """Spans in which "R_b" has its subscript."""
    return [Span(part, style, low=low) for part, low in runs(text)]


def lowered(title: str) -> str:
    """A title inside a sentence. A symbol or an abbreviation keeps its capital."""
    return title[0].lower() + title[1:] if title[1:2].islower() else title


def symbol(name: str) -> list[Span]:
    letter, subscript = split_symbol(name)
    return [Span(letter, "Letter"), Span(subscript, low=True)]


def verdict(status: Status, lang: Lang) -> Span:
    ink, _ = COLOURS[status]
    return Span(status.render(lang), bold=True, colour=ink)


def joined(items: Sequence[Spans], separator: str = "; ") -> list[Span]:
    spans: list[Span] = []
    for item in items:
        spans += [Span(separator), *item] if spans else item
    return spans
