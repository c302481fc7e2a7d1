"""The whole check of one section: the river, both positions and the rules."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from calc.core import Calculation, CannotCheck, Check, Note, Origin, Rule, Sheet, Status, Text, Value, reason
from calc.core.figure import Figure
from calc.core.units import deg, m, m2, one
from calc.settling_wall import advice, river, rules
from calc.settling_wall import formulas as f
from calc.settling_wall.data import Layout, Section, Site
from calc.settling_wall.design import WATER_ABOVE_GROUND, Design, design_values, unit_weight
from calc.settling_wall.document import clause
from calc.settling_wall.forces import AREA
from calc.settling_wall.position import BODIES, position_of, shape_of
from calc.settling_wall.stability import MODES, STAGES, Stability, checks_of, rule_of, stability_of
from geometry.settling_wall.section import BlockShape

SCHEME = Rule(
    "settling_wall.scheme",
    clause("3.8"),
    Text("The block lies on the facing wall", "Массив лежит на одевающей стене"),
    detailing=True,
)
NO_SECTION = reason(
    "settling_wall_no_section", "The job does not give the section of the wall", "В задании нет сечения стены"
)
SECTION_FIX = (
    "section = { height_m = 9, face_angle_deg = 60, wall_thickness_m = 1.0, block_thickness_m = 1.3, "
    "tip_thickness_m = 0.6, nose_length_m = 2.3, block_width_m = 2 }"
)
LEAN = Text("Lean of the block's back", "Наклон тыловой грани массива к вертикали")
OVERTURNING = Text("Ratio against overturning, {stage}", "Коэффициент устойчивости на опрокидывание, {stage}")
SLIDING = Text("Ratio against sliding, {stage}", "Коэффициент устойчивости на скольжение, {stage}")
LEVEL_SLIDING = Text(
    "Ratio against sliding on a level plane, for information, {stage}",
    "Коэффициент устойчивости на скольжение по горизонтальной плоскости (справочно), {stage}",
)
NEEDED_HEIGHT = Text("Height of a counterweight that would be enough alone", "Достаточная высота противовеса")
NEEDED_ANGLE = Text("Face angle that would be enough alone", "Достаточный угол наклона грани")


@dataclass
class _Findings:
    """What has been found so far. A part that cannot be checked leaves the others standing."""

    inputs: Sheet = field(default_factory=Sheet)
    checks: list[Check] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    shape: BlockShape | None = None
    settlement: river.Settlement | None = None
    design: Design | None = None
    remedy: advice.Remedy | None = None
    stabilities: dict[tuple[str, bool], Stability] = field(default_factory=dict)

    def attempt(self, affected: Iterable[Rule], part: Callable[[], Iterable[Check]]) -> None:
        try:
            self.checks.extend(list(part()))
        except CannotCheck as why:
            self.checks.extend(rule.not_checked(why.reason, fix=why.fix) for rule in affected)


def check_settling_wall(section: Section | None, site: Site, layout: Layout | None = None) -> Calculation:
    """Checks one metre of wall. With no section, only scour and riprap are computed."""
    found, layout = _Findings(), layout or Layout()
    found.attempt([SCHEME], lambda: _measure(found, section))
    toe = found.shape.heel[1] - section.wall.outline.bounds[1] if section and found.shape else 0.0
    scour = Sheet()
    found.attempt([river.SETTLEMENT], lambda: _settle(found, scour, site, toe))
    if section and (shape := found.shape):
        _stability(found, section, shape, site, layout, scour)
        top = shape.top[0][1] - section.wall.outline.bounds[1]
        found.attempt([river.FREEBOARD], lambda: [river.check_freeboard(site, toe, top, section.origin)])
        found.attempt([river.ICE_DRY], lambda: _ice(found, section, shape, site, layout))
        found.checks += rules.shape_rules(section, shape, site, layout)
        if found.settlement:
            found.checks.append(rules.block_length(section, shape, site, found.settlement.depth))
            found.notes += rules.counterweight_remark(section, found.settlement)
    if riprap := site.riprap:
        found.attempt([river.STONE], lambda: river.check_riprap(riprap, site))
    _doubt_the_water(found)
    stated, open_advice = rules.stated_rules(site, layout)
    notes = (*found.inputs.all_notes(), *found.notes, *open_advice)
    return Calculation(
        (*found.checks, *stated), _values(found), tuple(found.inputs.steps), notes, lambda: _figures(found)
    )


def _measure(found: _Findings, section: Section | None) -> Iterable[Check]:
    if section is None:
        raise CannotCheck(NO_SECTION, SECTION_FIX)
    found.shape = shape = shape_of(section)
    found.inputs.put("eps", shape.lean, deg, LEAN, section.origin)
    found.inputs.put("alpha_m", shape.face_angle, deg, river.FACE, section.origin)
    found.inputs.put("t_b", shape.thickness, m, rules.THICKNESS.title, section.origin)
    return [SCHEME.holds(True, NO_SECTION)]


def _settle(found: _Findings, sheet: Sheet, site: Site, toe: float) -> Iterable[Check]:
    found.settlement = river.settlement_of(sheet, site, toe)
    found.inputs.steps += sheet.steps
    return [rules.covers_scour(found.settlement, sheet)]


def _stability(found: _Findings, section: Section, shape: BlockShape, site: Site, layout: Layout, scour: Sheet) -> None:
    given, first = Sheet(), len(found.checks)

    def prepare() -> Iterable[Check]:
        found.design = design_values(given, section, site, layout)
        return ()

    def stage_checks(stage: str, depth: float, design: Design, cases: Sequence[bool]) -> Iterable[Check]:
        at = position_of(section, shape, depth, design.ground)
        sheet = Sheet(scour.steps if stage == "settled" else (), given.all_notes())
        for seismic in cases:
            found.stabilities[stage, seismic] = stability_of(sheet, at, design, seismic, section.origin)
            yield from checks_of(found.stabilities[stage, seismic], design, stage, seismic)

    found.attempt([rule_of(mode, stage, False) for stage in STAGES for mode in MODES], prepare)
    found.inputs.steps += given.steps
    if not (design := found.design):
        return
    cases = (False, True) if design.K_c else (False,)
    depths = {"initial": 0.0} | ({"settled": found.settlement.depth} if found.settlement else {})
    for stage, depth in depths.items():
        affected = [rule_of(mode, stage, seismic) for seismic in cases for mode in MODES]
        found.attempt(affected, partial(stage_checks, stage, depth, design, cases))
    failing = [index for index in range(first, len(found.checks)) if found.checks[index].status is Status.FAIL]
    if failing and len(found.stabilities) == 2 * len(cases):
        found.remedy = advice.remedy(section, shape, design, depths["settled"])
        for index in failing:
            found.checks[index] = replace(found.checks[index], advice=found.remedy.text)


def _doubt_the_water(found: _Findings) -> None:
    """Water over the ground is more often a wrong datum than a low wall, so no rule is judged broken by it."""
    causes = (check.reason for check in found.checks if check.reason)
    if cause := next((why for why in causes if why.code == WATER_ABOVE_GROUND.code), None):
        for index, check in enumerate(found.checks):
            if (
                check.id in (river.FREEBOARD.id, rules.LENGTH.id, river.SETTLEMENT.id)
                and check.status is not Status.PASS
            ):
                found.checks[index] = replace(check.with_status(Status.NOT_CHECKED, cause), utilisation=None)


def _ice(found: _Findings, section: Section, shape: BlockShape, site: Site, layout: Layout) -> Iterable[Check]:
    if site.ice is None:
        raise CannotCheck(river.NO_ICE, "ice.thickness_m = 0")
    if found.inputs.put("t", site.ice.thickness, m, river.ICE_THICKNESS, Origin.JOB) == 0:
        return [
            rule.holds(True, river.NO_ICE, Sheet(found.inputs.steps[-1:]))
            for rule in (river.ICE_DRY, river.ICE_FLOODED)
        ]
    if layout.block_width is None:
        raise CannotCheck(rules.WIDTH_UNKNOWN, "section.block_width_m = 2.0")
    sheet = Sheet()
    gamma = unit_weight(sheet, "block", site, layout) * section.block.solid
    area = sheet.put("A", section.block.outline.area, m2, AREA(body=BODIES["block"]), section.origin)
    width = sheet.put("b_m", layout.block_width, m, rules.WIDTH.title, section.origin)
    weight = sheet.apply(river.block_weight, area, width, gamma)
    return river.check_ice(sheet, site.ice, site, shape.face_angle, weight, gamma)


def _values(found: _Findings) -> tuple[Value, ...]:
    values = []
    for stage, suffix in (("settled", ""), ("initial", "_initial")):
        cases = [stability for (when, _), stability in found.stabilities.items() if when == stage]
        ratios = [(mode, balance.ratio) for case in cases for mode, balance in case.balances.items()]
        for name, title, among in (
            ("overturning", OVERTURNING, [ratio for mode, ratio in ratios if mode != "sliding"]),
            ("sliding", SLIDING, [ratio for mode, ratio in ratios if mode == "sliding"]),
            ("level_sliding", LEVEL_SLIDING, [case.level_sliding for case in cases]),
        ):
            values.append(Value(f"{name}{suffix}_ratio", min(among, default=None), one, title(stage=STAGES[stage])))
    design, settlement, remedy = found.design, found.settlement, found.remedy
    scour = None if settlement is None else settlement.depth if settlement.scour is None else settlement.scour
    values += [
        Value(
            "required_ratio", f.required_ratio(design.K_n, design.m) if design else None, one, f.required_ratio.title
        ),
        Value("scour", scour, m, river.scour_depth.title),
        Value("settlement", settlement.depth if settlement else None, m, river.DESIGN_SETTLEMENT),
        Value("face_angle", found.shape.face_angle if found.shape else None, deg, river.FACE),
        Value("block_thickness", found.shape.thickness if found.shape else None, m, rules.THICKNESS.title),
    ]
    if remedy and not remedy.together:
        values.append(Value("passing_counterweight_height", remedy.counterweight_height, m, NEEDED_HEIGHT))
        values.append(Value("passing_face_angle", remedy.face_angle, deg, NEEDED_ANGLE))
    return tuple(values)


def _figures(found: _Findings) -> Sequence[Figure]:
    from calc.settling_wall.drawing import figures_of

    return figures_of(found.stabilities, found.design) if found.design else ()
