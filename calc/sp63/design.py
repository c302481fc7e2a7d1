"""What the checks of reinforced concrete take: materials, sections with their bars, and loads."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from calc.core import Clause, Note, NoteKind, Step, Text, formula
from calc.core.units import Stress
from calc.sp63.anchorage import Embedment
from calc.sp63.materials import GAMMA_B1_LONG, SP63, Concrete, Humidity, Rebar
from geometry.members.section_outline import Outline
from geometry.solids.frame import Array

# Levels of a bar, from the middle of the section towards a face, over the depth.
_OFF_CENTRE = 0.02  # a bar beyond this belongs to that face
_CENTRAL = 0.1  # a layer within this serves a face that has no bars of its own
_OUTER = 0.25  # the bars beyond this set the effective depth

WHERE = Text("case {case}, {place}", "загружение {case}, {place}")
LONG_PART = Text("{case} (long-term part)", "{case} (длительная часть)")
WEAKEST = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The force has no position, so it meets the weakest section outside the two end anchorage lengths.",
        "Положение усилия не задано, поэтому взято самое слабое сечение вне двух концевых зон анкеровки.",
    ),
)


@formula(Clause(SP63, "6.1.12"), Text("Design strength of the concrete", "Расчётное сопротивление бетона сжатию"))
def R_b_d(gamma_b1: float, gamma_b3: float, R_b: Stress) -> Stress:
    return gamma_b1 * gamma_b3 * R_b


@dataclass(frozen=True, slots=True)
class Basis:
    """The concrete of a member and the conditions it works in."""

    concrete: Concrete
    gamma_b3: float = 1.0
    humidity: Humidity = Humidity.NORMAL

    def gamma_b1(self, long_term: bool) -> float:
        return GAMMA_B1_LONG if long_term else 1.0


@dataclass(frozen=True, slots=True)
class SectionBar:
    """A bar, or a layer of a strip. `tension` and `compression` are the shares of its strength that it develops."""

    y: float
    z: float
    diameter: float
    area: float
    rebar: Rebar
    tension: float = 1.0
    compression: float = 1.0
    embedment: Embedment | None = field(default=None, compare=False)


def describe(diameters: Iterable[float]) -> str:
    """Such as "3Ø20 + 2Ø12"."""
    numbers = Counter(round(diameter * 1000, 1) for diameter in diameters)
    return " + ".join(f"{n}Ø{size:g}" for size, n in sorted(numbers.items(), reverse=True)) or "—"


@dataclass(frozen=True, slots=True)
class Face:
    """The bars towards one face, anchored or not. `h_0` runs from the other face to the centroid of the outer ones."""

    area: float
    h_0: float
    count: int


@dataclass(frozen=True, eq=False)
class Station:
    """One cross-section, in the member's axes. `place` says where it is."""

    place: Text
    outline: Outline
    bars: tuple[SectionBar, ...]
    _faces: dict[tuple[int, int], Face | None] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def places(self) -> Array:
        return np.array([(bar.y, bar.z) for bar in self.bars]).reshape(-1, 2)

    @cached_property
    def areas(self) -> Array:
        """Of the bars; zero for one that develops nothing here."""
        return np.array([bar.area if bar.tension or bar.compression else 0.0 for bar in self.bars])

    @cached_property
    def working_places(self) -> Array:
        """Of the bars that develop any strength here."""
        return self.places[self.areas > 0]

    def face(self, axis: int, side: int) -> Face | None:
        """The steel towards one face: `axis` is 0 for y and 1 for z, `side` -1 or 1. A central layer serves both."""
        if (axis, side) not in self._faces:
            self._faces[axis, side] = self._measure_face(axis, side)
        return self._faces[axis, side]

    def _measure_face(self, axis: int, side: int) -> Face | None:
        depth = self.outline.size[axis]
        level = side * (self.places[:, axis] - self.outline.bounds[:, axis].mean()) / depth
        areas = np.array([bar.area for bar in self.bars])
        own = areas * (level > _OFF_CENTRE)
        if not own.any():
            own = areas * (level > -_CENTRAL)
        if not own.any():
            return None
        outer = own * (level > _OUTER)
        if self.outline.is_round or not outer.any():
            outer = own
        h_0 = depth * (0.5 + outer @ level / outer.sum())
        return Face(area=float(own.sum()), h_0=float(h_0), count=int(np.count_nonzero(own)))


@dataclass(frozen=True, slots=True)
class Load:
    """Design forces of one case and the sections that they meet.

    `characteristic` holds those of N, My and Mz that are known. `located` is False for a force with no position.
    `steps` show how the forces follow from those that were given. `strip` is "x" or "y" for a strip of a plate.

    `long` is the long-term part of (N, My, Mz) where it is not one share of them all; `long_share` then only tells
    that there is such a part, and roughly how large. `characteristic_long` holds what is known of it in service.
    """

    case: str | Text
    stations: tuple[Station, ...]
    N: float = 0.0
    My: float = 0.0
    Mz: float = 0.0
    long_share: float = 0.0
    characteristic: Mapping[str, float] = field(default_factory=dict)
    located: bool = True
    steps: tuple[Step, ...] = ()
    strip: str = ""
    long: tuple[float, float, float] | None = None
    characteristic_long: Mapping[str, float] = field(default_factory=dict)
    x: float | None = None  # along the member or the strip

    @property
    def symbols(self) -> tuple[str, str, str]:
        """Of N, My and Mz. A strip's forces are named after its direction, as in the table of forces."""
        return (f"N_{self.strip}", f"M_{self.strip}", "") if self.strip else ("N", "M_y", "M_z")

    def where(self, place: Text) -> Text:
        return WHERE(case=self.case, place=place)

    def by_duration(self) -> Iterator[tuple[Load, bool]]:
        """The whole load on short-term strengths, and its long-term part on long-term ones (6.1.12)."""
        if self.long is None and self.long_share == 1:
            yield self, True
            return
        yield self, False
        N, My, Mz = self.lasting
        if N or My or Mz:
            yield replace(self, case=LONG_PART(case=self.case), N=N, My=My, Mz=Mz, long_share=1.0, long=None), True

    @property
    def lasting(self) -> tuple[float, float, float]:
        """The long-term part of N, My and Mz."""
        share = self.long_share
        return self.long or (self.N * share, self.My * share, self.Mz * share)

    def with_long_part(self, long: tuple[float, float, float]) -> Load:
        """With these long-term N, My and Mz: as one share if they are in proportion to the whole."""
        whole = (self.N, self.My, self.Mz)
        shares = [part / force for part, force in zip(long, whole, strict=True) if force]
        share = min(max([0.0, *shares]), 1.0)
        if all(math.isclose(part, share * force) for part, force in zip(long, whole, strict=True)):
            return replace(self, long_share=share, long=None)
        return replace(self, long_share=share or 1.0, long=long)
