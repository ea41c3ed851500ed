import subprocess
import sys

import pytest

import runoff
from flows.cli import COMMANDS, run
from tests.support.processes import environment


@pytest.mark.parametrize(
    "arguments",
    [["close"], ["close", "--as-of", "2023-13"], ["close", "--as-of", "2023-12-15"], ["shut"]],
)
def test_a_wrong_call_exits_with_2(arguments, capsys):
    assert run(arguments) == 2
    printed = capsys.readouterr()
    assert printed.err and not printed.out


def test_a_refusal_exits_with_1_and_shows_a_traceback_only_on_request(tmp_path, capsys):
    arguments = ["closes", "--workspace", str(tmp_path)]
    assert run(arguments) == 1
    assert "runoff init" in capsys.readouterr().err
    with pytest.raises(runoff.RunoffError):
        run([*arguments, "--debug"])


def test_help_lists_every_command(capsys):
    assert run(["--help"]) == 0
    printed = capsys.readouterr().out
    assert [name for name in COMMANDS if name not in printed] == []


@pytest.mark.parametrize(
    ("statement", "heavy"),
    [
        ("from flows.cli import run; run(['--help'])", {"prefect", "numpy", "polars", "duckdb"}),
        ("import runoff; [getattr(runoff, n) for n in runoff.__all__]", {"prefect", "duckdb"}),
        ("import tasks.audit.verification, warehouse.user_sql", {"prefect"}),
    ],
)
def test_slow_packages_load_only_when_needed(statement, heavy):
    script = f"import sys; {statement}; print(*sys.modules, file=sys.stderr)"
    ended = subprocess.run(
        [sys.executable, "-c", script],
        env=environment(),
        capture_output=True,
        text=True,
        check=True,
    )
    assert not heavy & set(ended.stderr.split())
