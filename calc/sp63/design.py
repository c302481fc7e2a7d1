"""What the checks of reinforced concrete take: materials, sections with their bars, and loads."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from calc.core import Note, NoteKind, Text
from calc.sp63.anchorage import Embedment
from calc.sp63.materials import GAMMA_B1_LONG, Concrete, Humidity, Rebar
from geometry.frame import Array
from geometry.outline import Outline

WHERE = Text("case {case}, {place}", "загружение {case}, {place}")
LONG_PART = Text("{case} (long-term part)", "{case} (длительная часть)")
WEAKEST = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The force has no position, so it meets the weakest section outside the two end anchorage lengths.",
        "Положение усилия не задано, поэтому взято самое слабое сечение вне двух концевых зон анкеровки.",
    ),
)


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


@dataclass(frozen=True, eq=False)
class Station:
    """One cross-section, in the member's axes. `place` says where it is."""

    place: Text
    outline: Outline
    bars: tuple[SectionBar, ...]

    @cached_property
    def places(self) -> Array:
        return np.array([(bar.y, bar.z) for bar in self.bars]).reshape(-1, 2)

    @cached_property
    def areas(self) -> Array:
        """Of the bars; zero for one that develops nothing here."""
        return np.array([bar.area if bar.tension or bar.compression else 0.0 for bar in self.bars])


@dataclass(frozen=True, slots=True)
class Load:
    """Design forces of one case and the sections that they meet.

    `characteristic` holds those of N, My and Mz that are known. `located` is False for a force with no position.
    """

    case: str | Text
    stations: tuple[Station, ...]
    N: float = 0.0
    My: float = 0.0
    Mz: float = 0.0
    long_share: float = 0.0
    characteristic: Mapping[str, float] = field(default_factory=dict)
    located: bool = True

    def where(self, place: Text) -> Text:
        return WHERE(case=self.case, place=place)

    def by_duration(self) -> Iterator[tuple[Load, bool]]:
        """The whole load on short-term strengths, and its long-term part on long-term ones (6.1.12)."""
        share = self.long_share
        if share < 1:
            yield self, False
        if share == 1:
            yield self, True
        elif share > 0:
            part = replace(self, N=self.N * share, My=self.My * share, Mz=self.Mz * share, long_share=1.0)
            yield replace(part, case=LONG_PART(case=self.case)), True
