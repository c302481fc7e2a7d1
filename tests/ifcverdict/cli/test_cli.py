import io
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import ifcverdict
from ifcverdict import cli
from samples.builder import Builder
from tests.mapping.methods.rc.parts import beam

ROOT = Path(__file__).resolve().parents[3]
OUTPUTS = {"beam.checked.ifc", "issues.bcf", "results.json", "report.html", "results.xlsx"}
HEADER = "Name,Case,N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN]\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("IFCVERDICT_DEBUG", raising=False)
    beam().write("beam.ifc")
    Path("light.csv").write_text(HEADER + "M,1,0,50,0,0,20")
    Path("heavy.csv").write_text(HEADER + "M,1,0,500,0,0,20")
    return tmp_path


def run(line):
    return cli.run(line.split())


def python(*arguments, cwd, **env):
    env = {**os.environ, "PYTHONPATH": str(ROOT), **env}
    return subprocess.run([sys.executable, *arguments], cwd=cwd, env=env, capture_output=True, check=False)


def test_exit_codes(folder):
    assert run("check beam.ifc --forces light.csv --strict") == 0
    assert run("check beam.ifc --forces heavy.csv") == 1
    assert run("check beam.ifc") == 0
    assert run("check beam.ifc --strict") == 1
    Builder("empty").write("empty.ifc")
    assert (run("check empty.ifc"), run("check empty.ifc --strict")) == (0, 1)


def test_outputs_are_whole_and_the_input_is_untouched(folder, capsys):
    before = Path("beam.ifc").read_bytes()
    run("check beam.ifc --forces heavy.csv --out out")
    assert {path.name for path in Path("out").iterdir()} == OUTPUTS
    assert Path("beam.ifc").read_bytes() == before
    (subject,) = json.loads(Path("out/results.json").read_text(encoding="utf-8"))["subjects"]
    assert (subject["method"], subject["status"]) == ("rc", "fail")
    assert any(name.endswith("snapshot.png") for name in zipfile.ZipFile("out/issues.bcf").namelist())
    assert "500 kN·m exceeds" in capsys.readouterr().out


def test_a_row_that_matches_nothing_is_reported(folder, capsys):
    Path("odd.csv").write_text(HEADER + "M,1,0,50,0,0,20\nM77,1,0,50,0,0,20")
    assert run("check beam.ifc --forces odd.csv --strict") == 1
    assert "M77" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("check absent.ifc", "absent.ifc"),
        ("check light.csv", "light.csv"),
        ("check beam.ifc --job absent.toml", "absent.toml"),
        ("check beam.ifc --job bad.toml", "bad.toml"),
        ("check beam.ifc --job select.toml", "Ifc??"),
        ("check beam.ifc --forces bad.toml", "bad.toml"),
        ("check beam.ifc --previous light.csv", "light.csv"),
        ("calc empty.toml", "empty.toml"),
        ("demo rc-frme", "rc-frame"),
    ],
)
def test_unusable_input_is_one_line_and_no_output(folder, capsys, line, named):
    Path("bad.toml").write_text("[[member]]\nexposur = 'dry'")
    Path("select.toml").write_text("[[member]]\nselect = 'Ifc??'")
    Path("empty.toml").write_text("")
    assert run(f"{line} --out out/deep") == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert named in message
    assert "fault in ifcverdict" not in message
    assert not Path("out").exists()


def test_init_writes_files_that_check_takes_and_keeps_edits(folder):
    assert run("init beam.ifc") == 0
    assert run("check beam.ifc --job job.toml --forces forces.csv") == 0
    Path("job.toml").write_text("# mine")
    assert run("init beam.ifc") == 2
    assert Path("job.toml").read_text() == "# mine"


def test_inspect(folder, capsys):
    assert run("inspect beam.ifc --json") == 0
    document = json.loads(capsys.readouterr().out)
    assert document["format"] == 1
    assert document["members"][0]["bars"]["by_diameter_mm"] == {"8": 40, "10": 2, "20": 3}
    assert run("inspect beam.ifc") == 0
    assert "Ø20: 3" in capsys.readouterr().out


def test_a_member_that_an_unread_bar_may_affect_does_not_pass(folder):
    text = Path("beam.ifc").read_text()
    solid = next(line for line in text.splitlines() if "IFCSWEPTDISKSOLID" in line)
    curve = solid.split("(")[1].split(",")[0]
    Path("beam.ifc").write_text(text.replace(solid, solid.replace(f"({curve},", "($,")))
    results = ifcverdict.check("beam.ifc", forces="light.csv")
    assert results.unread
    assert results.subjects[0].status == "not_checked"


def test_a_legacy_console_and_a_cyrillic_path(folder):
    Path("моя модель").mkdir()
    Path("beam.ifc").rename("моя модель/балка 1.ifc")
    line = ["-m", "ifcverdict", "check", "моя модель/балка 1.ifc", "--forces", "heavy.csv", "--lang", "ru"]
    done = python(*line, cwd=folder, PYTHONIOENCODING="cp866")
    assert (done.returncode, done.stderr.count(b"Traceback")) == (1, 0)
    assert "500 кН·м больше" in done.stdout.decode("cp866")
    assert Path("ifcverdict-out/балка 1.checked.ifc").exists()


def test_a_users_own_modules_do_not_break_the_command_and_are_named_to_the_library(folder):
    for name in ("calc", "geometry", "numpy"):
        Path(f"{name}.py").write_text("raise SystemExit('the wrong module')")
    assert python("-m", "ifcverdict", "inspect", "beam.ifc", cwd=folder).returncode == 0
    refused = python("-c", "import ifcverdict; ifcverdict.check", cwd=folder).stderr.decode()
    assert "calc.py hides" in refused


def test_help_loads_nothing_heavy(folder):
    code = "import sys, ifcverdict.cli; ifcverdict.cli.parser().format_help(); print('numpy' in sys.modules)"
    assert python("-c", code, cwd=folder).stdout.strip() == b"False"


def test_the_frame_sample(tmp_path):
    results = ifcverdict.demo("rc-frame", tmp_path)["rc-frame"]
    faults = {s.name: s.calculation.governing.id for s in results.subjects if s.status == "fail"}
    assert faults == {"B2": "rc.strength", "B3": "rc.strength", "B4": "rc.shear_z", "C5": "rc.strength"}
    others = {s.name: s.status for s in results.subjects if s.status not in ("fail", "pass")}
    assert others == {"B7": "not_checked", "Post": "not_applicable"}
    assert (tmp_path / "rc-frame" / "rc-frame.checked.ifc").exists()


def test_a_job_may_be_a_dictionary(folder):
    results = ifcverdict.check("beam.ifc", {"member": [{"min_cover_mm": 45}]})
    assert results.subjects[0].calculation.governing.id == "rc.cover_exposure"
    with pytest.raises(ifcverdict.InputError, match=r"member\[1\]\.min_covre_mm.*min_cover_mm"):
        ifcverdict.check("beam.ifc", {"member": [{"min_covre_mm": 45}]})


def test_a_near_miss_is_not_printed_as_one(folder, capsys):
    capacity = ifcverdict.check("beam.ifc").subjects[0].values["My_ult_kNm"]
    Path("near.csv").write_text(f"{HEADER}M,1,0,{1.003 * capacity},0,0,20")
    Path("near.toml").write_text("[[member]]\nlong_share = 0\ncrack_limit_short_mm = 1")
    run("check beam.ifc --forces near.csv --job near.toml")
    assert "M [1.003]" in capsys.readouterr().out


def test_a_pass_says_that_it_leaves_things_out(folder, capsys):
    run("check beam.ifc --forces light.csv")
    assert "leaves out" in capsys.readouterr().out


def test_inspect_names_kinds_in_russian(folder, capsys):
    run("inspect beam.ifc --lang ru")
    assert "балка" in capsys.readouterr().out


def test_output_that_cannot_be_printed_is_one_line_and_no_verdict(folder):
    code = "import os, ifcverdict.__main__ as m; os.dup2(os.open('beam.ifc', os.O_RDONLY), 1); m.main()"
    done = python("-c", code, "inspect", "beam.ifc", cwd=folder)
    assert (done.returncode, done.stderr.count(b"Traceback")) == (2, 0)
    assert b"stdout: cannot be written" in done.stderr


def test_suggested_grades_are_called_examples(folder):
    beam(concrete="Beton").write("beam.ifc")
    run("check beam.ifc --out out --docx")
    assert "only examples" in Path("out/report.html").read_text(encoding="utf-8").partition("<pre>[materials]")[0]
    for name in ("issues.bcf", "results.xlsx"):  # the signed calculation has no job lines
        with zipfile.ZipFile(f"out/{name}") as archive:
            assert any(b"only examples" in archive.read(entry) for entry in archive.namelist()), name


def models_read(out="ifcverdict-out"):
    inputs = json.loads(Path(out, "results.json").read_text(encoding="utf-8"))["inputs"]
    return [each["name"] for each in inputs if each["role"] == "model"]


def test_a_star_in_a_name_is_expanded_and_square_brackets_are_not(folder):
    Path("дом [1]/old.ifc").mkdir(parents=True)
    for name in ("b", "a"):
        Builder(name).write(f"дом [1]/{name}.ifc")
    assert cli.run(["check", "дом [1]/*.ifc", "bea?.ifc"]) == 0
    assert models_read() == ["a.ifc", "b.ifc", "beam.ifc"]
    assert len(ifcverdict.inspect("*.ifc")["members"]) == 1


def test_a_star_that_matches_nothing_is_refused_by_name(folder, capsys):
    assert run("check beam.ifc absent*.ifc") == 2
    assert "absent*.ifc" in capsys.readouterr().err


@pytest.mark.parametrize(
    "line",
    [
        "check --out out beam.ifc a.ifc b.ifc",
        "check beam.ifc --out out a.ifc b.ifc",
        "check beam.ifc --docx a.ifc --out out b.ifc",
        "check beam.ifc --out out -- a.ifc b.ifc",
    ],
)
def test_models_may_follow_options(line):
    arguments = cli.parse(line.split())
    assert (arguments.models, arguments.out) == (["beam.ifc", "a.ifc", "b.ifc"], "out")


@pytest.mark.parametrize("line", ["check a.ifc --docx b.ifc --stirct", "calc a.toml --docx b.toml"])
def test_what_is_left_over_is_still_refused(line, capsys):
    with pytest.raises(SystemExit, match="2"):
        cli.parse(line.split())
    assert f"unrecognized arguments: {line.split()[-1]}" in capsys.readouterr().err


def test_redirected_output_is_utf8_whatever_the_code_page(folder, monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    streams = {name: io.TextIOWrapper(io.BytesIO(), encoding="cp1251") for name in ("stdout", "stderr")}
    for name, stream in streams.items():
        monkeypatch.setattr(sys, name, stream)
    run("inspect beam.ifc --lang ru")
    run("inspect нет.ifc")
    sys.stderr.flush()
    assert "Ø20: 3" in streams["stdout"].buffer.getvalue().decode("utf-8")
    assert "нет.ifc" in streams["stderr"].buffer.getvalue().decode("utf-8")
