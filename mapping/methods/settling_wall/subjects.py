"""A subject for each distinct section of each wall that the job names, and one for each cause of doubt."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from calc.core import Calculation, Origin, Subject, Text, reason
from calc.core.figure import Overlay
from calc.core.units import deg
from calc.settling_wall import Layout, Section, Site, check_settling_wall
from calc.settling_wall.position import BODIES, LOOSE_COUNTERWEIGHT, NO_LEAN
from calc.settling_wall.rules import LONGEST_SECTION, SHORTEST_SECTION, WIDEST_GAP
from calc.settling_wall.wall import SCHEME
from geometry.settling_wall.blocks import Piece, blocks_of, pieces_of
from geometry.settling_wall.cuts import Fault, Found, cut_bank
from geometry.settling_wall.profiles import Cut
from geometry.settling_wall.row import Place, places_of
from geometry.settling_wall.section import GRAIN, JOINT
from geometry.solids.frame import Array
from ifc_io.model import Member
from mapping.grades import Family
from mapping.job import Job
from mapping.methods.method import Context
from mapping.methods.settling_wall.entry import KEY, WallEntry
from mapping.methods.settling_wall.overlays import overlays_of
from mapping.methods.settling_wall.site import site_of, typed_section

CHECKING = Text("Checking settling walls", "Проверка подпорно-оседающих стен")

NOT_SELECTED = reason(
    "settling_wall_not_selected",
    "The job does not say which elements are the {body}",
    "В задании не указано, какие элементы образуют «{body}»",
)
NOTHING_SELECTED = reason(
    "settling_wall_nothing_selected",
    "{key} = “{selector}” selects no element with a body",
    "{key} = «{selector}» не выбирает ни одного элемента с геометрией",
)
TWO_ROLES = reason(
    "settling_wall_two_roles",
    "{first} and {second} both select {count} element(s), such as “{name}”",
    "{first} и {second} выбирают одни и те же элементы ({count}), например «{name}»",
)
BENT = reason(
    "settling_wall_bent_block",
    "No cut across the bank passes through the whole block, as it is bent or skew in plan; model each block straight",
    "Ни одно сечение поперёк берега не проходит через весь массив: он изогнут или скошен в плане; смоделируйте "
    "каждый массив прямым",
)
NO_WALL = reason(
    "settling_wall_no_wall_behind",
    "The block does not lie on the wall: no selected wall is within 50 mm of it over most of its width",
    "Массив не лежит на стене: на большей части его ширины в пределах 50 мм нет выбранной стены",
)
NO_BLOCKS = reason(
    "settling_wall_no_blocks",
    "No selected block lies on this part of the wall",
    "На этой части стены не лежит ни один из выбранных массивов",
)
_FAULTS = {Fault.UPRIGHT: NO_LEAN(angle=deg.of(90 * deg)), Fault.BENT: BENT, Fault.NO_WALL: NO_WALL}
_KEYS = {"wall": "wall", "block": "blocks", "counterweight": "counterweights"}

Roles = dict[str, list[Member]]


@dataclass
class _Group:
    """Blocks with the same section in like surroundings. The first stands for them all."""

    found: Found
    cut: Cut
    site: Site
    concrete: tuple[tuple[str, bool | None], ...]
    measures: Array
    places: list[Place] = field(default_factory=list)
    members: dict[str, dict[Member, None]] = field(default_factory=lambda: {role: {} for role in BODIES})


def _named(entries: Iterable[WallEntry]) -> Iterator[tuple[str, WallEntry]]:
    return ((entry.name or f"SW-{number}", entry) for number, entry in enumerate(entries, 1))


def from_job(job: Job) -> Iterator[Subject]:
    for name, entry in _named(job.entries(KEY, WallEntry)):
        yield _typed(name, entry)


def _typed(name: str, entry: WallEntry) -> Subject:
    section = typed_section(entry.section) if entry.section else None
    site = site_of(entry, section.wall.outline.bounds[1] if section else 0.0)
    layout = Layout(entry.section.block_width_m if entry.section else None)
    return Subject(f"{KEY}:{name}", KEY, name, (), check_settling_wall(section, site, layout))


def from_model(context: Context) -> Iterator[Subject]:
    for name, entry in _named(context.job.entries(KEY, WallEntry)):
        if entry.section and not (entry.wall or entry.blocks or entry.counterweights or entry.select):
            yield _typed(name, entry)
            continue
        scope = set(context.select(entry.select))
        selectors = {role: getattr(entry, key) for role, key in _KEYS.items()}
        roles = {
            role: [m for m in context.select(query) if m in scope] if query else [] for role, query in selectors.items()
        }
        chosen = [member for members in roles.values() for member in members]
        context.claimed.update(chosen)
        if doubt := _selection_doubt(selectors, roles):
            yield _unchecked(f"{KEY}:{name}", name, chosen, *doubt)
        else:
            yield from _subjects(context, name, entry, roles)


def _selection_doubt(selectors: dict[str, str | None], roles: Roles) -> tuple[Text, str] | None:
    for role, key in _KEYS.items():
        if selectors[role] and not roles[role]:
            return NOTHING_SELECTED(key=key, selector=selectors[role]), ""
        if not selectors[role] and role != "counterweight":
            return NOT_SELECTED(body=BODIES[role]), f'{key} = "IfcElement, Name=/{role.title()}.*/"'
    for first, second in (("wall", "block"), ("wall", "counterweight"), ("block", "counterweight")):
        others = set(roles[second])
        if both := [member for member in roles[first] if member in others]:
            return TWO_ROLES(first=_KEYS[first], second=_KEYS[second], count=len(both), name=both[0].name), ""
    return None


def _guids(members: Iterable[Member]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(member.guid for member in members))


def _unchecked(id: str, name: str, members: Iterable[Member], why: Text, fix: str = "") -> Subject:
    return Subject(id, KEY, name, _guids(members), Calculation((SCHEME.not_checked(why, fix=fix),)))


def _subjects(context: Context, name: str, entry: WallEntry, roles: Roles) -> Iterator[Subject]:
    pieces = {role: pieces_of(member.solid for member in members) for role, members in roles.items()}
    everything = cut_bank(blocks_of(pieces["block"]), pieces["wall"], pieces["counterweight"])
    row = [found for found in everything if found.fault is None]
    groups = _groups(context, entry, roles, row)
    groups.sort(key=lambda group: (-len(group.places), min(_guids(group.members["block"]))))
    for number, group in enumerate(groups):
        context.progress(CHECKING, number, len(groups))
        blocks = list(group.members["block"])
        suffix = f":{min(_guids(blocks))}" if number else ""
        title = name if len(groups) == 1 else f"{name}: {_listed(blocks)}"
        members = [member for role in ("block", "counterweight", "wall") for member in group.members[role]]
        calculation, overlays = _calculated(group)
        yield Subject(f"{KEY}:{name}{suffix}", KEY, title, _guids(members), calculation, overlays)
    context.progress(CHECKING, len(groups), len(groups))
    for why, members in _left_over(everything, pieces, roles).items():
        yield _unchecked(f"{KEY}:{name}:{min(_guids(members))}", f"{name}: {_listed(members)}", members, why)


def _listed(members: Iterable[Member]) -> str:
    names = list(dict.fromkeys(member.name.strip() or member.guid for member in members))
    return ", ".join(names) if len(names) < 3 else f"{names[0]} … {names[-1]}"


def _left_over(everything: Sequence[Found], pieces: dict[str, list[Piece]], roles: Roles) -> dict[Text, list[Member]]:
    """The selected elements that are in no section, by cause."""
    causes: defaultdict[Text, list[Member]] = defaultdict(list)
    for found in everything:
        if found.fault:
            causes[_FAULTS[found.fault]] += [roles["block"][piece.owner] for piece in found.block.pieces]
    used = {piece for found in everything for piece in (*found.walls, *found.loads)}
    for role, why in (("wall", NO_BLOCKS), ("counterweight", LOOSE_COUNTERWEIGHT)):
        if members := [roles[role][piece.owner] for piece in pieces[role] if piece not in used]:
            causes[why] = members
    return causes


def _groups(context: Context, entry: WallEntry, roles: Roles, row: Sequence[Found]) -> list[_Group]:
    kinds: defaultdict[tuple[object, ...], list[_Group]] = defaultdict(list)
    sites: dict[float, Site] = {}
    for found, place in zip(row, places_of(row, SHORTEST_SECTION, LONGEST_SECTION), strict=True):
        assert found.block.frame is not None
        parts = {"block": found.block.pieces, "wall": found.walls, "counterweight": found.loads}
        members = {role: [roles[role][piece.owner] for piece in own] for role, own in parts.items()}
        concrete = tuple((role, _is_concrete(context, own)) for role, own in members.items() if own)
        for cut in found.cuts:
            base = round(float(found.block.frame.origin[2]) + cut.wall.outline.bounds[1], 4)
            site = sites.get(base) or sites.setdefault(base, site_of(entry, base))
            levels = [site.river.high_water or 0.0, site.ground.level or 0.0]
            measures = np.array([*cut.measures, found.block.width, place.presence, *levels])
            alike = kinds[concrete, *_verdicts(place, site)]
            close = np.flatnonzero(np.abs([group.measures - measures for group in alike] or [[1]]).max(axis=1) < GRAIN)
            if not len(close):
                alike.append(_Group(found, cut, site, concrete, measures))
            group = alike[close[0] if len(close) else -1]
            group.places.append(place)
            for role, own in members.items():
                group.members[role] |= dict.fromkeys(own)
    return [group for alike in kinds.values() for group in alike]


def _verdicts(place: Place, site: Site) -> tuple[object, ...]:
    """What the rules along the bank will make of a place, so that one block's fault is not laid on the others."""
    fits = {SHORTEST_SECTION - JOINT <= length <= LONGEST_SECTION + JOINT for length in place.lengths}
    joints = None if site.details.section_length else min(fits, default=None)
    return place.bare > WIDEST_GAP + GRAIN, joints, place.drains if site.details.drains is None else None


def _is_concrete(context: Context, members: Sequence[Member]) -> bool | None:
    """Heavy concrete throughout; None where the model does not say."""
    gradings = [context.grades.of(member) for member in members]
    if any(grading.family not in (Family.CONCRETE, Family.UNKNOWN) for grading in gradings):
        return False
    return True if all(g.family is Family.CONCRETE and not (g.light or g.layered) for g in gradings) else None


def _calculated(group: _Group) -> tuple[Calculation, tuple[Overlay, ...]]:
    cut, places = group.cut, group.places
    presence = min(place.presence for place in places)
    load = replace(cut.load, presence=cut.load.presence * presence) if cut.load else None
    section = Section(replace(cut.block, presence=presence), cut.wall, load, Origin.MODEL)
    layout = Layout(
        block_width=group.found.block.width,
        gap=max(place.bare for place in places),
        section_lengths=tuple(sorted({length for place in places for length in place.lengths})),
        drains=all(place.drains for place in places),
        concrete=group.concrete,
    )
    calculation = check_settling_wall(section, group.site, layout)
    return calculation, overlays_of(group.found.block, cut, group.site, calculation)
