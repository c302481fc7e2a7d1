"""Shear connectors among a model's accessories, told by how they stand on the steel and by their shape.

A part counts if it stands on the steel and does not pass through it. One of constant section along its own axis is a
stud if it is round and upright, and an inclined bar or strip if it leans. Otherwise one of thin sheet is a nailed
angle, and one of constant section across the flange is a block or a piece of a rolled shape. What is none of these and
is large enough to matter is counted as unknown, so that a shortage of connectors is not called a failure.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from calc.composite.connectors import Block, Connector, Inclined, NailedAngle, Profile, Stud
from calc.composite.fixings import Connection, Fixing
from calc.core import CannotCheck, reason
from calc.core.units import MPa, kN, mm
from calc.sp16 import steel
from calc.sp63.materials import rebar
from geometry.members.cuts import Cuts
from geometry.members.section_outline import Outline
from geometry.solids.boxes import box_of, grown, meet
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import Region
from geometry.tolerances import COORDINATE_DECIMALS, OFF_ROUND_NUMBERS, SAME_PLACE, SAME_SIZE, SIZE_DECIMALS, SKEW_ANGLE
from ifc_io.model import Member
from mapping.grades import Family
from mapping.methods.composite.described import STUD_DEFAULT, STUD_R_Y
from mapping.methods.composite.entry import Composite
from mapping.methods.method import Context

_SEATED = 0.006  # a connector's foot is this near to the steel, with a deck sheet between them
_THINNEST_PIN = 0.006  # thinner ones are nails and screws
_SHEET = 0.0035  # a connector of thinner steel is cold-formed
_LOWEST = 0.03  # a lower part is a washer or a bolt's head
_FEWEST = 3  # parts on a beam that show it to have connectors
_UPRIGHT = math.radians(80)

NO_MAKER = reason(
    "composite_angle_resistance",
    "The connectors are cold-formed angles, whose resistance only their maker can give",
    "Упоры — холодногнутые уголки; их несущую способность задаёт только изготовитель",
)
NO_GRADE = reason(
    "composite_connector_grade",
    "The inclined connectors have no grade of steel",
    "У наклонных упоров не указана марка стали",
)


class Fasteners:
    def __init__(self, context: Context) -> None:
        self._parts, self._grades = context.model.accessories, context.grades
        self._known: dict[Hashable, Fixing | CannotCheck | bool] = {}

    @cached_property
    def _boxes(self) -> Array:
        return np.array([part.solid.bounds for part in self._parts]).reshape(-1, 2, 3)

    def near(self, core: Solid) -> list[Member]:
        return [self._parts[i] for i in np.flatnonzero(meet(self._boxes, grown(core.bounds, _SEATED)))]

    def rise_from(self, beam: Member) -> float:
        """How high most parts stand on a beam's top flange; 0 unless several are higher than a bolt's head."""
        top = beam.frame.to_local(beam.solid.vertices)[:, 2].max()
        heights = [box_of(beam.frame.to_local(part.solid.vertices))[:, 2] - top for part in self.near(beam.solid)]
        standing = [high for low, high in heights if abs(low) <= _SEATED and high > 0.04]
        return float(np.median(standing)) if len(standing) >= _FEWEST else 0.0

    def any_in(self, beam: Member, slabs: Sequence[Solid]) -> bool:
        """Whether several parts stand on a beam and reach into a slab, as bolts at its ends do not."""
        if self.rise_from(beam):
            return True
        parts = [part for part in self.near(beam.solid) if not self._pierces(part, beam.solid)]
        if len(parts) < _FEWEST:
            return False
        centres = np.array([part.solid.bounds.mean(axis=0) for part in parts])
        along = beam.frame.to_local(centres)[:, 0] / (beam.length or 1.0)
        in_span = centres[(along > 0.1) & (along < 0.9)]
        return len(in_span) >= _FEWEST and sum(int(slab.contains(in_span).sum()) for slab in slabs) >= _FEWEST

    def on(
        self, core: Solid, frame: Frame, length: float, outline: Outline, concrete: Solid | None, settings: Composite
    ) -> Connection:
        """The connectors on the top flange; or, given the `concrete` round the steel, all that lie in it."""
        (y0, _), (y1, top) = outline.bounds.tolist()
        parts = self.near(core)
        shapes = [frame.to_local(part.solid.vertices) for part in parts]
        centres = np.array([box_of(local).mean(axis=0) for local in shapes]).reshape(-1, 3)
        x, y, z = centres.T
        if concrete:
            placed = concrete.contains(frame.to_world(centres))
        else:
            placed = (z > top) & (y > y0 - 0.05) & (y < y1 + 0.05)
        ends = core.breaks(frame)
        cuts = Cuts(core, frame) if parts and len(ends) > 2 else None
        section = (outline.edges[:, 0] + OFF_ROUND_NUMBERS).round(COORDINATE_DECIMALS).tobytes()
        given = settings.stud_Ry_MPa, settings.angle_resistance_kN
        fixings, unknown, doubt = set(), 0, None  # a part that is there twice counts once
        for i in np.flatnonzero(placed & (x >= max(ends[0], 0)) & (x <= min(ends[-1], length))).tolist():
            part, shape = (
                parts[i],
                ((shapes[i] - (x[i], 0, 0) + OFF_ROUND_NUMBERS).round(COORDINATE_DECIMALS) + 0.0).tobytes(),
            )
            # Like parts on steel of one section are read once, wherever along it they stand.
            under = _even_section(cuts, shapes[i][:, 0]) if cuts else None
            key: Hashable = (part, core)
            if cuts is None or under:
                key = (shape, section, under, part.stated, self._grades.of(part), given)
            if key not in self._known:
                self._known[key] = self._read(part, shapes[i], core, frame, outline, settings)
            found = self._known[key]
            if isinstance(found, Fixing):
                fixings.add(replace(found, x=round(found.x + float(x[i]) + OFF_ROUND_NUMBERS, COORDINATE_DECIMALS)))
            elif isinstance(found, CannotCheck):
                doubt = found.reason, found.fix
            else:
                unknown += found
        ungraded = any(isinstance(each.connector, Stud) and each.connector.R_yn is None for each in fixings)
        notes = (STUD_DEFAULT,) if ungraded and not settings.stud_Ry_MPa else ()
        return Connection(
            tuple(sorted(fixings, key=lambda each: (each.x, each.y))), doubt=doubt, unknown=unknown, notes=notes
        )

    def _read(
        self, part: Member, local: Array, core: Solid, frame: Frame, outline: Outline, settings: Composite
    ) -> Fixing | CannotCheck | bool:
        """A connector, its x measured from the part's middle; or a doubt; or else whether it might yet be one."""
        depths = core.clearance(part.solid.vertices)
        if depths.max() < -_SEATED or self._pierces(part, core):
            return False
        (low, high), foot = box_of(local), local[depths >= depths.max() - SAME_PLACE].mean(axis=0)
        try:
            found = self._pin(part, frame, foot, outline, settings) or self._plate(
                part, frame, low, high, outline, settings
            )
        except CannotCheck as error:
            return error
        if found is None:
            return bool((high - low)[1:].max() > _LOWEST)
        if isinstance(found, Stud) and found.diameter < _THINNEST_PIN:
            return False
        x, y, _ = ((low + high) / 2).tolist()
        return Fixing(
            round(foot[0] - x, COORDINATE_DECIMALS),
            round(y - outline.bounds[:, 0].mean(), SIZE_DECIMALS),
            found,
            _on_web(foot, outline),
        )

    @staticmethod
    def _pierces(part: Member, core: Solid) -> bool:
        """Whether it is a bolt: its axis runs on through the steel."""
        if not part.length or part.length < 4 * _SEATED:
            return False
        x = np.arange(_SEATED, part.length - _SEATED, 0.003)
        return bool(core.contains(part.frame.origin + x[:, None] * part.frame.axes[0], -SAME_SIZE).any())

    def _strengths(self, part: Member, size: float) -> tuple[float, float] | None:
        """Ry and the yield stress, if the part has a grade."""
        grading = self._grades.of(part)
        if grading.grade and grading.family is Family.REBAR:
            return rebar(grading.grade).R_s, rebar(grading.grade).R_s_n
        if grading.grade and grading.family is Family.STEEL:
            R_y = steel(grading.grade, size).R_y
            return R_y, int(grading.grade[1:4]) * MPa if grading.grade[0] == "C" else 1.05 * R_y
        return None

    def _pin(self, part: Member, frame: Frame, foot: Array, outline: Outline, settings: Composite) -> Connector | None:
        """A stud, or a straight bar or strip that leans."""
        if not part.length:
            return None
        sections = [part.solid.section(part.frame, at * part.length) for at in (0.35, 0.5, 0.65)]
        if not _is_constant(sections):
            return None
        shank = Outline(sections[1])
        diameter, is_round = _diameter_of(shank, dict(part.stated).get("NominalDiameter"))
        way = frame.axes @ part.frame.axes[0]
        way *= np.sign(way @ (frame.to_local(part.solid.vertices).mean(axis=0) - foot))
        rise = abs(way[1 if _on_web(foot, outline) else 2])
        slope = math.asin(min(rise, 1.0))
        if is_round and slope >= _UPRIGHT:
            given = (settings.stud_Ry_MPa * MPa, None) if settings.stud_Ry_MPa else self._strengths(part, diameter)
            return Stud(diameter, round(part.length, SIZE_DECIMALS), *(given or (STUD_R_Y, None)))
        corners = shapely.get_coordinates(shapely.oriented_envelope(shank.shape))
        thickness, width = sorted(np.hypot(*np.diff(corners[:3], axis=0).T).round(SIZE_DECIMALS).tolist())
        is_strip = shank.area > 0.95 * thickness * width and part.length > 2 * width
        if not (is_round or is_strip) or not SKEW_ANGLE < slope < _UPRIGHT:
            return None
        size = diameter if is_round else thickness
        strengths = (settings.stud_Ry_MPa * MPa, 0.0) if settings.stud_Ry_MPa else self._strengths(part, size)
        if strengths is None:
            raise CannotCheck(NO_GRADE, "[[composite]]\nstud_Ry_MPa = 230")
        splay = math.acos(min(abs(way[0]) / math.cos(slope), 1.0))
        return Inclined(
            size, strengths[0], round(slope, 4), round(splay, 3), None if is_round else width, 1 if way[0] > 0 else -1
        )

    def _plate(
        self, part: Member, frame: Frame, low: Array, high: Array, outline: Outline, settings: Composite
    ) -> Connector | None:
        """A cold-formed angle, a piece of a rolled shape across the flange, or a solid block."""
        along, across, height = (high - low).round(SIZE_DECIMALS).tolist()
        if low[2] < outline.bounds[1, 1] - _SEATED or height < _LOWEST:
            return None
        corners = part.solid.surface
        surface = (
            np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1).sum() / 2
        )
        if (thickness := 2 * part.solid.volume / surface) < _SHEET:
            if settings.angle_resistance_kN is None:
                raise CannotCheck(NO_MAKER, "[[composite]]\nangle_resistance_kN = 30")
            leg = part.solid.section(Frame(frame.origin, frame.axes[[2, 0, 1]]), (low[2] + high[2]) / 2)
            x0, y0, x1, y1 = leg.bounds
            sheet = round(min(x1 - x0, y1 - y0), SIZE_DECIMALS)
            lies: Literal["along_rib", "across_rib"] = "along_rib" if y1 - y0 > x1 - x0 else "across_rib"
            return NailedAngle(
                height, settings.angle_resistance_kN * kN, lies, sheet if sheet < 2 * thickness else None
            )
        side = Frame(frame.origin, frame.axes[[1, 2, 0]])  # seen across the beam, a section is in (z, x)
        cuts = [part.solid.section(side, low[1] + at * across) for at in (0.1, 0.5, 0.9)]
        if not _is_constant(cuts):
            return None
        if cuts[1].area > 0.9 * along * height:
            return Block(across, height) if along >= height / 2 else None
        return _profile(Outline(cuts[1]), across)


def _even_section(cuts: Cuts, xs: Array) -> Outline | None:
    """The steel's section, if it is the same at all these x and well to either side of them."""
    for start, end, outline in cuts.stretches:
        if outline:
            margin = outline.size.min() + 2 * _SEATED
            if start + margin < xs.min() and xs.max() < end - margin:
                return outline
    return None


def _is_constant(sections: Sequence[Region]) -> bool:
    """Whether three sections of a part have about one area."""
    if any(section.is_empty for section in sections):
        return False
    return bool(np.ptp([section.area for section in sections]) <= 0.05 * sections[1].area)


def _diameter_of(shank: Outline, stated: str | None) -> tuple[float, bool]:
    """The diameter, and whether the shank is round. One that the model states is taken if the shape bears it out."""
    diameter = math.sqrt(4 * shank.area / math.pi)
    if shank.is_round:  # a faceted shank has its corners on the true circle
        diameter = min(2 * float(np.hypot(*(shank.edges[:, 0] - shank.centroid).T).max()), 1.06 * diameter)
    about_square = stated is not None and bool(np.ptp(shank.size) < 0.2 * diameter)
    is_round = shank.is_convex and (shank.is_round or about_square)
    if stated and abs(float(stated) / diameter - 1) < 0.15:
        return float(stated), is_round
    return round(diameter, SIZE_DECIMALS), is_round


def _profile(section: Outline, width: float) -> Profile | None:
    """t_fr is the height at which the foot and its fillet have narrowed to the web."""
    bottom, height = float(section.bounds[0, 0]), float(section.size[0])
    levels = np.arange(0.05 * mm, height / 2, 0.1 * mm)
    widths = section.widths(0, bottom + levels)
    web = float(widths[-1])
    if section.shape.geom_type != "Polygon" or section.shape.interiors or widths[0] < 3 * web:
        return None
    return Profile(
        round(float(levels[widths > 1.01 * web].max()) + 0.05 * mm, SIZE_DECIMALS), round(web, SIZE_DECIMALS), width
    )


def _on_web(foot: Array, outline: Outline) -> bool:
    """Whether a point lies on the web of an I whose web is along z."""
    low, high = outline.bounds[:, 1]
    return bool(abs(foot[2] - (low + high) / 2) < 0.35 * (high - low))
