"""The findings about each element as a property set, which stands beside its own verdict and never changes that."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from calc.core import Lang, Subject
from ifc_io.annotate.property_sets import Property, PropertySet
from mapping.coordination import KEY, PROPERTY_SET, TITLE

_MOST_WORDED = 10


def finding_sets(subjects: Iterable[Subject], lang: Lang) -> dict[str, PropertySet]:
    """By GlobalId."""
    by_guid: dict[str, list[Subject]] = {}
    for subject in subjects:
        for guid in subject.guids if subject.method == KEY else ():
            by_guid.setdefault(guid, []).append(subject)
    return {guid: _set(own, lang) for guid, own in by_guid.items()}


def _set(subjects: Sequence[Subject], lang: Lang) -> PropertySet:
    checks = sorted((subject.calculation.governing for subject in subjects), key=lambda check: check.severity)
    reasons = [check.reason.render(lang) for check in checks if check.reason]
    if len(reasons) > _MOST_WORDED:
        reasons[_MOST_WORDED:] = ["…"]
    properties = (
        Property("Status", checks[0].status.value),
        Property("StatusText", checks[0].status.render(lang)),
        Property("Findings", float(len(checks)), "count"),
        Property("CheckIds", ", ".join(dict.fromkeys(check.id for check in checks)), "text"),
        Property("Reason", " | ".join(reasons), "text"),
    )
    return PropertySet(PROPERTY_SET, properties, TITLE.render(lang))
