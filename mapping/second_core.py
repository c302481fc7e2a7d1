"""Runs one function over a list of tasks in a second process, while this one gets on with its own.

It is only ever a short cut: a task that the process does not answer, for whatever reason, gives None, and the caller
does that task itself. A fresh interpreter is used, not `multiprocessing`, which on Windows would run the user's script
again and elsewhere would double the memory of the model.
"""

from __future__ import annotations

import gc
import io
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from calc.core import Formula, units

_START = "import sys; sys.path.insert(0, sys.argv[1]); from mapping.second_core import serve; serve(sys.argv[2])"
_UNIT_NAMES = {unit: name for name, unit in vars(units).items() if isinstance(unit, units.Unit)}


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class SecondCore:
    """Starts at once, so that its imports overlap the making of the tasks. `work` is a module-level function."""

    def __init__(self, work: Callable[..., Any]) -> None:
        self._work, self._count = work, 0
        self._process: subprocess.Popen[bytes] | None = None
        if sys.executable and not getattr(sys, "frozen", False):
            command = [sys.executable, "-P", "-c", _START, str(Path(__file__).parents[1]), work.__module__]
            with suppress(OSError):
                self._process = subprocess.Popen(
                    command,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                )

    def submit(self, tasks: Sequence[tuple[Any, ...]]) -> None:
        """Once. Each task is the arguments of one call."""
        self._count = len(tasks)
        if self._process and self._process.stdin:
            with suppress(OSError, pickle.PicklingError, AttributeError, TypeError), self._process.stdin as stream:
                stream.write(_dumps((self._work, [_dumps(task) for task in tasks])))

    def answers(self) -> list[Any]:
        """Waits for them."""
        if self._process and self._process.stdout:
            sent = self._process.stdout.read()
            if self._process.wait() == 0:
                with suppress(pickle.UnpicklingError, EOFError):
                    return [pickle.loads(answer) for answer in pickle.loads(sent)]
        return [None] * self._count

    def close(self) -> None:
        if self._process:
            self._process.kill()
            with suppress(OSError), self._process:
                pass


def serve(module: str) -> None:
    import_module(module)
    gc.set_threshold(500_000, 50, 100)
    work, tasks = pickle.load(sys.stdin.buffer)
    answers = []
    for task in tasks:
        try:
            answers.append(_dumps(work(*pickle.loads(task))))
        except Exception:  # the caller meets the same fault itself, and reports it
            answers.append(_dumps(None))
    sys.stdout.buffer.write(_dumps(answers))
    gc.freeze()


def _named(module: str, name: str) -> Any:
    return getattr(import_module(module), name)


class _Pickler(pickle.Pickler):
    """Formulas and units are known by identity, so they travel by name."""

    def reducer_override(self, thing: Any) -> Any:
        if type(thing) is Formula:
            return _named, (thing.function.__module__, thing.function.__name__)
        if type(thing) is units.Unit and thing in _UNIT_NAMES:
            return _named, (units.__name__, _UNIT_NAMES[thing])
        return NotImplemented


def _dumps(thing: Any) -> bytes:
    stream = io.BytesIO()
    _Pickler(stream, pickle.HIGHEST_PROTOCOL).dump(thing)
    return stream.getvalue()
