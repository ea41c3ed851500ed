"""The Great Expectations suite of a delivery. It sees measurements, never the claims' rows."""

import sys
import threading
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

from runoff.errors import RunoffError
from runoff.phrases import phrase

# Great Expectations spends a third of its start on these, for expectations that we do not use.
_UNUSED = {"altair", "scipy.stats"}
# Great Expectations keeps its current context in a global.
_ONE_CONTEXT = threading.Lock()


class Measured(NamedTuple):
    check: str
    value: float
    limit: float


def warm_up() -> None:
    """For a helper process, where no other thread is importing."""
    postponed = {name: _ImportedOnUse(name) for name in _UNUSED - sys.modules.keys()}
    # It does without this one, which is optional, if its import fails.
    absent: dict[str, Any] = dict.fromkeys({"sqlalchemy"} - sys.modules.keys())
    sys.modules.update(postponed | absent)
    try:
        import_module("great_expectations")
    finally:
        for name in absent:
            del sys.modules[name]
        for stand_in in postponed.values():
            stand_in.withdraw()


class _ImportedOnUse(ModuleType):
    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]

    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        self.withdraw()
        return getattr(import_module(self.__name__), name)


def failing(measured: Sequence[Measured]) -> set[int]:
    """Positions of the values that are above their limit, or are not numbers."""
    if not measured:
        return set()
    import great_expectations as gx
    import pandas as pd

    frame = pd.DataFrame(
        {row.check: row.value, f"{row.check}_limit": row.limit} for row in measured
    )
    with _ONE_CONTEXT:
        context = gx.get_context(mode="ephemeral")
        context.variables.progress_bars = {"globally": False}
        asset = context.data_sources.add_pandas("warehouse").add_dataframe_asset("measurements")
        batch = asset.add_batch_definition_whole_dataframe("all").get_batch({"dataframe": frame})
        suite = _suite(sorted({row.check for row in measured}))
        results = batch.validate(suite, result_format="COMPLETE").results
    return {position for result in results for position in _unexpected(result)}


def _suite(checks: Sequence[str]) -> Any:
    import great_expectations as gx

    expectations = [
        gx.expectations.ExpectColumnPairValuesAToBeGreaterThanB(
            column_A=f"{check}_limit",
            column_B=check,
            or_equal=True,
            ignore_row_if="both_values_are_missing",
            meta={"check": check},
        )
        for check in checks
    ]
    return gx.ExpectationSuite(name="delivery", expectations=expectations)


def _unexpected(result: Any) -> list[int]:
    positions: list[int] = result.result.get("unexpected_index_list") or []
    # An expectation that raised reports no row, which must not be read as a pass.
    if not result.success and not positions:
        causes = [
            info.get("exception_message") if isinstance(info, dict) else info
            for info in result.exception_info.values()
        ]
        check = result.expectation_config.meta["check"]
        raise RunoffError(
            phrase(
                "Great Expectations could not run the check `{check}` ({cause}). The data is "
                "unchecked, so nothing is published.",
                check=check,
                cause=causes[-1],
            )
        )
    return positions
