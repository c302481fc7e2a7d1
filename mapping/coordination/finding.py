"""One finding of the review, and the words that all rules share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from calc.core import Text, Value
from calc.core.units import Quantity, mm
from geometry.solids.boxes import box_of
from geometry.solids.frame import Array
from ifc_io.model import Bar, Element, Member

_MOST_NAMES = 5

_BARS = Text("{count} × Ø{diameter}", "{count} × Ø{diameter}")


@dataclass(frozen=True, eq=False, kw_only=True)
class Finding:
    """Something for an engineer to decide.

    about: the one or two members or services that it is known by, from one revision to the next.
    spot: tells it from the other findings of its rule about the same members.
    others, bars: whatever else is involved.
    place: a (2, 3) world box.
    """

    about: Sequence[Member]
    reason: Text
    advice: Text
    place: Array
    values: Sequence[Value] = ()
    spot: str = ""
    others: Sequence[Member] = ()
    bars: Sequence[Bar] = ()


def name_of(element: Element) -> str:
    return element.name.strip() or element.tag.strip() or element.ifc_class


def names_of(elements: Iterable[Element]) -> tuple[str, ...]:
    names = list(dict.fromkeys(map(name_of, elements)))
    return (*names[:_MOST_NAMES], "…") if len(names) > _MOST_NAMES else tuple(names)


def sizes_of(bars: Iterable[Bar]) -> tuple[Text, ...]:
    """Such as 2 × Ø20, the thickest first."""
    diameters, counts = np.unique([round(bar.rod.diameter / mm.scale) for bar in bars], return_counts=True)
    listed = zip(diameters.tolist()[::-1], counts.tolist()[::-1], strict=True)
    return tuple(_BARS(count=count, diameter=diameter) for diameter, count in listed)


def in_mm(length: float) -> Quantity:
    return mm.of(round(length, 3))


def spot_in(member: Member, point: Array, decimals: int = 1) -> str:
    """A world point in the member's own axes, rounded: its x, and in a plate its y too."""
    local = member.frame.to_local(point).round(3).round(decimals) + 0.0
    return ",".join(f"{value:g}" for value in local[: 1 if member.area else 2].tolist())


def box_round(members: Iterable[Member]) -> Array:
    return box_of(np.concatenate([member.solid.bounds for member in members]))
