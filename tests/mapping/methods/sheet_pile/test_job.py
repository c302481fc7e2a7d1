import csv
import re

import openpyxl
import pytest

import ifcverdict
from calc.core import InputError
from calc.sheet_pile import Filling, Soil
from mapping.methods.sheet_pile import METHOD
from mapping.methods.sheet_pile.words import read_designation, read_filling, read_soil
from tests.calc.sheet_pile.examples import by_name
from tests.mapping.methods.sheet_pile.test_recognition import is_the_abutment, is_the_road_wall
from tests.mapping.methods.sheet_pile.walls import ABUTMENT, ROAD, SAMPLES, job_file, row, walls, with_keys, without

PIPES = '\n[sheet_pile.pipes]\ndesignation = "ШТС-820x13-ЗСГ1"\npitch_m = 0.99\ntop_m = 6.7\ntoe_m = -16.3\n'
TYPED = (
    with_keys(ROAD, "cap_joint_spacing_m = 12") + PIPES + '[[sheet_pile.infill]]\nkind = "sand_cement"\nbottom_m = 0\n'
)
TYPED_ABUTMENT = with_keys(
    ABUTMENT,
    """concrete = "B25"
lock = "ЗСГ1ог"
cap_joint_spacing_m = 18
pipes = {diameter_mm=1220, wall_mm=12, pitch_m=2.8, top_m=3.8, toe_m=-11.8, short_between=1, short_toe_m=-2}
infill = [{kind = "concrete", piles = "bearing"}, {kind = "sand_cement", piles = "short"}]
cages = [{count = 24, diameter_mm = 22, radius_mm = 540, grade = "А400"}]""",
)


def calculated(folder, job):
    (subject,) = ifcverdict.calc(job_file(folder, job)).subjects
    return subject


def test_both_examples_from_typed_sizes(tmp_path):
    road, abutment = calculated(tmp_path, TYPED), calculated(tmp_path, TYPED_ABUTMENT)
    assert is_the_road_wall(road) and is_the_abutment(abutment)
    assert (road.status, abutment.status) == ("pass", "pass")


def test_each_input_has_its_origin(tmp_path):
    (subject,) = walls(tmp_path, row(3))
    origins = {step.symbol: step.origin for step in subject.calculation.inputs}
    assert [origins[symbol] for symbol in ("D", "z_g", "R_y", "q", "delta_cor")] == [
        "model",
        "job",
        "job",
        "default",
        "default",
    ]


@pytest.mark.parametrize(
    ("job", "key"),
    [(TYPED, key) for key in ("ground_level_m", "water_level_m", "surcharge_kPa", "pitch_m", "layers_file", "Ry_MPa")]
    + [(TYPED, "cap_joint_spacing_m")]
    + [(TYPED_ABUTMENT, key) for key in ("retained_level_m", "approach_slab_m", "frost_depth_m", "concrete", "lock")],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_what_is_missing_never_passes_and_the_fix_names_it(tmp_path, job, key):
    subject = calculated(tmp_path, without(job, key))
    assert subject.status == "not_checked"
    assert f"{key} = " in subject.calculation.governing.fix


def test_loads_by_their_numbers_in_table_b1(tmp_path):
    loads = """loads = [
    {name = "span", number = 1, P_kN_per_m = 200, M_kNm_per_m = -110},
    {name = "AK", number = 8, P_kN_per_m = 80, gamma_f = 1.75}]
combinations = [{name = "1", loads = {AK = 1}}]"""
    subject = calculated(tmp_path, with_keys(TYPED_ABUTMENT.split("# Table В8")[0], loads))
    checks = by_name(subject)
    assert checks["bearing"].comparison.value.shown == pytest.approx((220 + 140) * 2.8 + 492, rel=0.005)
    assert "0.9" in checks["filled"].where.render()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("grund_level_m = 1", "ground_level_m"),
        ("plastic_factor = 1.2", "1.15"),
        ("surcharge_design_kPa = 10", "cannot be less"),
        ("ground_points_m = [[0, 0, 0]]", "not both"),
        ('combinations = [{name = "1"}]', "both `normative` and `design`"),
        ('combinations = [{name = "1", design = {P_kN_per_m = 1}}]', "H_kN_per_m: this key is required"),
        ("bearing = {ring_height_m = 1}", "rings"),
        ("continuum = {refinement = 100}", "out of range"),
    ],
)
def test_unusable_keys(tmp_path, keys, words):
    with pytest.raises(InputError, match=re.escape(words)):
        calculated(tmp_path, with_keys(TYPED, keys))


def layer_rows():
    with (SAMPLES / "sheet_pile_road" / "layers.csv").open(encoding="utf-8") as file:
        return list(csv.reader(file))


def test_layers_from_a_workbook_in_russian(tmp_path):
    book, (_, *rows) = openpyxl.Workbook(), layer_rows()
    book.active.append(
        [
            "ИГЭ",
            "Грунт",
            "Подошва, м",
            "γ норм, кН/м3",
            "γ расч, кН/м3",
            "φ норм, град",
            "φ расч, град",
            "c норм, МПа",
            "c расч, МПа",
            "K, кН/м4",
            "γsw норм, кН/м3",
            "γsw расч, кН/м3",
            "Водоупор",
            "Показатель текучести",
        ]
    )
    for name, soil, *numbers, aquitard, I_L in rows:
        values = [float(text) / (1000 if i in (5, 6) else 1) if text else None for i, text in enumerate(numbers)]
        russian = {"loam": "Суглинок", "clay": "Глина полутвёрдая", "yes": "да", "no": "нет"}
        book.active.append([name, russian[soil], *values, russian[aquitard], float(I_L)])
    book.save(tmp_path / "грунты.xlsx")
    subject = calculated(tmp_path, TYPED.replace("layers.csv", "грунты.xlsx"))
    assert is_the_road_wall(subject) and subject.status == "pass"


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [(5, "95", "row 3, phi_deg"), (6, "19", "swapped"), (12, "maybe", "yes nor no"), (1, "jelly", "row 3, soil")],
)
def test_a_bad_cell_is_named(tmp_path, column, value, words):
    rows = layer_rows()
    rows[2][column] = value
    (tmp_path / "bad.csv").write_text("\n".join(map(",".join, rows)), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        calculated(tmp_path, TYPED.replace("layers.csv", "bad.csv"))


def test_a_column_that_is_not_understood_is_named(tmp_path):
    rows = layer_rows()
    rows[0][12] = "aquitrad"
    (tmp_path / "bad.csv").write_text("\n".join(map(",".join, rows)), encoding="utf-8")
    results = ifcverdict.calc(job_file(tmp_path, TYPED.replace("layers.csv", "bad.csv")))
    assert any("aquitrad" in note.text.render() for note in results.subjects[0].calculation.notes)


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_the_template_is_a_working_job(tmp_path, lang):
    job = re.sub(r"(?m)^# ?", "", METHOD.template.render(lang))
    (subject,) = walls(tmp_path, row(3, name="ШТС-820x13-ЗСГ1", top=4.0), job)
    assert subject.status == "pass"


@pytest.mark.parametrize(
    ("label", "pipe", "lock"),
    [
        ("ШТС-820x13-ЗСГ1", "820×13", "ЗСГ1"),
        ("ШТС-1220х12-ЗСГ1ог** ТУ 5264-017-13512256-2016", "1220×12", "ЗСГ1ог"),
        ("штс 1020×10,5 – 3СГ1*", "1020×10.5", "ЗСГ1*"),
        ("ШТС-720X11-2400/2401", "720×11", "2400/2401"),
        ("ШТС-820x13-C9", "820×13", "C9"),
        ("Свая:Труба 820x13:2400", "820×13", ""),
        ("PD820*13", "820×13", ""),
        ("Пластина 820x13x2400", "None", ""),
        ("Колонна 400x400", "None", ""),
    ],
)
def test_designations(label, pipe, lock):
    found = read_designation([label])
    assert (str(found.pipe), found.lock) == (pipe, lock)


def test_words_for_infill_and_soil():
    names = ("Цементно-песчаная смесь", "Sand-cement 5:1", "Грунтовое ядро", "Песок", "Железобетон", "Default")
    kinds = [Filling.SAND_CEMENT, Filling.SAND_CEMENT, Filling.SOIL_CORE, Filling.LOOSE_SOIL, Filling.CONCRETE, None]
    assert [read_filling([name]) for name in names] == kinds
    assert [read_soil(soil.value) for soil in Soil] == list(Soil)
    names = (
        "Супесь пылеватая",
        "Пески средней крупности",
        "Песок крупный средней плотности",
        "Глина заторфованная",
        "Песок",
    )
    assert [read_soil(name) for name in names] == [Soil.SANDY_LOAM, Soil.MEDIUM_SAND, Soil.COARSE_SAND, Soil.PEAT, None]
