"""Eases the peaks that a mesh gives a slab at its supports.

1. An element that lies within a column, pile, wall or beam is left out.
2. Near a column, a pile or the end of a wall, the moment along each axis is averaged across its bars, over the
   support's width and one thickness on either side. Only rows of one combination are averaged, so never РСУ.
3. The shear beside a column that no beam or wall meets is left to the punching check.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from calc.core import Note, NoteKind, Text
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region
from geometry.structure.mesh.shapes import groups_of
from geometry.tolerances import OFF_ROUND_NUMBERS, SAME_PLACE, STATION_ROUNDING
from ifc_io.model import Kind, Member
from mapping.forces.analysis.placed import Setting
from mapping.forces.analysis.read.results import PLATE
from mapping.structure import Structure

PUNCHING_ZONE = 1.5  # thicknesses from the face: within the 2·h0 of an inclined section that starts there
_AVERAGING_ZONE = 2.0  # thicknesses from the face, along the bars
_LEAST_WITHIN = 0.24  # of an element whose centre is in a support: a quarter, as at a node under a column
_POINT_SUPPORTS = (Kind.COLUMN, Kind.PILE)
_MOMENTS = (PLATE.index("Mx"), PLATE.index("My"))
_SHEARS = [PLATE.index("Qx"), PLATE.index("Qy")]

LEFT_OUT = Text(
    "{count} finite element(s) lie within supports and are left out.",
    "Конечные элементы в пределах опор не учтены: {count}.",
)
AVERAGED = Text(
    "Near columns and wall ends, Mx and My of each combination are averaged across their bars, over the support's "
    "width plus twice the thickness. No other force is averaged.",
    "У колонн и торцов стен Mx и My каждого сочетания осреднены поперёк стержней на ширине опоры плюс две толщины "
    "плиты. Остальные усилия не осреднялись.",
)
NOT_AVERAGED = Text(
    "Rows of РСУ are different combinations, so their moments are not averaged and peak at columns with the mesh. "
    "Export РСН to have them averaged.",
    "Строки РСУ относятся к разным сочетаниям, поэтому моменты не осреднены и у колонн зависят от сетки. "
    "Для осреднения выгрузите РСН.",
)
LEFT_TO_PUNCHING = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Within 1.5 thicknesses of a column, shear is left to the punching check.",
        "В пределах 1,5 толщины плиты от колонны поперечная сила учтена расчётом на продавливание.",
    ),
)


@dataclass(frozen=True, slots=True)
class Footprint:
    by: Member
    shape: Region


def footprints(structure: Structure, member: Member, frame: Frame) -> list[Footprint]:
    """Where columns, piles, walls and beams surely meet a plate, in the x and y of `frame`."""

    def in_frame(points: Array) -> Array:
        return frame.to_local(member.frame.to_world(np.column_stack([points, np.zeros(len(points))])))[:, :2]

    below = [
        each for each in structure.framing.supports(member) if each.kind in (*_POINT_SUPPORTS, Kind.WALL, Kind.BEAM)
    ]
    above = [each for each in structure.framing.carried(member) if each.kind in (*_POINT_SUPPORTS, Kind.WALL)]
    found = []
    for bearing in (*below, *above):
        if bearing.by and bearing.footprint is not None and not bearing.footprint.is_empty and not bearing.doubtful:
            found.append(Footprint(bearing.by, shapely.transform(bearing.footprint, in_frame)))
    return found


class Peaks:
    """The masks are by element. `columns` are those whose shear is left to punching."""

    def __init__(
        self, setting: Setting, polygons: Array, points: Array, supports: Sequence[Footprint], thickness: float
    ) -> None:
        self._setting, self._polygons, self._points, self._thickness = setting, polygons, points, thickness
        self._tree = shapely.STRtree(polygons)
        self.within_support = self._within(supports)
        self.beside_column: Mask = np.zeros(len(points), dtype=bool)
        lines = shapely.STRtree([each.shape for each in supports if each.by.kind not in _POINT_SUPPORTS])
        columns = []
        for each in supports:
            if each.by.kind in _POINT_SUPPORTS and not len(lines.query(each.shape, "dwithin", STATION_ROUNDING)):
                near = self._near(each.shape, PUNCHING_ZONE * thickness)
                self.beside_column[near] = True
                columns.append(each.by)
        self.columns = tuple(dict.fromkeys(columns))
        self._strips = [self._strips_along(axis, list(_peak_places(supports))) for axis in range(2)]

    def _near(self, shape: Region, reach: float) -> Index:
        """The elements whose results hold within `reach` of a shape."""
        near = self._tree.query(shape, "dwithin", reach)
        return near[shapely.dwithin(shape, shapely.points(self._points[near]), reach + SAME_PLACE)]

    def _within(self, supports: Sequence[Footprint]) -> Mask:
        within = np.zeros(len(self._points), dtype=bool)
        for each in supports:
            near = self._near(each.shape, 0.0)
            near = near[shapely.contains_xy(each.shape.buffer(-SAME_PLACE), self._points[near])]
            common = shapely.area(shapely.intersection(self._polygons[near], each.shape))
            within[near[common >= _LEAST_WITHIN * shapely.area(self._polygons[near])]] = True
        return within & ~within.all()  # a plate that lies wholly within supports keeps its rows

    def _strips_along(self, axis: int, places: Sequence[Region]) -> dict[int, tuple[Index, Array]]:
        """For the moment along `axis`: each element that is averaged, with those on its cut and their widths there."""
        across, strips = 1 - axis, {}
        for place in sorted(places, key=lambda each: -each.area):  # where they overlap, the narrowest holds
            box = np.reshape(place.bounds, (2, 2))
            box[:, across] += (-self._thickness, self._thickness)
            box[:, axis] += (-_AVERAGING_ZONE * self._thickness, _AVERAGING_ZONE * self._thickness)
            zone = shapely.box(*box.ravel())
            near = self._tree.query(zone)
            near = near[~self.within_support[near]]
            for element in near[shapely.intersects_xy(zone.buffer(SAME_PLACE), self._points[near])].tolist():
                ends = box.copy()
                ends[:, axis] = self._points[element, axis] + OFF_ROUND_NUMBERS
                widths = shapely.length(shapely.intersection(self._polygons[near], shapely.linestrings(ends)))
                if (widths > SAME_PLACE).sum() > 1:
                    strips[element] = (near[widths > SAME_PLACE], widths[widths > SAME_PLACE])
        return strips

    def averaged(self, forces: Array, rows: Index, owner: Index) -> Array:
        """`forces` are those of the run's `rows`, which belong to the elements `owner`."""
        run = self._setting.run
        concurrent = np.flatnonzero(run.concurrent[rows])
        if not len(concurrent) or not any(self._strips):
            return forces
        cases = np.unique(run.combined.rows.case[rows[concurrent]], return_inverse=True)[1]
        row_of = np.full((len(self._points), cases.max() + 1), -1)
        row_of[owner[concurrent], cases] = concurrent
        repeated = {element for element, own in groups_of(owner[concurrent]).items() if len(own) > row_of.shape[1]}
        averaged = forces.copy()
        for component, strips in zip(_MOMENTS, self._strips, strict=True):
            for element, (others, widths) in strips.items():
                if repeated.isdisjoint(others.tolist()):  # several rows of one combination are not one value
                    whole = (row_of[others] >= 0).all(axis=0) & (row_of[element] >= 0)
                    moments = forces[row_of[others][:, whole], :, component]
                    averaged[row_of[element, whole], :, component] = np.tensordot(widths / widths.sum(), moments, 1)
        return averaged

    def without_shear(self, forces: Array, owner: Index) -> Array:
        eased = forces.copy()
        eased[..., _SHEARS] *= ~self.beside_column[owner, None, None]
        return eased

    def notes(self, rows: Index) -> list[Note]:
        texts = []
        if self.within_support.any():
            texts.append(LEFT_OUT(count=int(self.within_support.sum())))
        concurrent = self._setting.run.concurrent[rows]
        if any(self._strips) and concurrent.any():
            texts.append(AVERAGED)
        if any(self._strips) and not concurrent.all():
            texts.append(NOT_AVERAGED)
        return [Note(NoteKind.ASSUMPTION, text) for text in texts]


def _peak_places(supports: Sequence[Footprint]) -> Iterator[Region]:
    """Columns and piles, and the ends of walls as if they were columns as wide as the wall is thick."""
    for each in supports:
        if each.by.kind in _POINT_SUPPORTS:
            yield each.shape
        elif each.by.kind is Kind.WALL and each.by.thickness and not each.by.curved:
            a, b, c, d, _ = shapely.get_coordinates(shapely.oriented_envelope(each.shape))
            if np.linalg.norm(b - a) > np.linalg.norm(c - b):
                a, b, c, d = b, c, d, a
            inwards = (c - b) * min(1.0, each.by.thickness / float(np.linalg.norm(c - b)))
            yield shapely.polygons([a, b, b + inwards, a + inwards])
            yield shapely.polygons([c, d, d - inwards, c - inwards])
