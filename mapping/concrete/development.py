"""What each run of a cage develops along the member, from its embedment and its laps."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calc.sp63 import anchorage as an
from calc.sp63.materials import Concrete, Rebar, rebar
from geometry.rebar.cage import Cage
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array
from geometry.tolerances import BESIDE_CHANGE
from mapping.concrete.body import Body

STAND_IN = rebar("A500")
"""For a bar with no class, in the rules that are geometry alone. No strength is ever computed with it."""

_STAND_IN_DIAMETERS = 40
_LAP_REACH = 0.11  # bars this far apart still lap: half a usual pitch
_LONGEST_LAP = 3.0  # basic lengths
_ONE_PLACE = 0.65  # laps whose centres are within this part of a lap length count as one place
_FAR = 1e3
_HANGER, _HANGER_SHARE = 0.0121, 0.6  # a top bar no thicker than this, with less than this share of its partner's area
_MOST_HANGERS, _HANGER_REACH = 4, 1.0  # more laps side by side than this are those of a mat
_BESIDE = 0.15  # an edge bar reaches no further than this beyond the bar that it lies beside


@dataclass(frozen=True, slots=True)
class Lap:
    """Run `ends` stops beside run `begins`. A lap shorter than `least` is two separate anchorages.

    It is not a `splice` where one of the two is an edge bar or a hanger.
    """

    ends: int
    begins: int
    x: float
    length: float
    factor: float
    least: float
    splice: bool


class Development:
    """`groups` gives each run's face, within which the share of lapped steel is counted.

    `anchored` marks the (start, end) of runs that the job declares fully anchored.
    """

    def __init__(self, body: Body, cage: Cage, groups: Index, anchored: Mask, same_face_laps: bool = False) -> None:
        self.cage = cage
        materials = [body.rebars[index].material for index in cage.trace]
        self.rebars: list[Rebar] = [each if isinstance(each, Rebar) else STAND_IN for each in materials]
        self._given = body.settings.anchorage_diameters
        concrete = body.concrete.material
        if self._given is None and isinstance(concrete, Concrete):
            sizes = list(zip(self.rebars, cage.diameter.tolist(), strict=True))
            lengths = {size: an.basic_length(*size, concrete) for size in set(sizes)}
            self.basic: Array = np.array([lengths[size] for size in sizes])
        else:
            self.basic = (self._given or _STAND_IN_DIAMETERS) * cage.diameter
        self.least: Array = an.l_an_min.each(self.basic, cage.diameter)
        self.tips: Array = np.where(anchored, (-_FAR, _FAR), cage.tips)
        self._lap = np.zeros((len(cage), 2))
        self._factors = np.ones((len(cage), 2, 2))  # by run, end, and tension or compression
        reach = np.maximum(5 * cage.diameter, _LAP_REACH)
        pairs = cage.laps(reach, _LONGEST_LAP * self.basic, groups if same_face_laps else None)
        self._edge_bars: list[tuple[int, int, int]] = []  # the edge bar, its partner, and the partner's end at the edge
        self.laps = self._rate(body, pairs, groups)

    def _rate(self, body: Body, pairs: list[tuple[int, int]], groups: Index) -> list[Lap]:
        if not pairs:
            return []
        cage, given = self.cage, body.settings.lap_factor
        ends, begins = np.array(pairs).T
        lengths = cage.tips[ends, 1] - cage.tips[begins, 0]
        centres = (cage.span[ends, 1] + cage.span[begins, 0]) / 2
        laps = []
        for i, (a, b) in enumerate(pairs):
            basic, diameter = min(self.basic[[a, b]]), min(cage.diameter[[a, b]])
            here = (groups[ends] == groups[a]) & (
                np.abs(centres - centres[i]) <= _ONE_PLACE * max(lengths[i], 1.2 * basic)
            )
            crossing = (groups == groups[a]) & (cage.span[:, 0] <= centres[i]) & (centres[i] <= cage.span[:, 1])
            crossing[begins[here]], crossing[ends[here]] = False, True  # a lapped pair counts as one bar
            share = cage.area[ends[here]].sum() / cage.area[crossing].sum()
            factors = (given, given) if given else (an.alpha_l(share), an.alpha_l_c(share))
            edge_bar = self._edge_bar(body, a, b)
            thin, thick = sorted(cage.area[[a, b]])
            hanger = not body.is_strut and groups[a] and diameter < _HANGER and thin < _HANGER_SHARE * thick
            beside = np.abs(cage.ends[ends[here], 1, 1] - cage.ends[a, 1, 1]) < _HANGER_REACH
            hanger = hanger and beside.sum() <= _MOST_HANGERS
            least = an.l_l_min(factors[0], basic, diameter)
            lap = Lap(a, b, centres[i], lengths[i], factors[0], least, not (edge_bar or hanger))
            if round(lap.length, 4) >= lap.least:
                self._lap[a, 1] = self._lap[b, 0] = lap.length
                self._edge_bars += [edge_bar] if edge_bar else []
            self._factors[a, 1] = self._factors[b, 0] = factors
            laps.append(lap)
        return laps

    def _edge_bar(self, body: Body, a: int, b: int) -> tuple[int, int, int] | None:
        """A U-bar or L-bar that lies wholly in the member and wholly beside its partner brings no force from afar."""
        span = self.cage.span
        for run, partner, end in ((a, b, 0), (b, a, 1)):
            if abs(span[run, end] - span[partner, end]) < _BESIDE and body.traces[self.cage.trace[run]].share > 0.98:
                return run, partner, end
        return None

    def lengths(self, x: Array) -> Array:
        """(x, runs, 2): the embedded length to the start and to the end of each bar."""
        return np.maximum((x[:, None, None] - self.tips) * (1, -1), 0)

    def by_end(self, x: Array, tension_only: bool = False) -> Array:
        """(x, runs, ends, tension or compression)."""
        length, basic = self.lengths(x)[..., None], self.basic[:, None, None]
        senses = slice(1 if tension_only else 2)
        alpha = np.array([an.ALPHA_TENSION, an.ALPHA_COMPRESSION])[senses]
        alone = an.gamma_s.each(length, alpha, basic) * (length >= self.least[:, None, None])
        if not self.laps:
            return alone
        shares, runs = alone.copy(), self._lapped
        lap = self._lap[runs, :, None]
        lapped = an.gamma_s_lapped.each(length[:, runs], lap, self._factors[runs, :, senses], alpha, basic[runs])
        shares[:, runs] = np.where(lap > 0, lapped, alone[:, runs])
        if self._edge_bars:  # the partner keeps its own anchorage, and the edge bar gives what the lap adds to that
            run, partner, end = self._edge_columns
            gain = np.maximum(alone[:, partner, end] - shares[:, partner, end], 0)
            shares[:, partner, end] += gain
            ratio = (self.cage.area[partner] / self.cage.area[run])[:, None]
            shares[:, run, 1 - end] = np.maximum(shares[:, run, 1 - end] - gain * ratio, 0)
        return shares

    @cached_property
    def _lapped(self) -> Index:
        return np.flatnonzero(self._lap.any(axis=1))

    @cached_property
    def _edge_columns(self) -> Index:
        return np.array(self._edge_bars).T

    def embedment(self, run: int, end: int, length: float) -> an.Embedment:
        given = None if self._given is None else float(self.basic[run])
        lap, factor = float(self._lap[run, end]), float(self._factors[run, end, 0])
        if any((run, end) == (partner, own) for _, partner, own in self._edge_bars) and length >= self.least[run]:
            lap = 0.0
        return an.Embedment(self.rebars[run], float(self.cage.diameter[run]), length, lap, factor, given)

    def changes(self) -> list[float]:
        """The x beside which the developed steel is least, and those at which a bar becomes whole."""
        inward = np.array([1, -1])
        least, basic = self.least[:, None], self.basic[:, None]
        places = [
            self.cage.span - BESIDE_CHANGE,
            self.cage.span + BESIDE_CHANGE,
            self.tips + inward * (basic + BESIDE_CHANGE),
        ]
        places += [self.tips + inward * (least - BESIDE_CHANGE), self.tips + inward * (least + BESIDE_CHANGE)]
        return [*np.ravel(places).tolist(), *self.cage.bends()]
