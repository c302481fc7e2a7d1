"""Times `ifcverdict check` as a whole command on walls of 100 blocks. The target is 5 s.

python -m benchmarks.settling_wall [--runs 3]
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from samples import catalog
from samples.builder import Builder
from samples.settling_wall import EXAMPLE_2
from samples.settling_wall.row import add_row

TARGET = 5.0
BLOCKS = 100


def alike(body: str) -> Builder:
    model = Builder("wall", body=body)
    add_row(model, EXAMPLE_2, BLOCKS, section=5, drains=True)
    return model


def differing(kinds: int) -> Builder:
    """Each kind is a little thicker than the last, so that some fail and need advice, and some pass."""
    model, count = Builder("wall"), BLOCKS // kinds
    for kind in range(kinds):
        add_row(model, replace(EXAMPLE_2, wall=0.9 + 0.6 * kind / kinds), count, section=5, first=kind * count)
    return model


CASES: dict[str, Callable[[], Builder]] = {
    "alike, extrusions": lambda: alike("extrusion"),
    "alike, B-reps": lambda: alike("brep"),
    "10 distinct sections": lambda: differing(10),
    "no two alike": lambda: differing(BLOCKS),
}
BEYOND_TARGET = "no two alike"  # a hundred calculations, each with its own six drawings, where a real wall has a few


def timed(command: list[str]) -> tuple[float, float]:
    """Seconds on the clock, and of CPU where the system counts those of a child process."""
    start, before = time.perf_counter(), os.times()
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
    if done.returncode not in (0, 1):
        raise SystemExit(done.stderr)
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - start, cpu


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    runs, slowest = parser.parse_args().runs, 0.0
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        job = catalog.write("settling-wall", folder).job
        for name, build in CASES.items():
            model = build().write(folder / "wall.ifc")
            command = [sys.executable, "-m", "ifcverdict", "check", str(model), "--job", str(job), "--out", scratch]
            clock, cpu = min(timed(command) for _ in range(runs))
            subjects = json.loads((folder / "results.json").read_text("utf-8"))["subjects"]
            if not subjects or any(subject["values"].get("overturning_ratio") is None for subject in subjects):
                raise SystemExit(f"{name}: not every block was checked")
            print(f"{BLOCKS} blocks, {name}: {clock:.2f} s ({cpu:.2f} s of CPU), {len(subjects)} section(s)")
            slowest = slowest if name == BEYOND_TARGET else max(slowest, clock)
    print(f"target {TARGET:.0f} s, for all but the last: {'met' if slowest < TARGET else 'missed'}")
    return int(slowest >= TARGET)


if __name__ == "__main__":
    sys.exit(main())
