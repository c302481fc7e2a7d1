"""Works out which way the forces of a curve reaction act.

IFC does not say whether they act on the member's ends or on a section, nor on which face of it. So a reading is
taken only where statics bears it out.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry.frame import Array
from ifc_io.model import Unreadable

_CLOSE = 0.02


@dataclass(frozen=True)
class Samples:
    """`values` has a row of three forces and three moments in SI for each station, with NaN where none is given.

    `axes` are the analytical member's. `given_in` are the axes of the values, if those are not the member's own.
    `named_ends` says that the file calls them end forces.
    """

    stations: Array
    values: Array
    length: float
    axes: Array
    given_in: Array | None
    named_ends: bool


def turned_forces(values: Array, turn: Array) -> Array:
    """Forces and moments in other axes. A component that needs one that is not given is not given either."""
    triples = values.reshape(-1, 3)
    unknown = np.isnan(triples) @ (np.abs(turn.T) > 0.02)
    return np.where(unknown, np.nan, np.nan_to_num(triples) @ turn.T).reshape(values.shape)


def section_forces(samples: Samples) -> tuple[Array, bool]:
    """What acts on the face that looks along +x, in the analytical axes; and whether that covers the whole span."""
    values, stations = samples.values, samples.stations
    at_ends = len(stations) == 2 and stations[1] - stations[0] > 0.99 * samples.length
    if samples.given_in is not None:
        values = turned_forces(values, samples.axes @ samples.given_in.T)
        if at_ends and not _unloaded(_from_ends(values), stations) and _unloaded(_from_ends(samples.values), stations):
            raise Unreadable("result_axes")  # labelled global, but in balance only as local
    if at_ends and (samples.named_ends or _act_on_ends(values, stations)):
        forces = _from_ends(values)
        return forces, _unloaded(forces, stations)
    if not np.nan_to_num(values[:, 1:]).any():
        return values, True
    if _slopes_agree(values, stations) and _carries_weight(values, samples.axes):
        return values, len(stations) > 2
    raise Unreadable("result_signs")


def _from_ends(values: Array) -> Array:
    return values * [[-1], [1]]


def _act_on_ends(values: Array, stations: Array) -> bool:
    """Whether two rows are forces on the ends: opposite axial forces, or else in balance that way alone."""
    first, last = np.nan_to_num(values[:, 0])
    if max(abs(first), abs(last)) > 1e-6 * np.abs(np.nan_to_num(values[:, :3])).max():
        return bool(first * last < 0 and min(abs(first), abs(last)) > 0.5 * max(abs(first), abs(last)))
    return _unloaded(_from_ends(values), stations) and not _unloaded(values, stations)


def _unloaded(forces: Array, stations: Array) -> bool:
    """Whether the section forces at two stations are those of a member with no load across it."""
    known = np.nan_to_num(forces)
    length = stations[1] - stations[0]
    shears, moments = known[:, 1:3] * length, known[:, 4:]
    if np.isnan(forces[:, 1:3]).all() and moments.any():
        return False
    misfit = np.abs([shears[1] - shears[0], moments[1] - moments[0] - shears.mean(axis=0)[::-1] * (1, -1)]).max()
    return bool(misfit <= _CLOSE * max(np.abs(shears).max(), np.abs(moments).max()))


def _slopes_agree(forces: Array, stations: Array) -> bool:
    """Whether each moment rises and falls as its shear says: dMy/dx = Fz and dMz/dx = -Fy."""
    known = np.nan_to_num(forces)
    rises = np.diff(known[:, 4:], axis=0)
    expected = (known[1:, [2, 1]] + known[:-1, [2, 1]]) / 2 * (1, -1) * np.diff(stations)[:, None]
    agreement, size = (rises * expected).sum(axis=0), (rises**2).sum(axis=0)
    negligible = size <= (_CLOSE * np.abs(known[:, 4:]).max()) ** 2
    return bool(((agreement > 0.3 * size) | negligible).all() and not negligible.all())


def _carries_weight(forces: Array, axes: Array) -> bool:
    """Whether the upward shear on the face grows along the member, as it does under a downward load."""
    upward = np.nan_to_num(forces[:, 1:3]) @ axes[1:, 2]
    return bool(upward[-1] - upward[0] > _CLOSE * np.abs(upward).max() > 0)
