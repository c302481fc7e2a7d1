"""run.py in the usual home folder of our users: a Cyrillic name, and CP1251 as the locale's code page.

It runs on a stand-in project whose one requirement is pip itself, so nothing is downloaded.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROJECT = '[project]\ndependencies = ["pip"]\n[project.optional-dependencies]\n'
NAME = "Иван"  # in UTF-8 it has the byte 0x98, which CP1251 lacks


@pytest.fixture(scope="module")
def russian_locale(tmp_path_factory, need):
    if sys.platform != "linux":
        pytest.skip("the locale is made with glibc's localedef")
    need(Path("/usr/share/i18n/locales/ru_RU").exists(), "the package `locales`")
    folder = tmp_path_factory.mktemp("locales")
    subprocess.run(["localedef", "-i", "ru_RU", "-f", "CP1251", folder / "ru_RU.CP1251"], check=True)
    others = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    return {**others, "LOCPATH": str(folder), "LC_ALL": "ru_RU.CP1251"}


def checkout_in(folder):
    (folder / "ifcverdict").mkdir(parents=True)
    (folder / "ifcverdict/__main__.py").write_text("import sys; print('ran', *sys.argv[1:])")
    (folder / "pyproject.toml").write_text(PROJECT)
    shutil.copy(ROOT / "run.py", folder)
    return folder


def run(checkout, locale):
    command = [sys.executable, checkout / "run.py", "demo"]
    done = subprocess.run(command, cwd=checkout.parent, env=locale, capture_output=True)
    assert (done.returncode, done.stdout) == (0, b"ran demo\n"), done.stderr
    return done.stderr


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8"])
def test_it_installs_once_and_mends_an_editable_install(tmp_path, russian_locale, encoding):
    checkout = checkout_in(tmp_path / os.fsdecode(NAME.encode(encoding)))
    assert b"Installing" in run(checkout, russian_locale)

    (packages,) = checkout.glob(".venv/lib/*/site-packages")
    editable = packages / "_editable_impl_ifcverdict.pth"
    editable.write_text(str(tmp_path / NAME), encoding="utf-8")
    assert run(checkout, russian_locale) == b""
    assert not editable.exists()

    assert run(checkout.rename(tmp_path / "moved"), russian_locale) == b""
