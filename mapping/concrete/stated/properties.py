"""Stated bars from IFC's own reinforcement properties.

A beam, column or pile takes them from a reinforcement definition, which gives rows of bars by their depth from the +z
face, each over a stretch. A wall, slab or pad takes them from its set of pitches or counts. Those sets have no place
for a diameter, so it is read from their Description or Reference, and the cover from the general set for concrete.
Nothing is guessed: properties that leave the bars open raise `CannotCheck`, which names what they lack.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from pydantic import ValidationError

from calc.core import CannotCheck, Text, reason
from calc.core.units import mm
from geometry.members.section_outline import Outline
from geometry.tolerances import PLACE_DECIMALS
from ifc_io.model import BarProperties, BarSet, Member
from mapping.concrete.stated.keys import Bars, Statement
from mapping.concrete.stated.schedule import rebar_class
from mapping.concrete.typed_tables import Layer, Row, SingleBar, Stirrups

_MAIN, _ACROSS = ("MAIN", "EDGE"), ("SHEAR", "LIGATURE", "RING")
_MOST_IN_A_ROW = 500
_SIZE = re.compile(r"(?:[Ø∅⌀]|(?<![^\W\d])[DФ])\s*(\d{1,2})(?!\d)", re.IGNORECASE)
_CLASS = re.compile(r"[AАBВ]\s?\d{3}(?!\d)", re.IGNORECASE)
_SHORTEST_PART = 0.2  # definitions that start or end within this of an end reach it

SOURCE = Text("the model's reinforcement properties", "свойства армирования в модели")
INCOMPLETE = reason(
    "stated_properties_incomplete",
    "The model's reinforcement properties are not used, for want of a usable {what}",
    "Свойства армирования из модели не использованы: нет пригодного значения {what}",
)

Values = Mapping[str, float | str]


def from_properties(member: Member, found: BarProperties, bar_centre_mm: float | None) -> list[Statement]:
    """Any `within` is in the element's own axes. Raises `CannotCheck`."""
    if not found.sets and not any(name.endswith(("Pitch", "Count")) for name in found.values):
        return []
    try:
        if member.thickness is not None:
            return [_of_plate(member, found.values, bar_centre_mm)]
        return _of_bar(member, found)
    except ValidationError as error:
        raise CannotCheck(INCOMPLETE(what=str(error.errors()[0]["loc"][-1]))) from None


def _number(values: Values, *names: str) -> float | None:
    return next((value for name in names if isinstance(value := values.get(name), float)), None)


def _in_mm(length: float) -> float:
    return round(length / mm.scale, 1)


def _general_class(values: Values) -> str | None:
    return rebar_class(str(values.get("ReinforcementStrengthClass", "")))


def _of_plate(member: Member, values: Values, bar_centre_mm: float | None) -> Statement:
    """The bars along x lie outside."""
    words = f"{values.get('Description', '')} {values.get('Reference', '')}"
    pitches = _pitches(member, values)
    if not pitches:
        raise CannotCheck(INCOMPLETE(what="BarPitch"))
    sizes = {float(size) for size in _SIZE.findall(words)}
    if not sizes:
        raise CannotCheck(INCOMPLETE(what="Description (Ø12)"))
    size, cover = min(sizes), _number(values, "ConcreteCoverAtMainBars", "ConcreteCover")
    a_mm = _in_mm(cover) + max(sizes) / 2 if cover else bar_centre_mm
    if "VerticalBarPitch" in values or "HorizontalBarPitch" in values:
        allocation = str(values.get("BarAllocationType", "")).upper()
        if allocation == "SINGLE":
            pitches = {key: own for key, own in pitches.items() if key.startswith("bottom")}
            a_mm = _in_mm(member.thickness or 0.0) / 2 - size
        elif allocation != "DOUBLE":
            raise CannotCheck(INCOMPLETE(what="BarAllocationType (SINGLE, DOUBLE)"))
    if a_mm is None:
        raise CannotCheck(INCOMPLETE(what="ConcreteCoverAtMainBars"))
    layers = {}
    for key, own in pitches.items():
        inner = max(sizes) if key.endswith("y") else 0.0
        layers[key] = Layer(diameter_mm=size, pitch_mm=_in_mm(max(own)), a_mm=a_mm + inner)
    named = _CLASS.search(words)
    rebar = (rebar_class(named[0]) if named else None) or _general_class(values)
    cautious = len(sizes) > 1 or any(min(own) < max(own) for own in pitches.values())
    return Statement(Bars.model_validate(layers), SOURCE, rebar, cautious=cautious)


def _pitches(member: Member, values: Values) -> dict[str, list[float]]:
    """By layer, the pitch of each zone that is given."""
    length, width = member.length or 0.0, member.width or 0.0
    long, short = "xy" if length >= width else "yx"
    pitches: dict[str, list[float]] = {}
    for name, value in values.items():
        if not isinstance(value, float):
            continue
        face = "bottom" if "Lower" in name else "top"
        if name in ("HorizontalBarPitch", "VerticalBarPitch"):
            axis = "x" if name.startswith("Horizontal") else "y"
            pitches[f"bottom_{axis}"] = pitches[f"top_{axis}"] = [value]
        elif name.startswith(("Long", "Short")):
            pitches.setdefault(f"{face}_{long if name.startswith('Long') else short}", []).append(value)
        elif name.startswith(("XDirection", "YDirection")) and name.endswith("BarCount"):
            axis, across = ("x", width) if name.startswith("X") else ("y", length)
            pitches[f"{face}_{axis}"] = [across / value]
    return pitches


def _of_bar(member: Member, found: BarProperties) -> list[Statement]:
    """One statement for each stretch over which the same definitions hold."""
    length = member.length or 0.0
    if member.area is None or not any(each.role in _MAIN for each in found.sets):
        raise CannotCheck(INCOMPLETE(what="IfcReinforcementDefinitionProperties (MAIN)"))
    section = member.solid.section(member.frame, length / 2)
    if section.is_empty:
        return []
    changes = {round(x, PLACE_DECIMALS) for each in found.sets for x in (each.start, each.end)}
    edges = [0.0, *sorted(x for x in changes if _SHORTEST_PART < x < length - _SHORTEST_PART), length]
    statements = []
    for start, end in pairwise(edges):
        here = [each for each in found.sets if each.start <= (start + end) / 2 <= each.end or each.end <= each.start]
        main, across = ([each for each in here if each.role in roles] for roles in (_MAIN, _ACROSS))
        keys = _rows(main, Outline(section))
        if across:
            keys["stirrups"] = _stirrups(across[0], found.values, length)
        statement = Statement(
            Bars.model_validate(keys),
            SOURCE,
            rebar=_weakest(main) or _general_class(found.values),
            stirrup_rebar=_weakest(across),
            within=((start, end), (-math.inf, math.inf)) if len(edges) > 2 else None,
            cautious=len(across) > 1 or len({each.grade for each in main}) > 1,
        )
        statements.append(statement)
    return statements


def _weakest(sets: Sequence[BarSet]) -> str | None:
    names = [rebar_class(each.grade) for each in sets]
    return min(map(str, names), key=lambda name: (name[1:], name[0] == "A")) if names and all(names) else None


def _count_and_size(bars: BarSet) -> tuple[int, float]:
    """Any two of the count, the diameter and the area give the third."""
    if bars.diameter and (bars.count or bars.area):
        return bars.count or round((bars.area or 0.0) / (math.pi * bars.diameter**2 / 4)), _in_mm(bars.diameter)
    if bars.count and bars.area:
        return bars.count, _in_mm(math.sqrt(4 * bars.area / bars.count / math.pi))
    raise CannotCheck(INCOMPLETE(what="NominalBarDiameter, BarCount"))


def _rows(main: Sequence[BarSet], outline: Outline) -> dict[str, object]:
    """Each row spans the section, and keeps as far from the sides as the outermost row does from its face."""
    if not main:
        raise CannotCheck(INCOMPLETE(what="IfcReinforcementDefinitionProperties (MAIN)"))
    height, top = float(outline.size[1]), float(outline.bounds[1, 1])
    depths = [each.depth for each in main if each.depth and each.depth < height]
    if len(depths) < len(main):
        raise CannotCheck(INCOMPLETE(what="EffectiveDepth"))
    a = min(min(depth, height - depth) for depth in depths)
    if outline.is_round and len(main) == 1:
        count, size = _count_and_size(main[0])
        return {"ring": Row(count=count, diameter_mm=size, a_mm=_in_mm(a))}
    rows: dict[float, list[float]] = {}
    for each, depth in zip(main, depths, strict=True):
        count, size = _count_and_size(each)
        row = rows.setdefault(round(depth, PLACE_DECIMALS), [])
        middle = len(row) // 2
        row[middle:middle] = [size] * min(count, _MOST_IN_A_ROW)  # sets at one depth make one row, the first outside
    return {"bars": [bar for depth, sizes in rows.items() for bar in _row_at(sizes, top - depth, outline, a)]}


def _row_at(sizes: Sequence[float], z: float, outline: Outline, a: float) -> list[SingleBar]:
    left, right = (float(side[0]) for side in outline.extents(1, np.array([z])))
    places = np.linspace(left + a, right - a, len(sizes)).tolist() if len(sizes) > 1 else [(left + right) / 2]
    return [SingleBar(diameter_mm=size, y_mm=_in_mm(y), z_mm=_in_mm(z)) for size, y in zip(sizes, places, strict=True)]


def _stirrups(bars: BarSet, values: Values, length: float) -> Stirrups:
    """With no pitch given, the count is that of two-leg stirrups over the definition's stretch."""
    pitch = _number(values, "StirrupBarPitch", "HoopBarPitch")
    if pitch is None and bars.count:
        pitch = (bars.end - bars.start if bars.end > bars.start else length) / bars.count
    if pitch is None or bars.diameter is None:
        raise CannotCheck(INCOMPLETE(what="StirrupBarPitch, NominalBarDiameter"))
    return Stirrups(diameter_mm=_in_mm(bars.diameter), pitch_mm=_in_mm(pitch))
