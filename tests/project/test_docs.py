"""The commands, programs and links of the README and the manual."""

import importlib
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

from ifcverdict import cli
from samples import catalog
from tests.mapping.methods.rc.parts import beam

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMAND = re.compile(r"^(?:ifcverdict|python run\.py) ((?:check|inspect|init|calc|diff|demo)\b.*)$", re.MULTILINE)


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return [body for kind, body in re.findall(r"^```(\w*)\n(.*?)^```", text_of(page), re.M | re.S) if kind == language]


def commands(page):
    return [line for block in blocks(page, "") for line in COMMAND.findall(block)]


def pages_with(find):
    return pytest.mark.parametrize("page", [page for page in PAGES if find(page)], ids=lambda page: page.name)


@pytest.fixture
def readers_folder(tmp_path, monkeypatch):
    """The files that the pages call by name."""
    monkeypatch.chdir(tmp_path)
    beam().write("MODEL.ifc")
    beam(top=False).write("rev1.ifc")
    shutil.copy("MODEL.ifc", "rev2.ifc")
    Path("job.toml").write_text("")
    Path("forces.csv").write_text("Name,Case,N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN]\nM,1,0,500,0,0,20")
    Path("beam.toml").write_text(
        next(b for b in blocks(ROOT / "docs/basis/rc.md", "toml") if "[[rc]]" in b), encoding="utf-8"
    )


@pages_with(commands)
def test_commands_run(readers_folder, page, capsys):
    for line in commands(page):
        assert cli.run(shlex.split(line, comments=True)) in (0, 1), f"{line}: {capsys.readouterr().err}"


@pages_with(lambda page: page.name != "architecture.md" and blocks(page, "python"))
def test_programs_run(readers_folder, page):
    for block in blocks(page, "python"):
        exec(block, names := {})
        assert len(names) > 1


@pages_with(lambda page: blocks(page, "toml"))
def test_job_examples_are_toml(page):
    assert all(tomllib.loads(block) for block in blocks(page, "toml"))


@pages_with(lambda page: True)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+\.\w+)(?:#[^)]*)?\)", text_of(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_benchmark_is_in_the_manual():
    named = set(re.findall(r"python -m benchmarks\.(\w+)", text_of(ROOT / "docs/performance.md")))
    scripts = {
        path.stem for path in (ROOT / "benchmarks").glob("*.py") if "__main__" in path.read_text(encoding="utf-8")
    }
    assert named == scripts


def test_every_sample_is_run_by_a_page():
    run = {line.split()[1] for page in PAGES for line in commands(page) if line.startswith("demo")}
    assert run == set(catalog.names())


def test_every_public_name_is_in_the_manual():
    page = text_of(ROOT / "docs/api.md")
    assert [name for name in importlib.import_module("ifcverdict").__all__ if not re.search(rf"`{name}\b", page)] == []
