import datetime
import io
import math
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.core import InputError, units
from mapping.tables import Column, cells, read_table
from mapping.tables.units import scale_of

COLUMNS = [
    Column("Name", ("Имя",), required=True),
    Column("N", unit=units.kN),
    Column("My", unit=units.kNm),
    Column("share", ("Доля",), units.one),
]
CLEAN = [["Name", "N [kN]", "My [kN*m]"], ["Б-1", "-1234.5", "20"], ["Б-2", "0.25", ""]]
EXPECTED = [("Б-1", {"N": -1_234_500, "My": 20_000}), ("Б-2", {"N": 250})]


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in sheet["D"]:
            cell.number_format = "0%"
    book.save(saved)
    return saved.getvalue()


def rewritten(raw, old, new):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(raw)) as source, zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    assert any(new in zipfile.ZipFile(saved).read(name) for name in source.namelist())
    return saved.getvalue()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("table") / "table.csv"

    def rows(content, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return [(row.texts["Name"], row.numbers) for row in read_table(path, COLUMNS, **options)]

    return rows


def refusal(read, content):
    with pytest.raises(InputError) as error:
        read(content)
    return error.value.text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_encodings_and_delimiters(read, encoding, delimiter):
    assert read("\r\n".join(delimiter.join(row) for row in CLEAN).encode(encoding)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nУсилия, этаж 1;;\n\n;;\nИМЯ;n, кН;Му, кН*м\nБ-1;−1 234,5;20\n\n;;\nБ-2;,25;-\n# конец",
        'name, "N, kN", my (kNm)\nБ-1, "-1,234.5", +2E1\nБ-2, 0.25\n',
        "Name;N;My\n;кH;кН·м\nБ-1;-1\u00a0234,50;20,0\nБ-2;0,250;",
        "Name;N [kN];My, kN*m\n;kN;-\nБ-1;-1234,5;20\nБ-2;0,25;",
        "№;Name;My_kNm;N [N];Note\n1;Б-1;20;-1.234.500;a\n2;Б-2;;250;b",
        'Name;"N\nкН";My кН м;\nБ-1;-1234,5;20;\nName;N [kN]\nБ-2;0,25',
        "Name,N [kN],My [kN.m]\nБ-1,-1234.5,20,\nБ-2,0.25,,",
    ],
)
def test_tables_as_people_type_them(read, text):
    assert read(text) == EXPECTED


@pytest.mark.parametrize(
    ("spelling", "unit", "scale"),
    [
        ("тс", units.kN, 9806.65), ("Tc", units.kN, 9806.65), ("кгс", units.kN, 9.80665), ("MN", units.kN, 1e6),
        ("тс*м", units.kNm, 9806.65), ("тм", units.kNm, 9806.65), ("т*см", units.kNm, 98.0665),
        ("N-mm", units.kNm, 1e-3), ("кН×см", units.kNm, 10), ("kip*ft", units.kNm, 1355.818),
        ("(т*м)/м", units.kNm_per_m, 9806.65), ("кН/п.м", units.kN_per_m, 1e3), ("кгс/см²", units.kPa, 98066.5),
        ("N/mm^2", units.kPa, 1e6), ("тс/м3", units.kN_m3, 9806.65), ("град.", units.deg, math.pi / 180),
        ("кгсм", units.kNm, None), ("kN", units.kNm, None), ("kN*m", units.kNm_per_m, None),
        ("т/м2", units.kN_per_m, None),
    ],
)  # fmt: skip
def test_units(spelling, unit, scale):
    assert scale_of(spelling, unit) == (scale and pytest.approx(scale))


@pytest.mark.parametrize(
    ("delimiter", "cell", "beside", "value"),
    [
        ("\t", "1,234", "2", None), ("\t", "1,234", "2,5", 1.234), ("\t", "1,234", "2.5", None),
        ("\t", "1,234", "2,345.5", 1234), ("\t", "0,234", "2", 0.234), ("\t", "1.234", "2", 1.234),
        (";", "1,234", "2", 1.234), (";", "1.234", "2,5", None), (";", "1.234", "2.345,5", 1234),
    ],
)  # fmt: skip
def test_three_digits_after_a_sign_are_read_only_as_the_table_shows(read, delimiter, cell, beside, value):
    text = f"Name|N [N]\na|{cell}\nb|{beside}".replace("|", delimiter)
    if value is None:
        assert "thousands" in refusal(read, text).render()
    else:
        assert read(text)[0][1] == {"N": value}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no header row"),
        ("Имя;N [кН]\nБалка;1".encode() + b"\n\xeb;2", "damaged"),
        ("a;1;2", "no header row"),
        ("Name;N\na;1", 'row 1: column "N" has no unit'),
        ("Name;N [kN]\n;тс\na;1", 'the unit of column "N [kN] [тс]"'),
        ("Name;N, kN\n;тс\na;1", 'the unit of column "N, kN [тс]"'),
        ("Name;N [kN*m]\na;1", 'the unit of column "N [kN*m]"'),
        ("Name;N [kN];n, тс\na;1;2", 'columns "N [kN]" and "n, тс"'),
        ("N [kN];My [kNm]\n1;2", "no column Name"),
        ("Name;N [kN]\n;1", 'row 2, column "Name": the cell is empty'),
        ("Name,N [kN]\na,1,5", "row 2: the row has more cells"),
        ("Name,N [kN],My [kNm]\na,1,5,\nb,1,", "row 2: the row has more cells"),
        ("Name,N [kN],\na,1,5", 'row 2: 5 stands next to column "N [kN]"'),
        ('Name;N [kN]\n"a;1\nb;2', "row 2: a quote"),
        ('Name;N [kN]\n"a;1\nb;2\nc";3', "row 2: a quote"),
        *((f"Name;N [kN]\n\na;{cell}", 'row 3, column "N [kN]"') for cell in ("nan", "inf", "1e999", "1 2", "1,2,3")),
        *((f"Name;N [kN]\na;{cell}", "is not a number") for cell in ("#REF!", "5 kN", "10²", "5%", "(5)", "1_000")),
    ],
)
def test_what_cannot_be_read_is_named(read, text, message):
    assert message in refusal(read, text).render()


def test_a_workbook_with_numbers_as_text_and_as_percentages(read):
    rows = [["Усилия"], [], [*CLEAN[0], "Доля, %"], ["Б-1", "-1 234,5", 20], ["Б-2", 0.25], [101, None, None, 0.7]]
    assert read(workbook(notes=[["Name"]], forces=rows)) == [*EXPECTED, ("101", {"share": pytest.approx(0.7)})]


def test_a_modulus_with_no_unit_is_not_taken_for_a_void_ratio(tmp_path):
    path, columns = tmp_path / "soil.csv", [Column("e", unit=units.one), Column("E", unit=units.MPa), *COLUMNS]
    path.write_text("Name;e;E, MPa\na;0,7;20")
    assert read_table(path, columns)[0].numbers == {"e": 0.7, "E": 20e6}
    path.write_text("Name;E\na;20")
    with pytest.raises(InputError, match="has no unit"):
        read_table(path, columns)


def test_several_sheets(read):
    raw = workbook(first=CLEAN, second=CLEAN)
    assert "first, second" in refusal(read, raw).render()
    assert read(raw, every_sheet=True) == EXPECTED * 2


@pytest.mark.parametrize("cell", [True, datetime.date(2025, 5, 1)])
def test_a_flag_or_a_date_is_no_number(read, cell):
    assert 'sheet "a", row 2' in refusal(read, workbook(a=[CLEAN[0], ["a", cell]])).render()


def test_a_formula_counts_only_if_it_was_calculated(read):
    raw = workbook(a=[CLEAN[0], [], ["a", "=2*3"]])
    assert "no stored value" in refusal(read, raw).render()
    assert "no stored value" in refusal(read, rewritten(raw, b"<v></v>", b"<v>0</v>")).render()
    assert read(rewritten(raw, b"<v></v>", b"<v>6</v>")) == [("a", {"N": 6000})]


def test_a_wrong_stated_extent_hides_no_row(read):
    assert read(rewritten(workbook(a=CLEAN), b'ref="A1:D3"', b'ref="A1:B2"')) == EXPECTED


def test_limits(read, monkeypatch):
    raw = workbook(a=CLEAN)
    assert refusal(read, rewritten(raw, b'<row r="3"', b'<row r="999999999"')).code == "table_too_large"
    assert refusal(read, "Name;N [kN]" + ";x" * 20_000).code == "table_too_large"
    monkeypatch.setattr(cells, "MAX_UNPACKED_MB", 1)
    assert refusal(read, rewritten(raw, b"<sheetData>", b"<sheetData>" + b" " * 2**21)).code == "input_too_large"


@pytest.mark.parametrize("raw", [workbook(a=CLEAN)[:2000], b"\xd0\xcf\x11\xe0" + bytes(600)], ids=["cut", "xls"])
def test_a_file_that_is_no_workbook(read, raw):
    assert refusal(read, raw).code == "table_not_xlsx"


@given(
    st.lists(st.integers(-(10**10), 10**10), min_size=1, max_size=4),
    st.integers(0, 4),
    st.sampled_from([("", "."), ("", ","), (" ", ","), ("\u202f", "."), (",", "."), ("'", ".")]),
    st.sampled_from(",\t"),
)
def test_a_number_is_read_right_or_refused(read, numbers, decimals, signs, delimiter):
    values = [number / 10**decimals for number in numbers]
    typed = [f"{value:,.{decimals}f}".translate({44: signs[0], 46: signs[1]}) for value in values]
    try:
        rows = read("\n".join([f"Name{delimiter}N [N]", *(f'a{delimiter}"{text}"' for text in typed)]))
    except InputError as error:
        assert "thousands" in str(error)
    else:
        assert [found["N"] for _, found in rows] == values


SOURCES = ["\n".join(";".join(row) for row in CLEAN).encode(), workbook(a=CLEAN)]
SCRAPS = st.binary(max_size=3) | st.sampled_from([b'"', b";", b",", b"\n", b"[", b"%", b"\xff\xfe", b"\0"])


@given(st.sampled_from(SOURCES), st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), SCRAPS), max_size=4))
def test_a_damaged_table_is_read_or_refused_in_one_line(read, raw, edits):
    for share, length, scrap in edits:
        start = int(share * len(raw))
        raw = raw[:start] + scrap + raw[start + length :]
    try:
        assert all(math.isfinite(value) for _, numbers in read(raw) for value in numbers.values())
    except InputError as error:
        assert [len(error.text.render(lang).splitlines()) for lang in ("en", "ru")] == [1, 1]
