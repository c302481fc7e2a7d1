"""All checks of a wall, slab or pad footing.

The plate is checked as strips 1 m wide along x and along y, each like a beam under its own N, M and Q. A twisting
moment is shared between the two directions and added to the moments of both faces.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
import shapely

from calc.core import Calculation, CannotCheck, Check, Note, NoteKind, Rule, Sheet, Status, Text, Value, reason, worst
from calc.core.figure import Arrow, Caption, Dimension, Drawing, Figure, Line, Pen, Table
from calc.core.units import kNm_per_m, m, mm, mm2_per_m, one
from calc.member.cracks import CRACKS
from calc.member.requirements import RESERVE
from calc.member.strength import STRENGTH, Strength, Trial
from calc.sp63 import detailing, drawings, shear, twisting
from calc.sp63.design import WEAKEST, WHERE, Load
from calc.sp63.strip_drawing import strip_section
from geometry.rebar.cage import Trace
from geometry.solids.frame import Frame
from geometry.solids.triangles import Region
from geometry.tolerances import ROUNDED_GRID, SAME_PLACE, STRAIGHT_EDGE
from ifc_io.model import Kind
from mapping.concrete import loads as common
from mapping.concrete import min_steel
from mapping.concrete.body import Body
from mapping.concrete.inside import check_inside
from mapping.concrete.long_term import long_forces
from mapping.concrete.plate_map import Spot, utilisation_map
from mapping.concrete.restraint import Restraint, job_lines
from mapping.concrete.spacing import laps
from mapping.concrete.torque import absent_as_zero
from mapping.forces import ForceRow
from mapping.methods.rc import plate_detailing, plate_spacing, plate_steel, spans
from mapping.methods.rc.governing import AllRows, governing
from mapping.methods.rc.in_plane import check_in_plane
from mapping.methods.rc.linear import NO_MAIN_BARS
from mapping.methods.rc.normal import NormalSections, Verdict, load_factors
from mapping.methods.rc.plate_causes import with_cause
from mapping.methods.rc.plate_shear import PlateShear
from mapping.methods.rc.strip_loads import ANYWHERE, StripLoads, is_located
from mapping.methods.rc.strips import Strips

COMPONENTS = ("Nx", "Ny", "Mx", "My", "Mxy", "Qx", "Qy")
_LINK_SIZE = 0.5  # a bar that is smaller in plan may be a shear link
_BARS_DRAWN = 600

ALONG = Text("{title}, 1 m strip along {axis}", "{title}, полоса 1 м вдоль {axis}")
SHEAR = Rule("rc.shear", shear.SHEAR, Text("Shear", "Прочность на поперечную силу"))
ASKEW = reason(
    "rc_bars_askew",
    "Most bars run askew to the member's axes. Turn the axes to the bars and give the forces in those axes",
    "Большая часть стержней идёт под углом к осям элемента. Направьте оси вдоль стержней и задайте усилия в этих осях",
)
ONLY_WITH_TWIST = reason(
    "rc_cracks_with_twist",
    "{broken}, with the twisting moment added. From the bending moment alone, as 8.1.59 has it, it holds",
    "{broken} — с учётом крутящего момента. От одного изгибающего момента, как принято в п. 8.1.59, ширина допустима",
)
IF_IT_WORKS = reason(
    "rc_min_steel_if_working",
    "{broken}. The minimum applies only if this direction carries a force",
    "{broken}. Минимум обязателен, только если арматура этого направления рабочая",
)
NOT_WORKING = Note(
    NoteKind.INFO,
    Text(
        "No force acts in this direction, so its bars are distribution bars and have no minimum.",
        "В этом направлении усилий нет, поэтому арматура распределительная и минимальный процент к ней не относится.",
    ),
)
TWIST = Note(
    NoteKind.ASSUMPTION,
    Text(
        "A twisting moment is added to the strip moments of both faces: k·|Mxy| along x and |Mxy|/k along y.",
        "Крутящий момент добавлен к моментам полос у обеих граней: k·|Mxy| вдоль x и |Mxy|/k вдоль y.",
    ),
)
SIZES = (Text("Size along x", "Размер вдоль x"), Text("Size along y", "Размер вдоль y"))
THICKNESS = Text("Least thickness of a strip", "Наименьшая толщина полосы")
FACES = {"bottom": Text("-z face", "грань -z"), "top": Text("+z face", "грань +z")}
LEAST_STEEL = Text("Least steel along {axis}, {face}", "Наименьшая арматура вдоль {axis}, {face}")
CAPACITY = Text(
    "Least strip capacity along {axis}, {face} in tension",
    "Наименьший предельный момент вдоль {axis}, растянута {face}",
)
STEEL_TABLE = Text("Steel outside the end zones", "Армирование вне концевых зон")
HEADINGS = (Text("Along", "Вдоль"), Text("Face", "Грань"), Text("Least", "Наименьшее"), Text("Greatest", "Наибольшее"))
PLAN = Text(
    "Axes and bars, seen from +z; bars of the +z face are dashed",
    "Оси и стержни, вид со стороны +z; стержни грани +z — штрихом",
)


def along(rule: Rule, axis: str) -> Rule:
    return replace(rule, id=f"{rule.id}_{axis}", title=ALONG(title=rule.title, axis=axis))


def _greatest_twists(rows: Sequence[ForceRow]) -> list[tuple[ForceRow, list[tuple[float, str]]]]:
    """For each place: a row that acts there, and the greatest whole and long-term twisting moments with their cases."""
    found: dict[object, tuple[ForceRow, list[tuple[float, str]]]] = {}
    for row in rows:
        if row.design.get("Mxy"):
            _, own = found.setdefault((row.x, row.y, row.within), (row, [(0.0, ""), (0.0, "")]))
            for number, forces in enumerate((row.design, long_forces(row))):
                own[number] = max(own[number], (abs(forces["Mxy"]), row.case))
    return list(found.values())


def _size_in_plan(trace: Trace) -> float:
    return float(np.ptp(trace.points[:, :2], axis=0).max())


def _notes_on(rows: Sequence[ForceRow]) -> list[Note]:
    notes = absent_as_zero(rows, "Nxy")
    if not all(is_located(row) for row in rows):
        notes.append(WEAKEST)
    if any(row.design.get("Mxy") for row in rows):
        notes.append(TWIST)
    return notes


def _plan(body: Body) -> Region:
    """The outline seen along z, with its openings."""
    x, y, z = body.frame.axes
    frame = Frame(body.frame.origin, np.array([z, x, y]))
    levels = body.solid.breaks(frame)
    middles = (levels[1:] + levels[:-1]) / 2
    chosen = middles[np.argsort(-np.diff(levels))[:4]]
    return shapely.union_all(
        [body.solid.section(frame, float(level)) for level in chosen], grid_size=ROUNDED_GRID
    ).simplify(STRAIGHT_EDGE)


def restraints_of(body: Body) -> list[Restraint]:
    """Of the strips along x and y. A wall stands between floors. Nothing tells how another strip is held."""
    restraints = [Restraint(body, min(body.length, body.width), ("y",), 0.0)] * 2
    if body.kind is Kind.WALL:
        restraints[body.upward] = Restraint(body, (body.length, body.width)[body.upward], ("y",), framed=True)
    return restraints


class Plate:
    """What needs no forces is worked out once, and serves every member of the same design."""

    def __init__(self, body: Body) -> None:
        self.body = body
        own = {index for index, trace in enumerate(body.traces) if trace.is_own}
        self._plan = _plan(body)
        self.strips = (Strips(body, "x", self._plan), Strips(body, "y", self._plan))
        used = [index for each in self.strips for index in each.cage.trace.tolist()]
        others = [body.traces[index] for index in own.difference(used)]
        askew = sum(trace.length for trace in others if _size_in_plan(trace) >= _LINK_SIZE)
        along_axes = sum(float(np.ptp(each.cage.span, axis=1).sum()) for each in self.strips)
        if askew > along_axes:
            raise CannotCheck(ASKEW, job_lines(body, "x_axis = [1.0, 1.0, 0.0]"))
        if not own.intersection(used) and not any(each.steel_range[:, 0].any() for each in self.strips):
            raise CannotCheck(NO_MAIN_BARS)
        self.missing = body.missing(used)
        self.restraints = restraints_of(body)
        self._detailing = [check_inside(body), *plate_spacing.cover(body, self.strips)]
        self._detailing += plate_detailing.spacing(body, self.strips)
        lapped: list[Check] = []
        for strips, size in zip(self.strips, (body.length, body.width), strict=True):
            lapped += laps(body, strips.development, strips.turn, size)
        if lapped and not self.missing:
            self._detailing += [
                worst(c for c in lapped if c.id == name) for name in dict.fromkeys(c.id for c in lapped)
            ]

    def calculate(self, rows: Sequence[ForceRow]) -> Calculation:
        """Strength and cracks of the strips along x and y, shear and twisting, and then the detailing."""
        checks = common.cannot_start(STRENGTH, self.missing, bool(rows))
        may_govern = AllRows(()) if checks else governing(self._loading, rows)
        least_steel = self._min_steel(
            [self._loads(direction, may_govern.for_min_steel(direction)) for direction in (0, 1)]
        )
        too_light = [check.status is Status.FAIL for check in least_steel]
        sections = [self._sections(direction, light) for direction, light in enumerate(too_light)]
        found: list[Verdict] = []
        loads: list[list[tuple[ForceRow, Load]]] = []
        unsolved: Sequence[Spot] = ()
        deflections: list[Value] = []
        if not checks:
            in_bending, in_plane, unsolved = may_govern.for_strength(sections)
            loads = [self._loads(direction, own) for direction, own in enumerate(in_bending)]
            for direction, (strips, own, pairs) in enumerate(zip(self.strips, sections, loads, strict=True)):
                strength = own.strength([load for _, load in pairs])
                check = common.unless_at_an_end(strength, self.body, partial(self._eased, strips, pairs), own.strength)
                check = with_cause(replace(strength, check=check), strips, own.strength)
                found.append(replace(strength, check=check))
                checks += [check, *own.reserve(along(RESERVE, strips.axis), found[-1])]
                checks += self._cracks(direction, may_govern)
            checks += self._shear.checks([along(SHEAR, axis) for axis in "xy"], may_govern.for_shear(self._shear))
            over_spans, deflections = self._over_spans.checks(rows)
            checks += [*over_spans, *self._twisting(may_govern.for_twisting())]
            checks += check_in_plane(self._loading, in_plane, loads, found)
        checks += [
            *common.check_columns(rows, COMPONENTS, ["Nxy"]),
            *self._detailing,
            *map(min_steel.as_doubt, least_steel),
        ]
        up = self.body.upward
        checks += sections[up].as_a_whole((), too_light[up] if self.body.is_strut else all(too_light))
        values = load_factors(found)
        return Calculation(
            tuple(checks),
            (*self._values, *values, *deflections),
            tuple(self._inputs.steps),
            (*self._inputs.all_notes(), *_notes_on(rows)),
            partial(self._figures, found, [[row for row, _ in pairs] for pairs in loads], unsolved),
            kind=self.body.kind.value,
        )

    def _sections(self, direction: int, too_light: bool) -> NormalSections:
        strips, restraint = self.strips[direction], self.restraints[direction]
        sections = NormalSections(along(STRENGTH, strips.axis), restraint, strips.at())
        strut = restraint if self.body.is_strut and direction == self.body.upward else None
        return replace(sections, is_plain=partial(min_steel.is_plain, strut=strut)) if too_light else sections

    def _loads(self, direction: int, rows: Sequence[ForceRow]) -> list[tuple[ForceRow, Load]]:
        return self._loading.along(direction, rows) if rows else []

    def _cracks(self, direction: int, may_govern: AllRows) -> list[Check]:
        """Widths come from the bending moment alone (8.1.59). One that is too great only with the twist is a doubt."""
        strips, rows = self.strips[direction], may_govern.for_cracks(direction, twisted=False)
        rules = along(CRACKS[0], strips.axis), along(CRACKS[1], strips.axis)
        checks = common.cracks(rules, self.body, [self._loading.untwisted(row, strips) for row in rows])
        rows = [row for row in may_govern.for_cracks(direction, twisted=True) if self._force(row, "Mxy")]
        twisted = [load for _, load in self._loads(direction, rows)]
        if not twisted:
            return checks
        by_id = {check.id: check for check in checks}
        for check in common.cracks(rules, self.body, twisted):
            holds_alone = check.id not in by_id or by_id[check.id].status is Status.PASS
            if holds_alone and check.status is not Status.PASS:
                by_id[check.id] = check.with_status(Status.REVIEW, ONLY_WITH_TWIST(broken=check.reason))
        return list(by_id.values())

    @cached_property
    def _loading(self) -> StripLoads:
        return StripLoads(self.body, self.strips, self._thickness)

    def _force(self, row: ForceRow, name: str) -> float:
        return self._loading.force(row.design, name)

    def _eased(self, strips: Strips, loads: Sequence[tuple[ForceRow, Load]]) -> list[Load]:
        """All loads but those that act next to an edge and leave it uncracked."""
        kept = []
        for row, load in loads:
            if not (strips.near_an_edge(row.x, row.y) and common.stays_uncracked(self.body, load)):
                kept.append(load)
        return kept

    @cached_property
    def _shear(self) -> PlateShear:
        return PlateShear(self._loading)

    @cached_property
    def _over_spans(self) -> spans.OverSpans:
        return spans.of_slab(self.strips, self._thickness, self._shear.webs)

    def _twisting(self, rows: Sequence[ForceRow]) -> list[Check]:
        """Against the concrete, and against the bars away from the edges, where strength itself judges them."""
        checks = []
        for row, own in _greatest_twists(rows):
            x, y = row.x, row.y
            along_x, along_y = (each.under(row) for each in self.strips)
            thinnest = min(along_x, key=lambda station: station.outline.area)
            h = float(thinnest.outline.size[1])
            for (twist, case), long_term in zip(own, (False, True), strict=True):
                if self._loading.force({"Mxy": twist}, "Mxy"):
                    where = WHERE(case=case, place=thinnest.place)
                    checks.append(twisting.check_concrete(self.body.basis, twist, h, long_term, where))
                    lightest = [min(each, key=lambda station: station.areas.sum()) for each in (along_x, along_y)]
                    if all(each.bars for each in lightest) and not any(each.near_an_edge(x, y) for each in self.strips):
                        checks.append(twisting.check_bars(twist, lightest[0], lightest[1], where))
        return [worst(checks)] if checks else []

    def _min_steel(self, loads: Sequence[Sequence[tuple[ForceRow, Load]]]) -> list[Check]:
        """A slab may span one way, and a wall's horizontal bars may be nominal, so only the forces make those fail."""
        checks = [plate_steel.in_bending(each, own) for each, own in zip(self.strips, loads, strict=True)]
        wall, up = self.body.kind is Kind.WALL, self.body.upward
        if wall:
            checks[up] = worst([checks[up], plate_steel.in_compression(self.strips[up], self.restraints[up])])
        for direction, check in enumerate(checks):
            is_main = direction == up if wall else checks[1 - direction].status is not Status.PASS
            is_loaded = any(load.N or load.My for _, load in loads[direction])
            if check.status is not Status.FAIL or is_main or is_loaded:
                continue
            has_bars = check.comparison is not None and check.comparison.value.si > 0
            if loads[direction] and has_bars:  # the forces are given, and none acts this way
                checks[direction] = detailing.MIN_STEEL.holds(True, IF_IT_WORKS, Sheet(notes=[NOT_WORKING]))
            else:
                checks[direction] = check.with_status(Status.REVIEW, IF_IT_WORKS(broken=check.reason))
        return [
            replace(check, id=f"{check.id}_{each.axis}", title=ALONG(title=check.title, axis=each.axis))
            for check, each in zip(checks, self.strips, strict=True)
        ]

    @cached_property
    def _thickness(self) -> float:
        return min(float(station.outline.size[1]) for each in self.strips for station in each.at())

    @cached_property
    def _values(self) -> list[Value]:
        values = []
        ultimate = np.full((2, 2), np.nan) if self.missing else self._loading.capacities([ANYWHERE])[ANYWHERE]
        for strips, own in zip(self.strips, ultimate, strict=True):
            axis = strips.axis
            for (name, face), steel, capacity in zip(FACES.items(), strips.steel_range[:, 0], own, strict=True):
                values.append(Value(f"As_{axis}_{name}", float(steel), mm2_per_m, LEAST_STEEL(axis=axis, face=face)))
                values.append(Value(f"M{axis}_ult_{name}", float(capacity), kNm_per_m, CAPACITY(axis=axis, face=face)))
        return values

    @cached_property
    def _inputs(self) -> Sheet:
        body, sheet = self.body, Sheet()
        sheet.put("L_x", body.length, m, SIZES[0], body.origin)
        sheet.put("L_y", body.width, m, SIZES[1], body.origin)
        sheet.put("h", self._thickness, mm, THICKNESS, body.origin)
        body.record_materials(sheet)
        return sheet

    def _figures(
        self, found: Sequence[Strength], rows: Sequence[Sequence[ForceRow]], unsolved: Sequence[Spot]
    ) -> list[Figure]:
        """For each direction, `rows` has the row of each load."""
        shapes = drawings.regions(self._plan, Pen.CONCRETE)
        for strips in self.strips:
            ends = strips.cage.ends[:: len(strips.cage) // _BARS_DRAWN + 1] @ strips.turn
            shapes += [
                Line([(a[0], a[1]), (b[0], b[1])], Pen.GHOST if a[2] > SAME_PLACE else Pen.BAR)
                for a, b in ends.tolist()
            ]
        x0, y0, x1, y1 = self._plan.bounds
        margin = 0.08 * max(x1 - x0, y1 - y0)
        shapes += [Arrow((0, 0), (x1 + margin, 0), "x", Pen.AXIS), Arrow((0, 0), (0, y1 + margin), "y", Pen.AXIS)]
        shapes += [
            Dimension((x1, y0), (x0, y0), margin, m.of(x1 - x0)),
            Dimension((x0, y0), (x0, y1), margin, m.of(y1 - y0)),
        ]
        figures: list[Figure] = [Drawing(PLAN, shapes), self._steel_table()]
        trials: list[Trial] = []
        placed: list[tuple[ForceRow, Trial]] = []
        for strength, own in zip(found, rows, strict=False):
            trials += strength.trials
            placed += [(own[trial.number], trial) for trial in strength.trials]
        if trials:
            figures.insert(1, utilisation_map(self._plan, placed, unsolved))
            figures.append(strip_section(min(trials, key=lambda trial: trial.factor).station))
            figures.append(drawings.cases(sorted(trials, key=lambda trial: trial.factor)))
        return figures

    def _steel_table(self) -> Table:
        rows: list[list[float | Caption]] = []
        for strips in self.strips:
            for face, (least, greatest) in zip(FACES.values(), strips.steel_range.tolist(), strict=True):
                rows.append([strips.axis, face, least, greatest])
        return Table(STEEL_TABLE, list(zip(HEADINGS, (one, one, mm2_per_m, mm2_per_m), strict=True)), rows)
