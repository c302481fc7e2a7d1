"""The model that the parts are timed on: beams and columns with 25 bars each, one element a bar.

A thousand members come in 385 designs, each with a section of its own. Ten thousand have those in ten lengths.
"""

import random
from pathlib import Path

import numpy as np

from geometry.solids.frame import Frame
from samples.builder import Builder, Rectangle

CASES = 20
HEADER = "Name,Case,N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN]"
JOB = "[[member]]\neffective_length_factor = 1.0\ndeterminate = false\n"


def design(number: int) -> tuple[bool, float, float, float]:
    """Whether it is a column, and its width, depth and length."""
    kind = number % 385
    return (
        kind % 3 == 0,
        0.3 + 0.025 * (kind % 5),
        0.4 + 0.002 * (kind % 77),
        3 + 0.2 * (kind % 11) + 0.01 * (number // 1000),
    )


def build(members: int, schema: str = "IFC4", bars: str = "separate", bent: bool = False) -> Builder:
    """`bent` rounds the corners of the stirrups."""
    model = Builder("usual", schema=schema, bars=bars)
    for number in range(members):
        column, b, h, length = design(number)
        start = (7.0 * (number % 20), 2.0 * (number // 20 % 25), 7.0 * (number // 500))
        frame = Frame.along(start, *(((0, 0, 1), (1, 0, 0)) if column else ((1, 0, 0), (0, 0, 1))))
        end = frame.to_world((length, 0, 0))
        model.prism(
            "IfcColumn" if column else "IfcBeam", Rectangle(b, h), start, end, name=f"M{number}", material="B25"
        )
        signs = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
        corners = signs * (b / 2 - 0.05, h / 2 - 0.05)
        model.bars([frame.to_world([(0.03, *c), (length - 0.03, *c)]) for c in corners[:4]], 0.02, material="A500")
        loop = corners + 0.014 * signs
        places = np.linspace(0.05, length - 0.05, 21)
        stirrups = [frame.to_world(np.column_stack([np.full(5, x), loop])) for x in places]
        model.bars(stirrups, 0.008, 0.02 * bent, material="A500")
    return model


def forces(members: int) -> str:
    """Every member has cases of its own. One in ten is overloaded."""
    draw, lines = random.Random(1).uniform, [HEADER]
    for number in range(members):
        column, b, h, _ = design(number)
        moment = 273 * (h - 0.09) * (2.0 if number % 10 == 3 else 0.45)
        for case in range(CASES):
            N = -draw(0.1, 1.3 if number % 10 == 3 else 0.5) * 12_000 * b * h if column else 0
            sideways = draw(-0.2, 0.2) * moment if column else 0
            values = N, draw(-1, 1) * moment, sideways, sideways / 2, draw(-45, 45)
            lines.append(f"M{number},{case + 1}," + ",".join(f"{value:.1f}" for value in values))
    return "\n".join(lines)


def write(folder: Path, members: int) -> tuple[Path, list[str | Path]]:
    """The model, and the arguments that add its forces."""
    model, table, job = (folder / f"usual-{members}.{ending}" for ending in ("ifc", "csv", "toml"))
    if not model.exists():
        folder.mkdir(parents=True, exist_ok=True)
        build(members).write(model)
        table.write_text(forces(members))
        job.write_text(JOB)
    return model, ["--forces", table, "--job", job]
