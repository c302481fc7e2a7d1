"""Times the coordination review against ifcclash on 1,000 members and 5,000 service elements, and compares their pairs.

python -m benchmarks.coordination [--runs 3]

Both sides are fresh processes that open the two files and write the pairs, and nothing else. Ours also gives each
member its verdict and runs every other rule of the review. ifcclash meshes on every core. Its quickest mode
has no tolerance, so ours is set to 0.1 mm.
"""

from __future__ import annotations

import argparse
import json
import random
import sys
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.settling_wall import timed
from ifc_io.read.files import read_model
from ifc_io.read.services import read_services
from samples.builder import Builder, Circle, Rectangle

OURS = """
import json, sys, ifcverdict
results = ifcverdict.check(sys.argv[1:3], {"coordination": {"service_overlap_mm": 0.1}}, coordination=True)
pairs = [s.guids[:2] for s in results.subjects if s.checks[0].id == "coordination.service"]
json.dump(pairs, open(sys.argv[3], "w"))
"""
THEIRS = """
import json, logging, sys
from ifcclash.ifcclash import Clasher, ClashSettings
settings = ClashSettings()
settings.logger = logging.getLogger("clash")
clasher = Clasher(settings)
clasher.clash_sets = [{"name": "", "a": [{"file": sys.argv[2]}], "b": [{"file": sys.argv[1]}],
                       "mode": "collision", "allow_touching": False}]
clasher.clash()
pairs = [(c["a_global_id"], c["b_global_id"]) for c in clasher.clash_sets[0]["clashes"].values()]
json.dump(pairs, open(sys.argv[3], "w"))
"""
BAY, STOREY = 6.0, 3.6


def building(storeys: int = 10, lines: int = 6) -> Builder:
    """Each storey of the usual size has 36 columns, 60 beams, 3 walls and a slab with openings."""
    model, side = Builder("building"), (lines - 1) * BAY
    for storey in range(storeys):
        foot, soffit = storey * STOREY, (storey + 1) * STOREY - 0.2
        for i, j in product(range(lines), repeat=2):
            x, y = i * BAY, j * BAY
            model.prism("IfcColumn", Rectangle(0.4, 0.4), (x, y, foot), (x, y, soffit), material="B25")
            for dx, dy in ((1, 0), (0, 1)):
                if max(i + dx, j + dy) < lines:
                    ends = [(x + dx * along, y + dy * along, soffit - 0.2) for along in (0.2, BAY - 0.2)]
                    model.prism("IfcBeam", Rectangle(0.3, 0.4), *ends, material="B25")
        for j in range(min(3, lines)):
            low, high = (0.2, j * BAY - 0.1, foot), (BAY - 0.2, j * BAY + 0.1, soffit - 0.4)
            model.opening(
                model.box("IfcWall", low, high, material="B25"), (2, low[1], foot + 2), (4, high[1], foot + 2.8)
            )
        slab = model.box("IfcSlab", (-0.5, -0.5, soffit), (side + 0.5, side + 0.5, soffit + 0.2), material="B25")
        for i in range(lines - 1):
            model.opening(slab, (i * BAY + 2, 2, soffit - 1), (i * BAY + 4, 4, soffit + 1))
    return model


def services(count: int = 5000, storeys: int = 10, lines: int = 6, seed: int = 17) -> Builder:
    """Ducts, pipes and trays at random under the ceilings, some of them skew, and risers.

    Sizes and places lie on a grid that keeps those along the axes from grazing a face.
    """
    model, chance = Builder("services"), random.Random(seed)
    kinds = (
        ("IfcDuctSegment", Rectangle(0.4, 0.2)),
        ("IfcDuctSegment", Circle(0.2)),
        ("IfcPipeSegment", Circle(0.1)),
        ("IfcCableCarrierSegment", Rectangle(0.3, 0.1)),
    )
    ways = ((3, 0, 0), (0, 3, 0), (3, 0, 0), (0, 3, 0), (2, 2, 0), (0, 0, 1.5))
    for _ in range(count):
        x, y = (0.025 + 0.05 * chance.randrange(int((lines - 1) * BAY / 0.05)) for _ in range(2))
        z = chance.randrange(storeys) * STOREY + chance.choice((2.425, 2.625, 2.725, 2.825, 3.125))
        dx, dy, dz = chance.choice(ways)
        model.prism(*chance.choice(kinds), (x, y, z), (x + dx, y + dy, z + dz))
    return model


def wholly_inside(files: list[Path], pairs: set[frozenset[str]]) -> int:
    model = read_model(files)
    members = {member.guid: member.solid for member in model.members}
    boxes = np.array([solid.bounds for solid in members.values()])
    near = {each.guid: each.solid for each in read_services(model.files, boxes, lambda done, total: None).near}
    count = 0
    for pair in pairs:
        (member,), (service,) = pair & members.keys(), pair & near.keys()
        count += members[member].contains(near[service].vertices).all()
    return count


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    times: dict[str, list[tuple[float, float]]] = {"ifcverdict": [], "ifcclash": []}
    pairs = {}
    with tempfile.TemporaryDirectory() as scratch:
        files = [building().write(Path(scratch, "building.ifc")), services().write(Path(scratch, "services.ifc"))]
        found = Path(scratch, "pairs.json")
        for _, (name, program) in product(range(parser.parse_args().runs), zip(times, (OURS, THEIRS), strict=True)):
            times[name].append(timed([sys.executable, "-c", program, *map(str, files), str(found)]))
            pairs[name] = set(map(frozenset, json.loads(found.read_text())))
        ours, theirs = pairs.values()
        buried = wholly_inside(files, ours - theirs)
    for name, runs in times.items():
        clock, cpu = min(runs)
        print(f"{name}: {clock:.1f} s ({cpu:.1f} s of CPU), {len(pairs[name])} pairs")
    print(f"in both: {len(ours & theirs)}; only ifcverdict: {len(ours - theirs)}; only ifcclash: {len(theirs - ours)}")
    print(f"of ours alone, with the service wholly inside the member, so that no surfaces meet: {buried}")
    return int(min(times["ifcverdict"]) > min(times["ifcclash"]))


if __name__ == "__main__":
    sys.exit(main())
