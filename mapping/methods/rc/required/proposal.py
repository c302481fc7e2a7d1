"""The steel that a member needs under its forces, and bars that would pass.

1. The areas for strength are found at each place, and the stirrups for shear.
2. Bars are chosen for the greatest areas, or for the minimum steel. Their diameters give the areas for cracks.
3. Bars are chosen for those, and the member is checked with them exactly as if they were stated. While a check that
   steel can mend does not pass, the groups are raised in turn, and the rise that helps most is kept.
4. If no bars pass, the member is checked with more steel than it has room for, as near to the faces as any may lie.
   What still fails then is proven to need more concrete.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from calc.core import CannotCheck, Check, Status
from calc.core.units import mm
from calc.sp63 import detailing, placing, shear
from calc.sp63.materials import Rebar, rebar
from geometry.rebar.ties import ties_of
from ifc_io.model import Kind
from mapping.concrete.body import Body, typed_grade
from mapping.concrete.linear import restraint_of
from mapping.concrete.linear_detailing import millimetres
from mapping.concrete.stated.keys import Bars
from mapping.concrete.stated.placing import Formwork
from mapping.concrete.typed_tables import Layer, PlateBars, Row, Stirrups
from mapping.forces import ForceRow
from mapping.methods.rc.design import MemberDesign
from mapping.methods.rc.plate import restraints_of
from mapping.methods.rc.required.areas import MOST_ON_A_FACE, MainSteel
from mapping.methods.rc.required.choice import ALL_ROUND, STIRRUPS, Chooser, area_of, bar_centre, provided
from mapping.methods.rc.required.demands import Demands, Place
from mapping.methods.rc.required.stirrup_areas import for_shear

USUAL_CLASS, _STRONGEST_CLASS = "A500", "A600"
_INNER_LAYER = 12 * mm  # a plate's bars along y lie this much deeper, unless the job gives the distance
_MOST_TRIALS = 14
_LEAST_RISE, _MOST_RISE = 1.02, 1.5
_MANY_ROWS, _GOVERNING_ROWS = 60, 8
_HEAVIEST_MM = 40

_OF_MAIN_BARS = ("rc.strength", "rc.reserve", "rc.crack", "rc.min_steel", "rc.deflection", "rc.twisting", "rc.in_plane")
_OF_STIRRUPS = ("rc.shear", "rc.stirrup_pitch", "rc.tie_pitch", "rc.compression_bars")
_OF_BOTH = ("rc.torsion", "rc.inclined_moment", "rc.support_anchorage")
_OF_STRENGTH = ("rc.strength", "rc.shear_x", "rc.shear_y", "rc.shear_z", "rc.torsion", "rc.twisting", "rc.in_plane")
_NOT_OF_BARS = ("rc.concrete_class", "rc.slenderness", "rc.forces", "rc.other_forces", "rc.places", "input.")

ByPlace = dict[Place, float]


def needs_steel(check: Check) -> bool:
    """Whether it is a check under forces that more steel may mend."""
    return check.id.startswith((*_OF_MAIN_BARS, *_OF_STIRRUPS, *_OF_BOTH)) and not check.id.endswith("_pitch")


def depends_on_bars(check: Check) -> bool:
    return not check.id.startswith((*_NOT_OF_BARS, "rc.cover"))


@dataclass
class Required:
    """What `Designer` finds. Areas are by group and place, and infinite where no steel will do.

    `centres` are the distances from the faces that the areas take, and `sizes` the diameters that the cracks take.
    `remaining` holds the checks that do not pass with the `bars`, and `hopeless` those that fail with any.
    """

    formwork: Formwork
    demands: Demands
    main_class: str
    tie_class: str
    class_assumed: bool
    centres: dict[str, float] = field(default_factory=dict)
    strength: dict[str, ByPlace] = field(default_factory=dict)
    cracks: dict[str, ByPlace] = field(default_factory=dict)
    sizes: dict[str, float] = field(default_factory=dict)
    shear: dict[str, ByPlace] = field(default_factory=dict)
    bars: Bars | None = None
    placed: Body | None = None
    remaining: list[Check] = field(default_factory=list)
    hopeless: list[Check] = field(default_factory=list)


def greatest(areas: ByPlace) -> float:
    return max(areas.values(), default=0.0)


class Designer:
    """Of one body. The classes are the job's, those of the bars in the body it is `like`, the `named` one, or A500."""

    def __init__(self, body: Body, edition: int, named: str | None, like: Body | None) -> None:
        self._formwork, self._edition = Formwork(replace(body, traces=(), rebars=())), edition
        self._body, self._chooser = self._formwork.body, Chooser(self._formwork)
        own_main, own_ties = _classes_in(like, float(self._formwork.outline.size.max())) if like else (None, None)
        self._given = body.settings.rebar or own_main or named
        self._main = self._given or USUAL_CLASS
        self._ties = body.settings.stirrup_rebar or own_ties or self._main
        centre = bar_centre(body)
        if body.plate:
            centres = {"x": centre, "y": centre if body.settings.bar_centre_mm else centre + _INNER_LAYER}
            self._centres = {axis: min(a, self._formwork.outline.size[1] / 2) for axis, a in centres.items()}
            self._restraints = dict(zip("xy", restraints_of(self._body), strict=True))
        else:
            self._centres, self._restraints = {"": centre}, {"": restraint_of(self._body)}
        self._steel = {}
        for strip, a in self._centres.items():
            self._steel[strip] = MainSteel(self._formwork, self._restraints[strip], rebar(self._main, edition), a)
        self._designs: dict[tuple[str, ...], tuple[Body, MemberDesign]] = {}

    def design(self, rows: Sequence[ForceRow]) -> Required:
        demands = Demands(self._body, self._formwork.outline, rows)
        found = Required(self._formwork, demands, self._main, self._ties, self._given is None)
        governing = self._find_areas(found)
        wanted = self._wanted(found, found.cracks)
        if STIRRUPS in wanted and math.isinf(wanted[STIRRUPS]):  # under a high compression, more main steel may do
            wanted[STIRRUPS] = 0.0
        if all(map(math.isfinite, wanted.values())):
            if self._body.plate and len(rows) > _MANY_ROWS:
                wanted = self._improve(found, wanted, governing)
            self._improve(found, wanted, rows)
        if found.bars is None or found.remaining:
            found.hopeless = self._hopeless(rows)
        return found

    def _groups(self, strip: str) -> tuple[str, str]:
        """Those that the bottom steel and the top steel go to."""
        if strip:
            return f"bottom_{strip}", f"top_{strip}"
        return (ALL_ROUND, ALL_ROUND) if self._steel[strip].is_symmetrical else ("bottom", "top")

    def _find_areas(self, found: Required) -> list[ForceRow]:
        """Fills in the areas. Returns the rows that need the most steel."""
        solved = {}
        for strip, steel in self._steel.items():
            demands = found.demands.in_bending(strip)
            ways, areas = steel.for_strength([each.load for each in demands])
            solved[strip] = demands, ways, areas
            on_faces = list(map(steel.on_faces, ways, areas.tolist()))
            found.strength |= _by_place(self._groups(strip), [each.place for each in demands], on_faces)
            found.centres |= dict.fromkeys(self._groups(strip), self._centres[strip])

        first = self._chooser.choose(self._wanted(found, found.strength), stirrups_work=False)
        self._find_stirrups(found, first)
        governing: dict[int, ForceRow] = {}
        for strip, (demands, ways, areas) in solved.items():
            steel, groups = self._steel[strip], self._groups(strip)
            found.sizes |= {group: _size_in(first, group) for group in groups}
            sizes = [found.sizes[group] for group in groups]
            areas = steel.with_cracks([each.load for each in demands], ways, areas, sizes)
            on_faces = list(map(steel.on_faces, ways, areas.tolist()))
            found.cracks |= _by_place(groups, [each.place for each in demands], on_faces)
            for needs in zip(*on_faces, strict=True):
                for number in sorted(range(len(needs)), key=needs.__getitem__)[-_GOVERNING_ROWS:]:
                    governing[id(demands[number].row)] = demands[number].row
        return list(governing.values())

    def _find_stirrups(self, found: Required, bars: Bars | None) -> None:
        """The main `bars` relieve the concrete of some of the axial force."""
        ties, is_plate = rebar(self._ties, self._edition), self._body.plate
        for name in ("Qx", "Qy") if is_plate else ("Qz", "Qy"):
            strip = name[1] if is_plate else ""
            groups = self._groups(strip) if is_plate else [ALL_ROUND]
            A_s = sum(provided(bars, group) for group in groups) if bars else 0.0
            found.shear[name] = for_shear(self._formwork, found.demands, name, ties, self._centres[strip], A_s)

    def _wanted(self, found: Required, areas: Mapping[str, ByPlace]) -> dict[str, float]:
        """By group: the greatest area, and no less than the minimum. A slab that needs no top steel gets none."""
        body, outline, wanted = self._body, self._formwork.outline, {}
        for strip, restraint in self._restraints.items():
            ratio = detailing.MU_MIN_BENDING
            if body.is_strut and strip in ("", "xy"[body.upward]):
                l_0 = max(restraint.l_0(plane, False) for plane in restraint.planes)
                ratio = detailing.mu_min(l_0, float(outline.size.min()))
            for group in self._groups(strip):
                on_a_face = outline.webs[1] * (outline.size[1] - self._centres[strip])
                least = ratio * float(2 * outline.area if group == ALL_ROUND else on_a_face)
                wanted[group] = max(greatest(areas[group]), least)
        if not body.plate:
            wanted[STIRRUPS] = max(map(greatest, found.shear.values()), default=0.0)
        elif body.kind is not Kind.WALL and not (greatest(areas["top_x"]) or greatest(areas["top_y"])):
            wanted |= {"top_x": 0.0, "top_y": 0.0}
        return wanted

    def _improve(self, found: Required, wanted: dict[str, float], rows: Sequence[ForceRow]) -> dict[str, float]:
        """Leaves the best bars in `found`, and returns the areas that chose them."""
        stirrups_work = bool(wanted.get(STIRRUPS))
        bars = self._chooser.choose(wanted, stirrups_work)
        if bars is None:
            return wanted
        remaining, trials = self._remaining(bars, rows), 1
        while remaining and trials < _MOST_TRIALS:
            start, before = bars, _shortfall(remaining)
            for raised in self._rises(wanted, bars, remaining):
                if (other := self._chooser.choose(raised, stirrups_work)) is None:
                    continue
                left, trials = self._remaining(other, rows), trials + 1
                if _shortfall(left) < _shortfall(remaining):
                    wanted, bars, remaining = raised, other, left
                if _shortfall(remaining) <= before / 2 or trials >= _MOST_TRIALS:
                    break
            if bars is start:
                break
        found.bars, found.remaining = bars, remaining
        found.placed, _ = self._with(bars, self._main, self._ties)
        return wanted

    def _rises(self, wanted: dict[str, float], bars: Bars, remaining: Sequence[Check]) -> Iterator[dict[str, float]]:
        """For each check in turn: each group that bears on it, the most used first; then all of them, and by more."""
        main = [group for group in wanted if group != STIRRUPS]
        main.sort(key=lambda group: -wanted[group] / (provided(bars, group) or math.inf))
        least = min((wanted[group] for group in main if wanted[group]), default=0.0)
        for check in sorted(remaining, key=lambda check: check.severity):
            groups = []
            if check.id.startswith((*_OF_STIRRUPS, *_OF_BOTH)) and STIRRUPS in wanted:
                groups.append(STIRRUPS)
            if check.id.startswith((*_OF_MAIN_BARS, *_OF_BOTH)) or (groups and self._body.is_strut):
                axis = check.id[-2:] if self._body.plate and check.id.endswith(("_x", "_y")) else ""
                groups += [group for group in main if group.endswith(axis)]
            rise = min(max(check.utilisation or _MOST_RISE, _LEAST_RISE), _MOST_RISE)
            moves = [([group], rise) for group in groups]
            if len(groups) > 1:  # a torque needs stirrups and bars together
                moves.insert(0 if check.id.startswith(_OF_BOTH) else len(moves), (groups, rise))
            for raised, factor in [*moves, (groups, 2.0)] if groups else []:
                yield wanted | {group: factor * provided(bars, group) or least for group in raised}

    def _with(self, bars: Bars, main: str, ties: str) -> tuple[Body, MemberDesign]:
        key = (*bars.job_lines(), main, ties)
        if key not in self._designs:
            body = self._formwork.with_bars(bars, typed_grade(main, self._edition), typed_grade(ties, self._edition))
            self._designs[key] = body, MemberDesign(body)
        return self._designs[key]

    def _remaining(self, bars: Bars, rows: Sequence[ForceRow]) -> list[Check]:
        _, design = self._with(bars, self._main, self._ties)
        checks = design.calculate(rows).checks
        unmet = [check for check in checks if check.status.rank < Status.PASS.rank]
        return [check for check in unmet if not check.id.startswith(_NOT_OF_BARS)]

    def _hopeless(self, rows: Sequence[ForceRow]) -> list[Check]:
        """A plate may get links, so its shear is hopeless only beyond the strength of the struts."""
        body, main = self._body, self._given or _STRONGEST_CLASS
        try:
            placed, design = self._with(self._heaviest(), main, body.settings.stirrup_rebar or USUAL_CLASS)
        except CannotCheck:
            return []
        R_b, h = body.basis.concrete.R_b * body.basis.gamma_b3, float(self._formwork.outline.size[1])
        found = []
        for check in design.calculate(rows).checks:
            if check.status is not Status.FAIL or not check.id.startswith(_OF_STRENGTH):
                continue
            demand = check.comparison.value.si if check.comparison else 0.0
            links_may_do = body.plate and "shear_" in check.id and demand <= shear.Q_strut(1.0, R_b, 1.0, h)
            unproven_up_to = self._formwork.unproven_up_to(placed) * self._gain_from_a_slab()
            if not links_may_do and (check.utilisation or math.inf) > unproven_up_to:
                found.append(check)
        return found

    def _gain_from_a_slab(self) -> float:
        """A beam may be drawn only up to the slab that is cast with it. Its strength grows as its depth squared."""
        body, (_, (_, top)) = self._body, self._formwork.outline.bounds
        if body.kind is not Kind.BEAM:
            return 1.0
        slabs = [other for other in body.surroundings.neighbours if other.kind is Kind.SLAB]
        cuts = [cut for slab in slabs if not (cut := slab.solid.section(body.frame, body.length / 2)).is_empty]
        above = max([0.0, *(cut.bounds[3] - top for cut in cuts)])
        return float(1 + above / self._formwork.outline.size[1]) ** 2

    def _heaviest(self) -> Bars:
        """Only its strength has a meaning: the bars may overlap."""
        body, outline = self._body, self._formwork.outline
        nearest = min(millimetres(body.settings.min_cover_mm) or 1.0, placing.TABLE_10_1[detailing.Exposure.DRY])
        a_mm = body.settings.bar_centre_mm or nearest / mm.scale
        area = MOST_ON_A_FACE * outline.area
        if body.plate:
            pitch_mm = 100.0
            size = math.sqrt(4 * area * pitch_mm * mm / math.pi) / mm.scale
            layer = Layer.model_construct(diameter_mm=size, pitch_mm=pitch_mm, a_mm=a_mm)
            return Bars.model_validate(dict.fromkeys(PlateBars.model_fields, layer))
        count = max(math.ceil(area / area_of(_HEAVIEST_MM)), 4)
        size = math.sqrt(4 * area / count / math.pi) / mm.scale
        row = Row.model_construct(count=count, diameter_mm=size, a_mm=a_mm)
        legs = min(max(round(float(outline.size[0]) / 0.1), 2), 20)
        stirrups = Stirrups(diameter_mm=25, pitch_mm=50, legs=legs)
        if outline.is_round:
            return Bars(ring=row.model_copy(update={"count": 2 * count}), stirrups=stirrups)
        return Bars(bottom=row, top=row, stirrups=stirrups)


def _by_place(
    groups: tuple[str, str], places: Sequence[Place], on_faces: Sequence[tuple[float, float]]
) -> dict[str, ByPlace]:
    """The greatest area of each group at each place. Symmetrical steel is one group, of both faces."""
    found: dict[str, ByPlace] = {group: {} for group in groups}
    for place, areas in zip(places, on_faces, strict=True):
        for group, area in zip(groups, areas, strict=True):
            own = sum(areas) if group == ALL_ROUND else area
            found[group][place] = max(found[group].get(place, 0.0), own)
    return found


def _size_in(bars: Bars | None, group: str) -> float:
    """The diameter in a group; the greatest there is, if no bars were chosen."""
    groups = bars.groups() if bars else {}
    own = (groups.get("ring") or groups.get("bottom")) if group == ALL_ROUND else groups.get(group)
    return (own.diameter_mm if own else _HEAVIEST_MM) * mm


def _shortfall(remaining: Sequence[Check]) -> float:
    """Each check that is not met counts by how far it is exceeded."""
    return sum(max(check.utilisation or 10.0, 1.0) - 0.95 for check in remaining)


def _classes_in(body: Body, size: float) -> tuple[str | None, str | None]:
    """The class of the thickest main bar of the body's own, and that of its thickest stirrup."""
    ties = set() if body.plate else set(ties_of(body.traces, size))
    found: dict[bool, list[tuple[float, str]]] = {False: [], True: []}
    for index, (trace, grade) in enumerate(zip(body.traces, body.rebars, strict=True)):
        if trace.is_own and isinstance(grade.material, Rebar):
            found[index in ties].append((trace.diameter, grade.material.name))
    main, across = (max(own)[1] if own else None for own in found.values())
    return main, across
