"""What a diagram needs to know of its member."""

from __future__ import annotations

from dataclasses import dataclass

from geometry.structure.window import merged
from mapping.structure.holds import Holds, Stretch
from mapping.structure.parts import LONGEST_JOINT

_AT_A_SUPPORT = 0.15  # a row this near to the face of a support stands for it
_AT_A_FLOOR = 0.6  # the same for the level at which a floor holds a column
_ONE_BEARING = 0.1  # planks with no more between them bear as one


@dataclass(frozen=True, slots=True)
class Line:
    """A beam or a column along its x.

    supports: the stretches in which a reaction acts, each with a margin.
    spans: those of a beam that have a support at each end.
    carried: where other members bear on a beam.
    gravity: its usual load gives a positive My.
    """

    supports: tuple[Stretch, ...] = ()
    spans: tuple[Stretch, ...] = ()
    carried: tuple[Stretch, ...] = ()
    gravity: bool = False


def line_of(holds: Holds | None, length: float, is_strut: bool, z_is_up: bool = True) -> Line:
    """A beam whose supports are not known is one span."""
    if is_strut:
        floors = {each.end for each in (*holds.about_y.sure[:-1], *holds.about_z.sure[:-1])} if holds else set()
        return Line(supports=tuple((x - _AT_A_FLOOR, x + _AT_A_FLOOR) for x in sorted(floors)))
    if holds is None:
        return Line(spans=((0.0, length),), gravity=z_is_up)
    narrow = [each.x for each in holds.supports if not each.doubtful and each.x[1] - each.x[0] <= LONGEST_JOINT]
    spans = [(max(span.start, 0.0), min(span.end, length)) for span in holds.spans if not span.cantilever]
    return Line(
        supports=tuple(merged([(start - _AT_A_SUPPORT, end + _AT_A_SUPPORT) for start, end in narrow], 0.0)),
        spans=tuple(spans) if holds.spans else ((0.0, length),),
        carried=tuple(merged(list(holds.carried), _ONE_BEARING)),
        gravity=z_is_up,
    )
