import json
import subprocess
import sys
from importlib import import_module

import polars as pl
import pytest

from flows.cli import run
from tasks.common.helpers import Helpers
from tests.support.closing import steady_rows, write_workspace
from warehouse import closes
from warehouse.workspace import Workspace

FEW_METHODS = "[reserving]\ncompare = []\n[uncertainty]\ngamma_draws = 0\n"
OVERRIDE = """
[[selections]]
since = "2023-12"
origin = 2023
reserve = 50000
author = "A"
reason = "B"
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr("tasks.review.draft_close.DRAFT_DRAWS", 1_000)
    return write_workspace(
        tmp_path, steady_rows("2021-01"), FEW_METHODS + "[close]\ndraws = 20000\n"
    )


def draft(folder, *flags):
    return run(["close", "--as-of", "2023-12", "--draft", "--workspace", str(folder), *flags])


def test_a_draft_replaces_the_last_and_is_never_a_version(folder, capsys):
    assert draft(folder) == 0
    said = capsys.readouterr().out
    assert "2023-12/draft" in said and "1,000 draws" in said
    kept = folder / "drafts" / "2023-12"
    (kept / "left_over.parquet").touch()
    with (folder / "runoff.toml").open("a") as file:
        file.write(OVERRIDE)
    assert draft(folder, "--json") == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["draft"], result["version"]) == (True, None)
    assert pl.read_parquet(kept / "booked.parquet")["reserve"][-1] == pytest.approx(50_000)
    others = {path.name for path in kept.iterdir() if path.suffix != ".parquet"}
    assert others == {"manifest.json", "report.html"}
    assert not (kept / "left_over.parquet").exists()
    assert "Draft of the close at 31 December 2023" in (kept / "report.html").read_text("utf-8")
    assert closes.all_closes(Workspace(folder)) == []
    assert run(["approve", "2023-12", "--workspace", str(folder)]) == 1


def test_a_blocking_check_stops_a_draft(folder, capsys):
    with (folder / "runoff.toml").open("a") as file:
        file.write('[checks]\nledger_end = { level = "block" }\n')
    arguments = ["close", "--as-of", "2024-06", "--draft", "--workspace", str(folder)]
    assert run(arguments) == 1
    assert "These checks would stop a close" in capsys.readouterr().err
    assert not (folder / "drafts").exists()


def test_a_draft_imports_no_prefect():
    modules = "flows.commands.close, flows.showing, tasks.review.draft_close"
    code = f"import sys, {modules}; sys.exit('prefect' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_each_module_that_a_draft_has_a_helper_prepare_has_its_warm_up(folder, monkeypatch):
    named = []
    monkeypatch.setattr(Helpers, "prepare", lambda _, module: named.append(module))
    assert draft(folder) == 0
    assert [callable(import_module(module).warm_up) for module in named] == [True] * 3
