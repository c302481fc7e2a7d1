"""What the rules of sections 6 to 10 look at besides the cross-section. None stands for "not known"."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from calc.sheet_pile.data import Infill, Pipe


@dataclass(frozen=True, slots=True)
class Pile:
    """One pile of the row. `splices` are levels; `lock_free` is the length at its toe that has no lock.

    `designated` is the size that its designation states, and `bearing` is false for a short pile.
    """

    name: str
    pipe: Pipe
    top: float
    toe: float
    bearing: bool = True
    infill: tuple[Infill, ...] = ()
    splices: tuple[float, ...] = ()
    lock_free: float | None = None
    designated: Pipe | None = None


@dataclass(frozen=True, slots=True)
class Cap:
    """`longest` runs between open joints, and `longest_piece` between any two elements. Both are along the row.

    `bare` names piles with no cap over them, and `split` those with a joint over the pipe instead of over a lock.
    """

    longest: float
    longest_piece: float
    bare: tuple[str, ...] = ()
    split: tuple[str, ...] | None = None


@dataclass(frozen=True, slots=True)
class Reading:
    """The survey of one pile. `here` is false for a pile of another part of the same wall."""

    pile: str
    offset: float | None = None
    lean: float | None = None
    fan: float | None = None
    under_driving: float | None = None
    final_set: float | None = None
    amplitude: float | None = None
    declutched: bool | None = None
    here: bool = True


@dataclass(frozen=True, slots=True)
class AsBuilt:
    """`piles` counts the whole wall. The limits replace those of table 1, as 10.18 lets the designer do."""

    readings: tuple[Reading, ...]
    piles: int
    unmatched: tuple[str, ...] = ()
    guide_frame: bool = False
    design_set: float | None = None
    design_amplitude: float | None = None
    offset_limit: float | None = None
    lean_limit: float | None = None
    fan_limit: float | None = None
    under_driving_limit: float | None = None


@dataclass(frozen=True, slots=True)
class Details:
    """`piles` are in the order of the row. `corners` has each corner pipe's distance from where the planes meet.

    `stated` holds the figures and facts that `works.LIMITS` and `works.FACTS` name, in SI. `beyond` are the next
    piles of the row, in another part of the wall, for the rules that compare neighbours. With `splices_stated`,
    a pile with no splices is known to have none. `site_splices` are the levels spliced on site; the rest are then made
    in the shop.
    """

    piles: tuple[Pile, ...] = ()
    widest_gap: float | None = None
    corners: tuple[float, ...] = ()
    cap: Cap | None = None
    frost_depth: float | None = None
    seam: Literal["seamless", "straight", "spiral"] | None = None
    used_pipe: bool | None = None
    drain: Literal["pipe", "prism", "none"] | None = None
    sealed: tuple[float, float] | None = None
    site_splices: tuple[float, ...] | None = None
    stated: tuple[tuple[str, float | bool], ...] = ()
    survey: AsBuilt | None = None
    beyond: tuple[Pile, ...] = ()
    splices_stated: bool = False
