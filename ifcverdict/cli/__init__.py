"""The command line: its arguments and exit codes. Nothing heavy is imported until a command runs."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from ifcverdict.cli.streams import prepare_streams
from ifcverdict.version import __version__

_EXIT_CODES = "Exit code: 0 nothing failed; 1 a check failed; 2 unusable input."
_OPEN = "open the workbench: set up and check a project in the browser"


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="ifcverdict",
        description="Checks structures straight from IFC to Russian design documents.",
        epilog=_EXIT_CODES,
    )
    top.add_argument("--version", action="version", version=f"ifcverdict {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, out: str | None = None, models: bool = False) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=purpose, description=purpose, epilog=_EXIT_CODES, allow_abbrev=False)
        if models:
            sub.add_argument("models", nargs="+", metavar="MODEL", help=".ifc or .ifczip, or *.ifc; several act as one")
        if out:
            sub.add_argument("--out", default=out, metavar="DIR", help="where to write (default: %(default)s)")
        sub.add_argument("--lang", choices=("en", "ru"), default="en", help="language of reports and messages")
        return sub

    _add_open(commands.add_parser("open", help=_OPEN, description=_OPEN, allow_abbrev=False))
    check = command("check", "check a model; write the annotated IFC, BCF and reports", "ifcverdict-out", True)
    inspect = command("inspect", "show what was read, and what was not", models=True)
    init = command("init", "write a job file, a forces table and an IDS file for a model", ".", True)
    calc = command("calc", "run any method from typed sizes, with no model", "ifcverdict-out")
    diff = command("diff", "show what changed between two revisions")
    demo = command("demo", "build the samples and check them, each in DIR/NAME", "ifcverdict-demo")

    for sub in (check, inspect):
        sub.add_argument("--job", metavar="JOB.toml", help="what the model lacks: grades, loads, soils, overrides")
    check.add_argument("--forces", metavar="TABLE", help="forces as CSV or XLSX")
    check.add_argument("--bcf", choices=("2.1", "3.0"), default="2.1", help="BCF version (default: %(default)s)")
    check.add_argument("--bcfzip", action="store_true", help="also write the issues as issues.bcfzip")
    check.add_argument("--previous", metavar="OLD.bcf", help="carry on the topics of an earlier run")
    check.add_argument(
        "--coordination", action="store_true", help="also review supports, overlaps, openings, ducts and pipes"
    )
    for sub in (check, calc, demo):
        sub.add_argument("--docx", action="store_true", help="also write report.docx")
        sub.add_argument("--full", action="store_true", help="print every step, not only the governing cases")
    for sub in (check, calc):
        sub.add_argument("--compact-json", action="store_true", help="write results.json without repeats, as format 2")
        sub.add_argument("--strict", action="store_true", help="exit 1 on review and not_checked too")
    for sub in (inspect, diff):
        sub.add_argument("--json", action="store_true", help="print JSON")
    init.add_argument("--force", action="store_true", help="replace files that exist")
    demo.add_argument("--force", action="store_true", help="replace a sample's files that were changed")
    calc.add_argument("job", metavar="JOB.toml")
    diff.add_argument("old", metavar="OLD.json")
    diff.add_argument("new", metavar="NEW.json")
    demo.add_argument("name", nargs="?", metavar="NAME", help="one sample, such as rc-frame (default: all)")
    return top


def _add_open(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("models", nargs="*", metavar="MODEL", help=".ifc or .ifczip; they can also be dropped on the page")
    sub.add_argument("--project", metavar="DIR", help="its folder (default: MODEL-ifcverdict, or ifcverdict-project)")
    sub.add_argument("--port", type=port, default=0, metavar="N", help="on 127.0.0.1 (default: any free one)")
    sub.add_argument("--no-browser", action="store_true", help="only print the address")
    sub.add_argument("--lang", choices=("en", "ru"), help="language (default: the project's, else the browser's)")


def port(text: str) -> int:
    if not 0 <= int(text) <= 65535:
        raise ValueError(text)
    return int(text)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Models may stand before, between and after the options. Exits with code 2 on a line that makes no sense."""
    top = parser()
    arguments, left_over = top.parse_known_args(argv)
    if "models" in arguments:  # argparse takes only the first unbroken run of them
        later = argparse.ArgumentParser(add_help=False)
        later.add_argument("models", nargs="*")
        found, left_over = later.parse_known_args(left_over)
        arguments.models += found.models
    if left_over:
        top.error(f"unrecognized arguments: {' '.join(left_over)}")
    return arguments


def run(argv: Sequence[str]) -> int:
    """Runs a command line and returns its exit code."""
    prepare_streams()
    arguments = parse(argv)
    try:
        from ifcverdict.cli.commands import execute

        return execute(arguments)
    except KeyboardInterrupt:
        return 130
