"""Edits the text of an IFC file in place, so that whatever is not edited stays byte for byte."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from ifc_io.step.scanning import TokenRun

# Each of these can match a given text in one way only, so a search that fails takes no longer than one that succeeds.
_NEXT_ENTITY = rb"\)\s*;\s*(?:#\d+\s*=|\Z)"  # ends a string that has lost its closing quote
_LETTERS = rb"[^'\\)]*"
_ESCAPE_OR_BRACKET = rb"(?:\\\\|\\S\\.|\\(?!\\|S\\.)|(?!%b)\))" % _NEXT_ENTITY
_STRING = rb"'%b(?:%b%b)*(?:'|(?=%b))" % (_LETTERS, _ESCAPE_OR_BRACKET, _LETTERS, _NEXT_ENTITY)
_COMMENT = rb"/\*[^*]*\*+(?:[^/*][^*]*\*+)*/"
_GAP = rb"\s*(?:%b\s*)*" % _COMMENT
_REFERENCES = rb"%b(?:#\d+%b(?:,%b)?)+" % (_GAP, _GAP, _GAP)

_WHOLE_TOKENS = TokenRun(rb"[^'/]+", _STRING, _COMMENT, rb"/(?!\*)")
_INSIDE_ENTITY = TokenRun(rb"[^'/;]+", _STRING, _COMMENT, rb"/")
_LISTS = re.compile(rb"%b|%b|\((%b)\)" % (_STRING, _COMMENT, _REFERENCES), re.DOTALL)
_DEFINITION = re.compile(rb"#(\d+)%b=" % _GAP, re.DOTALL)
_LAST_SECTION = re.compile(rb"ENDSEC%b;%b(?:END-ISO-10303-21|\Z)" % (_GAP, _GAP), re.DOTALL | re.IGNORECASE)
_LINE_END = re.compile(rb"\r\n|\n|\r")
_NOT_ASCII = re.compile(r"([^ -~\U00010000-\U0010ffff]+)|([\U00010000-\U0010ffff]+)")
_SURROGATE = re.compile("[\ud800-\udfff]")
_TAIL = 1 << 16


def string(text: str) -> str:
    """A STEP string in plain ASCII, which reads the same in a file of any encoding."""

    def escape(run: re.Match[str]) -> str:
        marker, codec = ("X2", "utf-16-be") if run[1] else ("X4", "utf-32-be")
        return f"\\{marker}\\{run[0].encode(codec).hex().upper()}\\X0\\"

    quoted = _SURROGATE.sub("\ufffd", text).replace("\\", "\\\\").replace("'", "''")
    return f"'{_NOT_ASCII.sub(escape, quoted)}'"


def real(value: float) -> str:
    """A STEP real, which always has a point. Twelve figures hide the noise of unit conversion."""
    mantissa, e, exponent = f"{value + 0.0:.12G}".partition("E")
    return f"{mantissa}{'' if '.' in mantissa else '.'}{e}{exponent}"


def references(numbers: Iterable[int]) -> str:
    return f"({','.join(f'#{number}' for number in numbers)})"


def _definitions(text: bytes, wanted: Collection[int]) -> Iterator[re.Match[bytes]]:
    """The starts of the wanted entities, passing over look-alikes in strings and comments."""
    known = 0
    for match in _DEFINITION.finditer(text):
        if int(match[1][-20:]) in wanted:
            known = _WHOLE_TOKENS.end(text, known, match.start())
            if known == match.start():
                yield match


def without(text: bytes, removed: Collection[int], users: Collection[int]) -> bytes:
    """Takes out the `removed` entities, and the references to them from the lists of their `users`."""

    def shorten(token: re.Match[bytes]) -> bytes:
        if token[1] is None:
            return token[0]
        listed = [int(number) for number in re.findall(rb"#(\d+)", re.sub(_COMMENT, b"", token[1], flags=re.DOTALL))]
        kept = [number for number in listed if number not in removed]
        if kept == listed:
            return token[0]
        return references(kept).encode() if kept else b"$"

    pieces, done = [], 0
    for match in _definitions(text, {*removed, *users}):
        semicolon = _INSIDE_ENTITY.end(text, match.end())
        if not text.startswith(b";", semicolon):
            continue
        start, end = match.start(), semicolon + 1
        pieces.append(text[done:start])
        if int(match[1]) not in removed:
            pieces.append(_LISTS.sub(shorten, text[start:end]))
        elif text[start - 1] in b"\r\n" and (line_end := _LINE_END.match(text, end)):
            end = line_end.end()
        done = end
    return b"".join([*pieces, text[done:]])


def _end_of_data(text: bytes) -> int:
    for start in (max(0, len(text) - _TAIL), 0):
        if ends := list(_LAST_SECTION.finditer(text, start)):
            return ends[0].start()
    return max(text.rfind(b"ENDSEC"), text.rfind(b"endsec"))


def appended(text: bytes, lines: Sequence[str]) -> bytes:
    """Adds entity lines at the end of the data section, with the file's own line ends."""
    if not lines:
        return text
    at = _end_of_data(text)
    line_start = max(text.rfind(b"\n", 0, at), text.rfind(b"\r", 0, at)) + 1
    if not text[line_start:at].strip():
        at = line_start
    found = _LINE_END.search(text, max(0, line_start - 2)) or _LINE_END.search(text)
    line_end = found[0] if found else b"\n"
    added = line_end.join(line.encode("ascii") for line in lines) + line_end
    view = memoryview(text)
    return b"".join([view[:at], b"" if at == line_start else line_end, added, view[at:]])
