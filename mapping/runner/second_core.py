"""Runs one function over a list of calls in a second process, while this one gets on with its own.

It is only ever a short cut: a call that the process does not answer, for whatever reason, gives None, and the caller
makes that call itself. A fresh interpreter is used, not `multiprocessing`, which on Windows would run the user's script
again and elsewhere would double the memory of the model.

Calls and answers go through files in a private temporary folder, so nothing that Python prints can spoil them, and
neither side can block on a pipe. Closing the process's standard input tells it that the calls are written. Inside a
host program, such as Blender or FreeCAD, `sys.executable` is that program, and no process is started. One that is
started and does not soon report that it is our code is given up.
"""

from __future__ import annotations

import gc
import os
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

START_WITHIN_S = 10.0

_PYTHON = re.compile(r"(python|pypy)[\d.]*[dtw]?(\.exe)?", re.IGNORECASE)
_START = (
    "import sys; sys.path.insert(0, sys.argv[1]); from mapping.runner.second_core import serve; serve(*sys.argv[2:])"
)
_STARTED, _CALLS, _ANSWERS = "started", "calls", "answers"


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _is_python(program: str | None) -> bool:
    return bool(program and _PYTHON.fullmatch(Path(program).name)) and not getattr(sys, "frozen", False)


class SecondCore:
    """Starts at once, so that importing the module `preload` overlaps the making of the calls."""

    def __init__(self, preload: str) -> None:
        self._count = 0
        self._folder: Path | None = None
        self._process: subprocess.Popen[bytes] | None = None
        self._deadline = time.monotonic() + START_WITHIN_S
        if not _is_python(sys.executable):
            return
        with suppress(OSError):
            self._folder = Path(tempfile.mkdtemp(prefix="ifcverdict-"))
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, str(Path(__file__).parents[2]), str(self._folder), preload],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
            )

    def submit(self, work: Callable[..., Any], calls: Sequence[tuple[Any, ...]]) -> None:
        """Once. `work` is a module-level function, and each call is its arguments."""
        self._count = len(calls)
        if self._folder and self._process and self._process.stdin:
            with suppress(OSError), self._process.stdin:
                (self._folder / _CALLS).write_bytes(pickle.dumps([_packed((work, call)) for call in calls]))

    def answers(self) -> list[Any]:
        """Waits for them."""
        if self._folder and self._process and self._has_started(self._folder, self._process):
            self._process.wait()
            with suppress(OSError, pickle.UnpicklingError, EOFError):
                return [_unpacked(answer) for answer in pickle.loads((self._folder / _ANSWERS).read_bytes())]
        return [None] * self._count

    def _has_started(self, folder: Path, process: subprocess.Popen[bytes]) -> bool:
        while process.poll() is None and not (folder / _STARTED).exists() and time.monotonic() < self._deadline:
            time.sleep(0.01)
        return (folder / _STARTED).exists()

    def close(self) -> None:
        if self._process:
            self._process.kill()
            with suppress(OSError), self._process:
                pass
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)


def serve(folder: str, preload: str) -> None:
    """The second process."""
    Path(folder, _STARTED).touch()
    try:
        import_module(preload)
        gc.set_threshold(500_000, 50, 100)
        sys.stdin.buffer.read()
        answers = [_packed(_answer(call)) for call in pickle.loads(Path(folder, _CALLS).read_bytes())]
        Path(folder, _ANSWERS).write_bytes(pickle.dumps(answers))
    finally:
        os._exit(0)  # at once: a thread or an exit hook from the user's start-up files must not keep the run waiting


def _answer(call: bytes) -> Any:
    try:
        work, arguments = pickle.loads(call)
        return work(*arguments)
    except Exception:  # the caller meets the same fault itself, and reports it
        return None


def _packed(thing: Any) -> bytes:
    """What cannot travel arrives as None."""
    try:
        return pickle.dumps(thing, pickle.HIGHEST_PROTOCOL)
    except Exception:
        return pickle.dumps(None)


def _unpacked(packed: bytes) -> Any:
    try:
        return pickle.loads(packed)
    except Exception:
        return None
