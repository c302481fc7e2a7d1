"""The strength of one panel against its load (section 11), and the cross-check beside it.

The load and the printed capacity are found apart, so that either is reported where the other cannot be. The printed
formulas give the verdict. Where they keep the required stage, virtual work must keep it too, or it is `review`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from shapely import box, union_all

from calc.chamber import document as doc
from calc.chamber.capacity import Capacity, panel_capacity
from calc.chamber.cross_check import mechanism_of, virtual_capacity
from calc.chamber.document import VIRTUAL_WORK, Surface, clause
from calc.chamber.formulas import with_openings
from calc.chamber.inputs import FAILS, Chamber, Panel, Stage
from calc.chamber.load import Load, panel_load
from calc.core import CannotCheck, Check, Note, NoteKind, Rule, Scratch, Sheet, Text, formula, reason
from calc.core.check import Comparison
from calc.core.units import Length, Pa_s, deg, kN, percent
from geometry.chamber.mechanism import Mechanism
from geometry.chamber.room import Face
from geometry.tolerances import LENGTH_DECIMALS, OVERLAY_GRID, ROUND_OFF_DECIMALS

OPENINGS_COUNT_FROM, MOST_OPENINGS = 0.10, 0.25
MOST_ROTATION = 0.035
_SHEAR_STEPS = ("R_b_d", "P_1", "b_prime", "h_0", "Q")

IMPULSE = Rule(
    "chamber.impulse", clause("11.1, 11.2"), Text("Impulse for the required stage", "Импульс для требуемой стадии")
)
SHEAR = Rule("chamber.shear", clause("(69), (72)"), Text("Shear at the supports", "Поперечная сила на опорах"))
OPENINGS = Rule("chamber.openings", clause("11.2"), Text("Share of openings", "Доля проёмов"), detailing=True)
CROSS_CHECK = Rule(
    "chamber.cross_check", VIRTUAL_WORK, Text("The required stage by virtual work", "Стадия по контрольному расчёту")
)

TOO_OPEN = reason(
    "chamber_openings_out_of_range",
    "Openings take {share} of the panel; clause 11.2 covers up to 25 %",
    "Проёмы занимают {share} площади плиты; пункт 11.2 допускает до 25 %",
)
OVERRATED = reason(
    "chamber_cross_check_impulse",
    "The printed formulas allow {printed} for stage {stage}, virtual work only {virtual}; {acting} acts",
    "Для стадии {stage} формулы стандарта дают {printed}, контрольный расчёт — лишь {virtual}; действует {acting}",
)
SHEAR_UNDERRATED = reason(
    "chamber_cross_check_shear",
    "The printed shear demand is {printed}, that by virtual work {virtual}; the resistance is {resistance}",
    "Поперечная сила по стандарту {printed}, по контрольному расчёту {virtual}; допустимая — {resistance}",
)
NO_MECHANISM = reason(
    "chamber_no_mechanism",
    "The yield lines of figure {figure} do not fit this panel, so the printed formulas cannot be cross-checked",
    "Линии излома по рисунку {figure} не вписываются в плиту, контрольный расчёт невозможен",
)
LOWER_STAGE = Note(
    NoteKind.INFO,
    Text(
        "The printed formulas give stage {printed}; the cross-check gives: {virtual}.",
        "По формулам стандарта — стадия {printed}; по контрольному расчёту: {virtual}.",
    ),
)
STAGE = Text("stage {stage}", "стадия {stage}")
NO_STAGE = Text("no stage holds", "не обеспечена ни одна стадия")
STAGE_ORDER = (*Stage, None, FAILS)
"""From the best to the worst; None is a stage that could not be found."""


@formula(clause("11.2"), Text("Share of openings", "Доля проёмов"), symbol="p_op")
def opening_share(F_op: Surface, W: Length, T: Length) -> float:
    return F_op / (W * T)


def is_worse(stage: str | None, than: str | None) -> bool:
    return STAGE_ORDER.index(stage) > STAGE_ORDER.index(than)


def stage_text(stage: str) -> Text:
    return NO_STAGE if stage == FAILS else STAGE(stage=stage)


@dataclass
class Strength:
    """What could be found for a panel. `gaps` say why the load, the capacity or the openings rule could not."""

    chamber: Chamber
    face: Face
    panel: Panel
    load: Load | None = None
    printed: Capacity | None = None
    mechanism: Mechanism | None = None
    virtual: Capacity | None = None
    share: float = 0.0
    gaps: list[CannotCheck] = field(default_factory=list)
    load_sheet: Sheet = field(default_factory=Sheet)
    capacity_sheet: Sheet = field(default_factory=Sheet)
    virtual_sheet: Sheet = field(default_factory=Sheet)
    openings_sheet: Sheet = field(default_factory=Sheet)

    @staticmethod
    def of(chamber: Chamber, face: Face) -> Strength:
        found = Strength(chamber, face, chamber.panels[face])
        try:
            found.load = panel_load(chamber, face, found.load_sheet)
        except CannotCheck as gap:
            found.gaps.append(gap)
        found._find_capacities()
        return found

    def with_panel(self, panel: Panel) -> Strength:
        """The same load on another panel, with no formula recorded."""
        trial = Strength(self.chamber, self.face, panel, self.load)
        trial.capacity_sheet = trial.virtual_sheet = Scratch()
        trial._find_capacities()
        return trial

    def _find_capacities(self) -> None:
        outline = self.chamber.room.outline(self.face)
        if self.panel.openings:
            area = union_all(self.panel.openings).intersection(box(0, 0, *outline.size), grid_size=OVERLAY_GRID).area
            self.share = round(self.openings_sheet.apply(opening_share, area, *outline.size), LENGTH_DECIMALS)
        try:
            if self.share > MOST_OPENINGS:
                raise CannotCheck(TOO_OPEN(share=percent.of(self.share)))
            self.printed = panel_capacity(self.chamber, self.face, self.panel, self.capacity_sheet)
        except CannotCheck as gap:
            self.gaps.append(gap)
            return
        self.mechanism = mechanism_of(outline, self.printed)
        if self.mechanism:
            self.virtual = virtual_capacity(self.mechanism, self.printed, self.virtual_sheet)
        if self.rotation and round(self.rotation, ROUND_OFF_DECIMALS) > MOST_ROTATION:
            self.capacity_sheet.note(doc.filled(doc.ROTATION, angle=deg.of(self.rotation)))

    @property
    def rotation(self) -> float | None:
        """The greatest support rotation at the printed deflection of stage III."""
        if not (self.mechanism and self.printed):
            return None
        return self.mechanism.support_rotation * self.printed.values["f_III"]

    @property
    def factor(self) -> float:
        """What (71) multiplies the acting impulse by."""
        return with_openings(1.0) if self.share >= OPENINGS_COUNT_FROM else 1.0

    def stage(self, capacity: Capacity | None) -> str | None:
        """The best stage that holds; None where it is not known. Shear fails a panel whatever the load is."""
        if capacity is None:
            return None
        if self.load is None:
            return None if capacity.resists_shear else FAILS
        return capacity.stage(self.load.i * self.factor)

    def keeps(self, capacity: Capacity | None) -> bool:
        """Whether the required stage holds."""
        return not is_worse(self.stage(capacity), self.chamber.stage)

    @property
    def keeps_both_ways(self) -> bool:
        """Whether the required stage holds by the print and by the cross-check."""
        return self.keeps(self.printed) and self.keeps(self.virtual)

    def greatest_impulse(self, stage: Stage, cross_checked: bool) -> float | None:
        """The greatest mean impulse that keeps a stage, openings allowed for; None where it is not known."""
        if self.printed is None:
            return None
        if not cross_checked:
            return self.printed.limit(stage) / self.factor
        if self.virtual is None:
            return None
        return min(self.printed.limit(stage), self.virtual.limit(stage)) / self.factor

    def checks(self) -> Iterator[Check]:
        yield self._impulse()
        yield self._shear()
        if self.keeps(self.printed):
            yield self._cross_check()
        yield self._openings()

    def _shear(self) -> Check:
        if self.printed is None:
            return SHEAR.not_checked(self.gaps[-1].reason, fix=self.gaps[-1].fix)
        sheet = Sheet(step for step in self.capacity_sheet.steps if step.symbol in _SHEAR_STEPS)
        return SHEAR.at_most(self.printed.P_1, self.printed.Q, kN, sheet)

    def _openings(self) -> Check:
        if self.share > MOST_OPENINGS:
            return OPENINGS.not_checked(TOO_OPEN(share=percent.of(self.share)), self.openings_sheet)
        return OPENINGS.at_most(self.share, MOST_OPENINGS, percent, self.openings_sheet)

    def _impulse(self) -> Check:
        sheet = Sheet()
        for part in (self.load_sheet, self.openings_sheet, self.capacity_sheet):
            sheet.steps += part.steps
            sheet.note(*part.notes)
        where = STAGE(stage=self.chamber.stage.value)
        if not (self.load and self.printed):
            return IMPULSE.not_checked(self.gaps[0].reason, sheet, where, self.gaps[0].fix)
        sheet.note(doc.ALLOWABLE_IS_GREATER)
        acting = self.load.i if self.factor == 1 else sheet.apply(with_openings, self.load.i)
        return IMPULSE.at_most(acting, self.printed.allowable[self.chamber.stage], Pa_s, sheet, where)

    def _cross_check(self) -> Check:
        """Made only where the print keeps the required stage: the cross-check never improves a verdict."""
        assert self.load and self.printed
        printed, virtual, stage = self.printed, self.virtual, self.chamber.stage
        if virtual is None:
            return CROSS_CHECK.review(NO_MECHANISM(figure=printed.scheme.figure))
        sheet = self.virtual_sheet.copy()
        by_print, by_work = self.stage(printed), self.stage(virtual)
        if by_work and is_worse(by_work, than=by_print):
            sheet.note(doc.filled(LOWER_STAGE, printed=by_print, virtual=stage_text(by_work)))
        if not virtual.resists_shear:
            value, limit = kN.of(virtual.P_1), kN.of(virtual.Q)
            why = SHEAR_UNDERRATED(printed=kN.of(printed.P_1), virtual=value, resistance=limit)
        else:
            value, limit = Pa_s.of(self.load.i * self.factor), Pa_s.of(virtual.allowable[stage])
            why = OVERRATED(printed=Pa_s.of(printed.allowable[stage]), virtual=limit, stage=stage.value, acting=value)
        check = CROSS_CHECK.holds(True, why, sheet) if self.keeps(virtual) else CROSS_CHECK.review(why, sheet)
        return replace(check, comparison=Comparison(value, "<=", limit))
