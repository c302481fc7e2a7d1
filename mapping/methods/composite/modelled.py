"""From the members of a model to an `Assembly`: the concrete that counts, its bars, the steel and the connectors.

1. The body starts as the encasement, or for a beam under a slab as the steel's axes with no concrete.
2. The encasement and the slabs are cut along the member. Each cut is filled where it was cut round the steel, and
   trimmed to a window: the effective width, above any deck, and within a layered slab's concrete.
3. That concrete takes the weakest class of its parts, and the slabs' bars that run along it.
4. The connectors are read from the accessories on the steel, unless the job describes them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from calc.composite.connectors import Deck
from calc.composite.documents import assumption
from calc.composite.fixings import Connection
from calc.core import CannotCheck, Sheet, reason
from calc.core.units import m, mm
from geometry.members.section_outline import Outline
from geometry.members.strips import Strip, joined_section, solid_of, stretches, strips
from geometry.rebar.embedding import spans_inside
from geometry.solids.boxes import box_of
from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import Region
from geometry.structure.joints import shared_length, stretch
from geometry.tolerances import LENGTH_DECIMALS, OVERLAY_GRID, SAME_PLACE, SIZE_NOISE, SLIVER_AREA
from ifc_io.model import Bar, Embedded, Kind, Member
from mapping.concrete.axes import axes_of
from mapping.concrete.body import Body, Grade, typed_grade
from mapping.concrete.holding import holds_of
from mapping.concrete.model_bodies import ModelBodies
from mapping.concrete.settings import Sp63
from mapping.grades import Family
from mapping.methods.composite.assembly import FIX_APART, Assembly, SteelGrade
from mapping.methods.composite.described import job_connection
from mapping.methods.composite.entry import Composite
from mapping.methods.composite.fasteners import Fasteners
from mapping.methods.composite.flange import FAR, Flange, Window, deck_of
from mapping.methods.composite.recognise import TOUCHES, Finder, Found, axis_points
from mapping.methods.composite.slabs import LAYERS, concrete_levels, in_concrete, undescribed_deck
from mapping.methods.composite.stiffeners import stiffener_places
from mapping.methods.method import Context

_SHORT_OF_THE_END = 0.3  # a slab may stop this far short of its beam's end, at a column or a wall
_RUNS_ON = 0.5  # a slab that passes its beam's end by this much does not end there
_CLEARANCE = 0.005  # a void that is this much larger than the steel was cut for it
_ALONG = 0.8  # the cosine above which a slab's bar runs along the beam
_SAME_UP = 0.99  # the cosine below which the job has turned the beam's z
_APART = 0.3  # a piece of concrete this far from the steel does not work with it
_PROBE_STEP = 0.01

SLAB_INTERRUPTED = reason(
    "composite_slab_interrupted",
    "The beam has no slab from x = {start} to {end}; a beam that is composite over only part of its "
    "length is not covered",
    "На участке x = {start} … {end} у балки нет плиты; балки, объединённые с плитой на части длины, не рассчитываются",
)
TURNED_OVER = reason(
    "composite_axes_turned",
    "The job's z_axis turns this beam about its axis, and a beam with a slab is checked only with z up",
    "Ключ z_axis поворачивает балку, а балка с плитой рассчитывается только при оси z, направленной вверх",
)
NO_STEEL = reason("composite_no_steel", "There is no steel at mid-length", "В середине длины нет стального сечения")
MONOLITHIC = assumption(
    "The slab is taken as cast with the beam, and the weaker concrete is used. slab_width_m = 0 leaves the slab out.",
    "Плита принята монолитной с балкой, использован более слабый бетон. Ключ slab_width_m = 0 исключает плиту.",
)
ONLY_A_FLANGE = assumption(
    "The slab is checked here only as this beam's flange. As a slab it has a verdict of its own.",
    "Плита проверена здесь только как полка этой балки. Как плита она имеет отдельный результат.",
)


class Assembler:
    def __init__(self, context: Context, finder: Finder, model_bodies: ModelBodies) -> None:
        self._context, self._finder, self._model_bodies = context, finder, model_bodies
        self.fasteners = Fasteners(context)
        self._edition = context.job.table("sp63", Sp63).edition

    def assembly(self, found: Found, settings: Composite, declared: bool = True) -> Assembly:
        """Raises `CannotCheck` for a shape that the method does not cover."""
        body, sheet = self._body(found, settings), Sheet()
        steel = Solid.union([each.solid for each in found.steels])
        if found.slabs and body.frame.axes[2] @ found.lead.frame.axes[2] < _SAME_UP:
            raise CannotCheck(TURNED_OVER)
        core = self._core(steel, body)
        concrete, deck = self._concrete(found, body, steel, core, settings, sheet)
        if concrete is not None:
            body = self._with_concrete(found, body, concrete, settings)
        return Assembly(
            body=body,
            steel=steel,
            connection=self._connection(found, body, steel, core, deck, settings),
            grades=tuple(dict.fromkeys(map(self._steel_grade, self._steel_elements(found)))),
            settings=settings,
            slab=found.host is None,
            steps=tuple(sheet.steps),
            bare=self._bare(found, body, core) if found.host else 0.0,
            braced=bool(found.slabs),
            stiffeners=() if found.host else self._stiffeners(found, body.frame, core),
            declared=declared,
        )

    def _stiffeners(self, found: Found, frame: Frame, core: Outline) -> tuple[float, ...]:
        beside = self._context.structure.framing.near(found.lead.solid.bounds, TOUCHES)
        parts = [each for each in beside if self._context.grades.of(each).family in (Family.STEEL, Family.UNKNOWN)]
        accessories = self.fasteners.near(found.lead.solid)
        tall = [each for each in accessories if np.ptp(each.solid.bounds[:, 2]) > core.size[1] / 2]
        return stiffener_places([*parts, *tall], frame, core)

    def _steel_elements(self, found: Found) -> list[Member]:
        """Each has its own grade. Of a core in lengths, only those that reach into this concrete count."""
        elements = [each for steel in found.steels for each in self._context.structure.elements_of(steel)]
        if found.host is None:
            return elements
        frame, whole = found.host.frame, (0.0, found.host.length or 0.0)
        return [each for each in elements if shared_length(stretch(each.solid, frame), whole) > SAME_PLACE] or elements

    def _connection(
        self, found: Found, body: Body, steel: Solid, core: Outline, deck: Deck | None, settings: Composite
    ) -> Connection:
        surrounded = found.host is not None
        if not surrounded:
            _, underside, _, _ = body.solid.section(body.frame, body.length / 2).bounds
            surrounded = underside < core.centroid[1]
        modelled = self.fasteners.on(steel, body.frame, body.length, core, body.solid if surrounded else None, settings)
        modelled = replace(modelled, deck=deck, continues=self._continues(found, body))
        connection = job_connection(settings, body.length, float(core.size[0]), modelled)
        if surrounded:
            return connection
        connection = in_concrete(connection, found.slabs, body.frame, core)
        if connection.deck is None and (doubt := undescribed_deck(found, body.frame, core, self._context)):
            return replace(connection, doubt=doubt)
        return connection

    def _body(self, found: Found, settings: Composite) -> Body:
        """The host as reinforced concrete sees it; or, under a slab, the steel's axes with no concrete yet."""
        if found.host is None:
            axes = frame, length, _ = axes_of(found.lead, settings)
            return Body(
                kind=Kind.BEAM,
                plate=False,
                solid=found.lead.solid,
                frame=frame,
                length=length,
                width=0.0,
                traces=(),
                rebars=(),
                concrete=Grade(None),
                settings=settings,
                holds=holds_of(self._context, found.lead, settings, axes),
            )
        if self._model_bodies.concrete(found.host) is None:
            raise self._context.grades.missing(found.host, Family.CONCRETE)
        return self._model_bodies.body(found.host)

    @staticmethod
    def _core(steel: Solid, body: Body) -> Outline:
        """The steel's section as near to mid-length as it has one, and clear of openings if it can be."""
        pierced = None
        for part in (0.5, 0.49, 0.3, 0.7, 0.1, 0.9):
            shape = steel.section(body.frame, part * body.length)
            if shapely.get_num_geometries(shape) == 1 and not shape.is_empty:
                return Outline(shape)
            if pierced is None and not shape.is_empty:
                pierced = Outline(shape)
        if pierced is None:
            raise CannotCheck(NO_STEEL, FIX_APART)
        return pierced

    def _concrete(
        self, found: Found, body: Body, steel: Solid, core: Outline, settings: Composite, sheet: Sheet
    ) -> tuple[Solid | None, Deck | None]:
        """The concrete that counts, filled where it was cut round the steel; None if that is the host as it stands."""
        frame, length, encased = body.frame, body.length, found.host is not None
        solids = [slab.solid for slab in found.slabs]
        if encased:
            solids.insert(0, body.solid)
        whole = _fullest_section(solids, frame, length)
        section = _filled(whole, core.shape)
        window, deck = self._layer_window(found, frame, core), None
        if encased:
            centre, rib = _web_of(body, core)
        else:
            centre, rib = float(core.centroid[0]), float(core.size[0])
            deck, floor = deck_of(solids, frame, length, section, core) or (None, window.floor)
            if settings.deck and section.bounds[1] > core.centroid[1]:
                floor = max(floor, core.bounds[1, 1] + settings.deck.height_mm * mm)
            window = replace(window, floor=floor)
        left, _, right, _ = section.bounds
        if not body.is_strut and right - left > rib + SAME_PLACE:
            flange = Flange(self._context.structure.framing, found.lead, body, settings)
            effective = flange.window(sheet, window.trim(section), centre, rib, encased)
            window = replace(window, left=effective.left, right=effective.right)
        if not found.slabs and abs(window.trim(section).area - whole.area) < SLIVER_AREA / 10:
            return None, None

        def trim(shape: Region, x: float) -> Region:
            pieces = shapely.get_parts(window.trim(_filled(shape, steel.section(frame, x)) if encased else shape))
            return shapely.union_all([each for each in pieces if each.distance(core.shape) < _APART])

        return solid_of(_unbroken(strips(solids, frame, length, trim), length), frame), deck

    def _layer_window(self, found: Found, frame: Frame, core: Outline) -> Window:
        """Between the levels at which every layered slab is concrete."""
        window = Window(-FAR, FAR)
        for slab in found.slabs:
            if self._context.grades.of(slab).layered:
                under, over = concrete_levels(slab, frame, float(core.bounds[1, 1]), self._context)
                window = replace(window, floor=max(window.floor, under), ceiling=min(window.ceiling, over))
        return window

    def _with_concrete(self, found: Found, body: Body, solid: Solid, settings: Composite) -> Body:
        """The body with this concrete, the weakest class in it, and the slabs' bars that run along it."""
        bodies = self._model_bodies

        def chosen(own: Grade, name: str | None, edition: int | None) -> Grade:
            """A class that the job gives to a concrete beam does not replace the one that its slab has."""
            return typed_grade(name, edition) if name and not (found.host and own.material) else own

        grades = [body.concrete] if found.host else []
        for slab in found.slabs:
            own = bodies.concrete(slab) or bodies.grade(slab, Family.CONCRETE, None)
            grades.append(own if self._context.grades.of(slab).light else chosen(own, settings.concrete, None))
        weakest = min(grades, key=lambda each: getattr(each.material, "R_b", 0.0))
        owners = self._bar_owners(found, solid, body.frame)
        bars = list(owners)
        spans = spans_inside(solid, [bar.rod for bar in bars], SIZE_NOISE) if bars else {}
        inside = [Embedded(bars[index], spans[index]) for index in sorted(spans)]
        traces = bodies.traces(inside, body.frame, weakest, plate=False)
        rebars = []
        for each, trace in zip(inside, traces, strict=True):
            (own,) = bodies.rebars([each.bar], [trace], owners[each.bar])
            rebars.append(chosen(own, settings.rebar, self._edition))
        notes = list(body.notes)
        if found.slabs:
            notes += [MONOLITHIC, ONLY_A_FLANGE] if found.host else [ONLY_A_FLANGE]
        if any(self._context.grades.of(slab).layered for slab in found.slabs):
            notes.append(LAYERS)
        return replace(body, solid=solid, traces=traces, rebars=tuple(rebars), concrete=weakest, notes=tuple(notes))

    def _bar_owners(self, found: Found, solid: Solid, frame: Frame) -> dict[Bar, Member]:
        """The encasement's bars, and those of the slabs that reach the concrete's box and run along the member."""
        embedded = self._context.model.embedded
        owners = {each.bar: found.host for each in embedded.get(found.host, ())} if found.host else {}
        low, high = box_of(solid.vertices)
        for slab in found.slabs:
            for each in embedded.get(slab, ()):
                points = each.bar.rod.points
                if each.bar in owners or (points.max(axis=0) < low).any() or (points.min(axis=0) > high).any():
                    continue
                steps = np.diff(points, axis=0)
                if (np.abs(steps @ frame.axes[0]) > _ALONG * np.linalg.norm(steps, axis=1)).any():
                    owners[each.bar] = slab
        return owners

    def _steel_grade(self, member: Member) -> SteelGrade:
        grading, welded = self._context.grades.of(member), member.area is None or member.ifc_class == "IfcPlate"
        if grading.family is Family.STEEL and grading.grade:
            return SteelGrade(grading.grade, grading.origin, grading.notes, welded=welded)
        error = self._context.grades.missing(member, Family.STEEL)
        return SteelGrade(None, missing=(error.reason, error.fix), welded=welded)

    @staticmethod
    def _continues(found: Found, body: Body) -> tuple[bool, bool]:
        solids = [slab.solid for slab in found.slabs]
        reach = shapely.box(-0.3, -2, 0.3, 2)
        start, end = (
            joined_section(solids, body.frame, x).intersects(reach) for x in (-_RUNS_ON, body.length + _RUNS_ON)
        )
        return bool(start), bool(end)

    def _bare(self, found: Found, body: Body, core: Outline) -> float:
        """The greatest length by which a piece of steel runs on past its host in no concrete at all."""
        longest, frame = 0.0, Frame(body.frame.to_world([0.0, *core.centroid]), body.frame.axes)
        for steel in found.steels:
            low, high = box_of(frame.to_local(steel.solid.vertices))[:, 0]
            for x in (
                np.arange(-_PROBE_STEP / 2, low, -_PROBE_STEP),
                np.arange(body.length + _PROBE_STEP / 2, high, _PROBE_STEP),
            ):
                if not len(x):
                    continue
                points, covered = axis_points(frame, x), np.zeros(len(x), dtype=bool)
                for other in self._finder.concrete_near(steel.solid.bounds, 0.0):
                    covered |= other.solid.contains(points, TOUCHES)
                bare_probes = int((np.diff(np.flatnonzero([True, *covered, True])) - 1).max())
                if bare_probes:
                    longest = max(longest, _PROBE_STEP * bare_probes + TOUCHES)
        return round(longest, 2)


def _fullest_section(solids: Sequence[Solid], frame: Frame, length: float) -> Region:
    """At mid-length, or beside it if an opening or a rib makes that one smaller."""
    parts = (0.5, 0.3, 0.7) if len(stretches(solids, frame, length)) > 1 else (0.5,)
    sections = [joined_section(solids, frame, part * length) for part in parts]
    return max(sections, key=lambda shape: round(shape.area, LENGTH_DECIMALS))


def _web_of(body: Body, core: Outline) -> tuple[float, float]:
    """The middle and the width of the encasement at the level of the steel's centroid."""
    own = Outline(_filled(body.solid.section(body.frame, body.length / 2), core.shape))
    level = core.centroid[1]
    left, _, right, _ = own.shape.intersection(shapely.box(-FAR, level - SAME_PLACE, FAR, level + SAME_PLACE)).bounds
    return (left + right) / 2, right - left


def _filled(concrete: Region, steel: Region) -> Region:
    """The concrete without the holes that were cut for the steel."""
    room = steel.buffer(_CLEARANCE, join_style="mitre")
    cut = []
    for part in shapely.get_parts(concrete):
        for hole in map(shapely.Polygon, part.interiors):
            if hole.difference(room, grid_size=OVERLAY_GRID).area < 0.05 * hole.area:
                cut.append(hole)
    return shapely.union_all([concrete, *cut], grid_size=OVERLAY_GRID) if cut else concrete


def _unbroken(found: Sequence[Strip], length: float) -> list[Strip]:
    """With the slab carried on to the beam's ends where it stops just short of them."""
    for strip in (each for each in found if each.shape.is_empty):
        at_end = strip.start < SAME_PLACE or strip.end > length - SAME_PLACE
        if strip.end - strip.start > (_SHORT_OF_THE_END if at_end else TOUCHES):
            start, end = m.of(round(strip.start, 3)), m.of(round(strip.end, 3))
            raise CannotCheck(SLAB_INTERRUPTED(start=start, end=end), FIX_APART)
    kept = [each for each in found if not each.shape.is_empty]
    edges = [0.0, *(each.start for each in kept[1:]), length]
    return [Strip(start, end, each.shape) for start, end, each in zip(edges, edges[1:], kept, strict=False)]
