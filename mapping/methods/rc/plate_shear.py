"""Shear of the strips of a wall or slab, with their links."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from calc.core import CannotCheck, Check, Rule, Status, reason, worst
from calc.sp63 import detailing, shear
from ifc_io.model import Kind
from mapping.concrete.webs import NO_DEPTH
from mapping.forces import ForceRow
from mapping.methods.rc.links import Links
from mapping.methods.rc.shears import Beyond, shears_beyond, shears_of
from mapping.methods.rc.spanning import in_lanes
from mapping.methods.rc.strip_loads import StripLoads, is_located
from mapping.methods.rc.strips import Strips

SOME_LINKS = reason(
    "rc_links_not_counted",
    "{broken} with the fewest links that this force may meet. It holds where they stand closest, so give the force its "
    "place, or carry the links further",
    "{broken} при наименьшем поперечном армировании, на которое может прийтись это усилие. На участке с наибольшим "
    "армированием условие выполняется: задайте положение усилия или расширьте этот участок",
)


class PlateShear:
    def __init__(self, loading: StripLoads) -> None:
        self._loading, self._body = loading, loading.body
        self._links = Links(loading.body, loading.strips, loading.thickness)
        self.has_links = bool(self._links)
        self.deducts_load_on_top = self._body.settings.load_on_top and self._body.kind is Kind.SLAB

    def checks(self, rules: Sequence[Rule], rows: Sequence[ForceRow]) -> list[Check]:
        """Along x and y by their `rules`, both together, and the pitch of the links that are needed."""
        basis, cap = self._body.basis, self._body.settings.max_phi_n
        checks, by_row, pitches = [], [], []
        for rule, strips in zip(rules, self._loading.strips, strict=True):
            try:
                shears = self._shears(strips, rows)
            except CannotCheck as error:
                checks.append(rule.not_checked(error.reason))
                continue
            if not shears:
                continue
            capacity, of_concrete = shear.capacities(basis, shears, cap)
            checks.append(self._unless_links_hold(shear.check_shears(rule, basis, shears, cap), rule, strips, rows))
            by_row.append(shear.worst_by_row(shears, shear.utilisations(shears, capacity)))
            for each, limit, alone in zip(shears, capacity, of_concrete, strict=True):
                if each.web.has_stirrups and alone < abs(each.Q) <= limit and not each.beyond:
                    pitches.append(each.web)
        if len(by_row) == 2:
            checks += shear.unless_unchecked(shear.check_both(by_row[0], by_row[1], plate=True), checks)
        if pitches:
            B = basis.concrete.B
            checks.append(worst(detailing.check_stirrup_pitch(w.s_w, w.h_0, True, w.place, B) for w in pitches))
        return checks

    def _unless_links_hold(self, check: Check, rule: Rule, strips: Strips, rows: Sequence[ForceRow]) -> Check:
        if check.status is not Status.FAIL or not self._links:
            return check
        if self._links.missing:
            why, fix = self._links.missing
            return rule.not_checked(why, where=check.where, fix=fix)
        closest = self._shears(strips, rows, favourable=True)
        if shear.check_shears(rule, self._body.basis, closest, self._body.settings.max_phi_n).status is Status.FAIL:
            return check
        return check.with_status(Status.REVIEW, SOME_LINKS(broken=check.reason))

    def _shears(self, strips: Strips, rows: Sequence[ForceRow], favourable: bool = False) -> list[shear.Shear]:
        Q_name, N_name = f"Q{strips.axis}", f"N{strips.axis}"
        beyond, shears = self._beyond(strips, rows), []
        for index, row in enumerate(rows):
            Q, N = (self._loading.force(row.design, name) for name in (Q_name, N_name))
            if Q or row.long.get(Q_name):
                for web in self.webs(strips, row, favourable):
                    whole = shear.Shear(index, row.case, web, Q, N, located=is_located(row))
                    shears += shears_of(replace(whole, beyond=beyond.get(index, ())), row, Q_name, N_name)
        return shears

    def _beyond(self, strips: Strips, rows: Sequence[ForceRow]) -> dict[int, Beyond]:
        """Under a load on top of a slab: the shear further along each line of rows."""
        body, found = self._body, {}
        if self.deducts_load_on_top:
            length = body.length if strips.axis == "x" else body.width
            for lane in in_lanes(rows, strips.axis).values():
                numbers = list(lane)
                for index, beyond in shears_beyond(list(lane.values()), length, self._loading.thickness).items():
                    found[numbers[index]] = beyond
        return found

    def webs(self, strips: Strips, row: ForceRow, favourable: bool = False) -> list[shear.Web]:
        """At an edge, where no bar is developed yet, the least depth of the inner strips is taken."""
        webs = []
        for own in strips.under(row):
            for station in [own] if own.bars else strips.at():
                depths = [face.h_0 for side in (-1, 1) if (face := station.face(1, side))]
                if not depths:
                    raise CannotCheck(NO_DEPTH(place=own.place))
                h, thicker = float(own.outline.size[1]), max(station.outline.size[1] - own.outline.size[1], 0.0)
                web = shear.Web(own.place, 1.0, min(depths) - thicker, h, A_s=float(own.areas.sum()))
                webs.append(self._links.web(web, strips.axis, row, favourable))
        return webs
