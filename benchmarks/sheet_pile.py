"""Times the sheet-pile solvers, and shows how the continuum's answers change with the mesh.

    python -m benchmarks.sheet_pile            one spring analysis, and the abutment's strength reduction
    python -m benchmarks.sheet_pile --study    also the refinement study, which takes a few minutes

Exits 1 if a budget is missed, or if a wall's factors at the last two refinements differ by over 2 %.
"""

import argparse
import os
import statistics
import sys
import tempfile
import threading
import time
from pathlib import Path

os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import psutil

import ifcverdict
from calc.sheet_pile import CapForces, Continuum
from calc.sheet_pile.continuum.checks import check_continuum
from calc.sheet_pile.data import State
from calc.sheet_pile.pipes import zones
from calc.sheet_pile.springs import SpringModel
from samples import catalog
from tests.calc.sheet_pile.classics import exact_N_c, griffiths_lane, prandtl
from tests.calc.sheet_pile.examples import ABUTMENT, ROAD

AGREEMENT = 0.02
SPRING_MS, REDUCTION_S, MEMORY_MB = 20, 30, 1024


def springs():
    """The road wall's first limit state from its sections to the fifth step, in ms."""
    times = []
    for _ in range(200):
        start = time.perf_counter()
        run = SpringModel(ROAD, zones(ROAD.wall), State.ULS).run("", CapForces())
        times.append(time.perf_counter() - start)
    assert len(run.steps) == 5
    return 1000 * statistics.median(times)


def abutment():
    """The whole check of the sample, appendix Г included: the factor, wall and CPU seconds, and peak MB."""
    process, peak, done = psutil.Process(), [0], threading.Event()

    def watch():
        while not done.wait(0.02):
            peak[0] = max(peak[0], process.memory_info().rss)

    with tempfile.TemporaryDirectory() as folder:
        files = catalog.write("sheet-pile-abutment", Path(folder))
        threading.Thread(target=watch, daemon=True).start()
        wall, cpu = time.perf_counter(), time.process_time()
        results = ifcverdict.check(files.model, job=files.job)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        done.set()
    (subject,) = (each for each in results.subjects if each.method == "sheet_pile")
    return subject.values["stability_factor"], wall, cpu, peak[0] / 2**20


def study():
    """Whether both walls' factors agree at the last two refinements."""
    print("\nRefinement | Prandtl N_c at 0°, 20°, 30° (elements) | Griffiths and Lane")
    print("exact |", ", ".join(f"{exact_N_c(phi):.2f}" for phi in (0, 20, 30)), "| 1.38 to 1.40")
    for refinement in (0.5, 1, 1.5, 2):
        footings = [prandtl(phi, refinement) for phi in (0, 20, 30)]
        factors = ", ".join(f"{N_c:.2f}" for N_c, _ in footings) + f" ({footings[0][1]})"
        print(refinement, factors, "{:.3f} ({})".format(*griffiths_lane(refinement)), sep=" | ", flush=True)
    print("\nWall | Refinement | Extent | Elements | Factor | Top, SLS | Top, ULS | Greatest M")
    converged = True
    for name, design in (("Abutment", ABUTMENT), ("Road wall", ROAD)):
        *_, coarser, finest = (wall(name, design, Continuum(refinement)) for refinement in (1, 2, 3))
        converged &= abs(coarser / finest - 1) <= AGREEMENT
        wall(name, design, Continuum(extent=2))
    return converged


def wall(name, design, settings):
    """Prints one row, and gives its factor."""
    found = check_continuum(design, zones(design.wall), settings, lambda *_: None)
    top = max(diagram.top_displacement for diagram in found.diagrams)
    moment = max(abs(diagram.M).max() for diagram in found.diagrams)
    sizes = name, settings.refinement, settings.extent, len(found.model.body.elements)
    movements = f"{1000 * found.top_displacement:.1f} mm", f"{1000 * top:.1f} mm"
    print(*sizes, f"{found.factor:.3f}", *movements, f"{moment / 1000:.0f} kN·m/m", sep=" | ", flush=True)
    return found.factor


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--study", action="store_true")
    arguments = parser.parse_args()
    sys.stdout.reconfigure(errors="replace")
    spring = springs()
    print(f"One spring analysis: {spring:.2f} ms (budget {SPRING_MS})")
    factor, seconds, cpu, memory = abutment()
    print(f"Abutment: factor {factor:.2f} in {seconds:.1f} s, {cpu:.1f} s of CPU (budget {REDUCTION_S})")
    print(f"Peak memory: {memory:.0f} MB (budget {MEMORY_MB})")
    converged = True
    if arguments.study:
        converged = study()
    return int(not converged or spring > SPRING_MS or seconds > REDUCTION_S or memory > MEMORY_MB)


if __name__ == "__main__":
    sys.exit(main())
