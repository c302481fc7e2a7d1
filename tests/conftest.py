import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def need():
    """`need(found, what)` skips a test whose outside material is absent, and fails it in CI."""

    def require(found, what):
        if not found:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is absent")

    return require


@pytest.fixture(scope="session")
def shared(need):
    """The folder of public models and BCF schemas that lies beside the repository."""
    need((SHARED / "models").is_dir(), "../shared")
    return SHARED
