"""What was read, and what was not: the document of `inspect --json`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from calc.core.text import Lang
from ifc_io.model import Bar, Member, Model, Remark
from ifc_io.read.kinds import both_ways
from mapping.reading import word_problem

if TYPE_CHECKING:
    from mapping.grades import Grades
    from mapping.structure import Structure

MOSTLY = 0.6
"""A bar is counted in a member that holds more than this share of its centre line."""

_PARTLY = 0.02


def inventory(structure: Structure, lang: Lang = "en") -> dict[str, Any]:
    model, grades = structure.drawn, structure.grades
    by_grade = Counter(grades.of(bar).grade or "unknown" for bar in model.bars)
    return {
        "format": 1,
        "files": [
            {"name": file.path.name, "schema": file.schema, "length_unit_m": file.length_unit, "sha256": file.sha256}
            for file in model.files
        ],
        "members": [_member(member, model, grades) | _joined(member, structure) for member in model.members],
        "bars": {
            **_tally(model.bars),
            "by_grade": dict(sorted(by_grade.items())),
            "unhosted": sum(not model.hosts.get(bar) for bar in model.bars),
        },
        "accessories": {"count": len(model.accessories)},
        "analysis_results": {"count": len(model.results)},
        "unread": [_remark(remark, lang) for remark in model.unread],
        "warnings": [_remark(remark, lang) for remark in model.warnings],
    }


def _member(member: Member, model: Model, grades: Grades) -> dict[str, Any]:
    sized = both_ways(member.whole or member)
    names = [material.name for material in member.materials if material.name]
    shares = [(part.bar, part.share) for part in model.embedded[member]]
    return {
        "guid": member.guid,
        "ifc_class": member.ifc_class,
        "name": member.name,
        "kind": member.kind.value,
        "material": member.overall_material or (names[0] if len(set(names)) == 1 else None),
        "materials": names,
        "grade": grades.of(member).grade or None,
        "profile": member.profile_name or None,
        "length_m": _rounded(sized.length),
        "area_m2": _rounded(sized.area),
        "width_m": _rounded(sized.width),
        "thickness_m": _rounded(sized.thickness),
        "concrete_thickness_m": _rounded(member.thickness if member.whole else None),
        "curved": member.curved,
        "origin_m": (sized.frame.origin.round(6) + 0.0).tolist(),
        "axes": dict(zip("xyz", (member.frame.axes.round(6) + 0.0).tolist(), strict=True)),
        "bars": {
            **_tally(bar for bar, share in shares if share > MOSTLY),
            "partly_inside": sum(_PARTLY <= share <= MOSTLY for _, share in shares),
        },
    }


def _joined(element: Member, structure: Structure) -> dict[str, Any]:
    """The member that an element is part of, unless that is just the element."""
    member = structure.member_of(element)
    if member is element:
        return {}
    whole = _member(member, structure.model, structure.grades)
    shared = ("kind", "grade", "length_m", "area_m2", "width_m", "thickness_m", "origin_m", "axes", "bars")
    guids = [each.guid for each in structure.elements_of(member)]
    return {"member": {"elements": guids, **{key: whole[key] for key in shared}}}


def _rounded(size: float | None) -> float | None:
    return None if size is None else float(f"{size:.7g}")


def _tally(bars: Iterable[Bar]) -> dict[str, Any]:
    """By the size as drawn, and by the true one too where that differs."""
    rods = [bar.rod for bar in bars]
    drawn, true = _by_size(rod.drawn or rod.diameter for rod in rods), _by_size(rod.diameter for rod in rods)
    tally = {"count": len(rods), "by_diameter_mm": drawn}
    return tally if true == drawn else {**tally, "by_true_diameter_mm": true}


def _by_size(diameters: Iterable[float]) -> dict[str, int]:
    sizes = Counter(round(diameter * 1000, 1) for diameter in diameters)
    return {f"{size:g}": count for size, count in sorted(sizes.items())}


def _remark(remark: Remark, lang: Lang) -> dict[str, Any]:
    words = word_problem(remark.problem)
    return {
        "guid": remark.guid,
        "ifc_class": remark.ifc_class,
        "name": remark.name,
        "code": words.code,
        "reason": words.render(lang),
        "affects": len(remark.affects),
    }
