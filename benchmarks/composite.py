"""An encased column under 1,000 load cases: python -m benchmarks.composite

The column is the `composite-column` sample. The time is that of `ifcverdict.check`, from reading the model and the
table to the verdict, with strength, the hand method, the axial limit, shear, bond and cracks.
"""

from __future__ import annotations

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import ifcverdict
from samples import catalog

CASES, LIMIT = 1000, 2.0


def main() -> int:
    rng = np.random.default_rng(0)
    forces = rng.uniform((-10000, -900, -500, -150, -250), (-500, 900, 500, 150, 250), (CASES, 5)).round(1)
    shares = rng.choice([0.0, 0.7, 1.0], CASES)
    lines = ["Name,Case,N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN],Long-term share"]
    lines += [
        f"C1,{case},{','.join(map(str, row))},{share}"
        for case, (row, share) in enumerate(zip(forces, shares, strict=True))
    ]
    with tempfile.TemporaryDirectory() as folder:
        files, table = catalog.write("composite-column", Path(folder)), Path(folder) / "cases.csv"
        table.write_text("\n".join(lines), encoding="utf-8")
        times = []
        for _ in range(3):
            start = time.process_time()
            column = ifcverdict.check(files.model, job=files.job, forces=table).subjects[0]
            times.append(time.process_time() - start)
    print(f"{CASES} load cases: {min(times):.2f} s of CPU, {times[0]:.2f} s with imports (limit {LIMIT:g} s)")
    print(f"verdict: {column.status}, least load factor {column.values['load_factor']:.3f}")
    return 0 if min(times) < LIMIT and column.values["load_factor"] else 1


if __name__ == "__main__":
    sys.exit(main())
