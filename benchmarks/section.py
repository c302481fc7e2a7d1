"""The section engine against structuralcodes' fibre integrator: python -m benchmarks.section

Both find the ultimate moment of a 700 x 700 column with an I core and 8 bars, with the same diagrams.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely
from shapely import box

from calc.section import BarPoint, Law, Part, Section
from calc.sp16 import steel, steel_law
from calc.sp63.diagrams import concrete_law, rebar_law
from calc.sp63.materials import concrete, rebar

CASES, PEER_CASES = 1000, 40
CONCRETE, BARS = concrete_law(concrete("B30")), rebar_law(rebar("A500"))


def column() -> Section:
    core = box(-0.185, -0.219, 0.185, 0.219) - box(0.0125, -0.179, 1, 0.179) - box(-1, -0.179, -0.0125, 0.179)
    bars = [BarPoint(y, z, 1256e-6, BARS) for y in (-0.29, 0, 0.29) for z in (-0.29, 0, 0.29) if y or z]
    return Section([Part(box(-0.35, -0.35, 0.35, 0.35), CONCRETE), Part(core, steel_law(steel("C345", 0.04)))], bars)


def peer_calculator(section: Section) -> Any:
    """The same section in N and mm. Each bar gives back the stress of the concrete that it displaces."""
    from structuralcodes.geometry import CompoundGeometry, PointGeometry, SurfaceGeometry
    from structuralcodes.materials.basic import GenericMaterial
    from structuralcodes.materials.constitutive_laws import UserDefined
    from structuralcodes.sections import BeamSection

    def material(law: Law, less: Law | None = None) -> Any:
        low, high = -law.limits[0], min(law.limits[1], 1.0)
        strains = np.unique([low, *law.strains, *(less.strains if less else ()), high])
        stresses = law.stress(strains) - (less.stress(strains) if less else 0.0)
        return GenericMaterial(1.0, UserDefined(strains, stresses / 1e6, eps_u=(low, high), flag=1))

    pieces = [SurfaceGeometry(shapely.transform(p.shape, lambda xy: xy * 1e3), material(p.law)) for p in section.parts]
    pieces += [
        PointGeometry((bar.y * 1e3, bar.z * 1e3), 2e3 * (bar.area / np.pi) ** 0.5, material(bar.law, CONCRETE))
        for bar in section.bars
    ]
    return BeamSection(CompoundGeometry(pieces), integrator="fiber", mesh_size=0.001).section_calculator


def timed(work: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    """The least CPU time of a few runs, and the answer."""
    best, answer = float("inf"), None
    for _ in range(repeats):
        start = time.process_time()
        answer = work()
        best = min(best, time.process_time() - start)
    return best, answer


def main() -> int:
    forces = np.random.default_rng(0).uniform(-16e6, 0.0, CASES)
    ours, found = timed(lambda: column().capacity(forces), 5)
    peer = peer_calculator(column())
    theirs, moments = timed(lambda: [abs(peer.calculate_bending_strength(n=N).m_y) for N in forces[:PEER_CASES]], 2)
    difference = np.abs(np.array(moments) / 1e3 / found.factor[:PEER_CASES] - 1).max()
    ratio = (theirs / PEER_CASES) / (ours / CASES)

    bars = [BarPoint(y, z, 314e-6, BARS) for y in (-0.1, 0, 0.1) for z in (-0.25, 0.25)]
    loads = [(0, 2e5, 0), (-1e6, 1e5, 2e4), (1e5, -5e4, 0)]
    small, _ = timed(
        lambda: [Section([Part(box(-0.15, -0.3, 0.15, 0.3), CONCRETE)], bars).load_factor(loads) for _ in range(20)], 3
    )
    print(f"ifcverdict       {ours / CASES * 1e3:8.3f} ms a case, in a batch of {CASES}")
    print(f"structuralcodes  {theirs / PEER_CASES * 1e3:8.3f} ms a case")
    print(f"ratio            {ratio:8.0f} (at least 20); greatest difference {difference:.2%} (at most 0.5 %)")
    print(f"small call       {small / 20 * 1e3:8.1f} ms to build a rectangle with 6 bars and solve 3 cases")
    return 0 if found.converged.all() and ratio >= 20 and difference <= 5e-3 else 1


if __name__ == "__main__":
    sys.exit(main())
