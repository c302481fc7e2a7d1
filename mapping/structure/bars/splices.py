"""Couplers join bars. Bars that only butt, within one member, are marked too, since they may be welded.

Each of the two stays a bar of its own, with its size and class. It is drawn out to the middle of the joint, and its
`Splice` says how much of the other is in concrete beyond.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from geometry.rebar.rod import Splice
from geometry.rebar.splices import LONGEST_SLEEVE, BarEnd, Ends
from geometry.solids.frame import Array
from geometry.tolerances import JOINT_GAP, SAME_BAR_END
from ifc_io.model import Bar, Embedded, Member, Model
from mapping.grades import Family, Grades
from mapping.job import Job
from mapping.structure.bars.replace import Hosts, with_hosts

_CLOSED = 0.5  # a bar whose ends are nearer than this share of its length may be a stirrup
_FAR_ENOUGH = 5.0  # no bar needs more length to anchor it


def join_bars(model: Model, job: Job, grades: Grades) -> Model:
    """The model with `Bar.splices` filled in."""
    small = [member for member in model.members if np.ptp(member.solid.bounds, axis=0).max() <= LONGEST_SLEEVE]
    steel = [member for member in small if grades.of(member).family is not Family.CONCRETE]
    bodies = [each.solid for each in (*model.accessories, *steel)]
    bars = [bar for bar in model.bars if bodies or _is_open(bar)]
    if not bars:
        return model
    ends = Ends([bar.rod for bar in bars], bodies)
    chains = _Chains(model, bars)
    tips: dict[BarEnd, Array] = {}
    coupled = chains.coupled
    coupled.update(ends.in_sleeves)
    for first, second, point, in_coupler in ends.meetings():
        if in_coupler or chains.members_at(first) & chains.members_at(second):
            chains.partners |= {first: second, second: first}
            tips[first] = tips[second] = point
            if not in_coupler:
                coupled -= {first, second}

    new_bars, hosts = {}, {}
    for number in sorted({end.rod for end in (*tips, *coupled)}):
        bar, start, end = bars[number], BarEnd(number, 0), BarEnd(number, 1)
        points = bar.rod.points.copy()
        points[0], points[-1] = tips.get(start, points[0]), tips.get(end, points[-1])
        splices = chains.splice(start), chains.splice(end)
        new_bars[bar] = replace(bar, rod=replace(bar.rod, points=points), splices=splices)
        hosts[bar] = _drawn_out(model.hosts[bar], new_bars[bar])
    return with_hosts(model, hosts, new_bars)


def _is_open(bar: Bar) -> bool:
    points = bar.rod.points
    return len(points) <= 4 or math.dist(points[0], points[-1]) > _CLOSED * bar.rod.length


class _Chains:
    """Follows bars from one to the next through their joints."""

    def __init__(self, model: Model, bars: list[Bar]) -> None:
        self._model, self._bars = model, bars
        self.partners: dict[BarEnd, BarEnd] = {}
        self.coupled: set[BarEnd] = set()

    def _spans_from(self, end: BarEnd) -> list[tuple[float, float, Member]]:
        """The stretches of a bar that lie in members, measured from this end."""
        bar = self._bars[end.rod]
        length, spans = bar.rod.length, []
        for member, part in self._model.hosts[bar]:
            spans += [(length - b, length - a, member) if end.end else (a, b, member) for a, b in part.spans]
        return sorted(spans, key=lambda span: span[0])

    def members_at(self, end: BarEnd) -> set[Member]:
        """Those that the bar lies in at this end, and not only by a graze."""
        spans = self._spans_from(end)
        return {member for start, stop, member in spans if start < JOINT_GAP and stop > SAME_BAR_END}

    def splice(self, end: BarEnd) -> Splice | None:
        """A coupler with no second bar carries nothing on. Further bars count as far as they are coupled."""
        coupled = end in self.coupled
        if end not in self.partners:
            return Splice(0.0, self._bars[end.rod].rod.diameter, coupler=True) if coupled else None
        total, thinnest = 0.0, math.inf
        entry = self.partners.get(end)
        while entry and total < _FAR_ENOUGH:
            rod, reached = self._bars[entry.rod].rod, 0.0
            for start, stop, _ in self._spans_from(entry):
                if start <= reached + JOINT_GAP:
                    reached = max(reached, stop)
            if total and rod.diameter < thinnest:
                break
            total, thinnest = total + reached, min(thinnest, rod.diameter)
            far_end = BarEnd(entry.rod, 1 - entry.end)
            carries_on = reached > rod.length - JOINT_GAP and (far_end in self.coupled or not coupled)
            entry = self.partners.get(far_end) if carries_on else None
        return Splice(total, thinnest, coupled)


def _drawn_out(hosts: Hosts, bar: Bar) -> Hosts:
    """The parts of a bar in its members, once its ends have moved to the middles of their joints."""
    moved = []
    for member, part in hosts:
        old = part.bar.rod
        shift = float(bar.rod.distances[1] - old.distances[1])
        if len(old.points) == 2:
            shift = float((old.points[0] - bar.rod.points[0]) @ (old.points[1] - old.points[0])) / old.length
        spans = []
        for start, end in part.spans:
            new_start = 0.0 if start < JOINT_GAP else start + shift
            spans.append((new_start, bar.rod.length if end > old.length - JOINT_GAP else end + shift))
        moved.append((member, Embedded(bar, tuple(spans))))
    return tuple(moved)
