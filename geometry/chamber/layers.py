"""The bars of a plate or a beam, sorted by direction and face.

Bars are given in (along, across, depth). A run belongs to the face of the plate that it lies near. Inside a framing
beam it belongs to the plate if it is like the plate's other bars in size and depth, and otherwise to the beam.
A layer is then a weight from 0 to 1 for each run.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geometry.chamber.parts import Plate, Rib
from geometry.chamber.room import ENDS
from geometry.rebar.cage import END, START, Cage, Trace, runs_of
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from geometry.tolerances import SAME_PLACE, SIZE_NOISE, SKEW_ANGLE

LEAST_MARGIN = 0.15
"""Steel is counted from this far inside a span, as bars may end a cover short of a support."""

_FACE_ZONE, _BEAM_FACE_ZONE = 0.4, 0.25  # shares of the depth that belong to each face
_LEG, _LEG_DIAMETERS = 0.3, 100  # a bent end under this share of its bar, and this long, only anchors the bar


class Hole(NamedTuple):
    """The box round an opening: from and to along the bars, and from and to across them."""

    start: float
    end: float
    low: float
    high: float


@dataclass(frozen=True)
class Span:
    """Where bars run: from `start` to `end`, spread between the two values of `width`.

    Steel is counted from a `margin` inside each end. With a `free` length the far edge is free, and that much of the
    span is its beam.
    """

    start: float
    end: float
    width: tuple[float, float]
    margin: float = LEAST_MARGIN
    free: float | None = None
    holes: tuple[Hole, ...] = ()


class Faces(NamedTuple):
    """How much of each run belongs to the inner face, and to the outer one."""

    inner: Array
    outer: Array


class Runs:
    """The straight stretches along x of bars given in (along, across, depth). Loops under `tie_size` are ties.

    A `leg` is the short end of a bar that mostly runs elsewhere, as where one wall's bars turn into the next.
    """

    def __init__(self, traces: Sequence[Trace], tie_size: float) -> None:
        cage = self._cage = Cage(traces, runs_of(traces, SKEW_ANGLE, tie_size))
        self.trace, self.area, self.diameter, self.span = cage.trace, cage.area, cage.diameter, cage.span
        self.length: Array = np.ptp(cage.span, axis=1)
        bars = [traces[index] for index in cage.trace.tolist()]
        small_part = self.length < _LEG * np.array([bar.length for bar in bars])
        runs_elsewhere = small_part | np.array([_turns_away(bar) for bar in bars], dtype=bool)
        short = self.length < _LEG_DIAMETERS * cage.diameter
        ends_its_bar = np.abs(cage.tips - cage.span).min(axis=1) <= SAME_PLACE
        self.leg: Mask = runs_elsewhere & short & ends_its_bar
        middle, self.across, self.depth = cage.ends.mean(axis=1).T
        for index in cage.bent:
            along, across, depth = cage.runs[index].points.T
            self.across[index] = np.interp(middle[index], along, across)
            self.depth[index] = np.interp(middle[index], along, depth)

    def cage(self, kept: Mask) -> Cage:
        """The cage of these runs alone."""
        return Cage(self._cage.traces, [self._cage.runs[index] for index in np.flatnonzero(kept)])

    def within(self, across: tuple[float, float], depth: tuple[float, float]) -> Mask:
        (low, high), (inner, outer) = across, depth
        in_width = (low - SIZE_NOISE <= self.across) & (self.across <= high + SIZE_NOISE)
        return in_width & (inner <= self.depth) & (self.depth <= outer)

    def crossing(self, stations: Array) -> Mask:
        """By station and run."""
        return (self.span[:, START] <= stations[:, None]) & (stations[:, None] <= self.span[:, END])


def _turns_away(bar: Trace) -> bool:
    """Whether a bar runs further out of the plate's plane than along it, as a piece of the next wall's bar does."""
    along, _, depth = np.ptp(bar.points, axis=0)
    return bool(depth > along + SAME_PLACE)


def plate_span(plate: Plate, axis: int) -> Span:
    """The span of a plate's bars along one of its axes. A beam beside them is not part of their width."""
    length, width = plate.outline.size[axis], plate.outline.size[1 - axis]
    if side_beam := plate.ribs.get(axis):
        width = side_beam.across[0]
    free = None
    if ENDS[axis][END] in plate.outline.free:
        end_beam = plate.ribs.get(1 - axis)
        free = length - end_beam.across[0] if end_beam else 0.0
    holes = []
    for opening in plate.openings:
        x0, y0, x1, y1 = opening.bounds
        holes.append(Hole(y0, y1, x0, x1) if axis else Hole(x0, x1, y0, y1))
    margin = max(LEAST_MARGIN, plate.h / 2)
    return Span(start=0.0, end=length, width=(0.0, width), margin=margin, free=free, holes=tuple(holes))


def share_out(runs: Runs, plate: Plate, axis: int) -> tuple[Faces, Faces | None]:
    """The faces of the plate, and those of its beam along this axis if it has one."""
    h, width, rib = plate.h, (0.0, plate.outline.size[1 - axis]), plate.ribs.get(axis)
    inner = runs.within(width, (0, _FACE_ZONE * h))
    outer = runs.within(width, ((1 - _FACE_ZONE) * h, h))
    if rib is None:
        return Faces(inner.astype(float), outer.astype(float)), None
    outside_beam = (inner | outer) & ~runs.within(rib.across, rib.depth)
    same_size = np.abs(runs.diameter[:, None] - runs.diameter[outside_beam]) < SIZE_NOISE
    same_depth = np.abs(runs.depth[:, None] - runs.depth[outside_beam]) < runs.diameter[:, None] / 2
    like_plate = (same_size & same_depth).any(axis=1)
    faces = Faces((inner & like_plate).astype(float), (outer & like_plate).astype(float))
    return faces, _beam_faces(runs, rib, faces, like_plate, plate.outline.size[axis] / 2)


def _beam_faces(runs: Runs, rib: Rib, plate_faces: Faces, like_plate: Mask, middle: float) -> Faces:
    """The bars near each face of a beam that are unlike the plate's.

    A beam flush with the wall may have the wall's own bar size and cover. It then takes as many of those bars as
    its other face has, or as exceed the wall's spacing, and `plate_faces` loses them.
    """
    (inner, outer), reach = rib.depth, _BEAM_FACE_ZONE * rib.h
    zones = runs.within(rib.across, (inner, inner + reach)), runs.within(rib.across, (outer - reach, outer))
    area_at_middle = runs.area * runs.crossing(np.array([middle]))[0]
    beam_faces = Faces(*((zone & ~like_plate).astype(float) for zone in zones))
    own_areas = [float(area_at_middle @ face) for face in beam_faces]
    wall_width = rib.across[0]
    for side, (zone, plate_face, beam_face) in enumerate(zip(zones, plate_faces, beam_faces, strict=True)):
        shared = plate_face * zone
        available = float(area_at_middle @ shared)
        if not available:
            continue
        own, opposite = own_areas[side], own_areas[1 - side]
        at_wall_spacing = float(area_at_middle @ (plate_face * (runs.across < wall_width))) / wall_width * rib.b
        wanted = max(opposite, own + available - at_wall_spacing)
        if own < wanted / 2:
            taken = shared * min(1.0, (wanted - own) / available)
            beam_face += taken
            plate_face -= taken
    return beam_faces
