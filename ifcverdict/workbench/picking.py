"""From picked elements to the job's selectors and entries, and back."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from calc.core import CannotCheck, InputError, Text
from calc.core.units import m
from geometry.chamber.recognise import NotAChamber
from geometry.chamber.room import Face
from geometry.solids.frame import Array
from geometry.tolerances import PLACE_DECIMALS
from ifc_io.model import Member, Model
from ifcverdict.workbench.job_file import JobFile
from mapping.forces import Forces
from mapping.grades import Grades
from mapping.job import Job
from mapping.job.reference import reference
from mapping.methods import methods
from mapping.methods.chamber.entry import KEY as CHAMBER
from mapping.methods.chamber.entry import ChamberEntry
from mapping.methods.chamber.likeness import members_of
from mapping.methods.chamber.recognise import NothingNear, Site, find_site
from mapping.methods.chamber.refusals import refusal_of
from mapping.methods.likeness import likenesses, query_for
from mapping.methods.method import Context
from mapping.runner.faults import attempt
from mapping.structure import Structure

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


def recognise(structure: Structure) -> list[dict[str, Any]]:
    """What looks like each method's structures. Of the keys that `init` would write, `entry` has no example value."""
    found = []
    for table in structure_tables():
        method = methods()[table]
        context = Context(structure, Forces()).seen_by(method)
        for likeness in likenesses(method, context):
            written = tomllib.loads("\n".join(f"{key} = {value}" for key, value in likeness.keys.items() if value))
            entry = {key: written[key] for key in _selector_keys(table) if written.get(key)}
            if "charges" in written:
                entry["charges"] = [{"at_m": charge["at_m"]} for charge in written["charges"]]
            guids = sorted(context.structure.guids_of(likeness.members))
            found.append({"table": table, "what": likeness.what, "members": guids, "entry": entry})
    return found


def is_set_up(model: Model, tables: Mapping[str, Any], found: Mapping[str, Any]) -> bool:
    """Whether an entry, even an unfinished one, takes what was recognised. One with no selector takes everything."""
    guids, names = set(found["members"]), _selector_keys(found["table"])
    for entry in _entries(tables, found["table"]):
        queries = [entry[name] for name in names if isinstance(entry, dict) and isinstance(entry.get(name), str)]
        if not queries or any(guids.intersection(selection(model, query)["members"]) for query in queries):
            return True
    return False


def new_entry(
    structure: Structure, table: str, guids: Sequence[str], query: str, recognised: Sequence[Mapping[str, Any]]
) -> dict[str, Any]:
    """The selectors, and a chamber's first charge in the middle of its room. No design value is made up."""
    wanted = set(guids)
    entry: dict[str, Any] = {"select": query} if query else {}
    for found in recognised:
        if found["table"] == table and (not wanted or wanted.intersection(found["members"])):
            return entry | found["entry"]
    if table == CHAMBER and structure.drawn.members:
        context = _chamber_context(structure)
        return entry | _new_chamber(context, [member for member in context.model.members if member.guid in wanted])
    return entry


def rooms(structure: Structure, tables: Mapping[str, Any]) -> list[dict[str, Any] | None]:
    """For each chamber of the job, even an unfinished one, the room round its first charge or why there is none."""
    found: list[dict[str, Any] | None] = []
    for entry in _entries(tables, CHAMBER):
        found.append(None)
        with suppress(LookupError, TypeError, ValueError):
            point = np.array(entry["charges"][0]["at_m"], dtype=float).reshape(3)
            site = _site(_chamber_context(structure), point, entry)
            if isinstance(site, CannotCheck):
                found[-1] = {"text": site.reason, "found": False}
            else:
                found[-1] = {"text": _room(site), "found": True}
    return found


def _entries(tables: Mapping[str, Any], table: str) -> list[Any]:
    entries = tables.get(table)
    return entries if isinstance(entries, list) else []


def _selector_keys(table: str) -> list[str]:
    described = next(each for each in reference() if each.name == table)
    return [key.name for key in described.items[0].keys if key.holds == "selector"]


def _chamber_context(structure: Structure) -> Context:
    return Context(structure, Forces()).seen_by(methods()[CHAMBER])


def _new_chamber(context: Context, picked: list[Member]) -> dict[str, Any]:
    """The picked walls are completed with the rest of their room: a roof left out would be taken for a vent."""
    corners = np.concatenate([member.solid.bounds for member in picked or context.model.members])
    point = (corners.min(axis=0) + corners.max(axis=0)) / 2
    entry: dict[str, Any] = {}
    site = _site(context, point, {})
    if not isinstance(site, CannotCheck):
        point = site.middle
        entry["select"] = query_for(context, list(dict.fromkeys([*picked, *members_of(site)])))
    return entry | {"charges": [{"at_m": point.round(PLACE_DECIMALS).tolist()}]}


def _site(context: Context, point: Array, given: Mapping[str, Any]) -> Site | CannotCheck:
    """The search needs only the charge's place, the selector and the vents: a window, until one is given."""
    vents = {key: 1.0 for key in ("window_kg_m2", "roof_kg_m2") if key in given} or {"window_kg_m2": 1.0}
    charge = {"mass_kg": 1.0, "tnt_factor": 1.0, "at_m": point.tolist()}
    entry = ChamberEntry.model_validate({"stage": "I", "select": given.get("select"), "charges": [charge], **vents})

    def search() -> Site:
        try:
            return find_site(context, entry)
        except (NotAChamber, NothingNear) as cause:
            raise refusal_of(context, entry, cause) from None

    return attempt(search)


def _room(site: Site) -> Text:
    length, width, height = (m.of(round(size, PLACE_DECIMALS)) for size in site.found.room.size)
    return ROOM(length=length, width=width, height=height, vents=_VENTS[site.found.room.vents])
