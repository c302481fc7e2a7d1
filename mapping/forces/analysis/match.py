"""How an analysis model lies in the IFC model, as the reports and `inspect` show it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from calc.core import Lang, Text, units
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.tolerances import PLACE_DECIMALS

Placing = tuple[tuple[float, float, float], float]
"""An origin in world coordinates, and a turn in radians."""

FOUND = Text(
    "{file}: the analysis model was found at {pose}; misfit {misfit} on average, {most} at most",
    "{file}: расчётная схема найдена в положении {pose}; невязка в среднем {misfit}, наибольшая {most}",
)
STATED = Text(
    "{file}: the job puts the analysis model at {pose}; misfit {misfit} on average, {most} at most",
    "{file}: положение расчётной схемы задано: {pose}; невязка в среднем {misfit}, наибольшая {most}",
)
AMBIGUOUS = Text(
    "{file}: the analysis model fits equally well in several places, so its forces were not applied: {poses}",
    "{file}: расчётная схема одинаково подходит в нескольких положениях, поэтому усилия не учтены: {poses}",
)
COUNTS = Text(
    "{file}: {what}: {matched} matched, {partly} partly covered, {unmatched} unmatched",
    "{file}: {what}: сопоставлено {matched}, частично {partly}, не сопоставлено {unmatched}",
)
IN_JOINTS = Text(
    "{file}: {count} of the matched elements lie in joints, between members, and their forces are not used",
    "{file}: из сопоставленных элементов {count} лежат в узлах между конструкциями; их усилия не используются",
)
MEMBERS, ELEMENTS = Text("members", "конструкции"), Text("finite elements", "конечные элементы")


class State(IntEnum):
    MATCHED = 0
    PARTLY = 1
    UNMATCHED = 2

    @property
    def key(self) -> str:
        return ("matched", "partly_covered", "unmatched")[self]


def in_job_units(placing: Placing) -> tuple[list[float], float]:
    """Metres to a millimetre, and degrees so finely that a point 500 m away moves less than that."""
    origin, turn = placing
    return [round(each, PLACE_DECIMALS) + 0.0 for each in origin], round(math.degrees(turn), 4) % 360


def job_lines(placing: Placing) -> list[str]:
    origin, turn = in_job_units(placing)
    return [f"origin_m = {origin}", f"turn_deg = {turn:.7g}"]


@dataclass(frozen=True, eq=False)
class Match:
    """One `[[analysis]]` entry. Several `placings` fit equally well; the rest is then shown for the first.

    A member is matched when elements with forces cover it. An element is matched when it has all its forces and lies
    in members or their joints. `members` is by GlobalId, and `corners` is (n, 4, 3) in world coordinates.
    """

    file: str
    program: str
    placings: tuple[Placing, ...]
    stated: bool
    misfit: float
    greatest_misfit: float
    members: Mapping[str, State]
    numbers: Index
    corners: Array
    states: Index
    in_joints: Index

    @property
    def lines(self) -> list[Text]:
        poses = [", ".join(job_lines(placing)) for placing in self.placings]
        if len(poses) > 1:
            return [AMBIGUOUS(file=self.file, poses="; ".join(poses))]
        misfit, most = (units.mm.of(round(each, PLACE_DECIMALS)) for each in (self.misfit, self.greatest_misfit))
        lines = [(STATED if self.stated else FOUND)(file=self.file, pose=poses[0], misfit=misfit, most=most)]
        for what, states in ((MEMBERS, self.members.values()), (ELEMENTS, self.states.tolist())):
            counts = Counter(states)
            matched, partly, unmatched = (counts[state] for state in State)
            lines.append(COUNTS(file=self.file, what=what, matched=matched, partly=partly, unmatched=unmatched))
        if len(self.in_joints):
            lines.append(IN_JOINTS(file=self.file, count=len(self.in_joints)))
        return lines

    def document(self, lang: Lang) -> dict[str, Any]:
        """Its part of results.json and of `inspect --json`."""
        fits = [dict(zip(("origin_m", "turn_deg"), in_job_units(each), strict=True)) for each in self.placings]
        members: dict[str, list[str]] = {state.key: [] for state in State}
        for guid, state in self.members.items():
            members[state.key].append(guid)
        return {
            "file": self.file,
            "program": self.program,
            **fits[0],
            "stated": self.stated,
            "ambiguous": len(fits) > 1,
            "other_fits": fits[1:],
            "misfit_mm": round(1000 * self.misfit, 1),
            "greatest_misfit_mm": round(1000 * self.greatest_misfit, 1),
            "members": members,
            "elements": {state.key: np.sort(self.numbers[self.states == state]).tolist() for state in State},
            "elements_in_joints": self.in_joints.tolist(),
            "summary": [line.render(lang) for line in self.lines],
        }
