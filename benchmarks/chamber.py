"""Times `ifcverdict check` as a whole command on the chamber samples. The target is 3 s.

python -m benchmarks.chamber [--runs 3]
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from pathlib import Path

from benchmarks.settling_wall import timed
from samples import catalog

TARGET = 3.0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    runs, slowest = parser.parse_args().runs, 0.0
    for name in ("chamber", "chamber-one-vent"):
        with tempfile.TemporaryDirectory() as scratch:
            files = catalog.write(name, Path(scratch))
            command = [sys.executable, "-m", "ifcverdict", "check", str(files.model), "--job", str(files.job)]
            clock, cpu = min(timed([*command, "--out", scratch]) for _ in range(runs))
            subjects = json.loads(Path(scratch, "results.json").read_text("utf-8"))["subjects"]
        stages = [subject["values"].get("stage") for subject in subjects if subject["method"] == "chamber"]
        if not stages or None in stages:
            raise SystemExit(f"{name}: not every panel was checked")
        print(f"{name}: {clock:.2f} s ({cpu:.2f} s of CPU), {len(subjects)} subjects")
        slowest = max(slowest, clock)
    print(f"target {TARGET:.0f} s: {'met' if slowest < TARGET else 'missed'}")
    return int(slowest >= TARGET)


if __name__ == "__main__":
    sys.exit(main())
