"""What equilibrium tells of a table of forces.

Along a bar the moment changes by the length times the mean shear. That gives the signs of the shears, and shows wrong
units, wrong lengths and tables of different runs. In a plate the shears are the divergence of the moments, and the
in-plane forces balance its weight. That tells the true result axes from others. Neither shows a mirrored axis.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array
from geometry.tolerances import STATION_ROUNDING
from mapping.forces.analysis.read.files import Run
from mapping.forces.analysis.read.results import BAR

MOMENTS = [BAR.index("My"), BAR.index("Mz")]
SHEARS = [BAR.index("Qz"), BAR.index("Qy")]  # those that go with MOMENTS
_ROUNDING = 200.0  # N and N·m: twice the last digit of a table in tonnes with two decimals
_SLACK = 0.02
_NEIGHBOURS = 9
_WEIGHT = 27.5e3  # N/m³: reinforced concrete with its load factor
_NO_LOAD = 500.0  # Pa: a plate's gradients that are smaller say nothing


def section_counts(run: Run) -> Index:
    """By element. Where the model does not say, the last section that has a row is the bar's end."""
    rows = run.combined.rows
    last = np.full(len(run.mesh.numbers), 2)
    np.maximum.at(last, rows.element, rows.place.astype(np.intp))
    return np.where(run.mesh.sections > 1, run.mesh.sections, last)


def stations(run: Run, along: str) -> Array:
    """By row, the distance from the bar's first node. Sections are evenly spaced `along` its flexible part, or all."""
    rows, mesh = run.combined.rows, run.mesh
    if run.entry.program == "table":
        return rows.place
    at_start, at_end = mesh.rigid_ends[rows.element].T * (along == "flexible")
    shares = (rows.place - 1).clip(0) / (section_counts(run)[rows.element] - 1)
    return at_start + shares * (mesh.elements.sizes[rows.element] - at_start - at_end)


@dataclass(frozen=True, slots=True)
class Steps:
    """Pairs of design rows of one combination at successive sections of a bar, with the lengths between them."""

    element: Index
    first: Array
    second: Array
    lengths: Array


def steps_of(run: Run, places: Array) -> Steps:
    """Two rows of an envelope are of one combination if they name the same loads and have the same torque."""
    rows = run.combined.rows
    labels = [case.name if case.concurrent else case.loads for case in run.cases]
    known = np.array([bool(label) for label in labels])[rows.case] & ~run.mesh.elements.is_plate[rows.element]
    chosen = np.flatnonzero(known)
    label = np.unique(labels, return_inverse=True)[1][rows.case]
    chosen = chosen[np.lexsort((places[chosen], label[chosen], rows.element[chosen]))]
    a, b = chosen[:-1], chosen[1:]
    torque = np.nan_to_num(rows.values[:, BAR.index("T")])
    alike = run.concurrent[a] | np.isclose(torque[a], torque[b], rtol=1e-4, atol=0.05)
    if run.entry.program != "table":
        alike &= rows.place[b] - rows.place[a] == 1
    kept = alike & (rows.element[a] == rows.element[b]) & (label[a] == label[b])
    kept &= places[b] - places[a] > STATION_ROUNDING
    a, b = a[kept], b[kept]
    return Steps(rows.element[a], rows.values[a], rows.values[b], places[b] - places[a])


def shear_signs(steps: Steps, usual: tuple[float, float]) -> Array:
    """The factors that make Qz and Qy the slopes of My and Mz, by a vote of all steps."""
    changes = steps.second[:, MOMENTS] - steps.first[:, MOMENTS]
    means = (steps.first[:, SHEARS] + steps.second[:, SHEARS]) / 2
    telling = (np.abs(changes) > _ROUNDING) & (np.abs(means) > _ROUNDING)
    votes = np.where(telling, np.sign(changes * means), 0.0).sum(axis=0)
    return np.where(votes == 0, usual, np.sign(votes))


def balance(steps: Steps, signs: Array) -> tuple[Mask, Mask]:
    """For each step, whether it shows anything, and whether it is out of balance.

    The load between two sections need not be uniform, so the mean shear may lie anywhere between those at the ends.
    """
    slopes = (steps.second[:, MOMENTS] - steps.first[:, MOMENTS]) / steps.lengths[:, None]
    shears = np.stack([steps.first[:, SHEARS], steps.second[:, SHEARS]]) * signs
    size = np.maximum(np.abs(shears).max(axis=0), np.abs(slopes))
    slack = _SLACK * size + _ROUNDING * (1 + 1 / steps.lengths[:, None])
    broken = (slopes < shears.min(axis=0) - slack) | (slopes > shears.max(axis=0) + slack)
    uniform = np.ptp(shears, axis=0) < size / 2
    return ((size > 3 * slack) & uniform).any(axis=1) | broken.any(axis=1), broken.any(axis=1)


def sagging(steps: Steps, signs: Array, count: int) -> Array:
    """By element: 1 where a load along its z alone makes My bulge towards its positive side, -1 the other way."""
    along_z, along_y = np.nan_to_num((steps.first[:, SHEARS] - steps.second[:, SHEARS]) * signs).T
    loaded = np.abs(along_z) > _ROUNDING + 5 * np.abs(along_y)
    return np.sign(np.bincount(steps.element, np.sign(along_z) * loaded, count))


class PlateBalance:
    """Measures how far the forces of one plate's elements are from equilibrium, element by element.

    Gradients come from a plane fitted through each element's neighbours. A misfit is 0 in equilibrium and about 1 at
    random; it is NaN at the edge of the mesh and where nothing acts.
    """

    def __init__(self, centres: Array, thickness: float, up: Array) -> None:
        self._weight = _WEIGHT * thickness * up
        self._near = KDTree(centres).query(centres, list(range(1, min(_NEIGHBOURS, len(centres)) + 1)))[1]
        offsets = centres[self._near] - centres[:, None]
        centred = offsets - offsets.mean(axis=1, keepdims=True)
        self._slopes = np.linalg.pinv(centred, rcond=0.05)
        spread = np.linalg.svd(centred, compute_uv=False)
        off_centre = np.linalg.norm(offsets.mean(axis=1), axis=1)
        self._inner = (spread[:, -1] > spread[:, 0] / 4) & (off_centre < spread[:, -1] / _NEIGHBOURS)

    def misfits(self, forces: Array) -> Array:
        """(2, n): in the plane and in bending. `forces` is (n, 8), in the plate's axes."""
        forces = np.nan_to_num(forces)
        by_x, by_y = (self._slopes @ forces[self._near]).transpose(1, 2, 0)
        Nx_x, Ny_x, Nxy_x, Mx_x, _, Mxy_x, _, _ = by_x
        Nx_y, Ny_y, Nxy_y, _, My_y, Mxy_y, _, _ = by_y
        *_, Qx, Qy = forces.T

        unbalanced = np.hypot(Nx_x + Nxy_y - self._weight[0], Nxy_x + Ny_y - self._weight[1])
        gradients = np.linalg.norm([Nx_x, Nx_y, Ny_x, Ny_y, Nxy_x, Nxy_y], axis=0) + np.linalg.norm(self._weight)

        slope_x, slope_y = Mx_x + Mxy_y, Mxy_x + My_y
        sign = 1.0 if np.sign(slope_x * Qx + slope_y * Qy).sum() >= 0 else -1.0
        unsheared = np.hypot(slope_x - sign * Qx, slope_y - sign * Qy)
        shears = np.hypot(slope_x, slope_y) + np.hypot(Qx, Qy)
        return np.array([self._ratio(unbalanced, gradients), self._ratio(unsheared, shears)])

    def _ratio(self, misfit: Array, size: Array) -> Array:
        return np.where(self._inner & (size > _NO_LOAD), misfit / np.maximum(size, _NO_LOAD), np.nan)
