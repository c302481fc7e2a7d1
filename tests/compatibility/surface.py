"""Describes what users can rely on. The same code describes the release and today's product."""

import argparse
import inspect
import zipfile

from lxml import etree
from pydantic import TypeAdapter
from shapely import box

import ifcverdict
from ifcverdict import cli
from mapping.methods import methods

FREE_KEYS = ("values", "force_rows", "by_diameter_mm", "by_grade")  # JSON objects whose keys depend on the model
JSON_TYPES = {dict: "object", list: "list", str: "text", bool: "flag", int: "number", float: "number"}
BOUNDS = ("minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum")


def arguments(function):
    """In order. A default that is not plain data is only said to exist."""
    found = []
    for each in inspect.signature(function).parameters.values():
        entry = {"name": each.name, "kind": each.kind.name, "required": each.default is each.empty}
        if each.default is None or isinstance(each.default, str | int | float):
            entry["default"] = each.default
        found.append(entry)
    return found


def public_attributes(thing):
    return [name for name in dir(thing) if not name.startswith("_")]


def returned_objects():
    """One of each type that an exported function returns but that is not itself exported."""
    concrete, rebar = ifcverdict.concrete("B30"), ifcverdict.rebar("A500")
    bar = ifcverdict.BarPoint(0, -0.25, 1e-3, ifcverdict.rebar_law(rebar))
    section = ifcverdict.Section(
        [ifcverdict.Part(box(-0.15, -0.3, 0.15, 0.3), ifcverdict.concrete_law(concrete))], [bar]
    )
    return {
        "concrete": concrete,
        "rebar": rebar,
        "steel": ifcverdict.steel("C255", 0.01, "shape"),
        "load_factor": section.load_factor([(0, 1e5, 0)]),
        "strain_state": section.strain_state([(0, 1e5, 0)]),
    }


def flags():
    """For each command, its flags and its positional arguments by their place."""
    (commands,) = (each for each in cli.parser()._actions if isinstance(each, argparse._SubParsersAction))
    found = {}
    for command, parser in commands.choices.items():
        place = 0
        for action in parser._actions:
            place += not action.option_strings
            for flag in action.option_strings or [f"argument {place}"]:
                found[f"{command} {flag}"] = {
                    "nargs": action.nargs,
                    "default": action.default,
                    "required": action.required,
                    "choices": list(action.choices or ()),
                }
    return found


def job_keys():
    """Every key by its path, such as "rc[].bottom.count", with the types, words and range that it takes."""
    found = {}
    for method in methods().values():
        for key, kind in method.tables.items():
            schema = TypeAdapter(kind).json_schema()
            _add_key(found, key, schema, schema.get("$defs", {}))
    return dict(sorted(found.items()))


def _add_key(found, path, schema, definitions):
    entry = found.setdefault(path, {})
    if "$ref" in schema:
        _add_key(found, path, definitions[schema["$ref"].rpartition("/")[2]], definitions)
    for branch in [*schema.get("anyOf", ()), *schema.get("oneOf", ())]:
        _add_key(found, path, branch, definitions)
    words = [schema["const"]] if "const" in schema else schema.get("enum")
    if words:
        entry["words"] = sorted({*entry.get("words", ()), *words}, key=str)
    elif schema.get("type", "null") != "null":
        entry["types"] = sorted({*entry.get("types", ()), schema["type"]})
    entry.update({bound: schema[bound] for bound in BOUNDS if bound in schema})
    if "items" in schema:
        _add_key(found, f"{path}[]", schema["items"], definitions)
    for place, item in enumerate(schema.get("prefixItems", ())):
        _add_key(found, f"{path}[{place}]", item, definitions)
    for key, inner in schema.get("properties", {}).items():
        _add_key(found, f"{path}.{key}", inner, definitions)
    for key in schema.get("required", ()):
        found[f"{path}.{key}"]["required"] = True


def json_keys(value, path=""):
    """Every key of a document with its type, such as "subjects[].checks[].id: text". A null says nothing."""
    found = set()
    if isinstance(value, list):
        for item in value:
            found |= json_keys(item, f"{path}[]")
    elif isinstance(value, dict) and not path.endswith(FREE_KEYS):
        for key, item in value.items():
            found |= {f"{path}.{key}"} | json_keys(item, f"{path}.{key}")
    if value is not None and path:
        found.add(f"{path}: {JSON_TYPES[type(value)]}")
    return found


def topics(path):
    """The Topic elements of a BCF file by their GUID."""
    with zipfile.ZipFile(path) as archive:
        markups = [archive.read(name) for name in archive.namelist() if name.endswith("/markup.bcf")]
    found = [etree.fromstring(markup).find("Topic") for markup in markups]
    return {topic.get("Guid"): topic for topic in found}


def check_case(folder, **options):
    forces = folder / "forces.csv"
    return ifcverdict.check(
        folder / "model.ifczip", folder / "job.toml", forces if forces.exists() else None, **options
    )


def names_in(results, bcf):
    """By subject id: its members, check ids and keys of `values`, and the GUID of its topic if it has one."""
    by_subject_name = {topic.findtext("Title").partition(": ")[0]: guid for guid, topic in topics(bcf).items()}
    found = {}
    for subject in results.subjects:
        found[subject.id] = {
            "method": subject.method,
            "guids": sorted(subject.guids),
            "checks": sorted({check.id for check in subject.checks}),
            "values": sorted(subject.values),
            "topic": by_subject_name.get(subject.name),
        }
    return found
