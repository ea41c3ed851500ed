"""Where the suite of Great Expectations is run, since it takes seconds to start."""

import sys
from collections.abc import Sequence

from runoff.months import Month
from schemas import delivery_suite
from schemas.delivery_suite import Measured, failing
from tasks.common.cache import Cache
from tasks.common.helpers import current_helpers
from warehouse.workspace import Workspace


def prepare_suite(workspace: Workspace, month: Month | None) -> None:
    """In a helper, unless the month has been judged: most often its data is then the same."""
    cache = Cache.of(workspace)
    if month is None or not cache.get(_judged(cache, month)):
        current_helpers().prepare(delivery_suite.__name__)


def failures(measured: Sequence[Measured], month: Month, cache: Cache) -> set[int]:
    """The data is measured afresh each time. Only the verdicts on the same figures are kept."""

    def run() -> set[int]:
        if "great_expectations" in sys.modules:
            return failing(measured)
        return current_helpers().beside(failing, measured)()

    cache.remembered(_judged(cache, month), lambda: True)
    return cache.remembered(cache.key(measured), run)


def _judged(cache: Cache, month: Month) -> str:
    return cache.key(("judged", str(month)))
