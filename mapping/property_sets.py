"""Verdicts as property sets, worded in the run's language."""

from __future__ import annotations

from collections.abc import Sequence

from calc.core import Calculation, Check, Lang, Status, Subject, Text, Value
from ifc_io.annotate.property_sets import Property, PropertySet, annotate, entity_number
from ifc_io.model import Model
from mapping.methods import methods
from mapping.results import Results, Unread

SUMMARY = "Verdict_Summary"

_ABOUT_SUMMARY = Text("the worst verdict of the element", "худший из результатов проверок элемента")


def annotated_files(results: Results, lang: Lang) -> list[bytes]:
    """Each of the model's files with the verdicts on its own elements."""
    model = results.model
    if model is None:
        return []
    sets = property_sets(results, lang)
    ours = {SUMMARY, *(method.property_set for method in methods().values())}
    ours.update(each.name for held in sets.values() for each in held)
    return [annotate(file, held, ours) for file, held in zip(model.files, _by_entity(model, sets), strict=True)]


def property_sets(results: Results, lang: Lang) -> dict[str, tuple[PropertySet, ...]]:
    """By GlobalId."""
    subjects: dict[str, list[Subject]] = {}
    for subject in results.subjects:
        for guid in dict.fromkeys(subject.guids):
            subjects.setdefault(guid, []).append(subject)
    names = {member.guid: member.name for member in results.model.members} if results.model else {}

    made: dict[tuple[tuple[str, Calculation, str], ...], tuple[PropertySet, ...]] = {}
    found = {}
    for guid, own in subjects.items():
        key = tuple((each.method, each.calculation, _structure(each, names.get(guid, ""))) for each in own)
        if key not in made:
            made[key] = _sets(key, lang)
        found[guid] = made[key]
    for unread in results.unread:
        if unread.guid and not any(each.status.rank < Status.PASS.rank for each in subjects.get(unread.guid, ())):
            found[unread.guid] = (_unread_summary(unread, lang),)
    return found


def _structure(subject: Subject, member_name: str) -> str:
    """The subject's name, unless the subject is just this member."""
    is_member = len(subject.guids) == 1 and (subject.name == member_name or subject.guids[0] in subject.name)
    return "" if is_member else subject.name


def _by_entity(model: Model, sets: dict[str, tuple[PropertySet, ...]]) -> list[dict[int, tuple[PropertySet, ...]]]:
    held: list[dict[int, tuple[PropertySet, ...]]] = [{} for _ in model.files]
    placed = set()
    for member in model.members:
        if member.guid in sets and member.step_id:
            held[member.source][member.step_id] = sets[member.guid]
            placed.add((member.source, member.guid))
    for index, file in enumerate(model.files):
        for guid, own in sets.items():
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
    if method and method.left_out:
        properties.append(Property("NotCovered", "; ".join(each.render(lang) for each in method.left_out), "text"))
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
