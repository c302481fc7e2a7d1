"""No message lacks a language: every Text in the source, and every formula, is read from the source itself."""

import ast
import pickle
import re
import string
from collections import defaultdict
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
from lxml import etree

from calc.core import Formula, Text
from ifcverdict.report.typeset import boxes, mathml, omml

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ("calc", "geometry", "ifc_io", "ifcverdict", "mapping", "samples")
CYRILLIC = re.compile("[А-Яа-яЁё]")
WORD = re.compile("[A-Za-zА-Яа-яЁё][a-zа-яё]{3,}")


@cache
def modules():
    """(module, its calls) for the whole product."""
    found = []
    for path in sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        calls = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call)]
        found.append((import_module(name), calls))
    return found


def resolved(node, module):
    """What a name or a dotted name stands for in a module."""
    if isinstance(node, ast.Attribute):
        owner = resolved(node.value, module)
        is_proxy = type(owner).__name__ == "LocalProxy"  # Flask's `request` stands for nothing outside a request
        return None if is_proxy else getattr(owner, node.attr, None)
    return vars(module).get(node.id) if isinstance(node, ast.Name) else None


def within(value, depth=3):
    yield value
    if depth and isinstance(value, dict | tuple | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from within(item, depth - 1)


@cache
def defined(kind):
    found = {}
    for module, _ in modules():
        for name, value in vars(module).items():
            for item in () if name.startswith("__") else within(value):
                if isinstance(item, kind):
                    found.setdefault(id(item), (f"{module.__name__}.{name}", item))
    return list(found.values())


@cache
def texts():
    """(place, text): those written out anywhere in the source, and those that modules build as they load."""
    found = {Text(text.en, text.ru, text.code): place for place, text in defined(Text)}
    for module, calls in modules():
        for call in calls:
            maker = resolved(call.func, module)
            if getattr(maker, "__module__", "") == Text.__module__ and getattr(maker, "__name__", "") in (
                "Text",
                "reason",
            ):
                given = [*call.args, *(keyword.value for keyword in call.keywords)]
                if all(isinstance(part, ast.Constant) for part in given):
                    text = maker(*(a.value for a in call.args), **{k.arg: k.value.value for k in call.keywords})
                    found[text] = f"{module.__name__}:{call.lineno}"
    return [(place, text) for text, place in found.items()]


def placeholders(template):
    try:
        return {name for _, name, _, _ in string.Formatter().parse(template) if name and name.isidentifier()}
    except ValueError:  # braces of a TOML example, in a text that takes no data
        return set(re.findall(r"\{(\w+)\}", template))


def prose(template):
    """The words, without placeholders, code, and the names of keys and IFC classes."""
    return WORD.findall(re.sub(r"\{\w+\}|`[^`]*`|\[[^\]]*\]|\S*[_=]\S*|\bIfc\w+|GlobalId|--\w+", " ", template))


def lacks(text):
    """What is wrong with a text, or None."""
    if bool(text.en.strip()) != bool(text.ru.strip()):
        return "one language is empty"
    if placeholders(text.en) != placeholders(text.ru):
        return "the placeholders differ"
    if prose(text.en) and prose(text.ru) and not CYRILLIC.search(text.ru):
        return "the Russian is not Russian"
    if sum(bool(CYRILLIC.search(word)) for word in prose(text.en)) > len(prose(text.en)) / 2:
        return "the English is not English"
    return None


@pytest.mark.parametrize(
    "text",
    [Text("Cover", ""), Text("Cover", "Cover"), Text("Слой", "Слой"), Text("Cover {a}", "Слой {b}")],
    ids=["empty", "copied English", "copied Russian", "placeholders"],
)
def test_a_text_that_lacks_a_language_is_noticed(text):
    assert lacks(text)


def test_every_text_has_both_languages_and_the_same_placeholders():
    assert len(texts()) > 300
    assert [f"{place}: {lacks(text)}: {text.en[:60]}" for place, text in texts() if lacks(text)] == []


def test_a_reason_code_has_one_wording():
    places = defaultdict(list)
    for place, text in texts():
        places[text.code].append(place)
    del places[""]
    assert {
        code: where for code, where in places.items() if len(where) > 1 or not re.fullmatch(r"[a-z][\w.]*", code)
    } == {}


def test_every_message_is_given_its_data():
    broken, seen = [], 0
    for module, calls in modules():
        for call in calls:
            text, names = resolved(call.func, module), [keyword.arg for keyword in call.keywords]
            if isinstance(text, Text) and None not in names:
                seen += 1
                try:
                    for lang in ("en", "ru"):
                        text(**dict.fromkeys(names, "x")).render(lang)
                except (KeyError, ValueError, IndexError) as error:
                    broken.append(f"{module.__name__}:{call.lineno}: {error!r}")
                if call.args or (placeholders(text.en) and not names):
                    broken.append(f"{module.__name__}:{call.lineno}: the data has no names")
    assert seen > 50
    assert broken == []


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_every_formula_prints_as_text_and_for_the_page_and_word(lang):
    assert len(defined(Formula)) > 20
    for place, formula in defined(Formula):
        assert set(formula.units) == {*formula.names, "return"}, place
        assert formula.symbols(lang) and formula.numbers((1.0,) * len(formula.names), lang), place
        for piece in (piece for side in boxes.sides(formula, lang) for piece in side):
            for markup in (mathml.mathml(piece), omml.omml(piece)):
                filled = boxes.fill(markup, ["1"] * len(formula.names))
                shown = "".join(etree.fromstring(f'<r xmlns:m="m" xmlns:w="w">{filled}</r>').itertext())
                assert shown and "{" not in shown, place


def test_every_formula_can_be_pickled_by_its_name():
    assert [name for name, each in defined(Formula) if pickle.loads(pickle.dumps(each)) is not each] == []
