"""The whole check of one section.

1. The block is measured, and must lie on the wall.
2. The scour gives the settlement.
3. Stability is checked as built and after settling. If it fails, a remedy is searched for.
4. Freeboard, ice, riprap and the rules of sections 1 and 4 follow.

A ground level, wall friction, water drop or scour that the job leaves out is tried (trials.py).

A step that lacks its input leaves its own checks `not_checked`, and those that do not depend on it still run.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from calc.core import Calculation, CannotCheck, Check, Note, Rule, Scratch, Sheet, Status, Text, Value, reason
from calc.core.figure import Figure
from calc.core.units import deg, m, one
from calc.settling_wall import advice, ice, river, rules, sizes, trials
from calc.settling_wall import formulas as f
from calc.settling_wall.data import Layout, Section, Site
from calc.settling_wall.design import WATER_ABOVE_GROUND, Design, design_values
from calc.settling_wall.document import NOTATION, clause
from calc.settling_wall.position import position_of, shape_of
from calc.settling_wall.stability import MODES, STAGES, Stability, checks_of, rule_of, stability_of
from geometry.settling_wall.outlines import without_chamfers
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
BY_TEXT = Text("{what}, by the text of 3.21", "{what}, по тексту п. 3.21")
BY_DIAGRAM = Text("{what}, by the diagram of an equivalent plane ground", "{what}, по эпюре для равноценной засыпки")
BELOW_PARAPET = Text("{what}, with the ground below the parapet", "{what}, при засыпке до низа парапета")
DEEPEST_SCOUR = Text("Scour with the finest grain that the bed may have", "Размыв при наименьшей возможной крупности")
NEEDED_HEIGHT = Text("Height of a counterweight that would be enough alone", "Достаточная высота противовеса")
NEEDED_ANGLE = Text("Face angle that would be enough alone", "Достаточный угол наклона грани")
AS_BUILT = Text(
    "The required stability ratio is {required}. As built, the least ratios are {overturning} against overturning and "
    "{sliding} against sliding.",
    "Требуемый коэффициент устойчивости — {required}. В первоначальном положении наименьшие коэффициенты равны "
    "{overturning} на опрокидывание и {sliding} на скольжение.",
)
SETTLED = Text(
    "{as_built} After the block settles by {settlement}, they are {overturning} and {sliding}.",
    "{as_built} После осадки массива на {settlement} они равны {overturning} и {sliding}.",
)


@dataclass
class _Findings:
    """What has been found so far. `stabilities`, and those `below_parapet`, are keyed by (stage, seismic)."""

    inputs: Sheet = field(default_factory=Sheet)
    checks: list[Check] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    shape: BlockShape | None = None
    settlement: river.Settlement | None = None
    settlement_sheet: Sheet = field(default_factory=Sheet)
    design: Design | None = None
    remedy: advice.Remedy | None = None
    stabilities: dict[tuple[str, bool], Stability] = field(default_factory=dict)
    below_parapet: dict[tuple[str, bool], Stability] = field(default_factory=dict)
    deepest_scour: float | None = None

    @contextmanager
    def checking(self, *affected: Rule) -> Iterator[list[Check]]:
        """Gives a list for the checks of one step. If the step cannot be made, its rules are `not_checked` instead."""
        checks: list[Check] = []
        try:
            yield checks
        except CannotCheck as why:
            checks = [rule.not_checked(why.reason, fix=why.fix) for rule in affected]
        self.checks += checks


def check_settling_wall(section: Section | None, site: Site, layout: Layout | None = None) -> Calculation:
    """Checks one metre of wall. All values are SI, with angles in radians.

    Args:
        section: The outlines of block, wall and counterweight as built. With None, only the scour, the riprap and
            the advice that `site` decides are checked.
        site: The soil, the river, the loads and what the designer states. Levels are above the wall's base.
        layout: What lies along the bank. Without it, the rules that need it are `not_checked`.

    Returns:
        The checks with their steps, the main values and the drawings. Input that is absent or outside the method
        raises nothing: it gives `not_checked` with the reason.
    """
    found, layout = _Findings(), layout or Layout()
    if section:
        section = _sharp(section)
    with found.checking(SCHEME) as checks:
        found.shape = _measure_block(found.inputs, section)
        checks.append(SCHEME.holds(True, NO_SECTION))
    shape = found.shape

    with found.checking(river.SETTLEMENT) as checks:
        heel = _heel_level(section, shape) if section and shape else 0.0
        found.settlement = river.settlement_of(found.settlement_sheet, site, heel)
        found.inputs.steps += found.settlement_sheet.steps
        checks.append(rules.covers_scour(found.settlement, found.settlement_sheet))
    if section and shape:
        _check_stability(found, section, shape, site, layout)
        _check_block(found, section, shape, site, layout)
        if found.settlement and found.settlement.by_default:
            _try_the_scour(found, section, shape, site)
    if site.riprap:
        with found.checking(river.STONE) as checks:
            checks += river.check_riprap(site.riprap, site)
    _doubt_the_water_level(found)

    stated, open_advice = rules.stated_rules(site, layout)
    notes = (*found.inputs.all_notes(), *found.notes, *open_advice)
    values = _values(found)
    return Calculation(
        (*found.checks, *stated),
        values,
        tuple(found.inputs.steps),
        notes,
        lambda: _figures(found, section),
        conclusion=_conclusion({value.name: value.si for value in values}),
        notation=NOTATION,
    )


def _sharp(section: Section) -> Section:
    """The document's points are corners, so a chamfer must not be taken for a sole or a base."""
    counterweight = without_chamfers(section.counterweight) if section.counterweight else None
    return Section(without_chamfers(section.block), without_chamfers(section.wall), counterweight, section.origin)


def _measure_block(inputs: Sheet, section: Section | None) -> BlockShape:
    if section is None:
        raise CannotCheck(NO_SECTION, SECTION_FIX)
    shape = shape_of(section)
    inputs.put("eps", shape.lean, deg, LEAN, section.origin)
    inputs.put("alpha_m", shape.face_angle, deg, river.FACE, section.origin)
    inputs.put("t_b", shape.thickness, m, rules.THICKNESS.title, section.origin)
    sizes.record_sizes(inputs, section, shape)
    return shape


def _heel_level(section: Section, shape: BlockShape) -> float:
    """The lowest point of the block as built, above the wall's base."""
    _, level = shape.heel
    return level - section.wall.bottom


def _stability_rules(stages: Iterable[str], seismic_cases: Sequence[bool]) -> Iterator[Rule]:
    for stage in stages:
        for seismic in seismic_cases:
            for mode in MODES:
                yield rule_of(mode, stage, seismic)


def _check_stability(found: _Findings, section: Section, shape: BlockShape, site: Site, layout: Layout) -> None:
    design_sheet = Sheet()
    with found.checking(*_stability_rules(STAGES, seismic_cases=[False])):
        found.design = design_values(design_sheet, section, site, layout)
    found.inputs.steps += design_sheet.steps
    design = found.design
    if design is None:
        return

    settlements = {"initial": 0.0}
    if found.settlement:
        settlements["settled"] = found.settlement.depth
    first_check = len(found.checks)
    lower = trials.below_parapet(section, shape, design)
    for stage, settlement in settlements.items():
        with found.checking(*_stability_rules([stage], design.seismic_cases)) as checks:
            at = position_of(section, shape, settlement, design.ground)
            opening_steps = found.settlement_sheet.steps if stage == "settled" else []
            sheet = Sheet(opening_steps, design_sheet.all_notes())
            for seismic in design.seismic_cases:
                stability = stability_of(sheet, at, design, seismic, section.origin)
                found.stabilities[stage, seismic] = stability
                own = list(checks_of(stability, design, stage, seismic))
                if lower:
                    at_foot = position_of(section, shape, settlement, lower.ground)
                    stability = stability_of(Scratch(), at_foot, lower, seismic, section.origin)
                    found.below_parapet[stage, seismic] = stability
                    own = trials.at_either_level(own, checks_of(stability, lower, stage, seismic), lower.ground)
                others = []
                for other in trials.other_values(design):
                    tried = _tried(section, shape, other, settlement, stage, seismic)
                    others.append((other, {check.id: check for check in tried}))
                checks += [trials.at_any_value(check, design, others) for check in own]

    failing = [index for index in range(first_check, len(found.checks)) if found.checks[index].status is Status.FAIL]
    all_computed = len(found.stabilities) == len(STAGES) * len(design.seismic_cases)
    if failing and all_computed:
        found.remedy = advice.remedy(section, shape, design, settlements["settled"])
        for index in failing:
            found.checks[index] = replace(found.checks[index], advice=found.remedy.text)


def _tried(
    section: Section, shape: BlockShape, design: Design, settlement: float, stage: str, seismic: bool
) -> list[Check]:
    """The checks of one position with no working, at either level of the ground."""

    def checks_for(each: Design) -> list[Check]:
        at = position_of(section, shape, settlement, each.ground)
        return list(checks_of(stability_of(Scratch(), at, each, seismic, section.origin), each, stage, seismic))

    lower = trials.below_parapet(section, shape, design)
    return trials.at_either_level(checks_for(design), checks_for(lower), lower.ground) if lower else checks_for(design)


def _check_block(found: _Findings, section: Section, shape: BlockShape, site: Site, layout: Layout) -> None:
    """Freeboard, ice, and the rules for the sizes."""
    with found.checking(river.FREEBOARD) as checks:
        (_, top_level), _ = shape.top
        top = top_level - section.wall.bottom
        checks.append(river.check_freeboard(site, _heel_level(section, shape), top, section.origin))
    with found.checking(ice.ICE_DRY) as checks:
        checks += ice.check_ice(found.inputs, section, shape.face_angle, site, layout)
    found.checks += rules.shape_rules(section, shape, site, layout)
    if found.settlement:
        found.checks.append(rules.block_length(section, shape, site, found.settlement.depth))
        found.notes += rules.counterweight_remark(section, found.settlement)


def _try_the_scour(found: _Findings, section: Section, shape: BlockShape, site: Site) -> None:
    """For a job that gives no settlement and no way to forecast it."""
    scour = found.deepest_scour = trials.deepest_scour(site, _heel_level(section, shape))
    after_settling = {rule.id for rule in (rules.LENGTH, *_stability_rules(["settled"], (False, True)))}
    stands = False
    if scour is not None and found.design:
        stands = trials.stands_scour(section, shape, found.design, scour)
    for index, check in enumerate(found.checks):
        if check.id in after_settling:
            found.checks[index] = trials.after_default_settlement(check)
        elif check.id == river.SETTLEMENT.id and found.design and not stands:
            found.checks[index] = trials.scour_in_doubt(check, site, scour)


def _doubt_the_water_level(found: _Findings) -> None:
    """Water over the ground is more often a wrong datum than a low wall, so no rule is judged broken by it."""
    causes = [check.reason for check in found.checks if check.reason and check.reason.code == WATER_ABOVE_GROUND.code]
    if not causes:
        return
    depend_on_water = (river.FREEBOARD.id, rules.LENGTH.id, river.SETTLEMENT.id)
    for index, check in enumerate(found.checks):
        if check.id in depend_on_water and check.status is not Status.PASS:
            found.checks[index] = replace(check.with_status(Status.NOT_CHECKED, causes[0]), utilisation=None)


def _least_ratios(found: _Findings, stage: str, key_ending: str) -> list[Value]:
    """The least ratios of a stage, with or without an earthquake."""
    overturning, sliding, level_sliding = [], [], []
    for (when, _), stability in found.stabilities.items():
        if when == stage:
            overturning += [stability.balances["overturning_F"].ratio, stability.balances["overturning_O"].ratio]
            sliding.append(stability.balances["sliding"].ratio)
            level_sliding.append(stability.level_sliding)
    words = STAGES[stage]
    return [
        Value(f"overturning{key_ending}", min(overturning, default=None), one, OVERTURNING(stage=words)),
        Value(f"sliding{key_ending}", min(sliding, default=None), one, SLIDING(stage=words)),
        Value(f"level_sliding{key_ending}", min(level_sliding, default=None), one, LEVEL_SLIDING(stage=words)),
    ]


def _other_ratios(found: _Findings) -> Iterator[Value]:
    """The least ratios of the settled wall by each other way that was tried."""
    settled = [each for (stage, _), each in found.stabilities.items() if stage == "settled"]
    lower = [each for (stage, _), each in found.below_parapet.items() if stage == "settled"]
    ways = (
        ("whole_thrust", BY_TEXT, [each.whole_thrust for each in settled if each.whole_thrust]),
        ("diagram", BY_DIAGRAM, [each.by_diagram for each in settled if each.by_diagram]),
        ("below_parapet", BELOW_PARAPET, [each.balances for each in lower]),
    )
    stage = STAGES["settled"]
    for key, title, balances in ways:
        if balances:
            overturning = min(min(each["overturning_F"].ratio, each["overturning_O"].ratio) for each in balances)
            sliding = min(each["sliding"].ratio for each in balances)
            yield Value(f"overturning_{key}_ratio", overturning, one, title(what=OVERTURNING(stage=stage)))
            yield Value(f"sliding_{key}_ratio", sliding, one, title(what=SLIDING(stage=stage)))


def _values(found: _Findings) -> tuple[Value, ...]:
    design, settlement, shape, remedy = found.design, found.settlement, found.shape, found.remedy
    required = f.required_ratio(design.K_n, design.m) if design else None
    values = [
        *_least_ratios(found, "settled", "_ratio"),
        *_least_ratios(found, "initial", "_initial_ratio"),
        Value("required_ratio", required, one, f.required_ratio.title),
        Value("scour", settlement.expected_scour if settlement else None, m, river.scour_depth.title),
        Value("settlement", settlement.depth if settlement else None, m, river.DESIGN_SETTLEMENT),
        Value("face_angle", shape.face_angle if shape else None, deg, river.FACE),
        Value("block_thickness", shape.thickness if shape else None, m, rules.THICKNESS.title),
    ]
    values += _other_ratios(found)
    if found.deepest_scour is not None:
        values.append(Value("deepest_scour", found.deepest_scour, m, DEEPEST_SCOUR))
    if remedy and not remedy.together:
        values.append(Value("passing_counterweight_height", remedy.counterweight_height, m, NEEDED_HEIGHT))
        values.append(Value("passing_face_angle", remedy.face_angle, deg, NEEDED_ANGLE))
    return tuple(values)


def _conclusion(values: Mapping[str, float | str | None]) -> Text | None:
    """The least ratios as built, and after settling if that position could be checked."""
    if values["overturning_initial_ratio"] is None:
        return None
    as_built = AS_BUILT(
        overturning=values["overturning_initial_ratio"],
        sliding=values["sliding_initial_ratio"],
        required=values["required_ratio"],
    )
    settlement = values["settlement"]
    if values["overturning_ratio"] is None or not isinstance(settlement, float):
        return as_built
    ratios = {"overturning": values["overturning_ratio"], "sliding": values["sliding_ratio"]}
    return SETTLED(as_built=as_built, settlement=m.of(settlement), **ratios)


def _figures(found: _Findings, section: Section | None) -> Sequence[Figure]:
    from calc.settling_wall.drawing import figures_of

    as_built = [sizes.dimensioned(section, found.shape)] if section and found.shape else []
    return [*as_built, *(figures_of(found.stabilities, found.design) if found.design else ())]
