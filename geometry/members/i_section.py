"""An I-section: made from its sizes, or recognised in an outline."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon, box

from geometry.members.section_outline import Outline

_FILLET_CHORDS = 8


def i_polygon(
    depth: float, top: tuple[float, float], bottom: tuple[float, float], web: float, radius: float = 0.0
) -> Polygon:
    """The web lies along z, centred on the origin. `top` and `bottom` are each a flange's width and thickness."""
    # The chords of a fillet are drawn on a slightly smaller radius, which gives it the true area.
    step = np.pi / 2 / _FILLET_CHORDS
    r = radius * np.sqrt((1 - np.pi / 4) / (1 - _FILLET_CHORDS * np.sin(step) / 2))
    angles = np.arange(_FILLET_CHORDS + 1 if radius else 1) * step

    def quarter(width: float, thickness: float) -> np.ndarray:
        inner = depth / 2 - thickness
        fillet = np.column_stack([web / 2 + r * (1 - np.cos(angles)), inner - r * (1 - np.sin(angles))])
        return np.vstack([fillet, [(width / 2, inner), (width / 2, depth / 2)]])

    right = np.vstack([quarter(*bottom)[::-1] * (1, -1), quarter(*top)])
    return Polygon(np.vstack([right, right[::-1] * (-1, 1)]))


@dataclass(frozen=True, slots=True)
class ISection:
    """`axis` is the direction of the web, 0 for y and 1 for z, and `middle` its place across that direction.

    `widths` and `flanges` (thicknesses) are for the flange at the lesser coordinate, then the other.
    """

    axis: int
    middle: float
    depth: float
    web: float
    widths: tuple[float, float]
    flanges: tuple[float, float]

    @property
    def clear(self) -> float:
        """The web's height between the flanges."""
        return self.depth - sum(self.flanges)

    @property
    def flange_areas(self) -> tuple[float, float]:
        return self.widths[0] * self.flanges[0], self.widths[1] * self.flanges[1]

    @property
    def thickest(self) -> float:
        return max(self.web, *self.flanges)


def i_section(outline: Outline) -> ISection | None:
    """None unless the outline is one web along y or z with a flange that overhangs both ways at each end."""
    if outline.shape.geom_type != "Polygon" or outline.shape.interiors:
        return None
    return _along(outline, 1) or _along(outline, 0)


def web_left(outline: Outline, whole: ISection) -> tuple[float, float, int]:
    """What is left of the web of a `whole` I: its clear height, that with the flanges, and the number of its pieces."""
    along, across = whole.axis, 1 - whole.axis

    def line(offset: float) -> shapely.Geometry:
        ends = outline.bounds.copy()
        ends[:, across] = whole.middle + offset
        ends[:, along] += (-1, 1)
        return shapely.line_merge(outline.shape.intersection(shapely.LineString(ends)))

    middle, quarter = line(0.0), min(whole.widths) / 4
    flanges = max(line(-quarter).length, line(quarter).length)
    if flanges > whole.depth / 2:  # a stiffener or an end plate
        flanges = sum(whole.flanges)
    return max(middle.length - flanges, 0.0), middle.length, int(shapely.get_num_geometries(middle))


def _along(outline: Outline, axis: int) -> ISection | None:
    shape = outline.shape if axis else shapely.transform(outline.shape, lambda points: points[:, ::-1])
    y0, z0, y1, z1 = shape.bounds
    depth = z1 - z0
    core = shape.intersection(box(y0 - 1, z0 + 0.3 * depth, y1 + 1, z1 - 0.3 * depth))
    if core.geom_type != "Polygon" or core.is_empty or core.area < 0.9 * core.envelope.area:
        return None
    web, middle = core.area / (0.4 * depth), core.centroid.x
    widths, flanges = [], []
    for low, high in ((z0 - 1, z0 + depth / 2), (z0 + depth / 2, z1 + 1)):
        half = shape.intersection(box(y0 - 1, low, y1 + 1, high))
        left, _, right, _ = half.bounds
        if min(middle - left, right - middle) < max(1.5 * web, (right - left) / 4):
            return None
        y = (right + middle + web / 2) / 2  # a sloping flange has its nominal thickness half-way along its overhang
        widths.append(right - left)
        flanges.append(half.intersection(shapely.LineString([(y, low), (y, high)])).length)
    return ISection(
        axis=axis, middle=middle, depth=depth, web=web, widths=(widths[0], widths[1]), flanges=(flanges[0], flanges[1])
    )
