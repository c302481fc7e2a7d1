"""The one search for "what would pass": the first of some options, listed from the smallest change to the greatest."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable
from typing import TypeVar

from calc.core.text import CannotCheck

Option = TypeVar("Option")


def first_that_passes(
    options: Iterable[Option], passes: Callable[[Option], bool], *, steady: bool = False
) -> Option | None:
    """The first option for which `passes` holds, or None. An option that cannot be checked does not pass.

    Every option is tried in turn, unless the trend is `steady`: once an option passes, so do those after it. Then
    the list is halved. Either way the answer has itself been tried, so a broken trend can only make it larger.
    """

    def tried(option: Option) -> bool:
        try:
            return passes(option)
        except CannotCheck:
            return False

    if not steady:
        return next(filter(tried, options), None)
    listed = list(options)
    if not listed:
        return None
    # The greatest change may overshoot the method's range, so the middle one gets a trial too.
    for known in dict.fromkeys((len(listed) - 1, len(listed) // 2)):
        if tried(listed[known]):
            return listed[bisect_left(listed, True, hi=known, key=tried)]
    return None
