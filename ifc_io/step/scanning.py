"""Passes over a run of tokens once, from left to right.

A regular expression would do it with a possessive group, but CPython before 3.11.5 matches those wrongly. A plain
repeat keeps a way back for every token, so it takes memory in step with the file. Here a run is matched a thousand
tokens at a time, with nothing after it that could fail and send the search back.
"""

from __future__ import annotations

import re
import sys


class TokenRun:
    """Any number of `tokens`, each a regular expression. Of those that fit at a place, the first is taken."""

    def __init__(self, *tokens: bytes) -> None:
        self._some = re.compile(b"(?:%b){1,1000}" % b"|".join(tokens), re.DOTALL)

    def end(self, text: bytes, start: int, stop: int = sys.maxsize) -> int:
        """Where the run that begins at `start` ends, looking no further than `stop`."""
        while found := self._some.match(text, start, stop):
            start = found.end()
        return start
