"""A close does not read an unchanged history again, and damage is still noticed."""

import os

import pytest

from runoff.errors import RunoffError
from runoff.months import Month
from tasks.inputs.ingest.run import ingest
from tests.support.loading import HEADER, Inbox
from warehouse import archive, memos

ROW = "A,2023-01-15,2023-02-20,100.50\n"


@pytest.fixture
def inbox(tmp_path, monkeypatch):
    monkeypatch.setattr(memos, "_SMALL_BYTES", 0)
    inbox = Inbox(tmp_path)
    os.utime(inbox.put("claims/a.csv", HEADER + ROW), (1e9, 1e9))
    return inbox.ingest()


def load_for_close(inbox):
    inbox.output = ingest(inbox.workspace, inbox.settings, as_of=Month(2023, 12))
    inbox.loads = inbox.output.result
    return inbox


def test_a_close_hashes_neither_an_unchanged_source_nor_its_copy(inbox, monkeypatch):
    hashed, sha256_of = [], memos.sha256_of
    monkeypatch.setattr(memos, "sha256_of", lambda x: hashed.append(x) or sha256_of(x))
    load_for_close(inbox)
    assert [x for x in hashed if not isinstance(x, bytes)] == []
    inbox.ingest()
    assert len([x for x in hashed if not isinstance(x, bytes)]) == 2


def test_a_correction_of_the_same_size_is_seen(inbox):
    inbox.put("claims/a.csv", HEADER + ROW.replace("100", "900"))
    assert load_for_close(inbox).paid == 900.5


def test_silent_damage_is_noticed_when_the_copy_is_needed_and_mended_by_ingest(inbox):
    (load,) = inbox.loads
    copy = archive.copy_of(inbox.workspace, load)
    copy.write_text("rot")
    memos.Hashes(inbox.workspace, trusting=True).written(copy, load.sha256)
    with pytest.raises(RunoffError, match="missing or damaged"):
        archive.sound_copy(inbox.workspace, load)
    assert "was restored" in inbox.ingest().notes


def test_a_damaged_memo_only_costs_time(inbox):
    memo, loads = inbox.workspace.state / "hashes.memo", inbox.loads
    memo.write_text(memo.read_text().replace(loads[0].sha256, "0" * 64))
    assert load_for_close(inbox).loads == loads
    assert "restored" not in inbox.notes


def test_a_source_that_changes_between_its_hash_and_its_copy_is_not_archived(inbox):
    source = inbox.put("claims/b.csv", HEADER + ROW.replace("100", "200"))
    os.utime(source, (1e9, 1e9))
    sha256 = memos.Hashes(inbox.workspace, trusting=False)(source)
    source.write_text(HEADER + ROW.replace("100", "300"))
    with pytest.raises(RunoffError, match="changed while it was being read"):
        archive.keep(inbox.workspace, source, sha256)
    assert not archive.archived(inbox.workspace, sha256).exists()
