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

LEAST_ANGLE, GREATEST_ANGLE = 15.0, 75.0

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


_THREE_EDGES = (doc.THREE_EDGES,)
SCHEMES = {
    scheme.figure: scheme
    for scheme in (
        Scheme(5, Pattern.CORNER_LOW, f.mass_5, f.lines_5, beams=f.beams_5, alpha=f.alpha_5),
        Scheme(6, Pattern.CORNER_CENTRE, f.mass_6, f.lines_6, beams=f.beams_5),
        Scheme(7, Pattern.CORNER_STEEP, f.mass_7, f.lines_7, beams=f.beams_5, alpha=f.alpha_7),
        Scheme(9, Pattern.FORK_TO_TOP, f.mass_9, f.lines_9, f.thrust_9, 0, f.beams_9),
        Scheme(10, Pattern.SPLIT_TO_TOP, f.mass_10, f.lines_10, f.thrust_10, 0, f.beams_10, deflection=f.deflection_10),
        Scheme(11, Pattern.FORK_TO_END, f.mass_11, f.lines_11, f.thrust_11, 1),
        Scheme(12, Pattern.SPLIT_TO_END, f.mass_12, f.lines_12, f.thrust_12, 1, capped=True),
        Scheme(13, Pattern.FORK_TO_TOP, f.mass_9, f.lines_9, f.thrust_9, 0, notes=_THREE_EDGES),
        Scheme(14, Pattern.SPLIT_TO_TOP, f.mass_10, f.lines_10, f.thrust_10, 0, capped=True, notes=_THREE_EDGES),
        Scheme(15, Pattern.RIDGE_ALONG_Y, f.mass_15, f.lines_15, f.thrust_15, 0),
        Scheme(16, Pattern.RIDGE_ALONG_X, f.mass_16, f.lines_16, f.thrust_16, 1),
    )
}


def angle_runs_from_y(chamber: Chamber, face: Face) -> bool:
    """In 9.1 alone, tg ψ is Dx/Dy."""
    return face in doc.SIDES and Face.ROOF not in chamber.vents


def choose(chamber: Chamber, face: Face, psi: float) -> Scheme:
    """Limits are compared to nine decimals, so that an angle given as exactly 30° or 60° takes figure 6."""
    W, T = chamber.room.outline(face).size
    degrees = round(math.degrees(psi), 9)

    def within(limit: float) -> bool:
        return round(math.tan(psi) / limit, 9) <= 1

    if chamber.two_vents and face in doc.SIDES:
        if not LEAST_ANGLE <= degrees <= GREATEST_ANGLE:
            raise CannotCheck(ANGLE_RANGE(psi=deg.of(psi)))
        return SCHEMES[5 if degrees < 30 else 6 if degrees <= 60 else 7]
    if chamber.two_vents:
        figure = 9 if within(2 * T / W) else 10
    elif angle_runs_from_y(chamber, face):
        figure = 11 if within(2 * W / T) else 12
    elif chamber.room.outline(face).free:
        figure = 13 if within(2 * T / W) else 14
    else:
        figure = 15 if within(T / W) else 16
    scheme = SCHEMES[figure]
    if figure == 15 and chamber.readings.thrust_steel == "Asy":
        scheme = replace(scheme, thrust=f.thrust_15_as_printed)
    if not LEAST_ANGLE <= degrees <= GREATEST_ANGLE:
        scheme = replace(scheme, notes=(*scheme.notes, doc.filled(doc.ANGLE_UNTRIED, psi=deg.of(psi))))
    return scheme
