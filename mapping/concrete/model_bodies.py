"""From a member of the model to a `Body`: its shape, bars and materials in its own axes."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from calc.core import CannotCheck, Note, NoteKind, Origin, Text, reason
from calc.sp63.materials import CONCRETE_CLASSES, Concrete, concrete, rebar
from geometry.rebar.cage import OWN_SHARE, Trace
from geometry.rebar.ties import is_tie
from geometry.solids.boxes import box_of
from geometry.solids.frame import Frame
from ifc_io.model import Bar, Element, Embedded, Kind, Member
from mapping.concrete.axes import axes_of
from mapping.concrete.body import Body, Grade, Surroundings
from mapping.concrete.holding import holds_of
from mapping.concrete.rib import WITH_SLAB, rib_of
from mapping.concrete.settings import MemberSettings, Sp63
from mapping.concrete.splices import splice_notes
from mapping.concrete.stated.sources import StatedBars
from mapping.grades import Family
from mapping.methods.method import Context

_BESIDE = 0.3  # a bar in no concrete, all of it within this distance of a member, was meant for that member
_NEIGHBOUR_GAP = 0.01
_WEAKEST = concrete(CONCRETE_CLASSES[0])

NO_SHAPE = reason(
    "rc_shape",
    "The body is neither a straight bar nor a flat plate, so it has no sections to check",
    "Тело элемента — не прямой стержень и не плоская плита, поэтому сечения для расчёта не определены",
)
LAYERED = reason(
    "rc_layered",
    "The body holds layers other than the concrete, so its faces are not the concrete's. Export the layers as parts",
    "В теле элемента кроме бетона есть другие слои, и его грани — не грани бетона. Экспортируйте слои как части",
)
RESULTS_IN_OTHER_AXES = reason(
    "rc_results_axes",
    "The job turns this member's axes, while the model's own analysis results are in the default ones",
    "Задание поворачивает оси элемента, а результаты расчёта из модели заданы в осях по умолчанию",
)
AXES_FROM_JOB = Note(NoteKind.INFO, Text("The member's axes are set by the job.", "Оси элемента заданы в задании."))


class ModelBodies:
    """Makes the bodies of one run, and finds each element's class of concrete or bars once."""

    def __init__(self, context: Context, settings: dict[Member, MemberSettings]) -> None:
        self._context, self._settings = context, settings
        self._edition = context.job.table("sp63", Sp63).edition
        self._grades: dict[Hashable, Grade] = {}
        self._concrete: dict[Member, Grade | None] = {}

    @cached_property
    def stated(self) -> StatedBars:
        return StatedBars(self._context, self._settings)

    def concrete(self, member: Member) -> Grade | None:
        """None for a member that is not concrete. One of unknown material is concrete if it holds bars."""
        if member not in self._concrete:
            family, given = self._context.grades.of(member).family, self._settings[member].concrete
            own_bars = (each.share > 0.5 for each in self._context.model.embedded.get(member, ()))
            found = family is Family.CONCRETE or (family is Family.UNKNOWN and (given is not None or any(own_bars)))
            self._concrete[member] = self.grade(member, Family.CONCRETE, given) if found else None
        return self._concrete[member]

    def grade(self, element: Element, family: Family, given: str | None) -> Grade:
        grading = self._context.grades.of(element)
        key = grading, element.ifc_class, family, given
        if (grade := self._grades.get(key)) is None:
            try:
                name = given if given and not grading.light else self._context.grades.require(element, family)
                material = concrete(name) if family is Family.CONCRETE else rebar(name, self._edition)
                grade = Grade(material, Origin.JOB) if given else Grade(material, grading.origin, grading.notes)
            except CannotCheck as error:
                grade = Grade(None, missing=(error.reason, error.fix))
            self._grades[key] = grade
        return grade

    def body(self, member: Member) -> Body:
        """Raises `CannotCheck` for a shape that the method does not cover."""
        settings, grade = self._settings[member], self.concrete(member)
        assert grade is not None
        plate = member.thickness is not None
        if member.curved or (member.area is None and not plate):
            raise CannotCheck(NO_SHAPE)
        if self._context.grades.of(member).layered:
            raise CannotCheck(LAYERED)
        embedded = self._context.model.embedded.get(member, ())
        frame, length, width = axes_of(member, settings)
        solid, holds = member.solid, holds_of(self._context, member, settings, (frame, length, width))
        notes = [] if frame is member.frame else [AXES_FROM_JOB]
        if not plate and (rib := rib_of(member, frame, length, self._context.model, self._is_solid_concrete)):
            solid, frame, embedded = rib.solid, rib.frame, rib.embedded
            grades = [each for other in (member, *rib.slabs) if (each := self.concrete(other))]
            grade = min(grades, key=lambda each: _R_bt(each) if each.material else 0.0)
            notes.append(WITH_SLAB)
        if not plate:  # a plate keeps the bars of a beam's cage, which lie where its own may be left out
            embedded = tuple(each for each in embedded if not each.foreign)
        traces = self.traces(embedded, frame, grade, plate)
        return Body(
            kind=kind_of(member),
            plate=plate,
            solid=solid,
            frame=frame,
            length=length,
            width=width,
            traces=traces,
            rebars=self.rebars([each.bar for each in embedded], traces, member),
            concrete=grade,
            settings=settings,
            strays=tuple(_loose(bar, frame) for bar in self._strays.get(member, ())),
            notes=(*notes, *splice_notes(traces)),
            drawn_precast=member.guid in self._context.model.precast,
            holds=holds,
            surroundings=Surroundings(lambda: self.neighbours(member)),
        )

    def _is_solid_concrete(self, member: Member) -> bool:
        return self.concrete(member) is not None and not self._context.grades.of(member).layered

    def rebars(self, bars: Sequence[Bar], traces: Sequence[Trace], member: Member) -> tuple[Grade, ...]:
        settings = self._settings[member]
        given = [settings.rebar] * len(bars)
        if settings.stirrup_rebar and member.area:
            size = float(np.ptp(member.frame.to_local(member.solid.vertices)[:, 1:], axis=0).max())
            given = [settings.stirrup_rebar if is_tie(trace, size) else settings.rebar for trace in traces]
        return tuple(self.grade(bar, Family.REBAR, name) for bar, name in zip(bars, given, strict=True))

    def traces(self, bars: Sequence[Embedded], frame: Frame, own: Grade, plate: bool) -> tuple[Trace, ...]:
        """The bars in the member's axes, with the concrete that holds each. All are moved at once, for speed."""
        if not bars:
            return ()
        counts = [len(each.bar.rod.points) for each in bars]
        firsts = np.cumsum([0, *counts[:-1]])
        world = np.concatenate([each.bar.rod.points for each in bars])
        points = frame.to_local(world).round(7)
        steps = np.concatenate([[0.0], np.sqrt(((world[1:] - world[:-1]) ** 2).sum(axis=1))])
        steps[firsts] = 0.0
        distances = steps.cumsum()
        distances -= np.repeat(distances[firsts], counts)
        traces = []
        for each, first, count in zip(bars, firsts.tolist(), counts, strict=True):
            held: list[tuple[float, float, float]] = []
            borrowed = each.foreign
            for host, part in self._context.model.hosts[each.bar]:
                if (grade := self.concrete(host)) is not None:
                    bond = 1.0 if grade is own else min(_R_bt(grade) / _R_bt(own), 1.0)
                    held += [(start, end, bond) for start, end in part.spans]
                    borrowed |= plate and host.area is not None and part.share > OWN_SHARE
            rows = slice(first, first + count)
            trace = Trace(
                points=points[rows],
                distances=distances[rows],
                diameter=each.bar.rod.diameter,
                inside=each.spans,
                held=tuple(held),
                borrowed=borrowed,
                drawn=each.bar.rod.drawn,
                splices=each.bar.splices,
                in_mesh=each.bar.ifc_class == "IfcReinforcingMesh",
            )
            traces.append(trace)
        return tuple(traces)

    def neighbours(self, member: Member) -> list[Member]:
        near = self._context.structure.framing.near(member.solid.bounds, _NEIGHBOUR_GAP)
        return [other for other in near if other is not member and self.concrete(other)]

    def has_strays(self, member: Member) -> bool:
        return member in self._strays

    @cached_property
    def _strays(self) -> dict[Member, list[Bar]]:
        model = self._context.model
        found: dict[Member, list[Bar]] = {}
        for bar in model.bars:
            if not any(self.concrete(host) for host, _ in model.hosts.get(bar, ())):
                near = [
                    member
                    for member in self._context.structure.framing.near(box_of(bar.rod.points), _BESIDE)
                    if self.concrete(member)
                ]
                away = [float(-member.solid.clearance(bar.rod.points).min()) for member in near]
                if near and min(away) <= _BESIDE:
                    found.setdefault(near[int(np.argmin(away))], []).append(bar)
        return found


def _R_bt(grade: Grade) -> float:
    """Concrete with no class holds a bar as the weakest class would."""
    return (grade.material if isinstance(grade.material, Concrete) else _WEAKEST).R_bt


def _loose(bar: Bar, frame: Frame) -> Trace:
    return Trace(frame.to_local(bar.rod.points), bar.rod.distances, bar.rod.diameter, (), ())


def kind_of(member: Member) -> Kind:
    """A member with no role takes that of its posture."""
    kind = member.kind
    if member.thickness is not None:
        if kind in (Kind.WALL, Kind.SLAB, Kind.FOOTING):
            return kind
        return Kind.WALL if abs(member.frame.axes[2, 2]) < 0.5 else Kind.SLAB
    if kind not in (Kind.OTHER, Kind.WALL, Kind.SLAB):
        return kind
    return Kind.COLUMN if abs(member.frame.axes[0, 2]) > 0.7 else Kind.BEAM
