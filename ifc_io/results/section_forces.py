"""Works out which way the forces along a member may act.

IFC does not say whether they act on the member's ends or on a section, nor on which face of it. Where statics bears
out one reading, that is taken. Otherwise all of them are.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from itertools import product

import numpy as np

from geometry.solids.frame import Array
from geometry.tolerances import RATIO_NOISE

_CLOSE = 0.02  # the share by which exported forces may be out of balance
_END_ZONE = 0.05  # of the length: a station no further from an end is at that end
_ASKEW = 0.02  # a component that enters another by a smaller cosine is not needed for it

# The columns of `Samples.values`.
FX, FY, FZ, MX, MY, MZ = range(6)
FORCES, MOMENTS = [FX, FY, FZ], [MX, MY, MZ]
_SHEARS, _BENDING = [FY, FZ], [MY, MZ]

# The signs that each plane of bending may have: a moment together with its shear, and the shears alone.
_SENSES = np.array([(1, z, y, 1, y, z) for z, y in product((1, -1), repeat=2)])
_SHEAR_SENSES = np.array([(1, z, y, 1, 1, 1) for z, y in product((1, -1), repeat=2)])


class Form(Enum):
    """What the file says that the values are."""

    DIAGRAM = auto()  # constant, or linear between the stations
    END_FORCES = auto()
    POINTS = auto()
    UNTOLD = auto()


@dataclass(frozen=True)
class Samples:
    """`values` has a row of three forces and three moments in SI for each station, with NaN where none is given.

    A station is NaN if it has no place. `axes` are the analytical member's. `given_in` are the axes of the values, if
    those are not the member's own. A member `on_soil` may be loaded upwards.
    """

    stations: Array
    values: Array
    length: float
    axes: Array
    given_in: Array | None
    form: Form
    on_soil: bool


def turned_forces(values: Array, turn: Array) -> Array:
    """Forces and moments in other axes. A component that needs one that is not given is not given either."""
    triples = values.reshape(-1, 3)
    unknown = np.isnan(triples) @ (np.abs(turn.T) > _ASKEW)
    return np.where(unknown, np.nan, np.nan_to_num(triples) @ turn.T).reshape(values.shape)


def section_forces(samples: Samples) -> tuple[list[Array], str | None]:
    """Each reading (1, 4 or 8) of what acts on the face that looks along +x, and any doubt that remains."""
    values, stations, form = samples.values, samples.stations, samples.form
    at_ends = len(stations) == 2 and stations[1] - stations[0] > 0.99 * samples.length
    either_face = form is Form.POINTS and len(stations) == 1 and stations[0] < _END_ZONE * samples.length
    if samples.given_in is not None:
        turn = samples.axes @ samples.given_in.T
        values = turned_forces(values, turn)
        if at_ends and not _unloaded(_from_ends(values), stations) and _balances(_from_ends(samples.values), stations):
            return [_from_ends(samples.values)], "result_axes"  # labelled global, but in balance only as local
        either_face |= turn[0].sum() < 0 or (form is Form.POINTS and not at_ends)
    if at_ends and form is not Form.DIAGRAM and _act_on_ends(values, stations, form is Form.END_FORCES):
        forces = _from_ends(values)
        return [forces], None if _unloaded(forces, stations) else "result_span_unknown"
    faces = [values, -values] if either_face else [values]
    if at_ends and form is not Form.DIAGRAM and not _has_axial_force(values):
        faces = [values, _from_ends(values)]
    doubt = None if _covers_span(samples, faces, at_ends) else "result_span_unknown"
    if not samples.on_soil and _slopes_agree(values, stations) and _carries_weight(values, samples.axes):
        return [values], doubt
    return [face * sense for face, sense in product(faces, _SENSES)], doubt


def moment_misfit(values: Array, stations: Array) -> float:
    """How many times faster the moments change than the shears say, or NaN if that cannot be told."""
    known = np.nan_to_num(values)
    rises = np.abs(np.diff(known[:, _BENDING], axis=0)).sum()
    if len(stations) == 2:  # they may be end forces
        rises = max(rises, np.abs(known[:, _BENDING].sum(axis=0)).sum())
    expected = (np.abs(known[1:, _SHEARS]) + np.abs(known[:-1, _SHEARS])).sum(axis=1) / 2 @ np.diff(stations)
    return float(rises / expected) if rises > 0 and expected > 0 else np.nan


def _covers_span(samples: Samples, faces: list[Array], at_ends: bool) -> bool:
    """Forces at the ends alone say nothing of the span, unless no load acts across it."""
    known, stations = np.nan_to_num(faces[0]), samples.stations
    has_shears, has_moments = known[:, _SHEARS].any(), known[:, _BENDING].any()
    if samples.form is Form.DIAGRAM or not (has_shears or has_moments):
        return True
    if at_ends:
        return any(_unloaded(face * sense, stations) for face, sense in product(faces, _SHEAR_SENSES))
    inner = ~(np.abs(stations / samples.length - 0.5) > 0.5 - _END_ZONE)
    return bool(inner.any() and has_moments)


def _from_ends(values: Array) -> Array:
    """Forces on the two ends as section forces: the face at the start looks the other way."""
    return values * [[-1], [1]]


def _has_axial_force(values: Array) -> bool:
    known = np.abs(np.nan_to_num(values))
    return bool(known[:, FX].max() > RATIO_NOISE * known[:, FORCES].max())


def _act_on_ends(values: Array, stations: Array, named: bool) -> bool:
    """Whether two rows are forces on the ends: opposite axial forces, or else named so or in balance only so."""
    if _has_axial_force(values):
        first, last = np.nan_to_num(values[:, FX])
        alike = min(abs(first), abs(last)) > 0.5 * max(abs(first), abs(last))
        return bool(first * last <= 0 and (named or alike))
    return named or (_balances(_from_ends(values), stations) and not _unloaded(values, stations))


def _balances(forces: Array, stations: Array) -> bool:
    """Whether there are shears, and the moments bear them out."""
    return bool(np.nan_to_num(forces[:, _SHEARS]).any()) and _unloaded(forces, stations)


def _unloaded(forces: Array, stations: Array) -> bool:
    """Whether the section forces at two stations are those of a member with no load across it."""
    known = np.nan_to_num(forces)
    length = stations[1] - stations[0]
    shears, moments = known[:, _SHEARS] * length, known[:, _BENDING]
    if np.isnan(forces[:, _SHEARS]).all() and moments.any():
        return False
    shear_y, shear_z = shears.mean(axis=0)  # times the length, so they are the rises of the moments
    misfit = np.abs([shears[1] - shears[0], moments[1] - moments[0] - (shear_z, -shear_y)]).max()
    return bool(misfit <= _CLOSE * max(np.abs(shears).max(), np.abs(moments).max()))


def _slopes_agree(forces: Array, stations: Array) -> bool:
    """Whether each moment rises and falls as its shear says: dMy/dx = Fz and dMz/dx = -Fy."""
    known = np.nan_to_num(forces)
    rises = np.diff(known[:, _BENDING], axis=0)
    expected = (known[1:, [FZ, FY]] + known[:-1, [FZ, FY]]) / 2 * (1, -1) * np.diff(stations)[:, None]
    agreement, size = (rises * expected).sum(axis=0), (rises**2).sum(axis=0)
    negligible = size <= (_CLOSE * np.abs(known[:, _BENDING]).max()) ** 2
    return bool(((agreement > 0.3 * size) | negligible).all() and not negligible.all())


def _carries_weight(forces: Array, axes: Array) -> bool:
    """Whether the upward shear on the face grows along the member, as it does under a downward load."""
    upward = np.nan_to_num(forces[:, _SHEARS]) @ axes[1:, 2]
    return bool(upward[-1] - upward[0] > _CLOSE * np.abs(upward).max() > 0)
