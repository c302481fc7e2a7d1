"""CPU time of building a model of 250,000 bars and of reading a large forces table: `python -m benchmarks.inputs`."""

from __future__ import annotations

import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import openpyxl

from mapping.forces.columns import COLUMNS
from mapping.tables import read_table
from samples.builder import Builder, Rectangle

MEMBERS = 10_000
CASES = 20


def build() -> None:
    model = Builder("bars")
    corners = [(-0.11, -0.26), (0.11, -0.26), (0.11, 0.26), (-0.11, 0.26), (-0.11, -0.26)]
    for number in range(MEMBERS):
        x, y = 7.0 * (number % 100), 2.0 * (number // 100)
        model.prism("IfcBeam", Rectangle(0.3, 0.6), (x, y, 0), (x + 6, y, 0), material="B25")
        model.bars([[(x, y + a, b), (x + 6, y + a, b)] for a, b in corners[:4]], 0.02, material="A500")
        model.bars([[(x + 0.28 * i, y + a, b) for a, b in corners] for i in range(21)], 0.008, 0.02, material="A240")
    model.to_bytes()


def timed(title: str, work: Callable[[], object]) -> None:
    start = time.process_time()
    work()
    print(f"{title}: {time.process_time() - start:.1f} s")


def main() -> None:
    timed(f"Build {25 * MEMBERS} bars", build)
    chance = random.Random(1)
    header = ["Name", "Case", "N [kN]", "My [kN*m]", "Mz [kN*m]", "Qy [kN]", "Qz [kN]"]
    rows = [
        [f"B{member}", f"C{case}", *(round(chance.uniform(-500, 500), 2) for _ in range(5))]
        for member in range(MEMBERS // 10)
        for case in range(CASES)
    ]
    with tempfile.TemporaryDirectory() as folder:
        text, workbook = Path(folder, "forces.csv"), Path(folder, "forces.xlsx")
        text.write_text("\n".join(";".join(map(str, row)) for row in [header, *rows]), encoding="utf-8")
        book = openpyxl.Workbook()
        for row in [header, *rows]:
            book.active.append(row)
        book.save(workbook)
        for path in (text, workbook):
            timed(f"Read {len(rows)} rows of {path.suffix}", lambda path=path: read_table(path, COLUMNS))


if __name__ == "__main__":
    main()
