"""The few sections that govern a run of like piles in sloping ground or water.

1. Every section gets a brief calculation: all the checks, with no advice and no appendix Г.
2. They are taken from the lowest ground up. A section is covered by an earlier one that gives each check the same
   verdict for the same reason, and is used at least as fully. So no pile takes a verdict that is not its own.
3. A section that none covers is calculated in full, and governs those that it covers.

Appendix Г is too slow to run at every section. Its result is handed on only if it found nothing wrong, and only to
higher ground whose water lies no nearer to the surface.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from calc.core import Calculation, Note, NoteKind, Status, Text, Value
from calc.core.units import m, one
from geometry.tolerances import ROUND_OFF, SAME_PILE_LEVEL
from mapping.methods.sheet_pile.design import PileRun

GOVERNING = Text("Governing section", "Определяющее сечение")
NAMED = Text("{name}", "{name}")
COVERS = Text(
    "This calculation is that of {name}. It stands for {count} sections of like piles, with the ground from level "
    "{lowest} to {highest}. Each was calculated by appendix В, has the same verdicts, and is used no more fully.",
    "Приведён расчёт сечения {name}. Он распространяется на сечения с такими же сваями (всего {count}) при "
    "планировочной отметке от {lowest} до {highest}: каждое рассчитано по приложению В, имеет те же результаты "
    "проверок и не больший коэффициент использования.",
)


@dataclass(frozen=True, eq=False)
class Section:
    """`subject` is the id of its subject."""

    subject: str
    name: str
    run: PileRun

    @property
    def ground(self) -> float:
        return self.run.ground or 0.0

    @property
    def water_depth(self) -> float:
        """Under the ground. It is taken as equal at every section if the job gives one level for the whole wall."""
        return 0.0 if self.run.water is None else self.ground - self.run.water


@dataclass
class _Cover:
    section: Section
    brief: Calculation
    full: Calculation
    covered: list[Section] = field(default_factory=list)

    def covers(self, section: Section, brief: Calculation) -> bool:
        if _verdicts(brief) != _verdicts(self.brief):
            return False
        if (brief.utilisation or 0.0) > (self.brief.utilisation or 0.0) + ROUND_OFF:
            return False
        in_brief = {check.id for check in brief.checks}
        slow = {check.status for check in self.full.checks if check.id not in in_brief}
        if Status.FAIL in slow or Status.REVIEW in slow:
            return False
        return Status.PASS not in slow or section.water_depth >= self.section.water_depth - SAME_PILE_LEVEL

    def calculation(self) -> Calculation:
        if len(self.covered) == 1:
            return self.full
        name, grounds = self.section.name, [section.ground for section in self.covered]
        scope = COVERS(name=name, count=len(grounds), lowest=m.of(min(grounds)), highest=m.of(max(grounds)))
        pointer = Value("governing_subject", self.section.subject, one, GOVERNING, NAMED(name=name))
        notes = (Note(NoteKind.INFO, scope), *self.full.notes)
        return replace(self.full, results=(*self.full.results, pointer), notes=notes)


def _verdicts(calculation: Calculation) -> list[tuple[str, Status, str]]:
    return [(check.id, check.status, check.reason.code if check.reason else "") for check in calculation.checks]


def governing(sections: Sequence[Section], calculate: Callable[[PileRun, bool], Calculation]) -> list[Calculation]:
    """The calculation that covers each section. `calculate` is told whether to be brief."""
    if len(sections) == 1:
        return [calculate(sections[0].run, False)]
    covers: list[_Cover] = []
    for section in sorted(sections, key=lambda each: (each.ground, each.water_depth)):
        brief = calculate(section.run, True)
        cover = next((each for each in covers if each.covers(section, brief)), None)
        if cover is None:
            cover = _Cover(section, brief, calculate(section.run, False))
            covers.append(cover)
        cover.covered.append(section)
    found: dict[Section, Calculation] = {}
    for cover in covers:
        found |= dict.fromkeys(cover.covered, cover.calculation())
    return [found[section] for section in sections]
