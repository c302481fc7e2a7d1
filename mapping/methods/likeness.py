"""Structures that a model seems to hold and that no job entry names.

A method's `looks_like` yields a `Likeness` for each. `check` then warns that an entry would check it, and `init` writes
that entry with a `select` for its members. No verdict depends on a likeness. The search runs on every model, so it has
to turn an ordinary building away by cheap signs, such as boxes and materials, before it cuts any solid.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from calc.core import CannotCheck, InputError, Lang, Text
from ifc_io.model import Member
from mapping.methods.method import Context, Likeness, Method
from mapping.runner.faults import attempt
from mapping.tables.spelling import toml_string

MOST_NAMES = 12  # in one pattern; beyond it a list of GlobalIds is no harder to read
MOST_LISTED = 3  # structures in one warning

LOOKS_LIKE = Text(
    "The model seems to hold {what}. A [[{key}]] entry in the job would check it as “{title}”; "
    "`ifcverdict init` writes that entry with its `select`.",
    "В модели, по-видимому, есть {what}. Для проверки по методике «{title}» добавьте в задание раздел [[{key}]]; "
    "`ifcverdict init` запишет его вместе с `select`.",
)
FOUND = Text("Found in the model: {what}.", "В модели найдено: {what}.")


def likenesses(method: Method, context: Context) -> list[Likeness]:
    """Those with no member that is already claimed. A fault in the search costs only the hint."""
    search = method.looks_like
    if search is None:
        return []
    found = attempt(lambda: list(search(context)))
    if isinstance(found, CannotCheck):
        return []
    return [likeness for likeness in found if context.claimed.isdisjoint(likeness.members)]


def hints(method: Method, context: Context) -> list[Text]:
    """One warning for all that looks like the method's structures, unless the job has an entry for the method.

    A method that finds its members with no entry speaks for itself.
    """
    if method.from_model or context.job.tables.get(method.key):
        return []
    found: list[Text | str] = [likeness.what for likeness in likenesses(method, context)]
    if not found:
        return []
    if len(found) > MOST_LISTED:
        found[MOST_LISTED:] = ["…"]
    return [LOOKS_LIKE(what=tuple(found), key=method.key, title=method.title)]


def entries(method: Method, context: Context, lang: Lang) -> str:
    """The method's commented template, once for each likeness, or as it stands if there is none."""
    if method.template is None:
        return ""
    template = method.template.render(lang).strip("\n")
    written = []
    for number, likeness in enumerate(likenesses(method, context), 1):
        keys = {
            "name": toml_string(method.entry_name.format(number)),
            "select": toml_string(query_for(context, likeness.members)),
            **likeness.keys,
        }
        heading = " ".join(FOUND(what=likeness.what).render(lang).split())
        written.append(f"# -- {heading}\n{_with_keys(template, method.key, keys)}")
    return "\n\n".join(written) or template


def _with_keys(template: str, table: str, keys: dict[str, str]) -> str:
    """The keys go under the entry's heading, in place of the template's own lines for them. Empty ones are dropped."""
    lines, in_entry = [], False
    for line in template.split("\n"):
        bare = line.removeprefix("#").strip()
        if bare.startswith("["):
            in_entry = bare.startswith(f"[[{table}]]")
            lines.append(line)
            if in_entry:
                lines += [f"# {key} = {value}" for key, value in keys.items() if value]
        elif not (in_entry and bare.partition("=")[0].strip() in keys):
            lines.append(line)
    return "\n".join(lines)


def query_for(context: Context, members: Sequence[Member]) -> str:
    """The plainest `select` that names these members and no other: by class, name or type, or else by GlobalId."""
    wanted = set(members)
    elements: list[Member] = []
    for member in members:
        elements += context.structure.elements_of(member)
    for query in _plain_queries(elements):
        try:
            if set(context.select(query)) == wanted:
                return query
        except InputError:
            continue
    return ", ".join(dict.fromkeys(element.guid for element in elements))


def _plain_queries(members: Sequence[Member]) -> Iterator[str]:
    classes = ", ".join(sorted({member.ifc_class for member in members}))
    yield classes
    for any_number in (True, False):
        if names := _pattern((member.name for member in members), any_number):
            yield f"{classes}, Name=/{names}/"
        if types := _pattern((member.type_name for member in members), any_number):
            yield f"{classes}, type=/{types}/"


def _pattern(labels: Iterable[str], any_number: bool) -> str | None:
    """Matches just these labels. With `any_number`, the number that ends a label may be any."""
    choices = set()
    for label in labels:
        if not label or not label.isprintable():
            return None
        stem = label.rstrip("0123456789") if any_number else label
        literal = re.sub(r"[\\/^$.|?*+()\[\]{}]", ".", stem)
        choices.add(literal if stem == label else f"{literal}[0-9]+")
    if len(choices) > MOST_NAMES:
        return None
    return f"({'|'.join(sorted(choices))})$"
