"""Doubts about the bars themselves: steel that could not be read, and sizes that no bar is made in."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from calc.core import Calculation, Check, Clause, Rule, Status, Subject, Text, reason
from calc.core.units import mm
from geometry.rebar.series import nearest_size, standard_size
from ifc_io.model import Member, Remark

if TYPE_CHECKING:
    from mapping.structure import Structure

_OVER_RIBS = 1.15  # about how much thicker a bar is over its ribs
_STEEL_CLASSES = ("IFCREINFORCING", "IFCTENDON")
NEEDS_STEEL = re.compile(
    r"rc\.(?!bars_inside|cover|clear_gap|lap|mandrel|slenderness|concrete)"
    r"|composite\.(strength|plastic|axial|crack)|chamber\.(?!openings).*(tie|stage|panels|shear|impulse|steel|bars|ratio)"
)

KNOWN_SIZE = Rule(
    "input.bar_size",
    Clause(Text("Input data", "Исходные данные"), ""),
    Text("The sizes of the bars are known", "Диаметры стержней известны"),
)
NO_SUCH_SIZE = Text(
    "Bars are drawn {size} thick, which is in no national series, and nothing else gives their size. If they are "
    "drawn over their ribs, the steel area is overstated",
    "Стержни смоделированы диаметром {size}, которого нет в сортаментах, а других данных о диаметре нет. Если они "
    "построены по рёбрам, площадь арматуры завышена",
)
WITHOUT_UNREAD = reason(
    "steel_unread",
    "Some bars that may belong here could not be read, and the rest do not meet this check",
    "Часть стержней, которые могут относиться к этой конструкции, не прочитана, а с остальными проверка не выполняется",
)


def is_steel(remark: Remark) -> bool:
    return remark.ifc_class.upper().startswith(_STEEL_CLASSES)


def unless_steel_unread(check: Check) -> Check:
    """A check that more bars could mend proves nothing while some are unread."""
    if check.status in (Status.FAIL, Status.REVIEW) and NEEDS_STEEL.match(check.id):
        unproven = check.with_status(Status.NOT_CHECKED, WITHOUT_UNREAD)
        return replace(unproven, utilisation=None, advice=None, fix="", repeats=True)
    return check


def with_size_doubts(subjects: Iterable[Subject], structure: Structure) -> Iterator[Subject]:
    """Each subject, with a doubt for each size of its bars that only the drawing gives and that is no standard one."""
    model = structure.model
    in_members: dict[Member, set[float]] = {}
    for bar in model.bars:
        if bar.rod.drawn is None and not standard_size(bar.rod.diameter):
            for member, part in model.hosts.get(bar, ()):
                if not part.foreign:
                    in_members.setdefault(member, set()).add(round(bar.rod.diameter / mm.scale, 1))
    odd: dict[str, set[float]] = {}
    for member, own in in_members.items():
        odd.update(dict.fromkeys(structure.guids_of([member]), own))
    shared: dict[tuple[Calculation, tuple[float, ...]], Calculation] = {}
    for subject in subjects:
        sizes = tuple(sorted(set().union(*(odd.get(guid, ()) for guid in subject.guids)))) if odd else ()
        if not sizes or subject.status is Status.NOT_APPLICABLE:
            yield subject
            continue
        key = subject.calculation, sizes
        if key not in shared:
            shared[key] = replace(subject.calculation, checks=(*subject.checks, *map(_odd_size, sizes)))
        yield replace(subject, calculation=shared[key])


def _odd_size(size_mm: float) -> Check:
    """Each size has its own check id and reason code, and so its own topic."""
    name = f"{size_mm:g}".replace(".", "_")
    why = replace(NO_SUCH_SIZE(size=mm.of(size_mm * mm)), code=f"bar_size_{name}")
    likely = round(nearest_size(size_mm * mm / _OVER_RIBS) / mm.scale, 1)
    check = replace(KNOWN_SIZE, id=f"{KNOWN_SIZE.id}_{name}").review(why)
    return replace(check, fix=f"[[bar_size]]\ndrawn_mm = {size_mm:g}\ndiameter_mm = {likely:g}")
