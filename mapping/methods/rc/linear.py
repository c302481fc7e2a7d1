"""All checks of a beam, column or pile."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from calc.core import Calculation, CannotCheck, Check, Sheet, Status, Text, Value, reason
from calc.core.figure import Figure
from calc.core.units import kN, kNm, m, mm, mm2
from calc.member.cracks import CRACKS
from calc.member.requirements import RESERVE
from calc.member.sections import BENDING, SINGLE_FORCES, Reinforced, Units, named_capacities
from calc.member.strength import STRENGTH, Trial
from calc.sp63 import drawings, shear
from calc.sp63.design import Basis, Load, Station
from geometry.solids.frame import Array
from mapping.concrete import linear_detailing as measure
from mapping.concrete import loads as common
from mapping.concrete import material_diagram, min_steel, spacing
from mapping.concrete.beam_scheme import scheme_of
from mapping.concrete.body import Body
from mapping.concrete.causes import with_cause
from mapping.concrete.compression_bars import compression_bars
from mapping.concrete.elevation import elevation
from mapping.concrete.inside import check_inside
from mapping.concrete.layout import AT_THE_END, Layout, place_at
from mapping.concrete.linear import COMPONENTS, LENGTH, MAIN_BARS, in_its_storey, load_of, notes_on, restraint_of
from mapping.concrete.tie_bends import check_bends
from mapping.concrete.torque import absent_as_zero
from mapping.concrete.weak_places import WeakPlaces, stirrup_changes
from mapping.concrete.webs import RULES, Webs
from mapping.forces import ForceRow
from mapping.methods.rc import spans
from mapping.methods.rc.flanges import Flanges
from mapping.methods.rc.normal import NormalSections, Verdict, load_factors
from mapping.methods.rc.shears import shears_beyond, shears_of
from mapping.methods.rc.torsion import Torsion

NO_MAIN_BARS = reason(
    "rc_no_main_bars",
    "No main bars are drawn or stated for this member. State them in the job, or say there that it is plain concrete",
    "Продольная арматура элемента не смоделирована и не задана. Опишите её в задании или укажите, что элемент бетонный",
)
WIDTH = Text("Width along y, at mid-length", "Ширина по оси y в середине длины")
DEPTH = Text("Depth along z, at mid-length", "Высота по оси z в середине длины")
AREA = Text("Concrete area", "Площадь сечения")
STIRRUPS = Text("Stirrups", "Поперечная арматура")
STEEL = Text("Main steel at mid-length", "Площадь продольной арматуры в середине длины")
WEAKEST_SAGGING = Text("Sagging capacity of the weakest section", "Предельный положительный момент слабейшего сечения")
SHEAR_CAPACITY = Text("Least shear capacity {name} at N = 0", "Наименьшая предельная поперечная сила {name} при N = 0")
CAPACITIES = {  # at mid-length and short-term
    "My_ult": (kNm, Text("Sagging capacity at mid-length", "Предельный положительный момент в середине")),
    "My_ult_hogging": (kNm, Text("Hogging capacity there", "Предельный отрицательный момент там же")),
    "Mz_ult": (kNm, Text("Capacity about z there", "Предельный момент относительно z там же")),
    "N_ult_compression": (kN, Text("Squash load there, no slenderness", "Предельное сжатие без учёта гибкости")),
    "N_ult_tension": (kN, Text("Tension capacity there", "Предельное растяжение там же")),
}


class LinearMember:
    """What needs no forces is worked out once, and serves every member of the same design."""

    def __init__(self, body: Body) -> None:
        self.body = body
        layout = self.layout = Layout(body)
        if not len(layout.cage) or not (self._has_own_bars or layout.middle.station.bars):
            raise CannotCheck(NO_MAIN_BARS)
        self.stations = tuple(place.station for place in layout.inner)
        self._named: dict[float, Station] = {}  # by the x of a row, and named after it
        self.webs = (Webs(layout, 0), Webs(layout, 1))
        self.missing = body.missing(layout.cage.trace.tolist())
        self.restraint = restraint_of(body)
        self._detailing = [check_inside(body), *spacing.covers(layout), *spacing.gaps(layout), *measure.pitches(layout)]
        self._detailing += measure.ties(layout, self.webs) if body.is_strut else measure.counts(layout)
        self._detailing += check_bends(layout)
        self._torsion = Torsion(layout, self.webs[1])
        self._flanges = Flanges(body)
        if not self.missing:
            self._detailing += spacing.laps(body, layout.development, np.eye(3), body.length)

    @property
    def _has_own_bars(self) -> bool:
        """Bars that only reach in from a neighbour do not make a member reinforced."""
        return any(self.body.traces[index].is_own for index in self.layout.cage.trace)

    @cached_property
    def weak_places(self) -> WeakPlaces:
        layout = self.layout
        stirrups = [x for webs in self.webs for x in stirrup_changes(webs, webs.depth(layout.middle))]
        return WeakPlaces(lambda x: layout.at(x).station, [place.x for place in layout.places], layout.zone, stirrups)

    def calculate(self, rows: Sequence[ForceRow]) -> Calculation:
        """Strength, shear and cracks under these rows, if the materials are known, and then the detailing."""
        checks = common.cannot_start(STRENGTH, self.missing, bool(rows))
        loads = [] if checks else [self._load(row) for row in rows]
        least_steel = self._min_steel(loads)
        sections = self._sections(too_light=least_steel.status is Status.FAIL)
        found: Verdict | None = None
        need_stirrups: list[shear.Web] = []
        deflections: list[Value] = []
        if loads:
            found, checks = self._strength(sections, rows, loads)
            in_shear, need_stirrups, shears = self._shear(rows, loads)
            in_shear += self._torsion.checks(rows, found, shears)
            checks += [*in_shear, *common.cracks(CRACKS, self.body, loads)]
            over_spans, deflections = self._over_spans.checks(rows)
            checks += over_spans
        checks += [*common.check_columns(rows, COMPONENTS, ["T"]), *self._detailing, min_steel.as_doubt(least_steel)]
        checks += sections.as_a_whole(loads, too_light=least_steel.status is Status.FAIL)
        if not self.body.is_strut:
            checks += measure.stirrups(self.layout, self.webs[1], need_stirrups)
        values = load_factors([found] if found else [])
        return Calculation(
            tuple(checks),
            (*self._values, *values, *deflections),
            tuple(self._inputs.steps),
            (*self._inputs.all_notes(), *notes_on(rows), *absent_as_zero(rows, "T")),
            partial(self._figures, found.trials if found else (), rows),
            kind=self.body.kind.value,
        )

    @cached_property
    def _over_spans(self) -> spans.OverSpans:
        return spans.of_beam(self.layout, self.webs[1], self._flanges)

    def _sections(self, too_light: bool) -> NormalSections:
        sections = NormalSections(STRENGTH, self.restraint, self.stations)
        strut = self.restraint if self.body.is_strut else None
        return replace(sections, is_plain=partial(min_steel.is_plain, strut=strut)) if too_light else sections

    def _strength(
        self, sections: NormalSections, rows: Sequence[ForceRow], loads: Sequence[Load]
    ) -> tuple[Verdict, list[Check]]:
        """The strength of normal sections, and the rules that follow from it."""

        def with_effective_flanges(some: Sequence[Load]) -> Verdict:
            return sections.strength([self._flanges.load(load) for load in some])

        eased = partial(self._eased, rows, loads)
        found = with_effective_flanges(loads)
        check = common.unless_at_an_end(found, self.body, eased, with_effective_flanges)
        check = self._flanges.unless_whole_holds(check, loads, lambda: sections.strength(loads).check)
        check = with_cause(replace(found, check=check), self.layout, with_effective_flanges)
        found = replace(found, check=check)
        checks = [check, *sections.reserve(RESERVE, found)]
        if not self.body.is_strut:
            effective, places = [self._flanges.load(load) for load in loads], [row.x for row in rows]
            checks += compression_bars(sections.strength, found, effective, places, self.webs[1].spacing)
        return found, checks

    def _load(self, row: ForceRow) -> Load:
        stations = self.stations
        if row.stretch:
            stations = tuple(dict.fromkeys(place.station for place in self.layout.between(*row.stretch)))
        if row.x is not None:
            if row.x not in self._named:
                station = self.layout.at(row.x).station
                self._named[row.x] = Station(place_at(row.x), station.outline, station.bars)
            stations = (self._named[row.x],)
        middle = self.layout.middle.station.outline
        return in_its_storey(load_of(row, stations, middle.area, middle.size), row, self.body)

    def _eased(self, rows: Sequence[ForceRow], loads: Sequence[Load]) -> list[Load]:
        """The loads with no least anchorage length at the member's ends, less those that leave an end uncracked."""
        eased, reach = [], self.layout.development.least.max() + AT_THE_END
        for row, load in zip(rows, loads, strict=True):
            if row.x is None or reach < row.x < self.body.length - reach:
                eased.append(load)
            elif not common.stays_uncracked(self.body, load):
                eased.append(replace(load, stations=(self.layout.without_least_length(row.x),)))
        return eased

    def _shear(
        self, rows: Sequence[ForceRow], loads: Sequence[Load]
    ) -> tuple[list[Check], list[shear.Web], list[list[shear.Shear]]]:
        """The checks in each direction and in both, the webs where Qz relies on stirrups, and the Qy and the Qz."""
        basis, max_phi_n = self.body.basis, self.body.settings.max_phi_n
        checks, by_row, need_stirrups = [], [], []
        by_axis: list[list[shear.Shear]] = [[], []]
        for webs, name, rule in zip(self.webs, ("Qy", "Qz"), RULES, strict=True):
            try:
                shears = by_axis[webs.axis] = self._shears(webs, name, rows, loads)
            except CannotCheck as error:
                checks.append(rule.not_checked(error.reason))
                continue
            if not shears:
                continue
            capacity, of_concrete = shear.capacities(basis, shears, max_phi_n)
            usage = shear.utilisations(shears, capacity)
            checks.append(webs.unless_ungraded(shear.check_shears(rule, basis, shears, max_phi_n)))
            by_row.append(shear.worst_by_row(shears, usage))
            if name == "Qz":
                need_stirrups = [each.web for each, own in zip(shears, of_concrete, strict=True) if abs(each.Q) > own]
        if len(by_row) == 2:
            checks += shear.unless_unchecked(shear.check_both(by_row[0], by_row[1], plate=False), checks)
        return checks, need_stirrups, by_axis

    def _shears(self, webs: Webs, name: str, rows: Sequence[ForceRow], loads: Sequence[Load]) -> list[shear.Shear]:
        """The force `name` of each row on the webs that it meets. Raises `CannotCheck`."""
        shears, area = [], self.stations[0].outline.area
        beyond: dict[int, tuple[tuple[float, float], ...]] = {}
        if name == "Qz" and self.body.settings.load_on_top:
            beyond = shears_beyond(rows, self.body.length, float(self.layout.middle.station.outline.size[1]))
        for index, (row, load) in enumerate(zip(rows, loads, strict=True)):
            Q = common.significant(row.design.get(name, 0.0), area)
            if Q or common.significant(row.long.get(name, 0.0), area):
                moment = load.My if webs.axis else load.Mz
                # With no x, the moment and the shear need not act at one section.
                side = 0 if row.x is None else -int(np.sign(moment))
                for web in webs.at(row.x, side, row.stretch):
                    whole = shear.Shear(index, row.case, web, Q, load.N, located=load.located)
                    shears += shears_of(replace(whole, beyond=beyond.get(index, ())), row, name, "N")
        return shears

    def _min_steel(self, loads: Sequence[Load]) -> Check:
        if self.body.is_strut:
            return self._min_steel_as_strut
        return min_steel.in_bending(self.stations, loads)

    @cached_property
    def _min_steel_as_strut(self) -> Check:
        return min_steel.in_compression(self.restraint, self.stations)

    def _capacities(self, stations: Sequence[Station]) -> list[Array]:
        """Sagging and hogging at each station, then `SINGLE_FORCES` at mid-length; NaN if unsolved."""
        wanted = [*((station, BENDING) for station in stations), (self.layout.middle.station, SINGLE_FORCES)]
        if self.missing:
            return [np.full(len(units), np.nan) for _, units in wanted]
        solver = Reinforced(self.body.basis)
        found = solver.capacities(wanted)
        for (station, units), own in zip(wanted, found, strict=True):
            at = self.body.length / 2 if units is SINGLE_FORCES else None
            for number, (_, My, _) in enumerate(units):
                if My and (effective := self._flanges.station(station, My > 0, at)) is not station:
                    own[number] = solver.capacities([(effective, (units[number],))])[0][0]
        return found

    @cached_property
    def _values(self) -> list[Value]:
        *along, middle = self._capacities(self.stations)
        ultimate = named_capacities(middle)
        values = [Value(name, ultimate[name], unit, title) for name, (unit, title) in CAPACITIES.items()]
        weakest_sagging, _ = np.min(along, axis=0).tolist()
        values.append(Value("My_ult_weakest", weakest_sagging, kNm, WEAKEST_SAGGING))
        for name, webs in zip(("Qy", "Qz"), self.webs, strict=True):
            values.append(Value(f"{name}_ult", self._shear_capacity(webs), kN, SHEAR_CAPACITY(name=name)))
        return [*values, Value("As", sum(bar.area for bar in self.layout.middle.station.bars), mm2, STEEL)]

    def _shear_capacity(self, webs: Webs) -> float | None:
        """The least in one direction, at N = 0; None if a material or the effective depth is not known."""
        if webs.missing or not self.body.concrete.material:
            return None
        try:
            shears = [shear.Shear(webs.axis, "", web, 0.0) for web in webs.at(None)]
        except CannotCheck:
            return None
        return float(shear.capacities(self.body.basis, shears)[0].min()) if shears else None

    @cached_property
    def _inputs(self) -> Sheet:
        body, station, sheet = self.body, self.layout.middle.station, Sheet()
        sheet.put("L", body.length, m, LENGTH, body.origin)
        sheet.put("b", station.outline.size[0], mm, WIDTH, body.origin)
        sheet.put("h", station.outline.size[1], mm, DEPTH, body.origin)
        sheet.put("A", station.outline.area, mm2, AREA, body.origin)
        sheet.state(MAIN_BARS, measure.describe([bar.diameter for bar in station.bars]), body.bars_origin)
        if pitches := self.webs[1].spacing:
            diameter = round(1000 * min(body.traces[index].diameter for index in self.webs[1].legs.trace), 1)
            found = measure.STIRRUPS_FOUND(diameter=diameter, pitch=mm.of(round(pitches.usual, 3)))
            sheet.state(STIRRUPS, found, body.bars_origin)
        body.record_materials(sheet)
        return sheet

    def _figures(self, trials: Sequence[Trial], rows: Sequence[ForceRow]) -> list[Figure]:
        governing = trials[0] if trials else None
        figures: list[Figure] = [
            drawings.section(governing.station if governing else self.layout.middle.station, governing)
        ]
        figures += scheme_of(self.body, rows, governing.load.case if governing else None)
        if not self.missing:
            figures.append(self._along(trials, rows))
        if governing:
            figures += drawings.interaction(self.body.basis, trials)
            figures.append(drawings.cases(trials))
        return figures

    def _along(self, trials: Sequence[Trial], rows: Sequence[ForceRow]) -> Figure:
        """Capacity and demand along the member, under its bars."""
        body, layout = self.body, self.layout
        above = material_diagram.Above(*elevation(layout))
        if material_diagram.is_axial(body, trials):
            sections = [(place.x, place.station) for place in layout.places]
            return material_diagram.under_axial_force(
                body, above, sections, Reinforced(body.basis), trials, layout.zone
            )
        stations = list(dict.fromkeys(place.station for place in layout.places))
        moments = dict(zip(stations, self._capacities(stations), strict=False))
        capacity = []
        for place in layout.places:
            sagging, hogging = moments[place.station].tolist()
            capacity.append(material_diagram.Ordinate(place.x, sagging, -hogging))
        return material_diagram.in_bending(body, above, capacity, rows, trials, layout.zone)


def solve_capacities(members: Sequence[LinearMember]) -> None:
    """Those that every member reports and draws. The solver keeps them, and is far quicker on many of one outline."""
    wanted: dict[Basis, list[tuple[Station, Units]]] = {}
    for member in members:
        if not member.missing:
            layout = member.layout
            drawn = member.stations if member.body.is_strut else dict.fromkeys(place.station for place in layout.places)
            own = wanted.setdefault(member.body.basis, [])
            own += [(layout.middle.station, SINGLE_FORCES), *((station, BENDING) for station in drawn)]
    for basis, own in wanted.items():
        Reinforced(basis).capacities(own)
