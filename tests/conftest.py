import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from flows.environment import prepare_environment
from tasks.common import helpers

prepare_environment()
os.environ.pop("RUNOFF_LANGUAGE", None)

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_data():
    folder = os.environ.get("RUNOFF_PUBLIC_DATA")
    if folder and Path(folder).is_dir():
        return Path(folder).resolve()
    if os.environ.get("RUNOFF_NO_SKIPS"):
        pytest.fail("RUNOFF_PUBLIC_DATA must name the folder of public data")
    pytest.skip("set RUNOFF_PUBLIC_DATA to the folder of public data")


@pytest.fixture(autouse=True, scope="session")
def _without_helpers():
    """What a test patches here would not reach them. Whole commands still have theirs."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(helpers, "cores", lambda: 1)
        yield
