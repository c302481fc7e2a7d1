"""Revisions through the command line, with the real calculation."""

import json
import subprocess
import sys

import ifcverdict
from tests.mapping.verdicts import frame, topics

FORCES = "Name,Case,N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN]\nB1,1,0,140,0,0,0\n"


def test_break_mend_and_break_again(tmp_path):
    """Two 20 mm A500 bars carry 273 kN: about 115 kN·m in a beam 500 mm deep, and 195 kN·m in one 800 mm deep."""
    (tmp_path / "forces.csv").write_text(FORCES)
    previous, seen = None, []
    for number, depth in enumerate((0.5, 0.8, 0.5)):
        model, out = frame(str(number), depth).write(tmp_path / f"{number}.ifc"), tmp_path / str(number)
        results = ifcverdict.check(model, forces=tmp_path / "forces.csv", out=out, previous=previous)
        previous = out / "issues.bcf"
        (topic,) = [each for each in topics(previous.read_bytes()) if each.title.startswith("B1")]
        assert topic.selected == [each.guids[0] for each in results.subjects if each.name == "B1"]
        seen.append((topic.guid, topic.status, len(topics(previous.read_bytes()))))
    assert seen == [(seen[0][0], status, seen[0][2]) for status in ("Open", "Closed", "Open")]
    files = [tmp_path / str(number) / "results.json" for number in range(3)]
    assert len({json.loads(file.read_bytes())["subjects"][0]["guids"][0] for file in files}) == 3
    assert [each.name for each in ifcverdict.diff(files[0], files[1]).mended] == ["B1"]
    assert [each.name for each in ifcverdict.diff(files[1], files[2]).newly_failing] == ["B1"]


def test_a_damaged_previous_file_overwrites_nothing(tmp_path):
    model, out = frame().write(tmp_path / "frame.ifc"), tmp_path / "out"
    ifcverdict.check(model, out=out)
    (out / "issues.bcf").write_bytes((out / "issues.bcf").read_bytes()[:-100])
    before = {file.name: file.read_bytes() for file in out.iterdir()}
    frame("other").write(model)
    arguments = ["check", str(model), "--out", str(out), "--previous", str(out / "issues.bcf")]
    run = subprocess.run([sys.executable, "-m", "ifcverdict", *arguments], capture_output=True, text=True, timeout=120)
    assert run.returncode == 2
    (line,) = run.stderr.strip().splitlines()
    assert "issues.bcf: not a BCF file, or a damaged one" in line
    assert {file.name: file.read_bytes() for file in out.iterdir()} == before
