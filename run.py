"""Runs ifcverdict from a checkout on a machine that has only Python 3.11 or later.

    python run.py open               the workbench, in the browser
    python run.py check MODEL.ifc    any ifcverdict command
    python run.py test               the tests; further arguments go to pytest
    python run.py lint               ruff, mypy and the import rules

The first run makes a private environment in .venv and installs the libraries that the command needs. The project
itself is not installed: the environment finds it in this folder.
"""

from __future__ import annotations

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")


def requirements(extra: str) -> list[str]:
    import tomllib  # here, so that an older Python gets as far as the message about its version

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return project["dependencies"] + project["optional-dependencies"].get(extra, [])


def link_checkout() -> None:
    """Puts this folder on the environment's path, by a relative name that is plain ASCII.

    An editable install writes the full name in UTF-8, and Python 3.11 reads it in the locale's code page. Under a
    Cyrillic folder that Python then cannot start, so any such file is taken away.
    """
    for packages in ENVIRONMENT.glob("Lib/site-packages" if os.name == "nt" else "lib/*/site-packages"):
        for editable in packages.glob("_*ifcverdict*.pth"):
            editable.unlink()
        link = packages / "ifcverdict-checkout.pth"
        if not link.exists():
            link.write_text(os.path.relpath(ROOT, packages) + "\n", encoding="ascii")


def install(extra: str) -> None:
    """Installs nothing while the project's requirements are what they were."""
    if not any(SCRIPTS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True)
    link_checkout()
    wanted = requirements(extra)
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    if stamp.exists() and stamp.read_text(encoding="utf-8").splitlines() == wanted:
        return
    print("Installing into .venv; this happens once and takes a few minutes.", file=sys.stderr)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, *wanted], cwd=ROOT, stdout=sys.stderr):
        print("The installation failed; pip's message above says why.", file=sys.stderr)
        sys.exit(2)
    stamp.write_text("\n".join(wanted), encoding="utf-8")


def locale_reads_folder_name() -> bool:
    """False on Linux for a name in UTF-8 with a byte that the locale's code page lacks, such as "И" in CP1251."""
    try:
        str(ROOT).encode("utf-8")
    except UnicodeEncodeError:
        return False
    return True


def main(arguments: list[str]) -> int:
    if not locale_reads_folder_name() and not sys.flags.utf8_mode:
        return subprocess.call([sys.executable, __file__, *arguments], env={**os.environ, "PYTHONUTF8": "1"})
    command = arguments[0] if arguments else ""
    install(command if command in ("test", "lint") else "")
    if command == "test":
        return subprocess.call([PYTHON, "-m", "pytest", "-q", "-n", "auto", *arguments[1:]], cwd=ROOT)
    if command == "lint":
        tools = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
        return max(subprocess.call([str(SCRIPTS / tool), *flags], cwd=ROOT) for tool, *flags in tools)
    if command == "open" and os.name != "nt":  # so that stopping this process stops the server
        os.execv(PYTHON, [PYTHON, "-m", "ifcverdict", *arguments])
    return subprocess.call([PYTHON, "-m", "ifcverdict", *arguments])


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is the first thing that an old Python meets
        sys.exit("ifcverdict needs Python 3.11 or later.")
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
