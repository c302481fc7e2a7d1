"""The model from the text file of LIRA-SAPR or SCAD.

The file is a series of documents, `( N/ record/ record/ )`. Those read are 0 (units), 1 (elements), 3 (stiffnesses),
4 (nodes) and, from LIRA-SAPR, 9 and 17 (the turns of plates and bars). An element's or a node's number is its place.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from calc.core import InputError, reason
from mapping.forces.analysis.read.mesh import Listed, Lists
from mapping.tables.spelling import shown
from mapping.tables.text_file import decode

NO_DOCUMENT = reason(
    "analysis_text_incomplete",
    "{file}: document {number} is missing or not closed; the file may be cut short",
    "{file}: документ {number} отсутствует или не закрыт; возможно, файл обрезан",
)
BAD_RECORD = reason(
    "analysis_text_record",
    "{file}, document {number}: cannot read the record `{record}`",
    "{file}, документ {number}: не удаётся прочитать запись `{record}`",
)

_OPENING = re.compile(r"(?:\A|(?<=[)}]))\s*([({])\s*(\d+)\s*[/;]")
_UNITS = re.compile(r"(?:^|/)\s*33\s*;\s*\S+\s+([\d.eE+-]+)\s+\S+\s+([\d.eE+-]+)")
_ELEMENTS, _STIFFNESSES, _NODES, _PLATE_ANGLES, _BAR_ANGLES = 1, 3, 4, 9, 17
_MOST_RECORDS = 5_000_000


def is_model_text(raw: bytes) -> bool:
    start = raw[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return bool(re.match(rb"\s*\(\s*\d+\s*[/;]", start))


def add_text(lists: Lists, path: Path, raw: bytes, has_angles: bool) -> None:
    """`has_angles` says that documents 9 and 17 are known to hold the turns."""
    text = _Documents(path, decode(raw, path))
    lists.file = str(path)
    per_metre, sections_per_metre = text.units()
    for number, record in enumerate(text.records(_NODES), 1):
        with text.reading(_NODES, record):
            x, y, z, *_ = [*map(_finite, record), 0.0, 0.0]
            lists.nodes[number] = [x / per_metre, y / per_metre, z / per_metre]
    for record in text.records(_STIFFNESSES, required=False):
        with text.reading(_STIFFNESSES, record):
            if record[1:2] == ["S0"]:
                _, _, _, B, H, *_ = record
                lists.sizes[int(record[0])] = (_finite(B) / sections_per_metre, _finite(H) / sections_per_metre)
            elif record[1:2] in (["GEI"], ["GE"]):
                _, _, _, _, h, *_ = record
                lists.sizes[int(record[0])] = (math.nan, _finite(h) / per_metre)
    angles = text.angles() if has_angles else {}
    for number, (kind, stiffness, *nodes) in enumerate(text.elements(), 1):
        lists.elements[number] = Listed(kind, stiffness, nodes, angles.get(number, 0.0 if has_angles else math.nan))


def _finite(text: str) -> float:
    value = float(text)
    if not math.isfinite(value):
        raise ValueError(text)
    return value


class _Documents:
    def __init__(self, path: Path, text: str) -> None:
        self._file = str(path)
        self._bodies: dict[int, str] = {}
        text = re.sub(r'"[^"\n]*"', '""', text)  # a name may hold / and )
        openings = list(_OPENING.finditer(text))
        ends = [each.start() for each in openings[1:]] + [len(text)]
        for opening, end in zip(openings, ends, strict=False):
            body = text[opening.end() : end].rstrip()
            if not body.endswith((")", "}")):
                raise InputError(NO_DOCUMENT(file=self._file, number=int(opening[2])))
            if opening[1] == "(":
                self._bodies[int(opening[2])] = self._bodies.get(int(opening[2]), "") + "/" + body[:-1]

    @contextmanager
    def reading(self, number: int, record: list[str]) -> Iterator[None]:
        try:
            yield
        except (ValueError, IndexError, OverflowError):
            raise InputError(BAD_RECORD(file=self._file, number=number, record=shown(" ".join(record)))) from None

    def units(self) -> tuple[float, float]:
        """Units of length, and of section size, in a metre."""
        stated = _UNITS.search(self._bodies.get(0, ""))
        if not stated:
            return 1.0, 100.0
        with self.reading(0, [stated[0]]):
            if not min(map(_finite, stated.groups())) > 0:
                raise ValueError(stated[0])
            return float(stated[1]), float(stated[2])

    def records(self, number: int, required: bool = True) -> list[list[str]]:
        """With each repeater, `R count times [first]/ steps/`, written out."""
        if required and number not in self._bodies:
            raise InputError(NO_DOCUMENT(file=self._file, number=number))
        written = filter(None, map(str.split, self._bodies.get(number, "").split("/")))
        records: list[list[str]] = []
        for record in written:
            if record[0] in ("R", "r"):
                with self.reading(number, record):
                    records += _repeated(records, record, next(written, []))
            else:
                records.append(record)
        return records

    def elements(self) -> list[list[int]]:
        elements: list[list[int]] = []
        for record in self.records(_ELEMENTS):
            with self.reading(_ELEMENTS, record):
                kind, stiffness, *nodes = [*map(int, record), 0]
                nodes = [node for node in nodes if node]
                if kind == stiffness == 0 and nodes:  # it continues the record before
                    elements[-1] += nodes
                else:
                    elements.append([kind, stiffness, *nodes])
        return elements

    def angles(self) -> dict[int, float]:
        """NaN where a record has some other form than `element angle`."""
        angles: dict[int, float] = {}
        for number in (_BAR_ANGLES, _PLATE_ANGLES):
            for record in self.records(number, required=False):
                with self.reading(number, record):
                    angles[int(record[0])] = math.radians(_finite(record[1])) if len(record) == 2 else math.nan
        return angles


def _repeated(earlier: list[list[str]], repeater: list[str], steps: list[str]) -> list[list[str]]:
    count, times, *first = map(int, repeater[1:])
    start = first[0] - 1 if first else len(earlier) - count
    if not (
        steps and count > 0 and 0 <= start <= len(earlier) - count and len(earlier) + count * times < _MOST_RECORDS
    ):
        raise ValueError(repeater)
    records = []
    for time in range(1, times + 1):
        for record in earlier[start : start + count]:
            records.append(_stepped(record, steps, time))
    return records


def _stepped(record: list[str], steps: list[str], times: int) -> list[str]:
    stepped = record + ["0"] * (len(steps) - len(record))
    for place, step in enumerate(steps):
        if float(step):
            stepped[place] = f"{float(stepped[place]) + times * float(step):.15g}"
    return stepped
