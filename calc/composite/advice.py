"""What would pass: the least bar diameter, or the least class of concrete, that makes a failed check hold."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from calc.composite.section import Cut, Materials, as_cut
from calc.core import Text
from calc.core.search import first_that_passes
from calc.core.units import mm
from calc.sp63.design import Load, SectionBar, Station
from calc.sp63.materials import CONCRETE_CLASSES, concrete
from geometry.tolerances import SIZE_NOISE

BAR_SIZES = (8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40)

BARS = Text(
    "bars of at least Ø{size} in the same places, anchored as fully",
    "стержнях не менее Ø{size} на тех же местах и с той же степенью анкеровки",
)
CLASS = Text("concrete of class {grade}", "бетоне класса {grade}")
EITHER = Text("{first}, or with {second}", "{first} либо при {second}")
WOULD_PASS = Text("This check would pass with {change}.", "Условие выполнится при {change}.")
LARGER_SECTION = Text(
    "Neither bars up to Ø40 nor concrete up to B100 is enough alone; enlarge the I or the section.",
    "Ни стержней до Ø40, ни бетона до B100 по отдельности недостаточно; увеличьте двутавр или сечение.",
)

Option = TypeVar("Option")
Holds = Callable[[Materials, Sequence[Load]], bool]


def what_would_pass(materials: Materials, loads: Sequence[Load], holds: Holds, worst: Sequence[Load] = ()) -> Text:
    """The search runs on the `worst` loads, and its answer is then proved on all of them."""

    def least(options: Sequence[Option], holds_with: Callable[[Option, Sequence[Load]], bool]) -> Option | None:
        few = worst or loads
        found = first_that_passes(options, lambda option: holds_with(option, few), steady=True)
        if found is None or len(few) == len(loads):
            return found
        return first_that_passes(options[options.index(found) :], lambda option: holds_with(option, loads))

    def with_size(size: int, some: Sequence[Load]) -> bool:
        return holds(materials, _thickened(some, size * mm))

    def with_class(name: str, some: Sequence[Load]) -> bool:
        return holds(replace(materials, basis=replace(materials.basis, concrete=concrete(name))), some)

    thinnest = min((bar.diameter for bar in _bars(loads)), default=math.inf)
    sizes = [size for size in BAR_SIZES if size * mm > thinnest + SIZE_NOISE]
    classes = CONCRETE_CLASSES[CONCRETE_CLASSES.index(materials.basis.concrete.name) + 1 :]
    changes = []
    if size := least(sizes, with_size):
        changes.append(BARS(size=size))
    if grade := least(classes, with_class):
        changes.append(CLASS(grade=grade))
    if not changes:
        return LARGER_SECTION
    if len(changes) == 1:
        return WOULD_PASS(change=changes[0])
    return WOULD_PASS(change=EITHER(first=changes[0], second=changes[1]))


def _cuts(loads: Sequence[Load]) -> set[Cut]:
    cuts: set[Cut] = set()
    for load in loads:
        cuts.update(map(as_cut, load.stations))
    return cuts


def _bars(loads: Sequence[Load]) -> Iterator[SectionBar]:
    for cut in _cuts(loads):
        yield from cut.bars


def _thickened(loads: Sequence[Load], diameter: float) -> list[Load]:
    def thicker(bar: SectionBar) -> SectionBar:
        size = max(bar.diameter, diameter)
        return replace(bar, diameter=size, area=bar.area * (size / bar.diameter) ** 2, embedment=None)

    thick: dict[Station, Cut] = {}
    for cut in _cuts(loads):
        thick[cut] = Cut.of(cut.shapes, [thicker(bar) for bar in cut.bars], cut.place)
    return [replace(load, stations=tuple(map(thick.__getitem__, load.stations))) for load in loads]
