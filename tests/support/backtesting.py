"""Backtests made in the test's own process, without Prefect."""

from runoff.months import Month
from tasks.backtest.dates import Request
from tasks.backtest.forecasts import store_valuation
from tasks.backtest.history import read_history
from tasks.backtest.publication import publish_backtest
from tasks.backtest.valuing import value_date
from tasks.configuration import open_workspace
from tasks.ingest.run import ingest


def history_of(directory, start=None, end=None, every="year", *, last_ended="2099-12"):
    workspace, settings = open_workspace(directory)
    first, last = (text and Month.parse(text) for text in (start, end))
    request = Request(first, last, every, Month.parse(last_ended))
    return read_history(workspace, settings, ingest(workspace, settings).result, request)


def backtest_directly(directory, *dates):
    history = history_of(directory, *dates)
    for job in history.pending.values():
        store_valuation(history.workspace, value_date(job))
    return publish_backtest(history)
