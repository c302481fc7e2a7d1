"""A subject for each distinct section of each wall that the job names, and one for each cause of doubt."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

from calc.core import Calculation, CannotCheck
from calc.settling_wall.wall import SCHEME
from ifc_io.model import Member
from mapping.methods.method import Context, Task
from mapping.methods.settling_wall.entry import WallEntry
from mapping.methods.settling_wall.modelled import calculate_modelled
from mapping.methods.settling_wall.overlays import overlays_of
from mapping.methods.settling_wall.recognise import job_fix, least_guid, recognise, roles_of
from mapping.methods.settling_wall.typed import calculate_typed
from mapping.methods.settling_wall.unnamed import with_unnamed
from mapping.runner.faults import attempt

_EFFORT = 0.03  # seconds for one section


def from_sizes(name: str, entry: WallEntry) -> Iterator[Task]:
    yield Task(key=name, name=name, work=partial(calculate_typed, entry), refuse=_refused)


def from_entry(context: Context, name: str, entry: WallEntry) -> Iterator[Task]:
    """Every selected element is claimed, whether or not it lies in a section."""
    if entry.section and not (entry.wall or entry.blocks or entry.counterweights or entry.select):
        yield from from_sizes(name, entry)
        return
    roles = roles_of(context, entry)
    selected = [*roles["wall"], *roles["block"], *roles["counterweight"]]
    reinforced = [each for each in selected if context.model.embedded[each] and (each.thickness or each.area)]
    task = partial(Task, claims=selected, leaves_detailing_of=reinforced, refuse=_refused)
    recognised = attempt(recognise, context, entry, roles)
    if isinstance(recognised, CannotCheck):
        yield task(key=name, name=name, members=selected, work=recognised)
        return
    groups, left_over = recognised
    for number, group in enumerate(groups):
        blocks = list(group.members["block"])
        yield task(
            key=f"{name}:{least_guid(blocks)}" if number else name,
            name=name if len(groups) == 1 else f"{name}: {_listed(blocks)}",
            members=[*blocks, *group.members["counterweight"], *group.members["wall"]],
            work=partial(calculate_modelled, group),
            apart=partial(calculate_modelled, group),
            effort=_EFFORT,
            extend=None if entry.counterweights else partial(with_unnamed, context, blocks, selected),
            overlays=partial(overlays_of, group.found.block, group.cut, group.site),
        )
    fix = job_fix(context, roles) if left_over else ""
    for why, elements in left_over.items():
        key, title = f"{name}:{least_guid(elements)}", f"{name}: {_listed(elements)}"
        yield task(key=key, name=title, members=elements, work=CannotCheck(why, fix))


def _refused(refusal: CannotCheck) -> Calculation:
    return Calculation((SCHEME.not_checked(refusal.reason, fix=refusal.fix),))


def _listed(members: Iterable[Member]) -> str:
    names = list(dict.fromkeys(member.name.strip() or member.guid for member in members))
    return ", ".join(names) if len(names) < 3 else f"{names[0]} … {names[-1]}"
