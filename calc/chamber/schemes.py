"""The yield-line schemes of figures 5-16: which one a panel takes, and which formulas belong to it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

from calc.chamber import document as doc
from calc.chamber import scheme_formulas as f
from calc.chamber.inputs import Chamber
from calc.core import CannotCheck, Formula, Note, reason
from calc.core.units import deg
from geometry.chamber.mechanism import Pattern
from geometry.chamber.room import Face
from geometry.tolerances import ROUND_OFF_DECIMALS

LEAST_ANGLE, GREATEST_ANGLE = 15.0, 75.0
FIGURE_6_FROM, FIGURE_6_TO = 30.0, 60.0

ANGLE_RANGE = reason(
    "chamber_angle_out_of_range",
    "ψ = {psi} is outside the range of 15° to 75° for which clause 8.1 has a scheme",
    "Угол ψ = {psi} вне диапазона от 15° до 75°, для которого в пункте 8.1 даны схемы излома",
)


@dataclass(frozen=True)
class Scheme:
    """The formulas name the panel's size along X as L or B, and that along Y as H.

    `thrust_axis` is the direction of the bars that thrust. `capped` limits the cross-check's deflection to the support
    rotation of 6.1, as (47) does for figure 10.
    """

    figure: int
    pattern: Pattern
    mass: Formula[Any]
    lines: Formula[Any]
    thrust: Formula[Any] | None = None
    thrust_axis: int = 0
    beams: Formula[Any] | None = None
    alpha: Formula[Any] | None = None
    deflection: Formula[Any] | None = None
    capped: bool = False
    notes: tuple[Note, ...] = ()


_SIDE_OF_TWO_VENTS = (
    Scheme(5, Pattern.CORNER_LOW, mass=f.mass_5, lines=f.lines_5, beams=f.beams_5, alpha=f.alpha_5),
    Scheme(6, Pattern.CORNER_CENTRE, mass=f.mass_6, lines=f.lines_6, beams=f.beams_5),
    Scheme(7, Pattern.CORNER_STEEP, mass=f.mass_7, lines=f.lines_7, beams=f.beams_5, alpha=f.alpha_7),
)
_REAR_OF_TWO_VENTS = (
    Scheme(9, Pattern.FORK_TO_TOP, mass=f.mass_9, lines=f.lines_9, thrust=f.thrust_9, beams=f.beams_9),
    Scheme(
        10,
        Pattern.SPLIT_TO_TOP,
        mass=f.mass_10,
        lines=f.lines_10,
        thrust=f.thrust_10,
        beams=f.beams_10,
        deflection=f.deflection_10,
    ),
)
_SIDE_OF_ONE_VENT = (
    Scheme(11, Pattern.FORK_TO_END, mass=f.mass_11, lines=f.lines_11, thrust=f.thrust_11, thrust_axis=1),
    Scheme(12, Pattern.SPLIT_TO_END, mass=f.mass_12, lines=f.lines_12, thrust=f.thrust_12, thrust_axis=1, capped=True),
)
_THREE_EDGES = (
    Scheme(13, Pattern.FORK_TO_TOP, mass=f.mass_9, lines=f.lines_9, thrust=f.thrust_9, notes=(doc.THREE_EDGES,)),
    Scheme(
        14,
        Pattern.SPLIT_TO_TOP,
        mass=f.mass_10,
        lines=f.lines_10,
        thrust=f.thrust_10,
        capped=True,
        notes=(doc.THREE_EDGES,),
    ),
)
_FOUR_EDGES = (
    Scheme(15, Pattern.RIDGE_ALONG_Y, mass=f.mass_15, lines=f.lines_15, thrust=f.thrust_15),
    Scheme(16, Pattern.RIDGE_ALONG_X, mass=f.mass_16, lines=f.lines_16, thrust=f.thrust_16, thrust_axis=1),
)


def angle_runs_from_y(chamber: Chamber, face: Face) -> bool:
    """In 9.1 alone, tg ψ is Dx/Dy."""
    return face in doc.SIDES and Face.ROOF not in chamber.vents


def choose(chamber: Chamber, face: Face, psi: float) -> Scheme:
    """The scheme for a panel whose yield line leaves the corner at `psi`. Raises `CannotCheck` where 8.1 has none.

    Limits are compared without round-off, so that an angle given as exactly 30° or 60° takes figure 6.
    """
    degrees = round(math.degrees(psi), ROUND_OFF_DECIMALS)
    in_range = LEAST_ANGLE <= degrees <= GREATEST_ANGLE
    if chamber.two_vents and face in doc.SIDES:
        if not in_range:
            raise CannotCheck(ANGLE_RANGE(psi=deg.of(psi)))
        low, central, steep = _SIDE_OF_TWO_VENTS
        if degrees < FIGURE_6_FROM:
            return low
        return central if degrees <= FIGURE_6_TO else steep
    (low, steep), limit = _pair(chamber, face)
    scheme = low if round(math.tan(psi) / limit, ROUND_OFF_DECIMALS) <= 1 else steep
    if scheme.thrust is f.thrust_15 and chamber.readings.thrust_steel == "Asy":
        scheme = replace(scheme, thrust=f.thrust_15_as_printed)
    if not in_range:
        scheme = replace(scheme, notes=(*scheme.notes, doc.filled(doc.ANGLE_UNTRIED, psi=deg.of(psi))))
    return scheme


def _pair(chamber: Chamber, face: Face) -> tuple[tuple[Scheme, Scheme], float]:
    """The two schemes of 8.2 or 9 that suit a panel's edges, and the greatest tg ψ that takes the first."""
    outline = chamber.room.outline(face)
    W, T = outline.size
    if chamber.two_vents:
        return _REAR_OF_TWO_VENTS, 2 * T / W
    if angle_runs_from_y(chamber, face):
        return _SIDE_OF_ONE_VENT, 2 * W / T
    if outline.free:
        return _THREE_EDGES, 2 * T / W
    return _FOUR_EDGES, T / W
