"""A chamber that was found in the model, as the calculation's plain data."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from calc.chamber import Bars, Beam, Chamber, Face, Layer, Panel, Stage, Tie
from calc.chamber import document as doc
from calc.chamber.inputs import DEFAULT_DENSITY, Anchorage
from calc.chamber.part_requirements import ALONG
from calc.core import CannotCheck, Note, NoteKind, Origin, Text, reason
from calc.core.units import m, mm, percent
from geometry.chamber import layers
from geometry.chamber.bodies import turned
from geometry.chamber.layers import Span, Steel
from geometry.chamber.parts import Plate, overhang, stands_on_footing
from geometry.chamber.room import ENDS
from mapping.methods.chamber import stated
from mapping.methods.chamber.cages import Cages
from mapping.methods.chamber.entry import ChamberEntry
from mapping.methods.chamber.recognise import Site
from mapping.methods.method import Context

_EVEN = 0.01  # the share of a panel that may be thinner than the rest; it counts as an opening
_JOINED = 0.5  # the share of a panel's bars that must reach into a framing beam
_WHOLE_FLOOR = 0.9
_NO_HOLES = np.empty((0, 2, 2))

NO_VENT_MASS = reason(
    "chamber_no_vent_mass",
    "The model has a {vent}, and the job does not give its mass per area",
    "В модели есть {vent}, а в задании не указана его масса на единицу площади",
)
UNEVEN = reason(
    "chamber_uneven_thickness",
    "{share} of the panel is thinner than its {h}; formula (17) takes one thickness",
    "На {share} площади плита тоньше {h}; формула (17) предполагает постоянную толщину",
)
AT_SUPPORT = Text("{bars}, {side}, at the {support}", "{bars}, {side}; опора — {support}")
IN_SPAN = Text("{bars}, {side}, at {axis} = {at}", "{bars}, {side}; сечение {axis} = {at}")
ALL_BARS = Text("all its bars", "все стержни")
FROM_BARS = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Each steel area is the least that any section across the panel has. Bars that an opening interrupts still "
        "count, as 11.2 allows for openings; the framing beams' own bars do not.",
        "Площадь арматуры принята по наименее армированному сечению плиты. Стержни, прерванные проёмом, учтены, так "
        "как проёмы учитываются по 11.2; арматура обвязок в неё не входит.",
    ),
)


def modelled_chamber(context: Context, entry: ChamberEntry, site: Site) -> Chamber:
    room = site.found.room
    for vent in sorted(room.vents - set(entry.vents)):
        raise CannotCheck(NO_VENT_MASS(vent=doc.VENT_NAMES[vent]), f"[[chamber]]\n{doc.VENT_KEYS[vent]} = 10")
    stated.require_surveyed_parts(entry, room)
    faces = [*room.panels, *[Face.FLOOR] * has_base_slab(site)]
    places = np.round(site.found.frame.to_local([charge.at_m for charge in entry.charges]), 6) + 0.0
    density = entry.density_kg_m3 or DEFAULT_DENSITY
    return Chamber(
        *room.size,
        vents={vent: mass for vent, mass in entry.vents.items() if vent in room.vents},
        charges=stated.charges(entry, [(x, y, z) for x, y, z in places.tolist()]),
        stage=Stage(entry.stage),
        panels={face: _panel(context, entry, site, site.plates[face]) for face in faces},
        tie=_tie(context, entry, site),
        density=entry.density_kg_m3,
        facts=stated.facts(
            entry,
            Face.ROOF in room.vents and all(stands_on_footing(site.bodies, site.plates[face]) for face in room.panels),
        ),
        readings=stated.readings(entry),
        covers={vent: tuple(site.covers(context, vent, density)) for vent in room.vents},
        roof_overhang=overhang(site.bodies, site.plates[Face.ROOF]) if Face.ROOF in room.panels else 0.0,
        closed_vents=tuple(vent for vent in entry.vents if vent not in room.vents),
        origin=Origin.MODEL,
    )


def has_base_slab(site: Site) -> bool:
    """Only a chamber with a concrete roof needs one (4.1.3)."""
    floor, room = site.plates.get(Face.FLOOR), site.found.room
    if floor is None or Face.ROOF in room.vents or not floor.bodies:
        return False
    return sum(opening.area for opening in floor.openings) <= (1 - _WHOLE_FLOOR) * room.L * room.B


def _panel(context: Context, entry: ChamberEntry, site: Site, plate: Plate) -> Panel:
    own = site.of(plate.bodies)
    cages = Cages(context, entry, plate.outline.face, site.of(plate.all_bodies))
    runs = [cages.runs(plate.frame, axis, 3 * plate.h) for axis in (0, 1)]
    shares = [layers.share_out(runs[axis], plate, axis) for axis in (0, 1)]
    materials, obstacle = cages.materials(own, [(runs[axis], face) for axis in (0, 1) for face in shares[axis][0]])
    spans = [layers.plate_span(plate, axis) for axis in (0, 1)]
    steel = [[layers.measure(runs[axis], face, spans[axis]) for face in shares[axis][0]] for axis in (0, 1)]
    sections = [each for axis in (0, 1) for each in _sections(steel[axis], plate, axis, ALONG(axis="XY"[axis]))]
    beams: list[Beam | None] = [None, None]
    for axis, rib in plate.ribs.items():
        faces = shares[axis][1]
        made_of, _ = cages.materials(site.of(rib.bodies) or own, [(runs[axis], face) for face in faces])
        span = replace(spans[axis], width=rib.across, holes=_NO_HOLES)
        rib_steel = [layers.measure(runs[axis], face, span) for face in faces]
        joined = min(each.entering for each in steel[1 - axis]) >= _JOINED
        if not any(each.area for each in rib_steel):
            made_of = replace(made_of, rebar=materials.rebar)
        beams[axis] = Beam(rib.h, rib.b, _bars(rib_steel, rib.depth), made_of, joined)
        if len(site.found.room.vents) == 2:  # only then do the formulas count the beams
            sections += _sections(rib_steel, plate, axis, doc.BEAM_NAMES[axis])
    if plate.thinner > _EVEN:
        obstacle = CannotCheck(UNEVEN(share=percent.of(plate.thinner), h=mm.of(plate.h)))
    return Panel(
        plate.h,
        _bars(steel[0], (0, plate.h)),
        _bars(steel[1], (0, plate.h)),
        materials,
        beams[0],
        beams[1],
        tuple(shapely.get_parts(shapely.set_precision(plate.openings, 1e-4))) if plate.openings else (),
        tuple(sections),
        obstacle,
        bare_band=max((each.band for faces in steel for each in faces if each.area), default=None),
        notes=(FROM_BARS,),
    )


def _bars(faces: list[Steel], depth: tuple[float, float]) -> Bars:
    inner, outer = (
        Layer(each.area, round(abs(each.depth - surface), 5) if each.area else 0.0, each.most)
        for each, surface in zip(faces, depth, strict=True)
    )
    return Bars(inner, outer)


def _sections(faces: list[Steel], plate: Plate, axis: int, bars: Text) -> Iterator[Anchorage]:
    supports = [plate.outline.neighbours[edge] for edge in ENDS[axis]]
    for side, steel in zip((doc.INNER, doc.OUTER), faces, strict=True):
        yield from _anchorages(steel, bars, side, supports, "XY"[axis])


def _anchorages(steel: Steel, bars: Text, side: Text, supports: list[Face], axis: str) -> Iterator[Anchorage]:
    for each in steel.sections:
        if each.support is None:
            where = IN_SPAN(bars=bars, side=side, axis=axis, at=m.of(round(each.at, 2)))
        else:
            where = AT_SUPPORT(bars=bars, side=side, support=doc.FACE_NAMES[supports[each.support]])
        yield Anchorage(where, steel.area, each.developed, each.diameter, each.length, each.support is None)


def _tie(context: Context, entry: ChamberEntry, site: Site) -> Tie | None:
    """The standard sizes it by its concrete alone, but it holds the walls only through its bars."""
    if site.tie is None:
        return None
    members, room = site.of(site.tie.bodies), site.found.room
    cages = Cages(context, entry, "tie", members)
    x0, z0, x1, z1 = site.tie.section.bounds
    runs = cages.runs(turned(site.found.frame, (1, 0, 2)), 0, room.B / 2)
    weights = runs.within((x0, x1), (z0, z1)).astype(float)
    materials, _ = cages.materials(members, [(runs, weights)])
    right, left = (
        max([0.0, *(-rib.depth[0] for rib in site.plates[face].ribs.values())]) for face in (Face.RIGHT, Face.LEFT)
    )
    steel = layers.measure(runs, weights, Span(right, room.B - left, (x0, x1), 0.15, None, _NO_HOLES))
    sections = _anchorages(steel, doc.TIE_NAME, ALL_BARS, [Face.RIGHT, Face.LEFT], "y")
    area = round(site.tie.core.area, 6)
    return Tie(round(x1 - x0, 4), round(z1 - z0, 4), materials, area, anchorage=tuple(sections))
