import errno
import os

import pytest

from calc.core import InputError
from ifcverdict import folder

NEW = [("a", b"new"), ("b", b"new"), ("c", b"new")]


def state(path):
    return {each.name: each.read_bytes() for each in path.iterdir()}


@pytest.fixture
def out(tmp_path):
    folder.write_all(tmp_path, [("a", b"old"), ("c", b"old")])
    return tmp_path


def test_files_are_replaced_together(out):
    folder.write_all(out, NEW)
    assert state(out) == dict(NEW)


@pytest.mark.parametrize("call", ["fsync", "replace"])
@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_full_disk_a_locked_file_or_an_interrupt_leaves_the_earlier_outputs(out, monkeypatch, call, error):
    real, calls = getattr(os, call), []

    def third_fails(*arguments):
        calls.append(arguments)
        if len(calls) == 3:
            raise error
        return real(*arguments)

    monkeypatch.setattr(os, call, third_fails)
    with pytest.raises(InputError if isinstance(error, OSError) else KeyboardInterrupt):
        folder.write_all(out, NEW)
    assert state(out) == {"a": b"old", "c": b"old"}


def test_an_input_is_never_overwritten(out):
    with pytest.raises(InputError, match="overwrite"):
        folder.write_all(out, NEW, inputs=[out / "c"])
    assert state(out) == {"a": b"old", "c": b"old"}


def test_a_file_in_place_of_the_folder(out):
    with pytest.raises(InputError, match="cannot be written"):
        folder.write_all(out / "a" / "deep", NEW)
