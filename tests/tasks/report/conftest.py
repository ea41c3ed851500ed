import numpy as np
import pytest

from tasks.closing import publication
from tests.support.closing import close_directly, write_workspace
from tests.support.documents import AWKWARD_NAMES

SETTINGS = """
[reserving]
compare = ["last_ratio", "poisson_glm"]

[close]
draws = 1000
company = "<i>Mutual</i> & Co"
currency = "<u>"
"""


@pytest.fixture(scope="session")
def awkward_workspace(tmp_path_factory):
    """Closed at two year-ends. Its lines have names that a program might obey."""
    random = np.random.default_rng(1)
    rows = [
        (f"{number}-{year}", line, f"{year}-01-15", f"{year + age}-12-15", round(paid, 2))
        for number, line in enumerate(AWKWARD_NAMES)
        for year in range(2019, 2024)
        for age in range(2024 - year)
        for paid in [random.uniform(8e5, 12e5) * 0.5**age]
    ]
    directory = tmp_path_factory.mktemp("awkward")
    write_workspace(directory, rows, SETTINGS, header="claim_id,line,occurred,booked,paid")
    with pytest.MonkeyPatch.context() as patch:  # Only the tables of the first close are read.
        patch.setattr(publication, "write_report", lambda close, path, lent: path.touch())
        patch.setattr(publication, "_others", lambda close: {})
        close_directly(directory, "2022-12")
    return directory


@pytest.fixture(scope="session")
def awkward_close(awkward_workspace):
    return close_directly(awkward_workspace, "2023-12")


@pytest.fixture(scope="session")
def awkward_folder(awkward_workspace, awkward_close):
    return awkward_workspace / "closes" / awkward_close.manifest.name
