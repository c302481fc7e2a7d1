"""For each job entry, a subject for every wall and the roof, and one for the chamber as a whole."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from shapely import GEOSException

from calc.chamber import Assessment, Face, check_chamber
from calc.chamber.document import FACE_NAMES
from calc.chamber.report import headline_values
from calc.chamber.requirements import FORM
from calc.core import Calculation, CannotCheck, Text, reason
from calc.core.figure import Overlay
from geometry.chamber.parts import haunches
from geometry.chamber.recognise import NotAChamber
from geometry.solids.boxes import box_of
from geometry.solids.frame import Frame
from ifc_io.model import Member
from mapping.methods.chamber.entry import ChamberEntry
from mapping.methods.chamber.modelled import has_base_slab, modelled_chamber
from mapping.methods.chamber.recognise import NothingNear, Site, find_site
from mapping.methods.chamber.refusals import refusal_of
from mapping.methods.chamber.typed import typed_chamber
from mapping.methods.method import Context, Task
from mapping.runner.faults import attempt

_Members = dict[Face | None, list[Member]]

_LONGEST_PROJECTION = 1.0  # m past the walls: an edge of the base slab, a canopy or a beam is still the chamber's own

PART = Text("{name} / {part}", "{name} / {part}")
UNCUT = reason(
    "chamber_faulty_shape",
    "The bodies round the charge give no valid section; narrow select to the chamber, or export them again",
    "Не удалось построить сечения тел вокруг заряда; ограничьте select кабиной или повторите экспорт",
)
TYPED_UNUSED = Text(
    "Chamber {name}: the model gives the sizes and bars, so these keys of the job were not used: {keys}",
    "Кабина {name}: размеры и арматура взяты из модели, поэтому не использованы ключи задания: {keys}",
)


def from_sizes(name: str, entry: ChamberEntry) -> Iterator[Task]:
    return _tasks(name.strip(), attempt(lambda: check_chamber(typed_chamber(entry))), {None: []})


def from_entry(context: Context, name: str, entry: ChamberEntry) -> Iterator[Task]:
    """The panels are calculated together, so whatever stops that stops every subject of the chamber."""
    name = name.strip()
    if entry.typed_keys:
        context.warnings.append(TYPED_UNUSED(name=name, keys=entry.typed_keys))
    selected = context.select(entry.select) if entry.select else []
    recognised = attempt(_recognise, context, entry)
    if isinstance(recognised, CannotCheck):
        yield Task(key=name, name=name, members=selected, work=recognised, refuse=partial(_refused, None))
        return
    site, members = recognised
    claims = [member for own in members.values() for member in own if not _runs_on(member, site)]
    fillets = set(site.of(haunches(site.bodies, site.found))).difference(
        *(members[face] for face in site.found.room.panels)
    )
    detailed = [member for member in claims if member not in fillets and context.model.embedded[member]]
    finishes = site.finishes(context)
    for task in _tasks(name, attempt(_assess, context, entry, site), members, site.found.frame):
        yield replace(task, claims=claims, leaves_detailing_of=detailed, finishes=finishes)


def _runs_on(member: Member, site: Site) -> bool:
    """Whether it goes on into the building. The standard checks only the chamber, so the rest is left to others."""
    low, high = box_of(site.found.frame.to_local(member.solid.vertices))
    reach = max(site.found.thickness.values()) + _LONGEST_PROJECTION
    return bool((low < -reach).any() or (high > np.add(site.found.room.size, reach)).any())


def _recognise(context: Context, entry: ChamberEntry) -> tuple[Site, _Members]:
    in_doubt: set[str] = set()
    for remark in context.model.unread:
        in_doubt.update(remark.affects)
    try:
        site = find_site(context, entry)
        return site, _members(site, in_doubt)
    except GEOSException:
        raise CannotCheck(UNCUT, '[[chamber]]\nselect = "IfcWall, IfcSlab"') from None
    except (NotAChamber, NothingNear) as cause:
        raise refusal_of(context, entry, cause) from None


def _assess(context: Context, entry: ChamberEntry, site: Site) -> Assessment:
    try:
        return check_chamber(modelled_chamber(context, entry, site))
    except GEOSException:
        raise CannotCheck(UNCUT) from None


def _members(site: Site, in_doubt: set[str]) -> _Members:
    """Those of each panel, beams included, and under None those of the whole.

    A member has one property set, that of its worst subject. So the whole leaves the walls and slabs to their panels,
    but for those that something unread puts `in_doubt`: the whole must not pass either.
    """
    members: _Members = {}
    whole: set[int] = set()
    left_to_panels: set[int] = set()
    for face in site.found.room.panels:
        plate = site.plates[face]
        members[face] = site.of(plate.bodies) + site.of(plate.all_bodies - plate.bodies)
        whole.update(plate.all_bodies)
        left_to_panels.update(index for index in plate.bodies if site.members[index].guid not in in_doubt)
    whole.update(haunches(site.bodies, site.found))
    if site.tie:
        whole.update(site.tie.bodies)
    if has_base_slab(site):
        whole.update(site.plates[Face.FLOOR].bodies)
    members[None] = site.of(whole - left_to_panels or whole)
    return members


def _tasks(
    name: str,
    outcome: Assessment | CannotCheck,
    members: _Members,
    room: Frame | None = None,
) -> Iterator[Task]:
    """A task for each panel that was found, and one for the whole."""
    outcomes: dict[Face | None, Calculation | CannotCheck] = {}
    if isinstance(outcome, CannotCheck):
        outcomes.update(dict.fromkeys(members, outcome))
    else:
        outcomes.update(outcome.panels.items())
        outcomes[None] = outcome.whole
    for face, work in outcomes.items():
        title = None if face is None else PART(name=name, part=FACE_NAMES[face])
        yield Task(
            key=name if face is None else f"{name}:{face}",
            name=title.render() if title else name,
            title=title,
            members=members.get(face, ()),
            work=work,
            refuse=partial(_refused, face),
            overlays=partial(_overlays, outcome, face, room),
        )


def _overlays(
    outcome: Assessment | CannotCheck, face: Face | None, room: Frame | None, _: Calculation
) -> tuple[Overlay, ...]:
    if room is None or isinstance(outcome, CannotCheck):
        return ()
    return outcome.overlays(face, room)


def _refused(face: Face | None, refusal: CannotCheck) -> Calculation:
    return Calculation((FORM.not_checked(refusal.reason, fix=refusal.fix),), tuple(headline_values(face)))
