"""What each run of a cage develops along a member, from its embedment and its laps (SP 63, 10.3.24-10.3.30).

This is the one rule of anchorage and laps, for concrete members, composite members and chambers.

1. Each run has a basic anchorage length, from its class, its diameter and the concrete.
2. Two runs lap where one ends close beside another that carries on. The lap factor follows from the share of the
   steel that is lapped in that place.
3. Towards a free end a bar develops its embedded length over the basic length, and nothing under the least length.
4. Along a lap it develops at the lap's slower rate. A lap under the least lap length is two separate anchorages.
5. A coupler carries a bar on into the next one, up to the strength of the thinner.
6. Bars that touch all along are a bundle, and are anchored as one bar of their joint area.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from calc.sp63 import anchorage as an
from calc.sp63.materials import Concrete, Rebar, rebar
from geometry.rebar.cage import END, START, Cage
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array
from geometry.tolerances import BESIDE_CHANGE, RATIO_NOISE, SIZE_DECIMALS
from mapping.concrete.body import Body

STAND_IN = rebar("A500")
"""For a bar with no class, in the rules that are geometry alone. No strength is ever computed with it."""

_STAND_IN_DIAMETERS = 40  # the basic length in concrete with no class
_LAP_REACH, _LAP_REACH_DIAMETERS = 0.11, 5  # bars this far apart still lap: half a usual pitch
_LONGEST_LAP = 3.0  # basic lengths
_ONE_PLACE = 0.65  # laps whose centres are within this part of a lap length count as one place
_FAR = 1e3  # where the tip of a fully anchored bar is put
_HANGER, _HANGER_SHARE = 0.0121, 0.6  # a top bar no thicker than this, with less than this share of its partner's area
_MOST_HANGERS, _HANGER_REACH = 4, 1.0  # more laps side by side than this are those of a mat
_BESIDE = 0.15  # an edge bar reaches no further than this beyond the bar that it lies beside
_WHOLLY_INSIDE = 0.98  # the share of an edge bar's length that lies in the member
_INWARDS = np.array([1, -1])  # the way along x from a run's start, and from its end, towards its middle
_TENSION = 0


@dataclass(frozen=True)
class Bond:
    """What holds the bars of a cage. `rebars` follows its traces.

    `anchorage_diameters` and `lap_factor` are the job's, and replace the code's. Only a member that is not compressed
    `may_have_hangers`. `welded_butts` and `bundles` say how those are read.
    """

    rebars: Sequence[Rebar]
    concrete: Concrete | None
    anchorage_diameters: float | None = None
    lap_factor: float | None = None
    may_have_hangers: bool = False
    welded_butts: bool = False
    bundles: bool = False

    @staticmethod
    def of(body: Body) -> Bond:
        materials, concrete = [grade.material for grade in body.rebars], body.concrete.material
        welded = body.settings.welded_butts
        return Bond(
            rebars=[each if isinstance(each, Rebar) else STAND_IN for each in materials],
            concrete=concrete if isinstance(concrete, Concrete) else None,
            anchorage_diameters=body.settings.anchorage_diameters,
            lap_factor=body.settings.lap_factor,
            may_have_hangers=not body.is_strut,
            welded_butts=body.favourable_bars if welded is None else welded,
            bundles=not body.favourable_bars or body.settings.bundles is not None,
        )

    def basic_length(self, steel: Rebar, diameter: float) -> float:
        if self.anchorage_diameters is None and self.concrete:
            return an.basic_length(steel, diameter, self.concrete)
        return (self.anchorage_diameters or _STAND_IN_DIAMETERS) * diameter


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


class _EdgeBar(NamedTuple):
    """A U-bar or L-bar, the run that it lies beside, and which end of that run is at the edge."""

    run: int
    partner: int
    end: int


def _bundles(cage: Cage) -> Index:
    """For each run, the first run of its bundle; a lone bar is its own. An end bar laps, and joins none."""
    bundle_of = np.arange(len(cage))
    for a, b in cage.touching():
        if not (cage.is_end_bar(a, b) or cage.is_end_bar(b, a)):
            first, other = sorted(bundle_of[[a, b]])
            bundle_of[bundle_of == other] = first
    return bundle_of


def _bundle_diameters(cage: Cage, bundle_of: Index) -> tuple[Array, Array]:
    """For each run, the diameter of one bar with its bundle's area: where that is thickest, and at the run's ends."""
    thickest, at_ends = cage.diameter.copy(), cage.diameter.copy()
    for first in np.unique(bundle_of[bundle_of != np.arange(len(cage))]).tolist():
        runs = np.flatnonzero(bundle_of == first)
        start, end = cage.span[runs].T
        for x in (start + _BESIDE, end - _BESIDE):
            side_by_side = (start <= x[:, None]) & (x[:, None] <= end)
            at_ends[runs] = np.maximum(at_ends[runs], np.sqrt(side_by_side @ cage.diameter[runs] ** 2))
        thickest[runs] = at_ends[runs].max()
    return thickest, at_ends


class Development:
    """`groups` gives each run's face, within which the share of lapped steel is counted.

    `anchored` marks the (start, end) of runs that need no length to develop. `basic` and `least` are each run's basic
    and least anchorage length.
    """

    def __init__(self, bond: Bond, cage: Cage, groups: Index, anchored: Mask, same_face_laps: bool = False) -> None:
        self.cage, self._bond, self._groups = cage, bond, groups
        self.rebars: list[Rebar] = [bond.rebars[index] for index in cage.trace]
        self.basic: Array = np.array(list(map(cache(bond.basic_length), self.rebars, cage.diameter.tolist())))
        self.bundle_of = _bundles(cage)
        self.bundle_diameter, at_ends = _bundle_diameters(cage, self.bundle_of)
        self._anchored_as = at_ends if bond.bundles else cage.diameter
        self.basic *= self._anchored_as / cage.diameter
        self.least: Array = an.l_an_min.each(self.basic, self._anchored_as)
        self.tips: Array = np.where(anchored, (-_FAR, _FAR), cage.tips - _INWARDS * self._beyond_splices())
        self.laps: list[Lap] = []
        self._lap_length = np.zeros((len(cage), 2))  # by run and end; 0 with no lap of at least the least length
        self._lap_factors = np.ones((len(cage), 2, 2))  # by run, end, and tension or compression
        self._edge_bars: list[_EdgeBar] = []
        reach = np.maximum(_LAP_REACH_DIAMETERS * cage.diameter, _LAP_REACH)
        if pairs := cage.laps(reach, _LONGEST_LAP * self.basic, groups if same_face_laps else None):
            self._add_laps(pairs)

    @property
    def has_bundles(self) -> bool:
        return bool((self.bundle_of != np.arange(len(self.cage))).any())

    def _beyond_splices(self) -> Array:
        """By run and end: the length of the run's own bar that would hold as much as the bar spliced on."""
        lengths = np.zeros((len(self.cage), 2))
        for run in self.cage.spliced:
            for end, splice in enumerate(self.cage.runs[run].splices):
                if splice and (splice.coupler or self._bond.welded_butts):
                    ratio = splice.diameter / self.cage.diameter[run]
                    lengths[run, end] = splice.length * ratio
                    if ratio < 1 - RATIO_NOISE:
                        lengths[run, end] = min(lengths[run, end], self.basic[run] * ratio**2)
        return lengths

    def _add_laps(self, pairs: list[tuple[int, int]]) -> None:
        """Gives each pair its factor and its least length, both by the thinner bar."""
        cage, groups = self.cage, self._groups
        ending, begun = np.array(pairs).T
        lengths = cage.tips[ending, END] - cage.tips[begun, START]
        centres = (cage.span[ending, END] + cage.span[begun, START]) / 2
        for (a, b), length, centre in zip(pairs, lengths, centres, strict=True):
            basic, diameter = min(self.basic[[a, b]]), min(cage.diameter[[a, b]])
            reach = _ONE_PLACE * max(length, an.alpha_l(0.0) * basic)
            here = (groups[ending] == groups[a]) & (np.abs(centres - centre) <= reach)
            in_tension, in_compression = self._factors(groups[a], centre, ending[here], begun[here])
            least = an.l_l_min(in_tension, basic, diameter)
            edge_bar = self._edge_bar(a, b)
            splice = not (edge_bar or self._is_hanger(a, b, ending[here]))
            self.laps.append(
                Lap(ends=a, begins=b, x=centre, length=length, factor=in_tension, least=least, splice=splice)
            )
            self._lap_factors[a, END] = self._lap_factors[b, START] = in_tension, in_compression
            if round(length, SIZE_DECIMALS) >= least:
                self._lap_length[a, END] = self._lap_length[b, START] = length
                if edge_bar:
                    self._edge_bars.append(edge_bar)

    def _factors(self, group: int, x: float, ending: Index, begun: Index) -> tuple[float, float]:
        """The lap factors in tension and in compression at `x`, where these runs of a group are lapped."""
        if given := self._bond.lap_factor:
            return given, given
        cage = self.cage
        crossing = (self._groups == group) & (cage.span[:, START] <= x) & (x <= cage.span[:, END])
        crossing[begun] = False  # a lapped pair counts as one bar
        crossing[ending] = True
        lapped_share = cage.area[ending].sum() / cage.area[crossing].sum()
        return an.alpha_l(lapped_share), an.alpha_l_c(lapped_share)

    def _is_hanger(self, a: int, b: int, ending_here: Index) -> bool:
        """A thin top bar that only carries the stirrups between the support bars, and is not one of a mat."""
        cage = self.cage
        on_top = self._bond.may_have_hangers and self._groups[a]
        smaller, greater = sorted(cage.area[[a, b]])
        thin = min(cage.diameter[[a, b]]) < _HANGER and smaller < _HANGER_SHARE * greater
        side_by_side = np.abs(cage.y[ending_here, END] - cage.y[a, END]) < _HANGER_REACH
        return bool(on_top and thin and side_by_side.sum() <= _MOST_HANGERS)

    def _edge_bar(self, a: int, b: int) -> _EdgeBar | None:
        """A U-bar or L-bar that lies wholly in the member and wholly beside its partner brings no force from afar."""
        cage = self.cage
        for run, partner, end in ((a, b, START), (b, a, END)):
            beside = abs(cage.span[run, end] - cage.span[partner, end]) < _BESIDE
            if beside and cage.traces[cage.trace[run]].share > _WHOLLY_INSIDE:
                return _EdgeBar(run, partner, end)
        return None

    def lengths(self, x: Array) -> Array:
        """(x, runs, 2): the embedded length to the start and to the end of each bar."""
        return np.maximum((x[:, None, None] - self.tips) * _INWARDS, 0)

    def by_end(self, x: Array, tension_only: bool = False) -> Array:
        """(x, runs, ends, tension or compression): the share of its strength that each end lets a run develop."""
        length, basic = self.lengths(x)[..., None], self.basic[:, None, None]
        senses = slice(1 if tension_only else 2)
        alpha = np.array([an.ALPHA_TENSION, an.ALPHA_COMPRESSION])[senses]
        alone = an.gamma_s.each(length, alpha, basic) * (length >= self.least[:, None, None])
        if not self.laps:
            return alone
        shares, runs = alone.copy(), self._lapped
        lap = self._lap_length[runs, :, None]
        lapped = an.gamma_s_lapped.each(length[:, runs], lap, self._lap_factors[runs, :, senses], alpha, basic[runs])
        shares[:, runs] = np.where(lap > 0, lapped, alone[:, runs])
        if self._edge_bars:  # the partner keeps its own anchorage, and the edge bar gives what the lap adds to that
            run, partner, end = self._edge_columns
            gain = np.maximum(alone[:, partner, end] - shares[:, partner, end], 0)
            shares[:, partner, end] += gain
            ratio = (self.cage.area[partner] / self.cage.area[run])[:, None]
            shares[:, run, 1 - end] = np.maximum(shares[:, run, 1 - end] - gain * ratio, 0)
        return shares

    def in_tension(self, x: Array) -> Array:
        """(x, runs): the share of its tensile strength that each run develops, by the weaker of its ends."""
        return self.by_end(x, tension_only=True)[..., _TENSION].min(axis=-1)

    def at_short_laps(self, x: float) -> Mask:
        """The runs that develop nothing at `x` only because their lap is too short, one bar for each pair."""
        marked = np.zeros(len(self.cage), dtype=bool)
        for lap in self.short_laps:
            run = lap.ends if x <= lap.x else lap.begins
            marked[run] |= abs(x - lap.x) <= self.least[run] + lap.length
        return marked

    @cached_property
    def short_laps(self) -> list[Lap]:
        return [lap for lap in self.laps if lap.splice and not self._lap_length[lap.ends, END]]

    def are_lapped(self, first: Index, second: Index) -> Mask:
        """For pairs of runs, whether the two lap each other."""
        numbers, pairs = self._lapped_pairs, first * len(self.cage) + second
        return np.asarray(numbers[numbers.searchsorted(pairs)] == pairs)

    @cached_property
    def _lapped_pairs(self) -> Index:
        """One number for each pair in either order, rising; and last, one that is beyond every pair."""
        count, numbers = len(self.cage), []
        for lap in self.laps:
            numbers += [lap.ends * count + lap.begins, lap.begins * count + lap.ends]
        return np.array([*sorted(numbers), count**2])

    @cached_property
    def _lapped(self) -> Index:
        return np.flatnonzero(self._lap_length.any(axis=1))

    @cached_property
    def _edge_columns(self) -> Index:
        return np.array(self._edge_bars).T

    @cached_property
    def anchorage_needed(self) -> Array:
        """The embedded length that develops all of each run in tension."""
        return np.maximum(an.ALPHA_TENSION * self.basic, self.least)

    @cached_property
    def lap_needed(self) -> Array:
        """The length of lap that develops all of each run in tension; 0 for a run that laps none."""
        needed = np.zeros(len(self.cage))
        for lap in self.laps:
            for run in (lap.ends, lap.begins):
                needed[run] = max(needed[run], lap.factor * self.basic[run], lap.least)
        return needed

    def embedment(self, run: int, end: int, length: float) -> an.Embedment:
        """What holds one end of a run, for the record of a check."""
        lap = float(self._lap_length[run, end])
        beside_edge_bar = any((run, end) == (each.partner, each.end) for each in self._edge_bars)
        if beside_edge_bar and length >= self.least[run]:
            lap = 0.0
        return an.Embedment(
            rebar=self.rebars[run],
            diameter=float(self._anchored_as[run]),
            length=length,
            lap=lap,
            lap_factor=float(self._lap_factors[run, end, _TENSION]),
            given_basic_length=None if self._bond.anchorage_diameters is None else float(self.basic[run]),
        )

    def changes(self) -> list[float]:
        """The x beside which the developed steel is least, and those at which a bar becomes whole."""
        least, basic = self.least[:, None], self.basic[:, None]
        places = [
            self.cage.span - BESIDE_CHANGE,
            self.cage.span + BESIDE_CHANGE,
            self.tips + _INWARDS * (basic + BESIDE_CHANGE),
            self.tips + _INWARDS * (least - BESIDE_CHANGE),
            self.tips + _INWARDS * (least + BESIDE_CHANGE),
        ]
        return [*np.ravel(places).tolist(), *self.cage.bends()]
