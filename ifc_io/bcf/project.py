"""The files beside the topics: the version, the project, and the lists of allowed values."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from ifc_io.bcf import xml
from ifc_io.bcf.topic import Topic
from ifc_io.bcf.xml import Element, Version

VERSION, PROJECT = "bcf.version", "project.bcfp"

_XS = "{http://www.w3.org/2001/XMLSchema}"
_LISTS = {
    "TopicType": ("TopicTypes", "TopicType"),
    "TopicStatus": ("TopicStatuses", "TopicStatus"),
    "Priority": ("Priorities", "Priority"),
    "TopicLabel": ("TopicLabels", "TopicLabel"),
    "UserIdType": ("Users", "User"),
    "SnippetType": ("SnippetTypes", "SnippetType"),
    "Stage": ("Stages", "Stage"),
}
"""The type that BCF 2.1 redefines, and the list and item that stand for it in BCF 3.0."""

_PEOPLE = ("CreationAuthor", "ModifiedAuthor", "AssignedTo", "Author")


def allowed_values(files: Mapping[str, bytes], version: Version) -> dict[str, list[str]]:
    """The lists that a file declares, by the keys of `_LISTS`."""
    name = _extensions_name(files, version)
    if name not in files:
        return {}
    root = xml.parse(files[name], name, "Extensions" if version == "3.0" else "schema")
    allowed = {}
    for key, path in _LISTS.items():
        if version == "3.0":
            allowed[key] = _filled(item.text for item in root.findall("/".join(path)))
        else:
            items = root.findall(f".//{_XS}simpleType[@name='{key}']//{_XS}enumeration")
            allowed[key] = _filled(item.get("value") for item in items)
    return allowed


def project_of(files: Mapping[str, bytes], version: Version) -> Element | None:
    return _project_root(files, version).find("Project") if PROJECT in files else None


def own_files(files: Mapping[str, bytes], version: Version) -> set[str]:
    """The names of the files that `project_files` stands for."""
    return {VERSION, PROJECT, _extensions_name(files, version)}


def project_files(
    version: Version, project: Element, declared: Mapping[str, Sequence[str]], topics: Sequence[Topic]
) -> dict[str, bytes]:
    """The lists hold the declared values, then any other that a topic uses."""
    used = _used_values(topics)
    lists = {key: values for key in _LISTS if (values := _filled([*declared.get(key, ()), *used[key]]))}
    about = xml.new("Version", VersionId=version)
    root = xml.new("ProjectInfo" if version == "3.0" else "ProjectExtension")
    root.append(project)
    if version == "3.0":
        name, extensions = "extensions.xml", xml.new("Extensions")
        for key, values in lists.items():
            group = xml.add(extensions, _LISTS[key][0])
            for value in values:
                xml.add(group, _LISTS[key][1], value)
    else:
        name, extensions = "extensions.xsd", _redefinitions(lists)
        xml.add(about, "DetailedVersion", version)
        xml.add(root, "ExtensionSchema", name)
    return {VERSION: xml.to_bytes(about), PROJECT: xml.to_bytes(root), name: xml.to_bytes(extensions)}


def _redefinitions(lists: Mapping[str, Sequence[str]]) -> Element:
    schema = xml.new(f"{_XS}schema")
    redefine = xml.add(schema, f"{_XS}redefine", schemaLocation="markup.xsd")
    for key, values in lists.items():
        restriction = xml.add(xml.add(redefine, f"{_XS}simpleType", name=key), f"{_XS}restriction", base=key)
        for value in values:
            xml.add(restriction, f"{_XS}enumeration", value=value)
    return schema


def _used_values(topics: Sequence[Topic]) -> dict[str, list[str]]:
    used: dict[str, list[str]] = {key: [] for key in _LISTS}
    for topic in topics:
        for key in ("TopicType", "TopicStatus", "Priority", "Stage"):
            used[key].append(topic[key])
        used["TopicLabel"] += topic.texts("labels")
        used["UserIdType"] += [each.text for each in topic.markup.iter(*_PEOPLE)]
        if topic.version == "3.0":  # the 2.1 markup schema has no such type to redefine
            used["SnippetType"] += [each.get("SnippetType") for each in topic.element.findall("BimSnippet")]
    return used


def _project_root(files: Mapping[str, bytes], version: Version) -> Element:
    return xml.parse(files[PROJECT], PROJECT, "ProjectInfo" if version == "3.0" else "ProjectExtension")


def _extensions_name(files: Mapping[str, bytes], version: Version) -> str:
    if version == "3.0":
        return "extensions.xml"
    return (
        xml.text_of(_project_root(files, version), "ExtensionSchema") if PROJECT in files else ""
    ) or "extensions.xsd"


def _filled(values: Iterable[str | None]) -> list[str]:
    return list(dict.fromkeys(value for value in values if value and value.strip()))
