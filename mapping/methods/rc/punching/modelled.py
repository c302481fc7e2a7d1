"""The joints of a plate in the model, each with its concrete, its bars and the forces of the members there."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from calc.core import Calculation, CannotCheck, Note, NoteKind, Text, reason
from calc.core.units import kPa, m, mm
from calc.sp63.materials import Concrete, Rebar, rebar
from calc.sp63.punching import PUNCHING
from geometry.solids.frame import Array
from geometry.structure.punching import Plan, axes_of_area
from geometry.structure.steps import Step
from geometry.tolerances import BEARING_GAP, PLACE_DECIMALS, SIZE_DECIMALS
from ifc_io.model import Bar, Kind, Member
from mapping.concrete.axes import axes_of
from mapping.concrete.model_bodies import ModelBodies
from mapping.concrete.settings import MemberSettings, settings_by_member
from mapping.grades import Family
from mapping.methods.method import Context, name_of
from mapping.methods.rc.punching.end_forces import (
    End,
    Term,
    Upright,
    column_ends,
    joint_loads,
    may_push_harder,
    wall_ends,
)
from mapping.methods.rc.punching.joint import Joint, JointLoad, Pyramid, Range, Soil
from mapping.methods.rc.punching.reinforcement import Reinforcement
from mapping.methods.rc.punching.sites import PLATES, Post, Site, Sites, may_be_punched
from mapping.methods.rc.punching.summary import Findings, added_to
from mapping.methods.rc.punching.verdict import OPENING_REACH
from mapping.runner.faults import attempt
from mapping.structure.framing import Trust
from mapping.structure.parts import STANDING

_BAR_CENTRE = {Kind.SLAB: 0.05, Kind.FOOTING: 0.09}  # from the face, where no bars are drawn
_LEAST_DEPTH = 0.5  # of the thickness
_SEEN = 2 * OPENING_REACH  # thicknesses round a joint within which an opening can matter
_PEAK_PRESSURE = 3  # over the mean under a raft: the most that is credited beneath a column

PLACE = Text("{names} (x = {x}, y = {y})", "{names} (x = {x}, y = {y})")
WALL_END = Text("end of {name}", "торец стены {name}")
AT_WALL_END = reason(
    "rc_punching_wall_end",
    "{broken}. The code has no rule for the end of a wall; this is our own reading",
    "{broken}. Для торца стены нормы не дают расчёта; он выполнен по нашей схеме",
)
STEEP = reason(
    "rc_punching_steep",
    "{broken}. A pile, column or wall on the other face stands within the pyramid, so a steeper one carries more",
    "{broken}. В пределах пирамиды с другой стороны стоит свая, колонна или стена; более крутая пирамида прочнее",
)
SHARED = reason(
    "rc_punching_shared",
    "{broken}, with the column's whole force on the plate. A beam or a wall at the column takes some of it",
    "{broken} — при передаче на плиту всей силы от колонны. Часть её воспринимает примыкающая балка или стена",
)
THINNEST = reason(
    "rc_punching_thickness_varies",
    "{broken}. The thickness varies round the column, and was taken on the safe side",
    "{broken}. Толщина плиты у колонны переменна и принята в запас",
)
NOT_CONCRETE = reason(
    "rc_punching_base_plate",
    "{broken}, with the column's own outline as the loaded area. A base plate or a head would widen it",
    "{broken} — при площадке передачи нагрузки по контуру колонны. Опорная плита или оголовок её увеличивают",
)
NO_BARS = reason(
    "rc_punching_bars_not_drawn",
    "{broken} for the concrete alone. No bars are drawn here, so the depth is assumed and the links are not known",
    "{broken} для одного бетона. Арматуры здесь в модели нет: рабочая высота принята условно, поперечная неизвестна",
)
NO_TENSION_BARS = reason(
    "rc_punching_no_tension_bars",
    "The stretched face has no bars at the column, and the rule for punching counts on them",
    "У растянутой грани возле колонны нет арматуры, а расчёт на продавливание предполагает её наличие",
)
ROWS_UNUSED = reason(
    "rc_punching_rows_unused",
    "Some rows of forces for {names} could not be used, and they may punch harder",
    "Часть строк усилий для {names} не использована, а они могут дать большую продавливающую силу",
)
LINK_CLASS = reason(
    "rc_punching_link_class",
    "{broken}. The class of the links is not known, and A240 was taken",
    "{broken}. Класс поперечной арматуры неизвестен; принят А240",
)
DEPTH_ASSUMED = Text(
    "No bars are drawn at the stretched face, so their centre is taken {a} from it.",
    "У растянутой грани арматуры в модели нет; расстояние до её центра принято равным {a}.",
)
WALL_READING = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The end of a wall is its thickness plus half the plate's long. Its force acts on a contour of three sides.",
        "Торцом стены считается участок длиной в её толщину плюс половина толщины плиты. Сила с этого участка "
        "приложена к контуру из трёх сторон.",
    ),
)
NOTHING_DEDUCTED = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The plate's own load within the pyramid is not deducted from the punching force.",
        "Нагрузка на плиту в пределах пирамиды из продавливающей силы не вычтена.",
    ),
)


class Punching:
    """The punching of every plate in one run."""

    def __init__(self, context: Context, bodies: ModelBodies) -> None:
        self.context, self.bodies = context, bodies

    @cached_property
    def settings(self) -> dict[Member, MemberSettings]:
        return settings_by_member(self.context)

    def added(self, plate: Member, calculation: Calculation) -> Calculation:
        """The plate's calculation with its punching. Unchanged unless a member that stands at it has forces."""
        if not (self.context.forces.rows and may_be_punched(plate) and self.bodies.concrete(plate)):
            return calculation
        found = attempt(self._with_punching, plate, calculation)
        if isinstance(found, CannotCheck):
            return replace(calculation, checks=(*calculation.checks, PUNCHING.not_checked(found.reason, fix=found.fix)))
        return found

    def _with_punching(self, plate: Member, calculation: Calculation) -> Calculation:
        structure, rows = self.context.structure, self.context.forces.rows
        sites = Sites(structure, plate, lambda member: self.bodies.concrete(member) is not None, rows.__contains__)
        if not any(each.other.kind in STANDING and each.other in rows for each in sites.contacts):
            return calculation
        grades = [self.bodies.concrete(member) for member in sites.stack]
        strengths = [each.material.R_bt for each in grades if each and isinstance(each.material, Concrete)]
        if sites.thickens_another or len(strengths) < len(grades):  # the plate's own checks ask for a missing class
            return calculation
        return added_to(calculation, _Plate(self, sites, min(strengths)).findings())


class _Plate:
    def __init__(self, run: Punching, sites: Sites, R_bt: float) -> None:
        self._run, self._sites, self._R_bt = run, sites, R_bt
        self._settings = run.settings[sites.plate]
        self._ends: dict[Post, list[End]] = {}
        self._unclassed_links = False

    def findings(self) -> Findings:
        findings = Findings(self._sites.own_plan)
        for site in self._sites.sites:
            lead = site.posts[0]
            if site.carried:
                findings.carried += 1
            elif (loads := self._loads(site)) is None:
                is_covered = lead.face > 0 and site.opposite  # the joint is judged from below, or left out there
                if len(site.posts) == 1 and not is_covered:
                    findings.without_forces.append(self._name(site))
                    findings.columns_left += lead.behind is None
            elif loads:
                findings.judge(self._joint(site, loads), site.area)
            else:
                findings.unloaded += 1
        return findings

    def _name(self, site: Site) -> Text:
        lead = site.posts[0]
        names = " + ".join(name_of(post.member) for post in site.posts)
        x, y = (m.of(round(each, PLACE_DECIMALS - 1) + 0.0) for each in site.area.centroid.coords[0])
        return PLACE(names=names if lead.behind is None else WALL_END(name=names), x=x, y=y)

    def _loads(self, site: Site) -> list[JointLoad] | None:
        """None if they are not known. A member that only stands on another, which carries more, has none."""
        stands_on_another = site.posts[0].face > 0 and bool(site.opposite)
        needed = (*site.posts, *site.opposite) if stands_on_another else site.posts
        if not all(map(self._ends_of, needed)):
            return None
        centre = shapely.get_coordinates(site.area.centroid)[0]
        terms = []
        for post in (*site.posts, *site.opposite):
            x, y = (post.centre - centre).tolist()
            terms.append(Term(self._ends_of(post), 1 if post in site.posts else -1, (x, y)))
        if stands_on_another and not may_push_harder(terms):
            return []
        return joint_loads(terms, axes_of_area(site.area))

    def _ends_of(self, post: Post) -> list[End]:
        if post not in self._ends:
            self._ends[post] = self._read_ends(post) if post.member in self._run.context.forces.rows else []
        return self._ends[post]

    def _read_ends(self, post: Post) -> list[End]:
        member, plate = post.member, self._sites.frame
        rows, settings = self._run.context.forces.rows[member], self._run.settings[member]
        frame, _, _ = axes_of(member, settings)
        origin, axes = plate.to_local(frame.origin), frame.axes @ plate.axes.T
        is_wall = member.thickness is not None
        along = int(is_wall and abs(axes[1, 2]) >= abs(axes[0, 2]))
        upright = Upright(origin, axes, along, post.face, post.plate, self._storey(post), post.through)
        if not is_wall:
            return column_ends(upright, rows, settings)
        places = (shapely.get_coordinates(post.area) - origin[:2]) @ axes[1 - along, :2]
        return wall_ends(upright, rows, settings, (float(places.min()), float(places.max())))

    def _storey(self, post: Post) -> Range:
        """The far faces of the next floors that the member passes."""
        framing, (low, high), (bottom, top) = self._run.context.structure.framing, post.levels, post.plate
        below, above = -math.inf, math.inf
        for contact in framing.contacts(post.member):
            if contact.other.kind in PLATES and framing.trust(contact.other) is Trust.SURE:
                levels = self._sites.frame.to_local(contact.corners)[:, 2]
                under, over = float(levels.min()), float(levels.max())
                if low + BEARING_GAP < under and over < bottom - BEARING_GAP:
                    below = max(below, under)
                elif top + BEARING_GAP < under and over < high - BEARING_GAP:
                    above = min(above, over)
        return below, above

    @cached_property
    def _bars(self) -> Reinforcement:
        sites = self._sites
        plates = [*sites.stack, *(member for member in sites.adjoining if member.kind in PLATES)]
        return Reinforcement(self._run.context.model, plates, sites.frame)

    def _joint(self, site: Site, loads: list[JointLoad]) -> Joint:
        sites, lead = self._sites, site.posts[0]
        centre, turn = shapely.get_coordinates(site.area.centroid)[0], axes_of_area(site.area)

        def into_joint(points: Array) -> Array:
            return (points - centre) @ turn.T

        self._unclassed_links = False
        steps, pyramids = sites.steps(site), []
        notes = [NOTHING_DEDUCTED] if lead.behind is None else [WALL_READING]
        is_assumed = False
        for step in steps:
            thickness = step.top - step.bottom
            h_0 = self._depth(step, lead, pulls=all(load.pulls for load in loads))
            if h_0 is None:
                h_0, is_assumed = max(thickness - self._bar_centre, _LEAST_DEPTH * thickness), True
                notes.append(Note(NoteKind.ASSUMPTION, DEPTH_ASSUMED(a=mm.of(thickness - h_0))))
            h_0 = round(h_0, SIZE_DECIMALS)
            links = self._bars.links(step, h_0, self._R_sw, into_joint)
            pyramids.append(Pyramid(shapely.transform(step.area, into_joint), thickness, h_0, links))
        plan = sites.plan_round(steps[-1].area, _SEEN * sites.thickness)
        has_mats = is_assumed and self._bars.depth(steps[-1], lead.face) is not None
        doubts = {
            AT_WALL_END: lead.behind is not None,
            NO_BARS: is_assumed,
            STEEP: sites.others_within(site, pyramids[0].h_0),
            SHARED: site.shared,
            THINNEST: any(step.cautious for step in steps),
            NOT_CONCRETE: self._run.context.grades.of(lead.member).family is Family.STEEL,
            LINK_CLASS: self._unclassed_links,
        }
        return Joint(
            name=self._name(site),
            plan=Plan(shapely.transform(plan, into_joint)),
            pyramids=tuple(pyramids),
            R_bt=self._R_bt,
            loads=tuple(loads),
            soil=self._soil(loads, turn),
            wall=None if lead.behind is None else shapely.transform(lead.behind, into_joint),
            doubts=tuple(doubt for doubt, applies in doubts.items() if applies),
            unfounded=NO_TENSION_BARS if has_mats else self._unusable_rows(site),
            notes=tuple(notes),
        )

    def _unusable_rows(self, site: Site) -> Text | None:
        unusable = self._run.context.forces.unusable
        names = [name_of(post.member) for post in (*site.posts, *site.opposite) if unusable.get(post.member)]
        return ROWS_UNUSED(names=tuple(names)) if names else None

    @property
    def _bar_centre(self) -> float:
        plate, given = self._sites.plate, self._settings.bar_centre_mm
        return self._run.bodies.stated.deepest_mat(plate) or (given * mm if given else _BAR_CENTRE[plate.kind])

    def _depth(self, step: Step, post: Post, pulls: bool) -> float | None:
        """The far face is stretched. A cap or a pad may have bars at the bottom alone, which then give the depth."""
        stretched = post.face if pulls else -post.face
        h_0 = self._bars.depth(step, stretched)
        if h_0 is None and (self._sites.plate.kind is Kind.FOOTING or post.member.kind is Kind.PILE):
            to_bars = replace(step, bottom=post.plate[0]) if post.face < 0 else step  # they may lie below a pile's head
            h_0 = self._bars.depth(to_bars, -stretched)
            return h_0 and min(h_0, step.top - step.bottom)
        return h_0

    def _R_sw(self, bar: Bar) -> float:
        given = self._settings.stirrup_rebar or self._settings.rebar
        material = self._run.bodies.grade(bar, Family.REBAR, given).material
        if isinstance(material, Rebar):
            return material.R_sw
        self._unclassed_links = True
        return rebar("A240").R_sw

    def _soil(self, loads: list[JointLoad], turn: Array) -> Soil | None:
        """A pad's pressure follows from its one column. A raft's is what the job says, or else is tried."""
        sites = self._sites
        if not sites.on_soil:
            return None
        if (given := self._settings.soil_pressure_kPa) is not None:
            pressure = given * kPa / max(*(load.F[1] for load in loads), 1.0)
            return Soil((pressure, pressure))
        beside = [each for member, each in sites.adjoining.items() if member.kind in PLATES]
        area = sites.own_plan.area + sum(each.area for each in beside)
        if len(sites.footprints) == 1 and sites.sites[0].posts[0].behind is None and not beside:
            along_x, along_y = np.ptp(shapely.get_coordinates(sites.own_plan) @ turn.T, axis=0).tolist()
            return Soil((1 / area, 1 / area), (along_x, along_y))
        return Soil((0.0, _PEAK_PRESSURE * len(sites.footprints) / area))
