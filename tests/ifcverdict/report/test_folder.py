import errno
import os
import signal

import pytest

from calc.core import InputError
from ifcverdict.report import folder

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


def test_a_request_to_stop_leaves_the_earlier_outputs_and_nothing_else(out):
    def files():
        yield NEW[0]
        assert signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL
        signal.raise_signal(signal.SIGTERM)
        yield NEW[1]

    with pytest.raises(SystemExit, match="143"):
        folder.write_all(out, files())
    assert state(out) == {"a": b"old", "c": b"old"}
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


def test_the_systems_cause_is_given_in_russian(out):
    with pytest.raises(InputError) as refusal:
        folder.write_all(out / "a", NEW)
    assert refusal.value.text.render("ru").endswith("на месте папки находится файл")
