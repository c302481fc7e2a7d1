"""From the job's `[[analysis]]` entries to the forces of members: read, fit, match, and turn into their axes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, product

import numpy as np
import shapely

from calc.core import CannotCheck, Check, InputError, Note, NoteKind, Subject, Text, reason
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Frame
from geometry.structure.mesh import matching
from geometry.structure.mesh.shapes import Elements, groups_of
from ifc_io.model import Member
from mapping.concrete.axes import axes_of
from mapping.forces import ForceRow, Forces
from mapping.forces.analysis import Applied, Imported, OpenKey, Readings, findings
from mapping.forces.analysis.bars import load_bars
from mapping.forces.analysis.conventions import Conventions
from mapping.forces.analysis.equilibrium import section_counts
from mapping.forces.analysis.match import Match, State
from mapping.forces.analysis.placed import Loaded, Placed, Setting
from mapping.forces.analysis.placing import fits_of, hosts_of, takes_elements
from mapping.forces.analysis.plates import load_plates
from mapping.forces.analysis.read.files import Run, some
from mapping.forces.columns import is_plate
from mapping.methods.method import name_of
from mapping.structure import Structure

_SMALL_OPENING = 1.0  # m²: analysts leave out smaller ones
_SHORT = 0.01  # m: a station this near to a bar's end is at it

NOT_THERE = reason(
    "analysis_not_there",
    "{file}: at the job's origin_m and turn_deg, no element of the analysis model lies in a member",
    "{file}: при заданных origin_m и turn_deg ни один элемент расчётной схемы не попадает в конструкции",
)
IN_NO_MEMBER = Text(
    "{file}: {count} finite element(s) with forces lie in no member: {elements}",
    "{file}: конечных элементов с усилиями, не попавших ни в одну конструкцию: {count} ({elements})",
)
SOURCE = Text(
    "The forces come from {file}: {count} finite element(s), matched by position ({elements}).",
    "Усилия взяты из {file}: конечные элементы сопоставлены по положению, всего {count} ({elements}).",
)
UNIFIED = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The РСУ are unified, so a row may be that of another element or section of its group.",
        "РСУ унифицированы, поэтому строка может относиться к другому элементу или сечению группы.",
    ),
)


def with_analysis(forces: Forces, structure: Structure, runs: Sequence[Run]) -> Forces:
    """The forces, and those of the runs. Raises `InputError` for a run that does not fit or is out of balance."""
    site = _Site(structure)
    for number, run in enumerate(runs, 1):
        site.add(number, run)
    rows, readings = dict(forces.rows), dict(forces.readings)
    for member, applied in site.applied.items():
        if applied.readings:
            others = readings.get(member) or (rows.get(member, ()),)
            applied.readings = _together(others, applied.readings)
            applied.with_all_shear = _together(others, applied.with_all_shear) if applied.columns else ()
            rows[member] = applied.readings[0]
            if len(applied.readings) > 1:
                readings[member] = applied.readings
    imported = Imported(dict(site.applied), tuple(site.matches), tuple(site.findings()), tuple(site.warnings))
    unmatched = (*forces.unmatched, *site.unmatched)
    loaded = [member for member, applied in site.applied.items() if applied.readings]
    unloaded = forces.unloaded.difference(*map(structure.elements_of, loaded))
    return replace(forces, rows=rows, readings=readings, unmatched=unmatched, unloaded=unloaded, imported=imported)


def _together(first: Readings, second: Readings) -> Readings:
    """Every reading of one source with every reading of another."""
    joined: list[tuple[ForceRow, ...]] = [(*a, *b) for a, b in product(first or ((),), second or ((),))]
    return tuple(joined)


class _Site:
    """The members that can take forces, and all that the entries have given them so far."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        settings = structure.settings()
        frames: dict[Member, Frame] = {}
        for member in structure.model.members:
            if takes_elements(member):
                try:
                    frames[member] = axes_of(member, settings[member])[0]
                except CannotCheck:  # its own check says why
                    frames[member] = member.frame
        self._members = list(frames)
        self._hosts = hosts_of(frames, structure.grades)
        self.applied: defaultdict[Member, Applied] = defaultdict(Applied)
        self.matches: list[Match] = []
        self.unmatched: list[Text] = []
        self.warnings: list[Text] = []
        self._differing: defaultdict[Text, list[Member]] = defaultdict(list)

    def add(self, number: int, run: Run) -> None:
        conventions = Conventions(run)
        fits = fits_of(run, self._hosts)
        pose = fits[0].pose
        setting = Setting(run, conventions, pose, self._structure, _complete(run), f" [{number}]" if number > 1 else "")
        elements = run.mesh.elements.at(pose)
        matched = matching.match(elements, self._hosts)
        pairs = matched.pairs
        if not len(pairs.host):
            raise InputError(NOT_THERE(file=run.model_file))
        has_forces = np.bincount(run.combined.rows.element, minlength=len(elements)) > 0
        states = self._element_states(elements, matched, setting.complete)
        members: dict[str, State] = {}
        for member in self._structure.model.members:
            members.update(dict.fromkeys(self._guids(member), State.UNMATCHED))
        match = Match(
            file=run.name,
            program=run.entry.program,
            placings=tuple((fit.pose.origin, fit.pose.turn) for fit in fits),
            stated=run.entry.is_placed,
            misfit=float(np.average(pairs.offsets, weights=1 / np.bincount(pairs.host)[pairs.host])),
            greatest_misfit=float(pairs.offsets.max()),
            members=members,
            numbers=run.mesh.numbers,
            corners=elements.corners,
            states=states,
            in_joints=run.mesh.numbers[matched.in_joint],
        )
        self.matches.append(match)
        self.unmatched += run.unmatched
        self.warnings += run.warnings
        if len(fits) > 1:
            states[states == State.MATCHED] = State.PARTLY
            self._leave_open(
                number, match, [run.mesh.elements.taken(np.flatnonzero(has_forces)).at(f.pose) for f in fits]
            )
            members.update(
                {guid: State.PARTLY for host in pairs.host.tolist() for guid in self._guids(self._members[host])}
            )
            return
        for host, own in groups_of(pairs.host).items():
            if has_forces[pairs.element[own]].any():
                state = self._apply(number, setting, host, pairs.taken(own))
                members.update(dict.fromkeys(self._guids(self._members[host]), state))
        astray = np.flatnonzero(states == State.UNMATCHED)
        self._find_openings(elements.taken(astray), members)
        if len(lost := run.mesh.numbers[astray[has_forces[astray]]]):
            self.unmatched.append(IN_NO_MEMBER(file=run.name, count=len(lost), elements=some(lost)))

    def _guids(self, member: Member) -> list[str]:
        return [element.guid for element in self._structure.elements_of(member)]

    def _leave_open(self, number: int, match: Match, placings: list[Elements]) -> None:
        """No member passes that would get forces under any of the fits."""
        doubt = findings.ambiguous(number, match)
        hosts = np.concatenate([matching.match(each, self._hosts).pairs.host for each in placings])
        for host in np.unique(hosts).tolist():
            self.applied[self._members[host]].doubts.append(doubt)

    def _element_states(self, elements: Elements, matched: matching.Matched, complete: Mask) -> Index:
        pairs = matched.pairs
        in_member = np.bincount(pairs.element, minlength=len(elements)) > 0
        inside = np.bincount(pairs.element, np.ptp(matching.stretches(pairs, self._hosts), axis=1), len(elements))
        runs_on = ~elements.is_plate & (elements.sizes - inside > 2 * matching.JOINT)
        states = np.full(len(elements), int(State.UNMATCHED))
        states[in_member | matched.in_joint] = State.MATCHED
        states[in_member & (runs_on | ~complete)] = State.PARTLY
        return states

    def _apply(self, number: int, setting: Setting, host: int, pairs: matching.Pairs) -> State:
        member, run = self._members[host], setting.run
        placed = Placed(member, self._hosts.frames[host], self._hosts.boxes[host], pairs)
        if is_plate(member):
            loaded = load_plates(setting, placed, self._hosts.outline(host))
        else:
            loaded = load_bars(setting, placed)
        applied = self.applied[member]
        whole = _together(applied.with_all_shear or applied.readings, loaded.with_all_shear or loaded.readings)
        applied.readings = _together(applied.readings, loaded.readings)
        applied.columns += loaded.columns
        applied.with_all_shear = whole if applied.columns else ()
        applied.open_keys.update(OpenKey(number, key) for key in loaded.open_keys)
        numbers = np.sort(run.mesh.numbers[pairs.element])
        source = SOURCE(file=run.name, count=len(numbers), elements=some(numbers))
        applied.notes += [Note(NoteKind.INFO, source), *loaded.notes]
        if run.catalogue.unified:
            applied.notes.append(UNIFIED)
        for each in sorted(loaded.differences, key=lambda difference: difference.analysed):
            self._differs(member, findings.difference(each.analysed, each.modelled, each.turned))
        doubts = list(_doubts(setting, pairs.element, loaded))
        applied.doubts += doubts
        return State.PARTLY if any(doubt.id == findings.COVER.id for doubt in doubts) else State.MATCHED

    def _differs(self, member: Member, how: Text) -> None:
        if member not in self._differing[how]:
            self._differing[how].append(member)
            self.applied[member].doubts.append(replace(findings.SHAPE.review(how), repeats=True))

    def _find_openings(self, astray: Elements, states: dict[str, State]) -> None:
        """Plates that lie in no member, but within the outer edge of one."""
        pairs = matching.candidates(astray, self._hosts, 0.0)
        pairs = pairs.taken(astray.is_plate[pairs.element])
        for host, own in groups_of(pairs.host).items():
            member = self._members[host]
            whole = shapely.union_all(
                shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(self._hosts.outline(host))))
            )
            within = shapely.contains_xy(whole, pairs.corners[own, :, :2].mean(axis=1))
            if (
                states[member.guid] != State.UNMATCHED
                and astray.sizes[pairs.element[own[within]]].sum() > _SMALL_OPENING
            ):
                self._differs(member, findings.NO_OPENING)

    def findings(self) -> Iterator[Subject]:
        """One for each way in which the two models differ, with all the members that differ so."""
        for how, members in self._differing.items():
            key = ":".join([how.code.removeprefix("analysis_"), *(str(value) for _, value in how.data)])
            title = findings.DIFFERS(names=findings.some_names(map(name_of, members)))
            guids = chain.from_iterable(map(self._guids, members))
            yield findings.finding(key.replace("×", "x"), title, guids, findings.SHAPE.review(how))


def _doubts(setting: Setting, elements: Index, loaded: Loaded) -> Iterator[Check]:
    run = setting.run
    if len(lacking := run.mesh.numbers[elements[~setting.complete[elements]]]):
        cause = findings.LACKING(elements=some(np.sort(lacking)))
        yield findings.COVER.not_checked(findings.PARTLY(file=run.name, cause=cause))
    elif loaded.bare:
        yield findings.COVER.not_checked(findings.PARTLY(file=run.name, cause=loaded.bare))
    elif loaded.doubled:
        yield findings.COVER.not_checked(findings.DOUBLED(file=run.name))
    elif not run.catalogue.no_thickness.isdisjoint(elements.tolist()):
        yield findings.COVER.not_checked(findings.NO_THICKNESS(file=run.name))
    unbalanced = np.all([marks[elements] for marks in setting.conventions.unbalanced.values()], axis=0)
    if unbalanced.any():
        numbers = some(np.sort(run.mesh.numbers[elements[unbalanced]]))
        yield findings.BALANCE.not_checked(findings.UNBALANCED(file=run.name, elements=numbers))


def _complete(run: Run) -> Mask:
    """By element: whether it has rows at all its sections, and there every combination that any element has."""
    rows, elements = run.combined.rows, run.mesh.elements
    count = len(elements)
    sections, section = np.unique(np.column_stack([rows.element, rows.place]), axis=0, return_inverse=True)
    owner, section = sections[:, 0].astype(np.intp), section.ravel()
    found = np.bincount(owner, minlength=count)
    if run.entry.program == "table":
        at_start = np.bincount(rows.element, rows.place < _SHORT, count) > 0
        at_end = np.bincount(rows.element, rows.place > elements.sizes[rows.element] - _SHORT, count) > 0
        complete = np.where(elements.is_plate, found > 0, at_start & at_end)
    else:
        complete = found >= np.where(elements.is_plate, 1, section_counts(run))

    cases = len(run.cases)
    given = np.unique(section[run.concurrent] * cases + rows.case[run.concurrent])
    have = np.bincount(given // cases, minlength=len(sections))
    for sort in (False, True):  # bars and plates may have come in tables of different kinds
        own = elements.is_plate[rows.element] == sort
        expected = len(np.unique(rows.case[own & run.concurrent]))
        complete[owner[(elements.is_plate[owner] == sort) & (have < expected)]] = False
    complete[run.combined.lone] = False
    return complete
