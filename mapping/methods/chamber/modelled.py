"""A chamber that was found in the model, as the calculation's plain data.

For each panel the bars are sorted into layers by direction and face, the classes are read, and each layer is
measured: its least area, its depth, and what its anchorage and laps develop. Beams and the tie beam go the same way.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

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
from geometry.chamber.edges import EAVES
from geometry.chamber.layers import Faces, Runs, Span
from geometry.chamber.parts import Plate, overhang, stands_on_footing
from geometry.chamber.room import ENDS
from geometry.chamber.row import row_of
from geometry.solids.frame import Array
from geometry.tolerances import COORDINATE_DECIMALS, LENGTH_DECIMALS, SIZE_DECIMALS, SIZE_NOISE
from mapping.methods.chamber import stated
from mapping.methods.chamber.cages import Cages
from mapping.methods.chamber.entry import ChamberEntry
from mapping.methods.chamber.recognise import Site
from mapping.methods.chamber.steel import Steel, measure
from mapping.methods.method import Context

_EVEN = 0.01  # the share of a panel that may be thinner than the rest; it counts as an opening
_JOINED = 0.5  # the share of a panel's bars that must reach into a framing beam
_WHOLE_FLOOR = 0.9
_TIE_LOOP = 3  # thicknesses: a closed loop with shorter sides is a stirrup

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
    """Raises `CannotCheck` where the job does not suit the chamber that was found."""
    room = site.found.room
    for vent in sorted(room.vents - set(entry.vents)):
        raise CannotCheck(NO_VENT_MASS(vent=doc.VENT_NAMES[vent]), f"[[chamber]]\n{doc.VENT_KEYS[vent]} = 10")
    stated.require_surveyed_parts(entry, room)
    faces = [*room.panels, Face.FLOOR] if has_base_slab(site) else room.panels
    on_footing = Face.ROOF in room.vents and all(
        stands_on_footing(site.bodies, site.plates[face]) for face in room.panels
    )
    places = np.round(site.found.frame.to_local([charge.at_m for charge in entry.charges]), LENGTH_DECIMALS) + 0.0
    density = entry.density_kg_m3 or DEFAULT_DENSITY
    return Chamber(
        L=room.L,
        B=room.B,
        H=room.H,
        vents={vent: mass for vent, mass in entry.vents.items() if vent in room.vents},
        charges=stated.charges(entry, [(x, y, z) for x, y, z in places.tolist()]),
        stage=Stage(entry.stage),
        panels={face: _panel(context, entry, site, site.plates[face]) for face in faces},
        tie=_tie(context, entry, site),
        density=entry.density_kg_m3,
        facts=stated.facts(entry, on_footing),
        readings=stated.readings(entry),
        covers={vent: tuple(site.covers(context, vent, density)) for vent in room.vents},
        roof_overhang=_roof_overhang(site),
        closed_vents=tuple(vent for vent in entry.vents if vent not in room.vents),
        origin=Origin.MODEL,
        blocked=sum(site.blocked(context, vent) for vent in room.vents),
    )


def _roof_overhang(site: Site) -> float:
    """Beyond the room, or beyond the row of chambers whose own roof it is."""
    if Face.ROOF in site.found.room.vents:
        return 0.0
    roof = site.plates[Face.ROOF]
    beyond_room = overhang(site.bodies, roof)
    return beyond_room if beyond_room <= EAVES else overhang(site.bodies, roof, row_of(site.bodies, site.found))


def has_base_slab(site: Site) -> bool:
    """Only a chamber with a concrete roof needs one (4.1.3)."""
    floor, room = site.plates.get(Face.FLOOR), site.found.room
    if floor is None or Face.ROOF in room.vents or not floor.bodies:
        return False
    return sum(opening.area for opening in floor.openings) <= (1 - _WHOLE_FLOOR) * room.L * room.B


@dataclass(frozen=True, eq=False)
class _Direction:
    """The bars that run along one axis of a panel: those of its own faces, and those of the beam beside them."""

    runs: Runs
    span: Span
    faces: Faces
    beam_faces: Faces | None

    @staticmethod
    def of(cages: Cages, plate: Plate, axis: int) -> _Direction:
        runs = cages.runs(plate.frame, axis, _TIE_LOOP * plate.h)
        return _Direction(runs, layers.plate_span(plate, axis), *layers.share_out(runs, plate, axis))

    def counted(self, faces: Faces) -> list[tuple[Runs, Array]]:
        return [(self.runs, face) for face in faces]

    def measured(self, faces: Faces, span: Span, cages: Cages) -> list[Steel]:
        """The inner face, then the outer one."""
        return [measure(self.runs, face, span, cages.bond) for face in faces]


def _panel(context: Context, entry: ChamberEntry, site: Site, plate: Plate) -> Panel:
    own = site.of(plate.bodies)
    cages = Cages(context, entry, plate.outline.face, site.of(plate.all_bodies))
    x, y = directions = [_Direction.of(cages, plate, axis) for axis in (0, 1)]
    materials, obstacle = cages.materials(own, x.counted(x.faces) + y.counted(y.faces))
    if plate.thinner > _EVEN:
        obstacle = CannotCheck(UNEVEN(share=percent.of(plate.thinner), h=mm.of(plate.h)))
    steel_x, steel_y = steel = [each.measured(each.faces, each.span, cages) for each in directions]
    sections = [*_sections(steel_x, plate, 0, ALONG(axis="X")), *_sections(steel_y, plate, 1, ALONG(axis="Y"))]

    beams = {}
    for axis, rib in plate.ribs.items():
        along, crossing = directions[axis], steel[1 - axis]
        assert along.beam_faces
        made_of, _ = cages.materials(site.of(rib.bodies) or own, along.counted(along.beam_faces))
        beam_steel = along.measured(along.beam_faces, replace(along.span, width=rib.across, holes=()), cages)
        if not any(face.area for face in beam_steel):
            made_of = replace(made_of, rebar=materials.rebar)
        joined = min(face.entering for face in crossing) >= _JOINED
        beams[axis] = Beam(h=rib.h, b=rib.b, bars=_bars(beam_steel, rib.depth), materials=made_of, joined=joined)
        if len(site.found.room.vents) == 2:  # only then do the formulas count the beams
            sections += _sections(beam_steel, plate, axis, doc.BEAM_NAMES[axis])

    return Panel(
        h=plate.h,
        x=_bars(steel_x, (0, plate.h)),
        y=_bars(steel_y, (0, plate.h)),
        materials=materials,
        beam_x=beams.get(0),
        beam_y=beams.get(1),
        openings=tuple(shapely.get_parts(shapely.set_precision(plate.openings, SIZE_NOISE))) if plate.openings else (),
        anchorage=tuple(sections),
        obstacle=obstacle,
        bare_band=max((face.band for face in steel_x + steel_y if face.area), default=None),
        notes=(FROM_BARS,),
    )


def _bars(faces: list[Steel], surfaces: tuple[float, float]) -> Bars:
    """`surfaces` are the depths of the inner and the outer face of the concrete."""
    inner, outer = map(_layer, faces, surfaces)
    return Bars(inner, outer)


def _layer(steel: Steel, surface: float) -> Layer:
    a = round(abs(steel.depth - surface), COORDINATE_DECIMALS) if steel.area else 0.0
    return Layer(area=steel.area, a=a, greatest=steel.most)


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
        yield Anchorage(
            where=where,
            counted=steel.area,
            developed=each.developed,
            diameter=each.diameter,
            length=each.length,
            lap=each.support is None,
        )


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
    right, left = site.plates[Face.RIGHT], site.plates[Face.LEFT]
    span = Span(start=_beams_stand_in(right), end=room.B - _beams_stand_in(left), width=(x0, x1))
    sections = _anchorages(
        measure(runs, weights, span, cages.bond), doc.TIE_NAME, ALL_BARS, [Face.RIGHT, Face.LEFT], "y"
    )
    return Tie(
        b=round(x1 - x0, SIZE_DECIMALS),
        h=round(z1 - z0, SIZE_DECIMALS),
        materials=materials,
        area=round(site.tie.core.area, LENGTH_DECIMALS),
        anchorage=tuple(sections),
    )


def _beams_stand_in(plate: Plate) -> float:
    """How far a wall's framing beams stand into the room."""
    return max([0.0, *(-rib.depth[0] for rib in plate.ribs.values())])
