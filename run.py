"""Runs ifcverdict from a checkout on a machine that has only Python 3.11 or later.

    python run.py check MODEL.ifc    any ifcverdict command
    python run.py test               the tests; further arguments go to pytest
    python run.py lint               ruff, mypy and the import rules

The first run makes a private environment in .venv and installs what the command needs.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")


def install(extra: str) -> None:
    """Does nothing while the project's requirements and its place are what they were."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv; this happens once and takes a few minutes.", file=sys.stderr)
    if not any(SCRIPTS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", f".[{extra}]" if extra else "."], cwd=ROOT, stdout=sys.stderr):
        print("The installation failed; pip's message above says why.", file=sys.stderr)
        sys.exit(2)
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    command = arguments[0] if arguments else ""
    install(command if command in ("test", "lint") else "")
    if command == "test":
        return subprocess.call([PYTHON, "-m", "pytest", "-q", "-n", "auto", *arguments[1:]], cwd=ROOT)
    if command == "lint":
        tools = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
        return max(subprocess.call([str(SCRIPTS / tool), *flags], cwd=ROOT) for tool, *flags in tools)
    return subprocess.call([PYTHON, "-m", "ifcverdict", *arguments])


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is the first thing that an old Python meets
        sys.exit("ifcverdict needs Python 3.11 or later.")
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
