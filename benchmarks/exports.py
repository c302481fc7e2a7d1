"""CPU time of the BCF file and the annotated model, for a frame in which a tenth of the members fail.

python -m benchmarks.exports [MEMBERS ...]
"""

import sys
import tempfile
import time
from pathlib import Path

from calc.core import Calculation, Clause, Rule, Subject, Text, Value, reason
from calc.core.units import kNm
from ifc_io.read.files import read_model
from ifcverdict.report.exports import annotated_models, bcf_file
from mapping.results import Results
from samples.builder import Builder, Rectangle

TITLE = Text("Bending strength", "Прочность при изгибе")
RULE = Rule("rc.bending", Clause(Text("SP 63", "СП 63"), "8.1.8"), TITLE)
NO_FORCES = reason("benchmark_no_forces", "No forces were given", "Усилия не заданы")
DESIGNS = 300


def frame(members, seed):
    """Storeys of 10 x 10 columns, each with a beam; 25 bars to a member."""
    built = Builder("frame", bars="mapped", guid_seed=seed)
    hoop = [(-0.12, -0.17), (0.12, -0.17), (0.12, 0.17), (-0.12, 0.17), (-0.12, -0.17)]
    stations = [0.1 + i * 0.14 for i in range(21)]
    for i in range(members // 2):
        x, y, z = i % 10 * 6 + i // 1000 * 60, i // 10 % 10 * 6, i // 100 % 10 * 3.5
        built.prism("IfcColumn", Rectangle(0.45, 0.45), (x, y, z), (x, y, z + 3.5), name=f"C{i}", material="B25")
        built.bars([[(x + a, y + b, z + 0.03), (x + a, y + b, z + 3.47)] for a, b in hoop[:4]], 0.02)
        built.bars([[(x + a, y + b, z + s) for a, b in hoop] for s in stations], 0.008)
        x, z = x + 0.225, z + 3.25
        built.prism("IfcBeam", Rectangle(0.3, 0.5), (x, y, z), (x + 5.55, y, z), name=f"B{i}", material="B25")
        built.bars([[(x + 0.03, y + a, z + b), (x + 5.52, y + a, z + b)] for a, b in hoop[:4]], 0.02)
        built.bars([[(x + 1.8 * s, y + a, z + b) for a, b in hoop] for s in stations], 0.008)
    return built


def verdicts(model):
    """Of every ten members one fails and one lacks forces."""
    designs = []
    for i in range(DESIGNS):
        check = (
            RULE.not_checked(NO_FORCES) if i % 10 == 1 else RULE.at_most(i / DESIGNS + (1.1 if i % 10 == 0 else 0), 1)
        )
        designs.append(Calculation((check,), (Value("My_ult", 1e5 + i, kNm, TITLE),)))
    members = sorted(model.members, key=lambda member: member.name[::-1][1:])
    subjects = (Subject(f"rc:{m.guid}", "rc", m.name, (m.guid,), designs[i % DESIGNS]) for i, m in enumerate(members))
    return Results(tuple(subjects), model=model)


def timed(label, work, *arguments):
    start = time.process_time()
    made = work(*arguments)
    size = len(made) if isinstance(made, bytes) else sum(map(len, made.values()))
    print(f"  {label:<44}{time.process_time() - start:7.2f} s{size / 1e6:8.1f} MB")
    return made


def main(sizes):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for members in sizes:
            print(f"{members} members, {members // 10} failing")
            results = verdicts(read_model([frame(members, "first").write(folder / "first.ifc")]))
            timed("annotated model", annotated_models, results, "en")
            (folder / "old.bcf").write_bytes(timed("BCF", bcf_file, results, "en", "2.1", None))
            results = verdicts(read_model([frame(members, "second").write(folder / "second.ifc")]))
            timed("BCF with --previous, every GlobalId changed", bcf_file, results, "en", "2.1", folder / "old.bcf")


if __name__ == "__main__":
    main([int(each) for each in sys.argv[1:]] or [1000, 10000])
