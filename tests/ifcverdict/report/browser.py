"""Chromium for the tests and the benchmark of the page."""

import shutil

NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")


def chromium_path():
    return next(filter(None, map(shutil.which, NAMES)), None)


def launch(playwright):
    """The flag lets a machine with no graphics card draw WebGL."""
    return playwright.chromium.launch(executable_path=chromium_path(), args=["--enable-unsafe-swiftshader"])
