import json
import os
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import pytest

import ifcverdict
from ifcverdict.report.html import html_report
from ifcverdict.report.json_file import results_json
from mapping.runner import cores, solving
from samples import catalog
from samples.builder import Builder
from samples.settling_wall import EXAMPLE_2
from samples.settling_wall.row import add_row

needs_shell = pytest.mark.skipif(os.name == "nt", reason="the stand-in program is a shell script")


def answers(work, calls):
    with closing(cores.Core("json")) as core:
        waiting = [core.submit(work, *call) for call in calls]
        return [answer() for answer in waiting]


def program(path, script):
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path)


def test_a_call_that_raises_gives_none():
    assert answers(json.loads, [("1",), ("{",), ("[3]",)]) == [1, None, [3]]


@pytest.mark.parametrize("python", ["", None])
def test_without_a_second_process_every_call_comes_back(monkeypatch, python):
    monkeypatch.setattr(sys, "executable", python)
    assert answers(json.loads, [("1",), ("2",)]) == [None, None]


def test_a_call_that_cannot_be_sent_comes_back_alone():
    assert answers(json.loads, [("1",), (lambda: 2,)]) == [1, None]


def test_a_process_that_dies_gives_every_call_back():
    assert answers(os._exit, [(3,), (3,)]) == [None, None]


def test_what_python_prints_or_leaves_running_at_start_up_does_no_harm(tmp_path, monkeypatch):
    lines = (
        "import sys, threading, time\nprint('licence ' * 50_000)\n"
        "threading.Thread(target=time.sleep, args=[600 * ('spawn' in str(sys.orig_argv))]).start()"
    )
    (tmp_path / "sitecustomize.py").write_text(lines)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert answers(json.loads, [("1",), ("2",)]) == [1, 2]


@needs_shell
@pytest.mark.parametrize("name", ["blender", "FreeCAD.exe", "Revit.exe", "python-host"])
def test_a_host_program_is_never_started(tmp_path, monkeypatch, name):
    monkeypatch.setattr(sys, "executable", program(tmp_path / name, f"touch '{tmp_path}/ran'"))
    assert answers(json.loads, [("1",)]) == [None]
    assert not (tmp_path / "ran").exists()


def test_a_process_that_never_answers_is_given_up(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import sys, time\ntime.sleep(600 * ('spawn' in str(sys.orig_argv)))")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(cores, "START_WITHIN_S", 0.1)
    assert answers(json.loads, [("1" * 1_000_000,)]) == [None]  # more than a pipe would hold


def test_the_users_script_is_not_run_again(tmp_path):
    lines = ["from mapping.runner.cores import Core", "print('ran')", "core = Core('json')"]
    (tmp_path / "script.py").write_text("\n".join([*lines, "print(core.submit(abs, -2)())", "core.close()"]))
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True, check=True)
    assert (done.stdout.split(), done.stderr) == (["ran", "2"], "")


def frame(folder):
    files = catalog.write("rc-frame", folder)
    return ifcverdict.check(files.model, files.job, files.forces)


def composite_beams(folder):
    beam = {"kind": "beam", "length_m": 6, "concrete": "B30", "Ry_MPa": 235, "forces": [{"My_kNm": 100}]}
    beam["i_section"] = {"h_mm": 300, "b_mm": 150, "tf_mm": 10, "tw_mm": 7}
    return ifcverdict.calc({"composite": [beam | {"slab": {"thickness_mm": h, "width_mm": 1000}} for h in (100, 120)]})


def settling_walls(folder):
    model = Builder("wall")
    for number in range(2):
        add_row(model, replace(EXAMPLE_2, wall=1.2 + 0.3 * number), 3, section=3, first=3 * number)
    return ifcverdict.check(model.write(folder / "two.ifc"), catalog.write("settling-wall", folder).job)


@pytest.mark.parametrize("run", [frame, composite_beams, settling_walls])
def test_results_are_the_same_on_one_core_and_on_three(tmp_path, monkeypatch, run):
    alone = run(tmp_path)
    given, real = [], cores.Core._wait

    def noted(*arguments):
        given.append(real(*arguments))
        return given[-1]

    monkeypatch.setattr(cores.Core, "_wait", noted)
    monkeypatch.setattr(solving, "WORTH_A_CORE", 0)
    monkeypatch.setattr(solving, "_BATCH", 0)
    monkeypatch.setenv("IFCVERDICT_CORES", "3")
    shared = run(tmp_path)
    assert any(given)

    def rounded(results):
        return json.loads(results_json(results, "ru"), parse_float=lambda text: f"{float(text):.6g}")

    assert rounded(shared) == rounded(alone)
    assert len(html_report(shared, "en")) == pytest.approx(len(html_report(alone, "en")), rel=1e-3)
