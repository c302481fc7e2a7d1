"""The rows of a wall or slab from the plate elements that lie in it.

In-plane forces and moments are turned as tensors, and shears as a vector. Where the result axes are not known, those
readings are dropped that equilibrium clearly speaks against. `peaks` then eases what the mesh exaggerates at supports.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike

from calc.core import Note, NoteKind, Text, units
from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.solids.triangles import Region
from geometry.structure.mesh import cover
from geometry.structure.mesh.matching import polygons_of
from geometry.structure.mesh.shapes import SLAB, unit_rows
from geometry.tolerances import MINOR_AREA, PLACE_DECIMALS, SIZE_DECIMALS, SQUARE_COSINE
from mapping.forces.analysis.bars import SAME_SECTION
from mapping.forces.analysis.conventions import Reading, distinct, readings_of
from mapping.forces.analysis.equilibrium import PlateBalance
from mapping.forces.analysis.peaks import Peaks, footprints
from mapping.forces.analysis.placed import Difference, Loaded, Placed, Setting, force_rows, transformed
from mapping.forces.analysis.read.results import PLATE

_UP = (0.0, 0.0, 1.0)
_PROBE = np.sqrt([2.0, 3, 5, 7, 11, 13, 17, 19])  # forces that no two different turns map alike
_SIGN_MATTERS = np.array([name in ("Nx", "Ny", "Mx", "My") for name in PLATE])
_FEWEST_WITNESSES = 6  # elements
_IN_BALANCE, _CLEARLY_WORSE = 0.3, 2.0  # a mean misfit, and a ratio of two
_MOST_GAUGED, _GAUGE_STEP = 200, 0.002

BARE = Text(
    "no element lies on {area} m² round x = {x}, y = {y}", "нет элементов на площади {area} м² около x = {x}, y = {y}"
)
AT_CENTRES = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The forces are checked at the centres of the finite elements. A coarse mesh understates them at supports.",
        "Усилия проверены в центрах конечных элементов. Крупная сетка занижает их у опор.",
    ),
)


def load_plates(setting: Setting, placed: Placed, outline: Region) -> Loaded:
    """`outline` is the member's, in its own x and y."""
    plates = _Plates(setting, placed, outline)
    supports = footprints(setting.structure, placed.member, placed.frame)
    loaded = Loaded(differences=plates.differences())
    meshed = cover.merged(plates.polygons)
    bare = cover.bare_area(outline, meshed, [each.shape for each in supports])
    if not bare.is_empty:
        x, y = (units.m.of(round(each, 2)) for each in bare.representative_point().coords[0])
        loaded.bare = BARE(area=round(bare.area, 2), x=x, y=y)
    loaded.doubled = shapely.area(plates.polygons).sum() - meshed.area > max(MINOR_AREA, SQUARE_COSINE * meshed.area)
    if not len(plates.rows):
        return loaded

    readings, loaded.open_keys = distinct(plates.readings(), plates.effect)
    peaks = Peaks(setting, plates.polygons, plates.points, supports if plates.is_slab else [], plates.thickness)
    kept = ~peaks.within_support[plates.owner]
    rows, owner = plates.rows[kept], plates.owner[kept]
    x, y = plates.points[owner].round(SIZE_DECIMALS).T
    eased, whole = [], []
    for reading in readings:
        forces = transformed(plates.matrices(reading)[owner], setting.run.combined.forces[rows])
        forces = peaks.averaged(forces, rows, owner)
        eased.append(force_rows(setting, rows, peaks.without_shear(forces, owner), PLATE, x, y))
        if peaks.columns:
            beside = peaks.beside_column[owner]
            own = iter(force_rows(setting, rows[beside], forces[beside], PLATE, x[beside], y[beside]))
            whole.append(tuple(next(own) if mark else row for row, mark in zip(eased[-1], beside, strict=True)))
    loaded.readings, loaded.with_all_shear = tuple(eased), tuple(whole)
    loaded.columns, loaded.notes = peaks.columns, [AT_CENTRES, *peaks.notes(rows)]
    return loaded


class _Plates:
    """The elements of one member. `rows` are places in the run's rows, and `owner` gives the element of each."""

    def __init__(self, setting: Setting, placed: Placed, outline: Region) -> None:
        self._setting, self._placed = setting, placed
        self._elements: Index = placed.pairs.element
        mesh = setting.run.mesh
        self.thickness = placed.member.thickness or 0.0
        self.is_slab = bool(mesh.elements.roles[self._elements[0]] == SLAB)
        self.polygons = polygons_of(placed.pairs.corners[:, :, :2])
        self._centres = shapely.get_coordinates(shapely.centroid(self.polygons))
        self.points = self._points_in(outline)
        by_element = [setting.run.rows_of(element) for element in self._elements.tolist()]
        self.rows: Index = np.concatenate(by_element)
        self.owner: Index = np.repeat(np.arange(len(by_element)), [len(each) for each in by_element])
        self._normals = mesh.elements.directions[self._elements]
        self._to_member = setting.pose.turned(np.eye(3)) @ placed.frame.axes.T

    def _points_in(self, outline: Region) -> Array:
        """An element's results hold at its centre. If that lies outside the member, they go to the part inside."""
        points = self._centres.copy()
        outside = ~shapely.contains_xy(outline, points)
        inner = shapely.point_on_surface(shapely.intersection(self.polygons[outside], outline))
        points[outside] = shapely.get_coordinates(inner)
        return points

    def readings(self) -> list[Reading]:
        conventions = self._setting.conventions
        axes_key = "slab_x" if self.is_slab else "wall_x"
        keys = ("n_positive", "plate_tension", "mxy_sign", axes_key)
        unknown = bool(np.isnan(conventions.angles[self._elements]).any())
        readings = readings_of(conventions.values, keys, {axes_key: unknown})
        if len(distinct(readings, self.effect)[0]) == 1:
            return readings
        return self._in_balance(readings)

    def _x1(self, reading: Reading) -> Array:
        """Each element's result axis X1, in the analysis model."""
        mesh = self._setting.run.mesh
        if mesh.axes is not None:
            return mesh.axes[self._elements]
        corners, angles = mesh.elements.corners[self._elements], self._setting.conventions.angles[self._elements, None]
        edge = unit_rows(corners[:, 1] - corners[:, 0])
        known = np.cos(angles) * edge + np.sin(angles) * np.cross(self._normals, edge)
        choices: dict[str, ArrayLike] = {
            "nodes": edge,
            "x": (1.0, 0.0, 0.0),
            "y": (0.0, 1.0, 0.0),
            "horizontal": np.cross(_UP, self._normals),
            "vertical": _UP,
        }
        return np.where(np.isnan(angles), choices[reading["slab_x" if self.is_slab else "wall_x"]], known)

    def matrices(self, reading: Reading) -> Array:
        """For each element, from its forces to the member's."""
        x, y, _ = (self._x1(reading) @ self._to_member).T
        turn = np.arctan2(y, x)
        c, s = (np.where(np.abs(each) < SQUARE_COSINE / 10, 0.0, each) for each in (np.cos(turn), np.sin(turn)))
        side = np.sign((self._normals @ self._to_member)[:, 2])  # -1 where the element's Z1 is the member's -z
        tensor = [
            [c * c, s * s, -2 * side * c * s],
            [s * s, c * c, 2 * side * c * s],
            [c * s, -c * s, side * (c * c - s * s)],
        ]
        turned = np.array(tensor).transpose(2, 0, 1)
        bending = side[:, None, None] * (1 if reading["plate_tension"] == "-z" else -1)
        twisting = (1, 1, 1 if reading["mxy_sign"] == "as_mx" else -1)
        in_plane, moments, shears = slice(0, 3), slice(3, 6), slice(6, 8)
        matrices = np.zeros((len(turn), len(PLATE), len(PLATE)))
        matrices[:, in_plane, in_plane] = turned * (1 if reading["n_positive"] == "tension" else -1)
        matrices[:, moments, moments] = turned * bending * twisting
        matrices[:, shears, shears] = np.array([[c, -side * s], [s, side * c]]).transpose(2, 0, 1) * bending
        return matrices

    def effect(self, reading: Reading) -> bytes:
        """No check depends on the sign of a shear or of a twisting moment."""
        probed = self.matrices(reading) @ _PROBE
        return (np.where(_SIGN_MATTERS, probed, np.abs(probed)).round(1) + 0.0).tobytes()

    def _in_balance(self, readings: Sequence[Reading]) -> list[Reading]:
        """The mean of an element's combinations is itself in equilibrium, and that of an envelope nearly so."""
        counts = np.bincount(self.owner, minlength=len(self._elements))
        have = counts > 0
        if have.sum() < 2 * _FEWEST_WITNESSES:
            return list(readings)
        sums = np.zeros((len(counts), len(PLATE)))
        np.add.at(sums, self.owner, np.nan_to_num(self._setting.run.combined.rows.values[self.rows]))
        means = sums[have] / counts[have, None]
        balance = PlateBalance(self._centres[have], self.thickness, self._placed.frame.axes[:2, 2])
        misfits = [balance.misfits(np.einsum("eij,ej->ei", self.matrices(each)[have], means)) for each in readings]
        kept = []
        for reading, own in zip(readings, misfits, strict=True):
            if not any(_beats(other, own) and not _beats(own, other) for other in misfits):
                kept.append(reading)
        return kept or list(readings)

    def differences(self) -> set[Difference]:
        analysed = self._setting.run.mesh.sizes[self._elements, 1]
        depth = float(np.ptp(self._placed.box[:, 2]))
        modelled = np.full(len(analysed), self.thickness)
        if not math.isclose(depth, self.thickness, abs_tol=SAME_SECTION):  # it has drops or steps
            step = max(1, len(analysed) // _MOST_GAUGED)
            analysed, modelled = analysed[::step], self._gauged(self.points[::step])
        differs = np.abs(analysed - modelled) > SAME_SECTION
        pairs = np.column_stack([analysed, modelled])[differs].round(PLACE_DECIMALS).tolist()
        # A tapered plate differs by another amount at every element, and is one finding for each analysed thickness.
        return {Difference((first,), (second,)) for first, second in dict(sorted(map(tuple, pairs))).items()}

    def _gauged(self, points: Array) -> Array:
        levels = np.arange(self._placed.box[0, 2] + _GAUGE_STEP / 2, self._placed.box[1, 2], _GAUGE_STEP)
        probes = np.column_stack([np.repeat(points, len(levels), axis=0), np.tile(levels, len(points))])
        inside = self._placed.member.solid.contains(self._placed.frame.to_world(probes))
        return inside.reshape(len(points), -1).sum(axis=1) * _GAUGE_STEP


def _beats(first: Array, second: Array) -> bool:
    """Whether the first misfits are small and clearly less, in the plane or in bending, where the two differ."""
    for ours, theirs in zip(first, second, strict=True):
        witnesses = np.abs(ours - theirs) > SQUARE_COSINE
        if witnesses.sum() >= _FEWEST_WITNESSES:
            own, other = ours[witnesses].mean(), theirs[witnesses].mean()
            if own < _IN_BALANCE and other > _CLEARLY_WORSE * own + _IN_BALANCE / 6:
                return True
    return False
