"""Format 2, unfolded as the manual says, is format 1."""

import json

import pytest

import ifcverdict
from ifcverdict.cli import run
from ifcverdict.report.json_file import results_json
from samples import catalog


def unfolded(compact):
    calculations, steps, forms = (compact.pop(key) for key in ("calculations", "steps", "forms"))
    whole_steps = [forms[step.pop("form")] | step for step in steps]
    for calculation in calculations:
        calculation["inputs"] = [whole_steps[index] for index in calculation["inputs"]]
        for check in calculation["checks"]:
            check["steps"] = [whole_steps[index] for index in check["steps"]]
    for subject in compact["subjects"]:
        subject |= calculations[subject.pop("calculation")]
    return compact


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    files = catalog.write("rc-frame", tmp_path_factory.mktemp("frame"))
    return files, ifcverdict.check(files.model, files.job, files.forces)


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_the_compact_form_loses_nothing(sample, lang):
    _, results = sample
    plain, compact = results_json(results, lang), results_json(results, lang, compact=True)
    assert unfolded(json.loads(compact)) == json.loads(plain) | {"format": 2}
    assert len(compact) < 0.6 * len(plain)


def test_diff_compares_one_format_with_the_other(sample, tmp_path):
    files, results = sample
    (tmp_path / "old.json").write_bytes(results_json(results))
    inputs = [files.model, "--job", files.job, "--forces", files.forces]
    run(["check", *map(str, inputs), "--out", str(tmp_path), "--compact-json"])
    assert json.loads((tmp_path / "results.json").read_bytes())["format"] == 2
    changes = ifcverdict.diff(tmp_path / "old.json", tmp_path / "results.json")
    assert changes.unchanged == len(results.subjects)
