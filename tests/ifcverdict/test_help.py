"""`help()` on anything public describes its arguments, and on a command also its result and errors."""

import inspect
import re
from enum import Enum

import pytest

import ifcverdict

COMMANDS = ["calc", "check", "demo", "diff", "init", "inspect", "read"]
RAISE_CANNOT_CHECK = ["concrete", "rebar", "steel"]


def public_callables():
    """Each export, and each public method of an exported class."""
    for name in ifcverdict.__all__:
        thing = getattr(ifcverdict, name)
        yield name, thing
        if inspect.isclass(thing):
            for method_name, method in vars(thing).items():
                if inspect.isfunction(method) and not method_name.startswith("_"):
                    yield f"{name}.{method_name}", method


def is_described(argument, text):
    """In backticks, or at the head of a line of a list, alone or with others: "y, z: ..."."""
    in_a_list = rf"^\s*(\w+, )*{argument}(, \w+)*: \S"
    return bool(re.search(rf"`{argument}`|{in_a_list}", text, re.MULTILINE))


PUBLIC = dict(public_callables())


@pytest.mark.parametrize("name", PUBLIC)
def test_every_argument_is_described(name):
    thing = PUBLIC[name]
    text = thing.__doc__ or ""
    assert text and not text.startswith(f"{name}("), "it has no docstring of its own"
    if inspect.isclass(thing):
        if issubclass(thing, Enum):
            return
        text += "\n" + (thing.__init__.__doc__ or "")
    arguments = [each for each in inspect.signature(thing).parameters if each != "self"]
    assert [each for each in arguments if not is_described(each, text)] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_says_what_it_returns_and_raises(name):
    assert re.search(r"Returns:\n.+Raises:\s+InputError: ", PUBLIC[name].__doc__, re.DOTALL)


@pytest.mark.parametrize("name", RAISE_CANNOT_CHECK)
def test_a_table_says_that_it_may_refuse(name):
    assert "CannotCheck" in PUBLIC[name].__doc__
