"""The openings of a member, from its shape alone, as many exports have no opening elements.

In a plate they are the holes of its mid-plane. In a column or a beam an opening is a stretch that lacks material which
the sections on both sides of it have, so a taper, a corbel or a notched end is none.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from geometry.solids.boxes import Mask
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region, areas_of
from geometry.structure.touching import Envelope
from geometry.tolerances import OVERLAY_GRID, SAME_PLACE, SIZE_DECIMALS, SPECK_AREA

_MOST_CUTS = 400
_LONGEST = 3.0  # an opening is no longer than this many times the section's greater side
_DIP = 0.01  # of the section: a lesser loss is the noise of a faceted surface


@dataclass(frozen=True, slots=True, eq=False)
class Opening:
    """What a member lacks: `shape` in the (y, z) of `frame`, between two places along its x.

    For a column or a beam, `shape` is the most that is lost, and `whole` the section that would be there.
    """

    frame: Frame
    shape: Region
    start: float
    end: float
    whole: Region | None = None

    @property
    def share(self) -> float:
        return self.shape.area / self.whole.area if self.whole else 0.0

    @property
    def goes_through(self) -> bool:
        """Whether it parts the section or takes its whole width, as a blind pocket does not."""
        if self.whole is None:
            return True
        left = self.whole.difference(self.shape.buffer(SAME_PLACE, join_style="mitre"))
        own, whole = (np.ptp(np.reshape(each.bounds, (2, 2)), axis=0) for each in (self.shape, self.whole))
        parts_it = shapely.get_num_geometries(left) > shapely.get_num_geometries(self.whole)
        return bool(parts_it or (own > whole - SAME_PLACE).any())

    @property
    def middle(self) -> Array:
        """A world point in it."""
        return self.frame.to_world([(self.start + self.end) / 2, *self.shape.point_on_surface().coords[0]])

    @property
    def corners(self) -> Array:
        ring = shapely.get_coordinates(self.shape.convex_hull)
        ends = [np.column_stack([np.full(len(ring), x), ring]) for x in (self.start, self.end)]
        return self.frame.to_world(np.concatenate(ends))

    def holds(self, points: Array, depth: float = 0.0) -> Mask:
        """Whether each world point lies in it, at least `depth` from its edge."""
        x, y, z = self.frame.to_local(points).T
        inner = self.shape.buffer(-depth) if depth else self.shape
        return (x > self.start) & (x < self.end) & shapely.contains_xy(inner, y, z)


def mid_plane(plate: Envelope) -> tuple[Frame, Region]:
    """The frame whose (y, z) is a plate's (x, y), and the plate's cut there."""
    frame = Frame(plate.frame.origin, np.roll(plate.frame.axes, 1, axis=0))
    return frame, plate.solid.section(frame, 0.0)


def holes_in(section: Region) -> list[Polygon]:
    holes = []
    for piece in shapely.get_parts(section):
        holes += [Polygon(ring) for ring in piece.interiors]
    return holes


def plate_openings(plate: Envelope, notches: bool = False) -> list[Opening]:
    """With `notches`, also what is cut out of its edges, as a door is."""
    if plate.is_box:
        return []
    frame, section = mid_plane(plate)
    shapes = shapely.get_parts(areas_of(section.convex_hull.difference(section))) if notches else holes_in(section)
    start, end = plate.box[:, 2].tolist()
    return [Opening(frame, shape, start, end) for shape in shapes if shape.area > SPECK_AREA]


def linear_openings(body: Envelope) -> list[Opening]:
    """In order along x."""
    if body.is_box or body.is_bar:
        return []
    edges = np.unique(body.frame.to_local(body.solid.vertices)[:, 0].round(SIZE_DECIMALS))
    edges = edges[np.diff(edges, prepend=-np.inf) > SAME_PLACE / 2]
    if len(edges) < 4:
        return []
    if len(edges) > _MOST_CUTS:
        edges = edges[np.linspace(0, len(edges) - 1, _MOST_CUTS).astype(int)]
    sections = body.solid.sections(body.frame, ((edges[:-1] + edges[1:]) / 2).tolist())
    areas = shapely.area(sections)
    # The level to which water would fill the graph of the areas.
    brim = np.minimum(np.maximum.accumulate(areas), np.maximum.accumulate(areas[::-1])[::-1])
    in_dip = np.concatenate([[False], areas < (1 - _DIP) * brim, [False]])
    changes = np.flatnonzero(in_dip[1:] != in_dip[:-1]).reshape(-1, 2)

    found = []
    for first, after in changes.tolist():
        found += _in_dip(body.frame, edges, sections, first, after)
    return found


def _in_dip(frame: Frame, edges: Array, sections: list[Region], first: int, after: int) -> list[Opening]:
    """The shaft between two corbels is a dip too. It is the member's usual section, and is searched in its turn."""
    areas, widths = shapely.area(sections[first:after]), np.diff(edges[first : after + 1])
    whole = areas_of(shapely.intersection(sections[first - 1], sections[after], grid_size=OVERLAY_GRID))
    if whole.area < SPECK_AREA:
        return []
    low, high = np.reshape(whole.bounds, (2, 2))
    is_short = widths.sum() <= _LONGEST * (high - low).max()
    if is_short:
        least = sections[first + int(areas.argmin())]
        lost = areas_of(shapely.difference(whole, least, grid_size=OVERLAY_GRID))
        lost = lost.buffer(-SAME_PLACE, join_style="mitre").buffer(SAME_PLACE, join_style="mitre")  # without slivers
        return [Opening(frame, lost, edges[first], edges[after], whole)] if lost.area > SPECK_AREA else []
    usual = areas[widths.argmax()]
    lower = np.concatenate([[False], areas < (1 - _DIP) * usual, [False]])
    found = []
    for start, end in np.flatnonzero(lower[1:] != lower[:-1]).reshape(-1, 2).tolist():
        found += _in_dip(frame, edges, sections, first + start, first + end)
    return found
