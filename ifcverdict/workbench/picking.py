"""From picked elements to the job's selectors and entries, and back."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from calc.core import CannotCheck, InputError, Text
from calc.core.units import m
from geometry.chamber.room import Face
from geometry.tolerances import PLACE_DECIMALS
from ifc_io.model import Kind, Member, Model
from ifcverdict.workbench.job_file import JobFile
from mapping.forces import Forces
from mapping.grades import Grades
from mapping.job import Job
from mapping.job.reference import reference
from mapping.methods import methods
from mapping.methods.chamber.entry import KEY as CHAMBER
from mapping.methods.chamber.entry import ChamberEntry, ChargeEntry
from mapping.methods.chamber.recognise import Site, find_site
from mapping.methods.likeness import likenesses, query_for
from mapping.methods.method import Context, Likeness
from mapping.runner.faults import attempt
from mapping.structure import Structure

MOST_WALLS = 16  # in a model that is searched for a chamber unasked

ROOM = Text(
    "a room of {length} × {width} × {height}, open at {vents}", "помещение {length} × {width} × {height}; {vents}"
)
_VENTS = {
    frozenset([Face.FRONT]): Text("the front", "вышибное окно"),
    frozenset([Face.ROOF]): Text("the roof", "вышибное покрытие"),
    frozenset([Face.FRONT, Face.ROOF]): Text("the front and the roof", "вышибные окно и покрытие"),
}


def structure_tables() -> list[str]:
    """The tables whose entries each make one structure of several elements."""
    return [key for key, method in methods().items() if method.from_entry]


def selection(model: Model, query: str) -> dict[str, Any]:
    """The members that a selector names, or why it cannot be used."""
    try:
        named = model.select(query) if query else frozenset()
    except InputError as error:
        return {"members": [], "error": error.text}
    return {"members": [member.guid for member in model.members if member.guid in named]}


def selector(model: Model, storeys: Mapping[str, str], guids: Sequence[str]) -> str:
    """One that names just these elements. Storeys, types and names outlast a revision better than GlobalIds."""
    wanted = set(guids)
    picked = [member for member in model.members if member.guid in wanted]
    if not picked:
        return ""
    for query in _by_storey_and_type(picked, storeys):
        if set(selection(model, query)["members"]) == wanted:
            return query
    return query_for(Context(Structure(model, model, Job(), Grades({})), Forces()), picked)


def _by_storey_and_type(picked: list[Member], storeys: Mapping[str, str]) -> Iterator[str]:
    classes = ", ".join(sorted({member.ifc_class for member in picked}))
    yield classes
    facets = []
    for facet, names in (
        ("location", {storeys.get(member.guid, "") for member in picked}),
        ("type", {member.type_name for member in picked}),
    ):
        name = names.pop()
        if name and not names and '"' not in name:
            facets.append(f'{facet}="{name}"')
            yield f"{classes}, {facets[-1]}"
    if len(facets) > 1:
        yield ", ".join([classes, *facets])


def in_structures(job: JobFile, selections: Mapping[str, Any]) -> set[str]:
    """The elements that the entries of structures select."""
    found: set[str] = set()
    for path, query in job.texts("selector"):
        if path[0] in structure_tables():
            found.update(selections[query]["members"])
    return found


def recognised(structure: Structure, tables: Mapping[str, Any]) -> list[dict[str, Any]]:
    """What looks like a structure and has no entry yet. A room is never `sure`: a stair well looks like a chamber."""
    found = []
    for table in structure_tables():
        context = _context(structure, table)
        for likeness in _likenesses(context, table):
            guids = context.structure.guids_of(likeness.members)
            if not _is_set_up(structure.drawn, table, _entries(tables, table), guids):
                found.append(
                    {"table": table, "what": likeness.what, "members": sorted(guids), "sure": table != CHAMBER}
                )
    return found


def new_entry(structure: Structure, table: str, guids: Sequence[str], query: str) -> dict[str, Any]:
    """The selectors, and a chamber's first charge in the middle of its room. No design value is made up."""
    context, wanted = _context(structure, table), set(guids)
    picked = [member for member in context.model.members if wanted & context.structure.guids_of([member])]
    entry: dict[str, Any] = {"select": query} if query else {}
    if table == CHAMBER:
        return entry | _new_chamber(context, picked)
    for likeness in _likenesses(context, table) if table in methods() else ():
        if not set(picked).isdisjoint(likeness.members):
            keys = {key: tomllib.loads(f"value = {value}")["value"] for key, value in likeness.keys.items()}
            return entry | {key: value for key, value in keys.items() if value}
    return entry


def rooms(structure: Structure, tables: Mapping[str, Any]) -> list[dict[str, Any] | None]:
    """For each chamber of the job, even an unfinished one, the room round its first charge or why there is none."""
    found: list[dict[str, Any] | None] = []
    for entry in _entries(tables, CHAMBER):
        found.append(None)
        with suppress(LookupError, TypeError, ValueError):
            point = np.array(entry["charges"][0]["at_m"], dtype=float).reshape(3)
            site = _site(_context(structure, CHAMBER), point, entry.get("select"))
            if isinstance(site, CannotCheck):
                found[-1] = {"text": site.reason, "found": False}
            else:
                found[-1] = {"text": _room(site), "found": True}
    return found


def _entries(tables: Mapping[str, Any], table: str) -> list[Any]:
    entries = tables.get(table)
    return entries if isinstance(entries, list) else []


def _context(structure: Structure, table: str) -> Context:
    context = Context(structure, Forces())
    return context.seen_by(methods()[table]) if table in methods() else context


def _is_set_up(model: Model, table: str, entries: list[Any], guids: set[str]) -> bool:
    """An entry with no selector takes the whole model."""
    described = next(each for each in reference() if each.name == table)
    names = [key.name for key in described.items[0].keys if key.holds == "selector"]
    for entry in entries:
        queries = [entry[name] for name in names if isinstance(entry, dict) and isinstance(entry.get(name), str)]
        if not queries or any(guids.intersection(selection(model, query)["members"]) for query in queries):
            return True
    return False


def _likenesses(context: Context, table: str) -> list[Likeness]:
    if table != CHAMBER:
        return likenesses(methods()[table], context)
    walls = [member for member in context.model.members if member.kind is Kind.WALL]
    if not 0 < len(walls) <= MOST_WALLS:
        return []
    site = _site(context, _middle(walls), None)
    return [] if isinstance(site, CannotCheck) else [Likeness(_parts(site), _room(site))]


def _new_chamber(context: Context, picked: list[Member]) -> dict[str, Any]:
    """The picked walls are completed with the rest of their room: a roof left out would be taken for a vent."""
    if not (picked or context.model.members):
        return {}
    point = _middle(picked or context.model.members)
    site = _site(context, point, None)
    if isinstance(site, CannotCheck) or (picked and set(picked).isdisjoint(_parts(site))):
        return {"charges": [{"at_m": point.round(PLACE_DECIMALS).tolist()}]}
    point = site.found.frame.to_world(np.array(site.found.room.size) / 2)
    members = list(dict.fromkeys([*picked, *_parts(site)]))
    return {"select": query_for(context, members), "charges": [{"at_m": point.round(PLACE_DECIMALS).tolist()}]}


def _middle(members: Sequence[Member]) -> Any:
    corners = np.concatenate([member.solid.bounds for member in members])
    return (corners.min(axis=0) + corners.max(axis=0)) / 2


def _site(context: Context, point: Any, select: str | None) -> Site | CannotCheck:
    """Only the place of the charge bears on the search, so the other keys need not be known yet."""
    charge = ChargeEntry.model_construct(at_m=tuple(point))
    return attempt(find_site, context, ChamberEntry.model_construct(select=select, charges=[charge]))


def _parts(site: Site) -> list[Member]:
    bodies = set(site.tie.bodies if site.tie else ())
    for plate in site.plates.values():
        bodies |= plate.all_bodies
    return site.of(bodies)


def _room(site: Site) -> Text:
    length, width, height = (m.of(round(size, PLACE_DECIMALS)) for size in site.found.room.size)
    return ROOM(length=length, width=width, height=height, vents=_VENTS[site.found.room.vents])
