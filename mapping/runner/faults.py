"""The guard against a fault: an error in our own code costs the subject that met it, and never the run."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from calc.core import Calculation, CannotCheck, InputError, Rule, Text, reason
from mapping.runner.doubts import INPUT_DATA

P = ParamSpec("P")
T = TypeVar("T")

PROCESSED = Rule("input.processed", INPUT_DATA, Text("The input was processed", "Исходные данные обработаны"))
FAULT = reason(
    "internal_fault",
    "A fault in ifcverdict stopped this calculation ({error})",
    "Расчёт прерван из-за ошибки в ifcverdict ({error})",
)


def attempt(work: Callable[P, T], *args: P.args, **keywords: P.kwargs) -> T | CannotCheck:
    """What `work` returns, or else why it gave nothing: its own refusal, or a fault worded as one.

    An `InputError` is the user's to mend and still ends the run. With IFCVERDICT_DEBUG set, so does a fault.
    """
    try:
        return work(*args, **keywords)
    except CannotCheck as refusal:
        return refusal.with_traceback(None)
    except InputError:
        raise
    except Exception as error:
        if os.environ.get("IFCVERDICT_DEBUG"):
            raise
        return CannotCheck(FAULT(error=f"{type(error).__name__}: {error}"))


def not_processed(refusal: CannotCheck) -> Calculation:
    """For what stopped before any rule of its method was reached."""
    return Calculation((PROCESSED.not_checked(refusal.reason, fix=refusal.fix),))
