"""Verdicts as property sets, worded in the run's language."""

from __future__ import annotations

from collections.abc import Sequence

from calc.core import Calculation, Check, Lang, Status, Subject, Text, Value
from ifc_io.annotate.property_sets import Property, PropertySet, annotate, entity_number
from ifc_io.model import Member, Model
from mapping import coordination
from mapping.coordination.property_set import finding_sets
from mapping.methods import left_out, methods
from mapping.results import Results, Unread

SUMMARY = "Verdict_Summary"

_ABOUT_SUMMARY = Text("the worst verdict of the element", "худший из результатов проверок элемента")


def annotated_files(results: Results, lang: Lang) -> list[bytes]:
    """Each of the model's files with the verdicts on its own elements."""
    model = results.model
    if model is None:
        return []
    sets = _Sets(results, lang)
    held = _by_entity(model, sets)
    _add_findings(held, model, finding_sets(results.subjects, lang))
    ours = {SUMMARY, coordination.PROPERTY_SET, *(method.property_set for method in methods().values())}
    for in_file in held:
        ours.update(each.name for own in in_file.values() for each in own)
    return [annotate(file, in_file, ours) for file, in_file in zip(model.files, held, strict=True)]


def property_sets(results: Results, lang: Lang) -> dict[str, tuple[PropertySet, ...]]:
    """By GlobalId."""
    sets = _Sets(results, lang).by_guid
    return sets | {guid: (*sets.get(guid, ()), own) for guid, own in finding_sets(results.subjects, lang).items()}


def _add_findings(held: list[dict[int, tuple[PropertySet, ...]]], model: Model, sets: dict[str, PropertySet]) -> None:
    for file, in_file in zip(model.files, held, strict=True):
        for guid, own in sets.items():
            if number := entity_number(file, guid):
                in_file[number] = (*in_file.get(number, ()), own)


class _Sets:
    """Each element has the verdicts of its subjects, and each container those of its parts as well."""

    def __init__(self, results: Results, lang: Lang) -> None:
        self._lang, model = lang, results.model
        self._made: dict[tuple[tuple[str, Calculation, str], ...], tuple[PropertySet, ...]] = {}
        self._subjects: dict[str, list[Subject]] = {}
        for subject in results.subjects:
            for guid in dict.fromkeys(subject.guids) if subject.method != coordination.KEY else ():
                self._subjects.setdefault(guid, []).append(subject)
        self._unread = {each.guid: each for each in results.unread if each.guid}
        names = {member.guid: member.name for member in model.members} if model else {}
        self.by_guid: dict[str, tuple[PropertySet, ...]] = {}
        for guid in (*self._subjects, *self._unread):
            self.by_guid[guid] = self._of(self._subjects.get(guid, []), names.get(guid, ""), self._unread.get(guid))
        for container in model.containers if model else ():
            guids = [container.guid, *sorted(container.parts)]
            subjects = dict.fromkeys(subject for guid in guids for subject in self._subjects.get(guid, ()))
            unread = next((self._unread[guid] for guid in guids if guid in self._unread), None)
            if subjects or unread:
                self.by_guid[container.guid] = self._of(list(subjects), names.get(container.guid), unread)

    def of_member(self, member: Member) -> tuple[PropertySet, ...] | None:
        """Where a file gives several elements one GlobalId, each has only its own verdicts."""
        subjects = self._subjects.get(member.guid, [])
        own = [each for each in subjects if (member.source, member.step_id) in each.entities]
        if own and len(own) < len(subjects):
            return self._of(own, member.name, self._unread.get(member.guid))
        return self.by_guid.get(member.guid)

    def _of(self, subjects: Sequence[Subject], name: str | None, unread: Unread | None) -> tuple[PropertySet, ...]:
        """A container, which has no `name` here, always names the subject that governs."""
        if unread and not any(each.status.rank < Status.PASS.rank for each in subjects):
            return (_unread_summary(unread, self._lang),)
        key = tuple((each.method, each.calculation, _structure(each, name)) for each in subjects)
        if key not in self._made:
            self._made[key] = _sets(key, self._lang)
        return self._made[key]


def _structure(subject: Subject, member_name: str | None) -> str:
    """The subject's name, unless the subject is just this member."""
    if member_name is None:
        return subject.name
    is_member = len(subject.guids) == 1 and (subject.name == member_name or subject.guids[0] in subject.name)
    return "" if is_member else subject.name


def _by_entity(model: Model, sets: _Sets) -> list[dict[int, tuple[PropertySet, ...]]]:
    held: list[dict[int, tuple[PropertySet, ...]]] = [{} for _ in model.files]
    placed = set()
    for member in model.members:
        if member.step_id and (own := sets.of_member(member)):
            held[member.source][member.step_id] = own
            placed.add((member.source, member.guid))
    for index, file in enumerate(model.files):
        for guid, own in sets.by_guid.items():
            if (index, guid) not in placed and (number := entity_number(file, guid)):
                held[index][number] = own
    return held


def _sets(verdicts: Sequence[tuple[str, Calculation, str]], lang: Lang) -> tuple[PropertySet, ...]:
    """The summary, and a set per method. Of several verdicts by one method, the set holds the worst."""
    ranked = sorted(verdicts, key=lambda verdict: verdict[1].governing.severity)
    method, calculation, structure = ranked[0]
    utilisations = [found for _, each, _ in ranked if (found := each.utilisation) is not None]
    summary = [
        *_verdict(calculation.status, max(utilisations, default=None), lang),
        *_governing(calculation.governing, lang),
        Property("Method", method),
        *([Property("Subject", structure)] if structure else []),
    ]
    sets = {SUMMARY: PropertySet(SUMMARY, tuple(summary), _ABOUT_SUMMARY.render(lang))}
    for method, calculation, structure in ranked:
        if calculation.status is not Status.NOT_APPLICABLE and method not in sets:
            sets[method] = _method_set(method, calculation, structure, lang)
    return tuple(sets.values())


def _method_set(key: str, calculation: Calculation, structure: str, lang: Lang) -> PropertySet:
    method = methods().get(key)
    properties = _verdict(calculation.status, calculation.utilisation, lang)
    if structure:
        properties.append(Property("Subject", structure))
    if not_covered := left_out(key, calculation):
        properties.append(Property("NotCovered", "; ".join(each.render(lang) for each in not_covered), "text"))
    taken = {each.name for each in properties}
    for value in calculation.results:
        if value.si is not None and value.shown is not None:
            name = value.name
            while name in taken:
                name += "_"
            taken.add(name)
            properties.append(_result(name, value, value.si, lang))
    if method is None:
        return PropertySet(f"Verdict_{key.title().replace('_', '')}", tuple(properties))
    return PropertySet(method.property_set, tuple(properties), method.title.render(lang))


def _result(name: str, value: Value, si: float | str, lang: Lang) -> Property:
    title = value.title.render(lang)
    if isinstance(si, str):
        return Property(name, si, description=title)
    unit = value.unit
    return Property(name, float(si), unit.measure, title, (unit.key, unit.scale) if unit.key else ("SI", 1.0))


def _verdict(status: Status, utilisation: float | None, lang: Lang) -> list[Property]:
    properties = [Property("Status", status.value), Property("StatusText", status.render(lang))]
    if utilisation is not None:
        properties.append(Property("Utilisation", float(utilisation), "ratio"))
    return properties


def _governing(check: Check, lang: Lang) -> list[Property]:
    properties = [
        Property("GoverningCheck", check.title.render(lang)),
        Property("GoverningCheckId", check.id),
        Property("Clause", check.clause.render(lang)),
    ]
    if check.reason:
        properties.append(Property("Reason", check.reason.render(lang), "text"))
    return properties


def _unread_summary(unread: Unread, lang: Lang) -> PropertySet:
    properties = (*_verdict(Status.NOT_CHECKED, None, lang), Property("Reason", unread.reason.render(lang), "text"))
    return PropertySet(SUMMARY, properties, _ABOUT_SUMMARY.render(lang))
