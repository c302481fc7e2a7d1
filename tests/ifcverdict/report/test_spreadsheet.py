"""The XLSX writer's edge cases, read back by openpyxl."""

import io

import openpyxl
import pytest

from ifcverdict.report import spreadsheet
from ifcverdict.report.spreadsheet import Column, Table


def read_back(cells):
    table = Table("Checks", [Column("Name", 10)], [[cell] for cell in cells])
    book = openpyxl.load_workbook(io.BytesIO(spreadsheet.spreadsheet([table])))
    return {sheet.title: [cell.value for cell in sheet["A"]] for sheet in book}


@pytest.mark.parametrize("text", ["<r><t>B-1</r>", "<r>", "{=A1}", "mailto:B-1", " 12 ", "a\nb", "_x0041_"])
def test_text_comes_back_as_it_was(text):
    assert read_back([text]) == {"Checks": ["Name", text]}


def test_rows_that_one_sheet_cannot_hold_go_on_to_the_next(monkeypatch):
    monkeypatch.setattr(spreadsheet, "ROWS_ON_A_SHEET", 2)
    assert read_back([0, 1, 2]) == {"Checks": ["Name", 0, 1], "Checks 2": ["Name", 2]}
