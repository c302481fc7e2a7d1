"""The machine's other cores, each a process of `concurrent.futures`.

They are only ever a short cut: a call that is not answered, for whatever reason, gives None, and the caller makes that
call itself. Each process has its own queue, so the same calls always meet the same caches and a run repeats.

The processes are spawned, as on Windows, and never forked, which would copy the model. They are not shown the user's
script, so it need not guard against being run again. Inside a host program, such as Blender or FreeCAD,
`sys.executable` is that program, and none is started. One that does not soon answer is given up.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import pickle
import re
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

START_WITHIN_S = 20.0
MOST_CORES = 8  # with more, sending the work and taking the answers costs more than they save

_PYTHON = re.compile(r"(python|pypy)[\d.]*[dtw]?(\.exe)?", re.IGNORECASE)


def cores() -> int:
    """How many to use. IFCVERDICT_CORES sets it."""
    if (given := os.environ.get("IFCVERDICT_CORES", "")).isdecimal():
        return max(int(given), 1)
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, MOST_CORES)


def _is_python(program: str | None) -> bool:
    return bool(program and _PYTHON.fullmatch(Path(program).name)) and not getattr(sys, "frozen", False)


@contextmanager
def _without_the_script() -> Iterator[None]:
    """`multiprocessing` has a new process import the main module, unless that has no file."""
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


class Core:
    """Starts at once, so that importing the module `preload` overlaps the making of the calls."""

    def __init__(self, preload: str) -> None:
        self._executor: ProcessPoolExecutor | None = None
        self._started: Future[None] | None = None
        self._deadline = time.monotonic() + START_WITHIN_S
        others = set(multiprocessing.active_children())
        if _is_python(sys.executable) and not multiprocessing.current_process().daemon:
            with suppress(OSError, RuntimeError), _without_the_script():
                self._executor = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
                self._started = self._executor.submit(_set_up, preload)
        self._processes = set(multiprocessing.active_children()) - others

    def submit(self, work: Callable[..., Any], *arguments: object) -> Callable[[], Any]:
        """`work` is a module-level function. What is returned waits for its answer."""
        with suppress(Exception):  # the call cannot travel, or the process has gone
            if self._executor and self._started:
                started, future = self._started, self._executor.submit(_answer, _packed((work, arguments)))
                return lambda: self._wait(started, future)
        return lambda: None

    def _wait(self, started: Future[None], future: Future[bytes]) -> Any:
        try:
            started.result(max(self._deadline - time.monotonic(), 0))
            return pickle.loads(future.result())
        except Exception:  # the caller meets the same fault itself, and reports it
            return None

    def close(self) -> None:
        """At once: a thread or an exit hook from the user's start-up files must not keep the run waiting."""
        for process in self._processes:
            process.kill()
        if self._executor:
            self._executor.shutdown(wait=True)


def _set_up(preload: str) -> None:
    """In the other process. An interrupt is for its parent, with which it ends however that is stopped."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    gc.set_threshold(500_000, 50, 100)
    import_module(preload)


def _end_with_the_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _answer(call: bytes) -> bytes:
    work, arguments = pickle.loads(call)
    return _packed(work(*arguments))


def _packed(thing: object) -> bytes:
    return pickle.dumps(thing, pickle.HIGHEST_PROTOCOL)
