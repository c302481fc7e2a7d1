"""What was read, what is still missing, and what the forces reach. Elements are named by their GlobalIds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from typing import Any

from calc.core import InputError, Text
from ifc_io.model import Member, Model, Remark
from ifcverdict.cli.terminal import KINDS
from mapping.concrete.settings import MemberSettings
from mapping.concrete.stated.sources import StatedBars
from mapping.forces import Forces
from mapping.forces.analysis.match import State, in_job_units
from mapping.grades import Family
from mapping.methods import methods
from mapping.methods.method import Context, name_of
from mapping.reading import word_problem
from mapping.structure import Structure

MOST_LINES = 50

NO_GRADE = Text("“{name}” has no grade", "«{name}»: не задан класс или марка")
NO_BAR_CLASS = Text("The bars “{name}” have no class", "Арматура «{name}»: не задан класс")
NO_BARS = Text("No bars are drawn or stated", "Арматура не смоделирована и не задана")
NO_ENTRY = Text("{title}: {what}. It is not set up yet", "{title}: {what}. Исходные данные ещё не заданы")


def contents(model: Model, storeys: Mapping[str, str]) -> dict[str, Any]:
    """`members` are in the order of the 3D view's."""
    members = []
    for member in model.members:
        low, high = member.solid.bounds.tolist()
        members.append(
            {
                "guid": member.guid,
                "name": name_of(member),
                "kind": member.kind.value,
                "type": member.type_name,
                "storey": storeys.get(member.guid, ""),
                "low": low,
                "high": high,
            }
        )
    return {
        "models": [file.sha256 for file in model.files],
        "schemas": {file.path.name: file.schema for file in model.files},
        "members": members,
        "kinds": KINDS,
        "bars": len(model.bars),
        "loose_bars": sum(not model.hosts.get(bar) for bar in model.bars),
        "unread": _by_cause(model.unread),
        "warnings": _by_cause(model.warnings),
    }


def _by_cause(remarks: Iterable[Remark]) -> list[dict[str, Any]]:
    """One line for each kind of remark, in the words of its first case."""
    by_code = defaultdict(list)
    for remark in remarks:
        by_code[remark.problem.code].append(remark)
    lines = []
    for first, *others in sorted(by_code.values(), key=len, reverse=True):
        affected = first.affects.union(*(other.affects for other in others))
        example = first.name.strip() or first.guid
        text = word_problem(first.problem)
        lines.append({"text": text, "example": example, "count": 1 + len(others), "members": sorted(affected)})
    return lines


def _concrete(structure: Structure, apart: Set[str]) -> list[Member]:
    """The members that are checked one by one: concrete, or with bars, and in none of the job's structures."""
    found = []
    for member in structure.model.members:
        grading = structure.grades.of(member)
        has_bars = grading.family is Family.UNKNOWN and structure.model.embedded.get(member)
        if ((grading.family is Family.CONCRETE and not grading.light) or has_bars) and member.guid not in apart:
            found.append(member)
    return found


def needing_forces(structure: Structure, apart: Set[str]) -> list[str]:
    return sorted(structure.guids_of(_concrete(structure, apart)))


def missing(
    structure: Structure, materials: list[dict[str, Any]], recognised: list[dict[str, Any]], apart: Set[str]
) -> list[dict[str, Any]]:
    """Each with the members that it holds up, and the tab on which it is supplied."""
    needs: list[tuple[Text, Iterable[str], str]] = []
    settings = structure.settings()
    with_class = structure.guids_of(member for member, keys in settings.items() if keys.concrete)
    with_bar_class = structure.guids_of(member for member, keys in settings.items() if keys.rebar)
    for row in materials:
        text, given = (NO_BAR_CLASS, with_bar_class) if row["of_bars"] else (NO_GRADE, with_class)
        needs.append((text(name=row["name"]), set(row["waiting"]) - given, "materials"))
    for found in recognised:
        text = NO_ENTRY(title=methods()[found["table"]].title, what=found["what"])
        needs.append((text, found["members"], "structures"))
    try:
        needs.append((NO_BARS, structure.guids_of(_without_bars(structure, settings, apart)), "members"))
    except InputError as error:  # a schedule of bars cannot be read
        needs.append((error.text, needing_forces(structure, apart), "members"))
    return [{"text": text, "members": sorted(members), "tab": tab} for text, members, tab in needs if members]


def _without_bars(structure: Structure, settings: dict[Member, MemberSettings], apart: Set[str]) -> list[Member]:
    stated = StatedBars(Context(structure, Forces()), settings)
    bare = []
    for member in _concrete(structure, apart):
        if not (settings[member].plain or structure.model.embedded.get(member) or stated.of(member).statements):
            bare.append(member)
    return bare


def matching(structure: Structure, forces: Forces) -> dict[str, Any]:
    """`partly` are the elements whose forces are incomplete or cannot all be applied."""
    loaded = structure.guids_of(member for member, rows in forces.rows.items() if rows)
    partly = structure.guids_of(forces.unusable) | {element.guid for element in forces.unloaded}
    problems = [*forces.unmatched, *forces.warnings]
    for texts in forces.unusable.values():
        problems += texts
    runs = []
    if forces.imported:
        problems += forces.imported.warnings
        for match in forces.imported.matches:
            partly |= {guid for guid, state in match.members.items() if state is State.PARTLY}
            runs.append({"lines": match.lines, "placings": [in_job_units(each) for each in match.placings]})
    problems = list(dict.fromkeys(problems))
    return {
        "loaded": sorted(loaded - partly),
        "partly": sorted(partly),
        "problems": problems[:MOST_LINES],
        "more": len(problems[MOST_LINES:]),
        "runs": runs,
    }
