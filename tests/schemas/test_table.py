import numpy as np
import polars as pl
import pytest

from runoff import RunoffError
from runoff.phrases import phrase
from schemas.table import LINE, Table, number, sentence, text

TABLE = Table(
    "example",
    "For this test.",
    {"line": LINE, "amount": number("An amount."), "remark": sentence("Words.", nullable=True)},
    key=("line",),
)


def test_a_sentence_is_stored_in_both_languages():
    remark = phrase("{name} {weight:.0%}", weight=0.12, name="a.b {c}")
    rows = TABLE.validate(TABLE.frame([{"line": "a", "amount": 1, "remark": remark}]))
    assert rows.row(0) == ("a", 1.0, "a.b {c} 12%", "a.b {c} 12\u202f%")


@pytest.mark.parametrize(
    "amounts", [{"a": [float("nan")]}, {"a": [float("inf")]}, {"a": [None]}, {"a": [1.0, 2.0]}]
)
def test_a_missing_or_infinite_figure_or_a_repeated_key_is_not_published(amounts):
    rows = [{"line": line, "amount": value} for line in amounts for value in amounts[line]]
    with pytest.raises(RunoffError, match="example breaks its contract"):
        TABLE.validate(TABLE.frame(rows))


@pytest.mark.parametrize(
    "spoil",
    [
        pl.lit("c").alias("kind"),
        pl.lit(None, pl.String).alias("kind"),
        pl.col("amount").cast(pl.Int64),
        pl.lit(float("nan")).alias("amount"),
        pl.lit(1).alias("stranger"),
    ],
)
def test_an_unknown_value_type_or_column_is_not_published(spoil):
    columns = {"kind": text("", one_of=["a", "b"]), "amount": number("", nullable=True)}
    table = Table("example", "For this test.", columns)
    rows = table.frame({"kind": ["a", "b"], "amount": [1, None]})
    assert table.validate(rows) is rows
    with pytest.raises(RunoffError, match="example breaks its contract"):
        table.validate(rows.with_columns(spoil))


@pytest.mark.parametrize("sequence", [list, tuple, iter, np.array, pl.Series])
def test_any_sequence_is_a_column_and_a_scalar_is_repeated(sequence):
    rows = TABLE.frame({"line": sequence(["a", "b"]), "amount": np.int64(3)})
    assert rows.rows() == [("a", 3.0, None, None), ("b", 3.0, None, None)]
    assert TABLE.frame({"line": sequence([]), "amount": 3}).equals(TABLE.empty())


def test_columns_of_two_lengths_or_a_text_for_a_number_are_errors():
    with pytest.raises(pl.exceptions.ShapeError):
        TABLE.frame({"line": ["a", "b"], "amount": [1, 2, 3]})
    with pytest.raises(pl.exceptions.InvalidOperationError):
        TABLE.frame({"line": "a", "amount": "many"})
