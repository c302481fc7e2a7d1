"""The defaults that stability leans on are tried, not assumed: ground level, wall friction, water drop and scour.

The wall is first checked with the ground at its top, and with the 2 m of settlement that 1.8 allows.

- A wall with a parapet is checked again with the ground at the parapet's foot. Where the two levels give different
  verdicts, the check goes to review.
- So does a check whose verdict changes with an absent wall friction, from none to φ, or with an absent water drop,
  over the range of 3.9.
- With no forecast, the scour is computed for the finest grain that the bed may have. Unless the wall also stands at
  that depth, the settlement goes to review. What fails only once the block has settled by the default is not proven.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product

from calc.core import CannotCheck, Check, Scratch, Status, reason
from calc.core.units import deg, m, m_s, mm, one
from calc.settling_wall import river, rules
from calc.settling_wall.advice import is_stable
from calc.settling_wall.data import Section, Site
from calc.settling_wall.design import Design
from geometry.settling_wall.outlines import parapet_foot
from geometry.settling_wall.section import BlockShape

NO_GROUND_LEVEL = reason(
    "settling_wall_no_ground_level",
    "The wall has a parapet, and the job does not give the ground level. The ratio is {at_top} with the ground at the "
    "parapet's top, and {at_foot} with the ground at its foot",
    "У стены есть парапет, а отметка засыпки не задана. Коэффициент устойчивости равен {at_top} при засыпке до верха "
    "парапета и {at_foot} при засыпке до его низа",
)
NO_SCOUR = reason(
    "settling_wall_no_scour",
    "The job gives neither the grain of the bed nor the scour. A grain of {grain} would let the river scour {scour}, "
    "and the wall is not shown to stand so deep a settlement",
    "В задании нет ни крупности грунта русла, ни глубины размыва. При крупности {grain} размыв составит {scour}, а "
    "устойчивость стены при такой осадке не подтверждена",
)
SCOUR_NOT_TRIED = reason(
    "settling_wall_scour_not_tried",
    "The job gives neither the grain of the bed nor the scour",
    "В задании нет ни крупности грунта русла, ни глубины размыва",
)
BY_DEFAULT_SCOUR = reason(
    "settling_wall_default_scour",
    "{cause}. This is after a settlement of 2 m, which is only a default: the job gives neither the grain of the bed "
    "nor the scour",
    "{cause}. Это получено при осадке 2 м, принятой по умолчанию: в задании нет ни крупности грунта русла, ни глубины "
    "размыва",
)
NO_WALL_FRICTION = reason(
    "settling_wall_no_wall_friction",
    "The job does not give the friction of the backfill on the wall. The ratio is {usual} at φ/2, and {other} at "
    "{delta}",
    "В задании нет угла трения засыпки о стену. Коэффициент устойчивости равен {usual} при φ/2 и {other} при {delta}",
)
NO_WATER_DROP = reason(
    "settling_wall_no_water_drop",
    "The job does not give the drop from the water behind the wall to the river. The ratio is {usual} at 0.5 m, and "
    "{other} at {drop}",
    "В задании нет перепада уровней воды за стеной и в реке. Коэффициент устойчивости равен {usual} при 0,5 м и "
    "{other} при {drop}",
)
SCOUR_FIX = "river.bed_grain_m = 0.1"

_FINEST_GRAINS = {"pebbles": 10 * mm, "boulders": 200 * mm, "rock": 200 * mm}  # the fractions of GOST 25100
_FASTEST_RIVER = 8 * m_s  # of 1.2


def below_parapet(section: Section, shape: BlockShape, design: Design) -> Design | None:
    """The design with the ground at the parapet's foot, if there is one and the job gives no level."""
    foot = parapet_foot(section.wall, shape)
    if foot is None or design.site.ground.level is not None:
        return None
    return replace(design, ground=max(foot - section.wall.bottom, design.high_water))


def at_either_level(at_top: Iterable[Check], at_foot: Iterable[Check], foot_level: float) -> list[Check]:
    """The checks with the ground at the top of the wall, in doubt where the lower ground gives another verdict."""
    checks = []
    for upper, lower in zip(at_top, at_foot, strict=True):
        if upper.status is lower.status:
            checks.append(upper)
        elif upper.comparison and lower.comparison and Status.FAIL in (upper.status, lower.status):
            why = NO_GROUND_LEVEL(at_top=one.of(upper.comparison.value.si), at_foot=one.of(lower.comparison.value.si))
            checks.append(upper.with_status(Status.REVIEW, why, f"ground.above_base_m = {round(foot_level, 2):g}"))
        else:
            checks.append(min(upper, lower, key=lambda check: check.severity))
    return checks


def other_values(design: Design) -> list[Design]:
    """The design at each end of the range of a wall friction or a water drop that the job leaves out."""
    site, frictions, drops = design.site, [design.delta], [design.drop]
    if site.soil and site.soil.delta is None:
        frictions += [0.0, design.phi]
    if site.river.drop is None:
        drops.append(rules.LEAST_DROP)
    return [replace(design, delta=delta, drop=drop) for delta, drop in product(frictions, drops)][1:]


def at_any_value(usual: Check, design: Design, others: Sequence[tuple[Design, Mapping[str, Check]]]) -> Check:
    """The check with the defaults, in doubt if one of the `other_values` gives another verdict."""
    if usual.status not in (Status.PASS, Status.FAIL) or usual.comparison is None:
        return usual
    for tried, checks in others:
        other = checks[usual.id]
        if other.status is usual.status or other.comparison is None:
            continue
        ratios = {"usual": one.of(usual.comparison.value.si), "other": one.of(other.comparison.value.si)}
        if tried.delta != design.delta:
            fix = f"soil.wall_friction_deg = {round(design.delta / deg.scale, 1):g}"
            return usual.with_status(Status.REVIEW, NO_WALL_FRICTION(delta=deg.of(tried.delta), **ratios), fix)
        fix = f"river.water_drop_m = {design.drop:g}"
        return usual.with_status(Status.REVIEW, NO_WATER_DROP(drop=m.of(tried.drop), **ratios), fix)
    return usual


def finest_grain(site: Site) -> float:
    """Of the bed that the job names, or else of the gravel that 1.2 asks for."""
    return _FINEST_GRAINS.get(site.river.bed or "", rules.FINEST_GRAVEL)


def deepest_scour(site: Site, heel: float) -> float | None:
    """Formula (62) for the finest grain; None if the depth of the flow is not known either."""
    cautious = replace(site.river, grain=finest_grain(site), velocity=site.river.velocity or _FASTEST_RIVER)
    try:
        return river.settlement_of(Scratch(), replace(site, river=cautious), heel).scour
    except CannotCheck:
        return None


def stands_scour(section: Section, shape: BlockShape, design: Design, scour: float) -> bool:
    if rules.block_length(section, shape, design.site, scour).status is not Status.PASS:
        return False
    try:
        return all(is_stable(section, shape, each, scour) for each in (design, *other_values(design)))
    except CannotCheck:
        return False


def scour_in_doubt(check: Check, site: Site, scour: float | None) -> Check:
    """The check of the settlement, for a wall that is not shown to stand the deepest `scour`."""
    why = SCOUR_NOT_TRIED if scour is None else NO_SCOUR(grain=mm.of(finest_grain(site)), scour=m.of(scour))
    return replace(check.with_status(Status.REVIEW, why, SCOUR_FIX), utilisation=None, comparison=None)


def after_default_settlement(check: Check) -> Check:
    """A failure that a shallower scour would not bring goes to review."""
    if check.status is not Status.FAIL:
        return check
    return check.with_status(Status.REVIEW, BY_DEFAULT_SCOUR(cause=check.reason), SCOUR_FIX)
