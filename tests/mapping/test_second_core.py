import json
import sys
from contextlib import closing

import pytest

import ifcverdict
from ifcverdict.report.html import html_report
from ifcverdict.report.json_file import results_json
from mapping import second_core
from mapping.methods.rc import subjects as members
from samples import catalog


def answers(work, tasks):
    with closing(second_core.SecondCore(work)) as core:
        core.submit(tasks)
        return core.answers()


def test_a_task_that_raises_gives_none():
    assert answers(json.loads, [("1",), ("{",), ("[3]",)]) == [1, None, [3]]


@pytest.mark.parametrize("python", ["", "no-such-python"])
def test_without_a_second_process_every_task_comes_back(monkeypatch, python):
    monkeypatch.setattr(sys, "executable", python)
    assert answers(json.loads, [("1",), ("2",)]) == [None, None]


def test_tasks_that_cannot_be_sent_come_back():
    assert answers(json.loads, [("1",), (lambda: 2,)]) == [None, None]


def test_a_process_that_dies_gives_every_task_back():
    assert answers(sys.exit, [(3,), (3,)]) == [None, None]


def test_the_frame_is_the_same_on_one_core_and_on_two(tmp_path, monkeypatch):
    files = catalog.write("rc-frame", tmp_path)
    alone = ifcverdict.check(files.model, files.job, files.forces)
    given, real = [], second_core.SecondCore.answers
    monkeypatch.setattr(second_core.SecondCore, "answers", lambda core: given.extend(real(core)) or given)
    monkeypatch.setattr(members, "MANY_MEMBERS", 1)
    monkeypatch.setattr(members, "cores", lambda: 2)
    shared = ifcverdict.check(files.model, files.job, files.forces)
    assert any(given)

    def rounded(results):
        return json.loads(results_json(results, "ru"), parse_float=lambda text: f"{float(text):.6g}")

    assert rounded(shared) == rounded(alone)
    assert len(html_report(shared, "en")) == pytest.approx(len(html_report(alone, "en")), rel=1e-3)
