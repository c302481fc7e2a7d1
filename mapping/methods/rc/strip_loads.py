"""From the rows of forces on a plate to the loads on its strips.

A twisting moment gives a strip two loads, one for each face. It is shared between the two directions by their moment
capacities under the acting Nx and Ny.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from calc.core import Sheet
from calc.member.sections import BENDING, Reinforced
from calc.sp63 import twisting
from calc.sp63.design import Load, Station
from geometry.solids.frame import Array
from mapping.concrete.body import Body
from mapping.concrete.loads import NO_STRESS
from mapping.concrete.long_term import long_forces
from mapping.forces import ForceRow
from mapping.methods.rc.strips import Point, Strips


class Acting(NamedTuple):
    """A point of the plate with the Nx and Ny that act there."""

    point: Point
    N: tuple[float, float]


ANYWHERE = Acting((None, None), (0.0, 0.0))


def is_located(row: ForceRow) -> bool:
    return row.x is not None and row.y is not None


@dataclass(frozen=True)
class StripLoads:
    """`thickness` is the least of the plate; it tells a force from an analysis program's rounding."""

    body: Body
    strips: Sequence[Strips]
    thickness: float
    _ultimate: dict[Acting, Array] = field(default_factory=dict, init=False, repr=False)

    def least_force(self, name: str) -> float:
        """A smaller one is rounding."""
        h = self.thickness
        return NO_STRESS * (h**2 / 6 if name.startswith("M") else h)

    def force(self, forces: Mapping[str, float], name: str) -> float:
        force = forces.get(name, 0.0)
        return 0.0 if abs(force) < self.least_force(name) else force

    def along(self, direction: int, rows: Sequence[ForceRow]) -> list[tuple[ForceRow, Load]]:
        """For the strips along x (0) or along y (1), each load with the row that it comes from."""
        for strips in self.strips:
            strips.prepare((row.x, row.y) for row in rows)
        twisted = dict.fromkeys(self._acting(row) for row in rows if self.force(row.design, "Mxy"))
        if new := [acting for acting in twisted if acting not in self._ultimate]:
            self._ultimate.update(self.capacities(new))
        pairs: list[tuple[ForceRow, Load]] = []
        for row in rows:
            if self.force(row.design, "Mxy"):
                pairs += [(row, load) for load in self._twisted(row, direction, self._ultimate[self._acting(row)])]
            else:
                pairs.append((row, self.untwisted(row, self.strips[direction])))
        return pairs

    def untwisted(self, row: ForceRow, strips: Strips) -> Load:
        """The row's N and M along these strips."""
        names = {"N": f"N{strips.axis}", "My": f"M{strips.axis}"}

        def known(forces: Mapping[str, float]) -> dict[str, float]:
            return {own: forces[name] for own, name in names.items() if name in forces}

        load = Load(
            case=row.case,
            stations=strips.under(row),
            N=self.force(row.design, names["N"]),
            My=self.force(row.design, names["My"]),
            long_share=row.long_share or 0.0,
            characteristic=known(row.characteristic),
            characteristic_long=known(row.characteristic_long),
            located=is_located(row),
            strip=strips.axis,
            x=row.x if strips.axis == "x" else row.y,
        )
        if not row.long:
            return load
        long = long_forces(row)
        return load.with_long_part((self.force(long, names["N"]), self.force(long, names["My"]), 0.0))

    def _twisted(self, row: ForceRow, direction: int, ultimate: Array) -> list[Load]:
        load, twist = self.untwisted(row, self.strips[direction]), abs(row.design["Mxy"])
        N_long, M_long, _ = load.lasting
        twist_long = abs(long_forces(row)["Mxy"])
        loads = []
        for face, sign in enumerate((1, -1)):
            Mx, My = (sign * self.force(row.design, name) for name in ("Mx", "My"))
            Mx_ult, My_ult = ultimate[:, face].tolist()
            k = sign * twisting.sharing(Mx, My, twist, Mx_ult, My_ult) ** (-1 if direction else 1)
            sheet = Sheet()
            own = replace(
                load,
                My=sheet.apply(twisting.with_twist, load.My, k, twist),
                characteristic=_with_twist(load.characteristic, row.characteristic, load.My, k, twist),
                characteristic_long=_with_twist(
                    load.characteristic_long, row.characteristic_long, M_long, k, twist_long
                ),
                steps=tuple(sheet.steps),
            )
            if row.long:
                own = own.with_long_part((N_long, twisting.with_twist(M_long, k, twist_long), 0.0))
            loads.append(own)
        return loads

    def _acting(self, row: ForceRow) -> Acting:
        return Acting((row.x, row.y), (self.force(row.design, "Nx"), self.force(row.design, "Ny")))

    def capacities(self, wanted: Collection[Acting]) -> dict[Acting, Array]:
        """By direction, the least moment capacity with the -z face and with the +z face in tension; NaN if unsolved."""
        slots: list[tuple[Acting, int]] = []
        stations: list[Station] = []
        for acting in wanted:
            for direction, strips in enumerate(self.strips):
                own = strips.at(*acting.point)
                stations += own
                slots += [(acting, direction)] * len(own)
        N = np.array([acting.N[direction] for acting, direction in slots])
        solver, by_face = Reinforced(self.body.basis), np.zeros((len(slots), 2))
        free, loaded = np.flatnonzero(N == 0), np.flatnonzero(N)
        by_face[free] = np.reshape(solver.capacities([(stations[slot], BENDING) for slot in free]), (-1, 2))
        for face, sense in enumerate((1.0, -1.0)):
            by_face[loaded, face] = solver.under_axial_force([stations[slot] for slot in loaded], N[loaded], sense)
        least = {acting: np.full((2, 2), np.inf) for acting in wanted}
        for (acting, direction), own_faces in zip(slots, by_face, strict=True):
            least[acting][direction] = np.minimum(least[acting][direction], own_faces)
        return least


def _with_twist(
    of_strip: Mapping[str, float], of_row: Mapping[str, float], M: float, k: float, twist: float
) -> dict[str, float]:
    """A strip's known forces in service, with the twist. The design `M` or `twist` stands for one that is not known."""
    known = dict(of_strip)
    if "My" in of_strip or "Mxy" in of_row:
        known["My"] = twisting.with_twist(of_strip.get("My", M), k, abs(of_row.get("Mxy", twist)))
    return known
