"""A bar's solid from the corners of its centre line: a swept disk, a B-rep or a mesh."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from geometry.solids.frame import Array, Frame
from samples.builder.bodies import Face, faceted
from samples.builder.step import StepFile, listed, real

_TUBE_SIDES = 12
_CHORD_ANGLE = math.radians(15)
_TOUCHING = 1e-7


@dataclass(frozen=True)
class _Arc:
    """It starts on the frame's x and turns about its z."""

    frame: Frame
    radius: float
    angle: float

    def points(self, count: int) -> Array:
        angles = np.linspace(0, self.angle, count)
        return self.frame.to_world(self.radius * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]))


def _pieces(corners: Array, radius: float) -> list[Array | _Arc]:
    """Straight pieces, each as its two ends, and the arcs that round the corners between them."""
    pieces: list[Array | _Arc] = []
    reached = corners[0]

    def run_to(point: Array, heading: Array) -> None:
        run = (point - reached) @ heading
        if run < -_TOUCHING:
            raise ValueError(f"bend_radius={radius} does not fit between the corners of the bar")
        if run > _TOUCHING:
            pieces.append(np.array([reached, point]))

    legs = np.diff(corners, axis=0)
    legs /= np.linalg.norm(legs, axis=1, keepdims=True)
    for corner, (before, after) in zip(corners[1:-1], pairwise(legs), strict=True):
        normal = np.cross(before, after)
        angle = math.atan2(np.linalg.norm(normal), before @ after)
        if angle > 1e-6:
            tangent = radius * math.tan(angle / 2)
            start = corner - tangent * before
            run_to(start, before)
            inward = np.cross(normal / np.linalg.norm(normal), before)
            pieces.append(_Arc(Frame.along(start + radius * inward, -inward, normal), radius, angle))
            reached = corner + tangent * after
    run_to(corners[-1], legs[-1])
    return pieces


def _joined(runs: list[Array]) -> Array:
    return np.vstack([runs[0][:1], *(run[1:] for run in runs)])


class BarShape:
    """One shape of bar, which may be written many times."""

    def __init__(self, step: StepFile, corners: Array, diameter: float, bend_radius: float) -> None:
        if corners.ndim != 2 or corners.shape[1] != 3 or len(corners) < 2:
            raise ValueError(f"a bar needs two or more points in space, not an array of shape {corners.shape}")
        if not (np.abs(np.diff(corners, axis=0)).max(axis=1) > _TOUCHING).all():
            raise ValueError("a bar has the same point twice in a row")
        self._step = step
        self._corners = corners
        self._radius = diameter / 2
        self._pieces = _pieces(corners, bend_radius) if bend_radius and len(corners) > 2 else []
        self._indexed: tuple[str, str] | None = None

    def write(self, form: str) -> tuple[str, str]:
        """The kind of representation, and its item."""
        step = self._step
        if form in ("brep", "mesh"):
            return faceted(step, *self._tube(form), form)
        curve, ends = self._composite_curve() if step.schema == "IFC2X3" else (self._indexed_curve(), "$,$")
        return "AdvancedSweptSolid", step.add(f"IFCSWEPTDISKSOLID({curve},{step.length(self._radius)},$,{ends})")

    def _indexed_curve(self) -> str:
        if self._indexed is None:
            runs = [piece.points(3) if isinstance(piece, _Arc) else piece for piece in self._pieces]
            segments, first = [], 1
            for run in runs:
                segments.append(
                    f"IFC{'ARC' if len(run) == 3 else 'LINE'}INDEX({listed(range(first, first + len(run)))})"
                )
                first += len(run) - 1
            points = self._step.point_list(_joined(runs) if runs else self._corners)
            self._indexed = points, listed(segments) if segments else "$"
        return self._step.add(f"IFCINDEXEDPOLYCURVE({self._step.add(self._indexed[0])},{self._indexed[1]},.F.)")

    def _composite_curve(self) -> tuple[str, str]:
        """The curve, and its first and last parameters: a straight piece counts 1, and an arc its angle."""
        step = self._step
        if not self._pieces:
            return step.add(f"IFCPOLYLINE({listed(step.points(self._corners))})"), f"0.,{len(self._corners) - 1}."
        segments = []
        for piece in self._pieces:
            if isinstance(piece, _Arc):
                circle = step.add(f"IFCCIRCLE({step.axes(piece.frame)},{step.length(piece.radius)})")
                trims = f"(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE({real(piece.angle)}))"
                curve = step.add(f"IFCTRIMMEDCURVE({circle},{trims},.T.,.PARAMETER.)")
            else:
                curve = step.add(f"IFCPOLYLINE({listed(step.points(piece))})")
            joint = "DISCONTINUOUS" if piece is self._pieces[-1] else "CONTSAMEGRADIENT"
            segments.append(step.add(f"IFCCOMPOSITECURVESEGMENT(.{joint}.,.T.,{curve})"))
        last = sum(piece.angle if isinstance(piece, _Arc) else 1.0 for piece in self._pieces)
        return step.add(f"IFCCOMPOSITECURVE({listed(segments)},.F.)"), f"0.,{real(last)}"

    def _tube(self, form: str) -> tuple[Array, list[Face]]:
        """Rings of points on the bar's surface, mitred where the centre line turns."""
        runs = [
            piece.points(math.ceil(piece.angle / _CHORD_ANGLE - 1e-6) + 1) if isinstance(piece, _Arc) else piece
            for piece in self._pieces
        ]
        line = _joined(runs) if runs else self._corners
        legs = np.diff(line, axis=0)
        legs /= np.linalg.norm(legs, axis=1, keepdims=True)
        n = _TUBE_SIDES
        angles = np.arange(n) * 2 * np.pi / n
        first = Frame.along(line[0], legs[0], np.eye(3)[np.argmin(np.abs(legs[0]))])
        rings = [first.to_world(self._radius * np.column_stack([0 * angles, np.cos(angles), np.sin(angles)]))]
        for point, leg, following in zip(line[1:], legs, [*legs[1:], legs[-1]], strict=True):
            mitre = leg + following
            rings.append(rings[-1] + np.outer((point - rings[-1]) @ mitre / (leg @ mitre), leg))
        loops = [list(range(n))[::-1], list(range(n * len(legs), n * len(line)))]
        loops += [
            [k + i, k + (i + 1) % n, k + n + (i + 1) % n, k + n + i]
            for k in range(0, n * len(legs), n)
            for i in range(n)
        ]
        if form == "mesh":
            loops = [[loop[0], a, b] for loop in loops for a, b in pairwise(loop[1:])]
        return np.vstack(rings), [[loop] for loop in loops]
