"""Finds composite members by their geometry alone: steel within concrete, or a slab at a flange of a steel beam.

1. Every unclaimed piece of steel is noted with the concrete near it.
2. Steel that runs along a concrete beam or column, within it, is its core, unless it is a rod or a small insert.
3. Of the rest, a level I is a beam under a slab if slabs cover half its length.
4. What is still left and lies mostly within concrete is an arrangement that the guide does not cover.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from shapely import affinity

from calc.core import CannotCheck
from geometry.members.i_section import i_section
from geometry.members.section_outline import Outline
from geometry.solids.boxes import box_of, meet
from geometry.solids.frame import Array, Frame
from geometry.tolerances import CONTACT_GAP, ROUND_OFF_DECIMALS
from ifc_io.model import Kind, Member
from mapping.grades import Family
from mapping.methods.method import Context
from mapping.runner.faults import attempt
from mapping.structure.substance import THICKEST_PLATE, Substance

DEEPEST_DECK = 0.17
TOUCHES = 0.02
_NEAR = DEEPEST_DECK + THICKEST_PLATE
_LEAST_LENGTH = 0.2  # of the concrete's length: shorter steel is a stub or an insert
_LEAST_OVERLAP = 0.1  # of the steel's convex hull lies within the concrete's
_LEAST_STEEL = 0.003  # of the concrete's area: less is a strip or an edge angle
_SHORTEST_CORE = 0.5
_THICKEST_ROD = 0.06
_LEAST_SHAPE = 1000e-6  # the area of the smallest rolled I; less is a sleeve or an edge angle
_MOST_TRIM = 0.02  # of the concrete's area: up to this, steel at its face is an embedded plate or angle
_PROBES = 8  # places along a beam at which its slab is looked for
_LEVEL = 0.5  # the sine of the steepest beam that can carry a slab


@dataclass(frozen=True, slots=True)
class Found:
    """Steel with its `host`, a concrete beam or column, or with none; and the slabs that may be its flange."""

    steels: tuple[Member, ...]
    host: Member | None
    slabs: tuple[Member, ...] = ()

    @property
    def lead(self) -> Member:
        """The member of the model whose name and settings the whole takes."""
        return self.host or self.steels[0]

    @property
    def members(self) -> tuple[Member, ...]:
        return self.lead, *self.steels, *self.slabs


class Finder:
    """`others` are steel shapes within concrete in a way that the guide does not cover; `inserts` are small ones.

    `faults` are members whose recognition met a fault. They take no further part, and the rest are still found.
    """

    def __init__(self, context: Context) -> None:
        self._context, self._model, self._framing = context, context.model, context.structure.framing
        self._substance = Substance(context.model, context.grades)
        self.encased: dict[Member, list[Member]] = {}
        self.hosts: dict[Member, list[Member]] = {}
        self.bare: list[Found] = []
        self.others: list[tuple[Member, tuple[Member, ...]]] = []
        self.inserts: dict[tuple[Member, Member], None] = {}
        self.faults: dict[Member, CannotCheck] = {}
        self._near: dict[Member, list[Member]] = {}  # each piece of steel, with the concrete beside it
        self._for_each([member for member in self._model.members if member not in context.claimed], self._note_steel)
        beside_concrete = [steel for steel, concrete in self._near.items() if concrete]
        self._for_each(beside_concrete, self._encase)
        self._free = {steel for steel in self._near if steel not in self.hosts and steel not in self.faults}
        self._for_each(beside_concrete, self._put_under_slab)
        self._for_each(beside_concrete, self._look_within)

    def _for_each(self, members: list[Member], step: Callable[[Member], None]) -> None:
        for member in members:
            if member not in self.faults and (fault := attempt(step, member)):
                self.faults[member] = fault

    def _note_steel(self, member: Member) -> None:
        if self._substance.is_steel(member):
            self._near[member] = self.concrete_near(member.solid.bounds, _NEAR)

    def concrete_round(self, steel: Member) -> list[Member]:
        """The concrete beams and columns that a piece of steel may lie in, by their boxes alone."""
        return [each for each in self._near.get(steel, ()) if each.area and meet(each.solid.bounds, steel.solid.bounds)]

    def _family(self, member: Member) -> Family:
        return self._context.grades.of(member).family

    def concrete_near(self, box: Array, margin: float) -> list[Member]:
        return [each for each in self._framing.near(box, margin) if self._substance.may_be_concrete(each)]

    def _encase(self, steel: Member) -> None:
        for host in self.concrete_round(steel):
            if host.length and not host.curved:
                fit = "" if self._is_slab(host, steel) else _fit(steel, host)
                if fit == "core" and not self._is_rod(steel):
                    self.encased.setdefault(host, []).append(steel)
                    self.hosts.setdefault(steel, []).append(host)
                elif fit:
                    self.inserts[steel, host] = None

    def _is_rod(self, steel: Member) -> bool:
        """A lifting bar, an anchor or a tie rod, whatever class it was exported under."""
        if self._family(steel) is Family.REBAR:
            return True
        if not (steel.area and steel.length) or steel.area > _THICKEST_ROD**2:
            return False
        if steel.curved:
            return True
        section = steel.solid.section(steel.frame, steel.length / 2)
        return not section.is_empty and Outline(section).is_convex and Outline(section).size.max() <= _THICKEST_ROD

    def _put_under_slab(self, steel: Member) -> None:
        if steel not in self._free or not any(self._is_slab(each, steel) for each in self._near[steel]):
            return
        if steel.curved or abs(steel.frame.axes[0, 2]) > _LEVEL or not self._substance.is_i(steel):
            return
        if slabs := self.slabs_at(steel, steel, DEEPEST_DECK):
            self.bare.append(Found((steel,), None, slabs))
            self._free.remove(steel)

    def _look_within(self, steel: Member) -> None:
        if steel not in self._free or not (steel.area and steel.length and steel.length >= _SHORTEST_CORE):
            return
        if steel.area < _LEAST_SHAPE or self._is_rod(steel):
            return
        along = np.linspace(0.05, 0.95, 10) * steel.length
        points = steel.solid.vertices if steel.curved else axis_points(steel.frame, along)
        concrete = [
            each
            for each in self._near[steel]
            if self._family(each) is Family.CONCRETE or self._substance.holds_bars(each)
        ]
        around = [e for e in concrete if (steel, e) not in self.inserts and meet(e.solid.bounds, steel.solid.bounds)]
        if hosts := tuple(each for each in around if each.solid.contains(points, TOUCHES).mean() >= 0.5):
            self.others.append((steel, hosts))

    def _is_slab(self, member: Member, beam: Member) -> bool:
        """A level plate; or a long strip as flat as one, unless it is a tee or a band beam round the steel."""
        if member.curved or abs(member.frame.axes[2, 2]) < _LEVEL or member.kind in (Kind.WALL, Kind.FOOTING):
            return False
        if member.thickness is not None or member.kind is Kind.SLAB:
            return True
        strip, steel = (box_of(member.frame.to_local(each.solid.vertices))[:, 1:] for each in (member, beam))
        width, depth = (strip[1] - strip[0]).tolist()
        encloses = (strip[0] < steel[0]).all() and (steel[1] < strip[1]).all()
        flat = width >= 2.5 * depth and width >= 2 * np.ptp(steel[:, 0])
        return bool(flat and not encloses and (member.area or 0.0) >= 0.6 * width * depth)

    def slabs_at(self, beam: Member, steel: Member, gap: float) -> tuple[Member, ...]:
        """The slabs that reach a beam's section, or lie up to `gap` above it, over half its length or more."""
        frame = beam.frame
        if abs(frame.axes[0, 2]) > _LEVEL or not beam.length:
            return ()
        (_, y0, z0), (_, y1, z1) = box_of(frame.to_local(beam.solid.vertices))
        window = shapely.box(y0 - CONTACT_GAP, z0 + 0.005, y1 + CONTACT_GAP, z1 + DEEPEST_DECK)
        near = [
            each
            for each in self.concrete_near(beam.solid.bounds, gap)
            if each is not beam and self._is_slab(each, steel)
        ]
        places = (np.arange(_PROBES) + 0.5) / _PROBES * beam.length
        met, found = np.zeros(_PROBES, dtype=bool), []
        probes = frame.to_world([(x, (y0 + y1) / 2, z1 + up) for x, up in product(places, (-0.03, 0.03, 0.1))])
        for slab in near:
            may_be_concrete = self._family(slab) is Family.CONCRETE or slab.kind is Kind.SLAB
            if may_be_concrete and frame.to_local(slab.solid.vertices)[:, 2].min() <= z1 + gap:
                here = slab.solid.contains(probes).reshape(len(places), -1).sum(axis=1) > 0  # quicker than a cut
                for i in np.flatnonzero(~here).tolist():
                    here[i] = slab.solid.section(frame, places[i]).intersection(window).area > 1e-5
                if here.any():
                    found.append(slab)
                met |= here
        return tuple(found) if met.mean() >= 0.5 else ()

    def is_infill(self, host: Member) -> bool:
        """Whether one of the `encased` hosts lies within its steel, as in a pipe, and not round it."""
        low, high = box_of(host.frame.to_local(host.solid.vertices))[:, 1:]
        for steel in self.encased[host]:
            outer_low, outer_high = box_of(host.frame.to_local(steel.solid.vertices))[:, 1:]
            if (outer_low < low).all() and (high < outer_high).all() and not self._substance.is_i(steel):
                return True
        return False

    def in_host(self, host: Member) -> Found:
        """The steel in one of the `encased` hosts, the largest piece first, with the slabs that touch the host."""
        steels = sorted(self.encased[host], key=lambda each: (-round(each.solid.volume, ROUND_OFF_DECIMALS), each.guid))
        return Found(tuple(steels), host, self.slabs_at(host, steels[0], CONTACT_GAP))


def axis_points(frame: Frame, x: Array) -> Array:
    return frame.origin + x[:, None] * frame.axes[0]


def _fit(steel: Member, host: Member) -> str:
    """Steel that runs along a concrete beam or column, at least partly within it, is a "core" or an "insert"."""
    low, high = box_of(host.frame.to_local(steel.solid.vertices))
    start, end, size = max(low[0], 0.0), min(high[0], host.length or 0.0), high - low
    if end - start < 0.1 or size[0] < 2 * size[1:].max():
        return ""
    own, around = (each.solid.section(host.frame, (start + end) / 2) for each in (steel, host))
    if own.is_empty or own.convex_hull.intersection(around.convex_hull).area < _LEAST_OVERLAP * own.convex_hull.area:
        return ""
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(around))))
    if own.distance(around) > TOUCHES and not filled.intersects(own):
        return ""  # beside a tee or within a channel
    hull = around.convex_hull
    at_a_face = own.distance(hull.boundary) < CONTACT_GAP and not own.intersects(affinity.scale(hull, 0.5, 0.5))
    trim = at_a_face and own.area < _MOST_TRIM * around.area and i_section(Outline(own)) is None
    if end - start >= _LEAST_LENGTH * (host.length or 0.0) and own.area >= _LEAST_STEEL * around.area and not trim:
        return "core"
    return "insert" if end - start >= _SHORTEST_CORE else ""
