"""CPython before 3.11.5, such as Debian 12's, matches possessive repeats and atomic groups wrongly. We use neither."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ("calc", "geometry", "ifc_io", "ifcverdict", "mapping", "samples")
ESCAPE_OR_SET = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]", re.DOTALL)
POSSESSIVE_OR_ATOMIC = re.compile(r"[*+?]\+|[\d,]\}\+|\(\?>")


def is_forbidden(pattern):
    return bool(POSSESSIVE_OR_ATOMIC.search(ESCAPE_OR_SET.sub("x", pattern)))


def strings_in(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value
        elif isinstance(node, ast.Constant) and isinstance(node.value, bytes):
            yield node.value.decode("latin-1")


@pytest.mark.parametrize("pattern", ["a*+", "[ab]++", "(?:ab)?+", r"\d{1,9}+", "a{2,}+", "(?>a|b)", r"\\++"])
def test_the_constructs_are_recognised(pattern):
    assert is_forbidden(pattern)


@pytest.mark.parametrize("pattern", [r"\*+", r"\++", "[*+]", r"[\]*+]+", "a+?", r"\(?>", "{a}+{b}"])
def test_their_look_alikes_are_let_through(pattern):
    assert not is_forbidden(pattern)


def test_no_module_has_one():
    found = []
    for package in PACKAGES:
        for path in (ROOT / package).rglob("*.py"):
            source = path.read_text(encoding="utf-8")
            if re.search(r"\b(import re|from re import|TokenRun|pattern=)\b", source):
                found += [(path.name, text) for text in strings_in(source) if is_forbidden(text)]
    assert found == []
