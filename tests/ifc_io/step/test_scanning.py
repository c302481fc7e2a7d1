"""Long and unclosed text, on which a pattern that backtracked would never finish."""

import pytest

from ifc_io.annotate.text import without
from ifc_io.step.scanning import TokenRun
from ifc_io.step.text_repair import repair

MANY = 20_000


def test_a_run_goes_on_for_any_number_of_tokens_and_heeds_its_stop():
    run, text = TokenRun(b"ab", b"c"), b"abc" * MANY + b"a!"
    assert run.end(text, 0) == 3 * MANY
    assert run.end(text, 0, 4) == 3
    assert run.end(text, 1) == 1


def test_plain_strings_are_left_alone_wherever_they_stand():
    text = b"#1=IFCMATERIAL('a;#2=IFCWALL');" * MANY
    assert repair(text) == text


@pytest.mark.parametrize("piece", [b"ab ", b"a''", b"a\\\\", b"a\\"])
def test_a_quote_that_is_never_closed_is_marked(piece):
    assert repair(b"#1=X('" + piece * MANY).startswith(b"#1=X(?a")


@pytest.mark.parametrize("piece", [b"#7 ", b"#7 , ", b"#7/* a **/ "])
def test_a_long_list_that_is_not_all_references_is_left_alone(piece):
    text = b"#1=X((" + piece * MANY + b"$));"
    assert without(text, removed={7}, users={1}) == text


def test_an_entity_whose_string_is_never_closed_is_left_alone():
    text = b"\n#1=X('" + b"a\\\\b) " * MANY
    assert without(text, removed={1}, users=()) == text
