"""The greatest and the least moment that any combination of an envelope (РСУ) can have between two places.

The combination that is worst between two places need not be in the table at either. But under a uniform load,

    M(t) = M_a·(1 - t²) + M_b·t² + Q_a·L·t·(1 - t),    t = (x - a) / L,

and no factor is negative. So the greatest M_a, M_b and Q_a of the table bound every combination, listed or not. The
same holds from the other end, and the closer of the two parabolas is taken. Where the load is not uniform, the moment
lies between the chord and the two tangents.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from mapping.forces.diagram.curves import Basis, Curve, End, Gap, Signs, Spread, bears_between, readings
from mapping.structure.holds import Stretch

_NEARLY_UNIFORM = 0.1  # of the distance between the rows: how far from the middle the resultant may lie


def bounding(
    centre: Gap,
    firsts: Sequence[End],
    lasts: Sequence[End],
    side: int,
    settled: Signs | None,
    gravity: bool,
    carried: Sequence[Stretch],
) -> Iterator[Curve]:
    """The upper bound for a `side` of 1, and the lower for -1. `centre` is half-way between the extremes."""
    outermost, innermost = (max, min) if side > 0 else (min, max)
    M_a, M_b = outermost(end.M for end in firsts), outermost(end.M for end in lasts)
    a, b = centre.first.x, centre.last.x
    chord = (M_b - M_a) / (b - a)
    for signs in readings(centre, settled, gravity):
        Q_a, Q_b = outermost(signs[0] * end.Q for end in firsts), innermost(signs[1] * end.Q for end in lasts)
        R_a, R_b = Q_a - chord, chord - Q_b  # the reactions of the load between the rows
        loads = []
        if centre.fits(signs, _NEARLY_UNIFORM) and not bears_between(centre, carried):
            loads.append(Spread(a, b, 2 * innermost(R_a, R_b)))
        elif side * R_a > 0 and side * R_b > 0:
            where_tangents_meet = a + (b - a) * R_b / (R_a + R_b)
            loads.append(Spread(where_tangents_meet, where_tangents_meet, R_a + R_b))
        yield Curve(End(a, M_a, Q_a), End(b, M_b, Q_b), tuple(loads), Basis.ESTIMATE, signs)
