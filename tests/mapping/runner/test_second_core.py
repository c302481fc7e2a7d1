import json
import os
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

import ifcverdict
from ifcverdict.report.html import html_report
from ifcverdict.report.json_file import results_json
from mapping.runner import second_core, solving
from samples import catalog

needs_shell = pytest.mark.skipif(os.name == "nt", reason="the stand-in program is a shell script")


def answers(work, calls):
    with closing(second_core.SecondCore("json")) as core:
        core.submit(work, calls)
        return core.answers()


def program(path, script):
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path)


def test_a_call_that_raises_gives_none():
    assert answers(json.loads, [("1",), ("{",), ("[3]",)]) == [1, None, [3]]


@pytest.mark.parametrize("python", ["", None, "no-such-folder/python"])
def test_without_a_second_process_every_call_comes_back(monkeypatch, python):
    monkeypatch.setattr(sys, "executable", python)
    assert answers(json.loads, [("1",), ("2",)]) == [None, None]


def test_a_call_that_cannot_be_sent_comes_back_alone():
    assert answers(json.loads, [("1",), (lambda: 2,)]) == [1, None]


def test_a_process_that_dies_gives_every_call_back():
    assert answers(os._exit, [(3,), (3,)]) == [None, None]


def test_what_python_prints_or_leaves_running_at_start_up_does_no_harm(tmp_path, monkeypatch):
    lines = (
        "import threading, time\nprint('licence ' * 50_000)\nthreading.Thread(target=time.sleep, args=[600]).start()"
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


@needs_shell
def test_a_program_that_is_named_python_and_never_answers_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", program(tmp_path / "python", "exec sleep 600"))
    monkeypatch.setattr(second_core, "START_WITHIN_S", 0.1)
    assert answers(json.loads, [("1" * 1_000_000,)]) == [None]  # more than a pipe would hold


def test_no_file_is_left_behind(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert answers(json.loads, [("1",)]) == [1]
    assert not list(Path(tmp_path).iterdir())


def frame(folder):
    files = catalog.write("rc-frame", folder)
    return ifcverdict.check(files.model, files.job, files.forces)


def composite_beams(folder):
    beam = {"kind": "beam", "length_m": 6, "concrete": "B30", "Ry_MPa": 235, "forces": [{"My_kNm": 100}]}
    beam["i_section"] = {"h_mm": 300, "b_mm": 150, "tf_mm": 10, "tw_mm": 7}
    return ifcverdict.calc({"composite": [beam | {"slab": {"thickness_mm": h, "width_mm": 1000}} for h in (100, 120)]})


@pytest.mark.parametrize("run", [frame, composite_beams])
def test_results_are_the_same_on_one_core_and_on_two(tmp_path, monkeypatch, run):
    alone = run(tmp_path)
    given, real = [], second_core.SecondCore.answers

    def noted(core):
        found = real(core)
        given.extend(found)
        return found

    monkeypatch.setattr(second_core.SecondCore, "answers", noted)
    monkeypatch.setattr(solving, "MANY_MEMBERS", 1)
    monkeypatch.setattr(solving, "cores", lambda: 2)
    shared = run(tmp_path)
    assert any(given)

    def rounded(results):
        return json.loads(results_json(results, "ru"), parse_float=lambda text: f"{float(text):.6g}")

    assert rounded(shared) == rounded(alone)
    assert len(html_report(shared, "en")) == pytest.approx(len(html_report(alone, "en")), rel=1e-3)
