"""One place at which a plate may be punched, as plain data. Shapes are in the loaded area's axes, from its centre."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import shapely

from calc.core import Note, Origin, Text
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.solids.triangles import Region
from geometry.structure.punching import Contour, Plan
from geometry.tolerances import SAME_PLACE

Range = tuple[float, float]

_SAMPLES = 64  # points by which a contour is shared out between the four sides
_SHORTEST_SIDE = 0.15  # of the contour: a shorter side may well have no link
_UNEVEN = 0.5  # of the mean: a side with fewer links than this is not like the others


@dataclass(frozen=True, slots=True)
class JointLoad:
    """What passes between column and plate in one case, each value from its least to its greatest.

    The two differ where the forces leave it open, for the reason in `doubt`. `M` is as in `Push`. A `tried` load is
    long-term only if the whole load is. One that `pulls` gets no relief from the soil.
    """

    case: str
    F: Range
    M: tuple[Range, Range]
    long_term: bool = False
    tried: bool = False
    pulls: bool = False
    doubt: Text | None = None


@dataclass(frozen=True, eq=False)
class Links:
    """The links round a loaded area.

    rows: their distances from the area's faces, in order.
    zone: the area together with all of them.
    places, forces: each leg, and its Rsw times its area. Typed links have `q_sw` instead.
    """

    rows: Array
    zone: Region
    places: Array = field(default_factory=lambda: np.empty((0, 2)))
    forces: Array = field(default_factory=lambda: np.empty(0))
    q_sw: float | None = None

    def along(self, contour: Contour, h_0: float) -> Range:
        """q_sw of the legs within h0/2 of a contour: on its weakest side if they are uneven, and the mean."""
        if self.q_sw is not None:
            return self.q_sw, self.q_sw
        line = shapely.line_merge(contour.line)
        band = line.buffer(h_0 / 2 + SAME_PLACE, cap_style="flat", join_style="mitre")
        counted = shapely.contains_xy(band, self.places)
        mean = float(self.forces[counted].sum()) / contour.length
        samples = shapely.line_interpolate_point(line, (np.arange(_SAMPLES) + 0.5) / _SAMPLES, normalized=True)
        reach = np.abs(contour.segments).max(axis=(0, 1))
        shares = np.bincount(_sides(shapely.get_coordinates(samples) / reach), minlength=4) / _SAMPLES
        by_side = np.bincount(_sides(self.places[counted] / reach), self.forces[counted], minlength=4)
        judged = shares > _SHORTEST_SIDE
        least = float((by_side[judged] / shares[judged]).min()) / contour.length
        return (least if least < _UNEVEN * mean else mean), mean


def _sides(points: Array) -> Index:
    """0 to 3: which side of a square each point lies towards."""
    x, y = points.T
    return (np.round(np.arctan2(y, x) / (np.pi / 2)) % 4).astype(np.intp)


@dataclass(frozen=True, eq=False)
class Pyramid:
    """A loaded area with the concrete that it would punch through: the column, or a step or drop panel round it."""

    area: Region
    h: float
    h_0: float
    links: Links | None = None


@dataclass(frozen=True, slots=True)
class Soil:
    """The pressure under a footing for each unit of the column's force, from its least to its greatest.

    `pad` has the sizes of a footing with one column, which a great moment lifts off the soil.
    """

    pressure: Range
    pad: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Joint:
    """`doubts` say why a failure here is not proven. With `unfounded`, which says why, a pass is not either.

    `wall` is the rest of a wall behind its end. No contour crosses it, and it takes the moments in its own plane.
    """

    name: Text
    plan: Plan
    pyramids: tuple[Pyramid, ...]
    R_bt: float
    loads: tuple[JointLoad, ...]
    soil: Soil | None = None
    wall: Region | None = None
    doubts: tuple[Text, ...] = ()
    unfounded: Text | None = None
    notes: tuple[Note, ...] = ()
    origin: Origin = Origin.MODEL
