"""For each job entry, a subject for every wall and the roof, and one for the chamber as a whole."""

from __future__ import annotations

from collections.abc import Iterator

from shapely import GEOSException

from calc.chamber import Assessment, Face, check_chamber
from calc.chamber.document import FACE_NAMES
from calc.chamber.report import headline_values
from calc.chamber.requirements import FORM
from calc.core import Calculation, CannotCheck, Subject, Text, reason
from calc.core.figure import Overlay
from geometry.chamber.parts import haunches
from geometry.solids.frame import Frame
from ifc_io.model import Member
from mapping.job import Job
from mapping.methods.chamber.entry import KEY, ChamberEntry
from mapping.methods.chamber.modelled import has_base_slab, modelled_chamber
from mapping.methods.chamber.recognise import Site, find_site
from mapping.methods.chamber.typed import typed_chamber
from mapping.methods.method import Context, Progress

_Members = dict[Face | None, list[Member]]

PART = Text("{name} / {part}", "{name} / {part}")
CHECKING = Text("Checking chambers", "Проверка защитных кабин")
UNCUT = reason(
    "chamber_faulty_shape",
    "The bodies round the charge give no valid section; narrow select to the chamber, or export them again",
    "Не удалось построить сечения тел вокруг заряда; ограничьте select кабиной или повторите экспорт",
)
TYPED_UNUSED = Text(
    "Chamber {name}: the model gives the sizes and bars, so these keys of the job were not used: {keys}",
    "Кабина {name}: размеры и арматура взяты из модели, поэтому не использованы ключи задания: {keys}",
)


def _named(job: Job, progress: Progress) -> Iterator[tuple[str, ChamberEntry]]:
    entries = job.entries(KEY, ChamberEntry)
    for index, entry in enumerate(entries):
        progress(CHECKING, index, len(entries))
        yield entry.name.strip() or f"K-{index + 1}", entry
    progress(CHECKING, len(entries), len(entries))


def from_job(job: Job, progress: Progress) -> Iterator[Subject]:
    for name, entry in _named(job, progress):
        try:
            yield from _subjects(name, check_chamber(typed_chamber(entry)), {}, None)
        except CannotCheck as gap:
            yield from _unchecked(name, gap, {None: []})


def from_model(context: Context) -> Iterator[Subject]:
    for name, entry in _named(context.job, context.progress):
        if entry.typed_keys:
            context.warnings.append(TYPED_UNUSED(name=name, keys=entry.typed_keys))
        members: _Members = {None: context.select(entry.select) if entry.select else []}
        try:
            site = find_site(context, entry)
            members = _members(site, {guid for remark in context.model.unread for guid in remark.affects})
            context.claimed.update(*members.values())
            assessment = check_chamber(modelled_chamber(context, entry, site))
        except CannotCheck as gap:
            yield from _unchecked(name, gap, members)
        except GEOSException:
            yield from _unchecked(name, CannotCheck(UNCUT), members)
        else:
            yield from _subjects(name, assessment, members, site.found.frame)


def _members(site: Site, in_doubt: set[str]) -> _Members:
    """Those of each panel, beams included, and under None those of the whole.

    A member has one property set, that of its worst subject. So the whole leaves the walls and slabs to their panels,
    but for those that something unread puts `in_doubt`: the whole must not pass either.
    """
    plates = {face: site.plates[face] for face in site.found.room.panels}
    fields = {index for plate in plates.values() for index in plate.bodies}
    whole = {index for plate in plates.values() for index in plate.all_bodies}
    whole.update(haunches(site.bodies, site.found), site.tie.bodies if site.tie else ())
    whole.update(site.plates[Face.FLOOR].bodies if has_base_slab(site) else ())
    fields = {index for index in fields if site.members[index].guid not in in_doubt}
    by_face: _Members = {
        face: site.of(plate.bodies) + site.of(plate.all_bodies - plate.bodies) for face, plate in plates.items()
    }
    return by_face | {None: site.of(whole - fields or whole)}


def _subject(
    name: str, face: Face | None, members: _Members, calculation: Calculation, overlays: tuple[Overlay, ...] = ()
) -> Subject:
    guids = tuple(dict.fromkeys(member.guid for member in members.get(face, ())))
    if face is None:
        return Subject(f"{KEY}:{name}", KEY, name, guids, calculation, overlays)
    title = PART(name=name, part=FACE_NAMES[face])
    return Subject(f"{KEY}:{name}:{face}", KEY, title.render(), guids, calculation, overlays, title)


def _subjects(name: str, assessment: Assessment, members: _Members, room: Frame | None) -> Iterator[Subject]:
    for face, calculation in (*assessment.panels.items(), (None, assessment.whole)):
        yield _subject(name, face, members, calculation, assessment.overlays(face, room) if room else ())


def _unchecked(name: str, gap: CannotCheck, members: _Members) -> Iterator[Subject]:
    """A subject for the whole, and for each panel that was found."""
    for face in members:
        calculation = Calculation((FORM.not_checked(gap.reason, fix=gap.fix),), tuple(headline_values(face)))
        yield _subject(name, face, members, calculation)
