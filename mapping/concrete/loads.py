"""From rows of forces to the checks that every concrete member shares: strength, cracks and minimum steel."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from calc.core import Check, Clause, Origin, Rule, Sheet, Status, Text, reason, worst
from calc.core.units import m, mm
from calc.member.cracks import GREATEST_LOAD_FACTOR, CrackLimits, check_cracks, needs_characteristic
from calc.member.slenderness import plane_of
from calc.member.strength import Strength, check_strength
from calc.sp63 import detailing
from calc.sp63.defaults import cautiously
from calc.sp63.design import Load, Station
from calc.sp63.materials import SP63
from mapping.concrete.body import Body
from mapping.forces import ForceRow

NEGLIGIBLE = 1e3  # Pa: a force that stresses the gross section less than this is an analysis program's rounding
CAUTIOUS_FACTOR, FAVOURABLE_FACTOR = 2.0, 0.5

ALL_FORCES = Rule("rc.forces", Clause(SP63, "8.1"), Text("Every force is given", "Заданы все усилия"))
MATERIALS = Rule("rc.materials", Clause(SP63, "6"), Text("Every class is known", "Известны классы всех материалов"))
UNCOVERED = Rule("rc.other_forces", Clause(SP63, "8.1"), Text("Every force is covered", "Все усилия охвачены расчётом"))
NO_FORCES = reason(
    "rc_no_forces",
    "No forces are given. Fill in the table that `ifcverdict init` writes and pass it with --forces",
    "Усилия не заданы. Заполните таблицу, которую создаёт `ifcverdict init`, и укажите её в --forces",
)
ABSENT = reason(
    "rc_forces_absent",
    "The forces give no {names}, and an absent value is not a zero. Add the columns, with 0 where none acts",
    "В усилиях нет {names}, а отсутствующее значение не равно нулю. Добавьте столбцы, указав 0, если усилия нет",
)
NOT_COVERED = reason(
    "rc_force_not_covered",
    "The forces include {names} (case {case}), which this method does not check",
    "Задано усилие {names} (загружение {case}), которое этот расчёт не проверяет",
)
AT_AN_END = reason(
    "rc_small_force_at_end",
    "A small force acts next to an end, where the bars are embedded less than the least anchorage length (unconfirmed) "
    "and count for nothing. At a free end or a simple support that may be sound; at a fixed one, anchor the bars",
    "Небольшое усилие действует у самого края, где заделка стержней меньше минимальной (не сверено) и они не учтены. "
    "На свободном конце или шарнирной опоре это может быть допустимо; в защемлении стержни нужно заанкерить",
)
ASSUMED_LENGTH = Text("the default effective length of {length}", "расчётная длина по умолчанию {length}")
ASSUMED_DETERMINATE = Text("a statically determinate structure", "статически определимая система")
ASSUMED_BOTH = Text("{first} and {second}", "{first} и {second}")
ASSUMED_DESIGN_FORCES = Text("the design forces in place of characteristic ones", "расчётные усилия вместо нормативных")
FIX_LENGTH, FIX_DETERMINATE = "effective_length_factor = 1.0", "determinate = false"


def cannot_start(rule: Rule, missing: Sequence[tuple[Text, str]], has_forces: bool) -> list[Check]:
    """Everything that strength still needs, so that one run names it all. The first cause stands for `rule`."""
    causes = [*missing, *([] if has_forces else [(NO_FORCES, "")])]
    others = [replace(MATERIALS, id=f"{MATERIALS.id}_{n}") for n in range(2, len(missing) + 1)]
    rules = [rule, *others, ALL_FORCES]
    return [each.not_checked(why, fix=fix) for each, (why, fix) in zip(rules, causes, strict=False)]


def check_columns(rows: Sequence[ForceRow], known: Sequence[str]) -> list[Check]:
    """A component that a row lacks, or one that is given and that no check takes."""
    checks = []
    if absent := tuple(name for name in known if any(name not in row.design for row in rows)):
        checks.append(ALL_FORCES.not_checked(ABSENT(names=absent)))
    for row in rows:
        if other := tuple(name for name, value in row.design.items() if value and name not in known):
            return [*checks, UNCOVERED.not_checked(NOT_COVERED(names=other, case=row.case))]
    return checks


def significant(value: float, per_stress: float) -> float:
    """`per_stress` is the area or section modulus that the force acts on."""
    return 0.0 if abs(value) < NEGLIGIBLE * per_stress else value


@dataclass(frozen=True, slots=True)
class Restraint:
    """How a member is held. `shortest` is the most favourable effective length factor that could apply."""

    body: Body
    length: float
    planes: tuple[str, ...]
    shortest: float = FAVOURABLE_FACTOR

    def given(self, plane: str) -> float | None:
        settings = self.body.settings
        own = getattr(settings, f"effective_length_{plane}_m") if len(self.planes) > 1 else None
        factor = settings.effective_length_factor
        return own or settings.effective_length_m or (factor * self.length if factor else None)

    def l_0(self, plane: str, favourable: bool) -> float:
        return self.given(plane) or self.length * (self.shortest if favourable else CAUTIOUS_FACTOR)

    @property
    def length_unknown(self) -> bool:
        return any(self.given(plane) is None for plane in self.planes)

    def decide(self, run: Callable[[bool], Check], determinacy: bool = True) -> Check:
        """Runs a check on the cautious defaults and, if it does not hold, on the favourable ones."""
        length = ASSUMED_LENGTH(length=m.of(CAUTIOUS_FACTOR * self.length))
        unknown = [(length, FIX_LENGTH)] if self.length_unknown else []
        unknown += [(ASSUMED_DETERMINATE, FIX_DETERMINATE)] * (determinacy and self.body.settings.determinate is None)
        if not unknown:
            return run(False)
        assumed = unknown[0][0] if len(unknown) == 1 else ASSUMED_BOTH(first=unknown[0][0], second=unknown[1][0])
        return cautiously(run(False), lambda: run(True), assumed, job_lines(self.body, *(fix for _, fix in unknown)))


def job_lines(body: Body, *lines: str) -> str:
    if body.origin is Origin.JOB:
        return "\n".join(lines)
    return "\n".join(["[[member]]", f'select = "Ifc{body.kind.capitalize()}"', *lines])


def strength(rule: Rule, restraint: Restraint, loads: Sequence[Load], stations: Sequence[Station]) -> Strength:
    """`stations` give the member's stiffness. The trials are those of the assumption that the check shows."""
    body = restraint.body
    if all(load.N >= 0 for load in loads):
        return check_strength(rule, body.basis, loads, ())
    found: dict[bool, Strength] = {}

    def run(favourable: bool) -> Check:
        determinate = not favourable if body.settings.determinate is None else body.settings.determinate
        planes = [
            plane_of(name, stations, restraint.length, restraint.l_0(name, favourable), origin, determinate)
            for name in restraint.planes
            for origin in [Origin.JOB if restraint.given(name) else Origin.DEFAULT]
        ]
        planes = [replace(plane, strip=loads[0].strip) for plane in planes] if loads[0].strip else planes
        found[favourable] = check_strength(rule, body.basis, loads, planes)
        return found[favourable].check

    check = restraint.decide(run)
    shown = found[True] if check.status is Status.FAIL and True in found else found[False]
    return Strength(check, () if check.status is Status.NOT_CHECKED else shown.trials)


def stays_uncracked(body: Body, load: Load) -> bool:
    """Whether the load stresses the concrete alone by no more than its design strength in tension."""
    for outline in {station.outline for station in load.stations}:
        slope = np.linalg.solve(outline.second_moments, (-load.Mz, -load.My))
        bending = ((outline.edges[:, 0] - outline.centroid) @ slope).max()
        if abs(load.N) / outline.area + bending > body.basis.concrete.R_bt:
            return False
    return True


def unless_at_an_end(
    found: Strength, rule: Rule, restraint: Restraint, eased: Callable[[], list[Load]], stations: Sequence[Station]
) -> Check:
    """A failure that only the unconfirmed least anchorage length at an end or an edge causes is a doubt."""
    if found.check.status is not Status.FAIL or not found.trials[0].load.located:
        return found.check
    loads = eased()
    rest = strength(rule, restraint, loads, stations).check if loads else None
    if rest and rest.status is Status.FAIL:
        return found.check if rest.where == found.check.where else rest
    return found.check.with_status(Status.REVIEW, AT_AN_END, job_lines(restraint.body, "anchored_ends = true"))


def load_factor(found: Sequence[Strength]) -> float | None:
    """The least over the cases; None unless all of them were solved."""
    factors = [each.trials[0].least_factor for each in found if each.trials]
    return min(factors) if factors and len(factors) == len(found) else None


def cracks(rules: tuple[Rule, Rule], body: Body, loads: Sequence[Load]) -> list[Check]:
    settings = body.settings
    limits = CrackLimits(
        settings.crack_limit_short_mm * mm, settings.crack_limit_long_mm * mm, settings.plain_bar_phi_2
    )
    cautious = check_cracks(rules, body.basis, loads, limits)
    if not needs_characteristic(loads) or all(check.status is Status.PASS for check in cautious):
        return cautious
    favourable = check_cracks(rules, body.basis, loads, limits, GREATEST_LOAD_FACTOR)
    return [
        cautiously(check, partial(favourable.__getitem__, i), ASSUMED_DESIGN_FORCES) for i, check in enumerate(cautious)
    ]


def face_ratio(station: Station, axis: int, side: int) -> tuple[float, Sheet]:
    """The steel towards one face over b*h0."""
    sheet, outline, face = Sheet(), station.outline, station.face(axis, side)
    b = outline.webs[axis] or outline.area / outline.size[axis]
    return sheet.apply(detailing.mu_s, face.area if face else 0.0, b, face.h_0 if face else outline.size[axis]), sheet


def min_steel_in_bending(stations: Sequence[Station], loads: Sequence[Load], axes: Sequence[int] = (1,)) -> Check:
    """The better of the two faces everywhere, and each face that a load puts in tension."""
    found = [
        (max((face_ratio(each, 1, side) for side in (-1, 1)), key=lambda pair: pair[0]), each) for each in stations
    ]
    tension = {
        (station, axis, -1 if moment > 0 else 1): None
        for load in loads
        for axis, moment in ((1, load.My), (0, load.Mz))
        for station in load.stations
        if axis in axes and abs(moment) > max(-load.N, 0) * station.outline.size[axis] / 6
    }
    found += [(face_ratio(*key), key[0]) for key in tension if key[0].areas.any()]
    (ratio, sheet), station = min(found, key=lambda item: item[0][0])
    return detailing.check_min_steel(sheet, ratio, None, station.place)


def min_steel_in_compression(restraint: Restraint, stations: Sequence[Station]) -> Check:
    """Each face in each plane, or the whole section where the bars stand round the perimeter or in one layer."""
    found = []
    for station in stations:
        outline = station.outline
        for plane in restraint.planes:
            axis = 1 if plane == "y" else 0
            faces = [station.face(axis, side) for side in (-1, 1)]
            total = sum(bar.area for bar in station.bars)
            if outline.is_round or None in faces or abs(sum(face.area for face in faces if face) - total) > 1e-9:
                sheet = Sheet()
                ratios = [(sheet.apply(detailing.mu_s_perimeter, total, outline.area), sheet)]
            else:
                ratios = [face_ratio(station, axis, side) for side in (-1, 1)]
            found += [(ratio, sheet, plane, float(outline.size[axis]), station.place) for ratio, sheet in ratios]

    def run(favourable: bool) -> Check:
        return worst(
            detailing.check_min_steel(sheet.copy(), ratio, (restraint.l_0(plane, favourable), h), place)
            for ratio, sheet, plane, h, place in found
        )

    return restraint.decide(run, determinacy=False)
