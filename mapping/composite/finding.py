"""Finds composite members by their geometry alone: steel within concrete, or a slab at a flange of a steel beam."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from geometry.boxes import box_of
from geometry.frame import Array, Frame
from geometry.i_section import i_section
from geometry.section_outline import Outline
from ifc_io.model import Kind, Member
from mapping.grades import Family
from mapping.method import Context

DEEPEST_DECK = 0.17
TOUCHES = 0.02
_LEAST_LENGTH = 0.2  # of the concrete's length: shorter steel is a stub or an insert
_LEAST_OVERLAP = 0.1  # of the steel's convex hull lies within the concrete's
_LEAST_STEEL = 0.003  # of the concrete's area: less is a strip or an edge angle
_SHORTEST_CORE = 0.5
_THICKEST_PLATE = 0.08
_LEVEL = 0.5  # the sine of the steepest beam that can carry a slab


@dataclass(frozen=True, slots=True)
class Found:
    """Steel with its `host`, a concrete beam or column, or with none; and the slabs that may be its flange."""

    steels: tuple[Member, ...]
    host: Member | None
    slabs: tuple[Member, ...] = ()

    @property
    def lead(self) -> Member:
        """The member whose axes, length and name the whole takes."""
        return self.host or self.steels[0]


class Finder:
    """`others` are steel shapes within concrete in a way that the guide does not cover; `inserts` are small ones."""

    def __init__(self, context: Context) -> None:
        self._context, self._model = context, context.model
        self._thin: dict[Member, Outline | None] = {}
        self.encased: dict[Member, list[Member]] = {}
        self.bare: list[Member] = []
        self.others: list[tuple[Member, tuple[Member, ...]]] = []
        self.inserts: list[tuple[Member, Member]] = []
        for steel in (each for each in self._model.members if each not in context.claimed and self._is_steel(each)):
            self._place(steel)

    def _family(self, member: Member) -> Family:
        return self._context.grades.of(member).family

    def _thin_section(self, member: Member) -> Outline | None:
        """The section at mid-length, if it is thin-walled."""
        if member not in self._thin:
            self._thin[member] = None
            if member.area and member.length:
                shape = member.solid.section(member.frame, member.length / 2)
                if 0 < shape.area < min(0.45 * shape.convex_hull.area, _THICKEST_PLATE * shape.length / 2):
                    self._thin[member] = Outline(shape)
        return self._thin[member]

    def _is_i(self, member: Member) -> bool:
        return (section := self._thin_section(member)) is not None and i_section(section) is not None

    def _holds_bars(self, member: Member) -> bool:
        return any(each.share > 0.5 for each in self._model.embedded.get(member, ()))

    def _is_steel(self, member: Member) -> bool:
        """A thin-walled shape of no known material counts, so that a core with no grade is not overlooked."""
        family = self._family(member)
        if family in (Family.STEEL, Family.REBAR):
            return True
        return family is Family.UNKNOWN and not self._holds_bars(member) and self._thin_section(member) is not None

    def concrete_near(self, box: Array, margin: float) -> list[Member]:
        near = self._model.near(box, margin)
        return [
            each
            for each in near
            if self._family(each) in (Family.CONCRETE, Family.UNKNOWN) and not self._is_steel(each)
        ]

    def _place(self, steel: Member) -> None:
        near, placed = self.concrete_near(steel.solid.bounds, 0.0), False
        for host in (
            each for each in near if each.area and each.length and not each.curved and not self._is_slab(each, steel)
        ):
            fit = _fit(steel, host)
            if fit == "core":
                self.encased.setdefault(host, []).append(steel)
                placed = True
            elif fit == "insert":
                self.inserts.append((steel, host))
        if placed:
            return
        if steel.area and not steel.curved and self._is_i(steel) and self.slabs_at(steel, steel, DEEPEST_DECK):
            self.bare.append(steel)
        elif steel.area and steel.length and steel.length >= _SHORTEST_CORE:
            points = (
                steel.solid.vertices
                if steel.curved
                else axis_points(steel.frame, np.linspace(0.05, 0.95, 10) * steel.length)
            )
            concrete = [each for each in near if self._family(each) is Family.CONCRETE or self._holds_bars(each)]
            around = [each for each in concrete if (steel, each) not in self.inserts]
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
        window = shapely.box(y0 - 0.002, z0 + 0.1 * (z1 - z0), y1 + 0.002, z1 + DEEPEST_DECK)
        near = [
            each
            for each in self.concrete_near(beam.solid.bounds, gap)
            if each is not beam and self._is_slab(each, steel)
        ]
        places, met, found = (np.arange(8) + 0.5) / 8 * beam.length, np.zeros(8, dtype=bool), []
        for slab in near:
            if self._family(slab) is Family.CONCRETE and frame.to_local(slab.solid.vertices)[:, 2].min() <= z1 + gap:
                here = np.array(
                    [slab.solid.section(frame, x).intersection(window).area > 1e-5 for x in places.tolist()]
                )
                found += [slab] * bool(here.any())
                met |= here
        return tuple(found) if met.mean() >= 0.5 else ()

    def with_hosts(self) -> Iterator[Found]:
        for host, steels in self.encased.items():
            steels.sort(key=lambda each: (-round(each.solid.volume, 9), each.guid))
            yield Found(tuple(steels), host, self.slabs_at(host, steels[0], 0.002))


def name_of(member: Member) -> str:
    return member.name.strip() or member.tag.strip() or member.ifc_class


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
    if own.distance(around) > TOUCHES and not shapely.union_all(
        shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(around)))
    ).intersects(own):
        return ""  # beside a tee or within a channel
    if end - start >= _LEAST_LENGTH * (host.length or 0.0) and own.area >= _LEAST_STEEL * around.area:
        return "core"
    return "insert" if end - start >= _SHORTEST_CORE else ""
