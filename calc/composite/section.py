"""A composite cross-section, its materials, and its elastic properties."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np
import shapely

from calc.composite.documents import guide
from calc.core import Scratch, Sheet, Text, formula
from calc.core.units import Stress
from calc.section import Law
from calc.sp16 import Steel, steel_law
from calc.sp63.design import Basis, SectionBar, Station
from calc.sp63.diagrams import concrete_law
from geometry.members.i_section import ISection, i_section
from geometry.members.section_outline import Outline
from geometry.solids.frame import Array
from geometry.solids.triangles import Region
from geometry.tolerances import JOINT_GAP, SECTION_GRID

CRACKED = 2 / 3  # on the concrete's stiffness, once an elastic analysis shows cracking (1.1.2.3)
DEFORMATION_MODULUS = Text("Deformation modulus of the concrete", "Модуль деформации бетона")
TYPED = Text("the section", "расчётное сечение")


class Arrangement(StrEnum):
    ENCASED = "encased"
    PARTLY_ENCASED = "partly_encased"
    SLAB_ON_TOP = "slab_on_top"
    SLAB_AT_BOTTOM = "slab_at_bottom"


@formula(guide("(3.13)"), DEFORMATION_MODULUS, symbol="E_b1")
def E_b1_short(E_b: Stress) -> Stress:
    return 0.85 * E_b


@formula(guide("(3.14)"), DEFORMATION_MODULUS, symbol="E_b1")
def E_b1_long(E_b: Stress, phi_b_cr: float) -> Stress:
    return E_b / (1 + phi_b_cr)


@dataclass(frozen=True, slots=True)
class Materials:
    """Unless `yielding`, the I must stay elastic. `lines` is the number of lines in the concrete's diagram."""

    basis: Basis
    steel: Steel
    gamma_c: float = 1.0
    yielding: bool = True
    lines: int = 3

    @property
    def R_y(self) -> float:
        return self.gamma_c * self.steel.R_y

    def R_b(self, long_term: bool) -> float:
        return self.basis.gamma_b1(long_term) * self.basis.gamma_b3 * self.basis.concrete.R_b

    def E_b1(self, long_term: bool) -> float:
        """The deformation modulus of the concrete."""
        return self.explain_E_b1(Scratch(), long_term)

    def explain_E_b1(self, sheet: Sheet, long_term: bool) -> float:
        concrete = self.basis.concrete
        if long_term:
            return sheet.apply(E_b1_long, concrete.E_b, concrete.phi_b_cr(self.basis.humidity))
        return sheet.apply(E_b1_short, concrete.E_b)

    def laws(self, long_term: bool, service: bool) -> tuple[Law, Law]:
        """Of the concrete and of the I."""
        basis = self.basis
        factor = 1.0 if service else basis.gamma_b1(long_term) * basis.gamma_b3
        concrete = concrete_law(
            basis.concrete,
            long_term=long_term,
            humidity=basis.humidity,
            factor=factor,
            service=service,
            lines=self.lines,
        )
        return concrete, steel_law(self.steel, yielding=self.yielding or service, gamma_c=self.gamma_c)


class Shapes:
    """The concrete, which need not be cut round the steel, and the steel."""

    def __init__(self, concrete: Region, steel: Region) -> None:
        self.concrete, self.steel = Outline(concrete), Outline(steel)

    @cached_property
    def net(self) -> Outline:
        return Outline(self.concrete.shape.difference(self.steel.shape, grid_size=SECTION_GRID))

    @cached_property
    def bounds(self) -> Array:
        both = np.vstack([self.concrete.bounds, self.steel.bounds])
        return np.array([both.min(axis=0), both.max(axis=0)])

    @cached_property
    def size(self) -> Array:
        return self.bounds[1] - self.bounds[0]

    @cached_property
    def i(self) -> ISection | None:
        return i_section(self.steel)

    @cached_property
    def cover(self) -> float:
        """From the steel to the nearest outer face of the concrete; negative by as much as it sticks out."""
        outer_faces = shapely.get_exterior_ring(shapely.get_parts(self.concrete.shape))
        filled = shapely.union_all(shapely.polygons(outer_faces))
        if filled.contains(self.steel.shape):
            return float(filled.boundary.distance(self.steel.shape))
        return -float(shapely.distance(filled, shapely.points(self.steel.edges[:, 0])).max())

    @cached_property
    def contact(self) -> shapely.Geometry:
        """The part of the steel's outline that the concrete touches."""
        return self.steel.shape.boundary.intersection(self.net.shape.buffer(JOINT_GAP, join_style="mitre"))


@dataclass(frozen=True, eq=False)
class Cut(Station):
    """A station with its steel. `outline` is `shapes.concrete`."""

    shapes: Shapes

    @staticmethod
    def of(shapes: Shapes, bars: Sequence[SectionBar] = (), place: Text = TYPED) -> Cut:
        return Cut(place, shapes.concrete, tuple(bars), shapes)

    @cached_property
    def anchored(self) -> Cut:
        """The same with every bar at its full strength."""
        return Cut.of(self.shapes, [replace(bar, tension=1.0, compression=1.0) for bar in self.bars], self.place)

    @cached_property
    def moments(self) -> Array:
        """(3, 3, 3): for the net concrete, the I and the bars, the integral of (1, y, z) times its transpose."""
        terms = np.column_stack([np.ones(len(self.bars)), self.places])  # (1, y, z) of each bar
        own_inertia = (self.areas**2).sum() / (4 * np.pi)  # of circles about their centres
        bars = (terms.T * self.areas) @ terms + np.diag([0.0, own_inertia, own_inertia])
        return np.array([_moments(self.shapes.net) - bars, _moments(self.shapes.steel), bars])

    @property
    def part_areas(self) -> Array:
        """Of the net concrete, the I and the bars."""
        return self.moments[:, 0, 0]


def as_cut(station: Station) -> Cut:
    if not isinstance(station, Cut):
        raise TypeError(f"the station at {station.place} has no steel")
    return station


def _moments(outline: Outline) -> Array:
    centre = np.array([1.0, *outline.centroid])
    moments = outline.area * np.outer(centre, centre)
    moments[1:, 1:] += outline.second_moments
    return moments


@dataclass(frozen=True, slots=True)
class Elastic:
    """An uncracked section. Each row of `parts` is the net concrete, the I or the bars, about the common centroid.

    Its columns are the area and the second moments for bending along y and along z.
    """

    moduli: Array
    centroid: Array
    parts: Array
    rigidity: Array  # as `Cut.moments`, weighted by the moduli and summed

    @property
    def EA(self) -> float:
        return float(self.moduli @ self.parts[:, 0])

    def EI(self, axis: int) -> float:
        """`axis` is 1 for My, which bends along z, and 0 for Mz."""
        return float(self.moduli @ self.parts[:, 1 + axis])


def elastic(cut: Cut, materials: Materials, E_concrete: float) -> Elastic:
    """The uncracked section, with this modulus for the concrete."""
    moduli = np.array([E_concrete, materials.steel.E, bar_modulus(cut, materials)])
    rigidity = np.tensordot(moduli, cut.moments, 1)
    centroid = rigidity[0, 1:] / rigidity[0, 0]
    to_centroid = np.eye(3)
    to_centroid[1:, 0] = -centroid
    parts = np.array([np.diag(to_centroid @ moments @ to_centroid.T) for moments in cut.moments])
    return Elastic(moduli=moduli, centroid=centroid, parts=parts, rigidity=rigidity)


def bar_modulus(cut: Cut, materials: Materials) -> float:
    """E_s. With no bars any value will do, and that of the I is taken."""
    return cut.bars[0].rebar.E_s if cut.bars else materials.steel.E
