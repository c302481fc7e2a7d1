"""A safe bound on the load factor of every row, and the rows that it does not clear.

1. The loads that a section carries form a convex region of (N, M). So a load between two rays uses no more of it than
   the same blend of those two. Each section is solved only on the few fixed rays that its rows lie between.
2. A row's moment is taken at both ends of its range: with the greatest shares of the twist and, under compression,
   with the accidental eccentricity either way and the deflection at the least critical force.
3. The row of each case that looks worst is solved in full. Another row is cleared if the bound shows that it carries
   a greater factor than that one, and also the reserve of 8.1.3. So a row that is near to failing is always solved.
"""

from __future__ import annotations

import numpy as np

from calc.member.reinforced import ReinforcedPlane
from calc.member.requirements import RESERVE_FACTOR
from calc.member.sections import Reinforced
from calc.sp63.design import Load
from calc.sp63.drawings import CASES_SHOWN
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array
from mapping.methods.rc.governing.table import RowTable, StripTable, first
from mapping.methods.rc.governing.twist import Shares
from mapping.methods.rc.normal import NormalSections

MARGIN = 1.03  # the region is only nearly convex, and a slender row that does not govern is solved to 2 %
_STEPS = 4  # between the rays of a quarter of the (N, M) plane
_RAYS = np.linspace(-2, 2, 4 * _STEPS + 1)  # 0 is tension, ±1 bending and ±2 compression
_NO_CAPACITY = 1e30  # the usage of a ray that carries nothing, or is not solved
_FAR = 1e3  # no factor is bounded beyond this


class Bound:
    """On the strips of one direction."""

    def __init__(self, strip: StripTable, shares: Shares, sections: NormalSections) -> None:
        self.strip, self.sections, self._shares = strip, sections, shares
        self._usages = np.full((2, len(strip.stations), len(_RAYS)), np.nan)  # by duration, section and ray
        self._parts = [self._part(long_term) for long_term in (False, True)]

    def least_factor(self, long_term: bool, up_to: Array) -> Array:
        """A factor that each row, or its long-term part, surely carries. It is at most `up_to`.

        The deflection is held at its value under `up_to`, which is no less than under any smaller factor.
        """
        N, least_M, greatest_M, critical = self._parts[long_term]
        nearness = np.maximum(up_to, 1) * -N / critical
        eta = 1 / (1 - np.where(nearness < 1, nearness, 0.0))
        usage = np.maximum(self._usage(N, least_M * eta, long_term), self._usage(N, greatest_M * eta, long_term))
        return np.where(nearness < 1, np.minimum(1 / np.maximum(usage, 1 / _FAR), up_to), 0.0)

    def rough_factor(self, long_term: bool) -> Array:
        """Near to the true factor, but no bound."""
        N, least_M, greatest_M, critical = self._parts[long_term]
        usage = np.maximum(self._usage(N, least_M, long_term), self._usage(N, greatest_M, long_term))
        return np.asarray(1 / np.maximum(usage - N / critical, 1 / _FAR))

    def may_be_plain(self) -> Mask:
        """The rows that may meet less than the minimum steel, and are then checked in another way."""
        strip, (N, least_M, greatest_M, _) = self.strip, self._parts[False]

        def is_plain(load: Load) -> Mask:
            return strip.by_row([self.sections.is_plain(load, station) for station in strip.stations]) > 0

        plain = is_plain(Load("", ())) | (is_plain(Load("", (), N=1.0)) & (N > 0))
        plain |= is_plain(Load("", (), My=1.0)) & (greatest_M > 0)
        return np.asarray(plain | (is_plain(Load("", (), My=-1.0)) & (least_M < 0)))

    def _part(self, long_term: bool) -> tuple[Array, Array, Array, Array]:
        """N, the least and the greatest moment before deflection, and the least critical force."""
        strip, table = self.strip, self.strip.table
        N, M, twist = strip.N, strip.M, table.twist
        long_share = np.where(table.has_long, 1.0, table.long_share)
        if long_term:
            N, M, twist, long_share = strip.lasting_N, strip.lasting_M, table.lasting_twist, np.ones(len(table))
        bottom, top = self._shares
        least, greatest = M - top.high * twist, M + bottom.high * twist
        critical, struts = np.full(len(N), np.inf), N < 0
        if struts.any():
            size, accidental = np.maximum(np.abs(least), np.abs(greatest))[struts], 0.0
            for plane in self._planes():
                found = plane.eccentric(-N[struts], size, long_share[struts], creep=True, accidental=True)
                critical[struts] = np.minimum(critical[struts], found.N_cr)
                accidental = max(accidental, plane.accidental)
            least = np.where(struts, np.minimum(least, 0) + N * accidental, least)
            greatest = np.where(struts, np.maximum(greatest, 0) - N * accidental, greatest)
        return N, least, greatest, critical

    def _planes(self) -> list[ReinforcedPlane]:
        """Every length between restraints, on the cautious defaults and on the favourable ones."""
        sections, planes = self.sections, []
        for favourable in (False, True):
            (support,) = sections.restraint.supports(favourable)
            for part in support.parts or (support,):
                planes.append(ReinforcedPlane(part, sections.stations, self.strip.table.body.basis.concrete))
        return planes

    def _usage(self, N: Array, M: Array, long_term: bool) -> Array:
        """At least the share of its section's capacity that each load uses."""
        bending = np.abs(M) / self.strip.h
        size = np.abs(N) + bending
        bending_share = bending / np.where(size > 0, size, 1.0)
        ray = np.where(N >= 0, bending_share, 2 - bending_share) * np.where(M < 0, -1, 1)
        place = (ray - _RAYS[0]) * _STEPS
        before, after = np.floor(place).astype(np.intp), np.ceil(place).astype(np.intp)
        self._solve_rays(np.stack([before, after]), size > 0, long_term)
        usages, section, onward = self._usages[int(long_term)], self.strip.section, place - before
        blend = usages[section, before] * (1 - onward) + usages[section, after] * onward
        return np.where(size > 0, size * blend, 0.0)

    def _solve_rays(self, rays: Index, loaded: Mask, long_term: bool) -> None:
        usages = self._usages[int(long_term)]
        wanted = np.zeros(usages.shape, dtype=bool)
        wanted[self.strip.section[loaded], rays[:, loaded]] = True
        sections, numbers = np.nonzero(wanted & np.isnan(usages))
        if not len(sections):
            return
        stations, ray = [self.strip.stations[number] for number in sections.tolist()], _RAYS[numbers]
        N = 1 - np.abs(ray)
        M = np.sign(ray) * (1 - np.abs(N)) * [station.outline.size[1] for station in stations]
        solver = Reinforced(self.strip.table.body.basis)
        found = solver.ultimate(stations, np.column_stack([N, M, np.zeros_like(N)]), long_term)
        usages[sections, numbers] = 1 / np.maximum(found.factor * found.converged, 1 / _NO_CAPACITY)


def may_govern(table: RowTable, bound: Bound) -> tuple[Mask, Array]:
    """The rows to solve, and the most that each of the others is utilised.

    The report lists the worst row of each case, and that of its long-term part, so those are kept. So is one row that
    is compressed, for what a compression assumes.
    """
    strip = bound.strip
    whole, lasting = [strip.N, strip.M, table.twist], [strip.lasting_N, strip.lasting_M, table.lasting_twist]
    all_long = np.asarray(np.equal(whole, lasting).all(axis=0))
    acts = {False: np.any(whole, axis=0), True: np.any(lasting, axis=0) & ~all_long}  # by whether it is the part
    rough = {is_part: bound.rough_factor(is_part) for is_part in acts}
    rough[False][all_long] = rough[True][all_long]
    seeds = {is_part: _worst_of_each_case(table, rough[is_part], acts[is_part]) for is_part in acts}
    kept = bound.may_be_plain() | first((strip.N < 0) | (strip.lasting_N < 0))
    every_seed = np.unique(np.concatenate([*seeds.values(), _worst_of_each_case(table, rough[False], ~acts[False])]))
    kept[every_seed] = True
    solved = _solved(table, bound, every_seed)

    at_most = np.zeros(len(table))
    for is_part, own in seeds.items():
        factors = [solved.get((id(table.rows[number]), is_part), _FAR) for number in own.tolist()]
        by_case = np.full(table.case.max() + 1, max(factors, default=_FAR))
        by_case[table.case[own]] = factors
        wanted = np.maximum(by_case[table.case], RESERVE_FACTOR) * MARGIN
        is_long = all_long | is_part
        for long_term in np.unique(is_long[acts[is_part]]).tolist():
            rows = acts[is_part] & (is_long == long_term)
            kept |= rows & (bound.least_factor(long_term, wanted) < wanted)
            surely = np.maximum(wanted, bound.least_factor(long_term, rough[is_part]))
            at_most = np.maximum(at_most, rows / surely)
    return kept, at_most * ~kept


def _worst_of_each_case(table: RowTable, factors: Array, among: Mask) -> Index:
    """For as many of the worst cases as the report lists."""
    rows = np.flatnonzero(among)
    in_order = rows[np.argsort(factors[rows], kind="stable")]
    _, firsts = np.unique(table.case[in_order], return_index=True)
    return np.asarray(in_order[np.sort(firsts)[:CASES_SHOWN]])


def _solved(table: RowTable, bound: Bound, numbers: Index) -> dict[tuple[int, bool], float]:
    """The load factors of these rows in full: by the row's `id`, and by whether it is its long-term part."""
    pairs = table.loading.along(bound.strip.direction, [table.rows[number] for number in numbers.tolist()])
    least: dict[tuple[int, bool], float] = {}
    for trial in bound.sections.strength([load for _, load in pairs]).trials:  # the worst first
        row, _ = pairs[trial.number]
        least.setdefault((id(row), trial.load.case != row.case), min(trial.factor, _FAR))
    return least
