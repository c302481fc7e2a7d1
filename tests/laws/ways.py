"""One structure drawn and typed in many ways. A seed gives a `Way`; seed 0 is the plainest."""

import math
import random
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from samples.builder import Builder

LINEAR = {"N": "kN", "My": "kN*m", "Mz": "kN*m", "Qy": "kN", "Qz": "kN"}
PLATE = {"Nx": "kN/m", "Ny": "kN/m", "Mx": "kN*m/m", "My": "kN*m/m", "Mxy": "kN*m/m", "Qx": "kN/m", "Qy": "kN/m"}
FORCE_UNITS = {"kN": 1, "tf": 9.80665, "N": 1e-3}


@dataclass(frozen=True)
class Way:
    seed: int = 0

    def choice(self, what, *options):
        """The first is the plain one. Seeds take the options in turn, so that a few meet them all."""
        if not self.seed:
            return options[0]
        lap, place = divmod(self.seed - 1, len(options))
        return random.Random(f"{what} {lap}").sample(options, len(options))[place]

    def uniform(self, what, low, high):
        return random.Random(f"{what} {self.seed}").uniform(low, high)

    @property
    def transform(self):
        """The turn stays within a quarter, so that a member's x keeps its start."""
        matrix = np.eye(4)
        if self.seed:
            turn = math.radians(self.uniform("turn", -40, 40))
            matrix[:2, :2] = [[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]]
            matrix[:3, 3] = self.choice("site", (12, -7, 3), (412e3, 6.2e6, 150), (-3e4, 2e5, -20))
        return matrix

    def point(self, *point):
        return (self.transform @ (*point, 1))[:3].tolist()

    def level(self, z):
        return self.point(0, 0, z)[2]


class Sketch(Builder):
    """A builder whose members may come in pieces, loose or as the parts of one element."""

    def __init__(self, way):
        super().__init__(
            "laws",
            schema=way.choice("schema", "IFC4", "IFC2X3", "IFC4X3"),
            unit=way.choice("unit", "mm", "m", "ft"),
            body=way.choice("body", "extrusion", "brep", "mesh"),
            bars=way.choice("bars", "group", "separate", "mapped"),
            transform=way.transform,
            guid_seed=f"laws {way.seed}",
        )
        self.way = way
        self._pieces = {}

    def member(self, ifc_classes, section, start, end, name, material, cuts=None):
        """Any of `ifc_classes` may be its class. If it is in pieces, `cuts` are their joints; by default, anywhere."""
        way, start, end = self.way, np.array(start, float), np.array(end, float)
        ifc_class, length = way.choice(f"{name} class", *ifc_classes), np.linalg.norm(end - start)
        count = way.choice(f"{name} pieces", 1, 2, 3)
        if cuts is None or count == 1:
            cuts = [round(length * (k + way.uniform(f"{name} {k}", -0.3, 0.3)) / count, 2) for k in range(1, count)]
        stretches, guids = list(pairwise([0, *cuts, length])), []
        names = [name] if count == 1 else [f"{name} piece {k}" for k in range(len(stretches))]
        for own, stretch in zip(names, stretches, strict=True):
            ends = [start + (end - start) * x / length for x in stretch][:: way.choice(f"{own} way", 1, -1)]
            guids.append(self.prism(ifc_class, section, *ends, name=own, material=material))
        if count > 1 and way.choice(f"{name} whole", False, True):
            self.assembly(guids, ifc_class, name=name)
        else:
            self._pieces[name] = list(zip(names, stretches, strict=True))

    def addresses(self, name, x):
        """The names and places under which a row for this place of a member is typed."""
        pieces = self._pieces.get(name, [(name, (0, math.inf))])
        if x is None:
            return [(own, None) for own, _ in pieces]
        return [next((own, x - start) for own, (start, end) in pieces if x <= end + 1e-9)]


def table(sketch, rows):
    """The text of a forces table. A row has `name`, and may have `x`, `case` and any force, in kN and m."""
    way, units = sketch.way, PLATE if any("Mx" in row for row in rows) else LINEAR
    unit, delimiter = way.choice("force unit", *FORCE_UNITS), way.choice("delimiter", ",", ";", "\t")
    shears = way.choice("shear sign", 1, -1) if len(rows) != 2 else 1  # two equal ends could mean uplift
    header = [*way.choice("words", ("Name", "Case"), ("Марка", "Сочетание")), "x [m]"]
    lines = []
    for row in rows:
        forces = [row.get(key, 0) / FORCE_UNITS[unit] * (shears if key[0] == "Q" else 1) for key in units]
        for name, x in sketch.addresses(row["name"], row.get("x")):
            numbers = ["" if each is None else f"{each:.6f}" for each in (x, *forces)]
            if delimiter == ";":
                numbers = [each.replace(".", ",") for each in numbers]
            lines.append([name, str(row.get("case", 1)), *numbers])
    if way.seed:
        random.Random(way.seed).shuffle(lines)
    header += [f"{key} [{own.replace('kN', unit)}]" for key, own in units.items()]
    return "\n".join(delimiter.join(line) for line in (header, *lines)) + "\n"
