"""The whole `check`, all outputs, beside what any IfcOpenShell script pays first. Prints a Markdown table.

    python -m benchmarks.whole [CASE ...] [--scale 10] [--repeat N] [--keep DIR]

Each side is a fresh process, timed by the clock from start to exit. Its CPU time and its peak resident size are those
of all its processes added up.
"""

import argparse
import compileall
import contextlib
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import psutil

from benchmarks import buildings

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("calc", "geometry", "ifc_io", "ifcverdict", "mapping")
PRECAST = ROOT.parent / "shared" / "reinforced" / "tekla-ifc2x3-precast-beams-rebar.ifc"
FLOOR = """
import sys, ifcopenshell, ifcopenshell.geom
model = ifcopenshell.open(sys.argv[1])
shapes = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), model, 2, exclude=["IfcReinforcingBar"])
if shapes.initialize():
    while shapes.get().geometry.verts and shapes.next():
        pass
"""
CASES = ("beams", "beams-loaded", "floors", "floors-loaded", "precast")
HEADING = """\
| Work | Floor | `check` | Its CPU time | Time ratio | Memory ratio |
|---|---|---|---|---|---|"""


@dataclass(frozen=True)
class Work:
    title: str
    model: Path
    forces: Path | None = None


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.mebibytes:,.0f} MiB"


def prepare(case: str, scale: float, folder: Path, precast: Path) -> Work:
    """Writes the case's files, unless the folder has them."""
    if case == "precast":
        return Work("A Tekla export of precast beams", precast)
    if case.startswith("beams"):
        count, write = max(1, round(1000 * scale)), buildings.write_frame
        title, rows = f"{count:,} beams, {25 * count:,} bars", f"{buildings.BEAM_CASES} load cases each"
    else:
        count, write = max(1, round(10 * scale)), buildings.write_floors
        title, rows = (
            f"{count} flat slabs on {16 * count:,} columns",
            f"{buildings.ROWS_PER_FLOOR * count:,} rows of forces",
        )
    model = folder / f"{case.removesuffix('-loaded')}-{count}.ifc"
    table = model.with_suffix(".csv")
    if not model.exists():
        write(model, table, count)
    return Work(f"{title}, {rows}", model, table) if case.endswith("-loaded") else Work(title, model)


def measure(arguments: list) -> Cost:
    """Runs Python once, and looks at its processes ten times a second."""
    peak, cpu_by_process = 0, {}
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        child = psutil.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=errors)
        code = None
        while code is None:
            resident = 0
            with contextlib.suppress(psutil.Error):  # one has just ended
                for process in (child, *child.children(recursive=True)):
                    resident += process.memory_info().rss
                    used = process.cpu_times()
                    cpu_by_process[process.pid] = used.user + used.system
            peak = max(peak, resident)
            with contextlib.suppress(psutil.TimeoutExpired):
                code = child.wait(0.1)
        seconds = time.perf_counter() - start
        errors.seek(0)
        said = errors.read().decode(errors="replace")
    if code not in (0, 1) or "Traceback" in said:
        sys.exit(f"{said}\n{arguments} exited with {code}")
    return Cost(seconds, sum(cpu_by_process.values()), peak / 2**20)


def typical(runs: list[Cost]) -> Cost:
    """The median times and the greatest memory."""
    return Cost(
        seconds=median(run.seconds for run in runs),
        cpu_seconds=median(run.cpu_seconds for run in runs),
        mebibytes=max(run.mebibytes for run in runs),
    )


def side_by_side(work: Work, out: Path, repeat: int) -> tuple[Cost, Cost]:
    """The floor and the check in turns, so that a slow spell of the machine falls on both."""
    check = ["-m", "ifcverdict", "check", work.model, "--out", out]
    if work.forces:
        check += ["--forces", work.forces]
    floors, checks = [], []
    for _ in range(repeat):
        floors.append(measure(["-c", FLOOR, work.model]))
        checks.append(measure(check))
    return typical(floors), typical(checks)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)}; all by default")
    parser.add_argument("--scale", type=float, default=1.0, help="times 1,000 beams, or ten floors and their rows")
    parser.add_argument("--repeat", type=int, default=1, help="runs of each side")
    parser.add_argument("--keep", type=Path, help="build the models here, and use them again")
    parser.add_argument("--precast", type=Path, default=PRECAST, help="the export to time; it is not scaled")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(CASES):
        parser.error(f"no such case: {', '.join(sorted(unknown))}")
    for package in PACKAGES:  # as pip does when it installs
        compileall.compile_dir(ROOT / package, quiet=1)
    print(HEADING, flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for case in options.cases or CASES:
            work = prepare(case, options.scale, folder, options.precast)
            if not work.model.exists():
                print(f"{case} is left out: there is no {work.model}", file=sys.stderr)
                continue
            floor, ours = side_by_side(work, Path(scratch, case), options.repeat)
            time_ratio, memory_ratio = ours.seconds / floor.seconds, ours.mebibytes / floor.mebibytes
            print(
                f"| {work.title} | {floor} | {ours} | {ours.cpu_seconds:.1f} s "
                f"| {time_ratio:.1f} | {memory_ratio:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
