"""The whole `check`, all outputs, beside what any IfcOpenShell script pays first.

    python -m benchmarks.whole [usual] [loaded] [tenfold] [bridge] [help] [--repeat N] [--keep DIR]

Each side is a fresh process, timed by the clock from start to exit. Memory is the peak of the resident sizes of
its processes added up. Exits 1 if a target is missed.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import psutil

from benchmarks import usual_model

BRIDGE = Path(__file__).resolve().parents[2] / "shared" / "models" / "tekla-ifc4x3add2-bridge-rebar-nested.ifc"
MESH = """
import sys, ifcopenshell, ifcopenshell.geom
model = ifcopenshell.open(sys.argv[1])
shapes = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), model, 2, exclude=sys.argv[2:] or None)
if shapes.initialize():
    while shapes.get().geometry.verts and shapes.next():
        pass
"""


def memory_of(process: psutil.Process) -> int:
    total = 0
    try:
        for each in (process, *process.children(recursive=True)):
            total += each.memory_info().rss
    except psutil.Error:
        pass
    return total


def measure(arguments: list, repeat: int) -> tuple[float, float]:
    """The median seconds, and the greatest MiB."""
    times, peak = [], 0
    for _ in range(repeat):
        start = time.perf_counter()
        child = subprocess.Popen(
            [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        process = psutil.Process(child.pid)
        while True:
            peak = max(peak, memory_of(process))
            try:
                child.wait(0.1)
                break
            except subprocess.TimeoutExpired:
                continue
        times.append(time.perf_counter() - start)
        if child.returncode not in (0, 1):
            sys.exit(f"{arguments} exited with {child.returncode}")
    return median(times), peak / 2**20


def side_by_side(sides: tuple[list, ...], repeat: int) -> list[tuple[float, float]]:
    """In turns, so that a slow spell of the machine falls on both. The median seconds and greatest MiB of each."""
    rounds = [[measure(arguments, 1) for arguments in sides] for _ in range(repeat)]
    return [(median(run[0] for run in runs), max(run[1] for run in runs)) for runs in zip(*rounds, strict=True)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=["usual", "loaded", "tenfold", "bridge", "help"])
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--keep", type=Path, help="build the models here, and use them again")
    options = parser.parse_args()
    met, seconds = [], {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        for case in options.cases:
            check = ["-m", "ifcverdict", "check", "--out", folder / "out"]
            if case == "help":
                ours = measure(["-m", "ifcverdict", "--help"], 11)[0]
                print(f"help     {ours:.2f} s")
                met.append(ours <= 0.3)
            elif case == "bridge":
                base, ours = measure(["-c", MESH, BRIDGE], 1)[0], measure([*check, BRIDGE], options.repeat)[0]
                print(f"bridge   meshing all of it {base:.1f} s, check {ours:.2f} s: {base / ours:.1f} times faster")
                met.append(base / ours >= 12)
            else:
                model, tables = usual_model.write(folder, 10_000 if case == "tenfold" else 1000)
                sides = ["-c", MESH, model, "IfcReinforcingBar"], [*check, model, *(tables if case == "loaded" else [])]
                (base, base_memory), (ours, memory) = side_by_side(sides, options.repeat)
                seconds[case] = ours
                print(
                    f"{case:8} {model.stat().st_size / 1e6:.0f} MB: floor {base:.2f} s {base_memory:.0f} MiB, "
                    f"check {ours:.2f} s {memory:.0f} MiB: {ours / base:.2f} x and {memory / base_memory:.2f} x"
                )
                met.append(case == "loaded" or (ours <= 4 * base and memory <= 3 * base_memory))
    if {"usual", "tenfold"} <= seconds.keys():
        print(f"ten times the model takes {seconds['tenfold'] / seconds['usual']:.1f} times as long")
        met.append(seconds["tenfold"] <= 12 * seconds["usual"])
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
