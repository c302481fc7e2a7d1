"""The signed calculation: its order, what it works in full, and what stays out of it."""

import importlib
import pkgutil
import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import calc
import ifcverdict
from calc.core import Calculation, Notation, Note, NoteKind, Sheet, Subject, Text
from calc.core.units import mm
from ifcverdict.report.digest import Overview
from ifcverdict.report.paper import paper
from ifcverdict.report.paper.blocks import Equation, Grid, Heading, Panel, Paragraph, Pictures
from ifcverdict.report.paper.signed import signed
from ifcverdict.report.printout import printout
from mapping.job.reference import reference
from mapping.results import Results
from tests.ifcverdict.report import made


def blocks(results, lang="en", full=False):
    return list(paper(Overview(results, lang), lang, full))


def words(block):
    def of(spans):
        return "".join(span.text for span in spans)

    match block:
        case Heading():
            return block.text
        case Paragraph():
            return of(block.spans)
        case Panel():
            return "\n".join(map(of, block.lines))
        case Grid():
            return "\n".join(" | ".join(map(of, row)) for row in block.rows)
        case Equation():
            return f"{of(block.title)} {of(block.source)}"
        case Pictures():
            return "\n".join(of(caption) for _, caption in block.figures)


def text(results, lang="en", full=False):
    return "\n".join(words(block) for block in blocks(results, lang, full))


def results_of(**calculations):
    return Results(tuple(Subject(name, "rc", name, (), each) for name, each in calculations.items()))


def job_keys():
    return {key.path[-1] for table in reference() for key in table.within() if "_" in key.path[-1]}


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    from samples import catalog

    def check(name):
        files = catalog.write(name, tmp_path_factory.mktemp(name))
        return ifcverdict.check(files.model, files.job, files.forces, lang="ru")

    return check


def test_it_runs_as_a_russian_calculation_does():
    titles = [block.text for block in blocks(made.results(), "ru") if isinstance(block, Heading) and block.level < 2]
    assert titles == [
        "Расчёт конструкций",
        "1. Заключение",
        "2. Использованные документы",
        "3. Исходные данные",
        "4. Ведомость элементов и конструкций",
        "5. Расчёт",
        "Приложение А. Элементы модели",
        "Приложение Б. Замечания к исходным данным",
    ]


def test_the_conclusion_names_the_failure_and_what_is_left_open():
    conclusion, _ = text(made.results()).split("2. Documents used")
    assert "B-3 (see 5.1). Not met: bending strength (Code 1, 8.1.8). 400 kN·m exceeds" in conclusion
    assert "Review: cover." in conclusion and "Not checked: bending strength. No grade is known" in conclusion
    assert "Remarks on the input: 3." in conclusion


@pytest.mark.parametrize("full", [False, True])
def test_globalids_and_job_lines_stay_out_of_the_signed_text(full):
    body, appendix = text(made.results(), full=full).split("Appendix A.")
    assert "G00000" not in body and "[materials]" not in body
    assert all(f"G{number:021d}" in appendix for number in range(6))


def test_only_the_most_used_of_a_family_is_worked_unless_every_step_is_asked_for():
    results = results_of(light=made.beam(100e3), heavy=made.beam(300e3), middling=made.beam(200e3))

    def worked(full):
        found = [block.text for block in blocks(results, full=full) if isinstance(block, Heading)]
        return [title for title in found if title.endswith("Bending strength")]

    assert len(worked(full=False)) == 1 and worked(full=False)[0].startswith("5.1.")
    assert len(worked(full=True)) == 3
    short = text(results)
    assert "5.1. heavy" in short and all(f"{M} kN·m ≤ 309.9 kN·m" in short for M in (100, 200, 300))


def test_the_worst_failure_of_each_kind_is_worked():
    results = results_of(B=replace(made.beam(400e3), kind="beam"), C=replace(made.beam(350e3), kind="column"))
    assert len(re.findall(r"5\.\d\.\d\. Bending strength", text(results))) == 2
    formulas = [block.step.formula for block in blocks(results) if isinstance(block, Equation)]
    assert len(formulas) == len(set(formulas))
    assert "Mult = 14.5 MPa·300 mm·150 mm·(550 mm − 0.5·150 mm) = 309.9\u00a0kN·m" in text(results)


def test_equal_calculations_and_notes_are_said_once():
    whole = text(results_of(left=made.beam(400e3), right=made.beam(400e3), other=made.beam(100e3)))
    assert "Inputs and results are those of 5.1." in whole and "left, right (see 5.1)" in whole
    assert whole.count("The lever arm is printed as h.") == 1
    assert whole.index("2. Documents used") < whole.index("The lever arm") < whole.index("3. Inputs")


def test_a_finding_is_a_row_and_a_cause_is_kept():
    typing = Note(NoteKind.INFO, Text("Add [[accept]] with {id}.", "Добавьте [[accept]] с {id}.")(id="G1"))
    finding = replace(made.COVER.review(made.NO_GRADE(name="X")), advice=Text("move it", "сместить"))
    caused = made.beam(400e3)
    checks = tuple(each.caused_by(Text("The lap is short", "")) if each.reason else each for each in caused.checks)
    whole = text(results_of(F=Calculation((finding,), notes=(typing,)), B=replace(caused, checks=checks)))
    assert "F | No grade is known for X | move it" in whole and "accept" not in whole
    assert "The lap is short" in whole.split("5. Calculation")[1]


def test_a_repeated_formula_is_worked_once_and_then_tabled():
    sheet = Sheet()
    for number, area in enumerate((1e-3, 2e-3, 3e-3), 1):
        sheet.apply_as(f"x_{number}", made.x, 435e6, area, 14.5e6, 0.3)
    results = results_of(B=Calculation((made.DEPTH.at_most(0.3, 0.4, mm, sheet),)))
    assert sum(isinstance(block, Equation) for block in blocks(results)) == 1
    assert sum(isinstance(block, Equation) for block in blocks(results, full=True)) == 3
    assert "435 | 3000 | 14.5 | 300 | \u2003x3\u00a0=\u00a0300\u00a0mm" in text(results)  # 435·3000/(14.5·300)


def test_russian_symbols_replace_ours_only_in_russian():
    results = results_of(B=replace(made.beam(400e3), notation=Notation(subscripts={"ult": "пред"})))
    russian, english = (printout(blocks(results, lang), lang) for lang in ("ru", "en"))
    assert "<mtext>пред</mtext>" in russian and "<mtext>ult</mtext>" not in russian
    assert "<mtext>ult</mtext>" in english


@pytest.mark.parametrize(
    ("worded", "kept"),
    [
        ("It is 1.15; the job can set end_peak_factor.", "It is 1.15."),
        ("No forces are given. Fill in the table of `ifcverdict init`", "No forces are given"),
        (
            "No flow is given (river.depth_m), so it is 2 m. More is tried.",
            "No flow is given, so it is 2 m. More is tried.",
        ),
        ("Нет данных по п. 1.8. Задайте [sheet_pile.continuum]. Принято 2 м.", "Нет данных по п. 1.8. Принято 2 м."),
        ("R_bt,ser is 1.55 MPa. So γ_b1 and A_s,tot count.", "R_bt,ser is 1.55 MPa. So γ_b1 and A_s,tot count."),
        ("The key min_cover_mm is not used", "The key min_cover_mm is not used"),
    ],
)
def test_words_for_the_user_are_cut(worded, kept):
    assert signed(Text(worded, worded), "en") == kept


def test_a_name_that_looks_like_a_key_is_kept():
    assert signed(Text("It fails. See {name}.", "")(name="beam_one"), "en") == "It fails. See beam_one."


def all_notes():
    for module in pkgutil.walk_packages(calc.__path__, "calc."):
        yield from (each for each in vars(importlib.import_module(module.name)).values() if isinstance(each, Note))


def test_no_note_keeps_a_job_key_or_blames_the_document_for_our_scan():
    keys = job_keys()
    for note in set(all_notes()):
        for lang in ("en", "ru"):
            kept = signed(note.text, lang)
            assert not keys & set(re.findall(r"[A-Za-z]{3,}_\w+", kept)), kept
        assert not re.search("illegible|legible|scans as", note.text.en), note.text.en
        if note.kind is NoteKind.MISPRINT:
            assert re.search("[Ee]xample", note.text.en), "only the document's own arithmetic proves a misprint"


def test_the_settling_wall_gives_its_ratios_its_sizes_and_its_own_symbols(sample):
    results = sample("settling-wall")
    whole = text(results, "ru")
    conclusion, _ = whole.split("2. Использованные документы")
    assert "Стена по примеру 2" in conclusion and "Требуемый коэффициент устойчивости — 1,2." in conclusion
    assert "Mуд\u00a0=" in whole and "Mопр\u00a0=" in whole
    assert "tст\u00a0=\u00a01\u00a0м" in whole  # the example's wall is 1 m thick
    assert not job_keys() & set(re.findall(r"[A-Za-z]{3,}_\w+", whole))
    assert [subject.id for subject in results.subjects] == ["settling_wall:Example 2"]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice counts the pages")
@pytest.mark.parametrize("name", ["rc-frame", "flat-slab"])
def test_the_longest_samples_take_at_most_25_pages(name, tmp_path):
    ifcverdict.demo(name, tmp_path, lang="ru", docx=True)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "report.docx"]
    subprocess.run(command, cwd=tmp_path / name, check=True, capture_output=True)
    pages = len(re.findall(rb"/Type\s*/Page\b", (tmp_path / name / "report.pdf").read_bytes()))
    assert 5 < pages <= 25


def test_the_conclusion_leads_with_failed_strength_and_not_with_its_cracks():
    cracks = replace(made.DEPTH, id="rc.crack_long").at_most(5.6, 1.0)
    strength = replace(made.BENDING, id="rc.strength").at_most(1.25, 1.0)
    conclusion, _ = text(results_of(B2=Calculation((cracks, strength)))).split("2. Documents used")
    assert "Not met: bending strength" in conclusion and "depth of the compressed zone" in conclusion


def test_deflection_is_left_out_only_where_it_is_not_checked():
    sheet = Sheet()
    sheet.put("h", 0.6, mm, Text("Depth", "Высота"), made.Origin.JOB)
    unchecked = Calculation(
        (made.BENDING.at_most(0.5, 1.0),), inputs=tuple(sheet.steps), left_out=(Text("deflection", "прогибы"),)
    )
    checked = replace(unchecked, checks=(replace(made.DEPTH, id="rc.deflection").at_most(0.5, 1.0),), left_out=())
    assert "прогибы, кроме проверенных в разделе 5" in text(results_of(B1=checked, B2=unchecked), "ru")
    assert ": прогибы." in text(results_of(B2=unchecked), "ru")


def test_the_conclusion_states_the_strength_of_a_member_in_doubt():
    checks = (replace(made.BENDING, id="composite.strength").at_most(0.59, 1.0), made.COVER.at_most(2.0, 1.0))
    conclusion, _ = text(results_of(B2=Calculation(checks))).split("2. Documents used")
    assert "B2. Met: bending strength (Code 1, 8.1.8), utilisation 0.59." in conclusion


def test_one_refusal_of_several_members_is_said_once():
    refused = made.BENDING.not_checked(made.NO_GRADE(name="X"))
    members = {f"C{size}": Calculation((refused, made.COVER.at_least(size, 1.0))) for size in (2, 3, 4)}
    assert text(results_of(**members)).count("Not checked: bending strength. No grade is known") == 1
    assert "5.1. " not in text(results_of(**members))
    assert "5.3. " in text(results_of(**members), full=True)
