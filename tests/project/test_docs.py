"""The README and the manual: their commands, programs, links, translations and generated pages."""

import re
import shlex
import shutil
import tomllib
import zipfile
from pathlib import Path

import pytest

import ifcverdict
from docs.generate import keys, named, tutorial
from ifcverdict import cli
from mapping.job.file import job_from
from mapping.job.reference import reference
from samples import catalog
from tests.mapping.methods.rc.parts import beam

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
PAGES = [*sorted(ROOT.glob("README*.md")), *sorted(DOCS.rglob("*.md"))]
COMMAND = re.compile(r"^(?:ifcverdict|python run\.py) ((?:check|inspect|init|calc|diff|demo)\b.*)$", re.MULTILINE)


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return [body for kind, body in re.findall(r"^```(\w*)\n(.*?)^```", text_of(page), re.M | re.S) if kind == language]


def commands(page):
    return [line for block in blocks(page, "") for line in COMMAND.findall(block)]


def pages_with(find):
    found = [page for page in PAGES if find(page)]
    return pytest.mark.parametrize("page", found, ids=lambda page: page.relative_to(ROOT).as_posix())


def is_russian(page):
    return page.name.endswith(".ru.md")


def is_tutorial(page):
    return page.name.startswith("tutorial.")


def headings(page):
    prose = re.sub(r"^```.*?^```", "", text_of(page), flags=re.M | re.S)
    return re.findall(r"^(#+) (.+)$", prose, re.M)


def anchors(page):
    """As GitHub makes them."""
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for _, title in headings(page)}


def links(page):
    """Each as the file that it names and its anchor."""
    found = re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)", text_of(page))
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor in found]


def code_of(page):
    """The blocks without what is translated: comments, the language flag, and the words of outputs and tables."""
    code = []
    for kind, body in re.findall(r"^```(\w*)\n(.*?)^```", text_of(page), re.M | re.S):
        if kind == "toml":
            code.append((kind, tomllib.loads(re.sub(r"^reason = .*", "", body, flags=re.M))))
        elif kind in ("text", "csv"):
            code.append((kind, body.count("\n")))
        else:
            lines = body.replace(" --lang ru", "").splitlines()
            code.append((kind, [shlex.split(line, comments=True) for line in lines]))
    return code


@pytest.fixture
def readers_folder(tmp_path, monkeypatch):
    """The files that the pages call by name."""
    monkeypatch.chdir(tmp_path)
    beam().write("MODEL.ifc")
    beam(top=False).write("rev1.ifc")
    shutil.copy("MODEL.ifc", "rev2.ifc")
    Path("job.toml").write_text("")
    Path("forces.csv").write_text("Name,Case,N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN]\nM,1,0,500,0,0,20")
    Path("beam.toml").write_text(blocks(DOCS / "calc.md", "toml")[0], encoding="utf-8")


@pages_with(lambda page: commands(page) and not is_tutorial(page))
def test_commands_run(readers_folder, page, capsys):
    for line in commands(page):
        if is_russian(page) and line.startswith("demo"):
            continue  # slow, and its English twin has the same line
        assert cli.run(shlex.split(line, comments=True)) in (0, 1), f"{line}: {capsys.readouterr().err}"


@pages_with(lambda page: page.name != "architecture.md" and blocks(page, "python"))
def test_programs_run(readers_folder, page):
    for block in blocks(page, "python"):
        exec(block, names := {})
        assert len(names) > 1


@pages_with(is_tutorial)
def test_the_tutorial_runs_as_it_is_told(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(DOCS / "tutorial", tmp_path / "tutorial"))
    assert [tomllib.loads(block) for block in blocks(page, "toml")] == [tomllib.loads(text_of(Path("job.toml")))]
    assert blocks(page, "csv") == [text_of(Path("forces.csv"))]

    assert [cli.run(shlex.split(line)) for line in commands(page)] == [0, 0, 1, 0, 0]

    printed = " ".join(capsys.readouterr().out.split())
    quoted = "".join(blocks(page, "text")).splitlines()
    assert [line for line in quoted if " ".join(line.split()) not in printed] == []
    ((topic, status),) = topics_in("first/issues.bcf")
    assert (status, topics_in("second/issues.bcf")) == ("Open", [(topic, "Closed")])
    assert Path("second/report.docx").exists() and Path("second/frame-2.checked.ifc").exists()


def topics_in(path):
    with zipfile.ZipFile(path) as archive:
        markups = {name: archive.read(name).decode() for name in archive.namelist() if name.endswith("markup.bcf")}
    return [(name, re.search(r'TopicStatus="(\w+)"', markup)[1]) for name, markup in markups.items()]


def test_the_tutorial_s_models_can_be_made_again(tmp_path):
    tutorial.write(tmp_path)
    for name in tutorial.BOTTOM_BARS:
        made, kept = (ifcverdict.inspect(folder / name) for folder in (tmp_path, DOCS / "tutorial"))
        assert made["members"] == kept["members"]


@pages_with(lambda page: blocks(page, "toml"))
def test_job_examples_are_toml(page):
    assert all(tomllib.loads(block) for block in blocks(page, "toml"))


@pages_with(lambda page: page.parent.name == "methods" or page.name.startswith(("upgrading.", "job.")))
def test_whole_job_examples_are_valid(page):
    assert [job_from(tomllib.loads(block)) for block in blocks(page, "toml")]


@pages_with(lambda page: True)
def test_links_lead_somewhere(page):
    assert [target for target, _ in links(page) if not target.exists()] == []
    assert [(target.name, anchor) for target, anchor in links(page) if anchor and anchor not in anchors(target)] == []


def test_the_readme_lists_every_page():
    listed = {target for target, _ in links(ROOT / "README.md")}
    assert [page.name for page in PAGES if page not in listed] == ["README.md"]


@pages_with(is_russian)
def test_a_russian_page_follows_its_twin(page):
    twin = page.with_name(page.name.replace(".ru.md", ".md"))
    assert [level for level, _ in headings(page)] == [level for level, _ in headings(twin)]
    assert code_of(page) == code_of(twin)


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_the_reference_of_keys_is_current(lang):
    is_current = text_of(DOCS / named("keys", lang, "md")) == keys.page(lang)
    assert is_current, "run `python -m docs.generate`"


def test_the_reference_names_every_key():
    page = keys.page("en")
    assert [key.path for table in reference() for key in table.within() if f"`{key.name}`" not in page] == []
    assert re.search(r"^\| `long_share` \|.*\| number ≥ 0, ≤ 1 \|", page, re.M)  # as its field declares
    assert re.search(r"^\| \*\*`tnt_factor`\*\* \|", page, re.M)


def test_every_benchmark_is_in_the_manual():
    listed = set(re.findall(r"python -m benchmarks\.(\w+)", text_of(ROOT / "docs/performance.md")))
    scripts = {
        path.stem for path in (ROOT / "benchmarks").glob("*.py") if "__main__" in path.read_text(encoding="utf-8")
    }
    assert listed == scripts


def test_every_sample_is_run_by_a_page():
    run = {line.split()[1] for page in PAGES for line in commands(page) if line.startswith("demo")}
    assert run == set(catalog.names())


def test_every_public_name_is_in_the_manual():
    page = text_of(ROOT / "docs/api.md")
    assert [name for name in ifcverdict.__all__ if not re.search(rf"`{name}\b", page)] == []
