"""The job's `[[rc]]` entries: a member from typed sizes. It is built as a body and checked like a modelled one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
import shapely
from pydantic import Field, model_validator

from calc.core import InputError, Note, NoteKind, Origin, Subject, Text, reason
from calc.core.units import kN, mm
from geometry.rebar.cage import Trace
from geometry.rebar.rod import Rod
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from ifc_io.model import Kind
from mapping.concrete.body import Body, typed_grade
from mapping.concrete.settings import ConcreteClass, Conditions, MemberSettings, Positive, RebarClass, Sp63
from mapping.forces import ForceRow
from mapping.job import Job, JobTable
from mapping.methods.method import Progress
from mapping.methods.rc.subjects import CHECKING, calculate, design_of

_SIDES = 32  # a quarter of a circle
_PLATE_WIDTH = 2.0

NEEDS = reason("rc_typed_needs", 'a "{kind}" needs {keys}', "для «{kind}» нужно задать {keys}")
NOT_FOR = reason("rc_typed_not_for", 'a "{kind}" does not take {keys}', "для «{kind}» не задаётся {keys}")
ONE_OF = Text("one of {keys}", "одно из: {keys}")
BAD_OUTLINE = reason(
    "rc_typed_outline",
    "outline_mm crosses itself or has no area",
    "контур outline_mm пересекает себя или не имеет площади",
)
BAR_OUTSIDE = reason("rc_typed_bar_outside", "a bar lies outside the section", "стержень лежит вне сечения")
ANCHORED = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Typed bars run the whole length and are fully anchored.",
        "Заданные стержни идут по всей длине и полностью заанкерены.",
    ),
)

BarSize = Annotated[float, Field(ge=3, le=80)]
Pitch = Annotated[float, Field(ge=20)]
Span = Annotated[float, Field(gt=0, le=200)]


class Row(JobTable):
    """Bars evenly spaced along a face, or round a circle. `a_mm` is from the face to their centres."""

    count: Annotated[int, Field(ge=1, le=500)]
    diameter_mm: BarSize
    a_mm: Positive


class SingleBar(JobTable):
    diameter_mm: BarSize
    y_mm: float
    z_mm: float


class Layer(JobTable):
    diameter_mm: BarSize
    pitch_mm: Pitch
    a_mm: Positive


class Stirrups(JobTable):
    """A closed stirrup round the main bars; `legs` counts those along z."""

    diameter_mm: BarSize
    pitch_mm: Pitch
    legs: Annotated[int, Field(ge=2, le=20)] = 2


class Case(JobTable):
    """Keys that end in `_per_m` are for walls and slabs."""

    case: str = "1"
    long_share: Annotated[float, Field(ge=0, le=1)] | None = None
    load_safety_factor: Annotated[float, Field(ge=1)] | None = None
    N_kN: float | None = None
    My_kNm: float | None = None
    Mz_kNm: float | None = None
    Qy_kN: float | None = None
    Qz_kN: float | None = None
    T_kNm: float | None = None
    Nx_kN_per_m: float | None = None
    Ny_kN_per_m: float | None = None
    Mx_kNm_per_m: float | None = None
    My_kNm_per_m: float | None = None
    Mxy_kNm_per_m: float | None = None
    Qx_kN_per_m: float | None = None
    Qy_kN_per_m: float | None = None

    @property
    def forces(self) -> dict[str, float]:
        return {key: value for key, value in self if "_kN" in key and value is not None}

    def row(self) -> ForceRow:
        design = {key.split("_")[0]: value * kN for key, value in self.forces.items()}
        factor = self.load_safety_factor
        known = {name: value / factor for name, value in design.items()} if factor else {}
        return ForceRow(self.case, design, long_share=self.long_share, characteristic=known)


class TypedMember(Conditions):
    name: str = ""
    kind: Literal["beam", "column", "pile", "wall", "slab"]
    concrete: ConcreteClass
    rebar: RebarClass
    length_m: Span
    b_mm: Positive | None = None
    h_mm: Positive | None = None
    diameter_mm: Positive | None = None
    outline_mm: Annotated[list[tuple[float, float]], Field(min_length=3)] | None = None
    bottom: Row | None = None
    top: Row | None = None
    ring: Row | None = None
    bars: list[SingleBar] = Field(default_factory=list)
    stirrups: Stirrups | None = None
    bottom_x: Layer | None = None
    bottom_y: Layer | None = None
    top_x: Layer | None = None
    top_y: Layer | None = None
    forces: list[Case] = Field(default_factory=list)

    @property
    def is_plate(self) -> bool:
        return self.kind in ("wall", "slab")

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        layers = {"bottom_x", "bottom_y", "top_x", "top_y"}
        linear_keys = {"b_mm", "diameter_mm", "outline_mm", "bottom", "top", "ring", "bars", "stirrups"}
        wrong = sorted(self.model_fields_set & (linear_keys if self.is_plate else layers))
        wrong += [key for case in self.forces for key in case.forces if key.endswith("_per_m") != self.is_plate]
        if wrong:
            raise InputError(NOT_FOR(kind=self.kind, keys=tuple(dict.fromkeys(wrong))))
        if self.is_plate:
            if self.h_mm is None:
                raise InputError(NEEDS(kind=self.kind, keys="h_mm"))
            depths = [layer.a_mm for key in layers if (layer := getattr(self, key))]
            if max(depths, default=0) >= self.h_mm:
                raise InputError(BAR_OUTSIDE)
            return self
        forms = [self.b_mm or self.h_mm, self.diameter_mm, self.outline_mm]
        if sum(form is not None for form in forms) != 1 or (self.b_mm is None) != (self.h_mm is None):
            raise InputError(NEEDS(kind=self.kind, keys=ONE_OF(keys=("b_mm + h_mm", "diameter_mm", "outline_mm"))))
        shape = self.shape()
        if not shape.is_valid or shape.area <= 0:
            raise InputError(BAD_OUTLINE)
        if not all(shapely.intersects_xy(shape, y, z) for y, z, _ in self.places()):
            raise InputError(BAR_OUTSIDE)
        return self

    def shape(self) -> shapely.Polygon:
        """A rectangle or a circle is centred on (0, 0); an outline is as typed."""
        if self.diameter_mm:
            return shapely.Point(0, 0).buffer(self.diameter_mm * mm / 2, _SIDES)
        if self.b_mm and self.h_mm:
            return shapely.box(*np.array([-self.b_mm, -self.h_mm, self.b_mm, self.h_mm]) * mm.scale / 2)
        return shapely.Polygon(np.array(self.outline_mm) * mm.scale)

    def places(self) -> list[tuple[float, float, float]]:
        """(y, z, diameter) of each main bar."""
        shape = self.shape()
        y0, z0, y1, z1 = shape.bounds
        found = [(bar.y_mm * mm, bar.z_mm * mm, bar.diameter_mm * mm) for bar in self.bars]
        for row, face, inward in ((self.bottom, z0, 1), (self.top, z1, -1)):
            if row:
                a = row.a_mm * mm
                z = face + inward * a
                left, _, right, _ = shape.intersection(shapely.LineString([(y0, z), (y1, z)])).bounds
                ys = np.linspace(left + a, right - a, row.count) if row.count > 1 else [(left + right) / 2]
                found += [(float(y), z, row.diameter_mm * mm) for y in ys]
        if self.ring:
            radius = min(y1 - y0, z1 - z0) / 2 - self.ring.a_mm * mm
            turns = 2 * np.pi * np.arange(self.ring.count) / self.ring.count
            ys, zs = (y0 + y1) / 2 + radius * np.sin(turns), (z0 + z1) / 2 - radius * np.cos(turns)
            found += [(y, z, self.ring.diameter_mm * mm) for y, z in zip(ys.tolist(), zs.tolist(), strict=True)]
        return found


def _trace(points: Array, diameter: float) -> Trace:
    rod = Rod(np.asarray(points, dtype=float), diameter)
    return Trace(rod.points, rod.distances, diameter, ((0.0, rod.length),), ((0.0, rod.length, 1.0),))


def linear_parts(entry: TypedMember) -> tuple[Solid, list[Trace], list[Trace]]:
    shape, length = entry.shape(), entry.length_m
    centre = shapely.get_coordinates(shape.centroid)[0]
    places = np.array(entry.places()).reshape(-1, 3) - (*centre, 0)
    main = [_trace(np.array([(0, y, z), (length, y, z)]), d) for y, z, d in places.tolist()]
    ties = []
    if entry.stirrups and len(places):
        size, pitch = entry.stirrups.diameter_mm * mm, entry.stirrups.pitch_mm * mm
        reach = places[:, 2] / 2 + size / 2
        if entry.ring:
            radius = float((np.hypot(*places[:, :2].T) + reach).max())
            lines = [shapely.get_coordinates(shapely.Point(0, 0).buffer(radius, _SIDES))]
        else:
            z0, z1 = (places[:, 1] - reach).min(), (places[:, 1] + reach).max()
            if z1 - z0 < 0.5 * (shape.bounds[3] - shape.bounds[1]):  # bars at one face: the same cover at the other
                z0, z1 = (
                    min(z0, shape.bounds[1] + shape.bounds[3] - 2 * centre[1] - z1),
                    max(z1, shape.bounds[1] + shape.bounds[3] - 2 * centre[1] - z0),
                )
            lower = places[:, 1] < (z0 + z1) / 2
            web = lower if lower.any() else ~lower
            y0, y1 = (places[web, 0] - reach[web]).min(), (places[web, 0] + reach[web]).max()
            lines = [np.array([(y0, z0), (y1, z0), (y1, z1), (y0, z1), (y0, z0)])]
            lines += [np.array([(y, z0), (y, z1)]) for y in np.linspace(y0, y1, entry.stirrups.legs)[1:-1]]
        for x in np.arange(length % pitch / 2, length + 1e-9, pitch):
            ties += [_trace(np.column_stack([np.full(len(line), x), line]), size) for line in lines]
    solid = Solid.extruded(shapely.transform(shape, lambda points: points - centre), _AXES, length)
    return solid, main, ties


def _plate(entry: TypedMember) -> tuple[Solid, list[Trace], list[Trace]]:
    """A square of the typed length, or a larger one that holds whole strips."""
    size, h = max(entry.length_m, _PLATE_WIDTH), (entry.h_mm or 0.0) * mm
    traces = []
    for layer, side, order in (
        (entry.bottom_x, -1, 1),
        (entry.top_x, 1, 1),
        (entry.bottom_y, -1, -1),
        (entry.top_y, 1, -1),
    ):
        if layer:
            pitch, z = layer.pitch_mm * mm, side * (h / 2 - layer.a_mm * mm)
            count = max(int(size / pitch + 1e-9), 1)
            for across in size / 2 + pitch * (np.arange(count) - (count - 1) / 2):
                ends = np.array([(0, across), (size, across)])[:, ::order]
                traces.append(_trace(np.column_stack([ends, [z, z]]), layer.diameter_mm * mm))
    return Solid.extruded(shapely.box(0, -h / 2, size, h / 2), _AXES, size), traces, []


_AXES = Frame(np.zeros(3), np.eye(3))


def from_job(job: Job, progress: Progress) -> Iterator[Subject]:
    entries, edition = job.entries("rc", TypedMember), job.table("sp63", Sp63).edition
    for index, entry in enumerate(entries):
        progress(CHECKING, index, len(entries))
        solid, main, ties = _plate(entry) if entry.is_plate else linear_parts(entry)
        keys = {key: getattr(entry, key) for key in Conditions.model_fields}
        body = Body(
            kind=Kind(entry.kind),
            plate=entry.is_plate,
            solid=solid,
            frame=_AXES,
            length=entry.length_m,
            width=entry.length_m if entry.is_plate else 0.0,
            traces=(*main, *ties),
            rebars=(typed_grade(entry.rebar, edition),) * len(main)
            + (typed_grade(entry.stirrup_rebar or entry.rebar, edition),) * len(ties),
            concrete=typed_grade(entry.concrete),
            settings=MemberSettings.model_construct(**keys, anchored_ends=True),
            origin=Origin.JOB,
            notes=(ANCHORED,),
        )
        name = entry.name or f"rc {index + 1}"
        yield Subject(f"rc:{name}", "rc", name, (), calculate(design_of(body), [case.row() for case in entry.forces]))
