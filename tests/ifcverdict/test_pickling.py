"""What the API returns and raises can go to another process."""

import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from shapely import box

import ifcverdict
from calc.core import units
from ifcverdict.report.html import html_report
from ifcverdict.report.json_file import results_json
from samples import catalog
from tests.ifcverdict.report import made

ROOT = Path(__file__).resolve().parents[2]
ONE_FOR_EACH_METHOD = ["chamber", "composite-slab-beam", "rc-frame", "settling-wall", "sheet-pile-road"]
BEAM = {"kind": "beam", "concrete": "B25", "rebar": "A500", "length_m": 6, "b_mm": 300, "h_mm": 500}
JOB = {"rc": [{**BEAM, "bottom": {"count": 3, "diameter_mm": 20, "a_mm": 50}}]}


def copied(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize("name", ONE_FOR_EACH_METHOD)
def test_results_keep_every_step_and_drawing(name, tmp_path):
    files = catalog.write(name, tmp_path)
    results = ifcverdict.check(files.model, files.job, files.forces)
    copy = copied(results)
    assert results.model is not None
    assert copy.model is None
    assert any(subject.calculation.figures() for subject in copy.subjects)
    for write in (results_json, html_report):
        assert write(copy, "ru") == write(replace(results, model=None), "ru")


def test_typed_results_open_in_a_process_that_has_imported_nothing():
    results = ifcverdict.calc(JOB)
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).subjects[0].values['My_ult_kNm'])"
    done = subprocess.run([sys.executable, "-c", code], input=pickle.dumps(results), capture_output=True, cwd=ROOT)
    assert float(done.stdout) == results.subjects[0].values["My_ult_kNm"]


def test_a_diff(tmp_path):
    ifcverdict.calc(JOB, tmp_path / "old")
    ifcverdict.calc({"rc": [{**JOB["rc"][0], "b_mm": 100}]}, tmp_path / "new")
    changes = ifcverdict.diff(tmp_path / "old/results.json", tmp_path / "new/results.json")
    assert changes.newly_failing
    assert copied(changes) == changes


def test_a_section():
    concrete = ifcverdict.concrete_law(ifcverdict.concrete("B30"))
    section = ifcverdict.Section([ifcverdict.Part(box(0, 0, 0.3, 0.5), concrete)])
    assert copied(section).squash_limit == section.squash_limit


def test_an_input_error():
    with pytest.raises(ifcverdict.InputError) as raised:
        ifcverdict.check("absent.ifc")
    copy = copied(raised.value)
    assert (type(copy), str(copy), copy.text) == (ifcverdict.InputError, str(raised.value), raised.value.text)


def test_a_refusal_to_check():
    reason = ifcverdict.Text("No grade", "Нет класса", "no_grade")
    copy = copied(ifcverdict.CannotCheck(reason, fix="[materials]"))
    assert (str(copy), copy.reason, copy.fix) == ("No grade", reason, "[materials]")


def test_a_unit_stays_the_same_object():
    assert copied(units.one) is units.one
    assert copied(units.count) is units.count
    assert units.one is not units.count


def test_a_fault_in_a_drawing_is_kept_for_whoever_asks_for_it():
    copy = copied(replace(made.beam(200e3), figures=lambda: 1 / 0))
    assert copy.status == "pass"
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        copy.figures()
