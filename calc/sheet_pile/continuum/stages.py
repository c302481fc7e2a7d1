"""The wall in its ground, built in stages and then weakened until it gives way (Г.2 to Г.5).

1. The natural ground is at rest under its own weight, with the wall already driven.
2. In a cutting, the soil in front is dug away in lifts.
3. The fill is placed behind in lifts, and then any soil above the pipes.
4. Traffic and the loads on the cap come last. `checks.py` then reduces the soil's strength under them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from calc.core import CannotCheck, Text, reason
from calc.sheet_pile.continuum.body import POINTS, Mask
from calc.sheet_pile.continuum.layout import Beam, domain_of, lift_levels, mesh_of
from calc.sheet_pile.continuum.soil import MohrCoulomb
from calc.sheet_pile.continuum.solver import Condition, Contacts, Outcome, System
from calc.sheet_pile.data import CapForces, Continuum, Design, Elasticity, State
from calc.sheet_pile.ground import SLAB_LOAD, Ground
from calc.sheet_pile.pipes import WEIGHT_FACTOR, Zone
from calc.sheet_pile.springs import Diagram
from geometry.solids.frame import Array
from geometry.tolerances import (
    LENGTH_DECIMALS,
    NEGLIGIBLE,
    SAME_LENGTH,
    SIZE_NOISE,
)

CONTACT_THICKNESS = 0.2  # m of soil whose shear stiffness a contact has until it slips

NO_MODULUS = reason(
    "sheet_pile_no_modulus",
    "Appendix Г needs the deformation modulus and Poisson's ratio of “{name}”",
    "Для расчёта по приложению Г нужны модуль деформации и коэффициент Пуассона: «{name}»",
)
FILL = Text("fill", "засыпка")


def _elastic(elasticity: Elasticity | None, name: str | Text, table: str) -> tuple[float, float, float]:
    if elasticity is None:
        raise CannotCheck(NO_MODULUS(name=name), f"{table}\nE_MPa = 30\nnu = 0.3")
    return elasticity.E, elasticity.nu, elasticity.psi


class StagedWall:
    """One limit state. `shaft` gives the resistance of one face of the wall at each level."""

    def __init__(
        self,
        design: Design,
        zones: tuple[Zone, ...],
        settings: Continuum,
        state: State,
        shaft: Callable[[Array], Array],
    ) -> None:
        self.design, self.zones, self.settings = design, zones, settings
        self.ground, self.domain = Ground(design.site, state), domain_of(design, settings)
        self.body = mesh_of(design, self.domain, settings, self.ground.natural)
        self.beam = Beam(self.body, design, self.domain, zones)
        self.soil = self._soil(np.repeat(self.body.centres[:, 1], POINTS))
        self.contacts = self._contacts(shaft)
        x, z = self.body.centres.T
        self.dug: Mask = (x < 0) & (z > design.site.ground)
        self.placed: Mask = (x > 0) & (z > self.ground.natural)
        self.system = self._system(~self.dug)
        self.permanent = self._weights(self.system, ~self.dug) + self._shelf_load()
        self.scale = self.permanent - self._natural_weight(self.system) + self._traffic()

    def _soil(self, levels: Array) -> MohrCoulomb:
        site, values = self.design.site, np.zeros((len(levels), 3))
        filled, index = levels > self.ground.natural, self.ground.layer_index(levels)
        for number in np.unique(index[~filled]):
            layer = site.layers[number]
            values[index == number] = _elastic(layer.elasticity, layer.name, "[[sheet_pile.layers]]")
        if site.fill and filled.any():
            values[filled] = _elastic(site.fill.elasticity, FILL, "[sheet_pile.fill]")
        E, nu, psi = np.ascontiguousarray(values.T)
        phi, c = self.ground.strength(levels)
        return MohrCoulomb(E=E, nu=nu, phi=phi, c=c, psi=psi)

    def _contacts(self, shaft: Callable[[Array], Array]) -> Contacts:
        """Above the ground the soil slides freely. In it, each face holds up to the shaft resistance."""
        beam = self.beam
        middles = beam.levels[:-1] + beam.lengths / 2
        buried = middles < self.design.site.ground
        resistance, shear = np.zeros(len(middles)), np.zeros(len(middles))
        resistance[buried], shear[buried] = shaft(middles[buried]), self._soil(middles[buried]).G
        stiffness, limit = beam.shares(shear / CONTACT_THICKNESS), beam.shares(resistance)
        nodes = np.flatnonzero(stiffness)
        soil = np.concatenate([face[nodes] for face in beam.faces])
        return Contacts(
            first=np.tile(beam.along[nodes], 2),
            second=soil,
            stiffness=np.tile(stiffness[nodes], 2),
            limit=np.tile(limit[nodes], 2),
        )

    def _system(self, active: Mask) -> System:
        held = self.body.supports((self.domain.front, self.domain.back))
        return System(self.body, self.soil, held, active, self.beam.stiffness(), self.contacts)

    def _natural_weight(self, system: System) -> Array:
        """The forces that p_zg is in equilibrium with, the water on each aquitard's roof among them."""
        return system.gather @ Condition.at_rest(self.body, self.ground.p_zg(self.body.points[:, 1])).stress.ravel()

    def _weights(self, system: System, active: Mask) -> Array:
        """Of the soil that exists in a stage, and of the wall."""
        levels = self.body.points[:, 1]
        thin_slice = self.ground.overburden(levels - SIZE_NOISE) - self.ground.overburden(levels + SIZE_NOISE)
        unit_weight = thin_slice / (2 * SIZE_NOISE)
        forces = self._natural_weight(system) + self.body.weight(unit_weight * np.repeat(active, POINTS))
        factor = WEIGHT_FACTOR if self.ground.state is State.ULS else 1.0
        own = np.array([zone.weight for zone in self.zones])[self.beam.zone] / self.design.wall.pitch
        forces[self.beam.along] -= factor * self.beam.shares(own)
        return forces

    def _on_top(self, start: float, end: float) -> Array:
        return self.body.pressure(self.domain.crest, start, end, ~self.dug)

    def _shelf_load(self) -> Array:
        return self.ground.overburden(np.array([self.domain.crest]))[0] * self._on_top(0.0, np.inf)

    def _traffic(self) -> Array:
        """On the top of the embankment, and on the far half of the approach slab (В1.6)."""
        site, state = self.design.site, self.ground.state
        on_slab = SLAB_LOAD.at(state) * self._on_top(site.slab / 2, site.slab)
        return site.surcharge.at(state) * self._on_top(0.0, np.inf) + on_slab

    def loads(self, cap: CapForces) -> tuple[Array, Array]:
        """All forces on the finished wall in service, and those of them that the natural ground did not have."""
        beam, top = self.beam, self.design.wall.top
        node = int(np.abs(beam.levels - top).argmin())
        forces = self.permanent + self._traffic()
        forces[beam.along[node]] -= cap.P
        forces[beam.across[node]] -= cap.H
        forces[beam.turn[node]] -= cap.M + cap.H * (top - beam.levels[node])
        return forces, forces - self._natural_weight(self.system)

    def stages(self) -> list[Mask]:
        """The elements that exist once the wall is driven, after each cut in front, and after each lift behind."""
        cuts, lifts = lift_levels(self.design, self.domain, self.settings, self.ground.natural)
        stages = [~self.placed]
        for cut in reversed(self._divided(self.dug, cuts)):
            stages.append(stages[-1] & ~cut)
        for lift in self._divided(self.placed, lifts):
            stages.append(stages[-1] | lift)
        return stages

    def _divided(self, elements: Mask, levels: list[float]) -> list[Mask]:
        """The elements in groups between the levels, from the bottom up."""
        group = np.searchsorted(levels, self.body.centres[:, 1].round(LENGTH_DECIMALS))
        return [elements & (group == number) for number in np.unique(group[elements])]

    def build(self, factor: float = 1.0) -> Iterator[tuple[Outcome, Condition]]:
        """Yields the state after each stage, and last under the soil above the pipes. Stops at one that is lost."""
        levels, ground = self.body.points[:, 1], self.ground
        above = ground.overburden(np.minimum(levels, ground.natural)) - ground.overburden(np.array([ground.natural]))
        condition = Condition.at_rest(self.body, ground.p_zg(levels) + above, self.contacts)
        for active in self.stages():
            system = self.system if (active == ~self.dug).all() else self._system(active)
            forces = self._weights(system, active)
            if ground.natural > self.domain.crest:
                forces += self._shelf_load()
            outcome, condition = system.load(condition, forces, self.scale, factor, steps=2)
            yield outcome, condition
            if outcome is not Outcome.SETTLED:
                return
        yield self.system.load(condition, self.permanent, self.scale, factor, steps=2)

    def diagram(self, name: str | Text, condition: Condition, movement: bool = False) -> Diagram:
        """The beam from the top of the pipes down."""
        beam, top = self.beam, self.design.wall.top
        node = int(np.abs(beam.levels - top).argmin())
        M, Q, N = (values[node::-1] for values in beam.forces(condition.u))
        levels, y = beam.levels[node::-1], -condition.u[beam.across][node::-1]
        rotation = -float(condition.u[beam.turn[node]])
        if top > levels[0] + SAME_LENGTH:  # the pipes stand above the mesh, and go on straight
            y = np.append(y[0] + rotation * (top - levels[0]), y)
            levels = np.append(top, levels)
            M, Q, N = (np.append(values[0], values) for values in (M, Q, N))
        return Diagram(name, levels, M=M, Q=Q, N=N, y=y, rotation=rotation, movement=movement)

    def movement(self, condition: Condition) -> Array:
        """How far each element moved in the last step, on average."""
        moved = condition.moved
        return np.hypot(moved[self.body.x_unknowns], moved[self.body.z_unknowns]).mean(axis=1) * ~self.dug

    def share_at_edges(self, mechanism: Condition) -> float:
        """The greatest movement in the outermost elements against the greatest anywhere."""
        x, z = self.body.nodes[self.body.elements].transpose(2, 0, 1)
        moved = self.movement(mechanism)
        outermost = (x.min(axis=1) < self.domain.front + SAME_LENGTH) | (x.max(axis=1) > self.domain.back - SAME_LENGTH)
        outermost |= z.min(axis=1) < self.domain.base + SAME_LENGTH
        return float(moved[outermost].max() / max(moved.max(), NEGLIGIBLE))
