"""What the page shows of a check beside its report."""

from __future__ import annotations

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from calc.core import Check, InputError, Status, Text
from ifcverdict import api
from ifcverdict.diff.changes import HEADINGS, UNCHANGED
from mapping.coordination import KEY as COORDINATION
from mapping.results import Results

MOST_CHANGES = 200  # of each kind


def summary(results: Results) -> dict[str, Any]:
    """`statuses` has each element's worst, by its rank. `needs` is what left checks undone or in doubt, by reason."""
    statuses: dict[str, int] = {}
    first_cases: dict[tuple[str, str], Check] = {}
    waiting: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for subject in results.subjects:
        for guid in () if subject.method == COORDINATION else subject.guids:  # a finding is no verdict on a member
            statuses[guid] = min(subject.status.rank, statuses.get(guid, len(Status)))
        for check in subject.calculation.checks:
            if check.reason and (check.status is Status.NOT_CHECKED or check.awaits_input):
                cause = check.reason.code, check.fix.partition("=")[0]
                first_cases.setdefault(cause, check)
                waiting[cause].update(subject.guids)
    return {
        "counts": {status.value: count for status, count in results.counts.items()},
        "statuses": statuses,
        "needs": [_need(check, cause[0], waiting[cause]) for cause, check in first_cases.items()],
    }


def _need(check: Check, code: str, members: set[str]) -> dict[str, Any]:
    """The job lines that would mend it give the table and the keys to open. Their values are only examples."""
    heading = re.search(r"^\[+([\w.]+)", check.fix, re.MULTILINE)
    table, *inner = (heading[1] if heading else "").split(".")
    for dotted in re.findall(r"^([\w.]+) *=", check.fix, re.MULTILINE):
        inner += dotted.split(".")
    if table == "member" and "select" in inner:  # the page makes the selector
        inner.remove("select")
    need = {"code": code, "title": check.title, "text": check.reason, "members": sorted(members)}
    return {**need, "table": table, "keys": list(dict.fromkeys(inner))}


def changes_since(old: Path, new: Path) -> dict[str, Any] | None:
    """None where there is no earlier revision."""
    if not old.exists():
        return None
    try:
        diff = api.diff(old, new)
    except InputError as error:
        return {"groups": [], "rest": error.text}
    groups = []
    for key, heading in HEADINGS.items():
        if changes := getattr(diff, key):
            lines = []
            for change in changes[:MOST_CHANGES]:
                lines.append({"text": Text(change.render("en"), change.render("ru")), "members": change.guids})
            groups.append({"key": key, "heading": heading, "count": len(changes), "lines": lines})
    return {"groups": groups, "rest": UNCHANGED(count=diff.unchanged, failing=diff.still_failing)}
