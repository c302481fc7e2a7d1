"""What the job adds to the piles of a model: infill, splices, the cap's joints and the figures of site work."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from calc.sheet_pile import Cap, Details, Filling, Infill, Pile
from geometry.tolerances import SAME_PLACE
from mapping.grades import read_grade
from mapping.methods.sheet_pile.entry import WORKS_UNITS, WallEntry


def grade_of(text: str) -> str:
    """A grade as the tables spell it; what cannot be read is left for them to refuse."""
    read = read_grade(text)
    return read.grade if read and read.grade else text


def with_job_infill(
    entry: WallEntry, modelled: Sequence[Infill], top: float, toe: float, bearing: bool
) -> tuple[Infill, ...]:
    """The job's infill goes wherever the model has none."""
    concrete = grade_of(entry.concrete) if entry.concrete else None
    parts = [
        replace(part, grade=concrete or part.grade) if part.kind is Filling.CONCRETE else part for part in modelled
    ]
    for given in entry.infill:
        if given.piles in ("all", "bearing" if bearing else "short"):
            upper = top if given.top_m is None else min(top, given.top_m)
            lower = toe if given.bottom_m is None else max(toe, given.bottom_m)
            grade = concrete if given.kind is Filling.CONCRETE else None
            parts += [Infill(given.kind, *levels, grade) for levels in _open_between(upper, lower, modelled)]
    return tuple(sorted(parts, key=lambda part: -part.top))


def _open_between(top: float, bottom: float, taken: Sequence[Infill]) -> Iterator[tuple[float, float]]:
    """The top and bottom of each length between two levels that `taken` leaves open."""
    for part in sorted(taken, key=lambda each: (each.top, each.bottom), reverse=True):
        open_to = max(part.top, bottom)
        if top - open_to > SAME_PLACE:
            yield top, open_to
        top = min(top, part.bottom)
    if top - bottom > SAME_PLACE:
        yield top, bottom


def with_job_details(entry: WallEntry, details: Details) -> Details:
    sealed = entry.sealed_levels_m
    return replace(
        details,
        piles=tuple(_completed(entry, index, pile) for index, pile in enumerate(details.piles)),
        beyond=() if entry.splice_levels_m else details.beyond,
        splices_stated=bool(entry.splice_levels_m),
        cap=_with_joints(details.cap, entry.cap_joint_spacing_m),
        frost_depth=entry.frost_depth_m,
        seam=entry.seam,
        used_pipe=entry.used_pipe,
        drain=entry.drain,
        sealed=(min(sealed), max(sealed)) if sealed else None,
        site_splices=None if entry.site_splice_levels_m is None else tuple(entry.site_splice_levels_m),
        stated=tuple(_stated_works(entry)),
    )


def _completed(entry: WallEntry, index: int, pile: Pile) -> Pile:
    """The job's pattern of splices repeats along the row. A short pile takes only those above its toe."""
    if pattern := entry.splice_levels_m:
        levels = pattern[index % len(pattern)]
        pile = replace(pile, splices=tuple(level for level in levels if pile.bearing or pile.toe < level))
    return replace(pile, infill=with_job_infill(entry, pile.infill, pile.top, pile.toe, pile.bearing))


def _with_joints(cap: Cap | None, spacing: float | None) -> Cap | None:
    if not spacing:
        return cap
    if cap is None:
        return Cap(longest=spacing, longest_piece=spacing)
    return replace(cap, longest=spacing, longest_piece=spacing)


def _stated_works(entry: WallEntry) -> Iterator[tuple[str, float | bool]]:
    """The figures of `[sheet_pile.works]` in SI under their bare names, and its facts as they are."""
    works = entry.works.model_dump(exclude_none=True) if entry.works else {}
    for key, value in works.items():
        if key in WORKS_UNITS:
            name, unit = WORKS_UNITS[key]
            yield name, value * unit
        else:
            yield key, value
