"""A concrete member as the checks see it: its shape and bars in its own axes, and its materials."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from calc.core import CannotCheck, Note, Origin, Sheet, Text
from calc.core.units import MPa, one
from calc.sp63.design import Basis
from calc.sp63.detailing import Exposure
from calc.sp63.materials import CONCRETE_TABLES, GAMMA_B3_VERTICAL, Concrete, Humidity, Rebar, concrete, rebar
from geometry.members.section_outline import Outline
from geometry.rebar.cage import Trace
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.tolerances import CONTACT_GAP, SIZE_DECIMALS
from ifc_io.model import Kind, Member
from mapping.concrete.holding import record_holds
from mapping.concrete.settings import MemberSettings, Sp63
from mapping.forces.diagram import Line, line_of
from mapping.structure.holds import Holds
from mapping.structure.parts import LONGEST_JOINT

_TALL_POUR = 1.5
_PROBE_STEP = 0.01

CONCRETE = Text("Concrete", "Бетон")
REBAR = Text("Class of the bars {sizes}", "Класс арматуры {sizes}")
EDITION = Text("Edition of SP 63.13330", "Редакция СП 63.13330")
EXPOSURE = Text("Exposure", "Условия эксплуатации")
HUMIDITY = Text("Air humidity", "Влажность воздуха")
POUR = Text("Factor for a vertical pour over 1.5 m", "Коэффициент при бетонировании в вертикальном положении")
EXPOSURES = {
    Exposure.DRY: Text("dry, indoors", "в помещении с нормальной влажностью"),
    Exposure.HUMID: Text("humid, indoors", "в помещении с повышенной влажностью"),
    Exposure.OUTDOORS: Text("outdoors", "на открытом воздухе"),
    Exposure.SOIL: Text("in soil", "в грунте"),
}
HUMIDITIES = {Humidity.HIGH: "> 75 %", Humidity.NORMAL: "40–75 %", Humidity.LOW: "< 40 %"}
STRENGTHS = {
    "R_b": Text("Design strength in compression", "Расчётное сопротивление бетона сжатию"),
    "R_bt": Text("Design strength in tension", "Расчётное сопротивление бетона растяжению"),
    "E_b": Text("Initial modulus of the concrete", "Начальный модуль упругости бетона"),
}


@dataclass(frozen=True, slots=True)
class Grade:
    """A material with where its class came from, or else why it has none."""

    material: Concrete | Rebar | None
    origin: Origin = Origin.MODEL
    notes: tuple[Note, ...] = ()
    missing: tuple[Text, str] | None = None


def typed_grade(name: str, edition: int | None = None) -> Grade:
    """A class of concrete, or with an edition one of bars, that the job names."""
    try:
        return Grade(rebar(name, edition) if edition else concrete(name), Origin.JOB)
    except CannotCheck as error:
        return Grade(None, missing=(error.reason, error.fix))


@dataclass(frozen=True, slots=True)
class StatedCover:
    """The cover that a stated bar has by its statement, whatever the shape of the member round it."""

    cover: float
    diameter: float
    where: Text
    stirrup: bool = False


class Surroundings:
    """The other concrete round a member. A result that has asked for it holds for this member only."""

    def __init__(self, find: Callable[[], Sequence[Member]] = tuple) -> None:
        self._find = find
        self.asked = False

    def __reduce__(self) -> tuple[type[Surroundings], tuple[()]]:
        """Another process gets no neighbours, and `asked` tells it whether that mattered."""
        return Surroundings, ()

    @cached_property
    def neighbours(self) -> Sequence[Member]:
        self.asked = True
        return self._find()

    def widen(self, outline: Outline, frame: Frame, x: float) -> Outline:
        """The section together with the concrete that touches it."""
        cuts = [cut for other in self.neighbours if not (cut := other.solid.section(frame, x)).is_empty]
        if not cuts:
            return outline
        joined = shapely.union_all(shapely.buffer([outline.shape, *cuts], CONTACT_GAP, join_style="mitre"))
        return Outline(joined.buffer(-CONTACT_GAP, join_style="mitre"))

    def joints(self, frame: Frame, length: float, kinds: tuple[Kind, ...]) -> list[tuple[float, float]]:
        """The stretches of the axis that lie inside a member of these kinds."""
        x = np.linspace(0, length, max(2, round(length / _PROBE_STEP) + 1))
        axis: Array = frame.origin + x[:, None] * frame.axes[0]
        found = []
        for other in self.neighbours:
            if other.kind in kinds:
                inside = x[other.solid.contains(axis)]
                if len(inside) > 1 and np.ptp(inside) <= LONGEST_JOINT:
                    found.append((float(inside[0]), float(inside[-1])))
        return found

    def abutting(self, frame: Frame, outline: Outline, kinds: tuple[Kind, ...]) -> list[tuple[float, float]]:
        """The stretches of the axis along which a member of these kinds stops against the side."""
        found = []
        for other in self.neighbours:
            if other.kind in kinds:
                corners = frame.to_local(other.solid.vertices)
                x = corners[outline.depths(corners[:, 1:]) > -CONTACT_GAP, 0]
                if len(x) and np.ptp(x) <= LONGEST_JOINT:
                    found.append((float(x.min()), float(x.max())))
        return found

    def bearings(self, piece: Outline, frame: Frame, x: float) -> list[tuple[float, float]]:
        """The stretches of y in which a beam, wall or column meets a plate's section at `x`."""
        kinds = (Kind.BEAM, Kind.WALL, Kind.COLUMN)
        cuts = [other.solid.section(frame, x) for other in self.neighbours if other.kind in kinds]
        found = []
        for part in shapely.get_parts(cuts):
            left, _, right, _ = part.bounds
            if shapely.dwithin(part, piece.shape, CONTACT_GAP) and right - left <= LONGEST_JOINT:
                found.append((left, right))
        return found


@dataclass(frozen=True, eq=False)
class Body:
    """`rebars` follows `traces`. `strays` are bars beside the member that lie in no concrete at all.

    `holds` are its supports, spans and free lengths; a typed member has none.

    It is plain data: every field but `surroundings` counts in telling whether two members are of one design.
    """

    kind: Kind
    plate: bool
    solid: Solid
    frame: Frame
    length: float
    width: float
    traces: tuple[Trace, ...]
    rebars: tuple[Grade, ...]
    concrete: Grade
    settings: MemberSettings
    origin: Origin = Origin.MODEL
    strays: tuple[Trace, ...] = ()
    notes: tuple[Note, ...] = ()
    holds: Holds | None = None
    drawn_precast: bool = False
    favourable_bars: bool = False  # see `splices.tried_both_ways`
    stated_covers: tuple[StatedCover, ...] = ()  # only where the bars of a modelled member are stated
    surroundings: Surroundings = field(default_factory=Surroundings, compare=False)

    @property
    def is_strut(self) -> bool:
        """Whether the rules for compressed members hold."""
        return self.kind in (Kind.COLUMN, Kind.PILE, Kind.WALL)

    @property
    def bars_origin(self) -> Origin:
        """Stated bars count as typed ones: they are anchored at their ends, and have no bends or laps."""
        return Origin.JOB if self.stated_covers else self.origin

    @property
    def line(self) -> Line:
        """What the diagrams of a beam or a column are rebuilt on."""
        return line_of(self.holds, self.length, self.is_strut, z_is_up=not self.settings.z_axis)

    @property
    def precast(self) -> bool:
        """For cover and for bars that stick out: as the job says, or else as the model does."""
        return self.settings.precast if "precast" in self.settings.model_fields_set else self.drawn_precast

    @property
    def cast_upright(self) -> bool:
        return self.is_strut and not self.settings.precast

    @property
    def upward(self) -> int:
        """Which of a wall's axes is its height: y, unless the job has turned them."""
        return int(abs(self.frame.axes[1, 2]) >= abs(self.frame.axes[0, 2]))

    @property
    def exposure(self) -> Exposure:
        return Exposure(self.settings.exposure or ("soil" if self.kind in (Kind.PILE, Kind.FOOTING) else "dry"))

    @cached_property
    def basis(self) -> Basis:
        """Raises `CannotCheck` if the concrete has no class."""
        if not isinstance(self.concrete.material, Concrete):
            assert self.concrete.missing
            raise CannotCheck(*self.concrete.missing)
        height = self.width if self.plate and self.upward else self.length
        tall = self.cast_upright and round(height, SIZE_DECIMALS) > _TALL_POUR
        gamma_b3 = self.settings.gamma_b3 or (GAMMA_B3_VERTICAL if tall else 1.0)
        return Basis(self.concrete.material, gamma_b3, Humidity(self.settings.humidity or "normal"))

    def missing(self, traces: Sequence[int]) -> list[tuple[Text, str]]:
        """Why the concrete or any of these bars has no class: each reason with its job lines."""
        grades = (self.concrete, *(self.rebars[index] for index in traces))
        return list(dict.fromkeys(grade.missing for grade in grades if grade.missing))

    def record_materials(self, sheet: Sheet) -> None:
        """Writes the supports, the classes, the strengths and the conditions on the sheet, each with its origin."""

        def origin(key: str) -> Origin:
            return Origin.JOB if getattr(self.settings, key) else Origin.DEFAULT

        if self.holds:
            record_holds(sheet, self.holds, self.is_strut)
        diameters: dict[Grade, set[float]] = {}
        for grade, trace in zip(self.rebars, self.traces, strict=True):
            diameters.setdefault(grade, set()).add(trace.diameter)
        grades = [(CONCRETE, self.concrete)]
        for grade, own in diameters.items():
            in_mm = sorted({round(1000 * diameter, 1) for diameter in own})
            grades.append((REBAR(sizes=tuple(f"Ø{size:g}" for size in in_mm)), grade))
        for title, grade in grades:
            if grade.material:
                sheet.state(title, grade.material.name, grade.origin, grade.notes)
        for year in {grade.material.edition for _, grade in grades if isinstance(grade.material, Rebar)}:
            sheet.state(EDITION, str(year), Origin.DEFAULT if year == Sp63().edition else Origin.JOB)
        sheet.state(EXPOSURE, EXPOSURES[self.exposure], origin("exposure"))
        if self.concrete.material:
            for symbol, title in STRENGTHS.items():
                sheet.put(symbol, getattr(self.basis.concrete, symbol), MPa, title, Origin.TABLE, CONCRETE_TABLES)
            pour = Origin.JOB if self.settings.precast else origin("gamma_b3")
            sheet.put("gamma_b3", self.basis.gamma_b3, one, POUR, pour, CONCRETE_TABLES)
            sheet.state(HUMIDITY, HUMIDITIES[self.basis.humidity], origin("humidity"))
        sheet.note(*self.notes)
